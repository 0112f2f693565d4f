package stage

import (
	"context"
	"encoding/json"
	"fmt"
	"path/filepath"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/internal/results/report"
	"github.com/chunkbeam/chunkbeam/internal/results/review"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	receiptDir = "done"
	reviewDir  = "review"
)

// Receipt is what a finished unit reports. Which fields are set depends on the step.
type Receipt struct {
	// Unit is the number under which the unit's files are kept.
	Unit int
	// Slices is set, and little else, if the shard was done as so many units.
	Slices  int `json:",omitempty"`
	Counts  manifest.Counts
	Reports []corpus.Report `json:",omitempty"`
	// Part is the unit's part of the sentences table, relative to Output.Dir.
	Part string `json:",omitempty"`
	// Partials holds the unit's sorted runs, by the key that they merge under.
	Partials [][]keycount.Run `json:",omitempty"`
	Gathered
}

// Shard returns the index of the shard that the unit was, or was a slice of.
func (r *Receipt) Shard() int { return r.Unit & (1<<sliceShift - 1) }

// Gathered is the part of a receipt that adds up over units, to a size that
// does not grow with their number.
type Gathered struct {
	// Tags counts the tags that a survey met or a model looked up, and
	// ChunkedTags those of the sentences with chunks.
	Tags        model.TagCounts      `json:",omitempty"`
	ChunkedTags model.TagCounts      `json:",omitempty"`
	Confidences *calibrate.Histogram `json:",omitempty"`
	Output      report.Histograms
	Found       Found
	// Samples holds the first sentences.
	Samples []schemas.Sentence `json:",omitempty"`
}

func newGathered() Gathered {
	return Gathered{Tags: model.TagCounts{}, ChunkedTags: model.TagCounts{}, Confidences: &calibrate.Histogram{}}
}

// add takes in what the next unit gathered.
func (g *Gathered) add(next *Gathered) {
	g.Tags.Add(next.Tags)
	g.ChunkedTags.Add(next.ChunkedTags)
	if next.Confidences != nil {
		g.Confidences.Merge(next.Confidences)
	}
	g.Output.Merge(next.Output)
	g.Found.add(next.Found)
	g.Samples = append(g.Samples, next.Samples[:min(len(next.Samples), Samples-len(g.Samples))]...)
}

// Receipts returns the receipt of every unit in input order, without its bulk,
// and the sum of what they gathered. A sliced shard has one for each slice. If
// one is missing, the error wraps fs.ErrNotExist.
func (s *Stage) Receipts(ctx context.Context) (receipts []Receipt, sum Gathered, err error) {
	sum = newGathered()
	var visit func(*Receipt) error
	visit = func(r *Receipt) error {
		if shard := r.Unit; r.Slices > 0 {
			return s.eachReceipt(ctx, r.Slices, func(i int) int { return sliceUnit(shard, i) }, visit)
		}
		sum.add(&r.Gathered)
		r.Partials, r.Gathered = nil, Gathered{}
		receipts = append(receipts, *r)
		return nil
	}
	err = s.eachReceipt(ctx, len(s.Units()), func(i int) int { return i }, visit)
	return receipts, sum, err
}

// eachReceipt fetches n receipts side by side, a batch at a time, and visits them in order.
func (s *Stage) eachReceipt(ctx context.Context, n int, unit func(int) int, visit func(*Receipt) error) error {
	for first := 0; first < n; first += store.Parallel {
		batch := make([][]byte, min(store.Parallel, n-first))
		err := store.Each(ctx, len(batch), func(ctx context.Context, i int) (err error) {
			batch[i], err = store.ReadFile(ctx, unitPath(s.Dir, receiptDir, unit(first+i)))
			return err
		})
		if err != nil {
			return err
		}
		for i, data := range batch {
			var r Receipt
			if err := json.Unmarshal(data, &r); err != nil {
				return fmt.Errorf("%s is damaged: %w (start again with --overwrite)", unitPath(s.Dir, receiptDir, unit(first+i)), err)
			}
			r.Unit = unit(first + i)
			if err := visit(&r); err != nil {
				return err
			}
		}
	}
	return nil
}

// Begun reports whether an earlier attempt got as far as saving the stage.
func (s *Stage) Begun(ctx context.Context) (bool, error) {
	return store.Exists(ctx, store.Join(s.Dir, stageFile))
}

// Candidates returns the sample of a finished scan for a review queue. A
// unit's sample is large, so only a few are in memory at a time.
func (s *Stage) Candidates(ctx context.Context, receipts []Receipt) (*review.Collector, error) {
	all, readers := &review.Collector{}, pool.New[*review.Collector](ctx, 2)
	merge := func(samples []*review.Collector, err error) error {
		for _, sample := range samples {
			all.Merge(sample)
		}
		return err
	}
	for i := range receipts {
		err := merge(readers.Go(func(ctx context.Context) (*review.Collector, error) {
			sample := &review.Collector{}
			return sample, store.ReadJSON(ctx, unitPath(s.Dir, reviewDir, receipts[i].Unit), sample)
		}))
		if err != nil {
			return nil, err
		}
	}
	return all, merge(readers.Wait())
}

// IsReceipt reports whether a path is that of a finished unit's receipt.
func IsReceipt(path string) bool { return filepath.Base(filepath.Dir(path)) == receiptDir }
