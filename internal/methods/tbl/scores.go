package tbl

import (
	"container/heap"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
)

// ruleScores keeps the score of every possible rule up to date as labels change
// (Ngai and Florian, "Transformation-Based Learning in the Fast Lane", NAACL 2001).
// A rule's gain is the wrong labels that it fixes less the right ones that it
// breaks. Applying a rule costs time only for the tokens near its changes.
//
// No rule gains more than its feature has wrong tokens. So a feature is left
// uncounted until the gains have fallen that low, by which time the rules that
// change thousands of labels are past.
type ruleScores struct {
	*corpus
	minGain int32
	// wrong counts each feature's tokens with a wrong label. Every feature with
	// at least floor of them has tallies, by condition; others may have nil.
	wrong   []int32
	floor   int32
	tallies []*intmap.Map[tally]
	fixes   []fix // fixes[0] is unused, so that 0 ends a list

	// queue holds every condition whose best rule gains enough, under a gain
	// that is at least its true one. risen lists those to be queued again.
	queue queue
	risen []condition

	changed []int32
}

// tally counts the tokens where a condition holds: those whose label is right,
// and a list of the others by the label that they should have.
type tally struct{ right, fixes int32 }

type fix struct {
	to          uint8
	count, next int32
}

func newRuleScores(c *corpus, minGain int) *ruleScores {
	s := &ruleScores{
		corpus: c, minGain: int32(minGain), floor: int32(len(c.gold)) + 1, fixes: make([]fix, 1),
		wrong: make([]int32, len(c.places)), tallies: make([]*intmap.Map[tally], len(c.places)),
	}
	for at := range c.gold {
		s.countWrong(at, 1)
	}
	return s
}

func (s *ruleScores) countWrong(at int, delta int32) {
	if s.current[at] == s.gold[at] {
		return
	}
	for _, f := range s.featuresAt(at) {
		if f >= 0 {
			s.wrong[f] += delta
		}
	}
}

// admit starts the tallies of a feature if it has reached the floor.
func (s *ruleScores) admit(f int32) {
	if f < 0 || s.wrong[f] < s.floor || s.tallies[f] != nil {
		return
	}
	s.tallies[f] = &intmap.Map[tally]{}
	for _, at := range s.places[f] {
		for context := range contexts {
			s.count(conditionAt(s.current, int(at), context, f), s.gold[at], 1)
		}
	}
	s.enqueue()
}

// count adds a token whose right label is gold to a tally, or takes it away.
func (s *ruleScores) count(c condition, gold uint8, delta int32) {
	t := s.tallies[c.feature()].At(uint64(c))
	if gold == c.own() {
		if t.right += delta; delta < 0 && t.fixes != 0 {
			s.risen = append(s.risen, c)
		}
		return
	}
	i := t.fixes
	for i != 0 && s.fixes[i].to != gold {
		i = s.fixes[i].next
	}
	if i == 0 {
		i = int32(len(s.fixes))
		s.fixes = append(s.fixes, fix{to: gold, next: t.fixes})
		t.fixes = i
	}
	if s.fixes[i].count += delta; delta > 0 && s.fixes[i].count-t.right >= s.minGain {
		s.risen = append(s.risen, c)
	}
}

// ruleFor returns the best rule with a condition; of equals, that with the lowest label.
func (s *ruleScores) ruleFor(c condition) (r rule, gain int32) {
	t := s.tallies[c.feature()].Get(uint64(c))
	var best fix
	for i := t.fixes; i != 0; i = s.fixes[i].next {
		if f := s.fixes[i]; f.count > best.count || f.count == best.count && f.to < best.to {
			best = f
		}
	}
	return rule{condition: c, to: best.to, fixed: int(best.count), broken: int(t.right)}, best.count - t.right
}

func (s *ruleScores) enqueue() {
	slices.Sort(s.risen)
	for _, c := range slices.Compact(s.risen) {
		if _, gain := s.ruleFor(c); gain >= s.minGain {
			heap.Push(&s.queue, candidate{c, gain})
		}
	}
	s.risen = s.risen[:0]
}

// best returns the rule with the highest gain, if that is enough. Of equals it
// takes the one that tests fewer labels, then the one with the commoner feature.
func (s *ruleScores) best() (rule, bool) {
	for {
		r, ok := s.bestCounted()
		if ok && r.fixed-r.broken >= int(s.floor) || s.floor <= s.minGain {
			return r, ok
		}
		s.floor = max(s.minGain, s.floor-1-s.floor/4)
		for f := range s.wrong {
			s.admit(int32(f))
		}
	}
}

func (s *ruleScores) bestCounted() (rule, bool) {
	for len(s.queue) > 0 {
		top := &s.queue[0]
		r, gain := s.ruleFor(top.condition)
		switch {
		case gain == top.gain:
			return r, true
		case gain >= s.minGain:
			top.gain = gain
			heap.Fix(&s.queue, 0)
		default:
			heap.Pop(&s.queue)
		}
	}
	return rule{}, false
}

// apply changes the labels by a rule and returns where. The next call overwrites that.
func (s *ruleScores) apply(r rule) []int32 {
	s.changed = s.changed[:0]
	p := r.pattern()
	for _, at := range s.places[r.feature()] {
		if p.matches(window(s.current, int(at))) {
			s.changed = append(s.changed, at)
		}
	}
	for _, at := range s.changed {
		s.countAround(int(at), -1)
		s.current[at] = r.to
		s.countAround(int(at), 1)
	}
	s.enqueue()
	for _, at := range s.changed {
		for _, f := range s.featuresAt(int(at)) {
			s.admit(f)
		}
	}
	return s.changed
}

// countAround counts, or uncounts, every condition that tests the label at a place.
func (s *ruleScores) countAround(place int, delta int32) {
	s.countWrong(place, delta)
	for at := place - reach; at <= place+reach; at++ {
		if s.gold[at] == edge {
			continue
		}
		for context, offsets := range contexts {
			if at != place && at+offsets[0] != place && at+offsets[1] != place {
				continue
			}
			for _, f := range s.featuresAt(at) {
				if f >= 0 && s.tallies[f] != nil {
					s.count(conditionAt(s.current, at, context, f), s.gold[at], delta)
				}
			}
		}
	}
}

type candidate struct {
	condition
	gain int32
}

// queue is a heap with the highest gain first.
type queue []candidate

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(c any)   { *q = append(*q, c.(candidate)) }

func (q queue) Less(i, j int) bool {
	return q[i].gain > q[j].gain || q[i].gain == q[j].gain && q[i].condition < q[j].condition
}

// Pop drops the last candidate, which no caller needs.
func (q *queue) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}
