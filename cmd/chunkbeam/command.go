package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

// A command is declared in groups of flags, and completed by plain or job.
// Each flag writes straight into the options that the command will use.
type command struct {
	*cobra.Command
	app    *app
	groups []group
	// choices holds the values that a flag completes to.
	choices map[string][]string

	// firstArgument, if set, takes one argument. The others are paths of input.
	firstArgument *string
	input         *pipelines.Input
	// corpora, model and output are the other places that a job's flags name.
	corpora []*pipelines.Input
	model   *string
	output  *pipelines.Output
	// settings holds the methods' settings that were given.
	settings map[string]string
	// printResults prints what a finished job has for standard output.
	printResults func(*pipelines.Summary) error
}

func (a *app) command(cmd *cobra.Command) *command {
	c := &command{Command: cmd, app: a, choices: map[string][]string{}, model: new(string), output: &pipelines.Output{}}
	c.printResults = func(s *pipelines.Summary) error { return a.printSummary(c.resultsWriter(), s) }
	return c
}

// A group is the flags under one heading of the help.
type group struct {
	*pflag.FlagSet
	cmd *command
}

// mainGroup holds the flags without which a command is of little use.
const mainGroup = "Main"

// group returns the group that has a heading. The help lists groups in the order of their first use.
func (c *command) group(heading string) group {
	for _, g := range c.groups {
		if g.Name() == heading {
			return g
		}
	}
	g := group{newFlagSet(heading), c}
	c.groups = append(c.groups, g)
	return g
}

func newFlagSet(heading string) *pflag.FlagSet {
	set := pflag.NewFlagSet(heading, pflag.ContinueOnError)
	set.SortFlags = false
	return set
}

// plain completes a command that runs no job.
func (c *command) plain(run func(ctx context.Context, args []string) error) *cobra.Command {
	c.Flags().SortFlags = false
	for _, g := range c.groups {
		g.VisitAll(c.Flags().AddFlag) // which panics if two groups have a flag of one name
	}
	for name, choices := range c.choices {
		_ = c.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)) // the flag is new
	}
	c.SetHelpFunc(c.printHelp)
	c.RunE = func(cmd *cobra.Command, args []string) error {
		c.app.started = true
		return run(cmd.Context(), args)
	}
	return c.Command
}

// needs returns an argument check that names what is missing.
func needs(names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) < len(names) {
			return errors.New(names[len(args)] + " is missing")
		}
		return nil
	}
}

const anInput = "INPUT (a file, folder, glob or URL, or - for standard input)"
