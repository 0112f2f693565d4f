package tbl

import (
	"cmp"
	"math"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// trigger is a rule as the decoder tests it.
type trigger struct {
	pattern
	rule int32
}

const never = math.MaxInt32

// indexRules groups the rules by feature and by the label that they change.
func (m *model) indexRules() {
	group := func(r int32) int { return int(m.rules[r].feature())*m.labels.Len() + int(m.rules[r].own()) }
	m.starts = make([]int32, m.index.Len()*m.labels.Len()+1)
	for r := range int32(len(m.rules)) {
		m.triggers = append(m.triggers, trigger{m.rules[r].pattern(), r})
		m.starts[group(r)+1]++
	}
	slices.SortStableFunc(m.triggers, func(a, b trigger) int { return cmp.Compare(group(a.rule), group(b.rule)) })
	for g := range len(m.starts) - 1 {
		m.starts[g+1] += m.starts[g]
	}
}

// chunker gives the result of trying every rule in turn on every token, without
// doing so. Each token waits for the first rule that matches it as things stand,
// and looks again only when a label within its reach has changed.
type chunker struct {
	*model
	reader *feature.Reader

	// The features of token i that some rule tests are features[ends[i]:ends[i+1]].
	features, ends []int32
	// current holds token i's label at i+reach.
	current []uint8
	// steps holds the record of what gave each token its label.
	steps []*record
	// due holds the rule that each token waits for. agenda is a heap of rule and
	// token, where an entry is stale if due disagrees.
	due    []int32
	agenda []uint64

	fired, ids []int32
	// onFire, if set, hears of each change.
	onFire func(rule, token int32)
}

func (m *model) NewChunker(bool) method.Chunker { return m.newChunker() }

func (m *model) newChunker() *chunker { return &chunker{model: m, reader: m.lexicon.NewReader()} }

// Chunk rates a chunk by the steps that labelled its words and the word after it.
func (c *chunker) Chunk(dst []schemas.Chunk, clause method.Clause) ([]schemas.Chunk, bool) {
	c.start(clause.Words, clause.Tags)
	c.transform()
	c.ids = c.ids[:0]
	for _, label := range c.current[reach:][:clause.Len] {
		c.ids = append(c.ids, int32(label))
	}
	first := len(dst)
	dst = c.labels.Decode(dst, c.ids, clause.Tags)
	for i := first; i < len(dst); i++ {
		for _, step := range c.steps[dst[i].Start:min(dst[i].End+1, len(c.steps))] {
			dst[i].Confidence *= step.chance()
		}
	}
	return dst, true
}

// start finds the features of a sentence and gives each word its first guess.
func (c *chunker) start(words, tags []string) {
	grid := c.reader.Read(words, tags)
	c.features, c.ends = c.index.Find(c.features[:0], grid), append(c.ends[:0], 0)
	kept := 0
	for row := range slices.Chunk(c.features, len(c.index.Templates())) {
		for _, f := range row {
			c.features[kept] = f
			kept += int(^f>>31) & 1 // stays on -1, without a branch to mispredict
		}
		c.ends = append(c.ends, int32(kept))
	}
	c.current, c.steps, c.due = appendEdge(c.current[:0], reach), c.steps[:0], c.due[:0]
	for _, key := range grid.Column(c.guessColumn()) {
		g := &c.guesses[key]
		c.current, c.steps, c.due = append(c.current, g.label), append(c.steps, &g.record), append(c.due, never)
	}
	c.current = appendEdge(c.current, margin)
}

func (c *chunker) transform() {
	n := int32(len(c.due))
	for token := range n {
		c.schedule(token, 0)
	}
	for len(c.agenda) > 0 {
		r := int32(c.agenda[0] >> 32)
		c.fired = c.fired[:0]
		for len(c.agenda) > 0 && int32(c.agenda[0]>>32) == r {
			if token := int32(c.pop()); c.due[token] == r {
				c.due[token], c.current[token+reach], c.steps[token] = never, c.rules[r].to, &c.rules[r].record
				c.fired = append(c.fired, token)
			}
		}
		next := int32(0)
		for _, token := range c.fired {
			if c.onFire != nil {
				c.onFire(r, token)
			}
			for next = max(next, token-reach); next < min(n, token+reach+1); next++ {
				c.schedule(next, r+1)
			}
		}
	}
}

// schedule makes a token wait for the first rule, not before from, that matches it now.
func (c *chunker) schedule(token, from int32) {
	labels, own, around := c.labels.Len(), int(c.current[token+reach]), window(c.current, int(token)+reach)
	first := int32(never)
	for _, f := range c.features[c.ends[token]:c.ends[token+1]] {
		group := int(f)*labels + own
		for _, t := range c.triggers[c.starts[group]:c.starts[group+1]] {
			if t.matches(around) && t.rule >= from {
				first = min(first, t.rule)
				break
			}
		}
	}
	if first != never && first != c.due[token] {
		c.push(uint64(first)<<32 | uint64(token))
	}
	c.due[token] = first
}

// push and pop do without container/heap, which would allocate for each entry.
func (c *chunker) push(entry uint64) {
	h := append(c.agenda, entry)
	for i := len(h) - 1; i > 0 && h[i] < h[(i-1)/2]; i = (i - 1) / 2 {
		h[i], h[(i-1)/2] = h[(i-1)/2], h[i]
	}
	c.agenda = h
}

func (c *chunker) pop() uint64 {
	top, h := c.agenda[0], c.agenda[:len(c.agenda)-1]
	c.agenda[0] = c.agenda[len(h)]
	for i, child := 0, 1; child < len(h); i, child = child, 2*child+1 {
		if child+1 < len(h) && h[child+1] < h[child] {
			child++
		}
		if h[i] <= h[child] {
			break
		}
		h[i], h[child] = h[child], h[i]
	}
	c.agenda = h
	return top
}
