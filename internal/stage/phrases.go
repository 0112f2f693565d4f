package stage

import (
	"context"
	"slices"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/results/phrases"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/columnar"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Phrases is the kind of Tally that has a PhraseList.
const Phrases = outdir.Phrases

// PhraseList says which phrases a tally counts, and what becomes of them.
type PhraseList struct {
	phrases.Options
	MinCount int64
	Top      phrases.Top
	// Dir, if set, is the output folder that gets them all as Parquet.
	Dir string `json:",omitempty"`
	// Ranked asks for them all as runs in the order of Top.
	Ranked bool

	mu         sync.Mutex
	vocabulary *phrases.Vocabulary // which all partitions share
}

// ListedPhrases is what became of the phrases of some partitions.
type ListedPhrases struct {
	Distinct, Occurrences int64
	// Top holds the first rows of each partition, and Ranked all rows.
	Top    []phrases.Ranked `json:",omitempty"`
	Ranked []keycount.Run   `json:",omitempty"`
}

// add takes in another partition.
func (l *ListedPhrases) add(other ListedPhrases) {
	l.Distinct, l.Occurrences = l.Distinct+other.Distinct, l.Occurrences+other.Occurrences
	l.Top, l.Ranked = append(l.Top, other.Top...), append(l.Ranked, other.Ranked...)
}

// merge sums the runs of one partition, and returns the name of its part, if it wrote one.
func (l *PhraseList) merge(ctx context.Context, w *Worker, partition int, runs []keycount.Run) (_ ListedPhrases, part string, _ error) {
	var listed ListedPhrases
	vocabulary, err := l.readVocabulary(ctx, w, runs)
	if err != nil {
		return listed, "", err
	}
	runs = slices.DeleteFunc(slices.Clone(runs), func(r keycount.Run) bool { return r.Shared })
	sum, err := w.Sum(ctx, runs)
	if err != nil {
		return listed, "", err
	}
	top, ranking := l.Top, keycount.NewSpiller(ctx, store.Join(w.Dir, "runs/"+attemptID()), 1, keycount.DefaultMemory)
	var key phrases.Ranked
	columns := &phrases.Columns{}
	visit := func(endRow func() error) error {
		return phrases.Each(sum, vocabulary, func(row *phrases.Row) error {
			if row.Count < l.MinCount {
				return nil
			}
			listed.Distinct, listed.Occurrences = listed.Distinct+1, listed.Occurrences+row.Count
			if top.Add(row); l.Ranked {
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
	if l.Dir == "" || len(runs) == 0 && partition > 0 {
		err = visit(nil)
	} else {
		part = parquetfile.PartName(Phrases, partition, "parquet")
		err = columnar.WriteSorted[schemas.Phrase](ctx, store.Join(l.Dir, part), columns, visit)
	}
	if err != nil {
		return listed, "", err
	}
	ranked, err := ranking.Close()
	listed.Top, listed.Ranked = top.Rows(), ranked[0]
	return listed, part, err
}

// readVocabulary reads the shared runs, which are the same for every partition, once in a process.
func (l *PhraseList) readVocabulary(ctx context.Context, w *Worker, runs []keycount.Run) (*phrases.Vocabulary, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.vocabulary != nil {
		return l.vocabulary, nil
	}
	words, err := w.Sum(ctx, slices.DeleteFunc(slices.Clone(runs), func(r keycount.Run) bool { return !r.Shared }))
	if err != nil {
		return nil, err
	}
	vocabulary, err := phrases.ReadVocabulary(words)
	if err == nil {
		l.vocabulary = vocabulary
	}
	return vocabulary, err
}
