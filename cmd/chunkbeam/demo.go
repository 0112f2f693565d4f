package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/memfs"
	"github.com/spf13/cobra"

	"github.com/chunkbeam/chunkbeam/fixtures"
	"github.com/chunkbeam/chunkbeam/pipelines"
)

// demoFiles is where the demo's jobs find the fixtures.
const demoFiles = "memfs://fixtures/"

// demoJobs are the demo's two runs. The second goes in a folder within the first.
var demoJobs = []struct{ title, folder, method, input, treebank, gold string }{
	{"Chinese, top layer, by BTM and a 4-gram", "", "btm,ngram", "chinese/tagged.txt", "chinese/treebank.txt", "chinese/gold.txt"},
	{"English, flat chunks, by a CRF", "/english", "crf", "english/tagged.txt", "english/treebank.mrg", "english/gold.mrg"},
}

func (a *app) demo() *cobra.Command {
	var engine pipelines.Engine
	var out pipelines.Output
	c := a.command(&cobra.Command{
		Use:   "demo",
		Short: "Run the whole job on small built-in corpora",
		Long: `Demo trains on a small Chinese and a small English treebank, brackets some tagged
text with each model, and scores it. The corpora are model-labelled.`,
		Example: "  chunkbeam demo\n  chunkbeam demo --out demo-out",
		Args:    cobra.NoArgs,
	})
	c.group(mainGroup).output(&out, "folder to keep the output in, with the English job in english/ (default none)")
	config := c.running(&engine)
	return c.plain(func(ctx context.Context, _ []string) error {
		if _, err := a.start(&engine, config); err != nil {
			return err
		}
		engine.Progress = nil // each stage takes a moment
		return a.runDemo(ctx, engine, out)
	})
}

func (a *app) runDemo(ctx context.Context, engine pipelines.Engine, out pipelines.Output) error {
	err := fs.WalkDir(fixtures.FS, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fixtures.FS.ReadFile(name)
		memfs.Write(demoFiles+name, data)
		return err
	})
	if err != nil {
		return err
	}
	closing := fmt.Sprintf("Open %s/report.html, or try: chunkbeam inspect %[1]s\n", out.Dir)
	if out.Dir == "" {
		out.Dir, err = os.MkdirTemp("", "chunkbeam-demo-")
		if err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(out.Dir) }()
		closing = "To keep the tables, the models and the reports: chunkbeam demo --out demo-out\n"
	}
	for _, job := range demoJobs {
		corpus := func(name string) pipelines.Input { return pipelines.Input{Paths: []string{demoFiles + name}} }
		o := pipelines.RunOptions{Engine: engine, Input: corpus(job.input), Treebank: corpus(job.treebank), Gold: corpus(job.gold)}
		o.Method, o.Output = job.method, pipelines.Output{Dir: out.Dir + job.folder, Overwrite: out.Overwrite}
		text, err := demonstrate(ctx, o)
		if err != nil {
			return err
		}
		if err := a.print(job.title + "\n" + text + "\n"); err != nil {
			return err
		}
	}
	a.say("%s", closing)
	return nil
}

// demonstrate runs a job and returns its first sentences and its score.
func demonstrate(ctx context.Context, o pipelines.RunOptions) (string, error) {
	const shown = 4
	summary, err := pipelines.Run(ctx, o)
	if err != nil {
		return "", err
	}
	var scores struct{ Unlabelled struct{ F float64 } }
	if err := json.Unmarshal(summary.Evaluation, &scores); err != nil {
		return "", err
	}
	var brackets strings.Builder
	o.Stdout = &brackets
	_, err = pipelines.Convert(ctx, pipelines.ConvertOptions{
		Engine: o.Engine, Input: pipelines.Input{Paths: []string{o.Output.Dir}}, Output: pipelines.Output{Dir: "-"},
	})
	lines := strings.Split(brackets.String(), "\n")
	return fmt.Sprintf("  %s\n  %d sentences bracketed; unlabelled F %.1f on the gold trees\n",
		strings.Join(lines[:min(shown, len(lines))], "\n  "), summary.Matched, scores.Unlabelled.F), err
}
