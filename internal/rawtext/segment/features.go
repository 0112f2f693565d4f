package segment

import (
	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
)

// The columns of the grid, with their names in Wang and Liao's paper. Models
// store templates by these numbers.
const (
	character = iota // C
	radical          // B
	class            // D/E and PM
	repeats          // SB, and whether the character is the one before, or the one before that
	covering         // WL and WT: the longest known word over a unit, and the unit's place in it
	starting         // the length of the longest known word that starts here
	ending           // and that ends here
	startTag         // the classes of those two words' tags
	endTag
	alone // the class of the unit as a word of its own
	often // and how common it is as one

	// These repeat two columns in text from corpora with other tags, and are 0
	// elsewhere. Their weights take up what such a corpus segments differently.
	foreignCharacter
	foreignCovering

	// These give the Kind and the Magnitude of the word of two, three and four units that starts here.
	listed2
	listed3
	listed4
	columns
)

// templates lists the features: each row is some cells, and the places to which
// they are moved.
func templates(foreign, listed bool) (list []feature.Template) {
	add := func(cells [][2]int, moves ...int) {
		for _, move := range moves {
			var t feature.Template
			for _, c := range cells {
				t = append(t, feature.Cell{Column: c[0], Offset: c[1] + move})
			}
			list = append(list, t)
		}
	}
	add([][2]int{{character, 0}}, -1, 0, 1)
	add([][2]int{{character, 0}, {character, 1}}, -1, 0)
	add([][2]int{{radical, 0}}, -1, 0, 1)
	add([][2]int{{class, -1}, {class, 0}, {class, 1}}, 0)
	add([][2]int{{repeats, 0}}, 0, 1)
	add([][2]int{{covering, 0}}, -1, 0, 1)
	add([][2]int{{starting, 0}, {ending, 0}}, -1, 0, 1)
	add([][2]int{{starting, 0}, {startTag, 0}}, 0)
	add([][2]int{{ending, 0}, {endTag, 0}}, 0)
	add([][2]int{{endTag, 0}, {startTag, 1}}, -1, 0)
	add([][2]int{{alone, 0}, {often, 0}}, -1, 0, 1)
	add([][2]int{{alone, 0}, {alone, 1}}, -1, 0)
	add([][2]int{{character, 0}, {alone, 1}}, -1, 0)
	add([][2]int{{alone, 0}, {character, 1}}, -1, 0)
	if foreign {
		add([][2]int{{foreignCharacter, 0}}, -1, 0, 1)
		add([][2]int{{foreignCharacter, 0}, {foreignCharacter, 1}}, -1, 0)
		add([][2]int{{foreignCovering, 0}}, -1, 0, 1)
	}
	if listed {
		add([][2]int{{listed2, 0}}, -2, -1, 0, 1)
		add([][2]int{{listed3, 0}}, -3, -2, -1, 0, 1)
		add([][2]int{{listed4, 0}}, -4, -3, -2, -1, 0)
		add([][2]int{{character, -1}, {character, 1}}, 0)
		add([][2]int{{character, 0}}, -2, 2)
	}
	return list
}

// maxLength is the most that lengths are told apart.
const maxLength = 5

// alphabet numbers the units of the training text.
type alphabet struct {
	codes  []rune // by value, from feature.FirstValue on
	values intmap.Map[int32]
}

// codeOf gives all marks, all signs and all words in letters one code each. The
// treebank shows few of them, and they part words in the same way.
func codeOf(u *glyph.Unit) rune {
	if u.Class >= glyph.Letters {
		return rune(u.Class)
	}
	return u.General
}

func (a *alphabet) add(code rune) {
	if v := a.values.At(uint64(code)); *v == 0 {
		*v = feature.FirstValue + int32(len(a.codes))
		a.codes = append(a.codes, code)
	}
}

// derived lets the decoder add the weights of a radical to its characters'.
func (a *alphabet) derived() []feature.Derived {
	values := make([]int32, feature.FirstValue, feature.FirstValue+len(a.codes))
	for _, code := range a.codes {
		values = append(values, feature.Unknown+glyph.Radical(code))
	}
	return []feature.Derived{{Column: radical, From: character, Values: values}}
}

// reader fills grids, for one goroutine.
type reader struct {
	alphabet *alphabet
	trie     *lexicon.Trie
	grid     feature.Grid
	matches  []lexicon.Match
}

// read returns the grid of a clause, which the next call overwrites.
func (r *reader) read(units []glyph.Unit) *feature.Grid {
	r.trie.Prefetch(units)
	g := &r.grid
	g.Reset(columns, len(units))
	characters, radicals, classes, repeated := g.Column(character), g.Column(radical), g.Column(class), g.Column(repeats)
	for i := range units {
		u := &units[i]
		characters[i] = feature.Unknown
		if v := r.alphabet.values.Get(uint64(codeOf(u))); v != nil {
			characters[i] = *v
		}
		radicals[i], classes[i] = feature.Unknown+glyph.Radical(u.Code), feature.FirstValue+int32(u.Class)
		if script := glyph.ScriptOf(u.Code); script != glyph.OtherScript && u.Class == glyph.Han {
			classes[i] = feature.FirstValue + int32(glyph.Link) + int32(script)
		}
		if i > 0 && radicals[i] == radicals[i-1] {
			repeated[i] = 1
		}
		if i > 0 && u.Code == units[i-1].Code {
			repeated[i] = 2
		}
		if i > 1 && u.Code == units[i-2].Code {
			repeated[i] += 3
		}
	}
	r.readWords(units)
	return g
}

// markForeign fills the columns of a clause from a corpus with other tags.
func markForeign(g *feature.Grid) {
	copy(g.Column(foreignCharacter), g.Column(character))
	for i, v := range g.Column(covering) {
		g.Column(foreignCovering)[i] = feature.FirstValue + v
	}
}

// readWords fills the columns that come from the lexicon. They stay 0 where no word is.
func (r *reader) readWords(units []glyph.Unit) {
	g := &r.grid
	cover, starts, ends := g.Column(covering), g.Column(starting), g.Column(ending)
	startTags, endTags, single, count := g.Column(startTag), g.Column(endTag), g.Column(alone), g.Column(often)
	for i := range units {
		r.matches = r.trie.Prefixes(r.matches[:0], units[i:])
		n := 0
		for _, m := range r.matches {
			if 2 <= m.Length && m.Length <= 4 {
				g.Column(listed2 + int(m.Length) - 2)[i] = feature.FirstValue + 4*int32(m.Kind) + int32(min(m.Magnitude, 3))
			}
			if m.Class == lexicon.Unseen {
				continue
			}
			tag := feature.FirstValue + int32(m.Class)
			if m.Length == 1 {
				single[i], count[i] = tag, int32(m.Magnitude)
				continue
			}
			length, last := int32(min(m.Length, maxLength)), i+int(m.Length)-1
			starts[i], startTags[i], n = length, tag, int(m.Length)
			if ends[last] == 0 {
				ends[last], endTags[last] = length, tag
			}
		}
		for k := range n {
			if starts[i] > cover[i+k]/labels {
				cover[i+k] = starts[i]*labels + labelAt(k, n)
			}
		}
	}
}
