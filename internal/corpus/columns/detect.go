package columns

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
)

var universalNames = []string{"id", "form", "lemma", "upos", "xpos", "feats", "head", "deprel", "deps", "misc"}

// table is the part of a sample that has the usual number of columns.
type table struct {
	rows  [][]string
	count int
	tabs  bool
	share float64 // of the sample's lines that are in rows
	gaps  int
}

func newTable(sample []notation.SampleLine) table {
	spaced := tableOf(sample, func(l notation.SampleLine) []string { return l.Fields })
	if notation.Share(sample, func(l notation.SampleLine) bool { return strings.Contains(l.Trimmed, "\t") }) <= 0.5 {
		return spaced
	}
	tabbed := tableOf(sample, func(l notation.SampleLine) []string { return splitTabs(strings.TrimRight(l.Text, " ")) })
	tabbed.tabs = true
	padded := tabbed.count > spaced.count && tabbed.part(tabbed.count-1, func(s string) bool { return s == "" }) == 1
	// Tabs that only line columns up, or are mixed with spaces, are plain white space.
	mixed := tabbed.count < spaced.count && spaced.share >= 0.9 && tabbed.part(0, func(s string) bool { return strings.Contains(s, " ") }) == 0
	if tabbed.share < spaced.share && tabbed.share < 0.9 || padded || mixed || tabbed.part(0, func(s string) bool { return s == "" }) == 1 ||
		tabbed.count > spaced.count && tabbed.part(1, func(s string) bool { return s == "" }) > 0.5 {
		return spaced
	}
	return tabbed
}

func tableOf(sample []notation.SampleLine, split func(notation.SampleLine) []string) table {
	var t table
	byCount := map[int][][]string{}
	for _, l := range sample {
		row := split(l)
		rows := append(byCount[len(row)], row)
		// Later rows win a tie, since the first may be a title.
		if byCount[len(row)] = rows; len(rows) >= len(t.rows) && (len(row) > 1 || len(rows) > len(t.rows)) {
			t.rows, t.count = rows, len(row)
		}
		if l.Gap {
			t.gaps++
		}
	}
	t.share = float64(len(t.rows)) / float64(max(len(sample), 1))
	return t
}

// part returns the fraction of a column's cells that pass a test.
func (t table) part(column int, test func(string) bool) float64 {
	n := 0
	for _, row := range t.rows {
		if column < len(row) && test(row[column]) {
			n++
		}
	}
	return float64(n) / float64(max(len(t.rows), 1))
}

// chunkColumn returns the first column from the given one on that holds chunk tags, or -1.
func (t table) chunkColumn(from int) int {
	sure := func(s string) bool { return notation.IsChunkTag(s) && (len(s) > 1 || s == "O" || s == "B") }
	for c := from; c < t.count; c++ {
		if t.part(c, notation.IsChunkTag) >= 0.5 && t.part(c, sure) > 0 {
			return c
		}
	}
	return -1
}

// counts reports whether a column numbers the rows.
func (t table) counts(column int) bool {
	steps, prev := 0, -1
	for _, row := range t.rows {
		n, err := strconv.Atoi(row[column])
		if err == nil && (n == prev+1 || n == 1 || n == 0 && prev != 0) {
			steps++
		}
		prev = n
	}
	return 10*steps >= 8*len(t.rows)
}

// isLemma reports whether a column mostly repeats the start of the words.
func (t table) isLemma(column, word int) bool {
	same, words := 0, 0
	for _, row := range t.rows {
		if w := row[word]; !tagset.IsPunctuation(w) && !strings.HasPrefix(w, "$") {
			words++
			if strings.EqualFold(row[column], w) {
				same++
			}
		}
	}
	return 3*same > words
}

// infer picks the columns from what they hold.
func (t table) infer() Layout {
	c := Layout{Count: t.count, Tabs: t.tabs, Tag: 1, Chunk: t.chunkColumn(2)}
	if t.count == 2 || t.count == 3 && c.Chunk == 2 {
		return c
	}
	for i := 0; i < 3 && i+2 < t.count && (c.Chunk < 0 || i+2 < c.Chunk); i++ {
		if t.counts(i) {
			c.Word = i + 1
		}
	}
	unused := func(s string) bool { return s == "_" || s == "-" || s == "" || notation.IsNumber(s) }
	c.Tag = c.Word + 1
	for i := c.Tag; i < t.count && i != c.Chunk; i++ {
		if !t.isLemma(i, c.Word) && t.part(i, unused) < 0.9 {
			c.Tag = i
			break
		}
	}
	return c
}

// rowsOf drops the furniture from a sample, but keeps rows for words such as #.
func rowsOf(all []notation.SampleLine) []notation.SampleLine {
	return slices.DeleteFunc(slices.Clone(all), func(l notation.SampleLine) bool {
		return notation.IsDocStart(l.Trimmed) || (notation.IsComment(l.Trimmed) || notation.IsMarkup(l.Trimmed)) && !slices.ContainsFunc(l.Fields[1:], notation.IsChunkTag)
	})
}

func HasChunkColumn(all []notation.SampleLine) bool {
	t := newTable(rowsOf(all))
	return t.share >= 0.5 && t.count <= 32 && t.chunkColumn(2) >= 0
}

func (d *Detector) IsUniversal() bool {
	return notation.Share(d.Sample, func(l notation.SampleLine) bool {
		n := strings.Count(l.Trimmed, "\t") + 1
		if n == 1 {
			n = len(l.Fields)
		}
		return n == len(universalNames) && notation.IsDigit(l.Trimmed[0]) && len(l.Fields) > 6 && (l.Fields[len(l.Fields)-4] == "_" ||
			notation.IsNumber(l.Fields[len(l.Fields)-4]))
	}) >= 0.5
}

// HasTagColumn tells columns of words and tags from prose and other lists.
func (d *Detector) HasTagColumn() bool {
	t := newTable(d.Sample)
	if t.count < 2 || t.share < 0.6 {
		return false
	}
	if headerOf(d.Sample[0].Fields) {
		return true
	}
	c := t.infer()
	distinct := map[string]bool{}
	for _, row := range t.rows {
		distinct[row[c.Tag]] = true
	}
	capitals := t.part(c.Tag, func(s string) bool {
		return tagset.IsPunctuation(s) || s != "" && 'A' <= s[0] && s[0] <= 'Z' && (len(s) <= 4 || s[1] < 'a')
	})
	short := t.part(c.Tag, func(s string) bool {
		return tagset.IsPunctuation(s) || s != "" && notation.IsLetter(s[0]) && (len(s) <= 5 || strings.ContainsAny(s, "-+$") || tagset.IsMark(s))
	})
	varied := len(t.rows) < 50 || 2*len(distinct) < len(t.rows)
	sentences := t.gaps > 0 || t.part(c.Word, tagset.IsPunctuation) > 0
	switch {
	case !varied || t.part(c.Tag, notation.IsNumber) > 0.5 || !sentences && d.More:
		return false
	case capitals >= 0.8:
		return len(t.rows) > 1 || t.count <= 3
	}
	return sentences && len(t.rows) > 2 && len(t.rows) > t.gaps+1 && len(distinct) > 1 && (short >= 0.8 && (t.count <= 3 || c.Word > 0) || t.tabs)
}

func (d *Detector) IsWordList() bool {
	t := newTable(d.Sample)
	return t.count > 1 && t.share >= 0.9 && len(t.rows) > 5 && (t.tabs || t.count == 2)
}

// indexOfName returns the column that has the first of the names, or -1.
func indexOfName(header []string, names ...string) int {
	for _, name := range names {
		if i := slices.IndexFunc(header, func(s string) bool { return strings.EqualFold(s, name) }); i >= 0 {
			return i
		}
	}
	return -1
}

// headerOf reports whether a row names columns.
func headerOf(row []string) bool {
	return indexOfName(row, notation.WordNames...) >= 0 && indexOfName(row, notation.TagNames...) >= 0 && !slices.ContainsFunc(row, notation.IsChunkTag)
}

// FindColumns completes the spec of CoNLL or CoNLL-U.
func (d *Detector) FindColumns() error {
	rows := rowsOf(d.All)
	if len(rows) == 0 {
		return notation.ErrEmpty
	}
	d.Sample = rows
	t := newTable(rows)
	if d.Format == notation.CoNLLU {
		t.count, t.tabs = len(universalNames), true
	}
	d.SkipTitle(func(l notation.SampleLine) bool { return d.isTitleRow(l, t) })
	header := d.takeHeader(t)
	if d.Format == notation.CoNLLU {
		header = universalNames
	} else if t = newTable(d.Sample); t.count < 2 {
		return errors.New("CoNLL needs a column of words and one of tags, but the rows have one column (for untagged words use --format words)")
	}
	c, err := d.chooseColumns(t, header)
	if err != nil {
		return err
	}
	t.gaps = len(slices.DeleteFunc(slices.Clone(d.Sample[1:]), func(l notation.SampleLine) bool { return !l.Gap }))
	marked := slices.ContainsFunc(d.All, func(l notation.SampleLine) bool { return notation.SentenceTag.MatchString(l.Trimmed) })
	stops := t.part(c.Tag, func(s string) bool { return s == "SENT" }) > 0
	if c.Chunk < 0 && d.Format == notation.CoNLL && t.gaps == 0 && !marked && (stops || d.More) {
		c.Unbroken = true
		d.Notes = append(d.Notes, "no blank lines part the sentences, so each ends at a full stop, question mark or exclamation mark")
	}
	d.Layout = c
	return nil
}

// isTitleRow reports whether the first line has nothing of a row.
func (d *Detector) isTitleRow(l notation.SampleLine, t table) bool {
	if headerOf(l.Fields) || d.namesColumns(l.Fields) || slices.ContainsFunc(l.Fields[1:], notation.IsChunkTag) {
		return false
	}
	if d.Format == notation.CoNLLU {
		return !notation.IsDigit(l.Trimmed[0])
	}
	if t.count < 2 {
		return false
	}
	c, seen := t.infer(), 0
	for _, row := range t.rows {
		if slices.Contains(l.Fields[1:], row[c.Tag]) {
			seen++
		}
	}
	if len(l.Fields) != t.count || t.tabs && !strings.Contains(l.Trimmed, "\t") {
		// A lone word directly above the rows has more likely lost its tag.
		return seen == 0 && (len(l.Fields) > 1 || d.Sample[1].Gap) && (len(l.Fields) != 2 || l.Fields[1] != strings.ToUpper(l.Fields[1]) || d.Sample[1].Gap)
	}
	tag := l.Fields[c.Tag]
	upper := t.part(c.Tag, func(s string) bool { return s == strings.ToUpper(s) })
	wordLike := tag != strings.ToUpper(tag) && len(tag) > 4 && (d.Sample[1].Gap || len(l.Trimmed) == utf8.RuneCountInString(l.Trimmed))
	return seen == 1 && (notation.IsNumber(tag) || wordLike || upper > 0.9 && tag == strings.ToLower(tag) && notation.IsLetter(tag[0]))
}

// namesColumns reports whether a row holds the name that the user gave the word column.
func (d *Detector) namesColumns(row []string) bool {
	return len(d.Columns) > 0 && !notation.IsNumber(d.Columns[0]) && indexOfName(row, d.Columns[0]) >= 0
}

// takeHeader passes over the header row and returns it, if there is one.
func (d *Detector) takeHeader(t table) []string {
	first := d.Sample[0]
	row := first.Fields
	if t.tabs && strings.Contains(first.Text, "\t") {
		row = splitTabs(strings.TrimRight(first.Text, " "))
	}
	if len(d.Sample) < 2 || !headerOf(row) && !d.namesColumns(row) {
		return nil
	}
	d.Body, d.Sample = first.Offset+1, d.Sample[1:]
	return row
}

// chooseColumns goes by the user's word, else the header, else the content.
func (d *Detector) chooseColumns(t table, header []string) (Layout, error) {
	c := Layout{Count: t.count, Tabs: t.tabs, Chunk: -1}
	switch {
	case len(d.Columns) > 0:
		targets := []*int{&c.Word, &c.Tag, &c.Chunk}
		for i, name := range d.Columns {
			n, err := strconv.Atoi(name)
			if err != nil {
				n = indexOfName(header, name) + 1
			}
			if n < 1 || n > t.count {
				return c, fmt.Errorf("there is no column %s: the rows have %d, and the header names %q (check --columns)", name, t.count, header)
			}
			*targets[i] = n - 1
		}
	case d.Format == notation.CoNLLU:
		c.Word, c.Tag = 1, 3
		if d.TagColumn == "xpos" {
			c.Tag = 4
		} else if d.TagColumn == "" && t.part(3, func(s string) bool { return s == "_" }) == 1 {
			c.Tag, d.Notes = 4, append(d.Notes, "the UPOS column is empty, so the tags are XPOS")
		}
	case len(header) == t.count:
		c.Word, c.Tag = indexOfName(header, notation.WordNames...), indexOfName(header, notation.TagNames...)
		if i := indexOfName(header, d.TagColumn); i >= 0 && d.TagColumn != "" {
			c.Tag = i
		}
		if c.Chunk = indexOfName(header, notation.ChunkNames...); c.Chunk < 0 && t.count == 3 {
			c.Chunk = t.chunkColumn(max(c.Word, c.Tag) + 1)
		}
	default:
		c = t.infer()
		if t.count == 2 && t.part(1, notation.IsChunkTag) == 1 && t.part(1, func(s string) bool { return len(s) > 1 }) > 0 {
			return c, errors.New("the second column holds chunk tags, and none holds parts of speech (tag the words first, or use --columns 1,2 to take them as tags)")
		}
		if used := 2 + min(c.Chunk+1, 1); used < t.count {
			choice := fmt.Sprintf("%d,%d", c.Word+1, c.Tag+1)
			if c.Chunk >= 0 {
				choice += fmt.Sprintf(",%d", c.Chunk+1)
			}
			d.Notes = append(d.Notes, fmt.Sprintf("of %d columns, read %s (choose others with --columns WORD,TAG[,CHUNK])", t.count, choice))
		}
	}
	return c, nil
}

// Detector finds the columns of a file.
type Detector struct {
	*notation.Head
	Format string
	Layout Layout
}
