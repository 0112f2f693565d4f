package runners

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"strings"
	"sync"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/metrics"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/graphx"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/metricsx"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/pipelinex"
	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"
	pipepb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/pipeline_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal/extworker"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal/runnerlib"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/vet"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/grpcx"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/status"
)

const noCounters = "job %s has succeeded, but its Beam counters cannot be fetched: %v"

// result is the outcome of a finished job.
type result struct {
	id      string
	metrics *metrics.Results
}

func (r result) JobID() string            { return r.id }
func (r result) Metrics() metrics.Results { return *r.metrics }

// localPrism is the process's one Prism server; Beam has no way to stop it.
var localPrism = sync.OnceValues(func() (jobpb.JobServiceClient, error) {
	return prism.CreateJobServer(context.Background(), prism.Options{})
})

// runPortable takes the steps of Beam's universal runner itself, because that
// one cannot cancel a job, and reports a cancelled job as a finished one.
func (r *Runner) runPortable(ctx context.Context, p *beam.Pipeline) (beam.PipelineResult, error) {
	client, disconnect, err := r.connect(ctx)
	if err != nil {
		return nil, err
	}
	defer disconnect()

	options := map[string]string{"environment_type": r.environment()}
	maps.Copy(options, r.options)
	r.chooseParallelism(ctx, options)
	if !r.Remote() {
		pool, err := extworker.StartLoopback(ctx, 0)
		if err != nil {
			return nil, fmt.Errorf("cannot start the loopback workers: %w", err)
		}
		defer pool.Stop(ctx) //nolint:errcheck // It always returns nil.
		options["environment_config"] = pool.EnvironmentConfig(ctx)
	}

	model, id, err := r.submit(ctx, client, p, options)
	if err != nil {
		return nil, err
	}
	if err := r.await(ctx, client, id); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	reply, err := client.GetJobMetrics(ctx, &jobpb.GetJobMetricsRequest{JobId: id})
	if err != nil {
		r.warn(noCounters, id, err)
	}
	m := reply.GetMetrics()
	return result{id, metricsx.FromMonitoringInfos(model, m.GetAttempted(), m.GetCommitted())}, nil
}

// connect returns a client of a job server that has just answered.
func (r *Runner) connect(ctx context.Context) (client jobpb.JobServiceClient, disconnect func(), err error) {
	endpoint := r.options["endpoint"]
	if endpoint == "" {
		client, err = localPrism()
		return client, func() {}, err
	}
	conn, err := grpc.NewClient("passthrough:///"+endpoint, grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(math.MaxInt32)),
		// A job may be silent for hours, so only pings show that its server has vanished.
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: 5 * time.Minute, Timeout: 2 * time.Minute}))
	if err != nil {
		return nil, nil, err
	}
	client, disconnect = jobpb.NewJobServiceClient(conn), func() { _ = conn.Close() }
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	if _, err := client.GetJobs(ctx, &jobpb.GetJobsRequest{}); unanswered(err) {
		disconnect()
		return nil, nil, &shortError{fmt.Sprintf("no Beam job server answers at %s "+
			"(start one, and give --endpoint its job port, usually 8099, not the cluster's own address)", endpoint), err}
	}
	return client, disconnect, nil
}

// submit starts a job and returns its pipeline and its id.
func (r *Runner) submit(
	ctx context.Context, client jobpb.JobServiceClient, p *beam.Pipeline, options map[string]string,
) (*pipepb.Pipeline, string, error) {
	var (
		model                        *pipepb.Pipeline
		prepared, artifacts, session string
	)
	err := withFlags(options, func() (err error) {
		model, err = marshal(ctx, p, r.staged)
		if err != nil {
			return err
		}
		if r.name != namePrism {
			prefixRowLengths(model.GetComponents().GetCoders())
		}
		beam.PipelineOptions.Set(digestOption, r.digest)
		prepared, artifacts, session, err = runnerlib.Prepare(ctx, client, model, &runnerlib.JobOptions{
			Name:         r.jobName(),
			Experiments:  jobopts.GetExperiments(),
			RetainDocker: *jobopts.RetainDockerContainers,
			Parallelism:  *jobopts.Parallelism,
		})
		return err
	})
	if err != nil {
		return nil, "", err
	}
	if err := stage(ctx, artifacts, r.staged, session); err != nil {
		return nil, "", err
	}
	// Only the reply tells which job to cancel, so this call outlives ctx.
	id, err := withGrace(ctx, cancelTimeout, func() (string, error) {
		return runnerlib.Submit(context.WithoutCancel(ctx), client, prepared, session)
	})
	return model, id, err
}

// marshal translates a pipeline under the options in Beam's flags.
func marshal(ctx context.Context, p *beam.Pipeline, worker string) (*pipepb.Pipeline, error) {
	if *jobopts.Strict {
		if _, err := vet.Execute(ctx, p); err != nil {
			return nil, err
		}
	}
	edges, _, err := p.Build()
	if err != nil {
		return nil, err
	}
	env, err := graphx.CreateEnvironment(ctx, jobopts.GetEnvironmentUrn(ctx), func(context.Context) string {
		return cmp.Or(*jobopts.EnvironmentConfig, core.DefaultDockerImage)
	})
	if err != nil {
		return nil, err
	}
	model, err := graphx.Marshal(edges, &graphx.Options{Environment: env, PipelineResourceHints: jobopts.GetPipelineResourceHints()})
	if err != nil {
		return nil, err
	}
	if err := pipelinex.ApplySdkImageOverrides(model, jobopts.GetSdkImageOverrides()); err != nil {
		return nil, err
	}
	return model, runnerlib.UpdateGoEnvironmentWorker(worker, model)
}

// prefixRowLengths puts a length before every struct, so that a runner written in Java
// passes it on as bytes. Left to decode one, Flink misreads a nil slice and
// spins for ever.
func prefixRowLengths(coders map[string]*pipepb.Coder) {
	for id, coder := range maps.Clone(coders) {
		if coder.GetSpec().GetUrn() == "beam:coder:row:v1" {
			coders[id+"_row"] = coder
			coders[id] = &pipepb.Coder{
				Spec:              &pipepb.FunctionSpec{Urn: "beam:coder:length_prefix:v1"},
				ComponentCoderIds: []string{id + "_row"},
			}
		}
	}
}

// stage hands the worker binary to the job server's artifact service.
func stage(ctx context.Context, endpoint, worker, session string) error {
	conn, err := grpcx.Dial(ctx, endpoint, connectTimeout)
	if err != nil {
		return &shortError{fmt.Sprintf("the job server's artifact service does not answer at %s "+
			"(make that port reachable too, or start the job server with another --job-host)", endpoint), err}
	}
	defer conn.Close() //nolint:errcheck // The reply has arrived by then.
	return runnerlib.StageViaPortableAPI(ctx, conn, worker, session)
}

// await follows a job to its end, and cancels it if it cannot.
func (r *Runner) await(ctx context.Context, client jobpb.JobServiceClient, id string) error {
	state, messages, err := follow(ctx, client, id)
	switch {
	case state == jobpb.JobState_DONE:
		return nil
	case state == jobpb.JobState_FAILED:
		return &jobError{r.name, id, messages}
	case state == jobpb.JobState_CANCELLED:
		return fmt.Errorf("%s job %s was cancelled by someone else", r.name, id)
	case ctx.Err() == nil:
		return &shortError{fmt.Sprintf("lost the job server while job %s was running "+
			"(see that the job has ended, then run the same command again)", id), err}
	}
	stop, cancel := context.WithTimeout(context.WithoutCancel(ctx), cancelTimeout)
	defer cancel()
	if _, err := client.Cancel(stop, &jobpb.CancelJobRequest{JobId: id}); err != nil && r.options["endpoint"] != "" {
		return fmt.Errorf("cannot cancel %s job %s, so %w", r.name, id, errStillRunning)
	}
	// A job whose workers are in this process cannot go on without it.
	if master := r.options["flink_master"]; r.name == nameFlink && (r.Remote() || master != "") {
		if err := cancelOnFlink(stop, master, id); err != nil {
			return fmt.Errorf("cannot cancel flink job %s, so %w (%w)", id, errStillRunning, err)
		}
	}
	return ctx.Err()
}

// follow logs a job's messages until it ends, and returns its last state and
// the errors that it reported.
func follow(ctx context.Context, client jobpb.JobServiceClient, id string) (state jobpb.JobState_Enum, messages []string, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stream, err := client.GetMessageStream(ctx, &jobpb.JobMessagesRequest{JobId: id})
	for err == nil {
		var reply *jobpb.JobMessagesResponse
		reply, err = stream.Recv()
		if err != nil {
			break
		}
		if s := reply.GetStateResponse(); s != nil {
			state = s.GetState()
			logger.Info("job state", "job", id, "state", state)
		} else if m := reply.GetMessageResponse(); m != nil {
			fmt.Fprintln(&logs, strings.TrimSpace(m.GetMessageText())) //nolint:errcheck // It is only the log.
			if m.GetImportance() == jobpb.JobMessage_JOB_MESSAGE_ERROR {
				messages = append(messages, m.GetMessageText())
			}
		}
		// The reason for a failure may follow the state.
		if state == jobpb.JobState_DONE || state == jobpb.JobState_CANCELLED || state == jobpb.JobState_FAILED && len(messages) > 0 {
			return state, messages, nil
		}
	}
	if errors.Is(err, io.EOF) {
		// A job that ends before the stream opens may leave it empty.
		var last *jobpb.JobStateEvent
		last, err = client.GetState(ctx, &jobpb.GetJobStateRequest{JobId: id})
		state = last.GetState()
	}
	return state, messages, err
}

// unanswered reports whether a call failed before any server saw it.
func unanswered(err error) bool {
	code := status.Code(err)
	return code == codes.Unavailable || code == codes.DeadlineExceeded || code == codes.Canceled
}
