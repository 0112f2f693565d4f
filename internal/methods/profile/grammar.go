package profile

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
)

// class is a set of tags, or of words, that behave alike.
type class = uint8

// The classes of every profile.
const (
	edge  class = iota // beyond the ends of the sentence
	other              // a tag that the profile does not list
)

const (
	maxClasses = 250
	// reach is how many words on each side of a gap a rule may look at.
	reach = 4
)

type classSet [256]bool

// decision is what a rule says of a gap.
type decision uint8

const (
	cut decision = iota
	join
	// open leaves the gap to the words on either side.
	open
	// order joins two classes if the corpus prefers that order of them.
	order
)

// source is where a rule stands in its profile.
type source struct {
	line int
	text string
}

// gapRule is one + of a rule.
type gapRule struct {
	source
	decision decision
	// chance is the probability of a join; for an open gap, before the corpus evidence.
	chance float64
	// The words before the rule's first + and after its last are this many
	// further from the gap than its neighbours.
	before, after int
}

type labelRule struct {
	source
	label  string // empty for words outside all chunks
	chance float64
}

// grammar is a parsed profile.
type grammar struct {
	name, text string
	classes    []string
	// tags and prefixes are in upper case.
	tags, prefixes map[string]class
	affixes        []string
	separators     []string
	// special holds, by the class of the tag, the words with a class of their own.
	special [256]*specialWords

	// The last of each kind of rule matches everything.
	gapRules     []gapRule
	labelRules   []labelRule
	gaps, labels matcher
	// These hold the classes whose words an open rule may ask about.
	openLeft, openRight classSet
}

type specialWords struct {
	words   intern.Table
	classes []class
}

// classOf returns the class of a tag in any letter case. A tag that is not
// listed is tried again without affixes, and as the first part of a contraction.
func (g *grammar) classOf(tag string) class {
	tag = strings.ToUpper(tagset.Layer(tag, len(tag)))
	for {
		if c, ok := g.tags[tag]; ok {
			return c
		}
		shorter := g.shorten(tag)
		if shorter == tag {
			break
		}
		tag = shorter
	}
	for ; tag != ""; tag = tag[:len(tag)-1] {
		if c, ok := g.prefixes[tag]; ok {
			return c
		}
	}
	return other
}

func (g *grammar) shorten(tag string) string {
	for _, separator := range g.separators {
		if i := strings.Index(tag, separator); i > 0 {
			return tag[:i]
		}
	}
	for _, affix := range g.affixes {
		if len(tag) > len(affix) {
			if rest := strings.TrimPrefix(strings.TrimSuffix(tag, affix), affix); rest != tag && rest != "" {
				return rest
			}
		}
	}
	return tag
}

// window is the classes that a rule is tried on.
type window = [2 * reach]class

// matcher finds the first rule that fits a window, 64 rules at a time: bit r of
// block[i][c] says that rule r allows class c in place i.
type matcher struct {
	blocks []*[2 * reach][256]uint64
	rules  int
}

// add appends a rule. A nil set allows any class.
func (m *matcher) add(places [2 * reach]*classSet) {
	if m.rules%64 == 0 {
		m.blocks = append(m.blocks, new([2 * reach][256]uint64))
	}
	block := m.blocks[m.rules/64]
	for i, set := range places {
		for c := range block[i] {
			if set == nil || set[c] {
				block[i][c] |= 1 << (m.rules % 64)
			}
		}
	}
	m.rules++
}

// first tries every block, since a branch on where the rule is would often be mispredicted.
func (m *matcher) first(w *window) int {
	rule := m.rules - 1
	for i, b := range slices.Backward(m.blocks) {
		fit := b[0][w[0]] & b[1][w[1]] & b[2][w[2]] & b[3][w[3]] & b[4][w[4]] & b[5][w[5]] & b[6][w[6]] & b[7][w[7]]
		if found := 64*i + bits.TrailingZeros64(fit); fit != 0 {
			rule = found
		}
	}
	return rule
}

// reader applies a grammar to one sentence at a time.
type reader struct {
	*grammar
	seen        intern.Table
	seenClasses []class
	ids, rules  []int32
	padded      []class // the sentence, with reach edges on each side
}

// read returns the class of each word.
func (r *reader) read(words, tags []string) []class {
	if r.seen.Len() > ngramcount.MaxTags {
		r.seen, r.seenClasses = intern.Table{}, nil
	}
	r.ids = r.seen.AppendIDs(r.ids[:0], tags)
	for _, tag := range r.seen.Names()[len(r.seenClasses):] {
		r.seenClasses = append(r.seenClasses, r.classOf(tag))
	}
	var edges [reach]class
	r.padded = append(r.padded[:0], edges[:]...)
	for i, id := range r.ids {
		c := r.seenClasses[id]
		if special := r.special[c]; special != nil {
			if id := special.words.Find(words[i]); id >= 0 {
				c = special.classes[id]
			}
		}
		r.padded = append(r.padded, c)
	}
	r.padded = append(r.padded, edges[:]...)
	r.rules = slices.Grow(r.rules[:0], len(tags))[:len(tags)]
	for i := range r.rules {
		r.rules[i] = int32(r.gaps.first((*window)(r.padded[i+1:])))
	}
	return r.padded[reach:][:len(tags)]
}

// gapRule returns the rule for the gap after word i.
func (r *reader) gapRule(i int) *gapRule { return &r.gapRules[r.rules[i]] }

// The places of a label rule's window. The size is 1 for one word, else 2.
const (
	placeBefore = iota
	placeFirst
	placeLast
	placeAfter
	placeSize
)

func (r *reader) labelRule(start, end int) *labelRule {
	p := r.padded[reach-1:]
	w := window{placeBefore: p[start], placeFirst: p[start+1], placeLast: p[end], placeAfter: p[end+1], placeSize: class(min(end-start, 2))}
	return &r.labelRules[r.labels.first(&w)]
}
