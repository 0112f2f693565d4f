package stage

import (
	"context"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// TagSurvey counts the tags, and refuses a corpus with more than any tagset has.
type TagSurvey struct {
	// Chunked counts only those of the sentences with chunks.
	Chunked bool

	counts model.TagCounts
}

// Counts returns the result.
func (t *TagSurvey) Counts() model.TagCounts { return t.counts }

// Open implements Sink.
func (t *TagSurvey) Open(*Unit) (Writer, error) {
	w := &tagWriter{counts: keycount.Map{}}
	w.counter = ngramcount.Unigrams(w.counts)
	if t.Chunked {
		w.counter = trainingCounter{w.counter, model.Spec{}, true}
	}
	return w, nil
}

type tagWriter struct {
	counter keycount.Counter
	counts  keycount.Map
}

func (w *tagWriter) Add(batch []schemas.Sentence) error { return countAll(w.counter, batch) }

func (w *tagWriter) Commit() (Receipt, error) {
	w.counter.Flush()
	return receiptOf("", w.counts)
}

// Merge implements Sink.
func (t *TagSurvey) Merge(_ context.Context, r Receipt) error {
	err := mergeWith(r, func(next *model.TagCounts) {
		if t.counts == nil {
			t.counts = model.TagCounts{}
		}
		t.counts.Add(*next)
	})
	if len(t.counts) > ngramcount.MaxTags {
		return ngramcount.ErrTooManyTags
	}
	return err
}

// Pass is the table of one pass of a method that trains by counting.
type Pass struct {
	workTable
	Spec   model.Spec
	Member int
	// Earlier holds the tables of the member's finished passes.
	Earlier []Runs

	newCounter pool.Lazy[keycount.NewCounter]
}

// Open implements Sink.
func (p *Pass) Open(u *Unit) (Writer, error) {
	member, options := p.Spec.Members()[p.Member], p.Spec.Options
	options.Workers = u.workers
	newCounter, err := p.newCounter.Get(func() (keycount.NewCounter, error) {
		return member.Counting.Passes[len(p.Earlier)](sources(u.workerCtx, p.Earlier), options)
	})
	if err != nil {
		return nil, err
	}
	return newCountWriter(u, func(sink keycount.Sink) keycount.Counter {
		return trainingCounter{newCounter(sink), p.Spec, member.Supervised(options)}
	}), nil
}

// trainingCounter counts sentences in the form that training sees them.
type trainingCounter struct {
	keycount.Counter
	spec       model.Spec
	supervised bool
}

func (c trainingCounter) Count(s *schemas.Sentence) {
	c.spec.Feed(s, c.supervised, c.Counter.Count)
}
