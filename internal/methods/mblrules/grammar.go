package mblrules

import (
	"cmp"
	"maps"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// maxRule is the most tags in a rule. It keeps the repair linear.
const maxRule = 16

// These shares choose the rules and separators of the loose repair, and the words of stage 3.
const (
	// ruleShare is how often a tag sequence must be a phrase, where it occurs, to
	// outweigh a shorter pair of brackets.
	ruleShare = 0.2
	// separatorShare is how often a tag must stand outside phrases to separate them.
	separatorShare = 0.65
	// A word marks a type if it ends markerCount phrases of it, which are
	// markerShare of all that it ends.
	markerCount, markerShare = 2, 0.75
)

// grammar is what stages 2 and 3 learn from the corpus.
type grammar struct {
	layer int
	tags  intern.Table
	// separators, of the loose repair, is indexed by tag.
	separators []bool
	// rules is a trie of tag sequences, in which children leads from a node and
	// a tag to a node.
	rules    []rule
	children intmap.Map[int32]
	// markers are the words that mark a type, and marked holds the type of each.
	markers intern.Table
	marked  []typeCount
	// bareMarkers says that markers lack their tags, as in the first format.
	bareMarkers bool
}

const root = 0

// rule is a tag sequence: that of the parent, then one more tag. One without
// types is only the start of longer rules.
type rule struct {
	parent, tag int32
	// occurrences counts the sequence in the corpus, as a phrase or not.
	occurrences int
	// types counts the phrases that it forms, the commonest type first.
	types []typeCount
}

type typeCount struct {
	label string
	count int
}

func (r *rule) has(label string) bool {
	return slices.ContainsFunc(r.types, func(t typeCount) bool { return t.label == label })
}

func (r *rule) reliable() bool {
	return len(r.types) > 0 && float64(total(r.types)) >= ruleShare*float64(r.occurrences)
}

func total(types []typeCount) (n int) {
	for _, t := range types {
		n += t.count
	}
	return n
}

// counted adds one phrase to a list that has the commonest type first.
func counted(types []typeCount, label string) []typeCount {
	i := slices.IndexFunc(types, func(t typeCount) bool { return t.label == label })
	if i < 0 {
		i, types = len(types), append(types, typeCount{label: label})
	}
	for types[i].count++; i > 0 && types[i].count > types[i-1].count; i-- {
		types[i], types[i-1] = types[i-1], types[i]
	}
	return types
}

func (g *grammar) tagIDs(dst []int32, tags []string) []int32 {
	for _, tag := range tags {
		dst = append(dst, g.tags.Find(tagset.Layer(tag, g.layer)))
	}
	return dst
}

// child returns the node that a tag leads to, or root if there is none.
func (g *grammar) child(node, tag int32) int32 {
	if tag >= 0 {
		if next := g.children.Get(intmap.Pair(node, tag)); next != nil {
			return *next
		}
	}
	return root
}

func (g *grammar) addChild(node, tag int32) int32 {
	next := g.children.At(intmap.Pair(node, tag))
	if *next == root {
		*next = int32(len(g.rules))
		g.rules = append(g.rules, rule{parent: node, tag: tag})
	}
	return *next
}

// rule returns the rule with these tags, or nil if they never formed a phrase.
func (g *grammar) rule(tags []int32) *rule {
	node := int32(root)
	for _, tag := range tags {
		if node = g.child(node, tag); node == root {
			return nil
		}
	}
	if len(g.rules[node].types) == 0 {
		return nil
	}
	return &g.rules[node]
}

func learnGrammar(data []schemas.Sentence, layer int) *grammar {
	g := &grammar{layer: layer, rules: make([]rule, 1)}
	ids := make([][]int32, len(data))
	for i := range data {
		for _, tag := range data[i].Tags {
			ids[i] = append(ids[i], g.tags.ID(tagset.Layer(tag, layer)))
		}
	}
	g.learnRules(data, ids)
	g.learnSeparators(data, ids)
	g.learnMarkers(data, ids)
	return g
}

func (g *grammar) learnRules(data []schemas.Sentence, ids [][]int32) {
	for i := range data {
		for _, c := range data[i].Chunks {
			if c.End-c.Start > maxRule {
				continue
			}
			node := int32(root)
			for _, tag := range ids[i][c.Start:c.End] {
				node = g.addChild(node, tag)
			}
			g.rules[node].types = counted(g.rules[node].types, c.Label)
		}
	}
	for _, tags := range ids {
		for start := range tags {
			node := int32(root)
			for _, tag := range tags[start:] {
				if node = g.child(node, tag); node == root {
					break
				}
				g.rules[node].occurrences++
			}
		}
	}
}

func (g *grammar) learnSeparators(data []schemas.Sentence, ids [][]int32) {
	all, within := make([]int, g.tags.Len()), make([]int, g.tags.Len())
	for i := range data {
		for _, tag := range ids[i] {
			all[tag]++
		}
		for _, c := range data[i].Chunks {
			for _, tag := range ids[i][c.Start:c.End] {
				within[tag]++
			}
		}
	}
	for tag, n := range all {
		g.separators = append(g.separators, float64(n-within[tag]) >= separatorShare*float64(n))
	}
}

// appendMarker spells a word as the list has it. With its tag, a word that is
// mostly a noun does not retype the phrases in which it is a verb.
func (g *grammar) appendMarker(key []byte, word, tag string) []byte {
	if key = append(key, word...); g.bareMarkers {
		return key
	}
	return append(append(key, '/'), tagset.Layer(tag, g.layer)...)
}

// learnMarkers lists the words that settle the type where the tags do not, as
// 世纪 (century) makes "m n" a phrase of time. The last word stands for the head.
func (g *grammar) learnMarkers(data []schemas.Sentence, ids [][]int32) {
	byWord, needed := map[string][]typeCount{}, map[string]bool{}
	for i := range data {
		for _, c := range data[i].Chunks {
			word := string(g.appendMarker(nil, data[i].Words[c.End-1], data[i].Tags[c.End-1]))
			byWord[word] = counted(byWord[word], c.Label)
			if r := g.rule(ids[i][c.Start:c.End]); r != nil && len(r.types) > 1 {
				needed[word] = true
			}
		}
	}
	words := slices.SortedFunc(maps.Keys(needed), func(a, b string) int {
		return cmp.Or(byWord[b][0].count-byWord[a][0].count, cmp.Compare(a, b))
	})
	for _, word := range words {
		if best := byWord[word][0]; best.count >= markerCount && float64(best.count) >= markerShare*float64(total(byWord[word])) {
			g.markers.ID(word)
			g.marked = append(g.marked, best)
		}
	}
}

func (g *grammar) write(w *binfmt.Writer) {
	w.Uint(g.layer)
	w.Uint(g.tags.Len())
	for id, tag := range g.tags.Names() {
		w.Text(tag)
		w.Bool(g.separators[id])
	}
	w.Uint(len(g.rules) - 1)
	for _, r := range g.rules[1:] {
		w.Uint(int(r.parent))
		w.Uint(int(r.tag))
		w.Uint(r.occurrences)
		w.Uint(len(r.types))
		for _, t := range r.types {
			t.write(w)
		}
	}
	w.Uint(g.markers.Len())
	for id, word := range g.markers.Names() {
		w.Text(word)
		g.marked[id].write(w)
	}
}

func (t typeCount) write(w *binfmt.Writer) {
	w.Text(t.label)
	w.Uint(t.count)
}

func readTypeCount(r *binfmt.Reader) typeCount {
	t := typeCount{r.Text(), r.Uint()}
	if t.label == "" {
		r.Fail("a type has no name")
	}
	return t
}

// readGrammar is the inverse of write. The grammar is of use only if r.Err() is nil.
func readGrammar(r *binfmt.Reader) *grammar {
	g := &grammar{layer: r.Uint(), rules: make([]rule, 1)}
	for range r.Count() {
		g.tags.ID(r.Text())
		g.separators = append(g.separators, r.Bool())
	}
	for range r.Count() {
		node := g.addChild(int32(r.Below(len(g.rules))), int32(r.Below(g.tags.Len())))
		g.rules[node].occurrences = r.Uint()
		for range r.Count() {
			g.rules[node].types = append(g.rules[node].types, readTypeCount(r))
		}
	}
	for range r.Count() {
		g.markers.ID(r.Text())
		g.marked = append(g.marked, readTypeCount(r))
	}
	if g.tags.Len() != len(g.separators) || g.markers.Len() != len(g.marked) {
		r.Fail("a tag or word is listed twice")
	}
	return g
}
