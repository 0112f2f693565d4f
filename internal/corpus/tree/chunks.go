package tree

import (
	"cmp"
	"strings"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// traceTag is the tag of the Penn treebanks' empty elements.
const traceTag = "-NONE-"

// Prune drops traces and the phrases that they leave empty, in place, and
// indexes the tree again. It returns nil if no word is left.
func Prune(root *Node) *Node {
	if root == nil || !dropTraces(root) {
		return nil
	}
	root.Index(0)
	return root
}

// dropTraces reports whether n still has a word.
func dropTraces(n *Node) bool {
	if n.IsLeaf() {
		return n.Label != traceTag
	}
	kept := n.Children[:0]
	for _, child := range n.Children {
		if dropTraces(child) {
			kept = append(kept, child)
		}
	}
	n.Children = kept
	return len(kept) > 0
}

// Top returns the node whose children are the top layer: the tree inside a
// Sinica clause, or what is left after wrappers with one child. It is a leaf
// only if the tree is a bare word.
func Top(root *Node) *Node {
	if root.Label == Clause && !root.IsLeaf() {
		return root.Children[0]
	}
	for IsWrapper(root.Label) && len(root.Children) == 1 && !root.Children[0].IsLeaf() {
		root = root.Children[0]
	}
	return root
}

// Chunks appends the chunks of an indexed tree without traces, in order.
//
//	top   the children of Top; a word among them is labelled with its tag
//	all   the same, but with the labels that Brackets gives
//	base  the phrases whose children are all words
//	flat  head chunks in the style of CoNLL-2000
//
// Sinica trees have no flat chunks of their own and give their base phrases.
// Any other kind appends nothing.
func Chunks(dst []schemas.Chunk, root *Node, kind string) []schemas.Chunk {
	sinica := root.Label == Clause
	switch {
	case kind == "top":
		return appendTop(dst, Top(root), withoutIndices)
	case kind == All:
		return appendTop(dst, Top(root), phraseNamer(root))
	case kind == "base" && !sinica:
		return appendBase(dst, root, Category)
	case kind == "flat" && !sinica:
		return appendFlat(dst, upperCased(root))
	case kind == "base" || kind == "flat":
		return appendBase(dst, root, sinicaBaseLabel)
	}
	return dst
}

// upperCased returns the tree with its labels as the flat rules spell them. It
// copies only a tree that has been saved in another case.
func upperCased(root *Node) *Node {
	usual := true
	root.Walk(func(n *Node) { usual = usual && n.Label == strings.ToUpper(n.Label) })
	if usual {
		return root
	}
	return upperCopy(root)
}

func upperCopy(n *Node) *Node {
	upper := *n
	upper.Label, upper.Children = strings.ToUpper(n.Label), nil
	for _, child := range n.Children {
		upper.Children = append(upper.Children, upperCopy(child))
	}
	return &upper
}

func newChunk(start, end int, label string) schemas.Chunk {
	return schemas.Chunk{Start: start, End: end, Label: cmp.Or(label, schemas.NoLabel), Confidence: 1}
}

func appendTop(dst []schemas.Chunk, top *Node, name func(string) string) []schemas.Chunk {
	if top.IsLeaf() {
		return append(dst, newChunk(top.Start, top.End, top.Label))
	}
	for _, child := range top.Children {
		label := child.Label
		if !child.IsLeaf() {
			label = name(label)
		}
		dst = append(dst, newChunk(child.Start, child.End, label))
	}
	return dst
}

func appendBase(dst []schemas.Chunk, n *Node, name func(string) string) []schemas.Chunk {
	allWords := !n.IsLeaf() && !IsWrapper(n.Label)
	for _, child := range n.Children {
		if !child.IsLeaf() {
			allWords = false
			dst = appendBase(dst, child, name)
		}
	}
	if allWords {
		dst = append(dst, newChunk(n.Start, n.End, name(n.Label)))
	}
	return dst
}

// sinicaBaseLabel maps a Sinica category to Wang and Liao's seven types.
func sinicaBaseLabel(category string) string {
	switch {
	case strings.Contains(category, "‧"):
		return "XDE"
	case category == "S" || category == "PP" || category == "GP":
		return category
	case strings.HasPrefix(category, "N"):
		return "NP"
	case strings.HasPrefix(category, "V"):
		return "VP"
	}
	return "XP"
}
