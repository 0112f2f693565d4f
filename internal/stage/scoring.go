package stage

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Scoring compares a gold corpus with a predicted one, or with what a model
// makes of it. It is one unit, since the two are read side by side; its files
// must not be split, so that line numbers are the files' own.
type Scoring struct {
	Gold      Source
	Predicted *Source `json:",omitempty"`
	// Apply makes the predictions, or with Predicted tells which words are known.
	Apply *Apply `json:",omitempty"`
	// Layer is the POS layer at which tags are scored too.
	Layer int
	// Evalb is the text of an EVALB parameter file, or empty.
	Evalb string
}

// Scores is the result of Scoring.
type Scores struct {
	Summary         score.Summary
	Gold, Predicted Side
	// Joined counts the pairs in which sentences had to be joined to line up.
	Joined  int64
	Samples []schemas.Sentence
	// Tags counts the tags that the model looked up.
	Tags model.TagCounts
}

// Side is what was found in one of the two corpora.
type Side struct {
	// Number is 0 for the gold and 1 for the prediction.
	Number                       int
	Sentences, Chunked, Rejected int64
	// Rejects holds the first few.
	Rejects []schemas.Reject
	Reports []corpus.Report
}

func (s *Scoring) units() []schemas.Shard { return numbered(1) }

func (s *Scoring) start(ctx context.Context, dir string, _ int) unitFunc {
	loadModel := s.Apply.loader(ctx)
	return func(ctx context.Context, _ schemas.Shard, progress *unitProgress) (*Receipt, error) {
		m, err := loadModel()
		if err != nil {
			return nil, err
		}
		scores, err := s.score(ctx, dir, m, progress)
		if err != nil {
			return nil, err
		}
		return &Receipt{}, writeResult(ctx, dir, 0, scores)
	}
}

func (s *Scoring) score(ctx context.Context, dir string, m *model.Model, progress *unitProgress) (out Scores, err error) {
	tally := score.Tally{Layer: s.Layer}
	if s.Evalb != "" {
		if tally.Evalb, err = score.ParseEvalb("--evalb", s.Evalb); err != nil {
			return out, err
		}
		if scored, err := s.scoreByLine(ctx, tally.Evalb, &out); scored || err != nil {
			return out, err
		}
	}
	if m != nil && m.Tagger != nil {
		tally.Known = m.Tagger.Knows
	}
	add := func(gold, predicted *schemas.Sentence) error {
		if len(out.Samples) < Samples {
			out.Samples = append(out.Samples, corpus.Clone(predicted))
		}
		return tally.Add(gold, predicted)
	}
	out.Predicted.Number = 1
	gold := s.Gold.stream(ctx, dir, &out.Gold, progress)
	if s.Predicted != nil {
		out.Joined, err = score.Align(gold, s.Predicted.stream(ctx, dir, &out.Predicted, &unitProgress{}), add)
	} else {
		bracketer := m.NewBracketer(true)
		err = s.predict(gold, bracketer, add)
		out.Tags = bracketer.TagCounts()
	}
	if rejects := append(out.Gold.Rejects, out.Predicted.Rejects...); err != nil && len(rejects) > 0 {
		err = fmt.Errorf("%w\n  the cause may be a sentence that could not be read: %s", err, DescribeReject(rejects[0]))
	}
	out.Summary = tally.Summary()
	return out, err
}

// scoreByLine scores two files of one tree a line as EVALB does, which counts a
// blank or mismatched line where Align would stop. It declines other input.
func (s *Scoring) scoreByLine(ctx context.Context, params *score.EvalbParams, out *Scores) (bool, error) {
	var sides []io.Reader
	for _, src := range []*Source{&s.Gold, s.Predicted} {
		if src == nil || len(src.Shards) != 1 || len(src.Shards[0].Pieces) != 1 {
			return false, nil
		}
		file, err := corpus.OpenStored(ctx, src.Shards[0].Pieces[0])
		if err != nil {
			return false, err
		}
		defer file.Close()
		lines := bufio.NewReaderSize(file, 1<<20)
		head, _ := lines.Peek(lines.Size()) // a fault shows again when the file is read
		first, _, _ := strings.Cut(strings.TrimSpace(string(head)), "\n")
		if _, err := tree.Parse(first); err != nil {
			return false, nil
		}
		sides = append(sides, lines)
	}
	trees, err := score.Evalb(sides[0], sides[1], params)
	if err != nil {
		return false, err
	}
	side := Side{Sentences: trees.All.Sentences, Chunked: trees.All.Sentences}
	out.Summary, out.Gold, out.Predicted = score.Summary{Trees: trees}, side, side
	return true, nil
}

func (s *Scoring) predict(gold iter.Seq2[score.Located, error], b *model.Bracketer, add func(_, _ *schemas.Sentence) error) error {
	for g, err := range gold {
		if err != nil {
			return err
		}
		predicted := *g.Sentence
		b.Bracket(&predicted)
		model.Keep(&predicted, s.Apply.Cutoff, s.Apply.Whole)
		if err := add(g.Sentence, &predicted); err != nil {
			return err
		}
	}
	return nil
}

// stream yields the sentences of a corpus, and notes in side what else it meets.
func (src Source) stream(ctx context.Context, dir string, side *Side, progress *unitProgress) iter.Seq2[score.Located, error] {
	var read, total float64
	for _, shard := range src.Shards {
		total += weightOf(shard)
	}
	return func(yield func(score.Located, error) bool) {
		rejects := newRejectWriter(ctx, dir, side.Number)
		defer rejects.abort()
		visitor := corpus.Visitor{
			Sentence: func(s *schemas.Sentence, line int64) error {
				side.Sentences++
				if s.Method != "" {
					side.Chunked++
				}
				if !yield(score.Located{Sentence: s, Line: line}, nil) {
					return errEnough
				}
				return nil
			},
			Reject: func(r schemas.Reject) error {
				if side.Rejected++; len(side.Rejects) < Samples {
					side.Rejects = append(side.Rejects, r)
				}
				return rejects.write(r)
			},
			Progress: func(bytes int64) {
				read += float64(bytes)
				progress.set(read/total, "")
			},
		}
		for _, shard := range src.Shards {
			reports, err := corpus.Read(ctx, shard, src.Read, visitor)
			if err != nil {
				if !errors.Is(err, errEnough) {
					yield(score.Located{}, unreadable{err})
				}
				return
			}
			side.Reports = append(side.Reports, reports...)
		}
		if err := rejects.commit(); err != nil {
			yield(score.Located{}, err)
		}
	}
}
