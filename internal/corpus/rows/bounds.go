package rows

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// chooseBounds finds what ends a sentence: the format's marks, a column, blank lines, numbers that start again, or stops.
func (c *chooser) chooseBounds() {
	t := &c.table
	for _, k := range DocumentNames.All(c.Names) {
		if c.Document == 0 && c.Role(k) == "" {
			c.Document = k
		}
	}
	if t.Marked || t.Counted || len(t.Rows) == 0 {
		return
	}
	gaps := t.Gaps()
	// A blank line after every row is an accident of saving.
	c.Gapless = len(t.Rows) > 3 && gaps == len(t.Rows)-1 && slices.ContainsFunc(c.cells[c.Word], func(w string) bool { return IsStop(w, "") })
	if c.Gapless {
		gaps = 0
	}
	named := c.chooseSentenceColumn(gaps > 0)
	c.Gapless = c.Gapless || c.Sentence != 0 && named
	restarts := slices.ContainsFunc(c.cells[c.Number][1:], func(n string) bool { return n == "0" || n == "1" && c.cells[c.Number][0] != "0" })
	c.Restarts = restarts && gaps == 0 && c.Sentence == 0 && c.Starts == 0

	units, inner, start := 0, 0, 0
	words, tags := c.cells[c.Word], c.cells[c.Tag]
	for i := 1; i <= len(t.Rows); i++ {
		if i == len(t.Rows) || t.Rows[i].Gap && !c.Gapless || c.starts(t.Rows[i-1].Cells, t.Rows[i].Cells) {
			units, inner, start = units+1, inner+innerStops(words[start:i], tags[start:i]), i
		}
	}
	switch {
	case named:
	case gaps == 0 && c.Sentence == 0 && !c.Restarts:
		c.Stops = !c.isWritten() || !t.Next.Gap
	case gaps == 0 || len(c.columns) <= 3 && !c.isWritten() && slices.Contains(tags, "SENT"):
		c.Stops = inner >= units
	default: // the blank lines may part paragraphs
		c.Stops = inner >= 3*units && len(words) > 80*units && c.Chunk == 0
	}
	if c.Stops && slices.ContainsFunc(words[:len(words)-1], func(w string) bool { return IsStop(w, "") }) {
		c.note("nothing else parts the sentences, so each ends at a full stop, question mark or exclamation mark")
	}
}

// chooseSentenceColumn reports whether the header names the column that it found.
func (c *chooser) chooseSentenceColumn(gaps bool) (named bool) {
	if k := startNames.In(c.Names); k != 0 && slices.ContainsFunc(c.cells[k], isTrue) {
		c.Starts = k
		return true
	}
	for _, k := range sentenceNames.All(c.Names) {
		if cells := c.cells[k]; c.Role(k) == "" && cells[0] != "" && (repeats(cells) > 0 || len(cells) <= 3) {
			c.Sentence = k
			if Share(cells, isText) == 0 {
				c.ID = k
			}
			return true
		}
	}
	// Of several columns of names, that which changes most often names the sentences.
	best := 1.0
	for _, k := range c.free() {
		cells := c.cells[k]
		placed := k < c.Word || len(c.Names) > 0 && strings.Contains(Plain(k.Of(c.Names)), "id") || !slices.Contains(cells, "") && areRuns(cells)
		if r := repeats(cells); !gaps && placed && hasDigit(cells[0]) && r >= 0.4 && r < best {
			c.Sentence, c.ID, best = k, k, r
		}
	}
	return false
}

// areRuns reports whether cells are numbers that stay the same or rise by one.
func areRuns(cells []string) bool {
	prev, _ := strconv.Atoi(cells[0])
	for _, cell := range cells {
		n, err := strconv.Atoi(cell)
		if err != nil || n != prev && n != prev+1 {
			return false
		}
		prev = n
	}
	return cells[0] == "0" || cells[0] == "1"
}

func isTrue(cell string) bool { return cell == "1" || strings.EqualFold(cell, "true") }

// starts reports whether the fields of a row say that it starts a sentence.
func (l *Layout) starts(prev, row []string) bool {
	changes := func(k Column) bool { return k.Of(row) != "" && k.Of(row) != k.Of(prev) }
	if l.Restarts {
		before, err := strconv.Atoi(l.Number.Of(prev))
		if n, failed := strconv.Atoi(l.Number.Of(row)); err == nil && failed == nil && n <= before {
			return true
		}
	}
	return changes(l.Sentence) || changes(l.Document) || isTrue(l.Starts.Of(row))
}

// Parts reports whether a sentence surely ends between two rows, whatever came before them.
func (l *Layout) Parts(prev, row []string) bool {
	tokens := !IsRange(l.Number.Of(prev)) && !IsRange(l.Number.Of(row))
	stopped := l.Stops && IsStop(l.Word.Of(prev), l.Tag.Of(prev)) && !mayFollowStop(l.Word.Of(row), l.Tag.Of(row))
	return tokens && (stopped || l.starts(prev, row))
}

// Ends says in words what ends a sentence, or nothing if the format does.
func (l *Layout) Ends() string {
	var ends []string
	if k := cmp.Or(l.Sentence, l.Starts); k != 0 {
		ends = append(ends, "where column "+l.Flag(k)+" starts a new one")
	}
	if l.Restarts {
		ends = append(ends, "where the numbers in column "+l.Flag(l.Number)+" start again")
	}
	if l.Stops {
		ends = append(ends, "at a full stop, question mark or exclamation mark")
	}
	return strings.Join(ends, ", and ")
}
