package annotate

import (
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/textout"
)

// The name of the column that chunks get in a table, and in CoNLL-U Plus.
const columnName, plusColumnName = "chunkbeam_chunk", "CHUNKBEAM:CHUNK"

const miscColumn = 9

// isNonWordRow reports the ranges and empty nodes of CoNLL-U.
func isNonWordRow(text string) bool {
	number, _, tabbed := strings.Cut(text, "\t")
	return tabbed && rows.IsRange(number)
}

// separator returns what goes before a cell that is added to a row.
func (f *file) separator(row string) byte {
	if f.Separator == ' ' && strings.Contains(strings.TrimSpace(row), "\t") {
		return '\t'
	}
	return f.Separator
}

// table edits the rows of a file in columns.
type table struct {
	*file
	heading string // the header as it was, which joined files repeat
	text    []byte
}

// tableEditor decides where a table's chunks go, and names their column in its header.
func (f *file) tableEditor(first []sentence) editor {
	t, names := &table{file: f}, f.Names
	named := func(name string) int {
		return slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
	}
	var header *line
	if i := slices.IndexFunc(f.lines, func(l line) bool { return l.offset == f.Header }); i >= 0 {
		header = &f.lines[i]
	}
	plus := header != nil && strings.HasPrefix(header.text, "#") && strings.Contains(header.text, "global.columns")
	earlier := max(named(columnName), named(plusColumnName))
	switch {
	case escape.IsCSVHeader(names):
		return t.replaceChunkAndConfidence
	case earlier >= 0:
		return func(s *sentence) { t.replaceColumn(s, len(names)-earlier) }
	case plus && named("MISC") >= 0:
		return func(s *sentence) { t.editMisc(s, named("MISC")) }
	case plus:
		end := len(strings.TrimRight(header.text, " \t"))
		f.splice(header, end, end, " "+plusColumnName)
	case f.origin.Format == format.CoNLLU:
		return func(s *sentence) { t.editMisc(s, miscColumn) }
	case header != nil:
		t.heading, header.filled = header.text, true
		t.appendCell(header, columnName)
	case t.endsInOurColumn(first):
		return func(s *sentence) { t.replaceColumn(s, 1) }
	}
	return t.addColumn
}

// endsInOurColumn reports whether a last column without a name came from us. Nothing
// in it tells ours from a user's, so the file must be our output, or have the very same chunks.
func (t *table) endsInOurColumn(first []sentence) bool {
	const wordTagChunk = 3
	for i := range first {
		same := true
		t.eachCell(&first[i], func(l *line, tag string) {
			row := t.Cells(l.text)
			same = same && len(row) >= wordTagChunk && (t.OwnOutput || l.text[row[len(row)-1].From:row[len(row)-1].To] == tag)
		})
		if !same {
			return false
		}
	}
	return true
}

func (t *table) tagger(s *sentence) *textout.ChunkTagger {
	return &textout.ChunkTagger{Chunks: s.chunks, Scheme: t.Scheme}
}

// eachCell visits a sentence's rows with what each gets: a tag, or the list of all tags.
func (t *table) eachCell(s *sentence, visit func(l *line, cell string)) {
	tags := t.tagger(s)
	if t.Shape == format.TokenRows {
		for i, row := range s.rows {
			t.text = tags.AppendCell(t.text[:0], i)
			visit(&s.lines[row], string(t.text))
		}
		return
	}
	list := make([]string, s.words)
	for i := range list {
		list[i] = string(tags.AppendCell(nil, i))
	}
	cell := "['" + strings.Join(list, "', '") + "']"
	if t.Spaced {
		cell = strings.Join(list, " ")
	}
	if strings.IndexByte(cell, t.Separator) >= 0 {
		cell = string(escape.AppendQuoted(nil, cell))
	}
	visit(&s.lines[s.rows[0]], cell)
}

// appendCell adds a last cell, after any that a row lacks. R's headers lack one by design.
func (t *table) appendCell(l *line, text string) {
	separator, end := t.separator(l.text), len(l.text)
	if t.Separator == ' ' {
		end = len(strings.TrimRight(l.text, " \t"))
	} else if len(t.Names) > 0 && l.text != t.heading {
		text = strings.Repeat(string(separator), max(len(t.Names)-len(t.Cells(l.text)), 0)) + text
	}
	t.splice(l, end, end, string(separator)+text)
}

// addColumn also fills the rows that are no words, since other programs want every row as long.
func (t *table) addColumn(s *sentence) {
	t.eachCell(s, func(l *line, cell string) {
		t.appendCell(l, cell)
		l.filled = true
	})
	for i := range s.lines {
		switch l := &s.lines[i]; {
		case l.filled || l.text == "":
		case l.text == t.heading:
			t.appendCell(l, columnName)
		case strings.HasPrefix(l.text, "-DOCSTART-") && strings.ContainsAny(l.text, " \t"):
			t.appendCell(l, "O")
		case t.origin.Format == format.CoNLLU && isNonWordRow(l.text), t.isLeftOut(l):
			t.appendCell(l, "_")
		}
		s.lines[i].filled = true
	}
}

// isLeftOut reports a row of a table that is no word, such as one numbered 3-4.
func (t *table) isLeftOut(l *line) bool {
	var cells []string
	for _, at := range t.Cells(l.text) {
		cells = append(cells, strings.Trim(l.text[at.From:at.To], `" `))
	}
	return !l.dropped && (rows.IsRange(t.origin.Rows.Number.Of(cells)) || t.origin.Rows.IsPart(cells))
}

// replaceColumn replaces the nth cell from the end.
func (t *table) replaceColumn(s *sentence, n int) {
	t.eachCell(s, func(l *line, text string) { t.replaceCell(l, n, text) })
}

func (t *table) replaceCell(l *line, fromEnd int, text string) {
	row := t.Cells(l.text)
	if i := max(len(row), len(t.Names)) - fromEnd; i < len(row) {
		t.splice(l, row[i].From, row[i].To, text)
	} else {
		t.splice(l, len(l.text), len(l.text), strings.Repeat(string(t.separator(l.text)), i+1-len(row))+text)
	}
}

func (t *table) replaceChunkAndConfidence(s *sentence) {
	fromEnd := len(t.Names) - slices.Index(t.Names, "confidence")
	t.replaceColumn(s, fromEnd+1)
	tags := t.tagger(s)
	for i, row := range s.rows {
		t.replaceCell(&s.lines[row], fromEnd, string(tags.AppendConfidence(nil, i)))
	}
}

// editMisc puts our keys last in the MISC column. Others stay, even such as ChunkId.
func (t *table) editMisc(s *sentence, column int) {
	tags := t.tagger(s)
	for i, at := range s.rows {
		l := &s.lines[at]
		row := t.Cells(l.text)
		misc := format.Cell{From: len(l.text), To: len(l.text)}
		t.text = t.text[:0]
		if column < len(row) {
			misc = row[column]
		} else {
			separator := string(t.separator(l.text))
			t.text = append(t.text, strings.Repeat(separator+"_", column-len(row))+separator...)
		}
		switch old := l.text[misc.From:misc.To]; {
		case old == "_" || old == "":
		case !strings.Contains(old, "Chunk"):
			misc.From, t.text = misc.To, append(t.text, '|')
		default:
			for pair := range strings.SplitSeq(old, "|") {
				if !strings.HasPrefix(pair, textout.MiscChunk) && !strings.HasPrefix(pair, textout.MiscConfidence) {
					t.text = append(append(t.text, pair...), '|')
				}
			}
		}
		t.text = tags.AppendMisc(t.text, i)
		t.splice(l, misc.From, misc.To, string(t.text))
	}
}
