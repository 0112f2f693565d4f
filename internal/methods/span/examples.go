package span

import (
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/learn/encoder"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	// maxWords is the most words in one chart. Longer sentences are cut.
	maxWords = 128
	// These bound the classes; see encoder.Classes.
	maxLabels, maxRoles, rareClass = 256, 48, 10000
	// ownTag is the label of a word that is labelled with its tag.
	ownTag = ""
	// headRole marks the head in a Sinica tree.
	headRole = "Head"
)

// piece is a training sentence, or part of a long one.
type piece struct {
	method.Clause
	// nodes are the gold spans: those of the top layer in order, each followed
	// by those within it.
	nodes []node
	// treeless says that its head and the phrases within its chunks are unknown.
	treeless bool
}

// node is a gold span.
type node struct {
	start, end  int
	part        int
	label, role string
	// The ids are -1 for what is not learned.
	labelID, roleID int32
}

// piecesOf turns the sentences that have chunks into training examples.
func piecesOf(data []schemas.Sentence, useTrees bool) ([]piece, error) {
	var pieces []piece
	for i := range data {
		s := &data[i]
		if s.Method == "" && len(s.Chunks) == 0 {
			continue
		}
		var children []*tree.Node
		if useTrees && s.Tree != "" {
			root, err := tree.Parse(s.Tree)
			if err != nil {
				return nil, fmt.Errorf("%s, offset %d: %w", s.Source, s.Offset, err)
			}
			children = tree.Top(root).Children
		}
		pieces = appendPieces(pieces, s, children)
	}
	if !slices.ContainsFunc(pieces, func(p piece) bool {
		return slices.ContainsFunc(p.nodes, func(n node) bool { return n.part != outside })
	}) {
		return nil, method.ErrNoChunks
	}
	return pieces, nil
}

// appendPieces cuts a sentence between chunks so that each piece fits a chart.
// A chunk that fits none is left out. children is the top layer of its tree.
func appendPieces(dst []piece, s *schemas.Sentence, children []*tree.Node) []piece {
	n, chunks := method.NewClause(s.Words, s.Tags).Len, s.Chunks
	var nodes []node
	from := 0
	flush := func(to int) {
		if end := to; to > from {
			if to == n {
				end = min(len(s.Words), n+encoder.MaxContext)
			}
			for i := range nodes {
				nodes[i].start -= from
				nodes[i].end -= from
			}
			clause := method.Clause{Words: s.Words[from:end], Tags: s.Tags[from:end], Len: to - from}
			dst = append(dst, piece{Clause: clause, nodes: nodes, treeless: children == nil})
		}
		from, nodes = to, nil
	}
	for at := 0; at < n; {
		top := node{start: at, end: at + 1, part: outside}
		if len(chunks) > 0 && chunks[0].Start == at {
			top.end, top.part, top.label = min(n, chunks[0].End), afterHead, chunks[0].Label
			if top.end == at+1 && top.label == s.Tags[at] {
				top.label = ownTag
			}
			chunks = chunks[1:]
		}
		if top.end-from > maxWords {
			flush(at)
		}
		for len(children) > 0 && children[0].Start < at {
			children = children[1:]
		}
		switch {
		case top.end-at > maxWords:
			from = top.end
		case top.part != outside && len(children) > 0 && children[0].Start == at && children[0].End == top.end:
			top.role = children[0].Role
			nodes = appendInner(append(nodes, top), children[0])
		default:
			nodes = append(nodes, top)
		}
		at = top.end
	}
	flush(n)
	return dst
}

// appendInner appends the phrases and words below a node. Of a chain of nodes
// over the same words, only the highest counts.
func appendInner(dst []node, parent *tree.Node) []node {
	for _, child := range parent.Children {
		if len(parent.Children) > 1 {
			n := node{start: child.Start, end: child.End, part: inner, role: child.Role}
			if !child.IsLeaf() {
				n.label = child.Label
			}
			dst = append(dst, n)
		}
		dst = appendInner(dst, child)
	}
	return dst
}

// learnGrammar finds what the pieces need. If most trees mark a head, it sorts their
// chunks into those before the head and after. The last stands in for a missing one.
func learnGrammar(pieces []piece) grammar {
	var g grammar
	isHead := func(n node) bool { return n.part != inner && n.role == headRole }
	trees, withHead := 0, 0
	for _, p := range pieces {
		for _, n := range p.nodes {
			g.widest = max(g.widest, n.end-n.start)
			g.gaps = g.gaps || n.part == outside
			g.nested = g.nested || n.part == inner && n.end-n.start > 1
		}
		if !p.treeless {
			trees++
		}
		if slices.ContainsFunc(p.nodes, isHead) {
			withHead++
		}
	}
	g.headed = 2*withHead > trees && !g.gaps
	if !g.headed {
		return g
	}
	for _, p := range pieces {
		for i := range p.nodes {
			n := &p.nodes[i]
			if n.part == inner {
				continue
			}
			if isHead(*n) || n.end == p.Len {
				n.part = head
				break
			}
			n.part = beforeHead
		}
	}
	return g
}

// learnClasses numbers the commonest labels of chunks and the commonest roles.
func learnClasses(pieces []piece) (labels, roles *intern.Table) {
	labelCounts, roleCounts := map[string]int{}, map[string]int{}
	for _, p := range pieces {
		for _, n := range p.nodes {
			if n.part != inner && n.part != outside {
				labelCounts[n.label]++
			}
			if n.role != "" {
				roleCounts[n.role]++
			}
		}
	}
	labels, roles = encoder.Classes(labelCounts, maxLabels, rareClass), encoder.Classes(roleCounts, maxRoles, rareClass)
	for _, p := range pieces {
		for i := range p.nodes {
			n := &p.nodes[i]
			n.labelID, n.roleID = labels.Find(n.label), roles.Find(n.role)
			if n.part == outside {
				n.labelID = -1
			}
		}
	}
	return labels, roles
}
