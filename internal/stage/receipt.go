package stage

import (
	"context"
	"encoding/json"
	"errors"
	"path"
	"path/filepath"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// The folders of the receipts of units and of partitions, and of results that are saved beside them.
const receiptDir, mergedDir, resultDir = "done", "merged", "results"

var errOtherJob = errors.New("another release of chunkbeam wrote it")

// UnitReceipt is what a finished unit reports.
type UnitReceipt struct {
	// Unit is the number under which the unit's files are kept.
	Unit int
	// Slices is set, and little else, if the shard was done as so many units.
	Slices  int `json:",omitempty"`
	Counts  manifest.Counts
	Reports []corpus.Report `json:",omitempty"`
	Steps   steps.Report
	Sinks   []Receipt `json:",omitempty"`
	// Partials holds the unit's runs by the key that they merge under. Each
	// partition of each table has a key, if only an empty one, and so gets merged.
	Partials []Runs `json:",omitempty"`
}

// Shard returns the index of the shard that the unit was, or was a slice of.
func (r *UnitReceipt) Shard() int { return r.Unit & (1<<sliceShift - 1) }

// JoinPartials returns the runs of several units, by key.
func JoinPartials(units []*UnitReceipt) (byKey []Runs) {
	for _, unit := range units {
		byKey = append(byKey, make([]Runs, max(len(unit.Partials)-len(byKey), 0))...)
		for key, runs := range unit.Partials {
			byKey[key] = append(byKey[key], runs...)
		}
	}
	return byKey
}

// IsReceipt reports whether a path is that of a finished unit's receipt.
func IsReceipt(path string) bool { return filepath.Base(filepath.Dir(path)) == receiptDir }

// keys returns the number of partitions over all tables.
func (s *Scan) keys() int { return len(s.tables()) * s.partitions() * min(len(s.Shards), 1) }

// IsDone reports whether every unit and partition has its receipt.
func (s *Stage) IsDone(ctx context.Context) (bool, error) {
	begun, err := store.Exists(ctx, store.Join(s.Dir, stageFile))
	if !begun {
		return false, err
	}
	for kind, n := range map[string]int{receiptDir: len(s.Work.Units()), mergedDir: s.scan().keys()} {
		files, err := store.List(ctx, store.Join(s.Dir, kind))
		if err != nil {
			return false, err
		}
		found := map[string]bool{}
		for _, file := range files {
			found[path.Base(filepath.ToSlash(file.Path))] = true
		}
		if slices.ContainsFunc(numbered(n), func(unit schemas.Shard) bool { return !found[unitName(unit.Index)] }) {
			return false, nil
		}
	}
	return true, nil
}

// Finished is what a stage leaves, beside the results that its sinks hold.
type Finished struct {
	*Stage
	// Units has the counts and reports of each unit in input order, and of each slice of a sliced shard.
	Units  []UnitReceipt
	Counts manifest.Counts
	steps.Report
	// Parts lists the files that each sink added to the output, in order.
	Parts map[Sink][]string
}

// Collect merges every receipt into its sink, and so may be called only once.
// If one is missing, the error wraps fs.ErrNotExist.
func (s *Stage) Collect(ctx context.Context) (*Finished, error) {
	f := &Finished{Stage: s, Parts: map[Sink][]string{}}
	if err := f.collectUnits(ctx, len(s.Work.Units()), func(i int) int { return i }); err != nil {
		return nil, err
	}
	tables, partitions := s.scan().tables(), s.scan().partitions()
	pathOf := func(key int) string { return unitPath(s.Dir, mergedDir, key) }
	err := eachJSON(ctx, s.scan().keys(), pathOf, func(key int, r *Receipt) error { return f.merge(ctx, tables[key/partitions], *r) })
	for _, sink := range s.scan().sinks() {
		if last, ok := sink.(finisher); ok && err == nil {
			f.Parts[sink], err = last.finish(ctx)
		}
	}
	return f, err
}

func (f *Finished) collectUnits(ctx context.Context, n int, unit func(i int) int) error {
	sinks := f.scan().sinks()
	pathOf := func(i int) string { return unitPath(f.Dir, receiptDir, unit(i)) }
	return eachJSON(ctx, n, pathOf, func(i int, r *UnitReceipt) error {
		if r.Slices > 0 {
			return f.collectUnits(ctx, r.Slices, func(slice int) int { return sliceUnit(unit(i), slice) })
		}
		f.Units = append(f.Units, UnitReceipt{Unit: unit(i), Counts: r.Counts, Reports: r.Reports})
		f.Counts.Add(r.Counts)
		f.Add(r.Steps)
		if len(r.Sinks) != len(sinks) {
			return damaged(pathOf(i), errOtherJob)
		}
		for k, sink := range sinks {
			if isTable(sink) {
				continue
			}
			if err := f.merge(ctx, sink, r.Sinks[k]); err != nil {
				return err
			}
		}
		return nil
	})
}

func (f *Finished) merge(ctx context.Context, sink Sink, r Receipt) error {
	if r.Part != "" {
		f.Parts[sink] = append(f.Parts[sink], r.Part)
	}
	return sink.Merge(ctx, r)
}

// Written lists the files that the stage added to the output.
func (f *Finished) Written() (parts []string) {
	for _, sink := range f.scan().sinks() {
		parts = append(parts, f.Parts[sink]...)
	}
	return parts
}

// Notes returns what the sinks have to tell the user.
func (f *Finished) Notes() (notes []string) {
	for _, sink := range f.scan().sinks() {
		if n, ok := sink.(noter); ok {
			notes = append(notes, n.note())
		}
	}
	return notes
}

// eachJSON fetches n files side by side, a batch at a time, and visits them in order.
func eachJSON[T any](ctx context.Context, n int, pathOf func(int) string, visit func(int, *T) error) error {
	for first := 0; first < n; first += store.Parallel {
		batch := make([][]byte, min(store.Parallel, n-first))
		err := store.Each(ctx, len(batch), func(ctx context.Context, i int) (err error) {
			batch[i], err = store.ReadFile(ctx, pathOf(first+i))
			return err
		})
		if err != nil {
			return err
		}
		for i, data := range batch {
			var v T
			if err := json.Unmarshal(data, &v); err != nil {
				return damaged(pathOf(first+i), err)
			}
			if err := visit(first+i, &v); err != nil {
				return err
			}
		}
	}
	return nil
}

// Results returns what each unit of a finished stage made: a model.Outcome
// for Training, Scores for Scoring, and an experiment.Outcome for Trials.
func Results[T any](ctx context.Context, f *Finished) ([]T, error) {
	results := make([]T, len(f.Units))
	return results, store.Each(ctx, len(results), func(ctx context.Context, unit int) error {
		return load(ctx, unitPath(f.Dir, resultDir, unit), &results[unit])
	})
}
