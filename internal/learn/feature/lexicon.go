package feature

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Lexicon numbers the values in the columns of a Set. It is immutable.
type Lexicon struct {
	set     Set
	columns []column
	// spelled lists the columns that follow from the word, and from the tag.
	spelled [2][]int
	kinds   []kind // by value of the Tag column; nil if no column needs them
}

type column struct {
	values intern.Table // empty for a context
	spelling
	context
	likeColumn int
	// bySource holds, for a spelled column, its value for each value of Word or Tag.
	bySource []int32
}

// Learn numbers the words, tags and other values of the training data. The
// commonest words come first, so that their weights lie together in memory.
func Learn(set Set, data []schemas.Sentence) *Lexicon {
	l, _ := newLexicon(set) // a Set of this package names only known columns
	var words intern.Table
	var counts []int
	for i := range data {
		for k, word := range data[i].Words {
			if id := words.ID(word); int(id) < len(counts) {
				counts[id]++
			} else {
				counts = append(counts, 1)
			}
			l.columns[Tag].values.ID(tagset.Layer(data[i].Tags[k], set.Layer))
		}
	}
	order := slice.Indexes(int32(len(counts)))
	slices.SortStableFunc(order, func(a, b int32) int { return counts[b] - counts[a] })
	if set.maxWords > 0 {
		order = order[:min(len(order), set.maxWords)]
	}
	for _, id := range order {
		if counts[id] >= set.minWordCount {
			l.columns[Word].values.ID(words.Name(id))
		}
	}
	l.spellAll((*intern.Table).ID)
	l.learnUsual(data)
	return l
}

func newLexicon(set Set) (l *Lexicon, ok bool) {
	l = &Lexicon{set: set, columns: make([]column, len(set.Columns))}
	if len(set.Columns) <= Tag || len(set.Columns) > MaxColumns {
		return l, false
	}
	for i := Tag + 1; i < len(set.Columns); i++ {
		c := &l.columns[i]
		c.spelling, ok = spellings[set.Columns[i]]
		if ok {
			l.spelled[c.from] = append(l.spelled[c.from], i)
			continue
		}
		c.context, ok = contexts[set.Columns[i]]
		c.likeColumn = slices.Index(set.Columns[:i], c.like)
		if !ok || c.like != "" && c.likeColumn < 0 {
			return l, false
		}
		l.kinds = make([]kind, FirstValue)
	}
	return l, true
}

// spellAll works out the columns of every known word and tag.
func (l *Lexicon) spellAll(number func(*intern.Table, string) int32) {
	var s speller
	for from, columns := range l.spelled {
		for _, i := range columns {
			l.columns[i].bySource = make([]int32, l.Size(from))
		}
		for id, text := range l.columns[from].values.Names() {
			for k, value := range s.spell(l, from, text, number) {
				l.columns[columns[k]].bySource[FirstValue+id] = value
			}
		}
	}
	if l.kinds != nil {
		for _, tag := range l.columns[Tag].values.Names() {
			l.kinds = append(l.kinds, kindOf(tag))
		}
	}
}

// Set returns the columns and templates.
func (l *Lexicon) Set() Set { return l.set }

// Size returns a number above every value of a column.
func (l *Lexicon) Size(column int) int {
	c := &l.columns[column]
	switch {
	case c.like != "":
		return l.Size(c.likeColumn)
	case c.fill != nil:
		return FirstValue + maxCount + 1
	}
	return FirstValue + c.values.Len()
}

// maxCount is the most that a context counts to.
const maxCount = 2

// Value returns the text of a value, for people.
func (l *Lexicon) Value(column int, value int32) string {
	c := &l.columns[column]
	switch {
	case value == Edge:
		return "(none)"
	case value == Unknown || int(value) >= l.Size(column):
		return "(unknown)"
	case c.like != "":
		return l.Value(c.likeColumn, value)
	case c.fill != nil:
		return strconv.Itoa(int(value - FirstValue))
	}
	return c.values.Name(value - FirstValue)
}

// Name writes a feature for people, such as "tag[-1]=DT word[0]=bank". With
// nil values it writes the template alone.
func (l *Lexicon) Name(t Template, values []int32) string {
	if len(t) == 0 {
		return "bias"
	}
	parts := make([]string, len(t))
	for k, c := range t {
		parts[k] = fmt.Sprintf("%s[%d]", l.set.Columns[c.Column], c.Offset)
		if values != nil {
			parts[k] += "=" + l.Value(c.Column, values[k])
		}
	}
	return strings.Join(parts, " ")
}

// Derived lists the columns that follow from the word or from the tag.
func (l *Lexicon) Derived() []Derived {
	var list []Derived
	for from, columns := range l.spelled {
		for _, i := range columns {
			list = append(list, Derived{i, from, l.columns[i].bySource})
		}
	}
	return list
}

// Write stores the lexicon with its Set.
func (l *Lexicon) Write(w *binfmt.Writer) {
	w.Texts(l.set.Columns)
	writeTemplates(w, l.set.Templates)
	w.Uint(l.set.Layer)
	w.Bool(l.set.Inside)
	w.Bool(l.set.NoTransitions)
	for i := range l.columns {
		w.Texts(l.columns[i].values.Names())
	}
	l.writeUsual(w)
}

// ReadLexicon is the inverse of Write. The lexicon is of use only if r.Err() is nil.
func ReadLexicon(r *binfmt.Reader) *Lexicon {
	set := Set{Columns: r.Texts()}
	set.Templates = readTemplates(r, len(set.Columns))
	set.Layer, set.Inside, set.NoTransitions = r.Uint(), r.Bool(), r.Bool()
	l, ok := newLexicon(set)
	if !ok {
		r.Fail("unknown feature columns")
		return l
	}
	for i := range l.columns {
		for id, text := range r.Texts() {
			if l.columns[i].values.ID(text) != int32(id) {
				r.Fail("a value is listed twice")
			}
		}
	}
	l.spellAll((*intern.Table).Find)
	l.readUsual(r)
	return l
}
