package runners

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"time"

	"cloud.google.com/go/storage"
	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	pipepb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/pipeline_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/dataflow"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/dataflow/dataflowlib"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/gcsx"
	df "google.golang.org/api/dataflow/v1b3"
	"google.golang.org/api/googleapi"
)

const (
	maxPollInterval = 10 * time.Second
	// maxPollFailures is about five minutes of silence from the service.
	maxPollFailures = 30
)

// runDataflow lets Beam submit the job, and follows it itself: Beam's own wait
// ignores the context, and does not say why a job failed.
func (r *Runner) runDataflow(ctx context.Context, p *beam.Pipeline) (beam.PipelineResult, error) {
	options := maps.Clone(r.options)
	options["job_name"], options["async"] = r.jobName(), "true"
	client, err := dataflowlib.NewClient(context.WithoutCancel(ctx), options["dataflow_endpoint"])
	if err != nil {
		return nil, &shortError{"Dataflow needs Google Cloud credentials " +
			"(run `gcloud auth application-default login`, or set GOOGLE_APPLICATION_CREDENTIALS to a key file)", err}
	}
	submitted, err := withGrace(ctx, cancelTimeout, func() (submitted beam.PipelineResult, err error) {
		err = withFlags(options, func() error {
			if err := checkStaging(ctx, options["staging_location"]); err != nil {
				return err
			}
			if flag.Lookup("dry_run").Value.String() == "true" {
				defer logs.open(r.log)()
			}
			submitted, err = dataflow.Execute(ctx, p)
			if err != nil {
				return fmt.Errorf("cannot submit the job to Dataflow: %w", err)
			}
			return nil
		})
		return submitted, err
	})
	if err != nil {
		return nil, err
	}
	if submitted == nil {
		return nil, ErrDryRun
	}
	job := dataflowJob{client.Projects.Locations.Jobs, options["project"], options["region"], submitted.JobID()}
	if err := job.await(ctx); err != nil {
		return nil, err
	}
	counters, err := job.counters(ctx)
	if err != nil {
		r.warn(noCounters, job.id, err)
	}
	return job.result(counters), nil
}

// checkStaging looks at the staging bucket first. Beam would retry for ever if
// storage were out of reach, and would create a bucket whose name is mistyped.
func checkStaging(ctx context.Context, location string) error {
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	bucket, _, err := gcsx.ParseObject(location)
	if err != nil {
		return err
	}
	client, err := gcsx.NewClient(ctx, storage.ScopeReadOnly)
	if err == nil {
		defer client.Close() //nolint:errcheck // It has written nothing.
		_, err = client.Bucket(bucket).Attrs(ctx)
	}
	if errors.Is(err, storage.ErrBucketNotExist) {
		return fmt.Errorf("--staging_location %s: there is no bucket %s (create it first)", location, bucket)
	} else if err != nil {
		return fmt.Errorf("--staging_location %s: %w (check the network and your access to the bucket)", location, err)
	}
	return nil
}

type dataflowJob struct {
	jobs                *df.ProjectsLocationsJobsService
	project, region, id string
}

// await polls until the job ends, and cancels it if ctx ends first.
func (j dataflowJob) await(ctx context.Context) error {
	failures := 0
	for pause := 250 * time.Millisecond; ; pause = min(2*pause, maxPollInterval) {
		job, err := j.state(ctx)
		if err == nil {
			failures = 0
			logger.Info("job state", "job", j.id, "state", job.CurrentState)
			switch job.CurrentState {
			case "JOB_STATE_DONE":
				return nil
			case "JOB_STATE_FAILED":
				return &jobError{nameDataflow, j.id, j.messages(ctx)}
			case "JOB_STATE_CANCELLED", "JOB_STATE_DRAINED", "JOB_STATE_UPDATED":
				return fmt.Errorf("dataflow job %s was cancelled by someone else", j.id)
			}
		} else {
			failures++
			if ctx.Err() == nil && (failures == maxPollFailures || refused(err)) {
				return fmt.Errorf("cannot follow dataflow job %s: %w (see that it has ended, then run the same command again)", j.id, err)
			}
		}
		select {
		case <-ctx.Done():
			return j.cancel(ctx)
		case <-time.After(pause):
		}
	}
}

// refused reports whether asking again would be of no use.
func refused(err error) bool {
	e, ok := errors.AsType[*googleapi.Error](err)
	return ok && (e.Code == http.StatusUnauthorized || e.Code == http.StatusForbidden)
}

func (j dataflowJob) cancel(ctx context.Context) error {
	stop, cancel := context.WithTimeout(context.WithoutCancel(ctx), cancelTimeout)
	defer cancel()
	if _, err := j.jobs.Update(j.project, j.region, j.id, &df.Job{RequestedState: "JOB_STATE_CANCELLED"}).Context(stop).Do(); err != nil {
		return fmt.Errorf("cannot cancel dataflow job %s, so %w (try `gcloud dataflow jobs cancel %s --region %s`)",
			j.id, errStillRunning, j.id, j.region)
	}
	return ctx.Err()
}

// messages returns the first errors in the job's log, if it can be read.
func (j dataflowJob) messages(ctx context.Context) []string {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	reply, err := j.jobs.Messages.List(j.project, j.region, j.id).MinimumImportance("JOB_MESSAGE_ERROR").Context(ctx).Do()
	if err != nil {
		return nil
	}
	var texts []string
	for _, m := range reply.JobMessages {
		texts = append(texts, m.MessageText)
	}
	return texts
}

func (j dataflowJob) state(ctx context.Context) (*df.Job, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	return j.jobs.Get(j.project, j.region, j.id).Context(ctx).Do()
}

func (j dataflowJob) counters(ctx context.Context) ([]*df.MetricUpdate, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	reply, err := j.jobs.GetMetrics(j.project, j.region, j.id).Context(ctx).Do()
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(reply.Metrics, func(m *df.MetricUpdate) bool { return m == nil || m.Name == nil }), nil
}

func (j dataflowJob) result(counters []*df.MetricUpdate) result {
	// Beam drops a metric unless it finds its step in the pipeline, which it
	// does not hand out. Steps therefore keep the names that Dataflow reports.
	steps := map[string]*pipepb.PTransform{}
	for _, m := range counters {
		step := m.Name.Context["step"]
		steps[step] = &pipepb.PTransform{UniqueName: step}
	}
	model := &pipepb.Pipeline{Components: &pipepb.Components{Transforms: steps}}
	return result{j.id, dataflowlib.FromMetricUpdates(counters, model)}
}
