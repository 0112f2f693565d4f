package query

import (
	"cmp"
	"slices"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// Match is the words [Start, End) of a sentence.
type Match struct{ Start, End int }

// Searcher finds the matches of a query, in one goroutine.
type Searcher struct {
	tokens       tokenAlphabet
	levels       []*matcher
	found, outer []Match
}

// NewSearcher returns a Searcher for the query.
func (q *Query) NewSearcher() *Searcher {
	s := &Searcher{tokens: tokenAlphabet{Query: q}}
	s.reset()
	return s
}

func (s *Searcher) reset() {
	s.tokens.reset()
	s.levels = nil
	for _, level := range s.tokens.levels {
		s.levels = append(s.levels, newMatcher(level, &s.tokens))
	}
}

// Find returns the matches in a sentence, in order. They are valid until the next call.
//
// The match that starts first wins, and of those the longest; the next one
// starts after its end. A pattern that is a single phrase finds every phrase
// that fits, even one inside another.
func (s *Searcher) Find(sentence *schemas.Sentence) []Match {
	if s.tokens.full() {
		s.reset()
	}
	phrases := sentence.Chunks
	if len(sentence.Brackets) > 0 {
		phrases = sentence.Brackets
	}
	symbols := s.tokens.read(sentence, phrases)
	s.found = append(s.found[:0], Match{0, len(sentence.Words)})
	for level, m := range slices.Backward(s.levels) {
		s.outer, s.found = s.found, s.outer[:0]
		if len(s.outer) > 0 {
			m.findSpans(symbols, phrases)
		}
		for _, outer := range s.outer {
			if level == 0 && m.isPhrase {
				s.found = m.appendSpans(s.found, outer)
			} else {
				s.found = m.appendMatches(s.found, symbols, outer)
			}
		}
	}
	return s.found
}

// matcher runs a pattern, and through bodies those of its phrases.
type matcher struct {
	*pattern
	machine *machine
	bodies  []*matcher
	spans   []span
}

func newMatcher(p *pattern, a alphabet) *matcher {
	m := &matcher{pattern: p, machine: newMachine(p.program, a), bodies: make([]*matcher, len(p.phrases))}
	for kind, phrase := range p.phrases {
		if phrase.body != nil {
			m.bodies[kind] = newMatcher(phrase.body, a)
		}
	}
	return m
}

// findSpans lists the phrases of a sentence that fit those of the pattern, by start and then outer first.
func (m *matcher) findSpans(symbols []int32, phrases []schemas.Chunk) {
	if len(m.phrases) == 0 {
		return
	}
	m.spans = m.spans[:0]
	for kind, wanted := range m.phrases {
		body := m.bodies[kind]
		if body != nil {
			body.findSpans(symbols, phrases)
		}
		try := func(start, end int) {
			if body == nil || body.covers(symbols, start, end) {
				m.spans = append(m.spans, span{start, end, int32(kind)})
			}
		}
		if wanted.label == sentenceLabel {
			try(0, len(symbols)-1)
			continue
		}
		for _, c := range phrases {
			if c.Label == wanted.label {
				try(c.Start, c.End)
			}
		}
	}
	slices.SortFunc(m.spans, func(a, b span) int { return cmp.Or(a.start-b.start, b.end-a.end, int(a.kind-b.kind)) })
	m.spans = slices.Compact(m.spans)
	m.machine.spans = m.spans
}

// covers reports whether the body of a phrase matches exactly these words.
func (m *matcher) covers(symbols []int32, start, end int) bool {
	fits := end-start >= m.shortest && end-start <= m.longest
	return fits && m.machine.scan(symbols, start, end, m.spans) && m.machine.at[start].matches
}

func (m *matcher) appendSpans(dst []Match, outer Match) []Match {
	for _, s := range m.spans[m.machine.firstSpan(outer.Start):m.machine.firstSpan(outer.End)] {
		if s.end <= outer.End {
			dst = append(dst, Match{s.start, s.end})
		}
	}
	return dst
}

func (m *matcher) appendMatches(dst []Match, symbols []int32, outer Match) []Match {
	if !m.machine.scan(symbols, outer.Start, outer.End, m.spans) {
		return dst
	}
	for start := outer.Start; start < outer.End; start++ {
		if !m.machine.at[start].matches {
			continue
		}
		if end := m.machine.longestFrom(start); end > start {
			dst, start = append(dst, Match{start, end}), end-1
		}
	}
	return dst
}
