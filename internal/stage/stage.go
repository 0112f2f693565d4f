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

	"github.com/chunkbeam/chunkbeam/internal/base/typedjson"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Stage is one Beam pipeline's worth of work.
type Stage struct {
	Dir string
	// Fence keeps a worker from writing once another job has taken the output folder.
	Fence store.Fence
	Work  Work
}

// Work is a kind of stage. Its exported fields travel to the workers.
type Work interface {
	// Units lists the work, numbered from 0. Only those of a Scan have pieces.
	Units() []schemas.Shard
	do(u *Unit, shard schemas.Shard) (*UnitReceipt, error)
}

func init() { typedjson.Register(&Scan{}, &Training{}, &Scoring{}, &Trials{}) }

func numbered(n int) []schemas.Shard {
	units := make([]schemas.Shard, n)
	for i := range units {
		units[i].Index = i
	}
	return units
}

// scan returns the stage's work if that is a scan, and otherwise an empty one.
func (s *Stage) scan() *Scan {
	if scan, ok := s.Work.(*Scan); ok {
		return scan
	}
	return &Scan{}
}

// Merges reports whether the stage's units leave runs to be merged.
func (s *Stage) Merges() bool { return len(s.scan().tables()) > 0 }

const (
	stageFile   = "stage.json"
	failureFile = "failure.json"
)

// savedStage is the content of stageFile.
type savedStage struct {
	Fence store.Fence
	Work  typedjson.List[Work]
}

// Save writes the stage to its folder, where workers look for it.
func (s *Stage) Save(ctx context.Context) error {
	s.scan().Partitions = s.scan().partitions() // so that no unit need work it out
	if err := store.Remove(ctx, store.Join(s.Dir, failureFile)); err != nil {
		return err
	}
	return writeJSON(ctx, store.Join(s.Dir, stageFile), savedStage{s.Fence, []Work{s.Work}})
}

func readStage(ctx context.Context, dir string) (*Stage, error) {
	var saved savedStage
	if err := store.ReadJSON(ctx, store.Join(dir, stageFile), &saved); err != nil {
		return nil, err
	}
	return &Stage{dir, saved.Fence, saved.Work[0]}, nil
}

func writeJSON(ctx context.Context, path string, v any) error {
	data, err := json.Marshal(v)
	if err != nil {
		return err
	}
	return store.WriteFile(ctx, path, data)
}
