package stage

import (
	"context"
	"errors"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// monitors holds the Monitor of each stage that this process drives, by folder and holder.
var monitors sync.Map

// Monitor is the driver's view of a running stage. Workers in the driver's
// process report to it directly; others are followed through their files.
type Monitor struct {
	ctx   context.Context
	stage *Stage
	units int
	total float64

	mu    sync.Mutex
	done  float64
	note  string
	heard bool
	err   error
}

// Watch starts to follow a stage. Cancelling ctx stops the workers in this process.
func Watch(ctx context.Context, s *Stage) *Monitor {
	m := &Monitor{ctx: ctx, stage: s}
	for _, unit := range s.Work.Units() {
		m.units++
		m.total += weightOf(unit)
	}
	monitors.Store([2]string{s.Dir, s.Fence.Holder}, m)
	return m
}

func monitorOf(dir, holder string) *Monitor {
	m, _ := monitors.Load([2]string{dir, holder})
	monitor, _ := m.(*Monitor)
	return monitor
}

// Close ends the watch.
func (m *Monitor) Close() {
	monitors.CompareAndDelete([2]string{m.stage.Dir, m.stage.Fence.Holder}, m)
}

// Progress returns the share of the work that is done, and what is under way.
// With poll, it counts receipts if no worker has reported directly.
func (m *Monitor) Progress(poll bool) (share float64, note string) {
	m.mu.Lock()
	share, note, poll = m.done/max(m.total, 1), m.note, poll && !m.heard
	m.mu.Unlock()
	if poll {
		receipts, _ := store.List(m.ctx, store.Join(m.stage.Dir, receiptDir)) // progress can wait
		share = float64(len(receipts)) / float64(max(m.units, 1))
	}
	return min(share, 1), note
}

func (m *Monitor) fail(err error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.err == nil {
		m.err = err
	}
}

// Cause returns the failure of a unit, if one explains the runner's error.
func (m *Monitor) Cause(runnerErr error) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.err != nil {
		return m.err
	}
	var left failure
	switch err := store.ReadJSON(m.ctx, store.Join(m.stage.Dir, failureFile), &left); {
	case err != nil:
		return runnerErr
	case left.Unreadable:
		return unreadable{errors.New(left.Text)}
	}
	return errors.New(left.Text)
}

// weightOf returns a unit's share of its stage: its bytes, or one.
func weightOf(unit schemas.Shard) float64 {
	var bytes int64
	for _, p := range unit.Pieces {
		bytes += p.End - p.Start
	}
	return float64(max(bytes, 1))
}

// unitProgress reports how far one unit has come.
type unitProgress struct {
	monitor       *Monitor
	weight, share float64
}

// reader returns a function that is told of each further stretch of a shard's bytes.
func (p *unitProgress) reader() func(bytes int64) {
	var read int64
	return func(bytes int64) {
		read += bytes
		p.set(float64(read)/p.weight, "")
	}
}

func (p *unitProgress) set(share float64, note string) {
	m := p.monitor
	if m == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	share = max(p.share, min(share, 1))
	m.done += (share - p.share) * p.weight
	p.share, m.heard = share, true
	if note != "" {
		m.note = note
	}
}
