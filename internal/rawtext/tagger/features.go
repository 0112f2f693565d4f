package tagger

import (
	"math/bits"
	"slices"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
)

// The columns of the grid, with their names in Wang and Liao's paper. Models
// store templates by these numbers.
const (
	// slot numbers the common words, whose other columns the decoder sums in advance.
	slot = iota
	// commonest is the class of a word's commonest tag, or else a guess at it.
	commonest

	// These are the columns of the feature layer that spelled names.
	normal
	prefix1 // FC and PM
	prefix2
	suffix1 // LC
	suffix2
	suffix3
	length // WL
	shape

	// These are 0 for a word that the lexicon has no tags for.
	possible // LPOS: all the word's classes
	second   // its second class
	trust    // its first class, and how common the word is
	whole    // its commonest tag

	// hint is the word's tag in corpora with other tags.
	hint

	// These are 0 for a word that it has tags for.
	secondCharacter
	firstRadical
	lastRadical
	head       // the class of the word without its last character
	tail       // and without its first
	firstAlone // the class of its first character as a word
	lastAlone
	columns
)

var spelled = feature.Set{
	Columns: []string{"word", "tag", "norm", "prefix1", "prefix2", "suffix1", "suffix2", "suffix3", "length", "shape"},
}

func templates() []feature.Template {
	list := []feature.Template{
		{{Column: normal}, {Column: commonest, Offset: 1}},
		{{Column: commonest, Offset: -1}, {Column: normal}},
		feature.Gram(commonest, -2), feature.Gram(commonest, 2), feature.Gram(second, 1), feature.Gram(prefix1, 1),
	}
	for _, column := range []int{commonest, normal, suffix1, length, whole} {
		list = append(list, feature.Gram(column, -1), feature.Gram(column, 1))
	}
	for column := commonest; column < columns; column++ {
		list = append(list, feature.Gram(column, 0))
	}
	return list
}

// reader fills grids, for one goroutine.
type reader struct {
	*dictionary
	common         commonWords
	spelling       *feature.Reader
	grid           feature.Grid
	key, noTag     [1]string
	byTag, byClass []float32
}

func newReader(d *dictionary, values *feature.Lexicon, common commonWords) *reader {
	return &reader{
		dictionary: d, common: common, spelling: values.NewReader(),
		byTag: make([]float32, d.Tags.Len()), byClass: make([]float32, d.Classes.Len()),
	}
}

// read returns the grid of a clause, which the next call overwrites. For a
// common word it fills only the columns that templates of two cells use.
func (r *reader) read(words []word) *feature.Grid {
	g := &r.grid
	g.Reset(columns, len(words))
	slots, classes, normals := g.Column(slot), g.Column(commonest), g.Column(normal)
	for i := range words {
		w := &words[i]
		if w.id >= 0 && r.common.words != nil && r.common.words[w.id][slot] != 0 {
			cells := &r.common.words[w.id]
			slots[i], classes[i], normals[i] = cells[slot], cells[commonest], cells[normal]
			continue
		}
		for column, value := range r.describe(w.key, w.id) {
			g.Column(column)[i] = value
		}
	}
	return g
}

// describe returns the columns of a word with that id in the lexicon, or -1.
func (r *reader) describe(key string, id int32) (cells [columns]int32) {
	r.key[0] = key
	spelling := r.spelling.Read(r.key[:], r.noTag[:])
	for column := normal; column <= shape; column++ {
		cells[column] = spelling.At(column, 0)
	}
	cells[slot] = feature.Unknown
	if id >= 0 {
		for _, char := range r.Entries[id].Hint {
			cells[hint] = (cells[hint]*131 + char) & hashMask
		}
	}
	if r.Class(id) >= 0 {
		r.describeKnown(&cells, id)
	} else {
		r.describeUnknown(&cells, key)
	}
	return cells
}

const (
	hashMask = 1<<20 - 1
	// A class is possible for a word unless its first has minorShare times the count.
	minorShare = 20
	maxLength  = 5
)

func (r *reader) describeKnown(cells *[columns]int32, id int32) {
	e, first := &r.Entries[id], r.Class(id)
	cells[commonest], cells[whole] = feature.FirstValue+first, feature.FirstValue+e.Uses[0].Tag
	cells[trust] = int32(bits.Len(uint(e.Count()))+1)/2*lexicon.MaxClasses + first
	var others [2]uint64 // a set of classes
	for _, use := range e.Uses[1:] {
		if class := r.ClassOf[use.Tag]; class != first && use.Count >= e.Uses[0].Count/minorShare {
			if others[class/64] |= 1 << (class % 64); cells[second] == 0 {
				cells[second] = feature.FirstValue + class
			}
		}
	}
	const spread = 0x9E3779B97F4A7C15
	cells[possible] = cells[commonest] + int32((others[0]*spread+others[1])*spread>>44)<<7
}

func (r *reader) describeUnknown(cells *[columns]int32, key string) {
	first, firstSize := utf8.DecodeRuneInString(key)
	last, lastSize := utf8.DecodeLastRuneInString(key)
	r.guesser.scoreClasses(r.byClass, r.byTag, key)
	cells[commonest] = feature.FirstValue + lexicon.MaxClasses + int32(slices.Index(r.byClass, slices.Max(r.byClass)))
	cells[secondCharacter], _ = utf8.DecodeRuneInString(key[firstSize:])
	cells[firstRadical], cells[lastRadical] = 1+glyph.Radical(first), 1+glyph.Radical(last)
	n := int32(min(utf8.RuneCountInString(key), maxLength))
	class := func(part string) int32 { return (feature.FirstValue+r.Class(r.Words.Find(part)))*(maxLength+1) + n }
	cells[head], cells[tail] = class(key[:len(key)-lastSize]), class(key[firstSize:])
	cells[firstAlone], cells[lastAlone] = class(key[:firstSize]), class(key[len(key)-lastSize:])
}

// commonWords is what a decoder needs to score a common word with one look-up
// in place of one for each column. The zero value has no words.
type commonWords struct {
	// words holds the first columns by word id; slot is 0 for a word that is not common.
	words   [][normal + 1]int32
	derived []feature.Derived
}

// maxCommon bounds the decoder's table, which takes up to 800 bytes for each word.
const maxCommon = 1 << 15

func newCommonWords(d *dictionary, values *feature.Lexicon) commonWords {
	ids, counts := make([]int32, len(d.Entries)), make([]int, len(d.Entries))
	for id := range ids {
		ids[id], counts[id] = int32(id), d.Entries[id].Count()
	}
	slices.SortStableFunc(ids, func(a, b int32) int { return counts[b] - counts[a] })
	ids = ids[:min(len(ids), maxCommon)]

	c := commonWords{words: make([][normal + 1]int32, len(d.Entries))}
	for column := commonest; column < columns; column++ {
		c.derived = append(c.derived, feature.Derived{Column: column, From: slot, Values: make([]int32, feature.FirstValue+len(ids))})
	}
	r := newReader(d, values, commonWords{})
	for rank, id := range ids {
		cells := r.describe(d.Words.Name(id), id)
		cells[slot] = feature.FirstValue + int32(rank)
		copy(c.words[id][:], cells[:])
		for _, derived := range c.derived {
			derived.Values[cells[slot]] = cells[derived.Column]
		}
	}
	return c
}
