package btm

import (
	"math"

	"github.com/chunkbeam/chunkbeam/internal/base/logistic"
	"github.com/chunkbeam/chunkbeam/internal/learn/toplayer"
)

// judge estimates whether a chunk is right. A probability of the paper cannot:
// most templates are 1/1, and owe that to the sentence that they came from. So
// training sentences are bracketed again, each with its own counts taken out of
// the tables, and a logistic regression learns what the clues were worth to
// them. It follows from the two tables and plays no part in choosing brackets.
type judge struct {
	gaps          *gaps
	typeI, typeII regression
}

// maxHeldOut bounds how many sequences are bracketed again for each type.
const maxHeldOut = 8192

func newJudge(m *model) *judge {
	j := &judge{gaps: newGaps(m)}
	var repeated, single []*sequence
	for i := range m.sequences {
		if s := &m.sequences[i]; s.total > 1 {
			repeated = append(repeated, s)
		} else {
			single = append(single, s)
		}
	}
	h := heldOut{model: m, gaps: j.gaps}
	j.typeI = fit(h.trials(repeated, h.byPattern))
	j.typeII = fit(h.trials(single, h.byTemplate))

	for i := range m.sequences {
		s := &m.sequences[i]
		h.ids = s.appendIDs(h.ids[:0])
		h.evidence.ofPattern(j.gaps, h.ids, s, s.ways[0].pieces, nil)
		s.confidence = make([]float32, len(h.evidence.chunks))
		for k := range s.confidence {
			s.confidence[k] = float32(j.typeI.confidence(&h.evidence.chunks[k]))
		}
	}
	return j
}

// trial is a chunk proposed for held-out sentences, and how it fared.
type trial struct {
	clues     clues
	right     bool
	sentences float64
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
func (h *heldOut) trials(sequences []*sequence, bracket func(s *sequence, own int) []toplayer.Piece) []trial {
	var trials []trial
	for i := 0; i < len(sequences); i += 1 + len(sequences)/maxHeldOut {
		s := sequences[i]
		h.ids = s.appendIDs(h.ids[:0])
		// A sequence with very many ways would cost their number squared.
		for own, way := range s.ways[:min(len(s.ways), 64)] {
			pieces, first := bracket(s, own), len(trials)
			for k := range pieces {
				trials = append(trials, trial{clues: h.evidence.chunks[k], sentences: float64(way.count)})
			}
			eachShared(pieces, way.pieces, func(k int) { trials[first+k].right = true })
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
	weights clues
	// right of all held-out chunks were right.
	right, all float64
}

// confidence stays short of certainty, which no count can give.
func (r *regression) confidence(c *clues) float64 { return min(max(r.probability(c), 0.001), 0.999) }

func (r *regression) probability(c *clues) float64 {
	var sum float64
	for i, w := range r.weights {
		sum += w * c[i]
	}
	return 1 / (1 + math.Exp(-sum))
}

// prior holds the weights of a treebank too small to hold sentences out: they
// give the smoothed leave-one-out share itself.
var prior = clues{clueCounts: 1}

// fit maximises the likelihood of the trials under a Gaussian around the
// prior, by Newton's method.
func fit(trials []trial) regression {
	const stiffness, rounds = 2, 25
	r := regression{}
	for _, t := range trials {
		if r.all += t.sentences; t.right {
			r.right += t.sentences
		}
	}
	for range rounds {
		var hessian [clueCount]clues
		var gradient clues
		for i := range gradient {
			gradient[i], hessian[i][i] = stiffness*(prior[i]-r.weights[i]), stiffness
		}
		for k := range trials {
			t := &trials[k]
			p := r.probability(&t.clues)
			miss, curve := -p, t.sentences*p*(1-p)
			if t.right {
				miss++
			}
			for i, x := range t.clues {
				gradient[i] += t.sentences * miss * x
				for j, y := range t.clues[:i+1] {
					hessian[i][j] += curve * x * y
				}
			}
		}
		step, longest := gradient, 0.0
		logistic.New(clueCount, func(i, j int) float64 { return hessian[i][j] }).Solve(step[:])
		for _, d := range step {
			longest = max(longest, math.Abs(d))
		}
		if !(longest > 1e-3) { // converged, or not a number
			break
		}
		for i, d := range step {
			r.weights[i] += d / max(longest, 1)
		}
	}
	return r
}
