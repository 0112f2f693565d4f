package btm

import (
	"math"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
	"github.com/chunkbeam/chunkbeam/internal/learn/toplayer"
)

// The clues to whether a chunk is right.
const (
	clueBias = iota
	// clueCounts is the log odds of (count-1+1) / (total-1+2): the share of
	// agreeing sentences once the one that supplied the bracketing is left
	// out, with Laplace's smoothing. It is 0, no evidence, for 1/1.
	clueCounts
	// clueRarity is 1/total, which sets apart what was seen only once.
	clueRarity
	// clueEdges and clueInside are the log probabilities that the treebank
	// cuts between the tags at the chunk's edges, and joins those inside it.
	clueEdges
	clueInside
	// clueSentence is the mean of the same over all gaps of the sentence.
	clueSentence
	clueOneWord
	clueWhole // the chunk is the whole sentence
	clueCount
)

type clues [clueCount]float64

// evidence holds the clues for each piece of one bracketing.
type evidence struct {
	chunks []clues
	cuts   []bool
}

// ofTemplate weighs the pieces that a template made. If own is set, it is the
// true bracketing of this training sentence, which the gaps then leave out.
func (e *evidence) ofTemplate(g *gaps, ids []int32, pieces, own []toplayer.Piece, count, total int64) {
	e.weighGaps(g, ids, pieces, own)
	odds := leaveOneOutOdds(count, total)
	for i := range e.chunks {
		e.chunks[i][clueCounts], e.chunks[i][clueRarity] = odds, 1/float64(total)
	}
}

// ofPattern weighs one way to bracket a sequence, by how many of the
// sequence's sentences have each piece. One sentence with own is left out.
func (e *evidence) ofPattern(g *gaps, ids []int32, s *sequence, pieces, own []toplayer.Piece) {
	e.weighGaps(g, ids, pieces, own)
	vote := func(way []toplayer.Piece, n int64) {
		eachShared(pieces, way, func(i int) { e.chunks[i][clueCounts] += float64(n) })
	}
	for _, way := range s.ways {
		vote(way.pieces, way.count)
	}
	total := s.total
	if own != nil {
		vote(own, -1)
		total--
	}
	for i := range e.chunks {
		c := &e.chunks[i]
		c[clueCounts], c[clueRarity] = leaveOneOutOdds(int64(c[clueCounts]), total), 1/float64(total)
	}
}

func leaveOneOutOdds(count, total int64) float64 {
	return math.Log(float64(count) / float64(total-count+1))
}

// eachShared visits the index of each piece whose span is also among others.
func eachShared(pieces, others []toplayer.Piece, visit func(int)) {
	aligned := true
	for i, j := 0, 0; i < len(pieces) && j < len(others); {
		a, b := pieces[i].End, others[j].End
		if a == b && aligned {
			visit(i)
		}
		if aligned = a == b; a <= b {
			i++
		}
		if b <= a {
			j++
		}
	}
}

func (e *evidence) weighGaps(g *gaps, ids []int32, pieces, own []toplayer.Piece) {
	e.chunks = slices.Grow(e.chunks[:0], len(pieces))[:len(pieces)]
	e.cuts = slices.Grow(e.cuts[:0], len(ids)+1)[:len(ids)+1]
	clear(e.chunks)
	clear(e.cuts)
	for _, p := range own {
		e.cuts[p.End] = true
	}
	cutChance := func(at int32) float64 { return g.chance(ids[at-1], ids[at], own != nil, e.cuts[at]) }
	var start int32
	var sum, before float64
	for i, p := range pieces {
		joined, after := 1.0, 0.0
		for at := start + 1; at < p.End; at++ {
			joined = max(joined*(1-cutChance(at)), 1e-9)
		}
		if int(p.End) < len(ids) {
			after = math.Log(cutChance(p.End))
		}
		c := &e.chunks[i]
		c[clueBias], c[clueEdges] = 1, before+after
		if p.End == start+1 {
			c[clueOneWord] = 1
		} else {
			c[clueInside] = math.Log(joined)
		}
		sum += c[clueInside] + after
		start, before = p.End, after
	}
	if len(pieces) == 1 {
		e.chunks[0][clueWhole] = 1
	}
	for i := range e.chunks {
		e.chunks[i][clueSentence] = sum / float64(len(ids))
	}
}

// gaps knows how often the treebank cuts between two tags.
type gaps struct {
	pairs         intmap.Map[rate]
	after, before []rate // by tag
}

type rate struct{ cuts, total float64 }

func (r *rate) add(cuts, total float64) { r.cuts, r.total = r.cuts+cuts, r.total+total }

// towards smooths the rate with two cases' worth of a prior.
func (r rate) towards(prior float64) float64 { return (r.cuts + 2*prior) / (r.total + 2) }

func newGaps(m *model) *gaps {
	g := &gaps{after: make([]rate, m.Tags.Len()+1), before: make([]rate, m.Tags.Len()+1)}
	var ids []int32
	for i := range m.sequences {
		ids = m.sequences[i].appendIDs(ids[:0])
		for _, way := range m.sequences[i].ways {
			rest, n := way.pieces, float64(way.count)
			for at := int32(1); int(at) < len(ids); at++ {
				var cuts float64
				if at == rest[0].End {
					cuts, rest = n, rest[1:]
				}
				g.pairs.At(intmap.Pair(ids[at-1], ids[at])).add(cuts, n)
				g.after[ids[at-1]].add(cuts, n)
				g.before[ids[at]].add(cuts, n)
			}
		}
	}
	return g
}

// chance returns the probability of a cut between tags a and b, perhaps
// leaving out one case, which was a cut or not.
func (g *gaps) chance(a, b int32, leaveOut, cut bool) float64 {
	var pair rate
	if r := g.pairs.Get(intmap.Pair(a, b)); r != nil {
		pair = *r
	}
	if leaveOut {
		if pair.total--; cut {
			pair.cuts--
		}
	}
	return pair.towards((g.after[a].towards(0.5) + g.before[b].towards(0.5)) / 2)
}
