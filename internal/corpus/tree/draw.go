package tree

import (
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// Line is a line of a drawn tree.
type Line struct {
	Text string
	// Bracket is the index of the line's bracket, or -1 if it has only words.
	Bracket int
}

// Draw lays Nested brackets out with a line for each, and one for each run of
// words between phrases:
//
//	S
//	├─ NP the/DT cat/NN
//	└─ VP
//	   ├─ sat/VBD
//	   └─ ADVP down/RB
func Draw(brackets []schemas.Chunk, words, tags []string) []Line {
	var d drawing
	d.rows(Build(brackets, words, tags).Children, "", true)
	return d.lines
}

type drawing struct {
	lines    []Line
	brackets int
}

// rows draws some sisters. The outermost hang from no branch.
func (d *drawing) rows(nodes []*Node, indent string, outermost bool) {
	for len(nodes) > 0 {
		n, size := nodes[0], max(1, leadingWords(nodes))
		branch, below := "├─ ", "│  "
		if outermost {
			branch, below = "", ""
		} else if size == len(nodes) {
			branch, below = "└─ ", "   "
		}
		switch branch = indent + branch; {
		case n.IsLeaf():
			d.lines = append(d.lines, Line{branch + tagged(nodes[:size]), -1})
		case leadingWords(n.Children) == len(n.Children):
			d.phrase(branch + n.Label + " " + tagged(n.Children))
		default:
			d.phrase(branch + n.Label)
			d.rows(n.Children, indent+below, false)
		}
		nodes = nodes[size:]
	}
}

func (d *drawing) phrase(text string) {
	d.lines = append(d.lines, Line{text, d.brackets})
	d.brackets++
}

// leadingWords counts the words before the first phrase.
func leadingWords(nodes []*Node) int {
	if i := slices.IndexFunc(nodes, func(n *Node) bool { return !n.IsLeaf() }); i >= 0 {
		return i
	}
	return len(nodes)
}

func tagged(leaves []*Node) string {
	tokens := make([]string, len(leaves))
	for i, leaf := range leaves {
		tokens[i] = leaf.Word + "/" + leaf.Label
	}
	return strings.Join(tokens, " ")
}
