package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/runners"
)

// jobFunc runs a job on a command's arguments.
type jobFunc func(context.Context, []string) (*pipelines.Summary, error)

// job completes a command that runs a job on Beam. Define adds the command's
// own flags; run gets the arguments once the engine is ready.
func (a *app) job(cmd *cobra.Command, e *pipelines.Engine, define func(flags), run jobFunc) *cobra.Command {
	f := a.flagsOf(cmd)
	define(f)
	f.group("Main", func() {
		f.BoolVar(&a.json, "json", false, "print the summary, or for evaluate the scores, as JSON")
	})
	config := f.engine(e)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		paths := jobPaths(cmd, args)
		if err := a.checkReach(paths, config); err != nil {
			return err
		}
		a.started = true
		bar, err := a.start(e, config, paths...)
		if err != nil {
			return err
		}
		summary, err := run(cmd.Context(), args)
		if bar.clear(); err != nil {
			return err
		}
		out := cmd.Flag("out")
		return a.conclude(summary, out != nil && out.Value.String() == "-")
	}
	return cmd
}

func (a *app) flagsOf(cmd *cobra.Command) flags {
	cmd.Flags().SortFlags = false
	return flags{cmd.Flags(), a, cmd}
}

// engine defines how a job runs. Beam's own options keep their Beam names.
func (f flags) engine(e *pipelines.Engine) *runners.Config {
	config := &runners.Config{Options: map[string]string{}}
	f.group("Running", func() {
		f.choice(&config.Name, "runner", "Beam runner (default direct)", "direct", "prism", "flink", "spark", "dataflow")
		f.IntVar(&e.Workers, "workers", 0, "goroutines in each Beam worker (default one per core)")
		f.Func("shard-size", "input `bytes` per shard, as in 64MB (default by the input's size)", func(v string) (err error) {
			e.ShardSize, err = parseSize(v)
			return err
		})
		f.StringVar(&e.TempDir, "temp-dir", "", "folder for standard input and output, which the workers must reach")
		for _, option := range runners.Flags() {
			if f.Lookup(option.Name) != nil {
				continue
			}
			define := f.Func
			if option.Bool {
				define = f.BoolFunc
			}
			define(option.Name, strings.ReplaceAll(option.Help, "`", "'"), func(v string) error {
				config.Options[option.Name] = v
				return nil
			})
			f.Lookup(option.Name).Hidden = !option.Common
		}
	})
	return config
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

// jobPaths returns every place that a command's workers must reach.
func jobPaths(cmd *cobra.Command, args []string) []string {
	if cmd.Name() == "experiment" || cmd.Name() == "search" {
		args = args[1:]
	}
	paths, temp := slices.Clone(args), cmp.Or(cmd.Flag("temp-dir").Value.String(), os.TempDir())
	for _, name := range []string{"out", "model", "treebank", "gold", "predicted", "test", "to", "taught"} {
		switch flag := cmd.Flag(name); {
		case flag != nil && flag.Value.Type() == "stringArray":
			paths = append(paths, flag.Value.(pflag.SliceValue).GetSlice()...)
		case flag != nil && flag.Changed:
			paths = append(paths, flag.Value.String())
		case name == "out":
			paths = append(paths, temp)
		}
	}
	for i, path := range paths {
		if path == "-" {
			paths[i] = temp
		}
	}
	return slices.DeleteFunc(paths, func(path string) bool { return strings.HasPrefix(path, "builtin:") })
}

// checkReach refuses a local path before Dataflow starts machines that cannot
// see it. A dry run, or a stand-in for the service, gets only a warning.
func (a *app) checkReach(paths []string, config *runners.Config) error {
	for _, path := range paths {
		if config.Name != "dataflow" || strings.Contains(path, "://") {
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

// conclude prints a job's results to standard output, unless sentences went
// there, and its summary to standard error.
func (a *app) conclude(s *pipelines.Summary, stdoutTaken bool) error {
	results := a.stdout
	if stdoutTaken && s.Command != "evaluate" {
		results = a.stderr
	}
	text := s.Tables
	if a.json && s.Command == "evaluate" {
		text = string(s.Evaluation)
	} else if a.json {
		data, err := json.MarshalIndent(s, "", "  ")
		if err != nil {
			return err
		}
		text = string(data) + "\n"
	} else if text != "" {
		text = "\n" + text + "\n"
	}
	if _, err := fmt.Fprint(results, text); err != nil {
		return err
	}
	if !a.quiet {
		a.say("%s", s)
		return nil
	}
	for _, warning := range s.Warnings {
		a.say("warning: %s\n", warning)
	}
	return nil
}
