package stage

import (
	"context"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/typedjson"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Scan is one pass over a corpus, a shard to a unit. Each batch of sentences
// meets the steps and the sinks in the order in which they were added.
type Scan struct {
	Source
	Phases []Phase
	// Partitions is how many ways each table's keys are split; 0 suits the size of the corpus.
	Partitions int
}

// Phase is some steps, and the sinks that see their result.
type Phase struct {
	Steps steps.List
	Sinks typedjson.List[Sink]
}

// NewScan returns a scan that runs some steps on a corpus.
func NewScan(src Source, list ...steps.Step) *Scan { return (&Scan{Source: src}).Then(list...) }

// Then adds steps, whose work the sinks so far do not see.
func (s *Scan) Then(list ...steps.Step) *Scan {
	s.Phases = append(s.Phases, Phase{Steps: list})
	return s
}

// Into adds sinks for the sentences as the steps so far leave them.
func (s *Scan) Into(sinks ...Sink) *Scan {
	last := &s.Phases[len(s.Phases)-1]
	last.Sinks = append(last.Sinks, sinks...)
	return s
}

// SharePartitions gives two scans the same partitions, so that their tables can be merged.
func (s *Scan) SharePartitions(other *Scan) {
	s.Partitions = max(s.partitions(), other.partitions())
	other.Partitions = s.Partitions
}

func (s *Scan) sinks() (all []Sink) {
	for _, phase := range s.Phases {
		all = append(all, phase.Sinks...)
	}
	return all
}

func (s *Scan) tables() []Sink {
	return slices.DeleteFunc(s.sinks(), func(sink Sink) bool { return !isTable(sink) })
}

func isTable(sink Sink) bool {
	_, is := sink.(Table)
	return is
}

// partitions returns how many ways each table's keys are split for merging. A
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

// Units implements Work.
func (s *Scan) Units() []schemas.Shard { return s.Shards }

func (s *Scan) do(u *Unit, shard schemas.Shard) (*UnitReceipt, error) {
	return s.read(u, func(ctx context.Context, v corpus.Visitor) ([]corpus.Report, error) {
		v.Progress = u.progress.reader()
		return corpus.Read(ctx, shard, s.Read, v)
	})
}

// read does a unit whose sentences come from a reader: a shard, or a slice of one.
func (s *Scan) read(u *Unit, read func(context.Context, corpus.Visitor) ([]corpus.Report, error)) (*UnitReceipt, error) {
	f, err := s.open(u)
	if err != nil {
		return nil, err
	}
	rejects := newRejectWriter(u, u.Number)
	visitor := corpus.Visitor{
		Sentence: func(s *schemas.Sentence, _ int64) error { return f.Add(s) },
		Lend:     f.batch.Lend,
		Reject: func(r schemas.Reject) error {
			u.counts.Read++
			u.counts.Rejected++
			f.failure = rejects.Encode(r)
			return f.failure
		},
	}
	if s.Raw {
		visitor.Passage = f.addPassage
	}
	reports, err := read(u.ctx, visitor)
	if f.failure != nil {
		return nil, f.failure
	} else if err != nil {
		return nil, unreadable{err}
	}
	receipt, err := f.Commit()
	if err != nil {
		return nil, err
	}
	receipt.Reports = reports
	return receipt, rejects.commit()
}
