package stage

import (
	"context"
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/model/tagmap"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/consistency"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Runs are sorted runs of counts, whose sum is a table or a partition of one.
type Runs = []keycount.Run

func sources(ctx context.Context, tables []Runs) []keycount.Source {
	var all []keycount.Source
	for _, runs := range tables {
		all = append(all, keycount.Merged(ctx, runs))
	}
	return all
}

// sum returns the table of some runs, in bounded memory however many they are.
func (u *Unit) sum(runs Runs) (keycount.Source, error) {
	return keycount.Merge(u.ctx, runs, u.newPath())
}

// countWriter is the Writer of every Table. It spills a counter's keys to sorted runs.
type countWriter struct {
	counter keycount.Counter
	spiller *keycount.Spiller
}

func newCountWriter(u *Unit, newCounter keycount.NewCounter) Writer {
	spiller := keycount.NewSpiller(u.ctx, u.newPath(), u.partitions, keycount.DefaultMemory)
	return countWriter{newCounter(spiller), spiller}
}

func (w countWriter) Add(batch []schemas.Sentence) error {
	if err := countAll(w.counter, batch); err != nil {
		return err
	}
	return w.spiller.Err()
}

// countAll counts a batch, and returns the fault that a counter has found in the input.
func countAll(counter keycount.Counter, batch []schemas.Sentence) error {
	for i := range batch {
		counter.Count(&batch[i])
	}
	if failing, ok := counter.(interface{ Err() error }); ok && len(batch) > 0 && failing.Err() != nil {
		return unreadable{fmt.Errorf("%s: %w", batch[0].Source, failing.Err())}
	}
	return nil
}

func (w countWriter) Commit() (Receipt, error) {
	w.counter.Flush()
	partials, err := w.spiller.Close()
	return Receipt{partials: partials}, err
}

// workTable is a Table that stays in the stage's folder, for the driver or a later stage to read.
type workTable struct{ runs Runs }

// Runs returns the finished table.
func (t *workTable) Runs() Runs { return t.runs }

func (t *workTable) Reduce(u *Unit, runs Runs) (Receipt, error) {
	sum, err := u.sum(runs)
	if err != nil {
		return Receipt{}, err
	}
	run, err := keycount.Save(u.ctx, u.newPath()+".run", sum)
	if err != nil {
		return Receipt{}, err
	}
	return receiptOf("", run)
}

func (t *workTable) Merge(_ context.Context, r Receipt) error {
	return mergeWith(r, func(run *keycount.Run) { t.runs = append(t.runs, *run) })
}

// WordTags counts each word with each of its tags.
type WordTags struct{ workTable }

// Open implements Sink.
func (*WordTags) Open(u *Unit) (Writer, error) { return newCountWriter(u, tagmap.Counter), nil }

// Forms is the table of the consistency check. Without Earlier it counts the
// forms of strings, and with that table it notes the places of the findings.
type Forms struct {
	workTable
	// Lexicon is the text of a word list.
	Lexicon string
	Earlier Runs

	newCounter pool.Lazy[keycount.NewCounter]
}

// Open implements Sink.
func (f *Forms) Open(u *Unit) (Writer, error) {
	newCounter, err := f.newCounter.Get(func() (keycount.NewCounter, error) {
		lexicon := consistency.ParseLexicon(f.Lexicon)
		if len(f.Earlier) == 0 {
			return lexicon.CountForms, nil
		}
		findings, err := lexicon.Find(keycount.Merged(u.ctx, f.Earlier))
		return lexicon.NotePlaces(findings), err
	})
	if err != nil {
		return nil, err
	}
	return newCountWriter(u, newCounter), nil
}
