package profile

import (
	"fmt"
	"math"
	"sync"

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
	// These are by class, and by pair.
	classes []gapCounts
	pairs   []pairCounts
	// These are by countKey. with counts the gaps between a word and a neighbouring class.
	alone intmap.Map[gapCounts]
	with  intmap.Map[float64]
}

// gapCounts counts the gaps beside a word or class.
type gapCounts struct{ joined, cut, total float64 }

// pairCounts counts the gaps between a class and a neighbouring one.
type pairCounts struct {
	total float64
	// sum over open is the mean measure of the words at their open gaps.
	sum, open float64
}

func countKey(own class, word int32, neighbour class) uint64 {
	return uint64(word)<<16 | uint64(own)<<8 | uint64(neighbour)
}

func (s *side) pair(own, neighbour class) *pairCounts {
	return &s.pairs[int(own)*len(s.classes)+int(neighbour)]
}

// sideRow is a row of evidence as one side sees it.
type sideRow struct {
	*evidenceRow
	own, neighbour class
	word           string
}

func newEvidence(g *grammar, rows []evidenceRow) (*evidence, error) {
	ids, classes := intern.New(g.classes...), make([][2]class, len(rows))
	for i := range rows {
		row := &rows[i]
		left, right := ids.Find(row.LeftClass), ids.Find(row.RightClass)
		inRange := min(row.Cut, row.Joined, row.Open) >= 0 && max(row.Cut, row.Joined, row.Open) <= 1<<50 && row.total() > 0
		if left < 0 || right < 0 || !inRange {
			return nil, fmt.Errorf("row %d has a class that the profile lacks, or a count out of range", i+1)
		}
		classes[i] = [2]class{class(left), class(right)}
	}
	e := &evidence{}
	var sides sync.WaitGroup
	sides.Go(func() {
		e.left.learn(len(g.classes), len(rows), func(i int) (sideRow, bool) {
			return sideRow{&rows[i], classes[i][0], classes[i][1], rows[i].LeftWord}, rows[i].RightWord == ""
		})
	})
	e.right.learn(len(g.classes), len(rows), func(i int) (sideRow, bool) {
		return sideRow{&rows[i], classes[i][1], classes[i][0], rows[i].RightWord}, rows[i].LeftWord == ""
	})
	sides.Wait()
	return e, nil
}

// learn counts the rows that are not about the other side's words, and then adds
// each word's open gaps to the mean for its pair of classes.
func (s *side) learn(classes, rows int, row func(i int) (r sideRow, counts bool)) {
	s.classes, s.pairs = make([]gapCounts, classes), make([]pairCounts, classes*classes)
	s.with.Reserve(rows / 2)
	for i := range rows {
		if r, counts := row(i); counts {
			s.count(r)
		}
	}
	for i := range rows {
		r, _ := row(i)
		if pair := s.pair(r.own, r.neighbour); pair.total > 0 && r.Open > 0 {
			pair.sum += float64(r.Open) * s.measure(r.own, r.word, r.neighbour, pair)
		}
	}
}

func (s *side) count(r sideRow) {
	t, total := &s.classes[r.own], float64(r.total())
	if r.word == "" {
		pair := s.pair(r.own, r.neighbour)
		pair.total, pair.open = pair.total+total, pair.open+float64(r.Open)
	} else {
		id := s.words.ID(r.word)
		t = s.alone.At(countKey(r.own, id, 0))
		*s.with.At(countKey(r.own, id, r.neighbour)) += total
	}
	t.joined, t.cut, t.total = t.joined+float64(r.Joined), t.cut+float64(r.Cut), t.total+total
}

// shift returns what a word adds to the log odds of a join. It averages zero
// over the corpus, so a rule's own probability holds for a typical word.
func (s *side) shift(own class, word string, neighbour class) float64 {
	pair := s.pair(own, neighbour)
	if pair.open == 0 {
		return 0
	}
	return s.measure(own, word, neighbour, pair) - pair.sum/pair.open
}

func (s *side) measure(own class, word string, neighbour class, pair *pairCounts) float64 {
	id := s.words.Find(word)
	if id < 0 {
		return 0
	}
	t, m, all := s.alone.Get(countKey(own, id, 0)), s.with.Get(countKey(own, id, neighbour)), &s.classes[own]
	if t == nil {
		return 0
	}
	joinRate := (all.joined + 1) / (all.joined + all.cut + 2)
	joining := (t.joined/joinRate + joiningPrior) / (t.cut/(1-joinRate) + joiningPrior)

	// The gap in question is left out, so a word seen once attracts nothing.
	var met float64
	if m != nil {
		met = *m - 1
	}
	expected := (t.total - 1) * pair.total / all.total
	attraction := (met + attractionPrior) / (expected + attractionPrior)
	return joiningWeight*math.Log(joining) + attractionWeight*math.Log(attraction)
}

// prefers reports whether the corpus has two classes more often in this order
// than in the other.
func (e *evidence) prefers(left, right class) bool {
	return e.left.pair(left, right).total > e.left.pair(right, left).total
}
