package runners

import (
	"cmp"
	"debug/buildinfo"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"maps"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
)

const (
	envLoopback = "LOOPBACK"
	envProcess  = "PROCESS"
	envExternal = "EXTERNAL"
	envDocker   = "DOCKER"
)

// environment returns the way in which the runner starts workers.
func (r *Runner) environment() string {
	if env := r.options["environment_type"]; env != "" {
		return strings.ToUpper(env)
	}
	if r.name == namePrism {
		return envLoopback
	}
	return envDocker
}

// check finds what is wrong with the options, and fills in those that follow
// from the surroundings.
func (r *Runner) check() error {
	steps := []func() error{r.checkNames, r.useGCSEndpoint}
	switch r.name {
	case nameDirect:
	case namePrism, nameFlink, nameSpark:
		steps = append(steps, r.checkEndpoint, r.checkEnvironment, r.checkWorker)
	case nameDataflow:
		steps = append(steps, r.checkDataflow, r.checkWorker)
	default:
		return fmt.Errorf("there is no runner %q (use direct, prism, flink, spark or dataflow)", r.name)
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return withFlags(r.options, func() error {
		if n := *jobopts.Parallelism; n < 1 && n != -1 {
			return fmt.Errorf("--parallelism is %d, want 1 or more", n)
		}
		jobopts.GetPipelineResourceHints() // It panics at a faulty hint.
		return nil
	})
}

// checkNames refuses options that the runner would ignore: whoever gives
// --endpoint does not mean the job to run on the laptop.
func (r *Runner) checkNames() error {
	for _, name := range slices.Sorted(maps.Keys(r.options)) {
		f, value := flag.Lookup(name), r.options[name]
		runners, found := runnersOf(name)
		switch {
		case f != nil && (value == "" || value == defaultOf(f)):
			delete(r.options, name)
		case !found:
			return fmt.Errorf("there is no Beam option --%s", name)
		case runners == "":
			return fmt.Errorf("--%s cannot be used: a command runs several pipelines, and each needs the files of the one before", name)
		case !Config{Name: r.name}.Takes(name):
			return fmt.Errorf("--%s is not an option of the %s runner (leave it out, or use --runner %s)", name, r.name, runners)
		}
	}
	return nil
}

func (r *Runner) checkEndpoint() error {
	endpoint := r.options["endpoint"]
	switch {
	case endpoint == "" && r.name != namePrism:
		return fmt.Errorf("--runner %s needs --endpoint, the address of Beam's job server (such as localhost:8099)", r.name)
	case endpoint == "" && r.Remote(): // Prism would wait for ever for a worker that has died.
		return fmt.Errorf("--environment_type is %s, but the built-in Prism takes LOOPBACK only (leave it out)", r.environment())
	case endpoint != "" && !isAddress(endpoint):
		return fmt.Errorf("--endpoint is %q, want host:port (such as localhost:8099)", endpoint)
	}
	return nil
}

func isAddress(s string) bool {
	_, port, err := net.SplitHostPort(s)
	if err != nil {
		return false
	}
	_, err = strconv.ParseUint(port, 10, 16)
	return err == nil
}

// processConfig is the value of --environment_config for PROCESS.
type processConfig struct {
	Command string `json:"command"`
	OS      string `json:"os,omitempty"`
	Arch    string `json:"arch,omitempty"`
}

func (r *Runner) processConfig() (c processConfig) {
	_ = json.Unmarshal([]byte(r.options["environment_config"]), &c) // A faulty one has no command.
	return c
}

func (r *Runner) checkEnvironment() error {
	switch r.environment() {
	case envLoopback, envDocker:
	case envProcess:
		if config := r.options["environment_config"]; config != "" && r.processConfig().Command == "" {
			return fmt.Errorf(`--environment_config is %q, want {"command":"PATH"}, the path of this program on the workers`, config)
		}
	case envExternal:
		if !isAddress(r.options["environment_config"]) {
			return errors.New("--environment_type EXTERNAL needs --environment_config host:port, the address of the worker pool")
		}
	default:
		return fmt.Errorf("--environment_type is %q, want LOOPBACK, PROCESS, EXTERNAL or DOCKER", r.options["environment_type"])
	}
	return nil
}

var (
	dataflowJobName = regexp.MustCompile(`^[a-z][-a-z0-9]*$`)
	gcsFolder       = regexp.MustCompile(`^gs://[^/]+(/|$)`)
	armMachine      = regexp.MustCompile(`^(t2a|c4a|n4a)-`)
)

func (r *Runner) checkDataflow() error {
	o := r.options
	o["project"] = cmp.Or(o["project"], os.Getenv("GOOGLE_CLOUD_PROJECT"), os.Getenv("CLOUDSDK_CORE_PROJECT"))
	o["region"] = cmp.Or(o["region"], os.Getenv("CLOUDSDK_COMPUTE_REGION"))
	var missing []string
	for _, need := range [][2]string{{"project", "PROJECT"}, {"region", "REGION"}, {"staging_location", "gs://BUCKET/FOLDER"}} {
		if o[need[0]] == "" {
			missing = append(missing, "--"+need[0]+" "+need[1])
		}
	}
	if len(missing) > 0 {
		return fmt.Errorf("--runner dataflow needs %s", strings.Join(missing, " "))
	}
	for _, name := range []string{"staging_location", "temp_location"} {
		if o[name] != "" && !gcsFolder.MatchString(o[name]) {
			return fmt.Errorf("--%s is %q, want gs://BUCKET/FOLDER", name, o[name])
		}
	}
	switch {
	case o["job_name"] != "" && !dataflowJobName.MatchString(o["job_name"]):
		return fmt.Errorf("--job_name is %q; Dataflow wants small letters, digits and hyphens, starting with a letter", o["job_name"])
	case o["labels"] != "" && json.Unmarshal([]byte(o["labels"]), &map[string]string{}) != nil:
		return fmt.Errorf(`--labels is %q, want JSON such as {"team":"corpora"}`, o["labels"])
	case r.environment() != envDocker:
		return fmt.Errorf("--environment_type is %s, but Dataflow runs workers in Docker only (leave it out)", r.environment())
	}
	return nil
}

// workerPlatform returns what a worker binary must be built for, with "" for
// what the options do not tell.
func (r *Runner) workerPlatform() (goos, goarch string) {
	switch {
	case r.name == nameDataflow:
		if armMachine.MatchString(cmp.Or(r.options["worker_machine_type"], r.options["machine_type"])) {
			return "linux", "arm64"
		}
		return "linux", "amd64"
	case r.environment() == envProcess:
		c := r.processConfig()
		return strings.ToLower(c.OS), strings.ToLower(c.Arch)
	}
	return "linux", ""
}

// checkWorker chooses the binary that workers will run.
func (r *Runner) checkWorker() error {
	if !r.Remote() {
		return nil
	}
	path := r.options["worker_binary"]
	if path == "" {
		self, err := os.Executable()
		if err != nil {
			return fmt.Errorf("cannot find this program's binary to send to the workers: %w (name it with --worker_binary)", err)
		}
		path = self
	}
	info, err := buildinfo.ReadFile(path)
	if err != nil {
		return fmt.Errorf("--worker_binary: %w (it must be a build of this program)", err)
	}
	built := map[string]string{}
	for _, s := range info.Settings {
		built[s.Key] = s.Value
	}
	goos, goarch := r.workerPlatform()
	goos, goarch = cmp.Or(goos, built["GOOS"]), cmp.Or(goarch, built["GOARCH"])
	if built["GOOS"] != goos || built["GOARCH"] != goarch {
		return fmt.Errorf("%s is built for %s/%s and cannot run on the workers "+
			"(build it with CGO_ENABLED=0 GOOS=%s GOARCH=%s, and pass that file as --worker_binary)",
			path, built["GOOS"], built["GOARCH"], goos, goarch)
	}
	r.options["worker_binary"] = path
	if r.environment() == envProcess {
		return r.prepareProcess(path)
	}
	r.staged = path
	return nil
}

// prepareProcess has the runner start the binary where it lies, unless the user
// named a command. That may be Beam's boot program, which downloads it.
func (r *Runner) prepareProcess(binary string) (err error) {
	r.digest, err = digest(binary)
	if err != nil {
		return err
	}
	if r.options["environment_config"] != "" {
		r.staged = binary
		return nil
	}
	binary, err = filepath.Abs(binary)
	if err != nil {
		return err
	}
	config, err := json.Marshal(processConfig{Command: binary})
	r.options["environment_config"] = string(config)
	return err
}
