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
	var groups [][]*pflag.Flag
	var lists, pointers string
	c.group("General").AddFlagSet(c.InheritedFlags())
	for _, g := range c.groups {
		if topic, ok := topicOfGroup[g.Name()]; ok {
			pointers += g.Name() + ": " + topic + ".\n"
			continue
		}
		groups = append(groups, flagsIn(g.FlagSet))
		lists += listFlags(g.Name(), flagsIn(g.FlagSet))
	}
	text := c.helpIntro(c.Long) + lists + "\n" + pointers
	if !c.app.helpAll {
		text = c.shortHelp(groups)
	}
	_ = c.app.print(strings.TrimSpace(text) + "\n") // cobra takes no error here
}

func (c *command) helpIntro(description string) string {
	return fmt.Sprintf("%s\n\nUsage: %s\n\nExamples:\n%s\n", description, c.UseLine(), c.Example)
}

// shortHelp has the first paragraph and the main flags. It then adds what
// still fits: the common flags, the other paragraphs, and whole groups of flags.
func (c *command) shortHelp(groups [][]*pflag.Flag) string {
	paragraphs := strings.Split(c.Long, "\n\n")
	page := func(paragraphs []string, shown []*pflag.Flag) string {
		leftOut := func(flag *pflag.Flag) bool { return flag.Hidden || !slices.Contains(shown, flag) }
		inOrder := slices.DeleteFunc(slices.Concat(groups...), leftOut)
		return c.helpIntro(strings.Join(paragraphs, "\n\n")) + listFlags("Flags", inOrder) +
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
	for _, flags := range groups {
		addIfItFits(kept, flags...)
	}
	return page(kept, shown)
}

func flagsIn(set *pflag.FlagSet) (flags []*pflag.Flag) {
	set.VisitAll(func(flag *pflag.Flag) { flags = append(flags, flag) })
	return flags
}

// listFlags lists flags, hidden or not, under a heading.
func listFlags(heading string, flags []*pflag.Flag) string {
	if len(flags) == 0 {
		return ""
	}
	set := newFlagSet(heading)
	for _, flag := range flags {
		shown := *flag
		shown.Hidden = false
		set.AddFlag(&shown)
	}
	return "\n" + heading + ":\n" + set.FlagUsagesWrapped(helpWidth)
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
