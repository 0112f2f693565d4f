package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/runners"
)

// running defines how a job runs. A Beam option is a flag of its own unless the command has a flag of that name.
func (c *command) running(e *pipelines.Engine) *runners.Config {
	config := &runners.Config{Options: map[string]string{}}
	g := c.group("Running")
	g.choice(&config.Name, "runner", "Beam runner (default direct)", "direct", "prism", "flink", "spark", "dataflow")
	g.IntVar(&e.Workers, "workers", 0, "goroutines in each Beam worker (default one per core)")
	g.Func("shard-size", "input `bytes` per shard, as in 64MB (default by the input's size)", func(v string) (err error) {
		e.ShardSize, err = parseSize(v)
		return err
	})
	g.StringVar(&e.TempDir, "temp-dir", "", "folder for standard input and output, which the workers must reach")
	g.Func("beam", "a Beam option as `NAME=VALUE`, even one whose name another flag has; may be repeated", func(v string) error {
		name, value, ok := strings.Cut(v, "=")
		if !ok {
			return errors.New("want NAME=VALUE, such as network=my-vpc")
		}
		config.Options[name] = value
		return nil
	})
	for _, option := range runners.Flags() {
		if !slices.ContainsFunc(c.groups, func(g group) bool { return g.Lookup(option.Name) != nil }) {
			c.group(beamGroup).AddFlag(beamFlag(option, config.Options))
		}
	}
	return config
}

func beamFlag(option runners.Flag, values map[string]string) *pflag.Flag {
	flag := mapFlag(option.Name, strings.ReplaceAll(option.Help, "`", "'"), option.Bool, values)
	flag.Hidden = !option.Common // from completion
	return flag
}

// passSettingsToBeam looks at each flag that names both a method's setting and an option
// of the chosen runner: a value that no method accepts is meant for the runner.
func (c *command) passSettingsToBeam(config *runners.Config) {
	for name, value := range c.settings {
		accepts := func(p model.OwnedParam) bool {
			return p.Name == name && (p.File || p.Check == nil || p.Check(value) == nil)
		}
		if config.Takes(name) && config.Options[name] == "" && !slices.ContainsFunc(model.AllParams(), accepts) {
			config.Options[name] = value
			delete(c.settings, name)
		}
	}
}

// parseSize reads a number of bytes with an optional K, M or G.
func parseSize(text string) (int64, error) {
	digits := strings.TrimRight(strings.ToUpper(text), "KMGIB ")
	shift := 0
	if unit := strings.TrimSpace(strings.ToUpper(text)[len(digits):]); unit != "" {
		shift = 10 * (strings.IndexByte("KMG", unit[0]) + 1)
	}
	n, err := strconv.ParseInt(digits, 10, 63-shift)
	if err != nil || n < 1 {
		return 0, errors.New("want a size such as 65536, 512KB or 64MB")
	}
	return n << shift, nil
}

// checkReach refuses a local path before Dataflow starts machines that cannot
// see it. A dry run, or a stand-in for the service, gets only a warning.
func (a *app) checkReach(paths []string, config *runners.Config) error {
	for _, path := range paths {
		if config.RunnerName() != "dataflow" || strings.Contains(path, "://") {
			continue
		}
		err := fmt.Errorf("the workers of Dataflow cannot reach the local path %s (use gs:// for every input, model, --out and --temp-dir)", path)
		if config.Options["dry_run"] != "true" && config.Options["dataflow_endpoint"] == "" {
			return err
		}
		a.say("warning: %v\n", err)
	}
	return nil
}

// start sets up the runner and the progress display.
func (a *app) start(e *pipelines.Engine, config *runners.Config, paths ...string) (*progress, error) {
	config.Verbose, config.Log = a.verbose, a.stderr
	runner, err := runners.New(*config)
	if err != nil {
		return nil, err
	}
	for _, notice := range runner.Notices(paths...) {
		a.say("note: %s\n", notice)
	}
	bar := newProgress(a.stderr, !a.verbose)
	e.Runner, e.Stdin, e.Stdout = runner, a.stdin, a.stdout
	if !a.quiet {
		e.Progress = bar.show
	}
	return bar, nil
}
