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
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Scoring compares a gold corpus with a predicted one, or with what a model
// makes of it. It is one unit, since the two are read side by side; its files
// must not be split, so that line numbers are the files' own.
type Scoring struct {
	Gold      Source
	Predicted *Source `json:",omitempty"`
	// Steps make the predictions if there is no Predicted.
	Steps steps.List
	// Model, if set, tells which words are known.
	Model *steps.Model `json:",omitempty"`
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

// Units implements Work.
func (s *Scoring) Units() []schemas.Shard { return numbered(1) }

func (s *Scoring) do(u *Unit, _ schemas.Shard) (*UnitReceipt, error) {
	scores, err := s.score(u)
	if err != nil {
		return nil, err
	}
	return u.finishWith(scores)
}

func (s *Scoring) score(u *Unit) (out Scores, err error) {
	tally := score.Tally{Layer: s.Layer}
	if s.Evalb != "" {
		tally.Evalb, err = score.ParseEvalb("--evalb", s.Evalb)
		if err != nil {
			return out, err
		}
		if scored, err := s.scoreByLine(u.ctx, tally.Evalb, &out); scored || err != nil {
			return out, err
		}
	}
	if s.Model != nil {
		m, err := s.Model.Load(u.ctx)
		if err != nil {
			return out, unreadable{err}
		}
		if m.Tagger != nil {
			tally.Known = m.Tagger.Knows
		}
	}
	add := func(gold, predicted *schemas.Sentence) error {
		if len(out.Samples) < Samples {
			out.Samples = append(out.Samples, corpus.Clone(predicted))
		}
		return tally.Add(gold, predicted)
	}
	out.Predicted.Number = 1
	gold := s.Gold.stream(u, &out.Gold, u.progress)
	if s.Predicted != nil {
		out.Joined, err = score.Align(gold, s.Predicted.stream(u, &out.Predicted, &unitProgress{}), add)
	} else {
		out.Tags, err = s.predict(u.ctx, gold, add)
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

type located = iter.Seq2[score.Located, error]

// predict runs the steps on each gold sentence, and returns the tags that they looked up.
func (s *Scoring) predict(ctx context.Context, gold located, add func(gold, predicted *schemas.Sentence) error) (model.TagCounts, error) {
	chain, err := steps.Start(ctx, s.Steps)
	if err != nil {
		return nil, err
	}
	var batch steps.Batch
	for g, err := range gold {
		if err != nil {
			return nil, err
		}
		predicted, err := chain.One(&batch, g.Sentence)
		if err == nil {
			err = add(g.Sentence, predicted)
		}
		if err != nil {
			return nil, err
		}
	}
	return chain.Report().Tags, nil
}

// stream yields the sentences of a corpus, and notes in side what else it meets.
func (src Source) stream(u *Unit, side *Side, progress *unitProgress) located {
	read, total := 0.0, float64(src.Bytes())
	return func(yield func(score.Located, error) bool) {
		rejects := newRejectWriter(u, side.Number)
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
				side.Rejected++
				if len(side.Rejects) < Samples {
					side.Rejects = append(side.Rejects, r)
				}
				return rejects.Encode(r)
			},
			Progress: func(bytes int64) {
				read += float64(bytes)
				progress.set(read/total, "")
			},
		}
		for _, shard := range src.Shards {
			reports, err := corpus.Read(u.ctx, shard, src.Read, visitor)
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
