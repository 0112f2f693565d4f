package annotate

import (
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
	"github.com/chunkbeam/chunkbeam/internal/corpus/textout"
)

// The name of the column that chunks get in a table, and in CoNLL-U Plus.
const columnName, plusColumnName = "chunkbeam_chunk", "CHUNKBEAM:CHUNK"

const miscColumn = 9

// nonWordRow matches the ranges and empty nodes of CoNLL-U.
var nonWordRow = regexp.MustCompile(`^[0-9]+[-.][0-9]+\t`)

func isOwnCSV(o *corpus.Origin) bool { return strings.Join(o.Names, ",") == escape.CSVHeader }

// cell is the place of a cell in its row.
type cell struct{ from, to int }

// cells cuts a row, and reports whether it ends within quotes.
func (f *file) cells(dst []cell, row string) (_ []cell, open bool) {
	separator := f.separator(row)
	from := 0
	for i := 0; i <= len(row); i++ {
		switch {
		case f.origin.Quoted && i < len(row) && row[i] == '"' && (open || i == from):
			if open && strings.HasPrefix(row[i:], `""`) {
				i++
			} else {
				open = !open
			}
		case i == len(row) || !open && row[i] == separator:
			if i > from || separator != ' ' {
				dst = append(dst, cell{from, i})
			}
			from = i + 1
		}
	}
	return dst, open
}

func (f *file) separator(row string) byte {
	if f.origin.Separator == ' ' && strings.Contains(strings.TrimSpace(row), "\t") {
		return '\t'
	}
	return f.origin.Separator
}

// joinQuotedLines makes one line of each row that has a line end within quotes.
func (f *file) joinQuotedLines(s *sentence) {
	for k, i := range s.rows {
		if !strings.Contains(s.lines[i].text, `"`) {
			continue
		}
		limit, row := len(s.lines), s.lines[i]
		if k+1 < len(s.rows) {
			limit = s.rows[k+1]
		}
		next := i + 1
		_, open := f.cells(nil, row.text)
		for ; open && next < limit; next++ {
			more := &s.lines[next]
			row.raw, row.text, row.end = row.raw+row.end+more.raw, row.text+f.decode(row.end)+more.text, more.end
			_, open = f.cells(nil, row.text)
		}
		if !open {
			s.lines[i] = row
			for j := i + 1; j < next; j++ {
				s.lines[j].dropped = true
			}
		}
	}
}

// table edits the rows of a file in columns.
type table struct {
	*file
	heading string // the header as it was, which joined files repeat
	row     []cell
	text    []byte
}

// tableEditor decides where a table's chunks go, and names their column in its header.
func (f *file) tableEditor(first []sentence) editor {
	t, names := &table{file: f}, f.origin.Names
	named := func(name string) int {
		return slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
	}
	var header *line
	if i := slices.IndexFunc(f.lines, func(l line) bool { return l.offset == f.origin.Header }); i >= 0 {
		header = &f.lines[i]
	}
	plus := header != nil && strings.HasPrefix(header.text, "#") && strings.Contains(header.text, "global.columns")
	earlier := max(named(columnName), named(plusColumnName))
	switch {
	case isOwnCSV(f.origin):
		return t.replaceChunkAndConfidence
	case earlier >= 0:
		return func(s *sentence) { t.replaceColumn(s, len(names)-earlier) }
	case plus && named("MISC") >= 0:
		return func(s *sentence) { t.editMisc(s, named("MISC")) }
	case plus:
		end := len(strings.TrimRight(header.text, " \t"))
		f.splice(header, end, end, " "+plusColumnName)
	case f.origin.Format == notation.CoNLLU:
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
			t.cut(l)
			last := t.row[len(t.row)-1]
			same = same && len(t.row) >= wordTagChunk && (t.Again || l.text[last.from:last.to] == tag)
		})
		if !same {
			return false
		}
	}
	return true
}

func (t *table) cut(l *line) { t.row, _ = t.cells(t.row[:0], l.text) }

func (t *table) tagger(s *sentence) *textout.ChunkTagger {
	return &textout.ChunkTagger{Chunks: s.chunks, Scheme: t.Scheme}
}

// eachCell visits a sentence's rows with what each gets: a tag, or the list of all tags.
func (t *table) eachCell(s *sentence, visit func(l *line, cell string)) {
	tags := t.tagger(s)
	if t.origin.Shape == corpus.TokenRows {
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
	if strings.IndexByte(cell, t.origin.Separator) >= 0 {
		cell = string(escape.AppendQuoted(nil, cell))
	}
	visit(&s.lines[s.rows[0]], cell)
}

// appendCell adds a last cell, after any that a row lacks. R's headers lack one by design.
func (t *table) appendCell(l *line, text string) {
	separator, end := t.separator(l.text), len(l.text)
	if t.origin.Separator == ' ' {
		end = len(strings.TrimRight(l.text, " \t"))
	} else if len(t.origin.Names) > 0 && l.text != t.heading {
		t.cut(l)
		text = strings.Repeat(string(separator), max(len(t.origin.Names)-len(t.row), 0)) + text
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
		case t.origin.Format == notation.CoNLLU && nonWordRow.MatchString(l.text):
			t.appendCell(l, "_")
		}
		s.lines[i].filled = true
	}
}

// replaceColumn replaces the nth cell from the end.
func (t *table) replaceColumn(s *sentence, n int) {
	t.eachCell(s, func(l *line, text string) { t.replaceCell(l, n, text) })
}

func (t *table) replaceCell(l *line, fromEnd int, text string) {
	t.cut(l)
	if i := max(len(t.row), len(t.origin.Names)) - fromEnd; i < len(t.row) {
		t.splice(l, t.row[i].from, t.row[i].to, text)
	} else {
		t.splice(l, len(l.text), len(l.text), strings.Repeat(string(t.separator(l.text)), i+1-len(t.row))+text)
	}
}

func (t *table) replaceChunkAndConfidence(s *sentence) {
	t.replaceColumn(s, 2)
	tags := t.tagger(s)
	for i, row := range s.rows {
		t.replaceCell(&s.lines[row], 1, string(tags.AppendConfidence(nil, i)))
	}
}

// editMisc puts our keys last in the MISC column. Others stay, even such as ChunkId.
func (t *table) editMisc(s *sentence, column int) {
	tags := t.tagger(s)
	for i, row := range s.rows {
		l := &s.lines[row]
		t.cut(l)
		misc := cell{len(l.text), len(l.text)}
		if t.text = t.text[:0]; column < len(t.row) {
			misc = t.row[column]
		} else {
			separator := string(t.separator(l.text))
			t.text = append(t.text, strings.Repeat(separator+"_", column-len(t.row))+separator...)
		}
		switch old := l.text[misc.from:misc.to]; {
		case old == "_" || old == "":
		case !strings.Contains(old, "Chunk"):
			misc.from, t.text = misc.to, append(t.text, '|')
		default:
			for pair := range strings.SplitSeq(old, "|") {
				if !strings.HasPrefix(pair, textout.MiscChunk) && !strings.HasPrefix(pair, textout.MiscConfidence) {
					t.text = append(append(t.text, pair...), '|')
				}
			}
		}
		t.text = tags.AppendMisc(t.text, i)
		t.splice(l, misc.from, misc.to, string(t.text))
	}
}
