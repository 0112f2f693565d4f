package query

import (
	"slices"
	"sort"

	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
)

// alphabet gives symbols their meaning. A symbol is a small number that stands
// for one or more units: a token for search, the characters of "<NN>" for a
// grammar. The machine asks only about what it has not met before.
type alphabet interface {
	units(symbol int32) int
	passes(symbol int32, unit int, test int32) bool
}

// span is a run of symbols that an opSpan of its kind may take in one step.
type span struct {
	start, end int
	kind       int32
}

// bitset is a set of small numbers. As a string it is also the key of a map.
type bitset string

func (b bitset) has(i int32) bool { return b[i>>3]>>(i&7)&1 != 0 }

// state is a state of the backward automaton, which is built as it is needed.
type state struct {
	// live holds the instructions from which the input that follows completes a match.
	live    bitset
	matches bool // whether a match starts here
	id      int32
	before  []*state // by symbol
}

// machine runs a program, in one goroutine.
type machine struct {
	*program
	alphabet alphabet

	beyond    *state // follows the end of the input
	states    map[bitset]*state
	withSpans map[spanStep]*state
	moves     intmap.Map[move]
	bytes     int // about what those take

	// The input of the last scan, and the state at each of its positions.
	symbols []int32
	spans   []span
	to      int
	at      []*state

	scratch []byte
	threads
}

// spanStep is a step backwards at a position where spans start.
type spanStep struct {
	after  *state
	symbol int32
	taken  bitset
}

// maxCacheBytes is the size at which a machine forgets its states and starts anew.
const maxCacheBytes = 4 << 20

func newMachine(p *program, a alphabet) *machine {
	m := &machine{program: p, alphabet: a, scratch: make([]byte, (len(p.code)+7)/8)}
	m.forget()
	return m
}

func (m *machine) forget() {
	m.beyond = &state{live: bitset(make([]byte, len(m.scratch)))}
	m.states, m.withSpans, m.moves, m.bytes = map[bitset]*state{}, map[spanStep]*state{}, intmap.Map[move]{}, 0
	clear(m.at)
}

// scan finds the state at each position from from to to, and reports whether a
// match starts at any. The symbol at to is only peeked at. Spans are in order
// of start.
func (m *machine) scan(symbols []int32, from, to int, spans []span) (matches bool) {
	if m.bytes > maxCacheBytes {
		m.forget()
	}
	if len(m.at) < to+2 {
		m.at = make([]*state, 2*to+2)
	}
	m.symbols, m.spans, m.to = symbols, spans, to
	spanStart := -1
	if len(spans) > 0 {
		spans = spans[:m.firstSpan(to)]
		spanStart = lastStart(spans)
	}
	at, s := m.at, m.beyond
	at[to+1] = s
	for i := to; i >= from; i-- {
		switch symbol := symbols[i]; {
		case i == spanStart:
			first := m.firstSpan(i)
			s, spans = m.stepWithSpans(s, symbol, spans[first:]), spans[:first]
			spanStart = lastStart(spans)
		case int(symbol) < len(s.before) && s.before[symbol] != nil:
			s = s.before[symbol]
		default:
			s = m.step(s, symbol)
		}
		at[i], matches = s, matches || s.matches
	}
	return matches
}

func lastStart(spans []span) int {
	if len(spans) == 0 {
		return -1
	}
	return spans[len(spans)-1].start
}

// firstSpan returns the index of the first span that starts at or after a position.
func (m *machine) firstSpan(position int) int {
	return sort.Search(len(m.spans), func(i int) bool { return m.spans[i].start >= position })
}

// leadsOn reports whether an opSpan can take a span and go on to a match.
func (m *machine) leadsOn(in instruction, s span) bool {
	return s.kind == in.arg && s.end <= m.to && m.at[s.end].live.has(in.next)
}

func (m *machine) step(after *state, symbol int32) *state {
	if missing := int(symbol) + 1 - len(after.before); missing > 0 {
		after.before = append(after.before, make([]*state, missing)...)
		m.bytes += 8 * missing
	}
	after.before[symbol] = m.state(m.liveWithin(after, symbol, "")[0])
	return after.before[symbol]
}

func (m *machine) stepWithSpans(after *state, symbol int32, starting []span) *state {
	clear(m.scratch)
	for pc, in := range m.code {
		if in.op == opSpan && slices.ContainsFunc(starting, func(s span) bool { return m.leadsOn(in, s) }) {
			m.scratch[pc>>3] |= 1 << (pc & 7)
		}
	}
	s := m.withSpans[spanStep{after, symbol, bitset(m.scratch)}]
	if s == nil {
		taken := bitset(m.scratch)
		s = m.state(m.liveWithin(after, symbol, taken)[0])
		m.withSpans[spanStep{after, symbol, taken}] = s
		m.bytes += 64 + len(taken)
	}
	return s
}

func (m *machine) state(live bitset) *state {
	s := m.states[live]
	if s == nil {
		s = &state{live: live, matches: live.has(m.start), id: int32(len(m.states) + 1)}
		m.states[live] = s
		m.bytes += 96 + len(live)
	}
	return s
}

// liveWithin returns the live instructions before each unit of a symbol. taken
// holds the opSpans that are live before it.
func (m *machine) liveWithin(after *state, symbol int32, taken bitset) []bitset {
	sets, following := make([]bitset, m.alphabet.units(symbol)), after.live
	for unit := len(sets) - 1; unit >= 0; unit-- {
		live := m.scratch
		clear(live)
		is := func(pc int32) bool { return live[pc>>3]>>(pc&7)&1 != 0 }
		for pc := int32(0); int(pc) < len(m.code); pc++ {
			var ok bool
			switch in := m.code[pc]; in.op {
			case opTest:
				ok = following.has(in.next) && m.alphabet.passes(symbol, unit, in.arg)
			case opPeek:
				ok = is(in.next) && m.alphabet.passes(symbol, unit, in.arg)
			case opSpan:
				ok = taken != "" && taken.has(pc)
			case opEnd:
				ok = is(in.next) && after == m.beyond
			case opMark:
				ok = is(in.next) && unit == 0
			case opAhead, opNotAhead:
				ok = is(in.next) && is(in.alt) == (in.op == opAhead)
			case opChoice:
				ok = is(in.next) || is(in.alt)
			case opRound:
				if ok = is(in.next); ok && in.alt != 0 && !is(in.alt) {
					pc = in.alt // the head of the loop is live after all, so go over its body again
				}
			case opRoundDone:
				ok = is(in.next)
			case opFound:
				ok = true
			case opAccept:
				ok = unit == 0
			}
			if ok {
				live[pc>>3] |= 1 << (pc & 7)
			}
		}
		sets[unit] = bitset(live)
		following = sets[unit]
	}
	return sets
}
