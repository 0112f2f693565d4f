package pool

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

func TestEveryResultArrivesOnceWithinTheBound(t *testing.T) {
	var running atomic.Int32
	var got, want []int
	p := New[int](t.Context(), 3)
	for i := range 200 {
		ready, err := p.Go(func(context.Context) (int, error) {
			if running.Add(1) > 3 {
				t.Error("more than three tasks at once")
			}
			runtime.Gosched()
			running.Add(-1)
			return i, nil
		})
		if err != nil {
			t.Fatal(err)
		}
		got, want = append(got, ready...), append(want, i)
	}
	rest, err := p.Wait()
	got = append(got, rest...)
	if slices.Sort(got); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestAPanicBecomesAnErrorAndStopsTheOthers(t *testing.T) {
	p := New[int](t.Context(), 2)
	_, _ = p.Go(func(ctx context.Context) (int, error) { <-ctx.Done(); return 0, ctx.Err() })
	_, _ = p.Go(func(context.Context) (int, error) { panic("broken") })
	_, err := p.Wait()
	if fault, ok := errors.AsType[*PanicError](err); !ok || fault.Value != "broken" {
		t.Errorf("got %v", err)
	}
}
