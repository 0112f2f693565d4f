// Package columns reads files with a row for each token.
package columns

import (
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Layout is the layout of a file with one word on each row.
type Layout struct {
	Count int `json:"count"`
	// Word, Tag and Chunk count from 0. Chunk is -1 if there is none.
	Word  int `json:"word"`
	Tag   int `json:"tag"`
	Chunk int `json:"chunk"`
	// Tabs says that only tabs part the columns, so words may hold spaces.
	Tabs bool `json:"tabs,omitempty"`
	// Unbroken says that no blank lines part the sentences, so stops must.
	Unbroken bool `json:"unbroken,omitempty"`
}

// columnParser reads CoNLL and CoNLL-U.
type columnParser struct {
	*notation.Builder
	Layout
	universal bool

	fields  notation.Splitter
	chunks  notation.ChunkTags
	escaped bool
}

func (p *columnParser) Line(l *lines.Line) {
	text := l.Text
	if text == "" {
		p.Flush()
		return
	}
	if p.Tabs {
		p.fields.SplitAt(text, '\t')
	} else {
		p.fields.Split(text)
	}
	var word, tag, chunk string
	count := p.fields.Len()
	if count == p.Count {
		word, tag = p.fields.At(p.Word), p.fields.At(p.Tag)
		if p.Chunk >= 0 {
			chunk = p.fields.At(p.Chunk)
		}
		if p.Tabs {
			word, tag, chunk = trimCell(word), trimCell(tag), trimCell(chunk)
		}
	} else if notation.IsBlank(text) {
		p.Flush()
		return
	} else {
		row := p.recut(text)
		if count = len(row); count == p.Count {
			word, tag, chunk = row[p.Word], row[p.Tag], row[max(p.Chunk, 0)]
		}
	}
	if c := text[0]; (c == '#' || c == '<' || c == '-' || c <= ' ' || count != p.Count) && p.isFurniture(l, count == p.Count, tag, chunk) {
		return
	}
	p.Take(l)
	switch {
	case p.Cause != "":
	case count != p.Count:
		p.Fail("the row has %d column(s) where the file has %d", count, p.Count)
	case p.universal && !p.isWordRow(text):
	case word == "" || tag == "" || p.universal && tag == "_":
		p.Fail("the row lacks its word or tag (columns %d and %d)", p.Word+1, p.Tag+1)
	default:
		p.addRow(word, tag, chunk)
	}
	if p.Unbroken && isStop(word, tag) {
		p.Flush()
	}
}

func (p *columnParser) addRow(word, tag, chunk string) {
	p.Add(word, tag)
	p.escaped = p.escaped || p.fields.Backslash && !p.universal
	if p.Chunk >= 0 {
		var ok bool
		if p.S.Chunks, ok = p.chunks.Add(p.S.Chunks, chunk); !ok {
			p.Fail("%.40q is no chunk tag (want O, or one such as B-NP)", chunk)
		}
	}
}

func trimCell(cell string) string {
	if cell != "" && (cell[0] == ' ' || cell[len(cell)-1] == ' ') {
		return strings.Trim(cell, " ")
	}
	return cell
}

// recut splits a row in the other ways that may give it the right number of
// columns. If none does, it returns the first.
func (p *columnParser) recut(text string) []string {
	if len(text) > 1<<20 {
		return make([]string, p.fields.Len())
	}
	if !strings.Contains(notation.Trim(text), "\t") {
		return strings.FieldsFunc(text, notation.IsSpace)
	}
	for _, text := range []string{text, notation.Trim(text)} {
		if row := splitTabs(text); len(row) == p.Count {
			return row
		}
	}
	return splitTabs(notation.Trim(text))
}

func splitTabs(text string) []string {
	row := strings.Split(text, "\t")
	for i := range row {
		row[i] = trimCell(row[i])
	}
	return row
}

// isFurniture deals with a line that is no row of a sentence, and reports
// whether this was one. fits says that it has the right number of columns.
func (p *columnParser) isFurniture(l *lines.Line, fits bool, tag, chunk string) bool {
	text := notation.Trim(l.Text)
	switch {
	case notation.IsDocStart(text), notation.IsRule(text) && !fits:
		p.Flush()
	case notation.IsMarkup(text) && (!fits || !strings.Contains(text, "\t") && strings.Count(text, "<") == 1):
		// Only sentence tags end a sentence; others, such as <g/>, may be within one.
		if notation.SentenceTag.MatchString(strings.Replace(text, "</", "<", 1)) {
			p.Flush()
			_, p.S.ID = notation.StripMarkup(text)
		}
	case strings.HasPrefix(text, "#") && p.First == 0 && (!fits || p.isRemark(text, tag, chunk)):
		if id := notation.IDInComment(text); id != "" {
			p.S.ID = id
		}
	default:
		return false
	}
	return true
}

// isRemark tells a comment that happens to have the right number of columns
// from a row for the word #.
func (p *columnParser) isRemark(text, tag, chunk string) bool {
	switch {
	case p.universal || p.Tabs && !strings.Contains(text, "\t"):
		return true
	case p.Chunk >= 0:
		return !notation.IsChunkTag(chunk)
	}
	return strings.Fields(text)[0] == "#" && len(tag) > 4 && tag[1:] == strings.ToLower(tag[1:]) && !p.Tabs
}

// isWordRow checks the number that starts a CoNLL-U row. Ranges (3-4) and
// empty nodes (5.1) are no words.
func (p *columnParser) isWordRow(text string) bool {
	id := notation.Trim(text)
	if end := strings.IndexFunc(id, notation.IsSpace); end >= 0 {
		id = id[:end]
	}
	if cut := strings.IndexAny(id, "-."); cut > 0 && notation.IsNumber(id[:cut]) && notation.IsNumber(id[cut+1:]) {
		return false
	}
	if n, err := strconv.Atoi(id); err != nil || n != len(p.S.Words)+1 {
		p.Fail("word %d of the sentence has the number %.20q (is a row or a blank line missing?)", len(p.S.Words)+1, id)
		return false
	}
	return true
}

func isStop(word, tag string) bool {
	return tag == "SENT" || word == "." || word == "。" || word == "?" || word == "？" || word == "!" || word == "！"
}

func (p *columnParser) Flush() {
	if p.Chunk >= 0 {
		p.S.Method = schemas.MethodGold
	}
	if p.escaped {
		notation.UnescapeAll(&p.S)
	}
	p.chunks, p.escaped = notation.ChunkTags{}, false
	p.Finish()
}

// Parser returns a parser that fills b. universal says that the rows are CoNLL-U's.
func (l Layout) Parser(b *notation.Builder, universal bool) notation.Parser {
	return &columnParser{Builder: b, Layout: l, universal: universal}
}
