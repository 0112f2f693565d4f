// Package pool lets a single-threaded caller, such as a DoFn on the direct
// runner, keep several cores busy.
package pool

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"

	"golang.org/x/sync/errgroup"
)

// Pool runs a bounded number of tasks at once and gathers their results. Its
// methods are for one goroutine.
type Pool[T any] struct {
	ctx   context.Context
	group *errgroup.Group
	mu    sync.Mutex
	done  []T
}

// New returns a pool of the given number of workers; 0 is one per core.
func New[T any](ctx context.Context, workers int) *Pool[T] {
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	p := &Pool[T]{}
	p.group, p.ctx = errgroup.WithContext(ctx)
	p.group.SetLimit(workers)
	return p
}

// Go starts a task as soon as a worker is free, and returns the results that
// are ready. Once a task has failed, it waits for the rest and returns that error.
func (p *Pool[T]) Go(task func(context.Context) (T, error)) ([]T, error) {
	p.group.Go(func() error {
		if err := p.ctx.Err(); err != nil {
			return err
		}
		result, err := Guard(func() (T, error) { return task(p.ctx) })
		if err == nil {
			p.mu.Lock()
			defer p.mu.Unlock()
			p.done = append(p.done, result)
		}
		return err
	})
	if p.ctx.Err() != nil {
		return p.Wait()
	}
	return p.take(), nil
}

// Wait returns the remaining results once every task has ended.
func (p *Pool[T]) Wait() ([]T, error) {
	if err := p.group.Wait(); err != nil {
		return nil, err
	}
	return p.take(), nil
}

func (p *Pool[T]) take() []T {
	p.mu.Lock()
	defer p.mu.Unlock()
	done := p.done
	p.done = nil
	return done
}

// PanicError is a fault of the program that Guard caught.
type PanicError struct {
	Value any
	stack []byte
}

// Stack returns the stack of the goroutine that panicked.
func (e *PanicError) Stack() []byte { return e.stack }

func (e *PanicError) Error() string {
	return fmt.Sprintf("internal error: %v (this is a fault in chunkbeam; please report it with the output of --verbose)", e.Value)
}

// Guard calls f and turns a panic into a *PanicError.
func Guard[T any](f func() (T, error)) (result T, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = &PanicError{p, debug.Stack()}
		}
	}()
	return f()
}
