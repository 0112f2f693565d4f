package query

// After a scan, a match is read off in one of two ways. Search wants the
// longest. A grammar wants the one that a backtracking matcher such as Python's
// meets first.

// threads holds the buffers of longestFrom.
type threads struct {
	now, next []int32
	later     []thread
	seen      []uint64 // by instruction: the last tick at which it ran
	tick      uint64
}

// thread is an instruction that waits at the end of a span.
type thread struct {
	position int
	pc       int32
}

// longestFrom returns the end of the longest match from a position where one
// starts. Only live instructions run, so it reads no further than that end.
func (m *machine) longestFrom(start int) (end int) {
	if m.shortest == m.longest {
		return start + m.shortest
	}
	if m.seen == nil {
		m.seen = make([]uint64, len(m.code))
	}
	now, next := append(m.now[:0], m.start), m.next[:0]
	for end = start; ; end++ {
		waiting := m.later[:0]
		for _, t := range m.later {
			if t.position == end {
				now = append(now, t.pc)
			} else {
				waiting = append(waiting, t)
			}
		}
		m.later = waiting
		m.tick++
		for live := m.at[end].live; len(now) > 0; {
			pc := now[len(now)-1]
			for now = now[:len(now)-1]; live.has(pc) && m.seen[pc] != m.tick; pc = m.code[pc].next {
				m.seen[pc] = m.tick
				if in := &m.code[pc]; in.op == opChoice {
					now = append(now, in.alt)
				} else if in.op == opTest {
					next = append(next, in.next)
					break
				} else if in.op == opSpan {
					m.takeSpans(*in, end)
					break
				}
			}
		}
		if len(next) == 0 && len(m.later) == 0 {
			m.now, m.next = now, next
			return end
		}
		now, next = next, now
	}
}

func (m *machine) takeSpans(in instruction, start int) {
	for i := m.firstSpan(start); i < len(m.spans) && m.spans[i].start == start; i++ {
		if m.leadsOn(in, m.spans[i]) {
			m.later = append(m.later, thread{m.spans[i].end, in.next})
		}
	}
}

// move is what the preferred match does at one symbol.
type move struct {
	// next is the instruction after the symbol, or one of the two below.
	next int32
	// marks has a bit for each mark that stands before the symbol.
	marks uint8
}

const (
	accepted = -1 // the match ends before the symbol
	failed   = -2
)

// firstFrom returns the end and the marks of the preferred match from a
// position where one starts. With nonEmpty it passes over empty matches, and
// the end is -1 if there is no other.
func (m *machine) firstFrom(start int, nonEmpty bool) (end int, marks [2]int) {
	pc := m.start
	for end = start; ; end++ {
		after, symbol := m.at[end+1], m.symbols[end]
		key := uint64(after.id)<<42 | uint64(symbol)<<18 | uint64(pc)<<1
		if nonEmpty && end == start {
			key |= 1
		}
		mv := m.moves.Get(key)
		if mv == nil {
			mv = m.moves.At(key)
			w := walk{m, m.liveWithin(after, symbol, ""), key&1 != 0, map[[3]int32]bool{}}
			*mv = w.from(pc, 0, 0)
			m.bytes += 64
		}
		if mv.marks&1 != 0 {
			marks[0] = end
		}
		if mv.marks&2 != 0 {
			marks[1] = end
		}
		if pc = mv.next; pc == accepted {
			return end, marks
		} else if pc == failed {
			return -1, marks
		}
	}
}

// walk goes through one symbol in the order of backtracking.
type walk struct {
	*machine
	live     []bitset // by unit
	nonEmpty bool
	tried    map[[3]int32]bool
}

// from goes on at an instruction. empty counts the open rounds that have taken
// nothing so far. As in Python, such a round is the last of its repeat.
func (w walk) from(pc, unit, empty int32) move {
	if int(unit) == len(w.live) {
		return move{next: pc}
	}
	if !w.live[unit].has(pc) || w.tried[[3]int32{pc, unit, empty}] {
		return move{next: failed}
	}
	w.tried[[3]int32{pc, unit, empty}] = true
	in := w.code[pc]
	switch in.op {
	case opAccept:
		if w.nonEmpty {
			return move{next: failed}
		}
		return move{next: accepted}
	case opTest:
		return w.from(in.next, unit+1, 0)
	case opMark:
		mv := w.from(in.next, unit, empty)
		mv.marks |= 1 << in.arg
		return mv
	case opChoice:
		if mv := w.from(in.next, unit, empty); mv.next != failed {
			return mv
		}
		return w.from(in.alt, unit, empty)
	case opRound:
		empty++
	case opRoundDone:
		if empty > 0 {
			return w.from(in.alt, unit, empty-1)
		}
	}
	return w.from(in.next, unit, empty)
}
