package btm

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/logistic"
	"github.com/chunkbeam/chunkbeam/internal/learn/toplayer"
)

// estimator says how likely a chunk is to be right. The paper's probability cannot:
// most templates are 1/1, and owe that to the sentence that they came from. So
// training sentences are bracketed again, each with its own counts taken out of
// the tables, and a logistic regression learns what the clues were worth to
// them. It follows from the two tables and plays no part in choosing brackets.
type estimator struct {
	gaps          *gaps
	typeI, typeII regression
}

// maxHeldOut bounds how many sequences are bracketed again for each type.
const maxHeldOut = 8192

func newEstimator(m *model) *estimator {
	e := &estimator{gaps: newGaps(m)}
	var repeated, single []*sequence
	for i := range m.sequences {
		if s := &m.sequences[i]; s.total > 1 {
			repeated = append(repeated, s)
		} else {
			single = append(single, s)
		}
	}
	h := heldOut{model: m, gaps: e.gaps}
	e.typeI = fit(h.trials(repeated, h.byPattern))
	e.typeII = fit(h.trials(single, h.byTemplate))

	for i := range m.sequences {
		s := &m.sequences[i]
		h.ids = s.appendIDs(h.ids[:0])
		h.evidence.ofPattern(e.gaps, h.ids, s, s.ways[0].pieces, nil)
		s.confidence = make([]float32, len(h.evidence.chunks))
		for k := range s.confidence {
			s.confidence[k] = float32(e.typeI.confidence(&h.evidence.chunks[k]))
		}
	}
	return e
}

// heldOut brackets a training sentence as if the treebank had lacked it.
type heldOut struct {
	*model
	gaps     *gaps
	ids      []int32
	pieces   []toplayer.Piece
	search   search
	evidence evidence
}

// trials brackets an even sample of the sequences. The function bracket returns
// its pieces, if any, and leaves their clues in h.evidence.
func (h *heldOut) trials(sequences []*sequence, bracket func(s *sequence, own int) []toplayer.Piece) []logistic.Example {
	var trials []logistic.Example
	for i := 0; i < len(sequences); i += 1 + len(sequences)/maxHeldOut {
		s := sequences[i]
		h.ids = s.appendIDs(h.ids[:0])
		// A sequence with very many ways would cost their number squared.
		for own, way := range s.ways[:min(len(s.ways), 64)] {
			pieces, first := bracket(s, own), len(trials)
			for k := range pieces {
				values := slices.Clone(h.evidence.chunks[k][:])
				trials = append(trials, logistic.Example{Index: everyClue, Values: values, Count: float64(way.count)})
			}
			eachShared(pieces, way.pieces, func(k int) { trials[first+k].True = true })
		}
	}
	return trials
}

func (h *heldOut) byPattern(s *sequence, own int) []toplayer.Piece {
	best := s.ways[0]
	if own == 0 && len(s.ways) > 1 && s.ways[1].count == best.count {
		best = s.ways[1]
	}
	h.evidence.ofPattern(h.gaps, h.ids, s, best.pieces, s.ways[own].pieces)
	return best.pieces
}

func (h *heldOut) byTemplate(s *sequence, own int) []toplayer.Piece {
	truth := s.ways[own].pieces
	var best *template
	var count, total int64
	for _, i := range h.search.all(h.trie, h.ids) {
		t := &h.templates[i]
		c, n := t.count, t.total-1
		agrees, source := t.agrees(h.ids, truth)
		if agrees {
			c--
		}
		if source && t.sources == 1 || c < 1 || c > n {
			continue
		}
		if order := compareShares(c, n, count, total); best == nil || order > 0 || order == 0 && t.text < best.text {
			best, count, total = t, c, n
		}
	}
	if best == nil {
		return nil
	}
	h.pieces = best.apply(h.pieces[:0], h.ids)
	h.evidence.ofTemplate(h.gaps, h.ids, h.pieces, truth, count, total)
	return h.pieces
}

// regression turns clues into a probability.
type regression struct {
	weights []float64
	// right of all held-out chunks were right.
	right, all float64
}

// confidence stays short of certainty, which no count can give.
func (r *regression) confidence(c *clues) float64 {
	e := logistic.Example{Index: everyClue, Values: c[:]}
	return min(max(e.Probability(r.weights), 0.001), 0.999)
}

var everyClue = []int{clueBias, clueCounts, clueRarity, clueEdges, clueInside, clueSentence, clueOneWord, clueWhole}

// fit weighs the clues. A treebank too small to hold sentences out keeps the
// weights of the prior, which give the smoothed leave-one-out share itself.
func fit(trials []logistic.Example) (r regression) {
	for _, t := range trials {
		if r.all += t.Count; t.True {
			r.right += t.Count
		}
	}
	prior := clues{clueCounts: 1}
	precision := func(i, j int) float64 {
		if i == j {
			return 2
		}
		return 0
	}
	r.weights, _ = logistic.Regression{Mean: prior[:], Precision: precision, Rounds: 25, MaxStep: 1, Tolerance: 1e-3}.Fit(trials)
	return r
}
