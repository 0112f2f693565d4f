package lemma

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// entry is a word with a tag.
type entry struct {
	word string
	tag  int32
}

// trainer holds the counts of a treebank.
type trainer struct {
	tags   intern.Table
	lemmas map[entry]map[string]int
	// lowered is how many more entries lose their capitals than keep them, by tag and casing.
	lowered map[[2]int]int
}

// Train returns the files that Load reads. It returns none if nearly every word is its own lemma, or has none.
func Train(sentences []schemas.Sentence) method.Files {
	t := &trainer{lemmas: map[entry]map[string]int{}, lowered: map[[2]int]int{}}
	words, changed := 0, 0
	for _, s := range sentences {
		for i, lemma := range s.Lemmas {
			if lemma == "" || lemma == "_" || len(s.Words[i]) > maxWord {
				continue
			}
			t.add(entry{s.Words[i], t.tags.ID(s.Tags[i])}, lemma, i == 0)
			words++
			if lemma != s.Words[i] {
				changed++
			}
		}
	}
	if 20*changed <= words {
		return nil
	}
	w := binfmt.NewWriter(format)
	entries := slices.SortedFunc(maps.Keys(t.lemmas), func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.word, b.word), t.count(b)-t.count(a), cmp.Compare(a.tag, b.tag))
	})
	t.writeDictionary(w, entries)
	t.writeEdits(w, entries)
	return method.Files{fileName: w.Bytes()}
}

func (t *trainer) add(e entry, lemma string, isFirst bool) {
	if t.lemmas[e] == nil {
		t.lemmas[e] = map[string]int{}
		key := [2]int{int(e.tag), int(casingOf(e.word, isFirst))}
		if casingOf(lemma, false) == plain {
			t.lowered[key]++
		} else {
			t.lowered[key]--
		}
	}
	t.lemmas[e][lemma]++
}

func (t *trainer) count(e entry) (n int) {
	for _, own := range t.lemmas[e] {
		n += own
	}
	return n
}

// ranked returns the keys of a table, the highest value first.
func ranked[K cmp.Ordered, V int | float64](values map[K]V) []K {
	return slices.SortedFunc(maps.Keys(values), func(a, b K) int { return cmp.Or(cmp.Compare(values[b], values[a]), cmp.Compare(a, b)) })
}

func (t *trainer) lemmaOf(e entry) string { return ranked(t.lemmas[e])[0] }

func (t *trainer) writeDictionary(w *binfmt.Writer, entries []entry) {
	w.Uint(t.tags.Len())
	for tag, name := range t.tags.Names() {
		w.Text(name)
		for c := range casings {
			w.Bool(t.lowered[[2]int{tag, int(c)}] >= 0)
		}
	}
	var words []string
	byWord := map[string][]entry{}
	for _, e := range entries {
		words = append(words, e.word, t.lemmaOf(e))
		byWord[e.word] = append(byWord[e.word], e)
	}
	slices.Sort(words)
	words = slices.Compact(words)
	w.Text(strings.Join(words, "\n") + "\n")
	for i, word := range words {
		w.Uint(len(byWord[word]))
		for _, e := range byWord[word] {
			lemma, _ := slices.BinarySearch(words, t.lemmaOf(e))
			w.Uint(int(e.tag))
			w.Int(lemma - i)
		}
	}
}

// align returns the edits at each side of the longest run of characters that a word and its lemma share.
func align(word, lemma []rune) (edits [2]edit, ok bool) {
	longest := 0
	for i := range word {
		for j := range lemma {
			n := 0
			for i+n < len(word) && j+n < len(lemma) && word[i+n] == lemma[j+n] {
				n++
			}
			if n > longest {
				longest = n
				edits = [2]edit{front: {i, string(lemma[:j])}, back: {len(word) - i - n, string(lemma[j+n:])}}
			}
		}
	}
	return edits, longest > 1 || len(word) == longest
}

// node counts the edits of the words with one context. Its children's contexts are a character longer.
type node struct {
	counts   map[int32]float64
	children map[rune]*node
}

func (n *node) child(c rune) *node {
	if n.children == nil {
		n.children = map[rune]*node{}
	}
	if n.children[c] == nil {
		n.children[c] = &node{counts: map[int32]float64{}}
	}
	return n.children[c]
}

// choose notes the best edits of each context below n, where they differ from those of the shorter one.
// A context's shares of the edits are smoothed with the shorter one's.
func (n *node) choose(choices map[uint32]choice, hash uint32, shares map[int32]float64, inherited choice) {
	const smoothing, leastShare = 1.5, 0.03
	for c, child := range n.children {
		total := smoothing
		for _, count := range child.counts {
			total += count
		}
		own := map[int32]float64{}
		for id, share := range shares {
			if share >= leastShare {
				own[id] = share * smoothing / total
			}
		}
		for id, count := range child.counts {
			own[id] += count / total
		}
		order := ranked(own)
		best := choice{order[0], order[0]}
		if len(order) > 1 && own[order[1]] >= leastShare {
			best[1] = order[1]
		}
		if best != inherited {
			choices[extend(hash, c)] = best
		}
		child.choose(choices, extend(hash, c), own, best)
	}
}

func (t *trainer) writeEdits(w *binfmt.Writer, entries []entry) {
	edits, ids, roots := []edit{{}}, map[edit]int32{{}: 0}, map[uint32]*node{}
	uses, changes := map[uint32]int{}, map[uint32]int{}
	for _, e := range entries {
		word := []rune(strings.Map(normal, e.word))
		own, ok := align(word, []rune(strings.Map(normal, t.lemmaOf(e))))
		if !ok {
			continue
		}
		for s, change := range own {
			if _, found := ids[change]; !found {
				ids[change] = int32(len(edits))
				edits = append(edits, change)
			}
			hash := context(side(s), e.tag)
			roots[hash] = cmp.Or(roots[hash], &node{})
			uses[hash]++
			if change != (edit{}) {
				changes[hash]++
			}
			n := roots[hash]
			for i := range min(contextLength[s], len(word)) {
				n = n.child(charAt(side(s), word, i))
				if change.drop <= i+1 { // a context must show all that its edit drops
					n.counts[ids[change]]++
				}
			}
		}
	}
	choices := map[uint32]choice{}
	for hash, root := range roots {
		if 50*changes[hash] > uses[hash] { // fewer are likely to be slips
			root.choose(choices, hash, map[int32]float64{0: 1}, choice{})
			choices[hash] = choice{} // says that this side of this tag has edits
		}
	}
	w.Uint(len(edits) - 1)
	for _, e := range edits[1:] {
		w.Uint(e.drop)
		w.Text(e.add)
	}
	w.Uint(len(choices))
	last := uint32(0)
	for _, hash := range slices.Sorted(maps.Keys(choices)) {
		w.Uint(int(hash - last))
		w.Uint(int(choices[hash][0]))
		w.Uint(int(choices[hash][1]))
		last = hash
	}
}
