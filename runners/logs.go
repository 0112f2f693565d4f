package runners

import (
	"io"
	"log/slog"
	"sync"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/harness"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/util/hooks"
	"google.golang.org/grpc/grpclog"
)

// logs is where Beam, Prism and gRPC write. It drops what arrives between runs,
// for workers and servers go on logging while they shut down.
var logs logSwitch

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

var logger = slog.New(slog.NewTextHandler(&logs, nil))

// redirectLogs sends the default loggers to w until every caller has called the
// function that it got back.
func redirectLogs(w io.Writer) (done func()) {
	logs.mu.Lock()
	defer logs.mu.Unlock()
	logs.w = w
	logs.runs++
	return func() {
		logs.mu.Lock()
		defer logs.mu.Unlock()
		logs.runs--
	}
}

// captureLogs points the default loggers at logs. It also stops workers inside
// this process from sending their log to the job server, and from complaining
// on standard error when that has gone. Other workers keep the real hook.
func captureLogs() {
	slog.SetDefault(logger) // The standard logger and Beam's both follow it.
	grpclog.SetLoggerV2(grpclog.NewLoggerV2(io.Discard, io.Discard, &logs))
	hooks.RegisterHook(harness.DefaultRemoteLoggingHook, func([]string) hooks.Hook { return hooks.Hook{} })
}
