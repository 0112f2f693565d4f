package runners

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"log/slog"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	beamlog "github.com/apache/beam/sdks/v2/go/pkg/beam/log"
	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
)

// childVariable makes the test binary a small program that uses the package.
const childVariable = "RUNNERS_TEST_PROGRAM"

func TestMain(m *testing.M) {
	Init()
	if name := os.Getenv(childVariable); name != "" {
		program(name)
		return
	}
	m.Run()
}

var total = beam.NewCounter("test", "total")

// stepFn holds its numbers back until the bundle ends, as the real DoFns do.
type stepFn struct {
	Mode string
	// Mark is a file to which each element writes its process id.
	Mark string

	held []int
}

const faultText = "a.txt:3: no tag\n  (is this file tagged?)"

func (f *stepFn) ProcessElement(ctx context.Context, n int, _ func(int, int)) error {
	beamlog.Info(ctx, "a line from a DoFn")
	if f.Mark != "" {
		if err := os.WriteFile(f.Mark, fmt.Append(nil, os.Getpid()), 0o600); err != nil {
			return err
		}
	}
	switch f.Mode {
	case "fail":
		return errors.New(faultText)
	case "panic":
		panic("boom")
	case "wait":
		<-ctx.Done()
	}
	f.held = append(f.held, n)
	return nil
}

func (f *stepFn) FinishBundle(emit func(int, int)) {
	for _, n := range f.held {
		emit(n%2, n)
	}
	f.held = nil
}

func addUp(ctx context.Context, _ int, next func(*int) bool) {
	for n := 0; next(&n); {
		total.Inc(ctx, int64(n))
	}
}

func init() {
	register.DoFn3x1[context.Context, int, func(int, int), error](&stepFn{})
	register.Function3x0(addUp)
	register.Emitter2[int, int]()
	register.Iter1[int]()
}

// sum adds the numbers from 1 to 4 in a Beam counter.
func sum(ctx context.Context, c Config, step stepFn) (int64, error) {
	r, err := New(c)
	if err != nil {
		return 0, err
	}
	p, s := beam.NewPipelineWithRoot()
	beam.ParDo0(s, addUp, beam.GroupByKey(s, beam.ParDo(s, &step, beam.Reshuffle(s, beam.Create(s, 1, 2, 3, 4)))))
	result, err := r.Run(ctx, p)
	if err != nil {
		return 0, err
	}
	return result.Metrics().AllMetrics().Counters()[0].Result(), nil
}

func onLocalRunners(t *testing.T, test func(*testing.T, Config)) {
	for _, name := range []string{"direct", "prism"} {
		t.Run(name, func(t *testing.T) { test(t, Config{Name: name}) })
	}
}

func TestManyRuns(t *testing.T) {
	onLocalRunners(t, func(t *testing.T, c Config) {
		var runs sync.WaitGroup
		for range 3 {
			runs.Go(func() {
				for range 2 {
					if got, err := sum(t.Context(), c, stepFn{}); got != 10 {
						t.Errorf("sum = %d, %v", got, err)
					}
				}
			})
		}
		runs.Wait()
	})
}

func TestErrorIsTheDoFnsOwn(t *testing.T) {
	onLocalRunners(t, func(t *testing.T, c Config) {
		for mode, want := range map[string]string{"fail": faultText, "panic": "internal error: panic: boom"} {
			if _, err := sum(t.Context(), c, stepFn{Mode: mode}); err == nil || err.Error() != want {
				t.Errorf("error is %q, want %q", err, want)
			}
		}
	})
}

func TestJavaTracesAreCutToTheirCause(t *testing.T) {
	const at = "\n\tat org.apache.beam.Some.method(Some.java:1)\n\t... 12 more"
	const inDoFn = "java.lang.RuntimeException: instruction 4:\n\tcaused by:\nDoFn[UID:4, PID:e4, Name: main.fn] failed:\n"
	for want, trace := range map[string]string{
		faultText:                            inDoFn + faultText,
		"the workers have no Docker":         `java.io.IOException: Cannot run program "docker": error=2`,
		"the workers have another build":     "java.lang.IllegalStateException: Process died with exit code 78",
		"the flink job failed: a.Inner: z (": "a.Outer: x" + at + "\nCaused by: a.Middle: y" + at + "\nCaused by: a.Inner: z",
		"the flink job failed: a.Only: x (":  "a.Only: x",
	} {
		got := rootCause(&jobError{"flink", "7", []string{trace + at}}).Error()
		if !strings.HasPrefix(got, want) || strings.Contains(got, "\tat ") {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// cancelOnceStarted runs a job that never ends, and cancels it.
func cancelOnceStarted(t *testing.T, c Config) error {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	mark := filepath.Join(t.TempDir(), "started")
	go func() {
		defer cancel()
		for _, err := os.Stat(mark); err != nil && ctx.Err() == nil; _, err = os.Stat(mark) {
			time.Sleep(5 * time.Millisecond)
		}
	}()
	_, err := sum(ctx, c, stepFn{Mode: "wait", Mark: mark})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("error is %v", err)
	}
	return err
}

func TestCancel(t *testing.T) {
	onLocalRunners(t, func(t *testing.T, c Config) {
		if err := cancelOnceStarted(t, c); errors.Is(err, errStillRunning) {
			t.Error(err)
		}
	})
}

func freePort(t *testing.T) int {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close() //nolint:errcheck // It took no connection.
	return l.Addr().(*net.TCPAddr).Port
}

// jobServer returns options for a job server whose workers are processes.
func jobServer(t *testing.T) (Config, jobpb.JobServiceClient) {
	port := freePort(t)
	client, err := prism.CreateJobServer(t.Context(), prism.Options{Port: port})
	if err != nil {
		t.Fatal(err)
	}
	options := map[string]string{"endpoint": fmt.Sprint("127.0.0.1:", port), "environment_type": "PROCESS"}
	return Config{Name: "flink", Options: options}, client
}

func TestBinaryIsItsOwnWorker(t *testing.T) {
	c, _ := jobServer(t)
	mark := filepath.Join(t.TempDir(), "pid")
	if got, err := sum(t.Context(), c, stepFn{Mark: mark}); got != 10 {
		t.Fatalf("sum = %d, %v", got, err)
	}
	if pid, err := os.ReadFile(mark); err != nil || string(pid) == fmt.Sprint(os.Getpid()) {
		t.Errorf("the DoFn ran in process %s: %v", pid, err)
	}
}

func TestCancelReachesTheJobServer(t *testing.T) {
	c, client := jobServer(t)
	if err := cancelOnceStarted(t, c); !strings.Contains(fmt.Sprint(err), "--flink_master") {
		t.Errorf("no warning that Flink itself goes on: %v", err)
	}
	reply, err := client.GetJobs(t.Context(), &jobpb.GetJobsRequest{})
	if jobs := reply.GetJobInfo(); len(jobs) != 1 || jobs[0].GetState() == jobpb.JobState_RUNNING {
		t.Errorf("jobs are %v, %v", jobs, err)
	}
}

func TestUnreachableEndpoint(t *testing.T) {
	options := map[string]string{"endpoint": fmt.Sprint("127.0.0.1:", freePort(t)), "environment_type": "LOOPBACK"}
	_, err := sum(t.Context(), Config{Name: "spark", Options: options}, stepFn{})
	if err == nil || !strings.HasPrefix(err.Error(), "no Beam job server answers at "+options["endpoint"]) {
		t.Errorf("error is %v", err)
	}
}

// program runs a good and a bad job, and logs lines of its own.
func program(name string) {
	name, verbose := strings.CutSuffix(name, "+verbose")
	for _, mode := range []string{"", "fail"} {
		_, _ = sum(context.Background(), Config{Name: name, Verbose: verbose, Log: os.Stdout}, stepFn{Mode: mode})
	}
	log.SetFlags(0)
	log.Print("own line")
	slog.Info("own record")
}

func TestOnlyBeamsLogIsDropped(t *testing.T) {
	for _, name := range []string{"direct", "prism", "prism+verbose"} {
		var stdout, stderr bytes.Buffer
		cmd := exec.Command(os.Args[0])
		cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), childVariable+"="+name), &stdout, &stderr
		if err := cmd.Run(); err != nil || stderr.String() != "own line\nINFO own record\n" {
			t.Errorf("%s: %v; standard error has\n%s", name, err, &stderr)
		}
		verbose := strings.HasSuffix(name, "+verbose")
		if verbose != strings.Contains(stdout.String(), "a line from a DoFn") || !verbose && stdout.Len() > 0 {
			t.Errorf("%s: the log has\n%s", name, &stdout)
		}
	}
}
