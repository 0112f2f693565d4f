package rows

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// How a sentence was written: its text, and the place of each word.

var (
	startOffsets  Names = strings.Fields("startchar start charstart codepointoffsetbegin begin")
	endOffsets    Names = strings.Fields("endchar end charend codepointoffsetend")
	spaceNames    Names = strings.Fields("whitespace after ws")
	sentenceTexts Names = strings.Fields("sentence sentencetext senttext text")
)

// chooseWritten finds the columns of offsets, spacing and text, and those that are the same throughout each document.
func (c *chooser) chooseWritten() {
	start, end := startOffsets.In(c.Names), endOffsets.In(c.Names)
	fitting := 0
	for i, word := range c.cells[c.Word] {
		if p := placeOf(c.cells[start][i], c.cells[end][i]); p.fits(word) {
			fitting++
		}
	}
	if 2*fitting > len(c.table.Rows) {
		c.Start, c.End = start, end
	}
	c.Spacing = Names{"misc"}.In(c.Names)
	if k := spaceNames.In(c.Names); Share(c.cells[k], func(cell string) bool { return spaceIn(cell) == " " }) > 0.3 {
		c.Space = k
	}
	for _, k := range sentenceTexts.All(c.Names) {
		if c.Written == 0 && k != c.Word && Share(c.cells[k], isText) > 0.5 {
			c.Written = k
		}
	}
	for _, k := range c.free() {
		name := k.Of(c.Names)
		flag := strings.HasPrefix(name, "is_") || strings.HasPrefix(name, "like_") // spaCy's, of a token
		if c.Document != 0 && name != "" && !flag && IsConstant(c.cells[k], c.cells[c.Document]) {
			c.Meta = append(c.Meta, k)
		}
	}
}

// IsConstant reports whether cells say something, and change only where a document does. Empty ones do not count.
func IsConstant(cells, documents []string) bool {
	document, value, said := "", "", false
	for i, cell := range cells {
		if documents[i] != "" && documents[i] != document {
			document, value = documents[i], cell
		}
		if cell != value && (cell != "" || documents[i] != "") {
			return false
		}
		said = said || !isUnset(cell) && cell != "O"
	}
	return said
}

// MetaOf returns the metadata in a row. It is last itself, if that holds the same.
func (l *Layout) MetaOf(cells []string, last map[string]string) map[string]string {
	filled := Count(l.Meta, func(k Column) bool { return k.Of(cells) != "" })
	if filled == len(last) && !slices.ContainsFunc(l.Meta, func(k Column) bool { return last[k.Of(l.Names)] != k.Of(cells) }) {
		return last
	}
	if filled == 0 {
		return nil
	}
	meta := make(map[string]string, filled)
	for _, k := range l.Meta {
		if cell := k.Of(cells); cell != "" {
			meta[k.Of(l.Names)] = strings.Clone(cell)
		}
	}
	return meta
}

// place is a range of code points. The zero value is none.
type place struct{ start, end int }

func placeOf(start, end string) place {
	from, err := strconv.Atoi(start)
	if to, failed := strconv.Atoi(end); err == nil && failed == nil && from >= 0 {
		return place{from, to}
	}
	return place{}
}

func (p place) fits(word string) bool {
	return p.end > p.start && p.end-p.start == utf8.RuneCountInString(word)
}

func spaceIn(cell string) string {
	if strings.EqualFold(cell, "true") {
		return " "
	} else if strings.TrimSpace(cell) != "" {
		return ""
	}
	return cell
}

// token is what stands in the text for one word, or for several as "du" does for "de le".
type token struct {
	form        string
	first, last int // of its words
	misc, space string
	place
}

// Contraction says that the next so many words are written as one token, whose other fields are in cells.
func (a *Assembler) Contraction(cells []string, words int) {
	if a.written && a.Table == nil && words > 0 && words < sentence.MaxTokens {
		a.addWritten(cells, words)
	}
}

func (a *Assembler) addWritten(cells []string, words int) {
	first := len(a.S.Words)
	if n := len(a.tokens); n > 0 && a.tokens[n-1].last >= first || first >= sentence.MaxTokens {
		return
	}
	t := token{form: a.Word.Of(cells), first: first, last: first + words - 1, misc: a.Spacing.Of(cells), space: " "}
	if a.Start != 0 {
		t.place = placeOf(a.Start.Of(cells), a.End.Of(cells))
	}
	if a.Space != 0 {
		t.space = spaceIn(a.Space.Of(cells))
	}
	a.tokens = append(a.tokens, t)
}

// readMisc takes the spacing and the place of a token from a field such as SpaceAfter=No|TokenRange=0:3.
func (t *token) readMisc() {
	var start, end string
	for pair := range strings.SplitSeq(t.misc, "|") {
		switch name, value, _ := strings.Cut(pair, "="); name {
		case "SpaceAfter":
			if value == "No" {
				t.space = ""
			}
		case "SpacesAfter":
			t.space = escape.UndoSpaces(value)
		case "TokenRange":
			start, end, _ = strings.Cut(value, ":")
		case "start_char":
			start = value
		case "end_char":
			end = value
		}
	}
	if start != "" {
		t.place = placeOf(start, end)
	}
}

// takeWritten gives the sentence its offsets, and a text unless it has a better one.
func (a *Assembler) takeWritten() {
	s, tokens := &a.S, a.tokens
	if len(s.Starts)+len(s.Ends) > 0 && !sentence.ArePlaces(s) {
		s.Starts, s.Ends = s.Starts[:0], s.Ends[:0]
	}
	if len(tokens) == 0 || tokens[len(tokens)-1].last != len(s.Words)-1 {
		return
	}
	first := tokens[0].misc
	placed := a.Start != 0 || strings.Contains(first, "TokenRange=") || strings.Contains(first, "start_char=")
	key := "Space"
	if s.Text != "" {
		key = "SpacesAfter" // a comment cannot show these
	}
	spaced := a.Space != 0 || slices.ContainsFunc(tokens, func(t token) bool { return len(t.misc) > 10 && strings.Contains(t.misc, key) })
	if !placed && !spaced {
		return
	}
	for i := range tokens {
		tokens[i].form = a.undo(tokens[i].form)
		tokens[i].readMisc()
	}
	placed = placed && a.takePlaces()
	last := len(tokens) - 1
	switch {
	case placed && tokens[last].end <= len(a.Whole):
		s.Text = string(a.Whole[tokens[0].start:tokens[last].end])
	case spaced || placed && utf8.RuneCountInString(s.Text) != tokens[last].end-tokens[0].start:
		var text strings.Builder
		for i, t := range tokens {
			if placed && i < last && utf8.RuneCountInString(t.space) != tokens[i+1].start-t.end {
				t.space = strings.Repeat(" ", tokens[i+1].start-t.end)
			}
			text.WriteString(t.form)
			text.WriteString(t.space)
		}
		s.Text = text.String()
	default:
		return
	}
	if a.spaces || !placed || tokens[last].end > len(a.Whole) {
		s.Text = strings.TrimSpace(s.Text)
	}
}

// maxGap bounds what lies between two words of a sentence.
const maxGap = 1000

// takePlaces reports whether the offsets fit the words. The words of a contraction that they do not spell all have its place.
func (a *Assembler) takePlaces() bool {
	s := &a.S
	s.Starts, s.Ends = s.Starts[:0], s.Ends[:0]
	for i, t := range a.tokens {
		if !t.fits(t.form) || i > 0 && uint(t.start-a.tokens[i-1].end) > maxGap {
			s.Starts, s.Ends = s.Starts[:0], s.Ends[:0]
			return false
		}
		words := s.Words[t.first : t.last+1]
		spelled := len(words) > 1 && strings.Join(words, "") == t.form
		for _, word := range words {
			if spelled {
				t.end = t.start + utf8.RuneCountInString(word)
			}
			s.Starts, s.Ends = append(s.Starts, t.start), append(s.Ends, t.end)
			if spelled {
				t.start = t.end
			}
		}
	}
	return true
}

// takeOwn takes the fields of a sentence from its first row in our own CSV.
func (a *Assembler) takeOwn(cells []string) {
	a.S.Language = a.Language.Of(cells)
	if cell := a.OwnMeta.Of(cells); cell != a.lastMeta {
		a.lastMeta, a.S.Meta = cell, nil
		_ = json.Unmarshal([]byte(a.undo(cell)), &a.S.Meta) // a cell that has been edited says nothing
	}
}

// Place gives the next sentence offsets that are lists of numbers. They are dropped unless it has as many words.
func (a *Assembler) Place(starts, ends string) {
	numbers := func(dst []int, list string) []int {
		for field := range strings.FieldsSeq(list) {
			n, _ := strconv.Atoi(field)
			dst = append(dst, n)
		}
		return dst
	}
	a.S.Starts, a.S.Ends = numbers(a.S.Starts[:0], starts), numbers(a.S.Ends[:0], ends)
}
