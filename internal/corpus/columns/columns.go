// Package columns reads files with a row on each line: CoNLL and its kin,
// vertical files, and tables.
package columns

import (
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// Layout is how the lines of a file become rows.
type Layout struct {
	Format string `json:"format"`
	// Separator is a tab, comma, semicolon or bar, or a space for any run of white space.
	Separator byte `json:"separator"`
	// Given says that the rows come as cells, and need no cutting.
	Given bool `json:"given,omitempty"`
	// Quoted says that cells are quoted as in CSV, and may hold separators and line ends.
	Quoted bool `json:"quoted,omitempty"`
	// Careless says that a quote may also be a word that nothing protects.
	Careless bool `json:"careless,omitempty"`
	// Numbered says that rows start with a number, and Tight that no space follows their separators.
	Numbered bool `json:"numbered,omitempty"`
	Tight    bool `json:"tight,omitempty"`
	Count    int  `json:"count"`
	// Ragged says that a sentence may have more than Count columns. If Last is
	// set too, column Count stands for the last of them.
	Ragged bool `json:"ragged,omitempty"`
	Last   bool `json:"last,omitempty"`
	// Header is the offset of the line that names the columns, or -1.
	Header int64 `json:"header"`
	// Heading is the cells of that line. Files that were joined have it again.
	Heading []string `json:"heading,omitempty"`
	// Chunked says that the file has chunks, in a column or as elements.
	Chunked bool `json:"chunked,omitempty"`
	// Element is one of an unusual name that holds whole sentences. Sentences says that it holds one each.
	Element   string `json:"element,omitempty"`
	Sentences bool   `json:"sentences,omitempty"`
	// Lists is set if each row is a sentence.
	Lists *Lists `json:"lists,omitempty"`

	Rows rows.Layout `json:"rows"`
}

// isOwnTable reports the CSV that chunkbeam writes.
func (l *Layout) isOwnTable() bool { return l.Rows.Confidence != 0 }

// Reader implements format.Layout.
func (l *Layout) Reader() format.Reader {
	r := format.Reader{Format: l.Format, CanCut: l.canCut, Rows: &l.Rows, Room: l.room(), Trees: l.Rows.Parse != 0, Own: l.isOwnTable()}
	r.Parser = func(b *sentence.Builder) format.Parser { return l.parser(rows.NewAssembler(b, l.Rows)) }
	if l.Rows.Document != 0 {
		r.DocumentAt = l.documentAt
	}
	return r
}

func (l *Layout) room() format.Room {
	s := &splitter{Layout: l, locates: true}
	room := format.Room{Shape: format.TokenRows, Cells: s.locate, Separator: l.Separator, Header: l.Header, Names: l.Rows.Names}
	switch {
	case l.Format == format.CLAWS || l.Format == format.NEGRA || l.Format == format.MeCab || l.Lists != nil && l.Lists.Whole:
		return format.Room{} // one more column would change what the others mean
	case l.Lists != nil:
		room.Shape, room.Spaced = format.SentenceRows, l.Lists.Spaced
	}
	return room
}

func (l *Layout) parser(a *rows.Assembler) format.Parser {
	switch l.Format {
	case format.NEGRA:
		return &negraParser{Assembler: a}
	case format.CLAWS:
		return clawsParser{a}
	case format.MeCab:
		return mecabParser{a}
	}
	p := &parser{Assembler: a, splitter: splitter{Layout: l}}
	switch {
	case l.isOwnTable():
		a.Undo = escape.UndoSpreadsheet
	case l.Format == format.Vertical:
		a.Chunked = l.Chunked
		a.Undo = func(cell string) string { return escape.Undo(marks.DecodeEntities(cell)) }
	default:
		a.Undo = escape.Undo
	}
	return p
}

func (l *Layout) canCut(prev string, gap bool, line string) bool {
	switch text := lines.Trim(line); l.Format {
	case format.NEGRA:
		return strings.HasPrefix(text, negraStart)
	case format.CLAWS:
		return clawsRule.MatchString(text)
	case format.MeCab:
		return lines.Trim(prev) == mecabEnd
	case format.Vertical:
		if l.Element != "" && lines.Trim(prev) == "</"+l.Element+">" {
			return !l.Quoted
		} else if l.Rows.Gapless {
			return marks.IsSentenceEnd(lines.Trim(prev)) && !l.Quoted
		}
	}
	s := splitter{Layout: l}
	row, isRow := s.plainRow(line)
	if l.Lists != nil || gap && !l.Rows.Gapless {
		return isRow || !l.Quoted
	}
	row = slices.Clone(row)
	before, wasRow := s.plainRow(prev)
	return isRow && wasRow && l.Rows.Parts(before, row)
}

func (l *Layout) documentAt(d *marks.Document, line *lines.Line) bool {
	s := splitter{Layout: l}
	row, isRow := s.plainRow(line.Text)
	name := l.Rows.Document.Of(row)
	if !isRow || name == "" && !l.isOwnTable() {
		return false
	}
	d.Name, d.Meta = escape.Undo(name), l.Rows.MetaOf(row, d.Meta)
	return true
}

// parser reads every layout but those of NEGRA, CLAWS and MeCab.
type parser struct {
	*rows.Assembler
	splitter splitter

	width int        // of the sentence's first row, in a ragged file
	open  lines.Line // a row whose quoted cell goes on in the next line
	gap   bool       // whether the last line of that was blank
	lists listRows
}

// maxRowBytes bounds a row that runs over several lines.
const maxRowBytes = 1 << 20

func (p *parser) Line(l *lines.Line) {
	if p.open.Number != 0 && p.continueRow(l) {
		return
	}
	if l.Text == "" {
		p.Gap()
		return
	}
	if cells, closed := p.splitter.split(l.Text, p.In.Cells); closed {
		p.take(l, cells)
	} else if text := lines.Trim(l.Text); p.First != 0 || !marks.IsComment(text) {
		p.open, p.gap = *l, false
	}
}

// continueRow adds a line to the open row, unless it is a row of its own: then a quote was never closed.
func (p *parser) continueRow(l *lines.Line) bool {
	if _, isRow := p.splitter.plainRow(l.Text); isRow || len(p.open.Text) > maxRowBytes {
		p.refuseOpen()
		if p.gap {
			p.Gap()
		}
		return false
	}
	p.open.Text += "\n" + l.Text
	p.open.Damaged, p.gap = p.open.Damaged || l.Damaged, lines.IsBlank(l.Text)
	if !strings.Contains(l.Text, `"`) {
		return true
	}
	if cells, closed := p.splitter.split(p.open.Text, nil); closed {
		row := p.open
		p.open = lines.Line{}
		p.take(&row, cells)
	}
	return true
}

func (p *parser) refuseOpen() {
	p.open.Text = strings.TrimRightFunc(p.open.Text, lines.IsSpace)
	p.Fault(&p.open, "a quote opens that is never closed")
	p.open = lines.Line{}
	if p.splitter.Lists != nil {
		p.Assembler.Flush()
	}
}

func (p *parser) Flush() {
	if p.open.Number != 0 {
		p.refuseOpen()
	}
	p.Assembler.Flush()
}

func (p *parser) take(l *lines.Line, cells []string) {
	layout := p.splitter.Layout
	if len(cells)+1 == layout.Count && int(p.Chunk) == layout.Count && lines.IsBlank(p.Word.Of(cells)) && p.Tag.Of(cells) != "" {
		cells = append(cells, "") // a token of white space is given no chunk tag
	}
	if len(cells) > layout.Count && layout.takesExtra(l.Text, cells) {
		cells = cells[:layout.Count]
	}
	fits := layout.fits(cells)
	if fits && layout.isOtherHeading(cells) {
		p.Out.Stop(l.Offset, rows.ErrOtherHeading)
		return
	}
	if (!fits || isOdd(l.Text, cells[0]) || layout.isHeading(cells)) && p.takeOther(l, cells, fits) {
		return
	}
	if p.First == 0 {
		p.width = len(cells)
	}
	switch {
	case !fits:
		p.Fault(l, "the row has %d column(s) where the file has %d", len(cells), layout.Count)
	case len(cells) != p.width && layout.Ragged:
		p.Fault(l, "the row has %d columns where the sentence has %d", len(cells), p.width)
	case layout.Lists != nil:
		p.lists.take(p.Assembler, layout.Lists, l, cells)
	default:
		if layout.Last {
			cells = append(cells[:layout.Count-1], cells[len(cells)-1])
		}
		p.Row(l, cells)
	}
	if layout.Lists != nil {
		p.Break()
	}
}

// isOdd reports whether a line starts as markup, a comment or an empty row may.
func isOdd(line, first string) bool {
	c := line[0]
	return c == '#' || c == '<' || c == '-' || c <= ' ' || first == ""
}

// isHeading reports whether a row is the header again.
func (l *Layout) isHeading(cells []string) bool {
	return len(l.Heading) > 1 && len(cells) > 1 && cells[1] == l.Heading[1] && slices.Equal(cells, l.Heading)
}

// isOtherHeading reports whether a row is the header in another order.
func (l *Layout) isOtherHeading(cells []string) bool {
	for _, cell := range cells {
		if !slices.Contains(l.Heading, cell) {
			return false
		}
	}
	missing := func(name string) bool { return !slices.Contains(cells, name) }
	return len(cells) == len(l.Heading) && !slices.Equal(cells, l.Heading) && !slices.ContainsFunc(l.Heading, missing)
}

// takesExtra reports a row of a vertical file with a further attribute, and not so many that two rows may have been joined.
func (l *Layout) takesExtra(line string, cells []string) bool {
	filled := rows.Count(cells, func(cell string) bool { return cell != "" })
	return l.Format == format.Vertical && filled == strings.Count(lines.Trim(line), "\t")+1 && filled < 2*l.Count && !l.Ragged
}

// nameEnd follows the name of an element.
const nameEnd = `(?:>|` + lines.Space + `)`

var (
	// outerElement holds whole sentences, or text that is none.
	outerElement = regexp.MustCompile(`(?i)^</?(?:p|text|doc|document|article|div\d?|head|title|u|sp|item|li|paragraph|body)` + nameEnd)
	chunkElement = regexp.MustCompile(`^<chunk` + nameEnd)
)

// takeOther deals with a line that is no row of a sentence, and reports whether this was one.
func (p *parser) takeOther(l *lines.Line, cells []string, fits bool) bool {
	layout := p.splitter.Layout
	switch text := lines.Trim(l.Text); {
	case !slices.ContainsFunc(cells, func(cell string) bool { return !lines.IsBlank(cell) }):
		p.Gap()
	case layout.Given && !layout.isHeading(cells):
		return false
	case layout.isHeading(cells), marks.IsDocStart(text) && layout.Format != format.Vertical, marks.IsRule(text) && !fits:
		p.Assembler.Flush()
	case marks.IsMarkup(text) && (!fits || marks.IsElement(text) && strings.IndexByte(text, '\t') < 0):
		p.takeMarkup(l, text)
	case text[0] == '#' && (!fits || layout.isRemark(text, cells)):
		return p.takeComment(text, fits)
	default:
		return false
	}
	return true
}

// takeMarkup lets only some elements end a sentence; others, such as <g/>, may be within one.
func (p *parser) takeMarkup(l *lines.Line, text string) {
	switch {
	case marks.SentenceTag.MatchString(text):
		p.Break()
		p.S.ID = marks.Attribute(text, "id", "xml:id", "n")
		if strings.Contains(text, " text=") {
			p.S.Text = marks.Attribute(text, "text")
			p.Place(marks.Attribute(text, "starts"), marks.Attribute(text, "ends"))
		}
	case marks.IsSentenceEnd(text):
		p.Break()
		p.Drop()
	case p.splitter.Sentences && p.splitter.isElement(text):
		p.Break()
		p.S.ID = marks.Attribute(text, "id", "xml:id", "n")
	case outerElement.MatchString(text) || p.splitter.isElement(text):
		p.Assembler.Flush()
	case chunkElement.MatchString(text) && !strings.HasSuffix(text, "/>"):
		confidence := rows.ParseConfidence(marks.Attribute(text, "confidence"))
		p.OpenChunk(marks.Attribute(text, "type"), confidence, marks.Attribute(text, "part") == "rest")
	case text == "</chunk>":
		p.CloseChunk(l)
	}
}

func (l *Layout) isElement(tag string) bool {
	return l.Element != "" && rows.Column(3).Of(elementName.FindStringSubmatch(tag)) == l.Element
}

// takeComment passes over a comment between sentences. One that names a sentence also starts it.
func (p *parser) takeComment(text string, fits bool) bool {
	if id := marks.IDInComment(text); id != "" {
		p.Assembler.Flush()
		p.S.ID = escape.Undo(id)
		return true
	}
	if written, ok := strings.CutPrefix(text, "# text ="); ok && p.First == 0 && !p.In.Line.Damaged {
		p.S.Text = escape.Undo(lines.Trim(written))
	}
	if strings.HasPrefix(text, "#end document") || strings.HasPrefix(text, "#begin document") {
		p.Assembler.Flush()
	}
	return p.First == 0 || !fits && (p.Stops || p.Sentence != 0)
}

// isRemark tells a comment that happens to have the right number of columns from a row for the word #.
func (l *Layout) isRemark(text string, cells []string) bool {
	switch {
	case l.Rows.Counted || l.Separator == '\t' && !strings.Contains(text, "\t"):
		return true
	case l.Separator != ' ':
		return false
	case l.Chunked:
		return !slices.ContainsFunc(cells[1:], sentence.IsChunkTag)
	}
	tag := cells[1]
	return cells[0] == "#" && len(tag) > 4 && tag[1:] == strings.ToLower(tag[1:]) || marks.IDInComment(text) != ""
}
