package runners

import (
	"context"
	"io"
	"log"
	"log/slog"
	"runtime"
	"strings"
	"sync"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/harness"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/util/hooks"
	"google.golang.org/grpc/grpclog"
)

// logs is where Beam, Prism and gRPC write. It drops what arrives between runs,
// for workers and servers go on logging while they shut down.
var logs logSwitch

var logger = slog.New(slog.NewTextHandler(&logs, nil))

type logSwitch struct {
	mu   sync.Mutex
	w    io.Writer
	runs int
}

func (s *logSwitch) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.runs == 0 {
		return len(p), nil
	}
	return s.w.Write(p)
}

// open sends the log to w until every caller has called the function that it got back.
func (s *logSwitch) open(w io.Writer) (done func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.w = w
	s.runs++
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.runs--
	}
}

// gRPC's logger must be set before anything uses gRPC.
func init() { grpclog.SetLoggerV2(grpclog.NewLoggerV2(io.Discard, io.Discard, &logs)) }

// initLauncher initialises Beam in a process that submits jobs. Beam logs
// through the default loggers, which the program may use as well, so lines are
// told apart by the package that writes them.
var initLauncher = sync.OnceFunc(func() {
	handler, writer, flags := slog.Default().Handler(), log.Writer(), log.Flags()
	if !beam.Initialized() {
		beam.Init()
	}
	slog.SetDefault(slog.New(splitHandler{beam: logger.Handler(), others: handler}))
	log.SetOutput(splitWriter{others: writer})
	log.SetFlags(flags)
	// Workers inside this process would send their log to the job server, and
	// complain on standard error when that has gone. Others keep the real hook.
	hooks.RegisterHook(harness.DefaultRemoteLoggingHook, func([]string) hooks.Hook { return hooks.Hook{} })
})

func inBeam(f runtime.Frame) bool { return strings.HasPrefix(f.Function, "github.com/apache/beam/") }

type splitHandler struct{ beam, others slog.Handler }

func (h splitHandler) Enabled(ctx context.Context, level slog.Level) bool {
	return h.beam.Enabled(ctx, level) || h.others.Enabled(ctx, level)
}

func (h splitHandler) Handle(ctx context.Context, r slog.Record) error {
	to := h.others
	if caller, _ := runtime.CallersFrames([]uintptr{r.PC}).Next(); inBeam(caller) {
		to = h.beam
	}
	if !to.Enabled(ctx, r.Level) {
		return nil
	}
	return to.Handle(ctx, r)
}

func (h splitHandler) WithAttrs(attrs []slog.Attr) slog.Handler {
	return splitHandler{h.beam.WithAttrs(attrs), h.others.WithAttrs(attrs)}
}

func (h splitHandler) WithGroup(name string) slog.Handler {
	return splitHandler{h.beam.WithGroup(name), h.others.WithGroup(name)}
}

type splitWriter struct{ others io.Writer }

func (w splitWriter) Write(p []byte) (int, error) {
	var stack [8]uintptr
	frames := runtime.CallersFrames(stack[:runtime.Callers(2, stack[:])])
	caller, more := frames.Next()
	for more && strings.HasPrefix(caller.Function, "log.") {
		caller, more = frames.Next()
	}
	if inBeam(caller) {
		return logs.Write(p)
	}
	return w.others.Write(p)
}
