// Package phi2 brackets tagged text with no treebank, by how strongly tags bind
// across each gap: Lee and Chen, "Building a Bracketed Corpus Using φ²
// Statistics".
package phi2

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/learn/toplayer"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	noEndNone  = "none"
	noEndLearn = "learn"
	cutMinima  = "minima"
	cutHelp    = "cut where φ² is below the next gap's, or only at local minima"
)

var (
	definitionParam = method.ChoiceParam("definition", "φ² over three tags (4) or two (3)", "4", "3")
	cutParam        = method.AtBracket(method.ChoiceParam("cut", cutHelp, "rising", cutMinima))
	ceilingParam    = method.FloatParam("ceiling", 1, 0, 1, "never cut where φ² is above this quantile of the training gaps")
	noEndParam      = method.Param{
		Name: "no-end", Default: noEndNone,
		Help: "tags that cannot end a chunk, separated by commas or spaces (a lone comma is the comma tag); " +
			"learn, from a treebank; or none",
		Check: func(v string) error {
			if len(splitTags(v)) == 0 {
				return errors.New("want a list of tags, learn or none")
			}
			return nil
		},
	}
)

var (
	// Method is the basic chunker.
	Method = define("phi2", "cuts where neighbouring tags bind least; needs no treebank (Lee and Chen)", false)
	// TreeMethod is the recursive chunker. Its chunkers are method.Parsers.
	TreeMethod = define("phi2-tree", "a binary tree, split at the lowest φ² again and again (Lee and Chen)", true)
)

func define(name, summary string, recursive bool) method.Method {
	return method.Method{
		Name: name, Summary: summary,
		Params:     []method.Param{definitionParam, cutParam, ceilingParam, noEndParam},
		Supervised: learnsNoEnd,
		Counting: &method.Counting{
			Passes: []method.Pass{count},
			Build: func(tables []keycount.Source, o method.Options) (method.Model, error) {
				return newModel(name, recursive, o).build(tables[0], o)
			},
		},
		Load: func(files method.Files, o method.Options) (method.Model, error) {
			return newModel(name, recursive, o).load(files)
		},
	}
}

func learnsNoEnd(o method.Options) bool { return o.Text(noEndParam) == noEndLearn }

// Association is (ad − bc)² / ((a+b)(a+c)(b+d)(c+d)) for the table in which a counts
// two things together, a+b the first, a+c the second, and a+b+c+d is n.
func Association(a, first, second, n float64) float64 {
	below := first * second * (n - first) * (n - second)
	if below <= 0 {
		return 0
	}
	above := float64(a*n) - float64(first*second) // equals ad − bc; never fused
	return above * above / below
}

type model struct {
	toplayer.Vocabulary
	name                      string
	recursive, triple, minima bool
	grams                     []schemas.NGram
	settings                  settings

	tokens   float64
	unigrams []float64 // by tag id, the unknown tag included
	noEnd    []bool    // likewise
	bigrams  intmap.Map[bigram]
	trigrams intmap.Map[trigram]
	// typical is the geometric mean of φ² over the training gaps.
	typical float64
}

type bigram struct{ count, phi2 float64 }

// trigram holds Definition 4 for tags a b c: right measures the gap in [a][b c]
// and left the gap in [a b][c].
type trigram struct{ right, left float64 }

// tagBits holds the id of any of ngramcount.MaxTags tags.
const tagBits = 16

func key2(a, b int32) uint64    { return uint64(a)<<tagBits | uint64(b) }
func key3(a, b, c int32) uint64 { return key2(a, b)<<tagBits | uint64(c) }

func newModel(name string, recursive bool, o method.Options) *model {
	return &model{
		Vocabulary: toplayer.Vocabulary{Layer: o.Layer},
		name:       name, recursive: recursive,
		triple: o.Text(definitionParam) == "4", minima: o.Text(cutParam) == cutMinima,
	}
}

// index computes φ² for every n-gram of m.grams.
func (m *model) index() error {
	for i, g := range m.grams {
		if g.N < 1 || g.N > 3 || g.N != len(g.Tags) || g.Count < 1 {
			return fmt.Errorf("row %d is not a count of 1 to 3 tags", i+1)
		}
		for _, tag := range g.Tags {
			m.Tags.ID(tag)
		}
	}
	if m.Tags.Len() > ngramcount.MaxTags {
		return ngramcount.ErrTooManyTags
	}
	if m.Tags.Len() == 0 {
		return errors.New("there are no tags to count (is the input tagged?)")
	}
	m.unigrams = make([]float64, m.Tags.Len()+1)
	m.eachGram(1, func(t [3]int32, n float64) { m.unigrams[t[0]], m.tokens = n, m.tokens+n })
	m.eachGram(2, func(t [3]int32, n float64) {
		*m.bigrams.At(key2(t[0], t[1])) = bigram{n, Association(n, m.unigrams[t[0]], m.unigrams[t[1]], m.tokens)}
	})
	type triple struct {
		ids [3]int32
		n   float64
	}
	var triples []triple
	m.eachGram(3, func(t [3]int32, n float64) { triples = append(triples, triple{t, n}) })
	slices.SortFunc(triples, func(a, b triple) int { return cmp.Compare(b.n, a.n) })
	m.trigrams.Reserve(len(triples))
	for _, t := range triples {
		*m.trigrams.At(key3(t.ids[0], t.ids[1], t.ids[2])) = m.measure(t.n, t.ids[0], t.ids[1], t.ids[2])
	}
	m.typical = m.typicalStrength()
	return nil
}

func (m *model) eachGram(order int, visit func(ids [3]int32, n float64)) {
	for _, g := range m.grams {
		if g.N == order {
			var ids [3]int32
			for i, tag := range g.Tags {
				ids[i] = m.Tags.Find(tag)
			}
			visit(ids, float64(g.Count))
		}
	}
}

func (m *model) bigram(a, b int32) bigram {
	if g := m.bigrams.Get(key2(a, b)); g != nil {
		return *g
	}
	return bigram{0, Association(0, m.unigrams[a], m.unigrams[b], m.tokens)}
}

// measure applies Definition 4 to three tags seen n times.
func (m *model) measure(n float64, a, b, c int32) trigram {
	return trigram{
		right: Association(n, m.unigrams[a], m.bigram(b, c).count, m.tokens),
		left:  Association(n, m.bigram(a, b).count, m.unigrams[c], m.tokens),
	}
}

// appendCurve appends φ² for each gap. Under Definition 4 that is the greater
// of the left and right measures; the first gap has only a right one and the
// last only a left one. Two tags alone have neither, and take Definition 3.
func (m *model) appendCurve(curve []float64, ids []int32) []float64 {
	if !m.triple || len(ids) < 3 {
		for i := 1; i < len(ids); i++ {
			curve = append(curve, m.bigram(ids[i-1], ids[i]).phi2)
		}
		return curve
	}
	var left float64
	for i := 2; i < len(ids); i++ {
		var t trigram
		if seen := m.trigrams.Get(key3(ids[i-2], ids[i-1], ids[i])); seen != nil {
			t = *seen
		} else {
			t = m.measure(0, ids[i-2], ids[i-1], ids[i])
		}
		curve, left = append(curve, max(left, t.right)), t.left
	}
	return append(curve, left)
}

// Curve implements method.Curver.
func (m *model) Curve(tags []string) []float64 { return m.appendCurve(nil, m.Number(nil, tags)) }
