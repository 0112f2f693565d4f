package pipelines

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/sample"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/models"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// samplePieces is how many files, or stretches of files, are looked at in one go.
const samplePieces = 256

// ownParts is the same for the parts of our own output, which are costly to open and much alike.
const ownParts = 4

// glimpse is sentences spread over a corpus. It does not depend on the job's shard size.
type glimpse struct {
	sentences []schemas.Sentence
	// heads stand in their place for raw documents.
	heads    []string
	untagged bool
	read     corpus.Options
	unseen   []schemas.Piece // of a corpus with more than were looked at
}

// glimpse reads a little of every part of a corpus.
func (p *planner) glimpse(in Input) (glimpse, error) {
	listed, _, err := p.list(mainInput, in, 0)
	if err != nil {
		return glimpse{}, err
	}
	var pieces, chosen []schemas.Piece
	for _, shard := range listed.Shards {
		pieces = append(pieces, slices.DeleteFunc(shard.Pieces, func(p schemas.Piece) bool { return p.End == p.Start })...)
	}
	s := glimpse{read: listed.withoutTrees().Read, untagged: listed.untagged()}
	wanted := samplePieces
	if p.madeBy(in) != nil {
		wanted = ownParts
	}
	for i, piece := range pieces {
		if sample.Spread(i, wanted, len(pieces)) {
			chosen = append(chosen, piece)
		} else {
			s.unseen = append(s.unseen, piece)
		}
	}
	if listed.Raw {
		s.heads, err = readHeads(p.ctx, chosen, s.read)
	} else {
		s.sentences, err = readSample(p.ctx, chosen, s.read)
	}
	return s, err
}

func (s glimpse) hasChunks() bool {
	return slices.ContainsFunc(s.sentences, func(s schemas.Sentence) bool { return len(s.Chunks) > 0 })
}

var errSampled = errors.New("enough of a sample")

// readHeads returns the starts of the first documents of some of the pieces.
func readHeads(ctx context.Context, pieces []schemas.Piece, o corpus.Options) (heads []string, _ error) {
	const mostPieces, mostHeads = 32, 512
	for i := range pieces {
		if !sample.Spread(i, mostPieces, len(pieces)) {
			continue
		}
		room, passages := len(heads)+mostHeads/min(len(pieces), mostPieces), 0
		_, err := corpus.Read(ctx, schemas.Shard{Pieces: pieces[i : i+1]}, o, corpus.Visitor{Passage: func(p *corpus.Passage) error {
			if passages == 0 || p.Start == 0 {
				heads = append(heads, strings.Clone(p.Head))
			}
			passages++
			if len(heads) == room || p.Start > 0 {
				return errSampled
			}
			return nil
		}})
		if err != nil && !errors.Is(err, errSampled) {
			return nil, err
		}
	}
	return heads, nil
}

// texts returns what the language of the corpus can be told by.
func (s glimpse) texts() []string {
	const sentencesEach = 20
	texts := s.heads
	for some := range slices.Chunk(s.sentences, sentencesEach) {
		var words []string
		for i := range some {
			words = append(words, some[i].Words...)
		}
		texts = append(texts, strings.Join(words, " "))
	}
	return texts
}

// readSample returns sentences spread over the first stretch of each piece.
func readSample(ctx context.Context, pieces []schemas.Piece, o corpus.Options) ([]schemas.Sentence, error) {
	const leastEach, thinning = 40, 8
	keep := max(models.SampleSize/max(len(pieces), 1), leastEach)
	kept := make([][]schemas.Sentence, len(pieces))
	// The reader of a large file may hold tens of megabytes, so only a few are open at once.
	const smallFile, largeAtOnce = 256 << 10, 2
	large := make(chan struct{}, largeAtOnce)
	err := store.Each(ctx, len(pieces), func(ctx context.Context, i int) error {
		if pieces[i].Size > smallFile {
			large <- struct{}{}
			defer func() { <-large }()
		}
		var read []schemas.Sentence
		_, err := corpus.Read(ctx, schemas.Shard{Pieces: pieces[i : i+1]}, o, corpus.Visitor{Sentence: func(s *schemas.Sentence, _ int64) error {
			read = append(read, corpus.Clone(s))
			if len(read) == keep*thinning {
				return errSampled
			}
			return nil
		}})
		for j := range read {
			if sample.Spread(j, keep, len(read)) {
				kept[i] = append(kept[i], detached(read[j]))
			}
		}
		if errors.Is(err, errSampled) {
			return nil
		}
		return err
	})
	return slices.Concat(kept...), err
}

// detached returns what a sample needs of a sentence, with strings that pin no block of input.
func detached(s schemas.Sentence) schemas.Sentence {
	for _, list := range [][]string{s.Words, s.Tags, s.Lemmas} {
		for i := range list {
			list[i] = strings.Clone(list[i])
		}
	}
	s.ID, s.Document = "", ""
	return s
}

// excerpts returns about so many bytes of a corpus, in stretches that are spread
// over it whatever the job's shard size. A compressed file is one stretch.
func (in *input) excerpts(ctx context.Context, bytes int64) (*input, error) {
	const stretches = 32
	if in.bytes <= bytes {
		return in, nil
	}
	part := *in
	part.Shards, part.isExcerpt = nil, true
	// Planning looks at every cut, so a huge corpus gets fewer and longer stretches.
	layout, err := corpus.Plan(ctx, in.copies, in.Read, max(bytes/stretches, in.bytes/4096))
	if err != nil {
		return nil, err
	}
	wanted := max(1, int(int64(len(layout.Shards))*bytes/in.bytes))
	for i, shard := range layout.Shards {
		if sample.Spread(i, wanted, len(layout.Shards)) {
			part.Shards = append(part.Shards, schemas.Shard{Index: len(part.Shards), Pieces: shard.Pieces})
		}
	}
	part.bytes = part.Bytes()
	return &part, nil
}
