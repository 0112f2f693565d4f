package stage

import (
	"context"
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/internal/results/review"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Scan is one pass over a corpus, a shard to a unit. Each sentence is tagged
// and bracketed if there is a model, and then written and counted.
type Scan struct {
	Source
	Apply   *Apply  `json:",omitempty"`
	Output  *Output `json:",omitempty"`
	Query   *Query  `json:",omitempty"`
	Tallies []Tally `json:",omitempty"`
	// Partitions is how many ways each tally's keys are split; 0 suits the number of shards.
	Partitions int
	// Main marks the pass that a command is run for, as against one that prepares it.
	Main bool
	// Untagged lets words without tags reach the tallies.
	Untagged bool
	// Survey counts the tags, for training.
	Survey bool
	// Showcase gathers samples and histograms, for a report.
	Showcase bool
	// Review gathers candidates for a review queue.
	Review bool
	// Stride, if above 1, looks at only one sentence in so many.
	Stride uint64
}

// Samples is how many sentences a showcase keeps.
const Samples = 20

// readFunc streams a shard, or a slice of one.
type readFunc func(context.Context, corpus.Visitor) ([]corpus.Report, error)

// scanFunc does one unit of a scan.
type scanFunc func(ctx context.Context, unit int, read readFunc) (*Receipt, error)

// start returns the function that does a unit. What it loads, it loads when
// first needed, and shares among its goroutines.
func (s *Scan) start(ctx context.Context, dir string, workers int) scanFunc {
	models := s.Apply.loaders(ctx)
	loadCounters := pool.Lazy(func() ([]keycount.NewCounter, error) { return counterMakers(ctx, s.Tallies, workers) })
	return func(ctx context.Context, unit int, read readFunc) (*Receipt, error) {
		makers, err := loadCounters()
		if err != nil {
			return nil, err
		}
		if s.Apply != nil {
			if _, err := models[s.Apply.Model](); err != nil { // here, so that the failure names no input
				return nil, err
			}
		}
		sc := s.newScanner(ctx, dir, unit, makers)
		defer sc.part.abort()
		defer sc.rejects.abort()
		if sc.query, err = s.Query.newScanner(ctx, dir, unit); err != nil {
			return nil, err
		}
		defer sc.query.abort()
		if s.Apply != nil {
			sc.bracketers = &bracketers{apply: s.Apply, load: models}
		}
		sc.receipt.Reports, err = read(ctx, corpus.Visitor{Sentence: sc.sentence, Reject: sc.reject})
		switch {
		case err == nil:
			return sc.finish()
		case sc.writeFailed():
			return nil, err
		}
		return nil, unreadable{err}
	}
}

// scanner holds the state of one shard's scan.
type scanner struct {
	*Scan
	ctx         context.Context
	receipt     Receipt
	current     schemas.Sentence
	bracketers  *bracketers
	bracketer   *model.Bracketer // for the current file
	query       *queryScanner
	counters    *Counters
	confidences *calibrate.Counter
	part        *partWriter
	rejects     *rejectWriter
	review      *review.Collector
	reviewPath  string
}

func (s *Scan) newScanner(ctx context.Context, dir string, unit int, makers []keycount.NewCounter) *scanner {
	sc := &scanner{Scan: s, ctx: ctx, part: newPartWriter(ctx, s.Output, unit), rejects: newRejectWriter(ctx, dir, unit)}
	sc.counters = newCounters(ctx, dir, makers, s.partitions())
	if s.Apply != nil && s.Apply.Confidence {
		sc.confidences = &calibrate.Counter{}
	}
	if s.Review {
		sc.review, sc.reviewPath = &review.Collector{}, unitPath(dir, reviewDir, unit)
	}
	if s.Survey || s.Apply == nil && s.Query == nil && len(makers) == 0 { // so that the limit on tags holds wherever they are kept
		sc.receipt.Tags = model.TagCounts{}
		sc.counters.all = append(sc.counters.all, ngramcount.Unigrams(keycount.Map(sc.receipt.Tags)))
	}
	if s.Survey {
		sc.receipt.ChunkedTags = model.TagCounts{}
		chunked := ngramcount.Unigrams(keycount.Map(sc.receipt.ChunkedTags))
		sc.counters.all = append(sc.counters.all, trainingCounter{chunked, model.Spec{}, true})
	}
	return sc
}

func (sc *scanner) sentence(in *schemas.Sentence, _ int64) error {
	if sc.Stride > 1 && (uint64(in.Offset)*0x9E3779B97F4A7C15>>32)%sc.Stride != 0 {
		return nil
	}
	sc.part.expect(in.Words)
	s := in
	if sc.Apply != nil || len(s.Tags) == 0 && !sc.Untagged {
		sc.current = *in // the reader reuses its own slices
		s = &sc.current
		if err := sc.analyse(s); err != nil {
			return fmt.Errorf("%s: %w", in.Source, err)
		}
	}
	total := &sc.receipt.Counts
	total.Read++
	total.Written++
	total.Tokens += int64(len(s.Words))
	total.Chunks += int64(len(s.Chunks))
	if s.Method != "" {
		total.Matched++
	}
	counted, err := sc.query.see(s)
	if err != nil {
		return err
	}
	sc.counters.Count(counted)
	if sc.Showcase {
		sc.receipt.Output.Add(s.Chunks)
		if len(sc.receipt.Samples) < Samples {
			sc.receipt.Samples = append(sc.receipt.Samples, corpus.Clone(s))
		}
	}
	if total.Written%256 == 0 || len(s.Words) > 1000 {
		if err := sc.check(); err != nil {
			return fmt.Errorf("%s: %w", in.Source, err)
		}
	}
	return sc.part.write(s)
}

// analyse tags and brackets a sentence, as far as the stage asks.
func (sc *scanner) analyse(s *schemas.Sentence) (err error) {
	if sc.Apply == nil {
		return ErrUntagged
	}
	if sc.bracketer, err = sc.bracketers.forFile(s.Source); err != nil {
		return err
	}
	if len(s.Tags) == 0 {
		if err := sc.bracketer.Tag(s, sc.Read.Format == "raw"); err != nil {
			return err
		}
	}
	if sc.Apply.TagOnly {
		return nil
	}
	if !sc.Apply.KeepChunks {
		sc.bracketer.Bracket(s)
	}
	if sc.confidences != nil {
		sc.confidences.Add(calibrate.Promised(s), len(s.Words))
	}
	if sc.Review {
		sc.review.Add(s)
	}
	model.Keep(s, sc.Apply.Cutoff, sc.Apply.Whole)
	return nil
}

// check returns the failures that counters and spillers cannot return themselves.
func (sc *scanner) check() error {
	if err := sc.counters.Err(); err != nil {
		return err
	}
	if sc.bracketer != nil && sc.bracketer.DistinctTags() > ngramcount.MaxTags {
		return ngramcount.ErrTooManyTags
	}
	return sc.ctx.Err()
}

func (sc *scanner) writeFailed() bool {
	return sc.part.failed || sc.rejects.failed || sc.counters.spillErr() != nil || sc.query.writeFailed()
}

func (sc *scanner) reject(r schemas.Reject) error {
	sc.receipt.Counts.Read++
	sc.receipt.Counts.Rejected++
	return sc.rejects.write(r)
}

func (sc *scanner) finish() (_ *Receipt, err error) {
	if err := sc.check(); err != nil {
		return nil, err
	}
	if sc.receipt.Partials, err = sc.counters.Close(); err != nil {
		return nil, err
	}
	if sc.Apply != nil {
		sc.receipt.Tags = sc.bracketers.tagCounts()
	}
	if sc.confidences != nil {
		sc.receipt.Confidences = sc.confidences.Histogram()
	}
	if sc.Review {
		if err := writeJSON(sc.ctx, sc.reviewPath, sc.review); err != nil {
			return nil, err
		}
	}
	if sc.receipt.Part, err = sc.part.commit(); err != nil {
		return nil, err
	}
	if sc.query != nil {
		if sc.receipt.Found, sc.receipt.Part, err = sc.query.commit(); err != nil {
			return nil, err
		}
	}
	return &sc.receipt, sc.rejects.commit()
}
