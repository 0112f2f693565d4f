package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/runners"
)

// help shows the help of a command, or a topic: the options of Beam, or the settings that have one owner.
func (a *app) help() *cobra.Command {
	topics := slices.Concat(a.catalog.Methods, []pipelines.Choice{
		{Name: "learners", Help: "settings of every method that holds its treebank in memory, such as crf and svm"},
		{Name: "raw-text", Help: "settings of the segmenter and the tagger"},
		{Name: "beam", Help: "options of Flink, Spark, Prism and Dataflow"},
	})
	pages := map[string]func() string{}
	for _, topic := range topics {
		pages[topic.Name] = func() string { return settingsPage(topic) }
	}
	pages["beam"] = beamPage
	pages["topics"] = func() string { return "Usage: chunkbeam help TOPIC" + listChoices("Topics", topics) + "\n" }
	return &cobra.Command{
		Use:   "help [COMMAND|TOPIC]",
		Short: "Explain a command, a method's settings or Beam's options",
		ValidArgsFunction: func(cmd *cobra.Command, _ []string, _ string) ([]string, cobra.ShellCompDirective) {
			names := append(namesOf(topics), "topics")
			for _, command := range cmd.Root().Commands() {
				names = append(names, command.Name())
			}
			return names, cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if page := pages[strings.Join(args, "-")]; page != nil {
				return a.print(page())
			}
			command, _, err := cmd.Root().Find(args)
			if err != nil {
				return fmt.Errorf("there is no command or topic %q ('chunkbeam help topics' lists the topics)", args[0])
			}
			command.InitDefaultVersionFlag()
			return command.Help()
		},
	}
}

func settingsPage(topic pipelines.Choice) string {
	training := newFlagSet("Flags of train, run and experiment")
	bracketing := newFlagSet("Flags that bracket takes too, since they need no new model")
	for _, p := range model.AllParams() {
		switch {
		case strings.ReplaceAll(p.Owner, " ", "-") != topic.Name:
		case p.AtBracket:
			describe(bracketing, p.Name, p.Help, p.Default)
		default:
			describe(training, p.Name, p.Help, p.Default)
		}
	}
	return topic.Name + ": " + topic.Help + "\n" + listGroups([]*pflag.FlagSet{training, bracketing})
}

// describe adds a flag that is only to be listed.
func describe(set *pflag.FlagSet, name, help, byDefault string) {
	if byDefault != "" {
		help += " (default " + byDefault + ")"
	}
	set.Func(name, help, nil)
}

const beamIntro = `Every command that has --runner takes Beam's options under their Beam names.

--beam NAME=VALUE gives any of them too. Use it where a method's setting has the same name:
  chunkbeam run … --runner dataflow --network large --beam network=my-vpc
A value that the setting cannot have goes to Beam, so --network my-vpc works as well.
`

func beamPage() string {
	var byRunners command
	for _, option := range runners.Flags() {
		heading := "Refused, since a command must wait for each of its jobs"
		if option.Runners != "" {
			heading = "For " + option.Runners
		}
		byRunners.group(heading).beamOption(option, nil)
	}
	var groups []*pflag.FlagSet
	for _, g := range byRunners.groups {
		groups = append(groups, g.FlagSet)
	}
	slices.SortFunc(groups, func(a, b *pflag.FlagSet) int { return strings.Compare(a.Name(), b.Name()) })
	return beamIntro + listGroups(groups)
}
