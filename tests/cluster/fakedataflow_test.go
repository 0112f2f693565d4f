package cluster

import (
	"context"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/graphx"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/metricsx"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/util/protox"
	fnpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/fnexecution_v1"
	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"
	pipepb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/pipeline_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	df "google.golang.org/api/dataflow/v1b3"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/structpb"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// fakeDataflow serves the jobs API. It does the work too: it gives the staged
// pipeline to Prism, and starts the staged binary as Beam's container would.
type fakeDataflow struct {
	fnpb.UnimplementedBeamFnExternalWorkerPoolServer
	t     *testing.T
	url   string
	dir   string
	pool  string // the address at which Prism asks for workers
	prism jobpb.JobServiceClient

	noCounters atomic.Bool

	mu sync.Mutex
	// stuck, if set, is the state of every job, and nothing runs.
	stuck     string
	jobs      []*df.Job
	cancelled []string
	model     *pipepb.Pipeline // of the last job
	workers   map[string]*exec.Cmd
}

const (
	fakeToken   = "dummy-token"
	fakeFailure = "Workflow failed. Causes: the quota of CPUs is used up"
)

func startDataflow(t *testing.T) *fakeDataflow {
	slog.SetDefault(slog.New(slog.DiscardHandler))
	f := &fakeDataflow{t: t, dir: t.TempDir(), workers: map[string]*exec.Cmd{}}
	var err error
	f.prism, err = prism.CreateJobServer(t.Context(), prism.Options{})
	check(t, err)

	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	pool := grpc.NewServer()
	fnpb.RegisterBeamFnExternalWorkerPoolServer(pool, f)
	go pool.Serve(listener) //nolint:errcheck // It ends with Stop.
	t.Cleanup(pool.Stop)
	f.pool = listener.Addr().String()

	const jobs = "/v1b3/projects/my-project/locations/my-region/jobs"
	mux := http.NewServeMux()
	mux.HandleFunc("POST /token", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = fmt.Fprintf(w, `{"access_token":%q,"token_type":"Bearer","expires_in":3600}`, fakeToken)
	})
	mux.Handle("POST "+jobs, f.api(f.create))
	mux.Handle("GET "+jobs+"/{id}", f.api(f.state))
	mux.Handle("PUT "+jobs+"/{id}", f.api(f.update))
	mux.Handle("GET "+jobs+"/{id}/metrics", f.api(f.metrics))
	mux.Handle("GET "+jobs+"/{id}/messages", f.api(func(*http.Request) (any, error) {
		return df.ListJobMessagesResponse{JobMessages: []*df.JobMessage{{MessageText: fakeFailure}}}, nil
	}))
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	f.url = server.URL
	t.Setenv("GOOGLE_APPLICATION_CREDENTIALS", f.writeKey())
	return f
}

// writeKey makes up a service account whose tokens come from the fake.
func (f *fakeDataflow) writeKey() string {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	check(f.t, err)
	path := filepath.Join(f.dir, "key.json")
	check(f.t, store.WriteJSON(f.t.Context(), path, map[string]string{
		"type": "service_account", "client_email": "tests@example.invalid", "token_uri": f.url + "/token",
		"private_key": string(pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)})),
	}))
	return path
}

func (f *fakeDataflow) api(answer func(*http.Request) (any, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		f.mu.Lock()
		defer f.mu.Unlock()
		if r.Header.Get("Authorization") == "" {
			http.Error(w, "no credentials", http.StatusUnauthorized)
		} else if reply, err := answer(r); err != nil {
			http.Error(w, err.Error(), http.StatusForbidden)
		} else {
			_ = json.NewEncoder(w).Encode(reply) // The client may have gone.
		}
	}
}

func (f *fakeDataflow) create(r *http.Request) (any, error) {
	job := &df.Job{Id: "stuck"}
	if err := json.NewDecoder(r.Body).Decode(job); err != nil {
		return nil, err
	}
	f.jobs = append(f.jobs, job)
	if f.stuck != "" {
		return job, nil
	}
	if err := f.download(r.Context(), job); err != nil {
		return nil, err
	}
	for _, env := range f.model.GetComponents().GetEnvironments() {
		env.Urn, env.Dependencies = graphx.URNEnvExternal, nil
		env.Payload = protox.MustEncode(&pipepb.ExternalPayload{Endpoint: &pipepb.ApiServiceDescriptor{Url: f.pool}})
	}
	request := &jobpb.PrepareJobRequest{Pipeline: f.model, JobName: job.Name, PipelineOptions: &structpb.Struct{}}
	prepared, err := f.prism.Prepare(r.Context(), request)
	if err != nil {
		return nil, err
	}
	running, err := f.prism.Run(r.Context(), &jobpb.RunJobRequest{PreparationId: prepared.GetPreparationId()})
	job.Id = running.GetJobId()
	return job, err
}

// download fetches a job's pipeline and worker binary, and saves its options.
func (f *fakeDataflow) download(ctx context.Context, job *df.Job) error {
	var options struct{ Options struct{ PipelineURL string } }
	if err := json.Unmarshal(job.Environment.SdkPipelineOptions, &options); err != nil {
		return err
	}
	model, err := store.ReadFile(ctx, options.Options.PipelineURL)
	if err != nil {
		return err
	}
	f.model = &pipepb.Pipeline{}
	if err := proto.Unmarshal(model, f.model); err != nil {
		return err
	}
	location := job.Environment.WorkerPools[0].Packages[0].Location
	binary, err := store.ReadFile(ctx, location)
	if err != nil {
		return err
	}
	return errors.Join(store.Remove(ctx, location), // to spare memory
		store.WriteFile(ctx, f.worker(), binary), os.Chmod(f.worker(), 0o700),
		store.WriteFile(ctx, f.worker()+".json", job.Environment.SdkPipelineOptions))
}

// worker returns the path of the binary that the last job staged.
func (f *fakeDataflow) worker() string { return filepath.Join(f.dir, "worker") }

func (f *fakeDataflow) state(r *http.Request) (any, error) {
	if f.stuck != "" {
		return df.Job{CurrentState: f.stuck}, nil
	}
	event, err := f.prism.GetState(r.Context(), &jobpb.GetJobStateRequest{JobId: r.PathValue("id")})
	return df.Job{CurrentState: "JOB_STATE_" + event.GetState().String()}, err
}

func (f *fakeDataflow) update(r *http.Request) (any, error) {
	var job df.Job
	err := json.NewDecoder(r.Body).Decode(&job)
	if job.RequestedState == "JOB_STATE_CANCELLED" {
		f.cancelled = append(f.cancelled, r.PathValue("id"))
	}
	return job, err
}

func (f *fakeDataflow) metrics(r *http.Request) (any, error) {
	if f.noCounters.Load() {
		return nil, errors.New("the account may not read metrics")
	}
	reply, err := f.prism.GetJobMetrics(r.Context(), &jobpb.GetJobMetricsRequest{JobId: r.PathValue("id")})
	var out df.JobMetrics
	for _, c := range metricsx.FromMonitoringInfos(f.model, nil, reply.GetMetrics().GetCommitted()).AllMetrics().Counters() {
		place := map[string]string{"step": c.Transform(), "namespace": c.Namespace()}
		name := &df.MetricStructuredName{Name: c.Name(), Origin: "user", Context: place}
		out.Metrics = append(out.Metrics, &df.MetricUpdate{Name: name, Scalar: c.Committed})
	}
	return out, err
}

func (f *fakeDataflow) StartWorker(_ context.Context, r *fnpb.StartWorkerRequest) (*fnpb.StartWorkerResponse, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	cmd := exec.CommandContext(f.t.Context(), f.worker(), "--worker=true", "--id="+r.GetWorkerId(), "--semi_persist_dir="+f.dir,
		"--logging_endpoint="+r.GetLoggingEndpoint().GetUrl(), "--control_endpoint="+r.GetControlEndpoint().GetUrl())
	cmd.Env = append(os.Environ(), "PATH="+f.dir, "PIPELINE_OPTIONS_FILE="+f.worker()+".json")
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	f.workers[r.GetWorkerId()] = cmd
	go cmd.Wait() //nolint:errcheck // A worker is always killed.
	return &fnpb.StartWorkerResponse{}, nil
}

func (f *fakeDataflow) StopWorker(_ context.Context, r *fnpb.StopWorkerRequest) (*fnpb.StopWorkerResponse, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if cmd := f.workers[r.GetWorkerId()]; cmd != nil {
		_ = cmd.Process.Kill() // It may have ended.
	}
	return &fnpb.StopWorkerResponse{}, nil
}

// reset forgets all jobs, and sets the state in which new ones stick.
func (f *fakeDataflow) reset(stuck string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.stuck, f.jobs, f.cancelled = stuck, nil, nil
}

func (f *fakeDataflow) seen() (jobs []*df.Job, cancelled []string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.jobs, f.cancelled
}
