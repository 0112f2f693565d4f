package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// The size of --help. --help-all has every flag, however many lines they take.
const helpLines, helpWidth = 40, 100

// mainGroup holds the flags without which a command is of little use.
const mainGroup = "Main"

// commonFlags are those of the other groups that users need most, the most needed first.
var commonFlags = strings.Fields("method min-precision chunks format encoding columns taught runner")

// addHelp gives every command --help and --help-all.
func addHelp(root *cobra.Command) {
	var asked, all bool
	root.PersistentFlags().BoolVarP(&asked, "help", "h", false, "show the most needed flags")
	root.PersistentFlags().BoolFunc("help-all", "show every flag", func(string) error {
		asked, all = true, true
		return nil
	})
	for _, cmd := range root.Commands() {
		cmd.SetHelpFunc(func(cmd *cobra.Command, _ []string) {
			page := fullHelp(cmd)
			if !all {
				page = page.shortened()
			}
			_, _ = fmt.Fprint(cmd.OutOrStdout(), page) // cobra takes no error here
		})
	}
}

// helpPage is what a command's help shows.
type helpPage struct {
	cmd        *cobra.Command
	paragraphs []string
	flags      []*pflag.Flag
	// more counts the flags that are left out.
	more int
}

func fullHelp(cmd *cobra.Command) helpPage {
	page := helpPage{cmd: cmd, paragraphs: strings.Split(strings.TrimSpace(cmd.Long), "\n\n")}
	cmd.InheritedFlags() // which adds them to the command's own
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { page.flags = append(page.flags, flag) })
	return page
}

// shortened keeps the first paragraph and the main flags. It then adds what
// still fits: the common flags, the other paragraphs, and whole groups of flags.
func (p helpPage) shortened() helpPage {
	full := p
	short := helpPage{cmd: full.cmd, paragraphs: full.paragraphs[:1]}
	withFlags := func(wanted func(*pflag.Flag) bool) helpPage {
		page := short
		page.flags = slices.DeleteFunc(slices.Clone(full.flags), func(flag *pflag.Flag) bool {
			return flag.Hidden || !wanted(flag) && !slices.Contains(short.flags, flag)
		})
		page.more = len(full.flags) - len(page.flags)
		return page
	}
	try := func(page helpPage) {
		if strings.Count(page.String(), "\n") <= helpLines {
			short = page
		}
	}
	short = withFlags(func(flag *pflag.Flag) bool { return groupOf(flag) == mainGroup })
	for _, name := range commonFlags {
		try(withFlags(func(flag *pflag.Flag) bool { return flag.Name == name }))
	}
	for i := range full.paragraphs {
		page := short
		page.paragraphs = full.paragraphs[:i+1]
		try(page)
	}
	for _, group := range full.groups() {
		try(withFlags(func(flag *pflag.Flag) bool { return groupOf(flag) == group }))
	}
	return short
}

func groupOf(flag *pflag.Flag) string {
	if named := flag.Annotations[groupKey]; named != nil {
		return named[0]
	}
	return "General"
}

func (p helpPage) groups() (names []string) {
	for _, flag := range p.flags {
		if !slices.Contains(names, groupOf(flag)) {
			names = append(names, groupOf(flag))
		}
	}
	return names
}

// String lists the flags by group, or if some are left out, as one list.
func (p helpPage) String() string {
	text := fmt.Sprintf("%s\n\nUsage: %s\n\nExamples:\n%s\n", strings.Join(p.paragraphs, "\n\n"), p.cmd.UseLine(), p.cmd.Example)
	if p.more > 0 {
		return text + listFlags("Flags", p.flags) + fmt.Sprintf("\n'%s --help-all' shows %d more flags.\n", p.cmd.CommandPath(), p.more)
	}
	var rare string
	for _, group := range p.groups() {
		var usual, hidden []*pflag.Flag
		for _, flag := range p.flags {
			if groupOf(flag) == group && flag.Hidden {
				hidden = append(hidden, flag)
			} else if groupOf(flag) == group {
				usual = append(usual, flag)
			}
		}
		text, rare = text+listFlags(group, usual), rare+listFlags(group+", seldom needed", hidden)
	}
	return text + rare
}

func listFlags(heading string, flags []*pflag.Flag) string {
	if len(flags) == 0 {
		return ""
	}
	set := pflag.NewFlagSet(heading, pflag.ContinueOnError)
	set.SortFlags = false
	for _, flag := range flags {
		shown := *flag
		shown.Hidden = false
		set.AddFlag(&shown)
	}
	return "\n" + heading + ":\n" + set.FlagUsagesWrapped(helpWidth)
}
