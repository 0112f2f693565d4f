package stage

import (
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Flow is the steps and sinks of a scan, at work on one unit.
type Flow struct {
	unit    *Unit
	phases  []openPhase
	batch   steps.Batch
	source  string // of every sentence in the batch
	failure error
}

type openPhase struct {
	steps.Chain
	writers []Writer
}

func (s *Scan) open(u *Unit) (*Flow, error) {
	f := &Flow{unit: u}
	for _, phase := range s.Phases {
		chain, err := steps.Start(u.ctx, phase.Steps)
		if err != nil {
			return nil, unreadable{err}
		}
		open := openPhase{Chain: chain}
		for _, sink := range phase.Sinks {
			writer, err := sink.Open(u)
			if err != nil {
				return nil, err
			}
			open.writers = append(open.writers, writer)
		}
		f.phases = append(f.phases, open)
	}
	return f, nil
}

// Add takes a copy of a sentence. A fault in it may show only in a later call.
func (f *Flow) Add(s *schemas.Sentence) error {
	f.enter(s.Source)
	f.batch.Add(s)
	return f.flushIfFull()
}

func (f *Flow) addPassage(p *corpus.Passage) error {
	f.enter(p.Source)
	f.batch.AddPassage(p)
	return f.flushIfFull()
}

// enter starts a new batch for another file.
func (f *Flow) enter(source string) {
	if source != f.source {
		f.failure = f.flush()
		f.source = source
	}
}

func (f *Flow) flushIfFull() error {
	if f.failure == nil && f.batch.Full() {
		f.failure = f.flush()
	}
	return f.failure
}

func (f *Flow) flush() error {
	defer f.batch.Reset()
	for _, phase := range f.phases {
		if err := phase.Apply(&f.batch); err != nil {
			return unreadable{fmt.Errorf("%s: %w", f.source, err)}
		}
		for _, writer := range phase.writers {
			if err := writer.Add(f.batch.Sentences); err != nil {
				return err
			}
		}
	}
	return f.unit.ctx.Err()
}

// Commit commits every sink.
func (f *Flow) Commit() (*UnitReceipt, error) {
	if err := f.flush(); err != nil {
		return nil, err
	}
	done := &UnitReceipt{Unit: f.unit.Number, Counts: f.unit.counts}
	for _, phase := range f.phases {
		done.Steps.Add(phase.Report())
		for _, writer := range phase.writers {
			receipt, err := writer.Commit()
			if err != nil {
				return nil, err
			}
			done.Sinks, done.Partials = append(done.Sinks, receipt), append(done.Partials, receipt.partials...)
		}
	}
	return done, nil
}
