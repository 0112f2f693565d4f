package feature

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/method"
)

// Set is the columns and templates of a chunker.
type Set struct {
	// Columns names the columns, of which Word and Tag are the first.
	Columns   []string
	Templates []Template
	// Layer is the POS layer that tags are cut to; 0 keeps them whole.
	Layer int
	// Inside says that a template gives no feature where it reaches outside
	// the sentence.
	Inside bool
	// NoTransitions says that pairs of labels have no weights.
	NoTransitions bool
	// minWordCount leaves rarer words out of the lexicon. They count as unknown, and keep their affixes.
	minWordCount int
	// maxWords, if set, leaves out all but so many of the commonest.
	maxWords int
}

// The parameters that Choose reads.
var (
	Features = method.ChoiceParam("features", "what a learner sees of each word and its neighbours",
		"rich", "word", "pos", "word+pos", "wang-liao", "crfsuite", "affixes", "compact", "tags-only")
	Window    = method.IntParam("window", 2, 0, Reach, "words on each side that --features word, pos and word+pos see")
	Templates = method.FileParam("templates", "CRF++ template file to use in place of --features; column 0 is the word and 1 the tag")
)

// NewSet returns the templates that a notation names; see add. The columns are
// the word, the tag, those given, and then any others in the notation.
func NewSet(layer int, notation string, columns ...string) Set {
	s := Set{Columns: append([]string{"word", "tag"}, columns...), Layer: layer}
	s.add(notation)
	return s
}

// IsRich reports whether the options leave the features to the method.
func IsRich(o method.Options) bool {
	_, given := o.Params[Templates.Name]
	return !given && o.Text(Features) == "rich"
}

// Choose returns the set that the options ask for.
func Choose(o method.Options) (Set, error) {
	s := NewSet(o.Layer, "")
	if text, ok := o.Params[Templates.Name]; ok {
		err := s.addCRFPP(text)
		return s, err
	}
	switch name := o.Text(Features); name {
	case "rich":
		s.addRich(o)
	case "word":
		s.addWindow(Word, o.Int(Window))
	case "pos":
		s.addWindow(Tag, o.Int(Window))
	case "word+pos":
		s.addWindow(Word, o.Int(Window))
		s.addWindow(Tag, o.Int(Window))
	case "wang-liao":
		s.add(wangLiao)
	case "affixes":
		s.add(affixes)
	case "compact":
		s.add(compact)
		s.minWordCount, s.maxWords = 8, 12_000
	case "tags-only":
		s.add(tagsOnly)
		s.minWordCount = math.MaxInt
	case "crfsuite":
		s.add(crfsuite)
		s.Inside = true
	default:
		return s, fmt.Errorf("--features %s: %w", name, Features.Check(name))
	}
	return s, nil
}

func (s *Set) addRich(o method.Options) {
	switch {
	case o.CKIP:
		s.add(richCKIP)
	case o.Chunks == "top":
		s.add(richGeneral + farGeneral)
	default:
		s.add(richGeneral)
	}
}

// AddCells adds a template for each cell of a column within a window.
func (s *Set) AddCells(column, window int) {
	for offset := -window; offset <= window; offset++ {
		s.addTemplate(Gram(column, offset))
	}
}

// addWindow adds the unigrams and bigrams of Chen, Zhang and Isahara.
func (s *Set) addWindow(column, window int) {
	s.AddCells(column, window)
	for offset := -window; offset < window; offset++ {
		s.addTemplate(Gram(column, offset, offset+1))
	}
}

// AddProducts adds the product of every two words and tags that the set sees
// within two places of a token: the terms of a polynomial kernel of degree 2.
func (s *Set) AddProducts() {
	var cells []Cell
	for _, t := range s.Templates {
		if len(t) == 1 && max(t[0].Offset, -t[0].Offset) <= 2 && (t[0].Column <= Tag || s.Columns[t[0].Column] == "norm") {
			cells = append(cells, t[0])
		}
	}
	for i, a := range cells {
		for _, b := range cells[:i] {
			if len(s.Templates) < MaxTemplates {
				s.addTemplate(Template{a, b})
			}
		}
	}
}

// addTemplate adds a template, with its cells in order, unless the set has it.
func (s *Set) addTemplate(t Template) {
	slices.SortFunc(t, func(a, b Cell) int { return cmp.Or(a.Offset-b.Offset, a.Column-b.Column) })
	t = slices.Compact(t)
	if !slices.ContainsFunc(s.Templates, func(u Template) bool { return slices.Equal(t, u) }) {
		s.Templates = append(s.Templates, t)
	}
}

// add adds templates in the notation of the built-in sets. "tag:0+norm:1" is
// two cells, and "tag:0+norm:1@-1,0" is that template moved by -1 and by 0.
// The offset 0 may be left out.
func (s *Set) add(notation string) {
	for item := range strings.FieldsSeq(notation) {
		cells, moves, _ := strings.Cut(item, "@")
		for move := range strings.SplitSeq(moves, ",") {
			var t Template
			for cell := range strings.SplitSeq(cells, "+") {
				name, offset, _ := strings.Cut(cell, ":")
				t = append(t, Cell{s.column(name), number(offset) + number(move)})
			}
			s.addTemplate(t)
		}
	}
}

func number(text string) int {
	n, _ := strconv.Atoi(text) // 0 for the empty text
	return n
}

// column returns the column of that name, which it adds if need be.
func (s *Set) column(name string) int {
	if i := slices.Index(s.Columns, name); i >= 0 {
		return i
	}
	if like := contexts[name].like; like != "" {
		s.column(like)
	}
	s.Columns = append(s.Columns, name)
	return len(s.Columns) - 1
}
