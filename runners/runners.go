// Package runners chooses and sets up the Beam runner that a pipeline runs on.
//
// A program calls Init first, makes a Runner from its user's options, and hands
// it as many pipelines as it likes. The program's own binary serves as the
// worker, so no Go toolchain is needed where it runs.
package runners

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/direct" //nolint:staticcheck // The only local runner that opens no socket.
)

const (
	nameDirect   = "direct"
	namePrism    = "prism"
	nameFlink    = "flink"
	nameSpark    = "spark"
	nameDataflow = "dataflow"
)

// Time limits on calls that must not hang. A job itself has none.
const (
	connectTimeout = 10 * time.Second // the first contact with a service
	callTimeout    = time.Minute      // a question about a job
	cancelTimeout  = 5 * time.Second  // stopping a job whose context has ended
)

var (
	// ErrOptions is wrapped by every error from New: the Config is wrong.
	ErrOptions = errors.New("wrong runner options")
	// ErrDryRun is what Run returns under Dataflow's dry_run option, once it
	// has written the job to Config.Log.
	ErrDryRun = errors.New("dry run: the job was not submitted")
)

// Config names a runner and its options.
type Config struct {
	// Name is direct (the default), prism, flink, spark or dataflow.
	Name string
	// Options holds Beam options by the names that Flags lists, without dashes.
	Options map[string]string
	// Verbose sends Beam's log to Log. Otherwise it is dropped. A process has
	// one such log, so runs that overlap share the setting of the latest.
	Verbose bool
	// Log is standard error if nil.
	Log io.Writer
}

// RunnerName returns Name in its usual spelling: "dataflow" for "DataflowRunner", and "direct" for "".
func (c Config) RunnerName() string {
	return cmp.Or(strings.TrimSuffix(strings.ToLower(c.Name), "runner"), nameDirect)
}

// Runner runs pipelines. It is safe for concurrent use.
type Runner struct {
	name    string
	options map[string]string
	verbose bool
	log     io.Writer
	staged  string // the file that the job server must pass to its workers
	digest  string // of the binary that PROCESS workers must be
	id      string // keeps the job names of two commands apart
	jobs    atomic.Int64
	slots   atomic.Int64 // those of Flink that were free for the first job
}

// New checks a Config and returns its Runner. It contacts no service.
func New(c Config) (*Runner, error) {
	initLauncher()
	r := &Runner{
		name:    c.RunnerName(),
		options: map[string]string{},
		staged:  os.DevNull, // The protocol wants a file even if no worker needs one.
		verbose: c.Verbose,
		log:     cmp.Or(c.Log, io.Writer(os.Stderr)),
		id:      strings.ToLower(rand.Text()[:6]),
	}
	maps.Copy(r.options, c.Options)
	if err := r.check(); err != nil {
		return nil, &shortError{err.Error(), ErrOptions}
	}
	return r, nil
}

// Remote reports whether DoFns run in other processes than this one. They then
// share no memory with the caller, and must reach every file by the same path.
func (r *Runner) Remote() bool { return r.name != nameDirect && r.environment() != envLoopback }

// Run runs a pipeline to its end. If ctx ends first, Run cancels the job and
// returns an error that wraps ctx.Err(). If a DoFn fails, the error's text is
// that DoFn's own, and Unwrap gives all that the runner said.
func (r *Runner) Run(ctx context.Context, p *beam.Pipeline) (beam.PipelineResult, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	log := io.Discard
	if r.verbose {
		log = r.log
	}
	defer logs.open(log)()

	run := r.runPortable
	switch r.name {
	case nameDirect:
		run = runDirect
	case nameDataflow:
		run = r.runDataflow
	}
	result, err := run(ctx, p)
	switch {
	case errors.Is(err, errStillRunning):
		return nil, fmt.Errorf("%w: %w", ctx.Err(), err)
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil:
		return nil, rootCause(err)
	}
	return result, nil
}

// jobName returns a name that no other job has and that Dataflow accepts.
func (r *Runner) jobName() string {
	base := cmp.Or(r.options["job_name"], "chunkbeam")
	return fmt.Sprintf("%s-%s-%d", base, r.id, r.jobs.Add(1))
}

// runDirect gives cancelled DoFns a moment to remove their temporary files, but
// does not wait for one that ignores its context.
func runDirect(ctx context.Context, p *beam.Pipeline) (beam.PipelineResult, error) {
	return withGrace(ctx, 2*time.Second, func() (beam.PipelineResult, error) { return direct.Execute(ctx, p) })
}

// withGrace waits for f, but only for the time of grace once ctx has ended.
func withGrace[T any](ctx context.Context, grace time.Duration, f func() (T, error)) (T, error) {
	var (
		value, none T
		err         error
	)
	done := make(chan struct{})
	go func() {
		defer close(done)
		value, err = f()
	}()
	select {
	case <-done:
	case <-ctx.Done():
		select {
		case <-done:
		case <-time.After(grace):
			return none, ctx.Err()
		}
	}
	return value, err
}
