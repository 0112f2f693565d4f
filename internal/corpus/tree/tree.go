// Package tree holds phrase-structure trees, their Penn notation, and the
// ways to take chunks from them.
package tree

// Clause labels the wrapper around a Sinica tree. Its first child is the tree
// and the others are the punctuation that follows it. Only below this label
// does the notation spell a node as role:category.
const Clause = "CLAUSE"

// MaxDepth bounds the nesting of a tree.
const MaxDepth = 10000

// Node is a phrase, or a word with its tag.
type Node struct {
	// Label is the category, with any function tags, or the tag of a word.
	Label string
	// Role is the Sinica thematic role, such as Head or theme.
	Role string
	// Word is set on leaves, which have no children.
	Word     string
	Children []*Node
	// Start and End give the words [Start, End) that the node covers. Index sets them.
	Start, End int
}

// IsLeaf reports whether the node is a tagged word.
func (n *Node) IsLeaf() bool { return len(n.Children) == 0 }

// Walk visits the node and then all below it, left to right.
func (n *Node) Walk(visit func(*Node)) {
	visit(n)
	for _, child := range n.Children {
		child.Walk(visit)
	}
}

// Index numbers the words from start, and returns the number after the last.
func (n *Node) Index(start int) int {
	n.Start, n.End = start, start
	if n.IsLeaf() {
		n.End++
	}
	for _, child := range n.Children {
		n.End = child.Index(n.End)
	}
	return n.End
}

// Tokens appends the words and tags of the leaves.
func (n *Node) Tokens(words, tags []string) ([]string, []string) {
	n.Walk(func(m *Node) {
		if m.IsLeaf() {
			words, tags = append(words, m.Word), append(tags, m.Label)
		}
	})
	return words, tags
}

// FlatRoot labels a tree that only spells out chunks: each phrase below it is
// a chunk, and each word directly below it is outside all chunks.
const FlatRoot = "CHUNKS"
