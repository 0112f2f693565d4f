package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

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

func (a *app) run() *cobra.Command {
	var o pipelines.RunOptions
	return a.job(&cobra.Command{
		Use:   "run INPUT... --out DIR",
		Short: "Train, bracket, count and evaluate in one go",
		Long: `Run trains on --treebank, or without one on INPUT. It brackets INPUT, counts its
n-grams, scores the model on --gold, and writes report.html.

The reading flags describe INPUT. The other corpora have their own, such as
--treebank-encoding and --gold-format.`,
		Example: `  chunkbeam run tagged/ --treebank train.txt --gold test.txt --out result
  chunkbeam run brown.zip --out result
  chunkbeam run news.txt --format raw --treebank train.txt --min-precision 0.95 --out result`,
		Args: needs(anInput),
	}, &o.Engine, func(f flags) {
		f.group("Main", func() {
			f.output(&o.Output, "output folder")
			f.corpus(&o.Treebank, "treebank", "trees or chunks to train on; may be repeated")
			f.corpus(&o.Gold, "gold", "trees or chunks to score the model on; may be repeated")
			f.notation(&o.Notation)
			f.Int64Var(&o.MinCount, "min-count", 1, "leave out rarer chunk n-grams")
		})
		f.require("out")
		f.reading(&o.Input)
		f.training(&o.Training)
		f.selection(&o.Selection)
		f.settings(&o.Settings, anySetting)
	}, func(ctx context.Context, args []string) (*pipelines.Summary, error) {
		o.Input.Paths, o.Treebank.MaxRejects, o.Gold.MaxRejects = args, o.Input.MaxRejects, o.Input.MaxRejects
		return pipelines.Run(ctx, o)
	})
}

const taggerHelp = "model that segments and tags --format raw or words first"

func (a *app) count() *cobra.Command {
	var o pipelines.CountOptions
	return a.job(&cobra.Command{
		Use:   "count INPUT... --out DIR",
		Short: "Count the n-grams of tags and of chunks",
		Long: `Count writes the unigrams, bigrams and trigrams of tags to pos_ngrams/, and if
the input has chunks, theirs to chunk_ngrams/.`,
		Example: `  chunkbeam count brown.zip --out counts
  chunkbeam count 'trees/*.txt.gz' --layer 2 --chunks base --min-count 5 --out counts`,
		Args: needs(anInput),
	}, &o.Engine, func(f flags) {
		f.group("Main", func() {
			f.output(&o.Output, "output folder")
			f.IntVar(&o.Layer, "layer", 0, "cut tags to their first N characters (default whole tags)")
			f.Int64Var(&o.MinCount, "min-count", 1, "leave out rarer chunk n-grams")
			f.StringVar(&o.Model, "model", "", taggerHelp)
		})
		f.require("out")
		f.reading(&o.Input)
		f.settings(&o.Settings, forRawText)
	}, func(ctx context.Context, args []string) (*pipelines.Summary, error) {
		o.Input.Paths = args
		return pipelines.Count(ctx, o)
	})
}

func (a *app) train() *cobra.Command {
	var o pipelines.TrainOptions
	return a.job(&cobra.Command{
		Use:   "train INPUT... --out MODEL",
		Short: "Make a model from a treebank, or from tagged text alone",
		Long: "Train makes a model. Given trees or chunks, it also calibrates the model's\nconfidences on held-out folds." +
			listed("Methods", a.catalog.Methods) + listed("Presets", a.catalog.Presets),
		Example: `  chunkbeam train treebank.txt --out model
  chunkbeam train treebank.txt --method btm,ngram --layer 2 --out model
  chunkbeam train train.conll --method crf,svm,tbl --vote phrase --out model
  chunkbeam train treebank.txt more-tagged/ --chunks base --raw-text crf --out model`,
		Args: needs(anInput),
	}, &o.Engine, func(f flags) {
		f.group("Main", func() { f.output(&o.Output, "folder of the model") })
		f.require("out")
		f.training(&o.Training)
		f.reading(&o.Input)
		f.settings(&o.Settings, anySetting)
	}, func(ctx context.Context, args []string) (*pipelines.Summary, error) {
		o.Input.Paths = args
		return pipelines.Train(ctx, o)
	})
}

const textOutHelp = "output folder, or - to print text in input order"

func (a *app) bracket() *cobra.Command {
	var o pipelines.BracketOptions
	return a.job(&cobra.Command{
		Use:   "bracket INPUT... --model MODEL --out DIR",
		Short: "Bracket a corpus with a model",
		Long:  "Bracket applies a model to every sentence, and writes them to sentences/.",
		Example: `  chunkbeam bracket tagged/ --model model --out result
  chunkbeam bracket tagged/ --model model --min-precision 0.99 --review 200 --out result
  chunkbeam bracket news.txt --format raw --model model --as conll --out -`,
		Args: needs(anInput),
	}, &o.Engine, func(f flags) {
		f.group("Main", func() {
			f.StringVarP(&o.Model, "model", "m", "", "folder that train or run wrote")
			f.output(&o.Output, textOutHelp)
			f.notation(&o.Notation)
		})
		f.require("model", "out")
		f.selection(&o.Selection)
		f.reading(&o.Input)
		f.settings(&o.Settings, atBracket)
	}, func(ctx context.Context, args []string) (*pipelines.Summary, error) {
		o.Input.Paths = args
		return pipelines.Bracket(ctx, o)
	})
}

func (a *app) evaluate() *cobra.Command {
	var o pipelines.EvaluateOptions
	return a.job(&cobra.Command{
		Use:   "evaluate --gold PATH --predicted PATH",
		Short: "Score predicted brackets against gold ones",
		Long: `Evaluate scores chunks, trees, words and tags. Both corpora must spell the same
text in the same order; they may be in any format, and be segmented differently.

The reading flags describe the gold. The predicted corpus has its own, such as
--predicted-format and --predicted-columns.`,
		Example: `  chunkbeam evaluate --gold test.txt --predicted result
  chunkbeam evaluate --gold test.conll --predicted other-tool.conll --json
  chunkbeam evaluate --gold both.txt --columns 1,2,3 --predicted both.txt --predicted-columns 1,2,4`,
		Args: cobra.NoArgs,
	}, &o.Engine, func(f flags) {
		f.group("Main", func() {
			f.StringArrayVar(&o.Gold.Paths, "gold", nil, "`PATH` of the right answers; may be repeated")
			f.corpus(&o.Predicted, "predicted", "what is scored; may be repeated")
			f.output(&o.Output, "folder for evaluation.json and report.html (default none)")
			f.IntVar(&o.Layer, "layer", 0, "POS layer at which tags are scored too (default 2)")
			f.StringVar(&o.Evalb, "evalb", "", "EVALB parameter file (default Collins's settings)")
			f.StringVar(&o.Model, "model", "", "model whose training words count as seen (default the one that segmented the text)")
		})
		f.require("gold", "predicted")
		f.reading(&o.Gold)
	}, func(ctx context.Context, _ []string) (*pipelines.Summary, error) {
		o.Predicted.MaxRejects = o.Gold.MaxRejects
		return pipelines.Evaluate(ctx, o)
	})
}

func (a *app) convert() *cobra.Command {
	var o pipelines.ConvertOptions
	return a.job(&cobra.Command{
		Use:   "convert INPUT... --out DIR",
		Short: "Write a corpus, or chunkbeam's own output, in another format",
		Long:  "Convert writes a corpus to sentences/ in another format. With --model it segments\nand tags raw text, and stops there.",
		Example: `  chunkbeam convert wsj/ --chunks flat --as conll --out - > wsj.conll
  chunkbeam convert result --as brackets --out - | head
  chunkbeam convert news.txt --format raw --model model --as tagged --out tagged`,
		Args: needs(anInput),
	}, &o.Engine, func(f flags) {
		f.group("Main", func() {
			f.output(&o.Output, textOutHelp)
			f.notation(&o.Notation)
			f.StringVar(&o.Model, "model", "", taggerHelp)
		})
		f.require("out")
		f.reading(&o.Input)
		f.settings(&o.Settings, forRawText)
	}, func(ctx context.Context, args []string) (*pipelines.Summary, error) {
		o.Input.Paths = args
		return pipelines.Convert(ctx, o)
	})
}

func (a *app) experiment() *cobra.Command {
	var o pipelines.ExperimentOptions
	names := namesOf(a.catalog.Experiments)
	return a.job(&cobra.Command{
		Use:   "experiment NAME INPUT... --out DIR",
		Short: "Make the papers' tables from your treebank",
		Long:  "Experiment cross-validates on a treebank, and writes results/, tables.md and\nreport.html." + listed("Experiments", a.catalog.Experiments),
		Example: `  chunkbeam experiment btm treebank.txt --out btm
  chunkbeam experiment voting train.conll --test test.conll --out voting
  chunkbeam experiment compare treebank.txt --method crf,btm+ngram,phrase:crf+svm+tbl --out compare`,
		Args: needs("NAME ("+strings.Join(names, ", ")+")", anInput),
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			if len(args) == 0 {
				return names, cobra.ShellCompDirectiveNoFileComp
			}
			return nil, cobra.ShellCompDirectiveDefault
		},
	}, &o.Engine, func(f flags) {
		f.group("Main", func() {
			f.output(&o.Output, "output folder")
			f.IntVar(&o.Folds, "folds", 0, "number of folds (default 10; 5 for compare, 3 for voting)")
			f.corpus(&o.Test, "test", "one test set, in place of folds; may be repeated")
			f.Int64Var(&o.Seed, "seed", 0, "seed of the folds and of all other randomness")
			f.IntVar(&o.Layer, "layer", 0, "cut tags to their first N characters, where the experiment does not vary it")
			f.StringVar(&o.Method, "method", "", "systems for compare; + joins a cascade or vote (default crf,tbl,btm+ngram)")
			f.Float64Var(&o.MinPrecision, "min-precision", 0, "make each system of compare drop its doubtful chunks")
		})
		f.require("out")
		f.reading(&o.Input)
		f.settings(&o.Settings, anySetting)
	}, func(ctx context.Context, args []string) (*pipelines.Summary, error) {
		o.Name, o.Input.Paths, o.Test.MaxRejects = args[0], args[1:], o.Input.MaxRejects
		return pipelines.Experiment(ctx, o)
	})
}

func (a *app) mapTags() *cobra.Command {
	var o pipelines.MapTagsOptions
	return a.job(&cobra.Command{
		Use:   "map-tags INPUT... --to PATH --out DIR",
		Short: "Learn a map from one tagset to another",
		Long: `Map-tags learns which tag of --to each tag of INPUT stands for, from the words
that the two corpora share. Edit the table if you like, and give it to bracket.`,
		Example: `  chunkbeam map-tags brown.zip --to train.conll --out map
  chunkbeam bracket brown.zip --model model --tag-map map/tag-map.tsv --out result`,
		Args: needs(anInput),
	}, &o.Engine, func(f flags) {
		f.group("Main", func() {
			f.corpus(&o.To, "to", "a corpus with the model's tags; may be repeated")
			f.output(&o.Output, "folder for tag-map.tsv, or - to print it")
		})
		f.require("to", "out")
		f.reading(&o.Input)
	}, func(ctx context.Context, args []string) (*pipelines.Summary, error) {
		o.Input.Paths, o.To.MaxRejects = args, o.Input.MaxRejects
		return pipelines.MapTags(ctx, o)
	})
}

func (a *app) inspect() *cobra.Command {
	var o pipelines.InspectOptions
	cmd := &cobra.Command{
		Use:   "inspect MODEL|DIR [SENTENCE]",
		Short: "Show what is in a model or an output, or why a sentence gets its brackets",
		Long: `Inspect lists what a model learned, or what an output folder holds. Given a
sentence, it shows which pattern, template, rule or φ² curve decided it.`,
		Example: `  chunkbeam inspect model --top 20
  chunkbeam inspect result
  chunkbeam inspect model --sentence 'the/DT dog/NN barks/VBZ ./.'`,
		Args: needs("MODEL or DIR"),
		RunE: func(cmd *cobra.Command, args []string) error {
			a.started = true
			o.Path, o.Sentence = args[0], strings.TrimSpace(o.Sentence+" "+strings.Join(args[1:], " "))
			text, err := pipelines.Inspect(cmd.Context(), o)
			if err == nil {
				_, err = fmt.Fprint(a.stdout, text)
			}
			return err
		},
	}
	f := a.flagsOf(cmd)
	f.group("Main", func() {
		f.IntVar(&o.Top, "top", 10, "rows in each table")
		f.StringVar(&o.Sentence, "sentence", "", "a sentence to bracket and explain")
		f.choice(&o.Format, "format", "format of the sentence (default detected)", a.catalog.Formats...)
		f.StringVar(&o.TagMap, "tag-map", "", "table from the sentence's tags to the model's")
	})
	f.settings(&o.Settings, atBracket)
	return cmd
}
