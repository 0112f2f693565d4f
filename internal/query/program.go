// Package query matches patterns over the tokens and phrases of a sentence. It
// reads two notations: CQL for search, and NLTK's tag patterns for grammars.
//
// Both compile to one kind of program, and one machine runs it. The machine
// first reads the sentence backwards, to learn from which instructions a match
// can still be completed at each position. It then reads the matches off
// forwards and never takes a wrong turn, so finding all of them takes time
// linear in the sentence.
package query

import (
	"fmt"
	"slices"
)

// op is the kind of a node or an instruction.
type op uint8

const (
	opTest      op = iota // take a unit that passes test arg
	opPeek                // the next unit passes test arg
	opSpan                // take a whole span of kind arg
	opEnd                 // the input ends here
	opMark                // note the position as mark arg
	opAhead               // the part, or the code at alt, matches from here
	opNotAhead            // it does not
	opSequence            // nodes only
	opChoice              // a node of any number of parts, or an instruction that prefers next to alt
	opRepeat              // nodes only
	opRound               // a round of a repeat begins; alt is the head of its loop, or 0
	opRoundDone           // the round is over; if it took nothing, go to alt
	opFound               // a look ahead has matched
	opAccept              // the pattern has matched
)

// unbounded is the max of a repeat that has none.
const unbounded = 1 << 30

// node is a parsed pattern.
type node struct {
	op       op
	arg      int
	parts    []*node
	min, max int // of a repeat
	lazy     bool
}

func sequence(parts ...*node) *node { return &node{op: opSequence, parts: parts} }
func choice(parts ...*node) *node   { return &node{op: opChoice, parts: parts} }
func repeat(n *node, lo, hi int) *node {
	return &node{op: opRepeat, parts: []*node{n}, min: lo, max: hi}
}

// length returns the fewest and the most units that n takes.
func (n *node) length() (lo, hi int) {
	switch n.op {
	case opTest:
		return 1, 1
	case opSpan:
		return 1, unbounded
	case opRepeat:
		lo, hi = n.parts[0].length()
		return int(min(int64(lo)*int64(n.min), unbounded)), int(min(int64(hi)*int64(n.max), unbounded))
	case opSequence:
		for _, part := range n.parts {
			a, b := part.length()
			lo, hi = lo+min(a, unbounded-lo), hi+min(b, unbounded-hi)
		}
	case opChoice:
		lo = unbounded
		for _, part := range n.parts {
			a, b := part.length()
			lo, hi = min(lo, a), max(hi, b)
		}
	}
	return lo, hi
}

type instruction struct {
	op             op
	arg, next, alt int32
}

// program is a compiled pattern. An instruction comes after those that it
// leads to, except for the head of a loop, which comes before its body.
type program struct {
	code              []instruction
	start             int32
	shortest, longest int
	steps             int // of compiling
}

// maxSteps bounds the size of a pattern once its repeats are written out.
const maxSteps = 20000

var errTooLarge = fmt.Errorf("written out, the pattern has more than %d steps (use smaller counts, or * and +)", maxSteps)

func compile(n *node) (*program, error) {
	p := &program{code: []instruction{{op: opAccept}}}
	if p.start = p.compile(n, 0); p.steps > maxSteps {
		return nil, errTooLarge
	}
	p.shortest, p.longest = n.length()
	return p, nil
}

func (p *program) emit(in instruction) int32 {
	p.code = append(p.code, in)
	return int32(len(p.code) - 1)
}

// compile returns the start of code that matches n and goes on to next.
func (p *program) compile(n *node, next int32) int32 {
	if p.steps++; p.steps > maxSteps {
		return next
	}
	switch n.op {
	case opSequence:
		for _, part := range slices.Backward(n.parts) {
			next = p.compile(part, next)
		}
		return next
	case opChoice:
		last := len(n.parts) - 1
		start := p.compile(n.parts[last], next)
		for _, part := range slices.Backward(n.parts[:last]) {
			start = p.emit(instruction{op: opChoice, next: p.compile(part, next), alt: start})
		}
		return start
	case opRepeat:
		return p.compileRepeat(n, next)
	case opAhead, opNotAhead:
		return p.emit(instruction{op: n.op, next: next, alt: p.compile(n.parts[0], p.emit(instruction{op: opFound}))})
	}
	return p.emit(instruction{op: n.op, arg: int32(n.arg), next: next})
}

// compileRepeat writes x{2,4} as xx(x(x)?)?, and x{2,} as x and a loop of one or more.
func (p *program) compileRepeat(n *node, exit int32) int32 {
	round := func(next, head int32) int32 {
		body := p.compile(n.parts[0], p.emit(instruction{op: opRoundDone, next: next, alt: exit}))
		return p.emit(instruction{op: opRound, next: body, alt: head})
	}
	optional := func(round int32) instruction {
		if n.lazy {
			return instruction{op: opChoice, next: exit, alt: round}
		}
		return instruction{op: opChoice, next: round, alt: exit}
	}
	start, needed := exit, n.min
	if n.max == unbounded {
		start = p.emit(instruction{})
		loop := round(start, start)
		if p.code[start] = optional(loop); needed > 0 {
			start, needed = loop, needed-1
		}
	}
	for i := n.min; i < n.max && n.max != unbounded && p.steps <= maxSteps; i++ {
		start = p.emit(optional(round(start, 0)))
	}
	for i := 0; i < needed && p.steps <= maxSteps; i++ {
		start = p.compile(n.parts[0], start)
	}
	return start
}
