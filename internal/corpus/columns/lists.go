package columns

import (
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/literal"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
)

// Lists says how a row holds a whole sentence.
type Lists struct {
	// Columns hold an item for each token. The first has the words.
	Columns []rows.Column `json:"columns"`
	// Spaced says that spaces part the items, where otherwise a cell is a list such as ['a', 'b'].
	Spaced bool `json:"spaced,omitempty"`
	// Whole says that there is one such column, whose items have all the fields: ('a', 'DT'), or a/DT with the Separator.
	Whole     bool `json:"whole,omitempty"`
	Separator byte `json:"separator,omitempty"`
	// ID names the sentence.
	ID rows.Column `json:"id,omitempty"`
}

// items returns the fields of each item in a cell, or nil if it is no list.
func (l *Lists) items(cell string) [][]string {
	if !l.Spaced {
		return literal.List(cell)
	}
	var items [][]string
	for item := range strings.FieldsFuncSeq(cell, lines.IsSpace) {
		if word, tag, ok := lines.CutToken(item, l.Separator); ok && l.Whole {
			items = append(items, []string{word, tag})
		} else {
			items = append(items, []string{item})
		}
	}
	return items
}

// listRows turns the row of a sentence into rows of tokens.
type listRows struct {
	lists [][][]string
	row   []string
}

func (r *listRows) take(a *rows.Assembler, l *Lists, line *lines.Line, cells []string) {
	r.lists = r.lists[:0]
	for _, k := range l.Columns {
		items := l.items(k.Of(cells))
		r.lists = append(r.lists, items)
		needed := k == l.Columns[0] || k == a.Tag || k == a.Chunk
		if needed && (len(items) == 0 || len(items) != len(r.lists[0])) {
			a.Fault(line, "column %d has %d items where the sentence has %d words", k, len(items), len(r.lists[0]))
			return
		}
	}
	a.S.ID = l.ID.Of(cells)
	for i, item := range r.lists[0] {
		if l.Whole {
			a.Row(line, item)
			continue
		}
		r.row = append(r.row[:0], cells...)
		for n, k := range l.Columns {
			r.row[k-1] = ""
			if len(r.lists[n]) == len(r.lists[0]) {
				r.row[k-1] = r.lists[n][i][0]
			}
		}
		a.Row(line, r.row)
	}
}

// listKinds are the ways to hold a sentence in a row, from the most distinctive to the least.
var listKinds = []Lists{
	{Whole: true}, {}, {Spaced: true, Whole: true, Separator: '/'}, {Spaced: true, Whole: true, Separator: '_'}, {Spaced: true},
}

// findLists returns how the rows of a table hold sentences, or nil if they do not.
func findLists(t *rows.Table) *Lists {
	columns := rows.WordNames.All(t.Names)
	for k := range t.Width() {
		if !slices.Contains(columns, rows.Column(k+1)) {
			columns = append(columns, rows.Column(k+1))
		}
	}
	for _, l := range listKinds {
		l.ID = rows.IDNames.In(t.Names)
		for _, k := range columns {
			isList := func(row rows.Row) bool {
				items := l.items(k.Of(row.Cells))
				even := len(l.Columns) == 0 || len(items) == len(l.items(l.Columns[0].Of(row.Cells)))
				odd := slices.ContainsFunc(items, func(item []string) bool { return len(item) > 1 != l.Whole })
				return (len(items) > 1 || len(items) == 1 && !l.Spaced) && even && !odd
			}
			if rows.Share(t.Rows, isList) > 0.5 && (!l.Whole || len(l.Columns) == 0) {
				l.Columns = append(l.Columns, k)
			}
		}
		tagged := slices.ContainsFunc(l.Columns, func(k rows.Column) bool { return rows.TagNames.Has(k.Of(t.Names)) })
		if len(l.Columns) > 0 && (l.Whole || !l.Spaced || tagged && len(l.Columns) > 1) {
			return &l
		}
	}
	return nil
}
