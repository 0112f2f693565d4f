package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

// flags adds groups of flags to a command. A flag writes straight into the
// options that the command's job will get.
type flags struct {
	*pflag.FlagSet
	app *app
	cmd *cobra.Command
}

const groupKey = "group"

// group lists the flags that add defines under a heading of the help.
func (f flags) group(heading string, add func()) {
	add()
	f.VisitAll(func(flag *pflag.Flag) {
		if flag.Annotations[groupKey] == nil {
			_ = f.SetAnnotation(flag.Name, groupKey, []string{heading}) // the flag exists
		}
	})
}

// choice defines a flag with completions.
func (f flags) choice(p *string, name, help string, choices ...string) {
	f.StringVar(p, name, "", help+": "+strings.Join(choices, ", "))
	_ = f.cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)) // the flag is new
}

func namesOf(choices []pipelines.Choice) []string {
	var names []string
	for _, c := range choices {
		names = append(names, c.Name)
	}
	return names
}

func (f flags) require(names ...string) {
	for _, name := range names {
		_ = f.cmd.MarkFlagRequired(name) // the flag exists
	}
}

func (f flags) output(o *pipelines.Output, help string) {
	f.StringVarP(&o.Dir, "out", "o", "", help)
	f.BoolVar(&o.Overwrite, "overwrite", false, "replace what an earlier job wrote there")
}

func (f flags) notation(n *pipelines.Notation) {
	f.choice(&n.As, "as", "output format (default parquet, or brackets with --out -)", f.app.catalog.Notations...)
	f.choice(&n.Scheme, "scheme", "chunk tags (default iob2)", f.app.catalog.Schemes...)
}

// reading defines how the main input is read.
func (f flags) reading(in *pipelines.Input) {
	f.group("Reading", func() {
		f.readingWith("", in)
		f.StringVar(&in.MaxRejects, "max-rejects", "", "how many sentences may be unreadable: a share, or a count above 1 (default 1%)")
	})
}

func (f flags) readingWith(prefix string, in *pipelines.Input) {
	f.choice(&in.Format, prefix+"format", "input format (default detected)", f.app.catalog.Formats...)
	f.StringVar(&in.Encoding, prefix+"encoding", "", "such as utf-8, utf-16, big5, gb18030 or windows-1252 (default detected)")
	f.choice(&in.Chunks, prefix+"chunks", "chunks to take from trees or dependencies (default top for Sinica, flat for Penn)",
		"top", "base", "flat", "all")
	f.StringVar(&in.Columns, prefix+"columns", "", "word, tag and chunk columns, by number or name, as in 1,2,4")
	f.choice(&in.TagColumn, prefix+"tag-column", "tags of CoNLL-U", "upos", "xpos")
}

// corpus defines a further corpus. Its reading flags, such as --gold-format, stay out of the help.
func (f flags) corpus(in *pipelines.Input, name, help string) {
	f.StringArrayVar(&in.Paths, name, nil, "`PATH` of "+help)
	f.readingWith(name+"-", in)
	f.VisitAll(func(flag *pflag.Flag) { flag.Hidden = flag.Hidden || strings.HasPrefix(flag.Name, name+"-") })
}

func (f flags) training(t *pipelines.Training) {
	f.group("Training", func() {
		f.choice(&t.Method, "method", "a method, or with commas a cascade (default the best for the input)", namesOf(f.app.catalog.Methods)...)
		f.choice(&t.Vote, "vote", "let the methods vote", "basic", "sentence", "phrase")
		f.choice(&t.RawText, "raw-text", "add a segmenter and a tagger", "crf", "fmm")
		f.choice(&t.Preset, "preset", "a paper's system", namesOf(f.app.catalog.Presets)...)
		f.IntVar(&t.Layer, "layer", 0,
			"cut tags to their first N characters (default 2 for btm, ngram and mbl-rules on CKIP tags; not for span and profile)")
		f.Func("folds", "`N` folds calibrate the confidences; 0 trains faster without (default 5)", func(v string) (err error) {
			if t.Folds, err = strconv.Atoi(v); err != nil || t.Folds < 0 {
				return errors.New("want a whole number")
			} else if t.Folds == 0 {
				t.Folds = -1
			}
			return nil
		})
		f.BoolVar(&t.TaggerErrors, "tagger-errors", false, "also learn from a copy of the treebank with a tagger's errors")
		f.corpus(&t.Taught, "taught", "chunks, trees or parses that a machine made, to learn from but not to trust; may be repeated")
		f.Int64Var(&t.Seed, "seed", 0, "seed of all randomness")
	})
}

func (f flags) selection(s *pipelines.Selection) {
	f.group("Choosing chunks", func() {
		f.Float64Var(&s.MinPrecision, "min-precision", 0, "keep only as many chunks as let the expected precision reach this, such as 0.95")
		f.BoolVar(&s.WholeSentences, "whole-sentences", false, "make --min-precision keep or decline whole sentences")
		f.StringVar(&s.TagMap, "tag-map", "", "table from the input's tags to the model's, as map-tags writes it")
		f.IntVar(&s.Review, "review", 0, "queue the N sentences most worth annotating, in review/ and review.conll")
	})
}

// settings defines a flag for each of the methods' settings that wanted accepts.
func (f flags) settings(values *map[string]string, wanted func(pipelines.Setting) bool) {
	*values = map[string]string{}
	f.group("Methods' settings", func() {
		for _, s := range f.app.catalog.Settings {
			if wanted(s) {
				f.Func(s.Name, settingHelp(s), func(v string) error {
					(*values)[s.Name] = v
					return nil
				})
			}
		}
	})
}

func anySetting(pipelines.Setting) bool  { return true }
func atBracket(s pipelines.Setting) bool { return s.AtBracket }
func forRawText(s pipelines.Setting) bool {
	return s.AtBracket && slices.Contains(s.Owners, "raw text")
}

// settingHelp adds who reads a setting, and with which default.
func settingHelp(s pipelines.Setting) string {
	owners := slices.Clone(s.Owners)
	if defaults := slices.Compact(slices.Clone(s.Defaults)); len(defaults) > 1 {
		for i := range owners {
			owners[i] += " " + s.Defaults[i]
		}
		return fmt.Sprintf("%s (default for %s)", s.Help, strings.Join(owners, ", "))
	} else if defaults[0] != "" {
		return fmt.Sprintf("%s (%s; default %s)", s.Help, strings.Join(owners, ", "), defaults[0])
	}
	return fmt.Sprintf("%s (%s)", s.Help, strings.Join(owners, ", "))
}
