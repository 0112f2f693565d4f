package profile

import (
	"fmt"
	"math"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
)

// The weights of a word's two measures in the log odds of a join, and the
// imagined gaps that smooth each. They were chosen on the training parts of
// CoNLL-2000 and the Sinica Treebank.
const (
	joiningWeight, joiningPrior       = 0.4, 5
	attractionWeight, attractionPrior = 0.55, 2
)

// evidence is what the corpus says about the words on each side of an open gap.
type evidence struct{ left, right side }

// side measures a word against others of its class, facing one way:
//
//   - joining: how much more often it joins its neighbour where the profile
//     is sure. "operating" follows a determiner and joins a noun, while
//     "making" is cut from the determiner after it.
//   - attraction: how much more often it has a neighbour of this class at
//     all. "expected" stands before "to" far more than participles do.
type side struct {
	words intern.Table
	// Keys are made by countKey. Id 0, the empty word, stands for a whole class.
	alone intmap.Map[gapCounts]
	with  intmap.Map[pairCounts]
}

// gapCounts counts the gaps beside a word or class.
type gapCounts struct{ joined, cut, total float64 }

// pairCounts counts the gaps between a word or class and a neighbouring class.
type pairCounts struct {
	total float64
	// For two classes, sum over open is the mean measure of the words at their open gaps.
	sum, open float64
}

func countKey(own class, word int32, neighbour class) uint64 {
	return uint64(word)<<16 | uint64(own)<<8 | uint64(neighbour)
}

func newEvidence(g *grammar, rows []evidenceRow) (*evidence, error) {
	ids := map[string]class{}
	for c, name := range g.classes {
		ids[name] = class(c)
	}
	e := &evidence{}
	e.left.words.ID("")
	e.right.words.ID("")
	for i, row := range rows {
		left, leftKnown := ids[row.LeftClass]
		right, rightKnown := ids[row.RightClass]
		inRange := min(row.Cut, row.Joined, row.Open) >= 0 && max(row.Cut, row.Joined, row.Open) <= 1<<50 && row.total() > 0
		if !leftKnown || !rightKnown || !inRange {
			return nil, fmt.Errorf("row %d has a class that the profile lacks, or a count out of range", i+1)
		}
		if row.RightWord == "" {
			e.left.count(left, row.LeftWord, right, row)
		}
		if row.LeftWord == "" {
			e.right.count(right, row.RightWord, left, row)
		}
	}
	for _, row := range rows {
		e.left.centre(ids[row.LeftClass], row.LeftWord, ids[row.RightClass], row.Open)
		e.right.centre(ids[row.RightClass], row.RightWord, ids[row.LeftClass], row.Open)
	}
	return e, nil
}

func (s *side) count(own class, word string, neighbour class, row evidenceRow) {
	id, total := s.words.ID(word), float64(row.total())
	t := s.alone.At(countKey(own, id, 0))
	t.joined, t.cut, t.total = t.joined+float64(row.Joined), t.cut+float64(row.Cut), t.total+total
	m := s.with.At(countKey(own, id, neighbour))
	m.total, m.open = m.total+total, m.open+float64(row.Open)
}

// centre adds a word's open gaps to the mean for its pair of classes.
func (s *side) centre(own class, word string, neighbour class, gaps int64) {
	if pair := s.with.Get(countKey(own, 0, neighbour)); pair != nil && gaps > 0 {
		pair.sum += float64(gaps) * s.measure(own, word, neighbour, pair)
	}
}

// shift returns what a word adds to the log odds of a join. It averages zero
// over the corpus, so a rule's own probability holds for a typical word.
func (s *side) shift(own class, word string, neighbour class) float64 {
	pair := s.with.Get(countKey(own, 0, neighbour))
	if pair == nil || pair.open == 0 {
		return 0
	}
	return s.measure(own, word, neighbour, pair) - pair.sum/pair.open
}

func (s *side) measure(own class, word string, neighbour class, pair *pairCounts) float64 {
	id := s.words.Find(word)
	if id <= 0 {
		return 0
	}
	t, all := s.alone.Get(countKey(own, id, 0)), s.alone.Get(countKey(own, 0, 0))
	if t == nil || all == nil {
		return 0
	}
	joinRate := (all.joined + 1) / (all.joined + all.cut + 2)
	joining := (t.joined/joinRate + joiningPrior) / (t.cut/(1-joinRate) + joiningPrior)

	// The gap in question is left out, so a word seen once attracts nothing.
	var met float64
	if m := s.with.Get(countKey(own, id, neighbour)); m != nil {
		met = m.total - 1
	}
	expected := (t.total - 1) * pair.total / all.total
	attraction := (met + attractionPrior) / (expected + attractionPrior)
	return joiningWeight*math.Log(joining) + attractionWeight*math.Log(attraction)
}

// prefers reports whether the corpus has two classes more often in this order
// than in the other.
func (e *evidence) prefers(left, right class) bool {
	forwards, backwards := e.left.with.Get(countKey(left, 0, right)), e.left.with.Get(countKey(right, 0, left))
	return forwards != nil && (backwards == nil || forwards.total > backwards.total)
}
