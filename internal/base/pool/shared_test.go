package pool

import (
	"io"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
)

func TestSharedMakesAValueOnceWhileItIsUsed(t *testing.T) {
	var shared Shared[[64]int]
	var made atomic.Int64
	create := func() (*[64]int, error) { made.Add(1); return new([64]int), nil }
	if _, err := shared.Get("a", func() (*[64]int, error) { return nil, io.EOF }); err == nil {
		t.Fatal("the failure was lost")
	}
	held := make([]*[64]int, 8)
	var all sync.WaitGroup
	for i := range held {
		all.Go(func() { held[i], _ = shared.Get("a", create) })
	}
	if all.Wait(); made.Load() != 1 || held[0] == nil || held[0] != held[7] {
		t.Fatalf("made %d values", made.Load())
	}
	clear(held)
	runtime.GC()
	if _, _ = shared.Get("b", create); len(shared.slots) != 1 {
		t.Error("an unused value was kept")
	}
}

func TestLazyTriesAgainOnlyAfterAFailure(t *testing.T) {
	calls := 0
	var lazy Lazy[int]
	get := func() (int, error) {
		return lazy.Get(func() (int, error) {
			if calls++; calls == 1 {
				return 0, io.EOF
			}
			return calls, nil
		})
	}
	_, err := get()
	second, _ := get()
	if third, _ := get(); err == nil || second != 2 || third != 2 {
		t.Errorf("got %v, %d, %d", err, second, third)
	}
}
