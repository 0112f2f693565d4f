// Package faults runs whole jobs against object stores that misbehave, while
// jobs are killed and suspended, inputs change, and a second job arrives.
//
// A seed fixes which faults strike at which request. Every schedule must end in
// the bytes of an undisturbed run, or in a clear failure after which the same
// command gives them. To run more schedules, or one again:
//
//	go test ./tests/faults -v -timeout 1h -schedules 1000
//	go test ./tests/faults -v -first 17 -schedules 1
package faults

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/testutil/fakecloud"
	"github.com/chunkbeam/chunkbeam/internal/testutil/loopback"
	"github.com/chunkbeam/chunkbeam/runners"
)

var (
	schedules = flag.Int("schedules", 40, "how many schedules to run")
	first     = flag.Int("first", 0, "the seed of the first")
)

func TestMain(m *testing.M) {
	runners.Init()
	store.TimeUnit = 25 * time.Millisecond
	debug.SetGCPercent(600) // The heap is tiny, and the jobs are many.
	os.Exit(loopback.Main(m))
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// startStores starts both stores, with so many sites in each.
func startStores(t *testing.T, each int) map[string][]*site {
	sites := map[string][]*site{}
	var all []*site
	for _, scheme := range []string{"gs", "s3"} {
		files, err := store.For(scheme + "://")
		check(t, err)
		store.Register(scheme, freeModels{files})
		for range each {
			name := fmt.Sprintf("site%d", len(all))
			all = append(all, &site{name: name, root: scheme + "://" + fakecloud.Bucket + "/" + name})
			sites[scheme] = append(sites[scheme], all[len(all)-1])
		}
	}
	fakecloud.GCS(t, spoilRequests(all))
	fakecloud.S3(t, spoilRequests(all))
	return sites
}

func TestSchedules(t *testing.T) {
	if testing.Short() {
		t.Skip("runs about a hundred jobs")
	}
	var (
		mu      sync.Mutex
		tally   = map[string]int{}
		running sync.WaitGroup
	)
	// A schedule mostly waits, so several run at once. Even seeds use GCS, and odd ones S3.
	sites := startStores(t, 2+min(*schedules/500, 1))
	for parity, scheme := range []string{"gs", "s3"} {
		var next atomic.Int64
		for _, s := range sites[scheme] {
			running.Go(func() {
				for seed := int(next.Add(1)) - 1 + *first; seed < *first+*schedules; seed = int(next.Add(1)) - 1 + *first {
					if seed%2 != parity {
						continue
					}
					t.Run(fmt.Sprint(seed), func(t *testing.T) {
						events := newSchedule(t, s, uint64(seed)).run()
						mu.Lock()
						defer mu.Unlock()
						for _, event := range slices.Compact(slices.Sorted(slices.Values(events))) {
							tally[event]++
						}
					})
				}
			})
		}
	}
	running.Wait()
	for _, event := range slices.Sorted(maps.Keys(tally)) {
		t.Logf("%4d schedules: %s", tally[event], event)
	}
	for _, kind := range slices.Concat(requestFaults, jobFaults) {
		if *schedules >= 40 && tally[string(kind)] == 0 {
			t.Errorf("no schedule had a %s", kind)
		}
	}
}
