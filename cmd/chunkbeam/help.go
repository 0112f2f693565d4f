package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

// The size of --help. --help-all takes as many lines as it needs.
const helpLines, helpWidth = 40, 100

// commonFlags are those outside the main group that users need most, the most needed first.
var commonFlags = strings.Fields("method min-precision chunks format encoding columns taught runner")

// The groups that help topics list. A command's help only points there.
const settingsGroup, beamGroup = "Methods' settings", "Beam's options"

var topicOfGroup = map[string]string{
	settingsGroup: "each method has a page, such as 'chunkbeam help crf'",
	beamGroup:     "'chunkbeam help beam' lists them",
}

func (c *command) printHelp(*cobra.Command, []string) {
	var groups []*pflag.FlagSet
	var pointers string
	for _, g := range c.groups {
		if topic, ok := topicOfGroup[g.Name()]; ok {
			pointers += g.Name() + ": " + topic + ".\n"
		} else {
			groups = append(groups, g.FlagSet)
		}
	}
	groups = append(groups, flagSetOf("General", flagsIn(c.InheritedFlags())))
	text := c.helpIntro(c.Long) + listGroups(groups) + "\n" + pointers
	if !c.app.helpAll {
		text = c.shortHelp(groups)
	}
	_, _ = fmt.Fprintln(c.OutOrStdout(), strings.TrimSpace(text)) // cobra takes no error here
}

func (c *command) helpIntro(description string) string {
	return fmt.Sprintf("%s\n\nUsage: %s\n\nExamples:\n%s\n", description, c.UseLine(), c.Example)
}

// shortHelp has the first paragraph and the main flags. It then adds what
// still fits: the common flags, the other paragraphs, and whole groups of flags.
func (c *command) shortHelp(groups []*pflag.FlagSet) string {
	paragraphs, all := strings.Split(c.Long, "\n\n"), flagsIn(groups...)
	page := func(paragraphs []string, shown []*pflag.Flag) string {
		inOrder := slices.DeleteFunc(slices.Clone(all), func(flag *pflag.Flag) bool { return flag.Hidden || !slices.Contains(shown, flag) })
		return c.helpIntro(strings.Join(paragraphs, "\n\n")) + "\nFlags:\n" + flagSetOf("", inOrder).FlagUsagesWrapped(helpWidth) +
			fmt.Sprintf("\n'%s --help-all' lists the flags by subject. See also 'chunkbeam help topics'.\n", c.CommandPath())
	}
	kept, shown := paragraphs[:1], flagsIn(c.group(mainGroup).FlagSet)
	addIfItFits := func(paragraphs []string, flags ...*pflag.Flag) {
		more := slices.Concat(shown, flags)
		if strings.Count(page(paragraphs, more), "\n") <= helpLines {
			kept, shown = paragraphs, more
		}
	}
	for _, name := range commonFlags {
		addIfItFits(kept, c.Flag(name))
	}
	for i := range paragraphs {
		addIfItFits(paragraphs[:i+1])
	}
	for _, g := range groups {
		addIfItFits(kept, flagsIn(g)...)
	}
	return page(kept, shown)
}

func flagsIn(groups ...*pflag.FlagSet) (flags []*pflag.Flag) {
	for _, g := range groups {
		g.VisitAll(func(flag *pflag.Flag) { flags = append(flags, flag) })
	}
	return flags
}

// flagSetOf returns copies of some flags, none of them hidden.
func flagSetOf(heading string, flags []*pflag.Flag) *pflag.FlagSet {
	set := newFlagSet(heading)
	for _, flag := range flags {
		shown := *flag
		shown.Hidden = false
		set.AddFlag(&shown)
	}
	return set
}

// listGroups lists every flag under the name of its set.
func listGroups(groups []*pflag.FlagSet) (text string) {
	for _, g := range groups {
		if g.HasFlags() {
			text += "\n" + g.Name() + ":\n" + flagSetOf("", flagsIn(g)).FlagUsagesWrapped(helpWidth)
		}
	}
	return text
}

func listChoices(heading string, choices []pipelines.Choice) string {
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
