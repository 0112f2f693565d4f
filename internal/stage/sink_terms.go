package stage

import (
	"cmp"
	"context"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/results/phrases"
	"github.com/chunkbeam/chunkbeam/internal/results/terms"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
)

// Terms counts the candidates that steps.Terms has found, and ranks them.
type Terms struct {
	// By is the key whose groups are each set against the rest.
	By string `json:",omitempty"`
	// Reference, if set, is the table of a ReferenceTerms with as many partitions, and ReferenceWords the size of its corpus.
	Reference      Runs `json:",omitempty"`
	ReferenceWords int64
	// MinCount leaves rarer terms out; 0 suits the size of the corpus.
	MinCount int64
	NoNames  bool

	vocabulary  pool.Lazy[*phrases.Vocabulary]
	frequencies sync.Map // of functions that return them, by language
	ranked      Runs
}

// Ranked returns the result, as runs whose keys terms.Unrank reads.
func (t *Terms) Ranked() Runs { return t.ranked }

// Open implements Sink.
func (t *Terms) Open(u *Unit) (Writer, error) {
	counting := terms.Counting
	counting.By = t.By
	return newCountWriter(u, counting.NewCounter), nil
}

func (t *Terms) general(language string) (*terms.Frequencies, error) {
	get, known := t.frequencies.Load(language)
	if !known {
		get, _ = t.frequencies.LoadOrStore(language, sync.OnceValues(func() (*terms.Frequencies, error) { return steps.Frequencies(language) }))
	}
	return get.(func() (*terms.Frequencies, error))()
}

// Reduce implements Table.
func (t *Terms) Reduce(u *Unit, runs Runs) (Receipt, error) {
	vocabulary, runs, err := u.splitVocabulary(&t.vocabulary, runs)
	if err != nil {
		return Receipt{}, err
	}
	scorer := terms.Scorer{Vocabulary: vocabulary, General: t.general}
	if t.By != "" || t.Reference != nil {
		scorer.AllWords = vocabulary.Tokens() + t.ReferenceWords
	}
	if t.Reference != nil {
		runs = append(runs, t.Reference[u.Number])
	}
	sum, err := u.sum(runs)
	if err != nil {
		return Receipt{}, err
	}
	minCount := cmp.Or(t.MinCount, terms.UsualMinCount(vocabulary.Tokens()))
	ranking := keycount.NewSpiller(u.ctx, u.newPath(), 1, keycount.DefaultMemory)
	var key []byte
	err = phrases.Each(sum, vocabulary, func(row *phrases.Row) error {
		if row.Count < minCount || t.Reference != nil && row.Group() == referenceGroup {
			return nil
		}
		term, err := scorer.Term(row)
		if err == nil && (!term.Name || !t.NoNames) {
			key = terms.AppendRanked(key[:0], term)
			ranking.Add(key, 1)
		}
		return err
	})
	ranked, closeErr := ranking.Close()
	if err := cmp.Or(err, closeErr); err != nil {
		return Receipt{}, err
	}
	return receiptOf("", ranked[0])
}

// Merge implements Sink.
func (t *Terms) Merge(_ context.Context, r Receipt) error {
	return mergeWith(r, func(next *Runs) { t.ranked = append(t.ranked, *next...) })
}

// ReferenceTerms counts the candidates of a corpus that another is set against.
type ReferenceTerms struct{ workTable }

const referenceGroup = "reference"

// Open implements Sink.
func (*ReferenceTerms) Open(u *Unit) (Writer, error) {
	counting := terms.Counting
	counting.Group = referenceGroup
	return newCountWriter(u, counting.NewCounter), nil
}
