package main

import (
	"fmt"
	"maps"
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
	byAtBracket := map[bool][]*pflag.Flag{}
	for _, p := range model.AllParams() {
		if strings.ReplaceAll(p.Owner, " ", "-") == topic.Name {
			byAtBracket[p.AtBracket] = append(byAtBracket[p.AtBracket], settingFlag(p, nil))
		}
	}
	return topic.Name + ": " + topic.Help + "\n" + listFlags("Flags of train, run and experiment", byAtBracket[false]) +
		listFlags("Flags that bracket takes too, since they need no new model", byAtBracket[true])
}

const beamIntro = `Every command that has --runner takes Beam's options under their Beam names.

--beam NAME=VALUE gives any of them too. Use it where a method's setting has the same name:
  chunkbeam run … --runner dataflow --network large --beam network=my-vpc
A value that the setting cannot have goes to Beam, so --network my-vpc works as well.
`

func beamPage() string {
	byRunners := map[string][]*pflag.Flag{}
	for _, option := range runners.Flags() {
		byRunners[option.Runners] = append(byRunners[option.Runners], beamFlag(option, nil))
	}
	text := beamIntro
	for _, names := range slices.Sorted(maps.Keys(byRunners)) {
		if names != "" {
			text += listFlags("For "+names, byRunners[names])
		}
	}
	return text + listFlags("Refused, since a command must wait for each of its jobs", byRunners[""])
}
