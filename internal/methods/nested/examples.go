package nested

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/learn/encoder"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	// headRole marks the head in a Sinica tree.
	headRole = "Head"
)

// The classes that a gold span has. The model predicts the first two. Training
// predicts the others too, so that the network learns from them.
const (
	phraseClass = iota // of the root, or a span of several words
	wordClass
	roleClass // a Sinica role or Penn function tag
	parentClass
	classKinds
)

// example is a training tree.
type example struct {
	method.Clause
	// nodes are the words and the spans of the phrases below root, by start.
	nodes []node
	root  node
}

// node is a gold span.
type node struct {
	start, end int
	part       int
	classes    [classKinds]string
	// ids are -1 for what is not learned.
	ids [classKinds]int32
}

// examplesOf returns the trees of the sentences that have brackets.
func examplesOf(data []schemas.Sentence) ([]example, error) {
	var examples []example
	for i := range data {
		s := &data[i]
		if len(s.Brackets) == 0 {
			continue
		}
		roles, err := rolesOf(s)
		if err != nil {
			return nil, fmt.Errorf("%s, offset %d: %w", s.Source, s.Offset, err)
		}
		root := tree.Build(s.Brackets, s.Words, s.Tags)
		root.Walk(func(n *tree.Node) { n.Role = roles[[2]int{n.Start, n.End}] })
		examples = appendExamples(examples, s, root)
	}
	if len(examples) == 0 {
		return nil, noTrees{}
	}
	return examples, nil
}

// noTrees is a method.ErrNoChunks that says what this method needs.
type noTrees struct{}

func (noTrees) Error() string {
	return "the training data has no trees (give a Penn, CTB or Sinica treebank, or leave out --chunks all)"
}

func (noTrees) Unwrap() error { return method.ErrNoChunks }

// rolesOf returns the role or function tag of the highest node on each span,
// as far as the sentence has a tree to take them from.
func rolesOf(s *schemas.Sentence) (map[[2]int]string, error) {
	if !tree.Nested(s.Brackets, len(s.Words)) {
		return nil, errors.New("the brackets cross, or are out of order")
	}
	if s.Tree == "" {
		return nil, nil
	}
	root, err := tree.Parse(s.Tree)
	if err != nil {
		return nil, err
	}
	roles := map[[2]int]string{}
	root.Walk(func(parent *tree.Node) {
		for _, n := range parent.Children {
			role := n.Role
			if _, function, ok := strings.Cut(n.Label, "-"); ok && !n.IsLeaf() && root.Label != tree.Clause {
				role = strings.Trim(tree.Category(function), "0123456789")
			}
			if len(parent.Children) > 1 {
				roles[[2]int{n.Start, n.End}] = role
			}
		}
	})
	return roles, nil
}

// appendExamples appends the tree below a node. If that is too long for a chart,
// or is only a wrapper around clauses, it appends the phrases in it.
func appendExamples(dst []example, s *schemas.Sentence, n *tree.Node) []example {
	clauses := n.Label == "" && slices.ContainsFunc(n.Children, func(c *tree.Node) bool { return c.IsLeaf() && tagset.IsMark(c.Label) })
	if clauses || n.End-n.Start > maxWords {
		for _, child := range n.Children {
			if !child.IsLeaf() {
				dst = appendExamples(dst, s, child)
			}
		}
		return dst
	}
	end := n.End
	for end < min(len(s.Tags), n.End+encoder.MaxContext) && tagset.IsMark(s.Tags[end]) {
		end++
	}
	e := example{Clause: method.Clause{Words: s.Words[n.Start:end], Tags: s.Tags[n.Start:end], Len: n.End - n.Start}}
	labels, lowest := chainOf(n)
	e.root.end = e.Len
	if lowest.IsLeaf() { // the root keeps one label, and the word has the others
		word := node{end: 1, part: ofRoot}
		word.classes[wordClass] = classOf(labels[1:], e.Tags[:1])
		labels, e.nodes = labels[:1], []node{word}
	}
	e.root.classes[phraseClass] = classOf(labels, e.Tags[:e.Len])
	e.addChildren(lowest, n.Start, ofRoot)
	return append(dst, e)
}

// chainOf returns the labels of the phrases on a node's span, and its lowest node.
func chainOf(n *tree.Node) (labels []string, lowest *tree.Node) {
	for ; !n.IsLeaf(); n = n.Children[0] {
		if n.Label != "" {
			labels = append(labels, n.Label)
		}
		if len(n.Children) > 1 {
			break
		}
	}
	return labels, n
}

// addChildren adds the nodes below a phrase, for an example that starts at
// offset. The last child stands in for a head that is not marked.
func (e *example) addChildren(parent *tree.Node, offset, depth int) {
	part := beforeHead
	for i, child := range parent.Children {
		if part != beforeHead {
			part = afterHead
		} else if child.Role == headRole || i == len(parent.Children)-1 {
			part = head
		}
		labels, lowest := chainOf(child)
		n := node{start: child.Start - offset, end: child.End - offset, part: depth + part}
		n.classes[n.kind()] = classOf(labels, e.Tags[n.start:n.end])
		n.classes[roleClass], n.classes[parentClass] = child.Role, parent.Label
		e.nodes = append(e.nodes, n)
		e.addChildren(lowest, offset, 0)
	}
}

// kind returns which of its classes labels a node below the root.
func (n *node) kind() int {
	if n.end-n.start == 1 {
		return wordClass
	}
	return phraseClass
}

// learnHeads reports whether most trees mark heads. If not, it gives all children the same part.
func learnHeads(examples []example) bool {
	marked := 0
	for _, e := range examples {
		if slices.ContainsFunc(e.nodes, func(n node) bool { return n.classes[roleClass] == headRole }) {
			marked++
		}
	}
	headed := 2*marked > len(examples)
	for _, e := range examples {
		for i := range e.nodes {
			if n := &e.nodes[i]; !headed {
				n.part -= n.part % ofRoot
			} else if e.Len == 1 {
				n.part = ofRoot + head
			}
		}
	}
	return headed
}

// eachClass visits the classes that the nodes of the examples have.
func eachClass(examples []example, visit func(n *node, kind int)) {
	for i := range examples {
		e := &examples[i]
		visit(&e.root, phraseClass)
		for k := range e.nodes {
			for _, kind := range []int{e.nodes[k].kind(), roleClass, parentClass} {
				visit(&e.nodes[k], kind)
			}
		}
	}
}

// learnClasses numbers the common classes of each kind. A rare chain of labels
// is learned as the longest start of it that is common.
func learnClasses(examples []example) (names [classKinds][]string) {
	for kind := range classKinds {
		counts := map[string]int{}
		eachClass(examples, func(n *node, k int) {
			n.ids[kind] = -1
			if k == kind {
				counts[n.classes[k]]++
			}
		})
		table := encoder.Classes(counts, maxClasses, rareClass)
		eachClass(examples, func(n *node, k int) {
			for class := n.classes[k]; k == kind; {
				shorter := strings.LastIndex(strings.TrimSuffix(class, labelEnd), labelEnd)
				n.ids[k] = table.Find(class)
				if n.ids[k] >= 0 || shorter < 0 {
					break
				}
				class = class[:shorter+1]
			}
		})
		names[kind] = table.Names()
	}
	return names
}
