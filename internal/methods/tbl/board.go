package tbl

import (
	"container/heap"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
)

// board keeps the score of every possible rule up to date as labels change
// (Ngai and Florian, "Transformation-Based Learning in the Fast Lane", NAACL 2001).
// A rule's gain is the wrong labels that it fixes less the right ones that it
// breaks. Applying a rule costs time only for the tokens near its changes.
//
// No rule gains more than its feature has wrong tokens. So a feature is left
// uncounted until the gains have fallen that low, by which time the rules that
// change thousands of labels are past.
type board struct {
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

func newBoard(c *corpus, minGain int) *board {
	b := &board{
		corpus: c, minGain: int32(minGain), floor: int32(len(c.gold)) + 1, fixes: make([]fix, 1),
		wrong: make([]int32, len(c.places)), tallies: make([]*intmap.Map[tally], len(c.places)),
	}
	for at := range c.gold {
		b.countWrong(at, 1)
	}
	return b
}

func (b *board) countWrong(at int, delta int32) {
	if b.current[at] == b.gold[at] {
		return
	}
	for _, f := range b.featuresAt(at) {
		if f >= 0 {
			b.wrong[f] += delta
		}
	}
}

// admit starts the tallies of a feature if it has reached the floor.
func (b *board) admit(f int32) {
	if f < 0 || b.wrong[f] < b.floor || b.tallies[f] != nil {
		return
	}
	b.tallies[f] = &intmap.Map[tally]{}
	for _, at := range b.places[f] {
		for context := range contexts {
			b.count(conditionAt(b.current, int(at), context, f), b.gold[at], 1)
		}
	}
	b.enqueue()
}

// count adds a token whose right label is gold to a tally, or takes it away.
func (b *board) count(c condition, gold uint8, delta int32) {
	t := b.tallies[c.feature()].At(uint64(c))
	if gold == c.own() {
		if t.right += delta; delta < 0 && t.fixes != 0 {
			b.risen = append(b.risen, c)
		}
		return
	}
	i := t.fixes
	for i != 0 && b.fixes[i].to != gold {
		i = b.fixes[i].next
	}
	if i == 0 {
		i = int32(len(b.fixes))
		b.fixes = append(b.fixes, fix{to: gold, next: t.fixes})
		t.fixes = i
	}
	if b.fixes[i].count += delta; delta > 0 && b.fixes[i].count-t.right >= b.minGain {
		b.risen = append(b.risen, c)
	}
}

// ruleFor returns the best rule with a condition; of equals, that with the lowest label.
func (b *board) ruleFor(c condition) (r rule, gain int32) {
	t := b.tallies[c.feature()].Get(uint64(c))
	var best fix
	for i := t.fixes; i != 0; i = b.fixes[i].next {
		if f := b.fixes[i]; f.count > best.count || f.count == best.count && f.to < best.to {
			best = f
		}
	}
	return rule{condition: c, to: best.to, fixed: int(best.count), broken: int(t.right)}, best.count - t.right
}

func (b *board) enqueue() {
	slices.Sort(b.risen)
	for _, c := range slices.Compact(b.risen) {
		if _, gain := b.ruleFor(c); gain >= b.minGain {
			heap.Push(&b.queue, candidate{c, gain})
		}
	}
	b.risen = b.risen[:0]
}

// best returns the rule with the highest gain, if that is enough. Of equals it
// takes the one that tests fewer labels, then the one with the commoner feature.
func (b *board) best() (rule, bool) {
	for {
		r, ok := b.bestCounted()
		if ok && r.fixed-r.broken >= int(b.floor) || b.floor <= b.minGain {
			return r, ok
		}
		b.floor = max(b.minGain, b.floor-1-b.floor/4)
		for f := range b.wrong {
			b.admit(int32(f))
		}
	}
}

func (b *board) bestCounted() (rule, bool) {
	for len(b.queue) > 0 {
		top := &b.queue[0]
		r, gain := b.ruleFor(top.condition)
		switch {
		case gain == top.gain:
			return r, true
		case gain >= b.minGain:
			top.gain = gain
			heap.Fix(&b.queue, 0)
		default:
			heap.Pop(&b.queue)
		}
	}
	return rule{}, false
}

// apply changes the labels by a rule and returns where. The next call overwrites that.
func (b *board) apply(r rule) []int32 {
	b.changed = b.changed[:0]
	p := r.pattern()
	for _, at := range b.places[r.feature()] {
		if p.matches(window(b.current, int(at))) {
			b.changed = append(b.changed, at)
		}
	}
	for _, at := range b.changed {
		b.countAround(int(at), -1)
		b.current[at] = r.to
		b.countAround(int(at), 1)
	}
	b.enqueue()
	for _, at := range b.changed {
		for _, f := range b.featuresAt(int(at)) {
			b.admit(f)
		}
	}
	return b.changed
}

// countAround counts, or uncounts, every condition that tests the label at a place.
func (b *board) countAround(place int, delta int32) {
	b.countWrong(place, delta)
	for at := place - reach; at <= place+reach; at++ {
		if b.gold[at] == edge {
			continue
		}
		for context, offsets := range contexts {
			if at != place && at+offsets[0] != place && at+offsets[1] != place {
				continue
			}
			for _, f := range b.featuresAt(at) {
				if f >= 0 && b.tallies[f] != nil {
					b.count(conditionAt(b.current, at, context, f), b.gold[at], delta)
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
