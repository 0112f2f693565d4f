package rows

import (
	"slices"
	"strings"
)

// LooksLikeText reports whether some column reads as running text, so that a
// table without tags is a corpus and no mere list.
func (t *Table) LooksLikeText() bool {
	if WordNames.In(t.Names) != 0 && (TagNames.In(t.Names) != 0 || sentenceNames.In(t.Names) != 0) {
		return true
	}
	gaps := Count(t.Rows, func(row Row) bool { return row.Gap })
	for k := range t.Width() {
		cells := t.Column(Column(k + 1))
		stops := Share(cells, func(cell string) bool { return IsStop(cell, "") })
		parted := gaps > 0 && len(cells) > 3*gaps && Share(cells, func(cell string) bool { return cell == "O" }) > 0.3
		stopped := stops*float64(len(cells)) > 1.5 || stops > 0 && IsStop(cells[len(cells)-1], "")
		if parted || Share(cells, opensChunk) == 1 || stopped && stops < 0.5 {
			return true
		}
	}
	return false
}

// HoldsTexts reports whether all the columns that are named as words have whole texts.
func (t *Table) HoldsTexts() bool {
	named := WordNames.All(t.Names)
	return len(named) > 0 && !slices.ContainsFunc(named, func(k Column) bool { return Share(t.Column(k), isText) < 0.5 })
}

// HasTexts reports whether some column has whole texts.
func (t *Table) HasTexts() bool {
	for k := range t.Width() {
		if Share(t.Column(Column(k+1)), isText) > 0.3 {
			return true
		}
	}
	return false
}

// isText reports a cell of three words or more.
func isText(cell string) bool { return strings.Count(cell, " ") > 1 }
