package faults

import (
	"context"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/http/httptrace"
	"strings"
	"sync"
	"time"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/testutil/fakecloud"
)

type fault string

// What a store does to a request.
const (
	serverError fault = "server error"
	refusal     fault = "refusal"
	stall       fault = "stall before the reply"
	stallInBody fault = "stall within the reply"
	shortRead   fault = "short read"
	lostReply   fault = "lost reply"
)

var requestFaults = []fault{serverError, refusal, stall, stallInBody, shortRead, lostReply}

// requestPlan says which of a site's requests go wrong, by their numbers.
type requestPlan struct {
	faults map[int]fault

	mu       sync.Mutex
	requests int
	struck   []string
}

func (p *requestPlan) next() fault {
	if p == nil {
		return ""
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	f := p.faults[p.requests]
	if p.requests++; f != "" {
		p.struck = append(p.struck, string(f))
	}
	return f
}

func spoilRequests(sites []*site) fakecloud.Filter {
	return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		var f fault
		for _, s := range sites {
			if strings.Contains(r.URL.String(), s.name) {
				f = s.faults.Load().next()
			}
		}
		switch f {
		case "":
			next.ServeHTTP(w, r)
		case serverError:
			w.WriteHeader(http.StatusServiceUnavailable)
		case refusal:
			w.WriteHeader(http.StatusForbidden)
		case stall:
			_, _ = io.Copy(io.Discard, r.Body) // Only then does the server notice that the client has gone.
			hang(r)
		default:
			reply := httptest.NewRecorder()
			next.ServeHTTP(reply, r)
			if f != lostReply {
				maps.Copy(w.Header(), reply.Header())
				w.WriteHeader(reply.Code)
				_, _ = w.Write(reply.Body.Bytes()[:reply.Body.Len()/2])
				w.(http.Flusher).Flush()
			}
			if f == stallInBody {
				hang(r)
			}
			panic(http.ErrAbortHandler)
		}
	}
}

// hang outlasts the client's patience.
func hang(r *http.Request) {
	select {
	case <-r.Context().Done():
	case <-time.After(100 * store.TimeUnit):
	}
}

// beforeEachRequest makes every request under the context wait for hook.
func beforeEachRequest(ctx context.Context, hook func()) context.Context {
	return httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{GetConn: func(string) { hook() }})
}

// freeModels keeps hooks off the reading of models. The jobs here share a
// process and so its one copy of a model, and a job that was stopped while it
// loaded that would stop the others.
type freeModels struct{ store.Versioned }

type withoutValues struct{ context.Context }

func (withoutValues) Value(any) any { return nil }

func unhooked(ctx context.Context, path string) context.Context {
	if strings.Contains(path, "/model") {
		return withoutValues{ctx}
	}
	return ctx
}

func (f freeModels) Stat(ctx context.Context, path string) (store.Info, error) {
	return f.Versioned.Stat(unhooked(ctx, path), path)
}

func (f freeModels) Open(ctx context.Context, path string, offset, length int64) (io.ReadCloser, error) {
	return f.Versioned.Open(unhooked(ctx, path), path, offset, length)
}
