// Package transforms holds all of chunkbeam's DoFns, as Beam composites for
// your own pipelines. They run the steps and sinks that the jobs of package
// pipelines run, on bounded collections in the global window.
//
// An element costs Beam far more than a token costs these transforms, so work
// on shards where you can, and on sentences where you already have them.
//
// Importing the package lets every path be a gs:// or s3:// URL, or one of any
// file system that is registered with Beam.
package transforms

import (
	"context"
	"fmt"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/chunkbeam/chunkbeam/internal/stage"
	_ "github.com/chunkbeam/chunkbeam/models"              // for builtin:NAME
	_ "github.com/chunkbeam/chunkbeam/runners/filesystems" // for URLs
	"github.com/chunkbeam/chunkbeam/schemas"
)

var (
	shardType    = reflect.TypeFor[schemas.Shard]()
	sentenceType = reflect.TypeFor[schemas.Sentence]()
)

// The generic register.DoFn functions would save a reflective call per element,
// which is mostly a shard, and cost a minute of compiling.
func init() {
	for _, fn := range []any{
		&planFn{}, &readFn{}, &bracketFn{}, &writeFn{}, &countShardsFn{}, &countSentencesFn{}, &sumFn{}, &unitsFn{}, &processFn{}, &mergeFn{},
	} {
		beam.RegisterDoFn(fn)
	}
	registerRecord[schemas.Shard]()
	registerRecord[schemas.Sentence]()
	registerRecord[schemas.Reject]()
	registerRecord[schemas.NGram]()
	registerRecord[schemas.ChunkNGram]()
	register.Emitter1[string]()
	register.Emitter2[int, []byte]()
	register.Iter1[[]byte]()
}

func registerRecord[T any]() {
	beam.RegisterType(reflect.TypeFor[T]())
	register.Emitter1[T]()
}

func holds(c beam.PCollection, want reflect.Type) error {
	if !c.IsValid() || c.Type().Type() != want {
		return fmt.Errorf("the input is %v, want a PCollection<%v>", c, want)
	}
	return nil
}

const counterSpace = "chunkbeam"

// The Beam counters, which a cluster's own console shows while a job runs.
var (
	sentenceCounter = beam.NewCounter(counterSpace, "sentences")
	rejectCounter   = beam.NewCounter(counterSpace, "rejects")
	matchCounter    = beam.NewCounter(counterSpace, "matches")
)

// counted adds some finished units to the Beam counters, and returns them.
func counted(ctx context.Context, units []*stage.UnitReceipt) []*stage.UnitReceipt {
	for _, unit := range units {
		sentenceCounter.Inc(ctx, unit.Counts.Read)
		rejectCounter.Inc(ctx, unit.Counts.Rejected)
		matchCounter.Inc(ctx, unit.Counts.Matched)
	}
	return units
}

// Counters returns the Beam counters of a finished pipeline:
// sentences, rejects and matches. A runner may count a retry twice.
func Counters(result beam.PipelineResult) map[string]int64 {
	counters := map[string]int64{}
	if result != nil {
		for _, c := range result.Metrics().AllMetrics().Counters() {
			if c.Namespace() == counterSpace {
				counters[c.Name()] += c.Result()
			}
		}
	}
	return counters
}
