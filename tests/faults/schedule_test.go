package faults

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/runners"
)

// What happens to a job. A stopped job makes no request, which is all that a
// store can tell of it. A killed one stays so until the schedule has been judged.
const (
	kill          fault = "kill"
	suspension    fault = "suspension, with a second job meanwhile"
	orphan        fault = "kill that leaves the stage running, with a second job"
	rival         fault = "second job beside a live one"
	changedInput  fault = "change of the inputs and the model"
	repeatedUnits fault = "repeated bundle"
)

var jobFaults = []fault{kill, suspension, orphan, rival, changedInput, repeatedUnits}

// schedule is what goes wrong in one run of a command.
type schedule struct {
	*site
	t      *testing.T
	random *rand.Rand

	command, secondCommand string
	// replaces says that the folder holds a finished job of secondCommand at the start.
	replaces bool
	requests *requestPlan
	// at holds the request of the first job before which a fault strikes.
	at map[fault]int
	// wakeAt is the request of the second job before which the first goes on.
	wakeAt int

	mu     sync.Mutex
	events []string
}

func newSchedule(t *testing.T, place *site, seed uint64) *schedule {
	r := rand.New(rand.NewPCG(seed, 0))
	s := &schedule{site: place, t: t, random: r, requests: &requestPlan{faults: map[int]fault{}}, at: map[fault]int{}}
	s.command, s.secondCommand, s.replaces = commands[r.IntN(len(commands))], commands[r.IntN(len(commands))], r.IntN(4) == 0
	if r.IntN(3) == 0 {
		s.secondCommand = s.command
	}
	for _, command := range []string{s.command, s.secondCommand} {
		s.want(t, command, 0)
		s.want(t, command, 1)
	}
	within := func(command string) int { return int(r.Float64() * float64(s.want(t, command, 0).requests)) }
	for range r.IntN(5) {
		kind, from, length := requestFaults[r.IntN(len(requestFaults))], within(s.command), 1
		if kind != stall && kind != stallInBody && r.IntN(4) == 0 {
			length = 20 // more than a request is tried
		}
		for i := range length {
			s.requests.faults[from+i] = kind
		}
	}
	if stops := []fault{kill, suspension, orphan, suspension, rival}; seed%7 < 5 { // in turn, so that a few seeds meet them all
		s.at[stops[seed%7]] = within(s.command)
	}
	for _, kind := range []fault{changedInput, repeatedUnits} {
		if r.IntN(4) == 0 {
			s.at[kind] = within(s.command)
		}
	}
	s.wakeAt = within(s.secondCommand) * 3 / 2
	return s
}

func (s *schedule) note(event string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.events = append(s.events, event)
}

func (s *schedule) had(kinds ...fault) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.ContainsFunc(kinds, func(kind fault) bool { return slices.Contains(s.events, string(kind)) })
}

// gate holds requests back from the time that it is shut until it is opened.
type gate struct {
	shut   atomic.Bool
	opened chan struct{}
	open   func()
}

func newGate() *gate {
	g := &gate{opened: make(chan struct{})}
	g.open = sync.OnceFunc(func() { close(g.opened) })
	return g
}

func (g *gate) pass() {
	if g.shut.Load() {
		<-g.opened
	}
}

// job is a command under way.
type job struct {
	ended chan struct{}
	err   error
}

func (s *schedule) start(ctx context.Context, command string, runner runnerFunc, overwrite bool) *job {
	j := &job{ended: make(chan struct{})}
	go func() {
		defer close(j.ended)
		j.err = s.execute(ctx, command, runner, overwrite)
	}()
	return j
}

// await waits for a job to end, or for other to be closed.
func (s *schedule) await(j *job, other chan struct{}) {
	select {
	case <-j.ended:
	case <-other:
	case <-time.After(2 * time.Minute):
		panic(fmt.Sprint("a job hangs in schedule ", s.t.Name())) // which shows where
	}
}

type runnerFunc func(context.Context, *beam.Pipeline) (beam.PipelineResult, error)

func (f runnerFunc) Run(ctx context.Context, p *beam.Pipeline) (beam.PipelineResult, error) {
	return f(ctx, p)
}

func direct(ctx context.Context, p *beam.Pipeline) (beam.PipelineResult, error) {
	r, err := runners.New(runners.Config{})
	if err != nil {
		return nil, err
	}
	return r.Run(ctx, p)
}

// repeating does half the units of a stage again, as if their receipts had come too late.
func (s *schedule) repeating(ctx context.Context, p *beam.Pipeline) (beam.PipelineResult, error) {
	result, err := direct(ctx, p)
	if _, repeats := s.at[repeatedUnits]; err != nil || !repeats {
		return result, err
	}
	s.note(string(repeatedUnits))
	work, _ := store.List(ctx, s.root+"/out/"+manifest.WorkDir) // A failure only repeats less.
	for _, file := range work {
		if stage.IsReceipt(file.Path) && s.random.IntN(2) == 0 {
			_ = store.Remove(ctx, file.Path)
		}
	}
	return direct(ctx, p)
}

// run plays the schedule, judges it, and returns what happened in it.
func (s *schedule) run() []string {
	t := s.t
	if s.reset(t, 0); s.replaces {
		check(t, s.execute(t.Context(), s.secondCommand, nil, false))
	}
	defer func() {
		if t.Failed() {
			t.Logf("%s in %s (second command %s, replaces %v), faults at %v and %v: %q",
				s.command, s.root, s.secondCommand, s.replaces, s.at, s.requests.faults, s.events)
		}
	}()
	s.faults.Store(s.requests)
	driver, workers, struck := newGate(), newGate(), make(chan struct{})
	var (
		count, stages atomic.Int64
		changing      sync.Mutex
	)
	through := func(g *gate) context.Context {
		return beforeEachRequest(t.Context(), func() {
			n := int(count.Add(1)) - 1
			for kind, at := range s.at {
				switch {
				case at != n || kind == repeatedUnits:
				case kind == changedInput:
					changing.Lock()
					if s.faults.Load() != nil {
						s.note(string(kind))
						s.install(t.Context(), 1)
					}
					changing.Unlock()
				default:
					s.note(string(kind))
					driver.shut.Store(kind != rival)
					workers.shut.Store(kind != rival)
					close(struck)
				}
			}
			g.pass()
		})
	}
	first := s.start(through(driver), s.command, func(_ context.Context, p *beam.Pipeline) (beam.PipelineResult, error) {
		stages.Add(1)
		defer stages.Add(-1)
		return s.repeating(through(workers), p)
	}, s.replaces)
	defer func() { driver.open(); workers.open(); s.await(first, nil) }()
	s.await(first, struck)

	jobs, command, overwrite := []*job{first}, s.command, s.replaces
	if s.had(suspension, orphan, rival) {
		wake := func() {
			if workers.open(); s.had(suspension) {
				driver.open()
			}
		}
		var requests atomic.Int64
		ctx := beforeEachRequest(t.Context(), func() {
			if int(requests.Add(1)) > s.wakeAt {
				wake()
			}
		})
		command, overwrite = s.secondCommand, s.replaces || s.secondCommand != s.command
		jobs = append(jobs, s.start(ctx, command, direct, overwrite))
		s.await(jobs[1], nil)
		wake()
	}
	if s.had(kill, orphan) {
		time.Sleep(4 * store.TimeUnit) // for the requests that were under way
		for i := 0; s.had(orphan) && stages.Load() > 0 && i < 400; i++ {
			time.Sleep(store.TimeUnit)
		}
		jobs = jobs[1:]
	} else {
		s.await(first, nil)
	}
	changing.Lock()
	s.faults.Store(nil)
	changing.Unlock()
	s.judge(jobs)
	s.rerun(command, overwrite, jobs)
	s.requests.mu.Lock()
	defer s.requests.mu.Unlock()
	return slices.Concat(s.events, s.requests.struck)
}

// clearFailures are the messages that the faults may lead to.
var clearFailures = []string{
	"check that your credentials", "check the network", "503", "no longer belongs to this job", "another job is writing",
	"has changed since the job began", "--overwrite",
}

// judge checks that each failure is clear, and that a folder which looks finished is right.
func (s *schedule) judge(jobs []*job) {
	succeeded := false
	for _, j := range jobs {
		text := fmt.Sprint(j.err)
		i := slices.IndexFunc(clearFailures, func(phrase string) bool { return strings.Contains(text, phrase) })
		switch {
		case j.err == nil:
			succeeded = true
			s.note("a job succeeded")
		case i >= 0 && !strings.Contains(text, "damaged"):
			s.note("a job failed with: " + clearFailures[i])
		case s.had(changedInput) && strings.Contains(text, "does not match its checksum"): // It was read while it was half copied.
		default:
			s.t.Errorf("an unclear failure: %s", text)
		}
	}
	got := s.output(s.t)
	if got[manifest.Name] == "" {
		if succeeded && !s.had(suspension, orphan, rival) {
			s.t.Error("the job succeeded, and there is no manifest")
		}
		return
	}
	maps.DeleteFunc(got, func(name, _ string) bool {
		return store.IsTemporary(name) || strings.HasPrefix(name, manifest.WorkDir+"/")
	})
	s.wantOneOf(got)
}

// wantOneOf compares a finished output with the undisturbed runs of both commands.
func (s *schedule) wantOneOf(got files) {
	var wrong [][]string
	for _, command := range []string{s.command, s.secondCommand} {
		for edition := range s.editions {
			wrong = append(wrong, differences(got, s.undisturbed[trial{command, edition}].files))
		}
	}
	if least := slices.MinFunc(wrong, func(a, b []string) int { return len(a) - len(b) }); least != nil {
		s.t.Errorf("the folder looks finished, and is wrong in %q", least)
	}
}

// rerun gives the last command again, with nothing going wrong. It may be told
// to overwrite only what it has not itself found to be of other inputs.
func (s *schedule) rerun(command string, overwrite bool, jobs []*job) {
	err := s.execute(s.t.Context(), command, nil, overwrite)
	sawChange := len(jobs) == 1 && errors.Is(jobs[0].err, store.ErrChanged) && len(s.requests.faults) == 0 && !s.had(orphan)
	if err != nil && strings.Contains(err.Error(), "has changed\n") && s.had(changedInput) && !sawChange {
		s.note("the rerun asked for --overwrite, as the inputs had changed")
		err = s.execute(s.t.Context(), command, nil, true)
	}
	if err != nil {
		s.t.Fatalf("the same command fails again: %v", err)
	}
	if wrong := differences(s.output(s.t), s.undisturbed[trial{command, s.edition}].files); wrong != nil {
		s.t.Errorf("after the rerun, the folder is wrong in %q", wrong)
	}
}
