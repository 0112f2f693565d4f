package main

import (
	"context"
	"encoding/json"
	"strings"

	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/models"
)

func (a *app) models() *cobra.Command {
	var credits, asJSON bool
	c := a.command(&cobra.Command{
		Use:   "models",
		Short: "List the built-in models",
		Long: `Models lists the built-in models, with their data, licences and scores. Without
--model, run and bracket pick the one that fits the input's tagset and language.`,
		Example: `  chunkbeam models
  chunkbeam bracket tagged.txt --model builtin:english --out -`,
		Args: cobra.NoArgs,
	})
	g := c.group(mainGroup)
	g.BoolVar(&credits, "credits", false, "name the people who labelled the data, and its licences")
	g.BoolVar(&asJSON, "json", false, "print the list as JSON")
	return c.plain(func(context.Context, []string) error {
		switch {
		case credits:
			return a.print(models.Credits())
		case asJSON:
			return json.NewEncoder(a.stdout).Encode(models.List())
		}
		return a.print(texttable.Text(modelTables()))
	})
}

func modelTables() []texttable.Table {
	raw := texttable.Table{
		Title:   "Languages, from raw text",
		Columns: []string{"Code", "Language", "Model", "F", "Long NPs", "F from words", "Tags"},
		Note: "F is labelled F with our own sentences, tokens and tags, on text that was not learned.\n  " +
			"Long NPs is F on noun phrases of several words. The last two columns start from the treebank's words.",
	}
	list := texttable.Table{
		Title:   "Built-in models",
		Columns: []string{"Name", "Language", "Tagset", "Data", "Licence", "F", "Long NPs", "Scored on"},
		Note: "Pick one with --model builtin:NAME. F is labelled F from gold tags, on text that the model was not trained on.\n  " +
			"The chunks of UD treebanks come from a rule over their dependencies, not from people.\n  " +
			"The models named -trees serve --chunks all, and their F is EVALB's.",
	}
	across := texttable.Table{
		Title:   "Other treebanks, from gold tags",
		Columns: []string{"Model", "Treebank", "Learned from", "F", "Precision when 95 is asked"},
	}
	mapped := texttable.Table{Title: "Other tagsets, through maps"}
	for _, m := range models.List() {
		list.Add(m.Name, m.Language, m.Tagset, m.Data, m.Licence, m.F, measured(m.NounF), m.Test)
		if m.Raw != nil {
			raw.Add(m.Raw.Code, m.Language, m.Name, m.Raw.F, m.Raw.NounF, measured(m.Raw.WordsF), measured(m.Raw.Tags))
		}
		for _, score := range m.Across {
			across.Add(m.Name, score.Treebank, map[bool]string{true: "yes", false: "no"}[score.Learned], score.F, score.Precision)
		}
		if len(m.Mapped) > 0 {
			mapped.Add(m.Name, strings.Join(m.Mapped, ", "))
		}
	}
	return []texttable.Table{raw, list, across, mapped}
}

// measured leaves the cell of a missing score empty.
func measured(score float64) any {
	if score == 0 {
		return ""
	}
	return score
}
