package rows

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// ErrNoRows says that a table is empty, or has only one column.
var ErrNoRows = errors.New("the rows need a column of words and one of tags (for untagged words use --format words)")

// Choose finds the role of each column: by the user's word, else by the names,
// else by what the columns hold. The notes say what it chose where there was a
// choice. If no pair of columns passes the check, or two are as good as each
// other, the error is an *UnclearError.
func Choose(t *Table, h Hints) (Layout, []string, error) {
	if t.Width() < 2 {
		return Layout{}, nil, ErrNoRows
	}
	c := newChooser(t, h)
	choose := c.chooseTokens
	if len(h.Columns) > 0 {
		choose = c.takeColumns
	}
	if err := choose(); err != nil {
		return Layout{}, nil, err
	}
	c.Universal = Share(c.cells[c.Tag], func(tag string) bool { return universalTags[tag] || tag == "" }) >= 0.9
	if len(h.Columns) == 0 {
		c.chooseChunks()
	}
	c.chooseLemma()
	c.chooseDependencies()
	c.chooseBounds()
	c.chooseWritten()
	for _, k := range c.columns {
		c.Examples = append(c.Examples, slices.Clone(c.cells[k][:min(len(c.cells[k]), 3)]))
	}
	if len(t.Names) == 0 && len(h.Columns) == 0 && slices.ContainsFunc(c.columns, func(k Column) bool { return c.Role(k) == "" }) {
		c.note("of %d columns, read %s (choose others with --columns WORD,TAG[,CHUNK])", len(c.columns), c.Flag(c.Word, c.Tag, c.Chunk))
	}
	return c.Layout, c.notes, nil
}

type chooser struct {
	Layout
	hints   Hints
	table   Table      // the rows that are tokens
	columns []Column   // 1, 2, …
	cells   [][]string // by column; those of column 0 are empty
	notes   []string
}

func newChooser(t *Table, h Hints) *chooser {
	c := &chooser{Layout: Layout{Names: t.Names, Counted: t.Counted}, hints: h, table: *t}
	for k := range t.Width() {
		c.columns = append(c.columns, Column(k+1))
	}
	// Of an index and the tokens' numbers, the later column is the tokens'.
	early := slices.Clone(c.columns[:min(len(c.columns)-2, 4)])
	slices.Reverse(early)
	if len(t.Rows) <= fewTokens && len(c.columns) == 3 && Share(t.Column(3), opensChunk) == 1 {
		early = nil // two words that are numbers
	}
	for _, k := range append(numberNames.All(t.Names), early...) {
		if cells := t.Column(k); c.Number == 0 && areCounts(cells) && !isName(t.Names, k) && (len(cells) > 1 || len(c.columns) > 3) {
			c.Number = k
		}
	}
	if t.Counted {
		c.Number = 1
	}
	c.table.Rows = nil
	var before Row // the rows since the last token
	for _, row := range t.Rows {
		row.Gap, row.Break = row.Gap || before.Gap, row.Break || before.Break
		before = row
		if !IsRange(c.Number.Of(row.Cells)) {
			c.table.Rows, before = append(c.table.Rows, row), Row{}
		}
	}
	for k := range len(c.columns) + 1 {
		c.cells = append(c.cells, c.table.Column(Column(k)))
	}
	return c
}

// isName reports whether a header says that a column names sentences or documents.
func isName(header []string, k Column) bool {
	return sentenceNames.Has(k.Of(header)) || DocumentNames.Has(k.Of(header))
}

func (c *chooser) note(format string, args ...any) {
	c.notes = append(c.notes, fmt.Sprintf(format, args...))
}

// Flag spells columns as the value of --columns.
func (l *Layout) Flag(columns ...Column) string {
	var names []string
	for _, k := range columns {
		if name := k.Of(l.Names); name != "" && !strings.ContainsAny(name, ", #") && Named(l.Names, name) == k {
			names = append(names, name)
		} else if k > 0 {
			names = append(names, strconv.Itoa(int(k)))
		}
	}
	return strings.Join(names, ",")
}

// takeColumns goes by --columns.
func (c *chooser) takeColumns() error {
	roles := []*Column{&c.Word, &c.Tag, &c.Chunk}
	for i, name := range c.hints.Columns {
		*roles[i] = Named(c.Names, name)
		if *roles[i] < 1 || int(*roles[i]) > len(c.columns) {
			return fmt.Errorf("there is no column %s: the rows have %d, and their names are %.30q (check --columns)", name, len(c.columns), c.Names)
		}
	}
	return nil
}

// chooseTokens finds the words and the tags.
func (c *chooser) chooseTokens() error {
	named := WordNames.All(c.Names)
	if len(named) > 0 && len(c.table.Rows) > fewTokens && !slices.ContainsFunc(named, func(k Column) bool { return !c.isEmpty(k) }) {
		return fmt.Errorf("the column %s is empty (fill it, or name that of the words with --columns WORD,TAG)", c.Flag(named[0]))
	}
	c.Word = c.wordColumn()
	var passed []Column
	var failed []Attempt
	for _, k := range c.tagColumns() {
		if fault := c.checkColumn(k); fault != nil {
			failed = append(failed, c.attempt(k, fault))
		} else {
			passed = append(passed, k)
		}
	}
	named = TagNamesFor(c.hints.TagColumn).All(c.Names)
	rank := func(k Column) int {
		switch {
		case slices.Contains(named, k):
			return 0
		case areKnown(c.cells[k]):
			return 1
		}
		return 2
	}
	slices.SortStableFunc(passed, func(a, b Column) int { return rank(a) - rank(b) })
	// Where the header names a column of tags, an unknown tagset in another is no substitute.
	for len(named) > 0 && len(passed) > 0 && rank(passed[len(passed)-1]) == 2 {
		last := passed[len(passed)-1]
		passed, failed = passed[:len(passed)-1], append(failed, c.attempt(last, errors.New("the header does not call this a tag")))
	}
	switch {
	case len(passed) == 0 && c.hints.Trusted:
		c.Tag = c.tagColumns()[0]
		return nil
	case len(passed) == 0:
		return &UnclearError{"no column holds parts of speech", failed}
	case len(passed) > 1 && rank(passed[0]) == 2 && c.areRivals(passed[0], passed[1]):
		return &UnclearError{"two columns could hold the parts of speech", []Attempt{c.attempt(passed[0], nil), c.attempt(passed[1], nil)}}
	}
	c.Tag, c.Others = passed[0], passed[1:]
	if len(c.Others) > 0 && c.hints.TagColumn == "" && slices.Contains(named, c.Others[0]) && c.fillsIn(c.Others[0], c.Tag) {
		c.Tag, c.Others[0] = c.Others[0], c.Tag
	}
	if len(named) > 0 && !slices.Contains(passed, named[0]) && c.Tag != named[0] {
		c.note("the column %s holds no parts of speech, so the tags are %s", c.Flag(named[0]), c.Flag(c.Tag))
	}
	return nil
}

func (c *chooser) isEmpty(k Column) bool { return Share(c.cells[k], isUnset) == 1 }

// fillsIn reports whether column k has all the tags of another, and perhaps some that it lacks.
func (c *chooser) fillsIn(k, other Column) bool {
	for i, tag := range c.cells[other] {
		if isUnset(c.cells[k][i]) && tag != c.cells[k][i] || !isUnset(tag) && tag != c.cells[k][i] {
			return false
		}
	}
	return true
}

func (c *chooser) attempt(tag Column, fault error) Attempt {
	return Attempt{"--columns " + c.Flag(c.Word, tag), c.cells[c.Word], c.cells[tag], fault}
}

// isWritten reports the three columns that the CoNLL-2000 task has, and that we write.
func (c *chooser) isWritten() bool {
	return len(c.columns) == 3 && len(c.Names) == 0 && c.Number == 0 && Share(c.cells[3], sentence.IsChunkTag) >= 0.5
}

// wordColumn returns the column that is named as the words, or else the first that holds running text.
func (c *chooser) wordColumn() Column {
	for _, k := range WordNames.All(c.Names) {
		spaced := Share(c.cells[k], isText)
		if k != c.Number && spaced < 0.5 && (len(c.cells[k]) <= fewTokens || !areCounts(c.cells[k])) && Share(c.cells[k], isUnset) < 0.9 {
			return k
		}
	}
	var texts []Column
	for _, k := range c.columns {
		if k != c.Number && !TagNames.Has(k.Of(c.Names)) && c.holdsText(k) {
			texts = append(texts, k)
		}
	}
	if len(texts) == 0 || c.isWritten() && len(c.table.Rows) < 16 {
		return c.Number%Column(len(c.columns)) + 1
	}
	first := c.cells[texts[0]]
	// Two more columns like the first are normalised forms and lemmas.
	alike := Count(texts[1:], func(k Column) bool { return areLemmas(c.cells[k], first) })
	for _, k := range texts[1:] {
		cells := c.cells[k]
		tagsFirst := KnownPart(first) >= 0.8 && KnownPart(cells) < 0.5 || len(first) >= 30 && 2*distinct(first) < distinct(cells)
		lemmasFirst := areLemmas(cells, first) && Share(first, startsLower) > Share(cells, startsLower)+0.02 && distinct(first) <= distinct(cells)
		lemmasFirst = lemmasFirst && len(strings.Join(first, "")) < len(strings.Join(cells, ""))
		if tagsFirst && k == texts[1] && len(first) > fewTokens || lemmasFirst && alike == 1 && KnownPart(cells) < 0.5 {
			return k
		}
	}
	return texts[0]
}

// holdsText tells a column that may be words from numbers, names of sentences and labels.
func (c *chooser) holdsText(k Column) bool {
	cells := c.cells[k]
	if len(cells) <= fewTokens {
		return len(c.columns) == 2 || Share(cells, isInteger) < 1
	}
	labels := Share(cells, func(cell string) bool { return isUnset(cell) || opensChunk(cell) })
	return labels < 0.6 && Share(cells, hasDigit) < 0.9 && (repeats(cells) < 0.5 || int(k) == len(c.columns)-1)
}

// repeats returns the fraction of cells that are empty or the same as the one above.
func repeats(cells []string) float64 {
	n := 0
	for i := 1; i < len(cells); i++ {
		if cells[i] == cells[i-1] || cells[i] == "" {
			n++
		}
	}
	return float64(n) / float64(max(len(cells)-1, 1))
}

// tagColumns lists where the tags may be: in the named columns, after the words, or before them.
func (c *chooser) tagColumns() []Column {
	var found []Column
	for _, k := range slices.Concat(TagNamesFor(c.hints.TagColumn).All(c.Names), c.columns[c.Word:], c.columns[:c.Word]) {
		if k != c.Word && k != c.Number && !slices.Contains(found, k) {
			found = append(found, k)
		}
	}
	return found
}

// checkColumn is CheckTokens, with the tests that make sense only where there is a choice.
func (c *chooser) checkColumn(k Column) error {
	words, tags := c.cells[c.Word], c.cells[k]
	if err := CheckTokens(words, tags); err != nil || c.isWritten() && k == 2 {
		return err
	}
	name := k.Of(c.Names)
	named := TagNames.Has(name)
	switch {
	case named && len(tags) <= fewTokens && (c.table.Marked && k == c.Word+1 || c.Counted && !c.isEmpty(k)):
		return nil
	case Share(tags, isUnset) == 1:
		return errors.New("the tags are placeholders")
	case Share(tags, IsNumeric) > 0.8:
		return errors.New("the tags are numbers")
	case Share(tags, opensChunk) == 1:
		return errors.New("the tags are chunk tags")
	case named || areKnown(tags):
		return nil
	case LemmaNames.Has(name) || areLemmas(words, tags) || len(tags) >= 50 && 10*distinct(tags) > 9*distinct(words) && k != c.Word+1:
		return errors.New("the tags are lemmas or words")
	case Share(tags, isParseBit) > 0.9 || Share(tags, isUnset) > 0.4 && len(c.columns) > 2:
		return errors.New("the tags are pieces of a tree or placeholders")
	case len(tags) > 4 && (repeats(tags) > 0.6 || Share(tags, isText) > 0.5):
		return errors.New("the tags hardly change from word to word")
	}
	return nil
}

// areRivals reports whether two columns of unknown labels are alike, and neither merely refines the other.
func (c *chooser) areRivals(a, b Column) bool {
	var pairs []string
	for i := range c.cells[a] {
		pairs = append(pairs, c.cells[a][i]+"\t"+c.cells[b][i])
	}
	lengthA, lengthB := len(strings.Join(c.cells[a], "")), len(strings.Join(c.cells[b], ""))
	refines := 10*distinct(pairs) <= 11*max(distinct(c.cells[a]), distinct(c.cells[b]))
	// Features have gaps, and a relation follows its head.
	other := Share(c.cells[b], isUnset) > 0 || Share(c.cells[b-1], isInteger) > 0.9
	return !refines && !other && lengthB < 2*lengthA && lengthA < 2*lengthB
}
