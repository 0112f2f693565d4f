package store

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
)

// Parallel is how many requests one task keeps under way, to hide the latency of an object store.
const Parallel = 64

// Each calls request for 0 to n-1, side by side. After a failure it starts no
// more, and returns the error with the lowest number.
func Each(ctx context.Context, n int, request func(ctx context.Context, i int) error) error {
	var (
		next    atomic.Int64
		failed  atomic.Bool
		running sync.WaitGroup
	)
	errs := make([]error, n)
	for range min(n, Parallel) {
		running.Go(func() {
			for !failed.Load() {
				i := int(next.Add(1)) - 1
				if i >= n {
					return
				}
				if errs[i] = ctx.Err(); errs[i] == nil {
					_, errs[i] = pool.Guard(func() (any, error) { return nil, request(ctx, i) })
				}
				if errs[i] != nil {
					failed.Store(true)
				}
			}
		})
	}
	running.Wait()
	return cmp.Or(errs...)
}
