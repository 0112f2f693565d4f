package stage

import (
	"context"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/results/phrases"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/columnar"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Phrases counts the different chunks.
type Phrases struct {
	phrases.Options
	MinCount int64
	Top      phrases.Top
	// Dir, if set, is the output folder that gets them all as Parquet.
	Dir string `json:",omitempty"`
	// Ranked asks for them all as runs in the order of Top.
	Ranked bool

	vocabulary pool.Lazy[*phrases.Vocabulary] // which all partitions share
	list       PhraseList
}

// PhraseList is what became of the phrases of some partitions.
type PhraseList struct {
	Distinct, Occurrences int64
	// Top holds the first rows of each partition, and Ranked all rows.
	Top    []phrases.Ranked `json:",omitempty"`
	Ranked Runs             `json:",omitempty"`
}

// List returns the result.
func (p *Phrases) List() PhraseList { return p.list }

// First returns the first rows of the result.
func (p *Phrases) First() []schemas.Phrase { return p.Top.Of(p.list.Top) }

// Open implements Sink.
func (p *Phrases) Open(u *Unit) (Writer, error) { return newCountWriter(u, p.NewCounter), nil }

// splitVocabulary parts the runs of a phrases.Counter into the words,
// which are the same for all partitions and are read once, and the rest.
func (u *Unit) splitVocabulary(once *pool.Lazy[*phrases.Vocabulary], runs Runs) (*phrases.Vocabulary, Runs, error) {
	vocabulary, err := once.Get(func() (*phrases.Vocabulary, error) {
		words, err := u.sum(slices.DeleteFunc(slices.Clone(runs), func(r keycount.Run) bool { return !r.Shared }))
		if err != nil {
			return nil, err
		}
		return phrases.ReadVocabulary(words)
	})
	return vocabulary, slices.DeleteFunc(slices.Clone(runs), func(r keycount.Run) bool { return r.Shared }), err
}

// Reduce implements Table.
func (p *Phrases) Reduce(u *Unit, runs Runs) (Receipt, error) {
	vocabulary, runs, err := u.splitVocabulary(&p.vocabulary, runs)
	if err != nil {
		return Receipt{}, err
	}
	sum, err := u.sum(runs)
	if err != nil {
		return Receipt{}, err
	}
	var list PhraseList
	var key phrases.Ranked
	top, ranking, columns := p.Top, keycount.NewSpiller(u.ctx, u.newPath(), 1, keycount.DefaultMemory), &phrases.Columns{}
	visit := func(endRow func() error) error {
		return phrases.Each(sum, vocabulary, func(row *phrases.Row) error {
			if row.Count < p.MinCount {
				return nil
			}
			list.Distinct++
			list.Occurrences += row.Count
			top.Add(row)
			if p.Ranked {
				key = row.AppendRanked(key[:0], top.Order)
				ranking.Add(key, 1)
			}
			if endRow == nil {
				return nil
			}
			columns.Add(row)
			return endRow()
		})
	}
	var part string
	if p.Dir == "" || len(runs) == 0 && u.Number > 0 {
		err = visit(nil)
	} else {
		part = u.partName(outdir.Phrases, "parquet")
		err = columnar.WriteSorted[schemas.Phrase](u.ctx, store.Join(p.Dir, part), columns, visit)
	}
	if err != nil {
		return Receipt{}, err
	}
	ranked, err := ranking.Close()
	if err != nil {
		return Receipt{}, err
	}
	list.Top, list.Ranked = top.Rows(), ranked[0]
	return receiptOf(part, list)
}

// Merge implements Sink.
func (p *Phrases) Merge(_ context.Context, r Receipt) error {
	return mergeWith(r, func(next *PhraseList) {
		p.list.Distinct += next.Distinct
		p.list.Occurrences += next.Occurrences
		p.list.Top, p.list.Ranked = append(p.list.Top, next.Top...), append(p.list.Ranked, next.Ranked...)
	})
}
