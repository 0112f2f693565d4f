// Package baseline holds three methods that learn nothing. They show what a
// score is worth: one-word chunks, for instance, never cross a gold bracket.
// Their chunks have no label and confidence 0.
package baseline

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/learn/bisect"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// The chunkers of Random and RightBranching are also method.Parsers.
var (
	// OneWord makes every word a chunk.
	OneWord = define("one-word", "baseline: every word is a chunk", func(int64) method.Chunker { return oneWord{} })
	// Random cuts each gap with probability one half, and splits its tree at
	// random gaps. The draws depend only on the seed and the sentence.
	Random = define("random", "baseline: random cuts and a random binary tree", newRandom)
	// RightBranching splits off one word after another. Its chunks are the
	// first word, the rest, and any final punctuation.
	RightBranching = define("right-branching", "baseline: a right-branching binary tree", newRightBranching)
)

func define(name, summary string, newChunker func(seed int64) method.Chunker) method.Method {
	load := func(_ method.Files, o method.Options) (method.Model, error) {
		return model{name, summary, o.Seed, newChunker}, nil
	}
	return method.Method{
		Name: name, Summary: summary, Supervised: method.Never, Load: load,
		Learn: func(_ context.Context, _ []schemas.Sentence, o method.Options) (method.Model, error) {
			return load(nil, o)
		},
	}
}

type model struct {
	name, summary string
	seed          int64
	newChunker    func(seed int64) method.Chunker
}

func (m model) NewChunker(bool) method.Chunker { return m.newChunker(m.seed) }
func (model) Save() (method.Files, error)      { return method.Files{}, nil }
func (m model) Describe(int) []texttable.Table {
	return []texttable.Table{{Title: m.name, Note: m.summary}}
}

type oneWord struct{}

func (oneWord) Chunk(dst []schemas.Chunk, clause method.Clause) ([]schemas.Chunk, bool) {
	for i := range clause.Len {
		dst = append(dst, schemas.Chunk{Start: i, End: i + 1, Label: schemas.NoLabel})
	}
	return dst, true
}

// parser brackets by a made-up strength for each gap.
type parser struct {
	curve []float64
	cuts  []bool
	tree  bisect.Tree
}

// bracket cuts the gaps weaker than one half, and before final punctuation.
func (p *parser) bracket(dst []schemas.Chunk, clause method.Clause, strength func(gap int) float64) ([]schemas.Chunk, bool) {
	words := clause.Words
	p.curve, p.cuts = p.curve[:0], slices.Grow(p.cuts[:0], len(words))[:len(words)]
	clear(p.cuts)
	bisect.CutFinalPunctuation(p.cuts, words)
	for gap := range len(words) - 1 {
		value := strength(gap)
		if p.cuts[gap] {
			value = -float64(gap + 1)
		}
		p.curve, p.cuts[gap] = append(p.curve, value), value < 0.5
	}
	if !p.tree.Split(clause, p.curve) {
		return dst, false
	}
	return bisect.AppendChunks(dst, p.cuts, clause.Len), true
}

func (p *parser) Tree() string { return p.tree.String() }

type random struct {
	parser
	seed uint64
}

func newRandom(seed int64) method.Chunker { return &random{seed: uint64(seed)} }

func (r *random) Chunk(dst []schemas.Chunk, clause method.Clause) ([]schemas.Chunk, bool) {
	var hash uint64
	for _, word := range clause.Words {
		for i := range len(word) {
			hash = (hash ^ uint64(word[i])) * 0x100000001B3
		}
		hash++
	}
	var source rand.PCG
	source.Seed(r.seed, hash)
	return r.bracket(dst, clause, func(int) float64 { return float64(source.Uint64()>>11) / (1 << 53) })
}

type rightBranching struct{ parser }

func newRightBranching(int64) method.Chunker { return &rightBranching{} }

func (r *rightBranching) Chunk(dst []schemas.Chunk, clause method.Clause) ([]schemas.Chunk, bool) {
	return r.bracket(dst, clause, func(gap int) float64 { return float64(gap) })
}
