package mblrules

import (
	"cmp"
	"maps"
	"regexp"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
)

// separatorTags matches the conjunctions, localisers and prepositions of the
// tagsets of CKIP, Penn and Brown, the Chinese Treebank, Universal Dependencies,
// and Peking and Tsinghua.
var separatorTags = regexp.MustCompile(`^(C[ab].*|Ng|P\d*(\[.*)?|CC|CS|IN|TO|LC|ADP|[CS]?CONJ|[cfp]|c[cC])$`)

// A cut is a phrase's missing boundary, put beside a separator.
type cut struct {
	// side is the boundary that was missing: left or right.
	side boundary
	// separator is the separator's tag, and neighbour that of the phrase's word
	// beside it. Both are ids in the grammar, or -1.
	separator, neighbour int32
	// label is the type of the bracket that was there.
	label string
}

// anywhere returns the cut that stands for all on that side of the separator.
func (c cut) anywhere() cut { return cut{side: c.side, separator: c.separator} }

const (
	// cutShare is how often a cut must make a right phrase. Below half of F it would lower F.
	cutShare = 0.4
	// A cut's share starts as if from cutWeight trials at that of its separator,
	// which starts in the same way from cutPrior.
	cutPrior, cutWeight = 0.5, 3
)

// cutCounts holds how the cuts fared on held-out folds of the training data. It
// says which prepositions, and which of the other separators, part phrases.
type cutCounts map[cut]outcomes

func (n cutCounts) add(c cut, right bool) {
	n[c], n[c.anywhere()] = n[c].plus(right), n[c.anywhere()].plus(right)
}

// separates reports whether to make a cut. One that was never tried is made.
func (n cutCounts) separates(c cut) bool {
	return n[c].share(n[c.anywhere()].share(cutPrior, cutWeight), cutWeight) >= cutShare
}

func (n cutCounts) sorted() []cut {
	return slices.SortedFunc(maps.Keys(n), func(a, b cut) int {
		return cmp.Or(int(a.separator-b.separator), int(a.side)-int(b.side), cmp.Compare(a.label, b.label), int(a.neighbour-b.neighbour))
	})
}

func (n cutCounts) write(w *binfmt.Writer) {
	w.Uint(len(n))
	for _, c := range n.sorted() {
		w.Uint(int(c.side - left))
		w.Int(int(c.separator))
		w.Int(int(c.neighbour))
		w.Text(c.label)
		w.Uint(n[c].right)
		w.Uint(n[c].all)
	}
}

func readCutCounts(r *binfmt.Reader, g *grammar) cutCounts {
	n, tag := cutCounts{}, func() int32 { return int32(r.Int(-1, g.tags.Len()-1)) }
	for range r.Count() {
		c := cut{left + boundary(r.Below(2)), tag(), tag(), r.Text()}
		n[c] = outcomes{r.Uint(), r.Uint()}
	}
	return n
}

// describe lists the cuts that were tried most.
func (n cutCounts) describe(g *grammar, top int) texttable.Table {
	table := texttable.Table{
		Title: "Boundaries added at separators", Note: "Counted on held-out folds of the training data.",
		Columns: []string{"Tags", "Type", "Tried", "Right", "Added"},
	}
	name := func(tag int32) string {
		if tag < 0 {
			return "(mark)"
		}
		return g.tags.Name(tag)
	}
	cuts := slices.DeleteFunc(n.sorted(), func(c cut) bool { return c.label == "" })
	for _, c := range slice.Highest(cuts, top, func(c cut) int { return n[c].all }) {
		tags, added := name(c.neighbour)+" } "+name(c.separator), "no"
		if c.side == left {
			tags = name(c.separator) + " { " + name(c.neighbour)
		}
		if n.separates(c) {
			added = "yes"
		}
		table.Add(tags, c.label, n[c].all, n[c].right, added)
	}
	return table
}

// isSeparator reports whether a word is a conjunction, localiser, preposition
// or punctuation.
func (s *stages) isSeparator(i int) bool {
	switch id := s.ids[i]; {
	case tagset.IsMark(s.tags[i]) || tagset.IsPunctuation(s.words[i]):
		return true
	case id >= 0:
		return s.figure.functional[id]
	}
	return separatorTags.MatchString(s.tags[i])
}
