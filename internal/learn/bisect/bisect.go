// Package bisect builds the binary tree that comes of splitting a sentence at
// its weakest gap, and each part again, down to single words.
package bisect

import (
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Tree is the splits of one sentence, and reuses its buffers for the next. Gap
// i lies between words i and i+1.
type Tree struct {
	clause method.Clause
	gaps   []gap
	root   int32
	spine  []int32
	nodes  []tree.Node
	links  []*tree.Node
}

// gap is a phrase, named by the gap that splits it. A child of -1 is a word.
type gap struct{ parent, left, right, height int32 }

// Split builds the tree in linear time, splitting at the lowest point of the
// curve and at the leftmost on a tie. The clause's context stays
// outside. It reports false if the tree is deeper than tree.MaxDepth allows.
// The Tree keeps the clause until the next call.
func (t *Tree) Split(clause method.Clause, curve []float64) bool {
	t.clause = clause
	curve = curve[:max(clause.Len-1, 0)]
	t.gaps, t.spine, t.root = t.gaps[:0], t.spine[:0], -1
	// The spine is the path from the root to the last gap so far.
	for i, strength := range curve {
		left := int32(-1)
		for len(t.spine) > 0 && curve[t.spine[len(t.spine)-1]] > strength {
			left = t.pop(left)
		}
		t.gaps, t.spine = append(t.gaps, gap{parent: -1, left: left}), append(t.spine, int32(i))
	}
	for len(t.spine) > 0 {
		t.root = t.pop(t.root)
	}
	const wordAndWrapper = 2
	return t.root < 0 || t.gaps[t.root].height+wordAndWrapper <= tree.MaxDepth
}

// pop finishes the lowest phrase of the spine with its right child.
func (t *Tree) pop(right int32) int32 {
	id := t.spine[len(t.spine)-1]
	t.spine = t.spine[:len(t.spine)-1]
	g := &t.gaps[id]
	g.right, g.height = right, 1
	for _, child := range [2]int32{g.left, g.right} {
		if child >= 0 {
			t.gaps[child].parent = id
			g.height = max(g.height, t.gaps[child].height+1)
		}
	}
	return id
}

// Align adds the fewest cuts that make each stretch between cuts a phrase of
// the tree: those at every gap that splits before a given one does.
func (t *Tree) Align(cuts []bool) {
	for i := range t.gaps {
		if !cuts[i] {
			continue
		}
		for up := t.gaps[i].parent; up >= 0 && !cuts[up]; up = t.gaps[up].parent {
			cuts[up] = true
		}
	}
}

// String returns the tree in Penn notation, with every phrase labelled X.
func (t *Tree) String() string {
	n := len(t.clause.Words)
	if cap(t.nodes) < 2*n+2 {
		t.nodes, t.links = make([]tree.Node, 0, 4*n+2), make([]*tree.Node, 0, 4*n+2)
	}
	t.nodes, t.links = t.nodes[:n+len(t.gaps)], t.links[:0]
	for i, word := range t.clause.Words {
		t.nodes[i] = tree.Node{Label: t.clause.Tags[i], Word: word}
	}
	part := func(child int32, word int) *tree.Node {
		if child < 0 {
			return &t.nodes[word]
		}
		return &t.nodes[n+int(child)]
	}
	for i, g := range t.gaps {
		t.links = append(t.links, part(g.left, i), part(g.right, i+1))
		t.nodes[n+i] = tree.Node{Label: schemas.NoLabel, Children: t.links[2*i:]}
	}
	// A clause of marks alone hangs from its first.
	root, rest := part(t.root, 0), max(t.clause.Len, 1)
	if root.IsLeaf() {
		root = &tree.Node{Label: schemas.NoLabel, Children: []*tree.Node{root}}
	}
	if rest < n {
		from := len(t.links)
		t.links = append(t.links, root)
		for i := rest; i < n; i++ {
			t.links = append(t.links, &t.nodes[i])
		}
		root = &tree.Node{Label: tree.Clause, Children: t.links[from:]}
	}
	return root.String()
}

// CutFinalPunctuation cuts before each punctuation word that ends a sentence.
func CutFinalPunctuation(cuts []bool, words []string) {
	for i := len(words) - 1; i > 0 && tagset.IsPunctuation(words[i]); i-- {
		cuts[i-1] = true
	}
}

// AppendChunks appends the unlabelled chunks that cuts make of n words.
func AppendChunks(dst []schemas.Chunk, cuts []bool, n int) []schemas.Chunk {
	start := 0
	for end := 1; end <= n; end++ {
		if end == n || cuts[end-1] {
			dst, start = append(dst, schemas.Chunk{Start: start, End: end, Label: schemas.NoLabel}), end
		}
	}
	return dst
}
