package score

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	maxMistakes   = 5000 // kinds held at a time
	shownMistakes = 20   // kinds in a Summary
	maxShapeParts = 6
	contextWords  = 2
	excerptWords  = 24
)

// mistakeTable counts mistakes by shape. When it is full it forgets the
// rarest, so on a very varied corpus the counts are lower bounds.
type mistakeTable struct {
	byShape map[string]*Mistake
	key     []byte
}

// dispute is one side's share of a stretch on which the sides disagree.
type dispute struct {
	*side
	chunks     []schemas.Chunk // by word
	start, end int             // the words of the stretch
}

// add cuts the pair into stretches of overlapping chunks, and counts those on
// which the sides disagree.
func (m *mistakeTable) add(g, p *side) {
	for i, j := 0, 0; i < len(g.spans) || j < len(p.spans); {
		firstGold, firstPredicted := i, j
		start := g.end()
		if i < len(g.spans) {
			start = g.spans[i].Start
		}
		if j < len(p.spans) {
			start = min(start, p.spans[j].Start)
		}
		end := start
		for grown := true; grown; {
			before := i + j
			i, end = swallow(g.spans, i, start, end)
			j, end = swallow(p.spans, j, start, end)
			grown = i+j > before
		}
		if kind := mistakeKind(g.spans[firstGold:i], p.spans[firstPredicted:j]); kind != "" && end > start {
			m.count(kind, g.dispute(firstGold, i, start, end), p.dispute(firstPredicted, j, start, end))
		}
	}
}

// swallow extends the stretch [start, end) over the spans from next on that
// begin within it.
func swallow(spans []schemas.Chunk, next, start, end int) (int, int) {
	for ; next < len(spans) && (spans[next].Start < end || spans[next].Start == start); next++ {
		end = max(end, spans[next].End)
	}
	return next, end
}

func (s *side) dispute(first, last, start, end int) dispute {
	d := dispute{s, s.Chunks[first:last], s.wordAt(start), s.wordAt(end-1) + 1}
	if first < last { // a chunk may start or end with a word of white space
		d.start, d.end = min(d.start, s.Chunks[first].Start), max(d.end, s.Chunks[last-1].End)
	}
	return d
}

// mistakeKind names the disagreement within a stretch, or returns "".
func mistakeKind(gold, predicted []schemas.Chunk) string {
	switch {
	case len(predicted) == 0:
		return "missed"
	case len(gold) == 0:
		return "spurious"
	case len(gold) == 1 && len(predicted) > 1:
		return "split"
	case len(gold) > 1 && len(predicted) == 1:
		return "merged"
	}
	switch g, p := gold[0], predicted[0]; {
	case g.Start != p.Start || g.End != p.End:
		return "boundary"
	case g.Label != p.Label && g.Label != schemas.NoLabel && p.Label != schemas.NoLabel:
		return "label"
	}
	return ""
}

func (m *mistakeTable) count(kind string, gold, predicted dispute) {
	m.key = gold.appendShape(m.key[:0])
	middle := len(m.key)
	m.key = predicted.appendShape(append(m.key, 0))
	end := len(m.key)
	m.key = append(append(m.key, 0), kind...)
	if known := m.byShape[string(m.key)]; known != nil {
		known.Count++
		return
	}
	if m.byShape == nil {
		m.byShape = map[string]*Mistake{}
	}
	if len(m.byShape) == maxMistakes {
		for _, key := range m.ranked()[maxMistakes/2:] {
			delete(m.byShape, key)
		}
	}
	key := string(m.key)
	m.byShape[key] = &Mistake{Kind: kind, Gold: key[:middle], Predicted: key[middle+1 : end], Count: 1, Example: Example{
		Source: strings.Clone(gold.Source), ID: clip(gold.ID), Gold: gold.excerpt(), Predicted: predicted.excerpt(),
	}}
}

// appendShape appends, say, "[NP] O [NP]", where O is a run of outside words.
func (d dispute) appendShape(dst []byte) []byte {
	next := d.start
	for i, c := range d.chunks {
		if i == maxShapeParts {
			return append(dst, "…"...)
		}
		if c.Start > next {
			dst = append(dst, "O "...)
		}
		dst = append(dst, '[')
		switch {
		case c.Label != schemas.NoLabel || len(d.Tags) == 0:
			dst = append(dst, c.Label...)
		case c.End-c.Start == 1:
			dst = append(dst, d.Tags[c.Start]...)
		default:
			dst = append(append(append(dst, d.Tags[c.Start]...), "…"...), d.Tags[c.End-1]...)
		}
		dst, next = append(dst, "] "...), c.End
	}
	if next < d.end {
		return append(dst, 'O')
	}
	return dst[:len(dst)-1]
}

func (d dispute) excerpt() Excerpt {
	start := max(d.start-contextWords, 0)
	end := min(d.end+contextWords, len(d.Words))
	var e Excerpt
	for _, word := range d.Words[start:min(end, start+excerptWords)] {
		e.Words = append(e.Words, clip(word))
	}
	if end > start+excerptWords {
		e.Words = append(e.Words, "…")
	}
	for _, c := range d.chunks {
		if c.Start-start >= len(e.Words) {
			break
		}
		c.Start, c.End, c.Label = c.Start-start, min(c.End-start, len(e.Words)), clip(c.Label)
		e.Chunks = append(e.Chunks, c)
	}
	return e
}

// clip returns a copy of the start of s.
func clip(s string) string { return fmt.Sprintf("%.60s", s) }

// ranked returns the keys, commonest first.
func (m *mistakeTable) ranked() []string {
	return slices.SortedFunc(maps.Keys(m.byShape), func(a, b string) int {
		return cmp.Or(cmp.Compare(m.byShape[b].Count, m.byShape[a].Count), cmp.Compare(a, b))
	})
}

func (m *mistakeTable) commonest() []Mistake {
	var out []Mistake
	for _, key := range m.ranked()[:min(len(m.byShape), shownMistakes)] {
		out = append(out, *m.byShape[key])
	}
	return out
}
