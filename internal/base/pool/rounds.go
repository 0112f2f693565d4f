package pool

import (
	"runtime"
	"sync/atomic"
	"time"
)

// linger is how long a helper looks for tasks before it ends.
const linger = 2 * time.Millisecond

// Rounds shares rounds of small tasks between the caller and Size-1 helpers. A
// round takes about as long as waking a core does, so nobody sleeps between
// rounds; they yield instead, which lets other work have busy cores.
type Rounds struct {
	Size    int
	helpers atomic.Int32
	current atomic.Pointer[round]
}

type round struct {
	tasks       int64
	task        func(int)
	taken, done atomic.Int64
	fault       atomic.Pointer[any]
}

// Run does tasks 0 to n-1. It does not wait for a helper that has no task.
func (w *Rounds) Run(n int, task func(int)) {
	r := &round{tasks: int64(n), task: task}
	w.current.Store(r)
	for range min(w.Size, n) - 1 - int(w.helpers.Load()) {
		w.helpers.Add(1)
		go w.help()
	}
	for r.work(); r.done.Load() < r.tasks; {
		runtime.Gosched()
	}
	if fault := r.fault.Load(); fault != nil {
		panic(*fault) // on the caller's goroutine, where a job reports it
	}
}

func (w *Rounds) help() {
	defer w.helpers.Add(-1)
	for last := time.Now(); time.Since(last) < linger; runtime.Gosched() {
		if r := w.current.Load(); r.taken.Load() < r.tasks {
			r.work()
			last = time.Now()
		}
	}
}

func (r *round) work() {
	for i := r.taken.Add(1) - 1; i < r.tasks; i = r.taken.Add(1) - 1 {
		r.do(int(i))
	}
}

func (r *round) do(i int) {
	defer r.done.Add(1)
	defer func() {
		if p := recover(); p != nil {
			r.fault.Store(new(p))
		}
	}()
	r.task(i)
}
