package cluster

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/store/cloud"
	"github.com/chunkbeam/chunkbeam/internal/testutil/fakecloud"
)

func TestDataflow(t *testing.T) {
	const root = "gs://" + fakecloud.Bucket
	fakecloud.GCS(t, nil)
	service := startDataflow(t)
	treebank, _, tagged := copyFixtures(t, root+"/in")
	runner := []string{"--runner", "dataflow", "--dataflow_endpoint", service.url,
		"--project", "my-project", "--region", "my-region", "--staging_location", root + "/staging"}
	count := func(t *testing.T, more ...string) *process {
		return start(t, slices.Concat([]string{"count", tagged, "--quiet", "--out", root + "/" + t.Name()}, runner, more)...)
	}

	t.Run("jobs", func(t *testing.T) {
		runner := append(slices.Clone(runner), "--job_name", "news", "--num_workers", "3", "--max_num_workers", "9",
			"--worker_machine_type", "n2-standard-8", "--no_use_public_ips", "--labels", `{"team":"corpora"}`,
			"--service_account_email", "jobs@example.invalid", "--sdk_container_image", "example.invalid/worker:1")
		wantSameAsDirect(t, runner, root+"/model", "train", treebank, "--method", "ngram")
		wantSameAsDirect(t, runner, root+"/bracketed", "bracket", tagged, "--model", root+"/model")

		jobs, _ := service.seen()
		names := map[string]bool{}
		for _, job := range jobs {
			names[job.Name] = true
			pool := job.Environment.WorkerPools[0]
			if !strings.HasPrefix(job.Name, "news-") || job.Type != "JOB_TYPE_BATCH" || job.Labels["team"] != "corpora" ||
				job.Environment.ServiceAccountEmail != "jobs@example.invalid" || pool.NumWorkers != 3 ||
				pool.AutoscalingSettings.MaxNumWorkers != 9 || pool.MachineType != "n2-standard-8" ||
				pool.IpConfiguration != "WORKER_IP_PRIVATE" ||
				pool.SdkHarnessContainerImages[0].ContainerImage != "example.invalid/worker:1" {
				text, _ := job.MarshalJSON()
				t.Errorf("an option did not arrive: %s", text)
			}
		}
		if len(jobs) < 2 || len(names) != len(jobs) {
			t.Errorf("%d jobs have the names %v", len(jobs), names)
		}
		staged, err := os.ReadFile(service.worker())
		check(t, err)
		self, err := os.ReadFile(os.Getenv(binaryVariable))
		check(t, err)
		if !bytes.Equal(staged, self) {
			t.Error("the staged worker is not the command's own binary")
		}
	})

	// The worker, too, has only the option to find the store by.
	t.Run("own endpoint and no counters", func(t *testing.T) {
		endpoint := os.Getenv("STORAGE_EMULATOR_HOST")
		t.Setenv("STORAGE_EMULATOR_HOST", "")
		service.noCounters.Store(true)
		defer service.noCounters.Store(false)
		cloud.GCSEndpoint = func() string { return endpoint }
		defer func() { cloud.GCSEndpoint = func() string { return "" } }()
		p := start(t, slices.Concat([]string{"count", tagged, "--out", root + "/counts", "--gcs_endpoint", endpoint}, runner)...)
		if p.exitCode() != 0 || !strings.Contains(p.stderr.String(), "counters cannot be fetched") {
			t.Errorf("the job printed\n%s", &p.stderr)
		} else if len(contents(t, root+"/counts")) == 0 {
			t.Error("the job wrote nothing")
		}
	})

	t.Run("failure", func(t *testing.T) {
		service.reset("JOB_STATE_FAILED")
		count(t).wantFailure(t, 1, fakeFailure)
	})

	// --network is also a setting of the methods.
	t.Run("network", func(t *testing.T) {
		for i, c := range []struct{ flags, want string }{
			{"bracket --network my-vpc", "my-vpc"},
			{"bracket --network small", "small"},
			{"run --network my-vpc", "my-vpc"},
			{"run --method span --folds 0 --network small", ""},
			{"run --method span --folds 0 --network small --beam network=large", "large"},
		} {
			service.reset("JOB_STATE_FAILED")
			p := start(t, slices.Concat(strings.Fields(c.flags), []string{treebank, "--quiet", "--out", fmt.Sprint(root, "/network", i)}, runner)...)
			p.wantFailure(t, 1, fakeFailure)
			if jobs, _ := service.seen(); len(jobs) != 1 || jobs[0].Environment.WorkerPools[0].Network != c.want {
				t.Errorf("%s: no job asked for the network %q", c.flags, c.want)
			}
		}
	})

	t.Run("interrupt", func(t *testing.T) {
		service.reset("JOB_STATE_RUNNING")
		p := count(t)
		p.await(t, "the job was submitted", func() bool { jobs, _ := service.seen(); return jobs != nil })
		check(t, p.Process.Signal(os.Interrupt))
		p.wantFailure(t, 1, "interrupted")
		if _, cancelled := service.seen(); len(cancelled) != 1 {
			t.Errorf("the cancelled jobs are %q", cancelled)
		}
	})

	t.Run("unsubmitted", func(t *testing.T) {
		service.reset("JOB_STATE_FAILED")
		if p := count(t, "--dry_run"); p.exitCode() != 0 || !strings.Contains(p.stderr.String(), "JOB_TYPE_BATCH") {
			t.Errorf("a dry run printed\n%s", &p.stderr)
		}
		count(t, "--staging_location", "gs://typo/staging").wantFailure(t, 1, "there is no bucket typo")
		start(t, "count", tagged, "--out", root+"/counts", "--runner", "dataflow").wantFailure(t, 2, "--project")
		t.Setenv("GOOGLE_APPLICATION_CREDENTIALS", t.TempDir()+"/none.json")
		count(t).wantFailure(t, 1, "needs Google Cloud credentials")
		if jobs, _ := service.seen(); jobs != nil {
			t.Errorf("%d jobs were submitted", len(jobs))
		}
	})
}
