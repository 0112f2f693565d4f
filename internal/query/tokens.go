package query

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// tokenAlphabet gives one symbol to all tokens that the query cannot tell apart.
type tokenAlphabet struct {
	*Query
	// columns holds the attributes that the query looks at, and at least one.
	columns          []column
	symbols, classes []int32
	edgeSet          []byte
}

// column is one attribute. The symbol of a token starts as its class in the
// first column, and each further column numbers the pairs of that and its own class.
type column struct {
	classifier
	attribute int
	ids       intmap.Map[int32] // the index of each of pairs
	pairs     [][2]int32
}

// maxSymbols is how many symbols an alphabet may reach before it starts anew.
const maxSymbols = 1 << 14

func (a *tokenAlphabet) reset() {
	a.columns = nil
	for attribute, values := range a.values {
		if len(values) > 0 {
			a.columns = append(a.columns, column{classifier: newClassifier(values, len(values)), attribute: attribute})
		}
	}
	if len(a.edges) > 0 || len(a.columns) == 0 {
		a.columns = append(a.columns, column{classifier: newClassifier(nil, len(a.edges)), attribute: gapAttribute})
	}
}

func (a *tokenAlphabet) full() bool {
	last := &a.columns[len(a.columns)-1]
	return max(last.sets.Len(), len(last.pairs)) > maxSymbols
}

func (*tokenAlphabet) units(int32) int { return 1 }

func (a *tokenAlphabet) passes(symbol int32, _ int, test int32) bool {
	var matched [attributes]bitset
	for i := len(a.columns) - 1; i >= 0; i-- {
		c, class := &a.columns[i], symbol
		if i > 0 {
			symbol, class = c.pairs[symbol][0], c.pairs[symbol][1]
		}
		matched[c.attribute] = bitset(c.sets.Name(class))
	}
	return a.tests[test].eval(&matched)
}

// read returns a symbol for each token, and one for the end of the sentence.
func (a *tokenAlphabet) read(s *schemas.Sentence, phrases []schemas.Chunk) []int32 {
	for i := range a.columns {
		c, classes := &a.columns[i], zeroed(a.classes, len(s.Words)+1)
		if c.attribute == gapAttribute {
			a.classifyGaps(classes, &c.sets, phrases)
		} else {
			c.classify(classes, [...][]string{s.Words, s.Tags, s.Lemmas}[c.attribute])
		}
		if a.classes = classes; i == 0 {
			a.symbols, a.classes = classes, a.symbols
			continue
		}
		for at, symbol := range a.symbols {
			key := intmap.Pair(symbol, classes[at])
			id := c.ids.Get(key)
			if id == nil {
				id = c.ids.At(key)
				*id, c.pairs = int32(len(c.pairs)), append(c.pairs, [2]int32{symbol, classes[at]})
			}
			a.symbols[at] = *id
		}
	}
	return a.symbols
}

// classifyGaps sets the class of the gap before each token in dst, which is zeroed.
func (a *tokenAlphabet) classifyGaps(dst []int32, sets *intern.Table, phrases []schemas.Chunk) {
	for index, e := range a.edges {
		note := func(start, end int) {
			class := &dst[start]
			if e.end {
				class = &dst[end]
			}
			a.edgeSet = append(a.edgeSet[:0], sets.Name(*class)...)
			a.edgeSet[index>>3] |= 1 << (index & 7)
			*class = sets.ID(string(a.edgeSet))
		}
		if e.label == sentenceLabel {
			note(0, len(dst)-1)
			continue
		}
		for _, c := range phrases {
			if c.Label == e.label {
				note(c.Start, c.End)
			}
		}
	}
}

func zeroed(s []int32, n int) []int32 {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

// classifier gives one class to all texts that match the same values. Class 0 matches none.
type classifier struct {
	values []value
	sets   intern.Table // by class: the values that it matches
	// known holds the texts met so far, or if all values are literal, just those.
	known   intern.Table
	classes []int32
	literal bool
	starts  [256]bool // of any value, which spares most texts a look-up
}

// maxKnown bounds the texts whose class is remembered.
const maxKnown = 1 << 18

// newClassifier returns a classifier whose sets have room for size members.
func newClassifier(values []value, size int) classifier {
	c := classifier{values: values, literal: !slices.ContainsFunc(values, func(v value) bool { return v.re != nil })}
	c.sets.ID(string(make([]byte, (size+7)/8)))
	for _, v := range values {
		for b, starts := range v.starts {
			c.starts[b] = c.starts[b] || starts
		}
		if c.literal && c.known.Find(v.literal) < 0 {
			c.learn(v.literal)
		}
	}
	return c
}

// classify sets the class of each text in dst, which is zeroed.
func (c *classifier) classify(dst []int32, texts []string) {
	for i, text := range texts {
		if text != "" && !c.starts[text[0]] {
			continue
		}
		if id := c.known.Find(text); id >= 0 {
			dst[i] = c.classes[id]
		} else if !c.literal {
			dst[i] = c.learn(text)
		}
	}
}

func (c *classifier) learn(text string) int32 {
	set := make([]byte, (len(c.values)+7)/8)
	for i := range c.values {
		if c.values[i].matches(text) {
			set[i>>3] |= 1 << (i & 7)
		}
	}
	if !c.literal && c.known.Len() == maxKnown {
		c.known, c.classes = intern.Table{}, c.classes[:0]
	}
	class := c.sets.ID(string(set))
	c.known.ID(text)
	c.classes = append(c.classes, class)
	return class
}
