package pipelines

import (
	"cmp"
	"context"
	"fmt"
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

func newPlanner(ctx context.Context, command string, e Engine, temp *scratch) *planner {
	p := &planner{Engine: e, ctx: ctx, temp: temp, recipe: manifest.Recipe{Command: command, Options: map[string]string{}}}
	p.option("shard-size", e.ShardSize)
	return p
}

// option enters a value in the recipe, unless it is the default.
func (p *planner) option(name string, value any) {
	if text := fmt.Sprint(value); text != "" && text != "0" && text != "false" {
		p.recipe.Options[name] = text
	}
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
}

// withoutTrees returns the source for a stage that needs no Sentence.Tree.
func (in *input) withoutTrees() stage.Source {
	src := in.Source
	src.Read.SkipTrees = true
	return src
}

func (in *input) untagged() bool { return in.Read.Format == "raw" || in.Read.Format == "words" }

// corpus lists a corpus and enters it in the recipe. Role is the corpus's flag,
// or "" for the main input.
func (p *planner) corpus(role string, in Input, shardSize int64) (*input, error) {
	c := &input{name: strings.Join(in.Paths[:min(len(in.Paths), 3)], ", "), number: p.corpora}
	p.corpora++
	in.Format = corpus.FormatName(in.Format)
	c.Read = corpus.Options{Format: in.Format, Encoding: in.Encoding, Chunks: in.Chunks, Columns: in.Columns, TagColumn: in.TagColumn}
	c.Read.Dependencies = slices.Contains([]string{"treebank", "gold", "taught", "test"}, role) ||
		role == "" && (p.recipe.Command == "train" || p.recipe.Command == "experiment")
	label, prefix := "input", ""
	if role != "" {
		label, prefix = role, role+"-"
	}
	if len(in.Paths) == 0 {
		return nil, usagef("no %s was given", label)
	} else if len(in.Paths) > 3 {
		c.name += ", …"
	}
	var err error
	if c.allowed, err = parseAllowance(in.MaxRejects); err != nil {
		return nil, usage(err)
	}
	if err := c.Read.Validate(); err != nil {
		return nil, usage(err)
	}
	p.option(label, strings.Join(in.Paths, " "))
	p.option(prefix+"format", in.Format)
	p.option(prefix+"encoding", in.Encoding)
	p.option(prefix+"chunks", in.Chunks)
	p.option(prefix+"columns", in.Columns)
	p.option(prefix+"tag-column", in.TagColumn)

	paths := slices.Clone(in.Paths)
	streams := map[string]store.Info{}
	for i, path := range paths {
		if isStream(path) {
			var info store.Info
			if paths[i], info, err = p.temp.spool(p.ctx, path, p.Stdin); err != nil {
				return nil, err
			}
			streams[paths[i]] = info
		}
	}
	layout, err := corpus.Plan(p.ctx, paths, c.Read, shardSize)
	if err != nil {
		return nil, err
	}
	c.Shards, c.bytes, c.paths, c.copies = layout.Shards, layout.Bytes, in.Paths, paths
	c.SliceBytes = cmp.Or(p.ShardSize, min(max(layout.Bytes/8, 4<<20), 128<<20))
	for _, shard := range c.Shards {
		for i, piece := range shard.Pieces {
			if info, ok := streams[piece.Path]; ok {
				shard.Pieces[i].Source = info.Path
			}
		}
	}
	for _, f := range layout.Files {
		if info, ok := streams[f.Path]; ok {
			f = info
		}
		p.recipe.Inputs = append(p.recipe.Inputs, f)
	}
	return c, nil
}

// madeBy returns the manifest of a corpus that is one finished output folder, or nil.
func (p *planner) madeBy(in Input) *manifest.Manifest {
	if len(in.Paths) != 1 {
		return nil
	}
	m, _ := manifest.Read(p.ctx, in.Paths[0]) // the reader reports a faulty one
	return m
}
