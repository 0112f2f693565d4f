package pipelines

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
)

// planner checks a job's options, and gathers the recipe that decides its output.
type planner struct {
	Engine
	ctx      context.Context
	recipe   manifest.Recipe
	warnings []string
	temp     *scratch
	corpora  int // listed so far
}

// wholeFiles is a shard size that splits no file.
const wholeFiles = math.MaxInt64 / 4

// input is a corpus that has been listed and cut into shards.
type input struct {
	stage.Source
	name      string // as the user gave it
	number    int    // among the job's corpora
	bytes     int64
	paths     []string // as the user gave them
	copies    []string // the same, with a file in place of each stream
	isExcerpt bool     // so another pass accounts for the sentences
	allowed   allowance
	selection selection
}

// withoutTrees returns the source for a stage that needs no Sentence.Tree.
func (in *input) withoutTrees() stage.Source {
	src := in.Source
	src.Read.SkipTrees = true
	return src
}

func (in *input) untagged() bool { return in.Raw || in.Read.Format == "words" }

// corpus lists a corpus and enters its files in the recipe. Name is the corpus's flag, or mainInput.
func (p *planner) corpus(name string, in Input, shardSize int64) (*input, error) {
	c, files, err := p.list(name, in, shardSize)
	if err != nil {
		return nil, err
	}
	addInput(p.recipe.Options, name, in) // again, since a job may have filled in its defaults
	p.recipe.Inputs = append(p.recipe.Inputs, files...)
	c.number = p.corpora
	p.corpora++
	return c, nil
}

// treebankCorpus is corpus for one that is learned from or scored against, whose dependencies give chunks.
func (p *planner) treebankCorpus(name string, in Input, shardSize int64) (*input, error) {
	c, err := p.corpus(name, in, shardSize)
	if err == nil {
		c.Read.Dependencies = true
	}
	return c, err
}

// list cuts a corpus into shards, and describes its files.
func (p *planner) list(name string, in Input, shardSize int64) (*input, []store.Info, error) {
	if len(in.Paths) == 0 {
		return nil, nil, usagef("no %s was given", name)
	}
	allowed, err := parseAllowance(in.MaxRejects)
	c := &input{Source: stage.Source{Read: in.reading()}, name: strings.Join(in.Paths[:min(len(in.Paths), 3)], ", "), allowed: allowed}
	if err := cmp.Or(err, c.Read.Validate()); err != nil {
		return nil, nil, usage(err)
	}
	if len(in.Paths) > 3 {
		c.name += ", …"
	}
	paths := slices.Clone(in.Paths)
	streams := map[string]store.Info{}
	for i, path := range paths {
		if isStream(path) {
			copied, info, err := p.temp.spool(p.ctx, path, p.Stdin)
			if err != nil {
				return nil, nil, err
			}
			paths[i], streams[copied] = copied, info
		}
	}
	layout, err := corpus.Plan(p.ctx, paths, c.Read, shardSize)
	if err != nil {
		return nil, nil, err
	}
	c.Raw = layout.Raw
	c.Shards, c.bytes, c.paths, c.copies = layout.Shards, layout.Bytes, in.Paths, paths
	c.SliceBytes = cmp.Or(p.ShardSize, min(max(layout.Bytes/8, 4<<20), 128<<20))
	for _, shard := range c.Shards {
		for i, piece := range shard.Pieces {
			if info, ok := streams[piece.Path]; ok {
				shard.Pieces[i].Source = info.Path
			}
		}
	}
	for i, f := range layout.Files {
		layout.Files[i] = cmp.Or(streams[f.Path], f)
	}
	return c, layout.Files, nil
}

// madeBy returns the manifest of a corpus that is one finished output folder, or nil.
func (p *planner) madeBy(in Input) *manifest.Manifest {
	if len(in.Paths) != 1 {
		return nil
	}
	m, _ := manifest.Read(p.ctx, in.Paths[0]) // the reader reports a faulty one
	return m
}

func (p *planner) warn(warnings ...string) { p.warnings = appendNew(p.warnings, warnings...) }

// setDefault enters in the recipe what a job has made of an option, so that to name a default changes nothing.
func (p *planner) setDefault(name, value string) {
	p.recipe.Options[name] = value
	if value == "" {
		delete(p.recipe.Options, name)
	}
}
