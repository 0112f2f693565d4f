package stage

import (
	"context"
	"crypto/rand"

	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/model/tagmap"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// The kinds of Tally. The n-grams merge into the Parquet table of their name,
// and the others into runs.
const (
	TagNGrams   = outdir.TagNGrams
	ChunkNGrams = outdir.ChunkNGrams
	WordTags    = "word-tags"
	Pass        = "pass"
)

// Tally is one aggregation of a scan.
type Tally struct {
	Kind string
	// Dir, Layer and MinCount belong to n-grams: the output folder, the POS
	// layer, and the least count that earns a row.
	Dir      string `json:",omitempty"`
	Layer    int    `json:",omitempty"`
	MinCount int64  `json:",omitempty"`
	// Spec, Member and Earlier belong to a pass of a counting method. Earlier
	// holds the tables of its finished passes.
	Spec    *model.Spec      `json:",omitempty"`
	Member  int              `json:",omitempty"`
	Earlier [][]keycount.Run `json:",omitempty"`
}

// partitions returns how many ways each tally's keys are split for merging.
func (s *Scan) partitions() int { return min(max(len(s.Shards)/4, 1), 128) }

// attemptID keeps apart the runs of two attempts at one unit, which may
// spill at different points.
func attemptID() string { return rand.Text()[:10] }

func sources(ctx context.Context, tables [][]keycount.Run) []keycount.Source {
	var all []keycount.Source
	for _, runs := range tables {
		all = append(all, keycount.Merged(ctx, runs))
	}
	return all
}

func counterMakers(ctx context.Context, tallies []Tally, workers int) ([]keycount.NewCounter, error) {
	makers := make([]keycount.NewCounter, len(tallies))
	for i, t := range tallies {
		switch t.Kind {
		case TagNGrams:
			makers[i] = ngramcount.Tags(t.Layer)
		case ChunkNGrams:
			makers[i] = ngramcount.Chunks(t.Layer)
		case WordTags:
			makers[i] = tagmap.Counter
		case Pass:
			m, options := t.Spec.Members()[t.Member], t.Spec.Options
			options.Workers = workers
			newCounter, err := m.Counting.Passes[len(t.Earlier)](sources(ctx, t.Earlier), options)
			if err != nil {
				return nil, err
			}
			makers[i] = func(sink keycount.Sink) keycount.Counter {
				return fedCounter{newCounter(sink), *t.Spec, m.Supervised(options)}
			}
		}
	}
	return makers, nil
}

// fedCounter counts sentences in the form that training sees them.
type fedCounter struct {
	keycount.Counter
	spec       model.Spec
	supervised bool
}

func (c fedCounter) Count(s *schemas.Sentence) { c.spec.Feed(s, c.supervised, c.Counter.Count) }
