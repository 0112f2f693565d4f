package segment

import (
	"context"
	"math"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/methods/crf"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
)

// The place of a unit in its word, after Zhao, Huang and Li (2006).
const (
	b1 = iota
	b2
	b3
	middle
	end
	single
	labels
)

// labelAt returns the label of unit k in a word of n.
func labelAt(k, n int) int32 {
	switch {
	case n == 1:
		return single
	case k == n-1:
		return end
	}
	return int32(min(k, middle))
}

func allowed(prev, next int32) bool {
	if prev == chain.Boundary || prev >= end {
		return next == chain.Boundary || next == b1 || next == single
	}
	return next == end || next == min(prev+1, middle)
}

// Model is a trained CRF segmenter. It is immutable.
type Model struct {
	alphabet alphabet
	chain    *chain.Model
}

// Train learns a segmenter. Without a dictionary it has the features of Wang and Liao alone.
func Train(
	ctx context.Context, normaliser *glyph.Normaliser, tags *lexicon.Tagset, data []lexicon.Sentence,
	dictionary *lexicon.Dictionary, config chain.Config,
) (*Model, error) {
	m := &Model{}
	var units []glyph.Unit
	var gold []int32
	var foreign bool
	for _, s := range data {
		foreign = foreign || s.Foreign != nil
		units, gold = spell(units[:0], gold[:0], normaliser, s.Words)
		for i := range units {
			m.alphabet.add(codeOf(&units[i]))
		}
	}
	corpus := chain.NewCorpus(chain.Spec{
		Labels: labels, Allowed: allowed, Templates: templates(foreign, dictionary != nil), Derived: m.alphabet.derived(),
	})
	for l, part := range lexicon.EachFold(tags, data) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		r := reader{alphabet: &m.alphabet, trie: l.Trie(normaliser, dictionary)}
		for _, s := range part {
			units, gold = spell(units[:0], gold[:0], normaliser, s.Words)
			grid := r.read(units)
			if s.Foreign != nil {
				markForeign(grid)
			}
			add := corpus.Add
			if s.Weak {
				add = corpus.AddWeak
			}
			if err := add(grid, gold); err != nil {
				return nil, err
			}
		}
	}
	var err error
	m.chain, err = crf.Train(ctx, corpus, config)
	return m, err
}

// spell appends the units of words written without spaces, and their labels.
func spell(units []glyph.Unit, gold []int32, normaliser *glyph.Normaliser, words []string) ([]glyph.Unit, []int32) {
	for _, word := range words {
		from := len(units)
		units = append(units, normaliser.Units(units[from:], word)...)
		for i := from; i < len(units); i++ {
			units[i].Start, units[i].End = i, i+1
			gold = append(gold, labelAt(i-from, len(units)-from))
		}
	}
	return units, gold
}

// Features returns the number of features that have weights.
func (m *Model) Features() int { return m.chain.Index().Len() }

// Write stores the alphabet and the weights.
func (m *Model) Write(w *binfmt.Writer) {
	w.Uint(len(m.alphabet.codes))
	for _, code := range m.alphabet.codes {
		w.Uint(int(code))
	}
	m.chain.Write(w)
}

// Read is the inverse of Write. The model is of use only if r.Err() is nil.
func Read(r *binfmt.Reader) *Model {
	m := &Model{}
	for range r.Count() {
		m.alphabet.add(rune(r.Below(math.MaxInt32)))
	}
	if m.chain = chain.Read(r, columns, m.alphabet.derived()); m.chain != nil && m.chain.Labels() != labels {
		r.Fail("the segmenter has the wrong labels")
	}
	return m
}

// Best returns the index after each word of the likeliest segmentation of a
// clause, until the next call. gaps is the clause's part of what Gaps returned.
func (s *Segmenter) Best(units []glyph.Unit, gaps []Gap) []int {
	if s.decoder == nil {
		return s.match(units, gaps)
	}
	s.decoder.Load(s.reader.read(units))
	for i := 1; i < len(units); i++ {
		switch gaps[i] {
		case cut:
			s.decoder.Restrict(i, b1, single)
		case Join:
			s.decoder.Restrict(i, b2, b3, middle, end)
		}
	}
	return s.wordEnds(s.decoder.Viterbi())
}

func (s *Segmenter) wordEnds(path []int32) []int {
	s.ends = s.ends[:0]
	for i, label := range path {
		if label >= end || i == len(path)-1 {
			s.ends = append(s.ends, i+1)
		}
	}
	return s.ends
}

// Others yields the rest of the n best segmentations after Best, in order. Each
// comes with how far its log-likelihood lies below the best one's.
func (s *Segmenter) Others(n int, yield func(ends []int, loss float64) bool) {
	paths := s.decoder.NBest(n)
	for _, path := range paths[1:] {
		if !yield(s.wordEnds(path.Labels), paths[0].Score-path.Score) {
			return
		}
	}
}
