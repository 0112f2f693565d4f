package postag

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
)

// The columns of the grid. Models store templates by these numbers.
const (
	// form numbers the commonest spellings, whose other columns the decoder sums in advance.
	form = iota
	// likely is the first tag of the class.
	likely
	// common is norm for the commonest words, and likely for the rest.
	common
	// class is that of the word in its own case, or else in the other, or else a guess by its suffix.
	class
	// anyClass is that of the word in either case.
	anyClass
	// casing is the word's case. In a grid it also tells the first word, and the style of the sentence.
	casing
	// The columns from here up to verbLeft are in no template of several cells.
	norm
	shape
	suffix1
	// verbLeft is common for the nearest word to the left that is most often a verb.
	verbLeft = suffix1 + len(affixLengths)
	columns  = verbLeft + 1
)

const columnNames = `common class any casing norm shape suffix1 suffix2 suffix3 suffix4 suffix5 prefix1 prefix2 prefix3 prefix4 verb`

// notation is the templates, as feature.NewSet reads them. There the column likely is named tag.
const notation = `
	norm@-1,0,1  class@-1,0,1  any  shape@-1,0,1
	suffix1@-1,0,1  suffix2@-1,0,1  suffix3@-1,0,1  suffix4  suffix5  prefix1  prefix2  prefix3  prefix4
	casing+any  casing+casing:1@-1,0  common+common:1@-1,0  common+tag:1  tag:-1+common  tag+tag:1@-2,-1,0,1  verb+tag`

func templates() []feature.Template {
	return feature.NewSet(0, notation, strings.Fields(columnNames)...).Templates
}

// commonWords is how many words are common.
const commonWords = 2000

// cells holds the columns that follow from a word alone.
type cells [verbLeft]int32

// describe returns the cells of a word, with the given entry for each normal form.
func (s *speller) describe(word string, entries []entry) (c cells) {
	normal, own := s.normal(word), caseOf(word)
	c[form], c[casing] = feature.Unknown, own
	c[shape] = feature.FirstValue + s.shapes.Find(s.shape(word))
	var guess int32
	for i, n := range affixLengths {
		id := s.affixes[i].Find(affix(normal, n))
		c[suffix1+i] = feature.FirstValue + id
		if i < suffixes && id >= 0 && s.guesses[i][id][own&capital] != noClass {
			guess = s.guesses[i][id][own&capital]
		}
	}
	id, known := s.norms.Find(normal), entry{}
	if id >= 0 {
		known = entries[id]
	}
	if known[either] == noClass {
		id = -1
	}
	found := known[own&capital]
	switch {
	case found != noClass:
	case id >= 0 && own != capital:
		found = known[either]
	default:
		found = guess
	}
	c[norm], c[class], c[anyClass] = feature.FirstValue+id, feature.FirstValue+found, feature.FirstValue+known[either]
	c[likely] = feature.FirstValue + s.firstTags[found]
	c[common] = c[likely]
	if 0 <= id && id < commonWords {
		c[common] = c[norm] + int32(len(s.tags))
	}
	return c
}

// forms lets a decoder score a frequent spelling with one look-up, in place of one for each column.
type forms struct {
	intern.Table
	// paired holds the columns that templates of several cells use.
	paired  [][norm]int32
	derived []feature.Derived
	// verbs marks the values of likely that are verbs.
	verbs []bool
}

func newForms(l *lexicon, words []string) *forms {
	f, s := &forms{verbs: make([]bool, feature.FirstValue)}, speller{lexicon: l}
	for _, tag := range l.tags {
		f.verbs = append(f.verbs, strings.HasPrefix(tag, "V") || tag == "AUX" || tag == "MD" || tag == "TO")
	}
	f.AppendIDs(nil, words)
	for column := likely; column < verbLeft; column++ {
		if column != casing {
			f.derived = append(f.derived, feature.Derived{Column: column, From: form, Values: make([]int32, feature.FirstValue+f.Len())})
		}
	}
	f.paired = make([][norm]int32, f.Len())
	for id, word := range f.Names() {
		c := s.describe(word, l.entries)
		c[form] = feature.FirstValue + int32(id)
		copy(f.paired[id][:], c[:])
		for _, d := range f.derived {
			d.Values[c[form]] = c[d.Column]
		}
	}
	return f
}

// reader fills grids, for one goroutine.
type reader struct {
	speller
	forms *forms
	grid  feature.Grid
	ids   []int32
}

// read returns the grid of a sentence, which the next call overwrites.
func (r *reader) read(words []string) *feature.Grid {
	r.forms.Prefetch(words)
	r.grid.Reset(columns, len(words))
	r.ids = slice.Resize(r.ids, len(words))
	r.forms.FindAll(r.ids, words)
	for i, id := range r.ids {
		if id >= 0 {
			r.set(i, r.forms.paired[id][:])
		} else {
			c := r.describe(words[i], r.entries)
			r.set(i, c[:])
		}
	}
	return r.addContext(words)
}

// readInFull is read for training. It fills every column of every word, by the given entries.
func (r *reader) readInFull(words []string, entries []entry) *feature.Grid {
	r.grid.Reset(columns, len(words))
	for i, word := range words {
		c := r.describe(word, entries)
		r.set(i, c[:])
	}
	return r.addContext(words)
}

// set fills the first columns of a token.
func (r *reader) set(token int, values []int32) {
	all, stride := r.grid.Cells()
	at := feature.Reach + token
	for _, value := range values {
		all[at] = value
		at += stride
	}
}

// The styles in which a word stands.
const (
	inProse = iota
	atStart
	inLowerCase
	inHeadline
	// closing is the style of every second straight quote.
	closing
)

// addContext fills the columns that depend on other words.
func (r *reader) addContext(words []string) *feature.Grid {
	g := &r.grid
	casings := g.Column(casing)
	var count [cases]int
	for _, own := range casings {
		count[own]++
	}
	style := int32(inProse)
	switch {
	case count[capital] == 0:
		style = inLowerCase
	case count[capital] > count[small]:
		style = inHeadline
	}
	started, quoted := false, false
	for i, own := range casings {
		here := style
		switch {
		case !started && own == capital:
			here = atStart
		case words[i] == `"`:
			if quoted {
				here = closing
			}
			quoted = !quoted
		}
		casings[i] = feature.FirstValue + here*cases + own
		started = started || own != caseless
	}
	verb, verbs, commons := int32(feature.Unknown), g.Column(verbLeft), g.Column(common)
	for i, tag := range g.Column(likely) {
		verbs[i] = verb
		if r.forms.verbs[tag] {
			verb = commons[i]
		}
	}
	return g
}
