package runners

import (
	"cmp"
	"flag"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
)

// Flag describes a Beam option that Config.Options may hold.
type Flag struct {
	Name    string
	Default string
	Help    string
	Bool    bool // it is a switch, "true" or "false"
	Common  bool // it is one of the few that most users of a cluster need
	// Runners says which runners read it, as in "flink, spark or prism". If none may be given it, that is empty.
	Runners string
}

// optionsByRunners lists Beam's options under the runners that read them.
var optionsByRunners = map[string]string{
	"direct, flink, spark, prism or dataflow": `parallelism job_name gcs_endpoint`,
	"flink, spark, prism or dataflow": `environment_type environment_config worker_binary experiments resource_hints
		element_processing_timeout sdk_harness_container_image_override`,
	"flink, spark or prism": `endpoint flink_master retain_docker_containers beam_strict`,
	"dataflow": `project region staging_location temp_location dataflow_endpoint dry_run
		sdk_container_image worker_harness_container_image dataflow_container_base_repository labels
		service_account_email num_workers max_num_workers number_of_worker_harness_threads disk_size_gb disk_type
		disk_provisioned_iops disk_provisioned_throughput_mibps autoscaling_algorithm zone dataflow_kms_key network
		subnetwork no_use_public_ips use_public_ips worker_machine_type machine_type min_cpu_platform worker_region
		worker_zone dataflow_service_options flexrs_goal teardown_policy cpu_profiling`,
	// These return before a job is done, but the next pipeline needs its files.
	"": `async execute_async template_location update transform_name_mapping`,
}

// runnersOf returns an option's key in optionsByRunners.
func runnersOf(option string) (runners string, found bool) {
	for runners, options := range optionsByRunners {
		if slices.Contains(strings.Fields(options), option) {
			return runners, true
		}
	}
	return "", false
}

// Takes reports whether the runner that c names reads a Beam option.
func (c Config) Takes(option string) bool {
	runners, _ := runnersOf(option)
	return slices.Contains(strings.Fields(strings.ReplaceAll(runners, ",", "")), c.RunnerName())
}

// commonHelp replaces Beam's help for the options that most users need.
var commonHelp = map[string]string{
	"endpoint":         "host:port of the Flink or Spark job server",
	"flink_master":     "host:port of Flink's REST API, to use all its free slots and to let Ctrl-C cancel the job there",
	"environment_type": "how Flink or Spark starts workers: DOCKER (default), PROCESS, EXTERNAL, or LOOPBACK for inside this command",
	"environment_config": `the image for DOCKER, host:port for EXTERNAL, or {"command":"PATH"} for PROCESS ` +
		`if workers have this binary at another path`,
	"parallelism":      "number of parallel tasks on Flink (default its free slots with --flink_master, else 1)",
	"project":          "Google Cloud project for Dataflow",
	"region":           "Google Cloud region for Dataflow",
	"staging_location": "gs:// folder where Dataflow finds the worker binary",
	"worker_binary":    "build of this program for the workers' platform (default: this binary)",
}

// Flags lists the options of all runners, sorted by name.
func Flags() []Flag {
	var flags []Flag
	for runners, options := range optionsByRunners {
		for name := range strings.FieldsSeq(options) {
			f := flag.Lookup(name)
			_, isBool := f.Value.(interface{ IsBoolFlag() bool })
			help, common := commonHelp[name]
			flags = append(flags, Flag{name, defaultOf(f), cmp.Or(help, f.Usage), isBool, common, runners})
		}
	}
	slices.SortFunc(flags, func(a, b Flag) int { return cmp.Compare(a.Name, b.Name) })
	return flags
}

// defaultOf is empty for a list, which Beam prints as "[]" but cannot read back.
func defaultOf(f *flag.Flag) string { return strings.TrimSuffix(f.DefValue, "[]") }

// flagsMu guards Beam's options, which are variables of the whole process.
var flagsMu sync.Mutex

// withFlags calls f while Beam's flags hold the given options. Beam panics at
// some values that it cannot use; those come back as errors.
func withFlags(options map[string]string, f func() error) (err error) {
	flagsMu.Lock()
	defer flagsMu.Unlock()
	hints, overrides := jobopts.ResourceHints, jobopts.SdkHarnessContainerImageOverrides
	defer func() {
		jobopts.ResourceHints, jobopts.SdkHarnessContainerImageOverrides = hints, overrides
		if p := recover(); p != nil {
			err = fmt.Errorf("%v", p)
		}
	}()
	for name, value := range options {
		before := flag.Lookup(name).Value.String()
		defer func() {
			_ = flag.Lookup(name).Value.Set(before) // It is the flag's own output.
			beam.PipelineOptions.Set(name, "")
		}()
		values := []string{value}
		if name == "resource_hints" {
			values = strings.Split(value, ",")
		}
		for _, v := range values {
			if err := flag.Set(name, v); err != nil {
				return fmt.Errorf("--%s cannot be %q: %w", name, v, err)
			}
		}
	}
	return f()
}
