package tree

import (
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// All is the kind of chunk that stands for the phrases at every depth.
const All = "all"

// Brackets appends every phrase of an indexed tree without traces, by start and
// then outer first. The root and one-word phrases count; wrappers and bare
// words do not. Penn labels lose their function tags, and Sinica labels their roles.
func Brackets(dst []schemas.Chunk, root *Node) []schemas.Chunk {
	top := Top(root)
	if !top.IsLeaf() && !IsWrapper(top.Label) {
		dst = append(dst, newChunk(top.Start, top.End, phraseNamer(root)(top.Label)))
	}
	return appendPhrases(dst, top.Children, phraseNamer(root))
}

func appendPhrases(dst []schemas.Chunk, nodes []*Node, name func(string) string) []schemas.Chunk {
	for _, n := range nodes {
		if !n.IsLeaf() {
			dst = appendPhrases(append(dst, newChunk(n.Start, n.End, name(n.Label))), n.Children, name)
		}
	}
	return dst
}

// phraseNamer returns what turns the label of a node into that of a bracket.
func phraseNamer(root *Node) func(string) string {
	if root.Label == Clause {
		return func(label string) string { return label }
	}
	return Category
}

// Nested reports whether brackets lie within so many words, do not cross, and
// stand by start and then outer first.
func Nested(brackets []schemas.Chunk, words int) bool {
	ends, start := append(make([]int, 0, 32), words), 0
	for _, b := range brackets {
		for len(ends) > 1 && ends[len(ends)-1] <= b.Start {
			ends = ends[:len(ends)-1]
		}
		if b.Start < start || b.End <= b.Start || b.End > ends[len(ends)-1] {
			return false
		}
		ends, start = append(ends, b.End), b.Start
	}
	return true
}

// isRoot reports whether a bracket covers a whole sentence or Sinica clause.
func isRoot(b schemas.Chunk, tags []string) bool {
	return (b.Start == 0 || tagset.IsMark(tags[b.Start-1])) && (b.End == len(tags) || tagset.IsMark(tags[b.End]))
}

// Inner reports whether a bracket has several words, but not a whole sentence or
// Sinica clause. Those are the brackets whose span is in doubt.
func Inner(b schemas.Chunk, tags []string) bool { return b.End-b.Start > 1 && !isRoot(b, tags) }

// TopLayer appends the chunks that go with Nested brackets which came without a
// tree. An outermost bracket over a whole sentence or Sinica clause is a root: it
// gives its children, and a word among them is labelled with its tag. Any other
// outermost bracket is itself a chunk.
func TopLayer(dst, brackets []schemas.Chunk, tags []string) []schemas.Chunk {
	for len(brackets) > 0 {
		outer := brackets[0]
		if !isRoot(outer, tags) {
			dst, brackets = append(dst, outer), after(brackets, outer.End)
			continue
		}
		brackets = brackets[1:]
		for at := outer.Start; at < outer.End; at = dst[len(dst)-1].End {
			child := newChunk(at, at+1, tags[at])
			if child.Confidence = outer.Confidence; len(brackets) > 0 && brackets[0].Start == at {
				child, brackets = brackets[0], after(brackets, brackets[0].End)
			}
			dst = append(dst, child)
		}
	}
	return dst
}

// after drops the brackets that start before a word.
func after(brackets []schemas.Chunk, word int) []schemas.Chunk {
	for len(brackets) > 0 && brackets[0].Start < word {
		brackets = brackets[1:]
	}
	return brackets
}

// Build is the inverse of Brackets: it returns the indexed tree of Nested
// brackets, below a wrapper without a label.
func Build(brackets []schemas.Chunk, words, tags []string) *Node {
	open := []*Node{{End: len(words)}}
	attach := func(n *Node) { open[len(open)-1].Children = append(open[len(open)-1].Children, n) }
	for at, word := range words {
		for open[len(open)-1].End <= at {
			open = open[:len(open)-1]
		}
		for ; len(brackets) > 0 && brackets[0].Start == at; brackets = brackets[1:] {
			n := &Node{Label: brackets[0].Label, Start: at, End: brackets[0].End}
			attach(n)
			open = append(open, n)
		}
		attach(&Node{Label: tags[at], Word: word, Start: at, End: at + 1})
	}
	return open[0]
}
