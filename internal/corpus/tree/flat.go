package tree

import "github.com/chunkbeam/chunkbeam/schemas"

// Flat chunks are made in two steps. First each word is given to a phrase: its
// parent, unless the parent melts into a phrase above, as the ADJP does in
// (NP the (ADJP most volatile) form). Then each run of words of one phrase is a
// chunk, less the punctuation and conjunctions at its ends.

// owned is a word with the phrase that it belongs to, or nil for none.
type owned struct{ word, phrase *Node }

// flatRules are the conventions of one treebank.
type flatRules struct {
	// assign appends the words below n; those of n itself go to owner.
	assign func(words []owned, n, owner *Node) []owned
	// label returns the chunk type of a phrase, or "" if it makes no chunk.
	label func(phrase *Node) string
	// loose reports whether a word is dropped from the ends of a chunk.
	loose func(word *Node) bool
}

func appendFlat(dst []schemas.Chunk, root *Node) []schemas.Chunk {
	if root.IsLeaf() {
		return dst
	}
	rules := flatRules{assignEnglish, englishLabel, looseInEnglish}
	if isChinese(root) {
		rules = flatRules{assignChinese, chineseLabel, looseInChinese}
	}
	words := rules.assign(make([]owned, 0, root.End-root.Start), root, root)
	for len(words) > 0 {
		phrase, size := words[0].phrase, 1
		for size < len(words) && words[size].phrase == phrase && words[size].word.Label != possessiveTag {
			size++
		}
		run := words[:size]
		words = words[size:]
		for len(run) > 0 && rules.loose(run[0].word) {
			run = run[1:]
		}
		for len(run) > 0 && rules.loose(run[len(run)-1].word) {
			run = run[:len(run)-1]
		}
		if phrase == nil || len(run) == 0 {
			continue
		}
		if label := rules.label(phrase); label != "" {
			dst = append(dst, newChunk(run[0].word.Start, run[len(run)-1].word.End, label))
		}
	}
	return dst
}
