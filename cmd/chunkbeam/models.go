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
	list := texttable.Table{
		Title:   "Built-in models",
		Columns: []string{"Name", "Language", "Tagset", "Data", "Licence", "F", "Scored on"},
		Note: "Pick one with --model builtin:NAME. F is labelled F from gold tags, on text that the model was not trained on.\n  " +
			"The chunks of UD treebanks come from a rule over their dependencies, not from people.\n  " +
			"The models named -trees serve --chunks all, and their F is EVALB's.",
	}
	mapped := texttable.Table{Title: "Other tagsets, through maps"}
	for _, m := range models.List() {
		list.Add(m.Name, m.Language, m.Tagset, m.Data, m.Licence, m.F, m.Test)
		if len(m.Mapped) > 0 {
			mapped.Add(m.Name, strings.Join(m.Mapped, ", "))
		}
	}
	return []texttable.Table{list, mapped}
}
