// Package stage does the work of a pipeline's stages, one unit at a time, with
// no knowledge of Beam.
//
// A stage lives in a folder that the driver and all workers can reach. Each
// unit of work commits its files under fixed names and then a receipt, so
// doing a unit twice changes nothing, and one with a receipt is skipped.
package stage

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Stage is one Beam pipeline's worth of work. One of its steps is set.
type Stage struct {
	Dir string
	// Fence keeps a worker from writing once another job has taken the output folder.
	Fence    store.Fence
	Scan     *Scan     `json:",omitempty"`
	Training *Training `json:",omitempty"`
	Scoring  *Scoring  `json:",omitempty"`
	Trials   *Trials   `json:",omitempty"`
}

// step is a kind of stage other than a scan.
type step interface {
	// units lists the work. A unit has only an Index.
	units() []schemas.Shard
	// start returns the function that does a unit. What it loads, it loads
	// when first needed, and shares among its goroutines.
	start(ctx context.Context, dir string, workers int) unitFunc
}

type unitFunc func(ctx context.Context, unit schemas.Shard, p *unitProgress) (*Receipt, error)

func (s *Stage) step() step {
	switch {
	case s.Training != nil:
		return s.Training
	case s.Scoring != nil:
		return s.Scoring
	}
	return s.Trials
}

// Units returns the stage's units of work, numbered from 0.
func (s *Stage) Units() []schemas.Shard {
	if s.Scan != nil {
		return s.Scan.Shards
	}
	return s.step().units()
}

func numbered(n int) []schemas.Shard {
	units := make([]schemas.Shard, n)
	for i := range units {
		units[i].Index = i
	}
	return units
}

// Source is a corpus with the way to read it.
type Source struct {
	Shards []schemas.Shard
	Read   corpus.Options
	// SliceBytes, if positive, lets a scan cut a large compressed file into slices of this size.
	SliceBytes int64 `json:",omitempty"`
}

// Bytes returns the size of the corpus as it is stored.
func (src Source) Bytes() (bytes int64) {
	for _, shard := range src.Shards {
		bytes += int64(weightOf(shard))
	}
	return bytes
}

const (
	stageFile   = "stage.json"
	failureFile = "failure.json"
)

// A unit's number is its shard's index. That of a slice of a compressed file
// has the slice's place, from 1, in the bits above.
const sliceShift = 24

func sliceUnit(shard, slice int) int { return shard | (slice+1)<<sliceShift }

// unitName spells a unit's number so that names sort in input order.
func unitName(unit int) string {
	if slice := unit >> sliceShift; slice > 0 {
		return fmt.Sprintf("%05d-%05d", unit&(1<<sliceShift-1), slice-1)
	}
	return fmt.Sprintf("%05d", unit)
}

func unitPath(dir, kind string, unit int) string { return store.Join(dir, kind+"/"+unitName(unit)) }

// partName returns the name of a unit's part of a table.
func partName(table string, unit int, extension string) string {
	return table + "/part-" + unitName(unit) + "." + extension
}

// Save writes the stage to its folder, where workers look for it.
func (s *Stage) Save(ctx context.Context) error {
	if s.Scan != nil {
		s.Scan.Partitions = s.Scan.partitions() // so that no unit need work it out
	}
	if err := store.Remove(ctx, store.Join(s.Dir, failureFile)); err != nil {
		return err
	}
	return writeJSON(ctx, store.Join(s.Dir, stageFile), s)
}

func writeJSON(ctx context.Context, path string, v any) error {
	data, err := json.Marshal(v)
	if err != nil {
		return err
	}
	return store.WriteFile(ctx, path, data)
}
