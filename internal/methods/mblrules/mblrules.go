// Package mblrules implements Zhang and Zhou, "Chinese Base-Phrases Chunking"
// (SIGHAN 2002). A memory-based learner gives each word a boundary (L, R, I, O or
// LR) and a type from the tags around it. Three stages turn those into phrases:
//
//  1. brackets that face each other are paired;
//  2. brackets left over are repaired with tag-sequence rules and separators;
//  3. types are corrected from lists of words.
package mblrules

import (
	"context"
	"errors"
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/learn/labelset"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods/mbl"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	fileName = "mbl-rules/model.bin"
	// The first format ends before the lists of Figure 2.
	firstFormat, format = "mbl-rules 1", "mbl-rules 2"
)

const (
	pairing = 1 + iota
	repair
	retyping
)

var (
	stageParam = method.AtBracket(method.IntParam("stage", retyping, pairing, retyping,
		"last stage of mbl-rules: 1 pairs brackets, 2 repairs them with rules, 3 corrects types"))
	repairParam = method.AtBracket(method.ChoiceParam("repair",
		"stage 2 of mbl-rules; the paper's, or one that completes any bracket at a separator, or only those that then fit rules",
		"paper", "any", "rules"))
)

// Method is the memory-based chunker with rule repair.
var Method = method.Method{
	Name:       "mbl-rules",
	Summary:    "memory-based boundaries, repaired by tag-sequence rules and word lists",
	Params:     append([]method.Param{stageParam, repairParam, feature.Window}, mbl.SearchParams...),
	Supervised: method.Always,
	Learn:      learn,
	Load:       load,
}

type model struct {
	memory  *mbl.Memory
	grammar *grammar
	// figure is nil in a model of the first format.
	figure *figure
	stage  int
	// loose is any or rules, or empty for the paper's repair.
	loose string
}

// with applies the settings that may change after training.
func (m *model) with(o method.Options) (method.Model, error) {
	_, chosen := o.Params[repairParam.Name]
	m.stage = o.Int(stageParam)
	switch {
	case o.Text(repairParam) != "paper":
		m.loose = o.Text(repairParam)
	case m.figure == nil && chosen:
		return nil, errors.New("--repair paper: this model is from an earlier release and lacks the lists for it (train it again)")
	case m.figure == nil:
		m.loose = "any" // the default of its release
	}
	return m, nil
}

func remember(ctx context.Context, data []schemas.Sentence, o method.Options) (*mbl.Memory, error) {
	set := feature.NewSet(o.CoarseLayer(), "")
	set.AddCells(feature.Tag, o.Int(feature.Window))
	return mbl.Remember(ctx, data, mbl.Setup{Set: set, Scheme: labelset.BIOES}, o)
}

func learn(ctx context.Context, data []schemas.Sentence, o method.Options) (method.Model, error) {
	memory, err := remember(ctx, data, o)
	if err != nil {
		return nil, fmt.Errorf("mbl-rules: %w", err)
	}
	m := &model{memory: memory, grammar: learnGrammar(data, o.CoarseLayer())}
	m.figure, err = learnFigure(ctx, m.grammar, data, o)
	if err != nil {
		return nil, fmt.Errorf("mbl-rules: %w", err)
	}
	return m.with(o)
}

func (m *model) Save() (method.Files, error) {
	w := binfmt.NewWriter(format)
	if m.figure == nil {
		w = binfmt.NewWriter(firstFormat)
	}
	m.memory.Write(w)
	m.grammar.write(w)
	if m.figure != nil {
		m.figure.write(w)
	}
	return method.Files{fileName: w.Bytes()}, nil
}

func load(files method.Files, o method.Options) (method.Model, error) {
	r := binfmt.NewReader(files[fileName], firstFormat)
	first := r.Err() == nil
	if !first {
		r = binfmt.NewReader(files[fileName], format)
	}
	m := &model{memory: mbl.Read(r), grammar: readGrammar(r)}
	m.grammar.bareMarkers = first
	if !first {
		m.figure = readFigure(r, m.grammar)
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	return m.with(o)
}

// chunker joins the learner to the three stages.
type chunker struct {
	stages
	labeller *mbl.Labeller
	labels   *labelset.Set
	// boundaries holds the boundary of each label id.
	boundaries []boundary
	marks      []mark
	decoded    []schemas.Chunk
}

func (m *model) NewChunker(bool) method.Chunker { return m.newChunker() }

func (m *model) newChunker() *chunker {
	c := &chunker{labeller: m.memory.NewLabeller(), labels: m.memory.Labels}
	c.stages = stages{grammar: m.grammar, last: m.stage, checked: m.loose == "rules"}
	if m.loose == "" {
		c.figure = m.figure
	}
	for id := range int32(c.labels.Len()) {
		c.boundaries = append(c.boundaries, boundaryOf[c.labels.Name(id)[0]])
	}
	return c
}

var boundaryOf = map[byte]boundary{'O': outside, 'B': left, 'I': inside, 'E': right, 'S': left | right}

func (c *chunker) Chunk(dst []schemas.Chunk, clause method.Clause) ([]schemas.Chunk, bool) {
	marks, chances := c.predict(clause)
	first := len(dst)
	dst = c.run(dst, marks, clause)
	labelset.Rate(dst[first:], chances)
	return dst, true
}

// predict returns each word's mark and the chance that it is right, until the next call.
func (c *chunker) predict(clause method.Clause) ([]mark, []float64) {
	ids, chances := c.labeller.Label(clause)
	c.marks = c.marks[:0]
	for i, id := range ids {
		m := mark{boundary: c.boundaries[id]}
		// Decoding a label alone names its type, even one that depends on the tag.
		c.decoded = c.labels.Decode(c.decoded[:0], ids[i:i+1], clause.Tags[i:i+1])
		if len(c.decoded) > 0 {
			m.label = c.decoded[0].Label
		}
		c.marks = append(c.marks, m)
	}
	return c.marks, chances
}
