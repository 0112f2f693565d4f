package cloud

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"time"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// attempts is how often a request is sent before a passing fault is an error.
const attempts = 7

// Pauses between attempts are random, below a limit that doubles: about 8 s in all.
func pauseLimit(attempt int) time.Duration { return store.TimeUnit / 4 << min(max(attempt-1, 0), 5) }
func pause(attempt int) time.Duration      { return rand.N(pauseLimit(attempt)) }

// stallLimit is how long a request may go without progress.
func stallLimit() time.Duration { return 15 * store.TimeUnit }

// A large upload may still be in the system's buffers when its last byte has been handed over.
const largeUploadBytes, largeUploadStalls = 256 << 10, 4

// dial replaces the system's dialler in tests.
var dial func(ctx context.Context, network, address string) (net.Conn, error)

func configure(t *http.Transport) {
	t.MaxIdleConns, t.MaxIdleConnsPerHost = 0, 4*store.Parallel
	t.ResponseHeaderTimeout = 2 * largeUploadStalls * stallLimit() // for the requests that fetch credentials
	// Requests share a connection of HTTP/2, so a dead one must be found for a retry to get a new one.
	t.HTTP2 = &http.HTTP2Config{SendPingTimeout: stallLimit(), PingTimeout: stallLimit()}
	if dial != nil {
		t.DialContext = dial
	}
}

// passingError is a net.Error, after which the clients of both stores try again.
type passingError string

func (e passingError) Error() string { return string(e) }
func (passingError) Timeout() bool   { return true }
func (passingError) Temporary() bool { return true }

const (
	errStalled passingError = "the store has stopped answering"
	// errBroken stands for io.ErrUnexpectedEOF too, which a caller would take for a short file.
	errBroken passingError = "the connection broke"
)

// watchdog sends requests, and ends each that makes no progress. Only time
// spent waiting for the store counts, not that in which a caller does not read.
type watchdog func(*http.Request) (*http.Response, error)

func (send watchdog) Do(request *http.Request) (*http.Response, error) {
	return send.RoundTrip(request)
}

func (send watchdog) RoundTrip(request *http.Request) (*http.Response, error) {
	ctx, cancel := context.WithCancelCause(request.Context())
	w := &watch{ctx: ctx, cancel: cancel, timer: time.AfterFunc(stallLimit(), func() { cancel(errStalled) })}
	request = request.WithContext(ctx)
	if request.Body != nil && request.Body != http.NoBody {
		request.Body = &requestBody{ReadCloser: request.Body, watch: w}
	}
	reply, err := send(request)
	if w.timer.Stop(); err != nil {
		defer cancel(nil)
		if ctx.Err() != nil {
			return nil, w.ended()
		} else if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil, errBroken
		}
		return nil, err
	}
	if reply.Body = (replyBody{reply.Body, w}); request.Method == http.MethodGet {
		return reply, nil
	}
	// The reply to a write is short. Read here, its failure is one that clients retry.
	defer reply.Body.Close()
	body, err := io.ReadAll(reply.Body)
	if err != nil {
		return nil, err
	}
	reply.Body = io.NopCloser(bytes.NewReader(body))
	return reply, nil
}

type watch struct {
	ctx    context.Context
	cancel context.CancelCauseFunc
	timer  *time.Timer
}

// ended returns why the request's context has ended.
func (w *watch) ended() error {
	if errors.Is(context.Cause(w.ctx), errStalled) {
		return errStalled
	}
	return w.ctx.Err()
}

type requestBody struct {
	io.ReadCloser
	*watch
	sent int
}

func (b *requestBody) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	limit := stallLimit()
	if b.sent += n; b.sent > largeUploadBytes {
		limit *= largeUploadStalls
	}
	b.timer.Reset(limit)
	return n, err
}

type replyBody struct {
	body io.ReadCloser
	*watch
}

func (b replyBody) Read(p []byte) (int, error) {
	b.timer.Reset(stallLimit())
	n, err := b.body.Read(p)
	switch b.timer.Stop(); {
	case err == nil || err == io.EOF: //nolint:errorlint // a wrapped EOF is a failure
		return n, err
	case b.ctx.Err() != nil:
		return n, b.ended()
	}
	return n, errBroken
}

func (b replyBody) Close() error {
	defer b.cancel(nil)
	return b.body.Close()
}
