package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/runners"
)

// Built into cmd/chunkbeam, this file prints every command and flag in place of running one.
func init() {
	root := (&app{catalog: pipelines.Catalog()}).root()
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	printCommandTree(root)
	os.Exit(0)
}

func printCommandTree(cmd *cobra.Command) {
	fmt.Printf("%s: command\n", cmd.CommandPath())
	cmd.InitDefaultHelpFlag() // which also brings in the inherited flags
	cmd.InitDefaultVersionFlag()
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		fmt.Printf("%s --%s: %s; default %q; alone %q", cmd.CommandPath(), f.Name, f.Value.Type(), f.DefValue, f.NoOptDefVal)
		if f.Shorthand != "" {
			fmt.Print("; -", f.Shorthand)
		}
		// Another flag of the same name and type could take the place of one of Beam's.
		if slices.ContainsFunc(runners.Flags(), func(o runners.Flag) bool { return strings.ReplaceAll(o.Help, "`", "'") == f.Usage }) {
			fmt.Print("; its meaning in Beam")
		}
		if f.Annotations[cobra.BashCompOneRequiredFlag] != nil {
			fmt.Print("; required")
		}
		fmt.Println()
	})
	for _, child := range cmd.Commands() {
		printCommandTree(child)
	}
}
