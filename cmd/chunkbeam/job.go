package main

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

// job completes a command that runs a job with the options o, of which e is a part.
func job[O any](c *command, o *O, e *pipelines.Engine, run func(context.Context, O) (*pipelines.Summary, error)) *cobra.Command {
	c.group(mainGroup).BoolVar(&c.app.json, "json", false, "print the summary, or for evaluate the scores, as JSON")
	config := c.running(e)
	c.PreRunE = func(_ *cobra.Command, args []string) error {
		c.takeArguments(args)
		c.passSettingsToBeam(config)
		return c.app.checkReach(c.paths(e.TempDir), config)
	}
	return c.plain(func(ctx context.Context, _ []string) error {
		bar, err := c.app.start(e, config, c.paths(e.TempDir)...)
		if err != nil {
			return err
		}
		summary, err := run(ctx, *o)
		bar.clear()
		if err != nil {
			return err
		}
		return c.conclude(summary)
	})
}

// takeArguments puts the arguments into the options, and gives --max-rejects to every corpus.
func (c *command) takeArguments(args []string) {
	if c.firstArgument != nil {
		*c.firstArgument, args = args[0], args[1:]
	}
	c.input.Paths = append(c.input.Paths, args...)
	for _, corpus := range c.corpora {
		corpus.MaxRejects = c.input.MaxRejects
	}
}

// paths returns every place that the job's workers must reach.
func (c *command) paths(tempDir string) []string {
	paths := slices.Concat(c.input.Paths, []string{cmp.Or(c.output.Dir, "-"), *c.model})
	for _, corpus := range c.corpora {
		paths = append(paths, corpus.Paths...)
	}
	for i, path := range paths {
		if path == "-" {
			paths[i] = cmp.Or(tempDir, os.TempDir())
		}
	}
	return slices.DeleteFunc(paths, func(path string) bool { return path == "" || strings.HasPrefix(path, "builtin:") })
}

// conclude prints a job's results, and then its summary to standard error.
func (c *command) conclude(s *pipelines.Summary) error {
	if err := c.printResults(s); err != nil {
		return err
	}
	if !c.app.quiet {
		c.app.say("%s", s)
		return nil
	}
	for _, warning := range s.Warnings {
		c.app.say("warning: %s\n", warning)
	}
	return nil
}

// resultsWriter is standard output, unless the job's rows go there.
func (c *command) resultsWriter() io.Writer {
	if c.output.Dir == "-" {
		return c.app.stderr
	}
	return c.app.stdout
}

// printSummary prints a job's tables, or under --json its whole summary.
func (a *app) printSummary(w io.Writer, s *pipelines.Summary) error {
	if a.json {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(s)
	}
	if s.Tables == "" {
		return nil
	}
	_, err := io.WriteString(w, "\n"+s.Tables+"\n")
	return err
}
