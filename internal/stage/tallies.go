package stage

import (
	"context"
	"crypto/rand"

	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/model/tagmap"
	"github.com/chunkbeam/chunkbeam/internal/store"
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
	// Lexicon is the text of the word list of Forms.
	Lexicon string `json:",omitempty"`
	// Spec, Member and Earlier belong to a pass of a counting method. Earlier
	// holds the tables of its finished passes.
	Spec    *model.Spec      `json:",omitempty"`
	Member  int              `json:",omitempty"`
	Earlier [][]keycount.Run `json:",omitempty"`
	// Phrases belongs to the kind of that name.
	Phrases *PhraseList `json:",omitempty"`
}

// partitions returns how many ways each tally's keys are split for merging. A
// merge reads a range of every spilled file, so beyond a few partitions their
// number follows the size of the corpus, and not that of its shards.
func (s *Scan) partitions() int {
	const few, most, bytesEach = 4, 128, 512 << 20
	if s.Partitions > 0 {
		return s.Partitions
	}
	bytes := s.Bytes()
	return max(1, min(max(len(s.Shards)/4, int(bytes>>22)), few), int(min(bytes/bytesEach, most)))
}

// attemptID keeps apart the runs of two attempts at one unit, which may
// spill at different points.
func attemptID() string { return rand.Text()[:16] }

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
		case Phrases:
			makers[i] = t.Phrases.NewCounter
		case WordTags:
			makers[i] = tagmap.Counter
		case Forms:
			var err error
			if makers[i], err = formCounter(ctx, t.Lexicon, t.Earlier); err != nil {
				return nil, err
			}
		case Pass:
			m, options := t.Spec.Members()[t.Member], t.Spec.Options
			options.Workers = workers
			newCounter, err := m.Counting.Passes[len(t.Earlier)](sources(ctx, t.Earlier), options)
			if err != nil {
				return nil, err
			}
			makers[i] = func(sink keycount.Sink) keycount.Counter {
				return trainingCounter{newCounter(sink), *t.Spec, m.Supervised(options)}
			}
		}
	}
	return makers, nil
}

// trainingCounter counts sentences in the form that training sees them.
type trainingCounter struct {
	keycount.Counter
	spec       model.Spec
	supervised bool
}

func (c trainingCounter) Count(s *schemas.Sentence) {
	c.spec.Feed(s, c.supervised, c.Counter.Count)
}

// Counters counts sentences for every tally of a scan, and spills sorted runs to a folder.
type Counters struct {
	all      []keycount.Counter
	spillers []*keycount.Spiller
}

func newCounters(ctx context.Context, dir string, makers []keycount.NewCounter, partitions int) *Counters {
	c := &Counters{}
	for _, newCounter := range makers {
		spiller := keycount.NewSpiller(ctx, store.Join(dir, "runs/"+attemptID()), partitions, keycount.DefaultMemory)
		c.spillers, c.all = append(c.spillers, spiller), append(c.all, newCounter(spiller))
	}
	return c
}

// NewCounters returns the counters of a scan, for sentences that come from elsewhere than a shard.
func (w *Worker) NewCounters(ctx context.Context) (*Counters, error) {
	makers, err := counterMakers(ctx, w.Scan.Tallies, 1)
	return newCounters(ctx, w.Dir, makers, w.Scan.partitions()), err
}

// Count counts one sentence. A failure is kept for Err and Close.
func (c *Counters) Count(s *schemas.Sentence) {
	for _, counter := range c.all {
		counter.Count(s)
	}
}

// Err returns the first failure to count or to spill.
func (c *Counters) Err() error {
	for _, counter := range c.all {
		if failing, ok := counter.(interface{ Err() error }); ok && failing.Err() != nil {
			return failing.Err()
		}
	}
	return c.spillErr()
}

func (c *Counters) spillErr() error {
	for _, spiller := range c.spillers {
		if err := spiller.Err(); err != nil {
			return err
		}
	}
	return nil
}

// Close returns the runs by merge key: a key for each partition of each tally.
// Every key is there, if only empty, so that each partition gets merged.
func (c *Counters) Close() (partials [][]keycount.Run, err error) {
	if err := c.Err(); err != nil {
		return nil, err
	}
	for _, counter := range c.all {
		counter.Flush()
	}
	for _, spiller := range c.spillers {
		runs, err := spiller.Close()
		if err != nil {
			return nil, err
		}
		partials = append(partials, runs...)
	}
	return partials, nil
}
