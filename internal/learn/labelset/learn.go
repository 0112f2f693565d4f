package labelset

import (
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// MaxTypes is the most chunk labels that get a class of their own.
const MaxTypes = 48

const (
	// A label is rare if it has less than rareShare of the chunks, as long as
	// all rare labels together have at most tailShare.
	rareShare, tailShare = 0.001, 0.01
	// To stay within MaxTypes, the rare class may grow to this share.
	maxTailShare = 0.05
	// With fewer tags than this among the labels, the likeness is by chance,
	// as with the tag NP of the Brown corpus.
	minOwnTags = 3
)

// Learn finds the labels of the training data. It fails with
// method.ErrNoChunks if there are none, and if there are too many.
func Learn(data []schemas.Sentence, scheme Scheme) (*Set, error) {
	own := map[string]bool{}
	for i := range data {
		at := 0
		for _, c := range data[i].Chunks {
			if c.Start < at || c.End <= c.Start || c.End > len(data[i].Tags) {
				return nil, fmt.Errorf("%s: the sentence at offset %d has a chunk [%d, %d) that is empty, "+
					"overlaps another or lies outside it (correct or remove it)", data[i].Source, data[i].Offset, c.Start, c.End)
			}
			at = c.End
			if hasOwnTag(c, data[i].Tags) {
				own[c.Label] = true
			}
		}
	}
	ownTags := len(own) >= minOwnTags
	counts, total := map[string]int{}, 0
	eachChunk(data, func(c schemas.Chunk, tags []string) {
		total++
		if !ownTags || !hasOwnTag(c, tags) {
			counts[c.Label]++
		}
	})
	if total == 0 {
		return nil, method.ErrNoChunks
	}
	named, err := frequent(counts, total)
	if err != nil {
		return nil, err
	}

	s := newSet(scheme, named)
	s.index()
	seen := make([][places]bool, len(s.classes))
	rares := rareCounts{}
	eachChunk(data, func(c schemas.Chunk, tags []string) {
		class := s.class(c, tags, ownTags)
		for i := c.Start; i < c.End; i++ {
			seen[class][s.place(c, i)] = true
		}
		if class == rare {
			rares.add(tags[c.Start], tags[c.End-1], c.Label)
		}
	})
	for class := range seen {
		for p := begin; p < places; p++ {
			if seen[class][p] {
				s.labels = append(s.labels, label{p, class})
			}
		}
	}
	s.rare = rares.backoff()
	s.index()
	return s, nil
}

func eachChunk(data []schemas.Sentence, visit func(c schemas.Chunk, tags []string)) {
	for i := range data {
		for _, c := range data[i].Chunks {
			visit(c, data[i].Tags)
		}
	}
}

// frequent picks the labels that get a class of their own.
func frequent(counts map[string]int, total int) ([]string, error) {
	names := keycount.Commonest(counts)
	share := func(n int) float64 { return float64(n) / float64(total) }
	keep, tail := len(names), 0
	for ; keep > 0; keep-- {
		n := counts[names[keep-1]]
		if keep <= MaxTypes && (share(n) >= rareShare || share(tail+n) > tailShare) {
			break
		}
		tail += n
	}
	if share(tail) > maxTailShare {
		return nil, fmt.Errorf("the training data has %d chunk labels, and the commonest %d cover only %.0f%% of the chunks "+
			"where the limit asks for %.0f%% (merge labels, use --chunks base or flat, "+
			"or check that the chunk column is the right one)", len(names), MaxTypes, 100*(1-share(tail)), 100*(1-maxTailShare))
	}
	return names[:keep], nil
}
