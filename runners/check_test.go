package runners

import (
	"errors"
	"flag"
	"net/http"
	"net/http/httptest"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// config reads "name option=value …".
func config(line string) Config {
	words := strings.Fields(line)
	c := Config{Name: words[0], Options: map[string]string{}}
	for _, word := range words[1:] {
		name, value, _ := strings.Cut(word, "=")
		c.Options[name] = value
	}
	return c
}

func TestWrongOptions(t *testing.T) {
	for _, name := range []string{"GOOGLE_CLOUD_PROJECT", "CLOUDSDK_CORE_PROJECT", "CLOUDSDK_COMPUTE_REGION"} {
		t.Setenv(name, "")
	}
	const flink, dataflow = "flink endpoint=localhost:8099 ", "dataflow project=p region=r staging_location=gs://b/s "
	otherMachine, otherArch := "t2a-standard-1", "arm64"
	if runtime.GOARCH == "arm64" {
		otherMachine, otherArch = "n2-standard-2", "amd64"
	}
	for line, want := range map[string]string{
		"hadoop":                            `no runner "hadoop"`,
		"direct colour=red":                 "no Beam option --colour",
		"direct endpoint=localhost:8099":    "--endpoint is not an option of the direct runner",
		"direct parallelism=many":           `--parallelism cannot be "many"`,
		"direct parallelism=0":              "want 1 or more",
		"direct gcs_endpoint=storage":       "want a URL",
		"prism project=p":                   "use --runner dataflow",
		"prism environment_type=DOCKER":     "LOOPBACK only",
		"prism resource_hints=ram":          "unparsable resource hint",
		"spark":                             "needs --endpoint",
		"flink endpoint=http://localhost":   "want host:port",
		flink + "environment_type=VM":       "want LOOPBACK, PROCESS",
		flink + "environment_type=EXTERNAL": "address of the worker pool",
		flink + "environment_type=PROCESS environment_config=/bin/boot": `want {"command":"PATH"}`,
		flink + "worker_binary=check_test.go":                           "must be a build of this program",
		flink + "async=true":                                            "--async cannot be used",
		"dataflow region=r":                                             "needs --project PROJECT --staging_location gs://",
		dataflow + "temp_location=/tmp":                                 "want gs://BUCKET/FOLDER",
		dataflow + "job_name=My_Job":                                    "small letters",
		dataflow + "labels=a":                                           "want JSON",
		dataflow + "environment_type=LOOPBACK":                          "Docker only",
		dataflow + "machine_type=" + otherMachine:                       "GOOS=linux GOARCH=" + otherArch,
	} {
		if _, err := New(config(line)); !errors.Is(err, ErrOptions) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error is %v, want %q", line, err, want)
		}
	}
}

func TestRemoteAndNotice(t *testing.T) {
	for line, want := range map[string][2]bool{
		"direct parallelism=4 dry_run=false": {false, false},
		"PrismRunner":                        {false, true},
		"flink endpoint=localhost:8099 environment_type=loopback":              {false, true},
		"flink endpoint=localhost:8099 environment_type=process parallelism=2": {true, false},
	} {
		r, err := New(config(line))
		if err != nil {
			t.Fatal(err)
		}
		if got := [2]bool{r.Remote(), r.Notice() != ""}; got != want {
			t.Errorf("%s: remote and notice are %v, want %v", line, got, want)
		}
	}
}

func TestContainersAreToldOfS3Credentials(t *testing.T) {
	const flink = "flink endpoint=localhost:8099 parallelism=2 "
	for line, want := range map[string]int{flink: 1, flink + "environment_type=PROCESS": 0, "direct": 0} {
		r, err := New(config(line))
		if err != nil {
			t.Fatal(err)
		}
		if got := r.Notices("gs://b/in", "s3://b/out"); len(got) != want || r.Notices("gs://b/in") != nil {
			t.Errorf("%s: the notices are %q", line, got)
		}
	}
}

func TestAFlinkJobGetsTheFreeSlots(t *testing.T) {
	flink := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/overview" {
			_, _ = w.Write([]byte(`{"slots-total": 16, "slots-available": 12}`))
		}
	}))
	defer flink.Close()
	for more, want := range map[string]string{"": "12", " parallelism=3": "3", "/elsewhere": "-1"} {
		var log strings.Builder
		c := config("flink endpoint=localhost:8099 environment_type=LOOPBACK flink_master=" + flink.URL + more)
		c.Log = &log
		r, err := New(c)
		if err != nil {
			t.Fatal(err)
		}
		r.chooseParallelism(t.Context(), c.Options)
		if got := c.Options["parallelism"]; got != want || strings.Contains(log.String(), "only one") != (want == "-1") {
			t.Errorf("%q: parallelism is %s, want %s; the log has %q", more, got, want, &log)
		}
	}
}

// A new release of Beam may bring new options.
func TestFlagsListsAllOfBeams(t *testing.T) {
	listed := strings.Fields("worker id logging_endpoint control_endpoint semi_persist_dir options") // a worker's own
	for _, f := range Flags() {
		listed = append(listed, f.Name)
	}
	flag.VisitAll(func(f *flag.Flag) {
		if !strings.HasPrefix(f.Name, "test.") && !slices.Contains(listed, f.Name) {
			t.Errorf("--%s is not listed", f.Name)
		}
	})
}

func TestOptionsDoNotOutliveTheirRunner(t *testing.T) {
	if _, err := New(config("prism parallelism=7 resource_hints=min_ram=1GB,cpu_count=2")); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"parallelism", "resource_hints"} {
		if f := flag.Lookup(name); f.Value.String() != f.DefValue {
			t.Errorf("--%s is left at %s", name, f.Value)
		}
	}
}
