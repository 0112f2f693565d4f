package main

import (
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/pipelines"
)

// choice defines a flag with completions.
func (g group) choice(p *string, name, help string, choices ...string) {
	g.StringVar(p, name, "", help+": "+strings.Join(choices, ", "))
	g.cmd.choices[name] = choices
}

func namesOf(choices []pipelines.Choice) []string {
	var names []string
	for _, c := range choices {
		names = append(names, c.Name)
	}
	return names
}

// countOrNone defines a flag for an option in which 0 is the default, and -1 means none.
func (g group) countOrNone(p *int, name, help string) {
	g.Func(name, help, func(v string) error {
		n, err := strconv.Atoi(v)
		if err != nil || n < 0 {
			return errors.New("want a whole number")
		}
		if n == 0 {
			n = -1
		}
		*p = n
		return nil
	})
}

func (g group) require(names ...string) {
	for _, name := range names {
		_ = cobra.MarkFlagRequired(g.FlagSet, name) // the flag exists
	}
}

const textOutHelp = "output folder, or - to print text in input order"

func (g group) output(o *pipelines.Output, help string) {
	g.StringVarP(&o.Dir, "out", "o", "", help)
	g.BoolVar(&o.Overwrite, "overwrite", false, "replace what an earlier job wrote there")
	g.cmd.output = o
}

func (g group) requiredOutput(o *pipelines.Output, help string) {
	g.output(o, help)
	g.require("out")
}

const (
	modelHelp  = "folder that train or run wrote, or builtin:NAME (default the built-in one that fits)"
	taggerHelp = "model that segments and tags raw text (default the built-in one of its language)"
)

func (g group) model(path *string, help string) {
	g.StringVarP(path, "model", "m", "", help)
	g.cmd.model = path
}

func (g group) notation(n *pipelines.Notation) {
	g.choice(&n.As, "as", "output format (default parquet, or brackets with --out -)", g.cmd.app.catalog.Notations...)
	g.choice(&n.Scheme, "scheme", "chunk tags (default iob2)", g.cmd.app.catalog.Schemes...)
}

// reading defines how the main input is read.
func (c *command) reading(in *pipelines.Input) {
	g := c.group("Reading")
	g.format("", in)
	g.documents(&in.TextColumn, &in.IDColumn)
	g.StringVar(&in.MaxRejects, "max-rejects", "", "how many sentences may be unreadable: a share, or a count above 1 (default 1%)")
	c.input = in
}

func (g group) documents(textColumn, idColumn *string) {
	g.StringVar(textColumn, "text-column", "", "field that holds a document's text (default text, or its usual other names)")
	g.StringVar(idColumn, "id-column", "", "field that names a document (default id, or its usual other names)")
}

// readingText is reading for a command that also takes raw text.
func (c *command) readingText(in *pipelines.Input) {
	c.reading(in)
	g := c.group("Raw text")
	g.StringVar(&in.Language, "language", "", "ISO 639-1 `code` of the text, such as en or zh (default found for each document)")
	g.choice(&in.LineEnds, "line-ends", "what a line end is (default found for each document)", "sentence", "space")
	g.BoolVar(&in.Retag, "retag", false, "ignore the input's tags, and keep its words")
}

func (c *command) grouping(o *pipelines.Grouping) {
	g := c.group("Metadata")
	g.StringArrayVar(&o.Where, "where", nil, "only documents with `KEY=VALUE`, such as year=2020; may be repeated")
	g.StringVar(&o.By, "by", "", "count each value of `KEY` apart, such as year, folder or language")
}

func (g group) format(prefix string, in *pipelines.Input) {
	g.choice(&in.Format, prefix+"format", "input format (default detected)", g.cmd.app.catalog.Formats...)
	g.StringVar(&in.Encoding, prefix+"encoding", "", "such as utf-8, utf-16, big5, gb18030 or windows-1252 (default detected)")
	g.choice(&in.Chunks, prefix+"chunks", "chunks to take from trees or dependencies (default top for Sinica, flat for Penn)",
		"top", "base", "flat", "all")
	g.StringVar(&in.Columns, prefix+"columns", "", "word, tag and chunk columns, by number or name, as in 1,2,4")
	g.choice(&in.TagColumn, prefix+"tag-column", "tags of CoNLL-U", "upos", "xpos")
}

// corpus defines a further corpus. Its reading flags, such as --gold-format, are only in --help-all.
func (g group) corpus(in *pipelines.Input, name, help string) {
	g.StringArrayVar(&in.Paths, name, nil, "`PATH` of "+help+"; may be repeated")
	g.cmd.corpora = append(g.cmd.corpora, in)
	reading := g.cmd.group("Reading --" + name)
	reading.format(name+"-", in)
	reading.VisitAll(func(flag *pflag.Flag) {
		flag.Hidden, flag.Usage = true, "like --"+strings.TrimPrefix(flag.Name, name+"-")
	})
}

func (c *command) training(t *pipelines.Training) {
	g := c.group("Training")
	g.choice(&t.Method, "method", "a method, or with commas a cascade (default the best for the input)", namesOf(c.app.catalog.Methods)...)
	g.choice(&t.Vote, "vote", "let the methods vote", "basic", "sentence", "phrase")
	g.choice(&t.RawText, "raw-text", "add a segmenter and a tagger", "crf", "fmm")
	g.choice(&t.Preset, "preset", "a paper's system", namesOf(c.app.catalog.Presets)...)
	g.IntVar(&t.Layer, "layer", 0,
		"cut tags to their first N characters (default 2 for btm, ngram and mbl-rules on CKIP tags; not for span and profile)")
	g.countOrNone(&t.Folds, "folds", "`N` folds calibrate the confidences; 0 trains faster without (default 5)")
	g.BoolVar(&t.TaggerErrors, "tagger-errors", false, "also learn from a copy of the treebank with a tagger's errors")
	g.corpus(&t.Taught, "taught", "chunks, trees or parses that a machine made, to learn from but not to trust")
	g.Int64Var(&t.Seed, "seed", 0, "seed of all randomness")
	t.Settings = c.methodSettings(anySetting)
}

// choosing defines the flags of every command that brackets, and returns their group.
func (c *command) choosing(minPrecision *float64, tagMap *string) group {
	g := c.group("Choosing chunks")
	g.Float64Var(minPrecision, "min-precision", 0, "keep only as many chunks as let the expected precision reach this, such as 0.95")
	g.StringVar(tagMap, "tag-map", "", "table from the input's tags to the model's, as map-tags writes it")
	return g
}

func (c *command) selection(s *pipelines.Selection) {
	g := c.choosing(&s.MinPrecision, &s.TagMap)
	g.BoolVar(&s.WholeSentences, "whole-sentences", false, "make --min-precision keep or decline whole sentences")
	g.IntVar(&s.Review, "review", 0, "queue the N sentences most worth annotating, in review/ and review.conll")
}

// methodSettings defines a flag for each setting that wanted accepts, and returns the map that gets their values.
func (c *command) methodSettings(wanted func(model.OwnedParam) bool) map[string]string {
	c.settings = map[string]string{}
	g := c.group(settingsGroup)
	for _, p := range model.AllParams() {
		if wanted(p) && g.Lookup(p.Name) == nil {
			g.AddFlag(settingFlag(p, c.settings))
		}
	}
	return c.settings
}

func anySetting(model.OwnedParam) bool   { return true }
func atBracket(p model.OwnedParam) bool  { return p.AtBracket }
func forRawText(p model.OwnedParam) bool { return p.AtBracket && p.Owner == "raw text" }

func settingFlag(p model.OwnedParam, values map[string]string) *pflag.Flag {
	if p.Default != "" {
		p.Help += " (default " + p.Default + ")"
	}
	return mapFlag(p.Name, p.Help, false, values)
}

// mapFlag returns a flag that puts its value into a map, under its name.
func mapFlag(name, help string, isSwitch bool, values map[string]string) *pflag.Flag {
	set := newFlagSet("")
	define := set.Func
	if isSwitch {
		define = set.BoolFunc
	}
	define(name, help, func(v string) error {
		values[name] = v
		return nil
	})
	return set.Lookup(name)
}
