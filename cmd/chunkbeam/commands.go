package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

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

func listed(heading string, choices []pipelines.Choice) string {
	width := 0
	for _, c := range choices {
		width = max(width, len(c.Name))
	}
	text := "\n\n" + heading + ":"
	for _, c := range choices {
		text += fmt.Sprintf("\n  %-*s  %s", width, c.Name, c.Help)
	}
	return text
}

const taggerHelp = "model that segments and tags --format raw or words first"

const textOutHelp = "output folder, or - to print text in input order"

const modelHelp = "folder that train or run wrote, or builtin:NAME (default the built-in one that fits)"
