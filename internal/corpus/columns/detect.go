package columns

import (
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/inline"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
)

var names = []string{format.CoNLL, format.CoNLLU, format.Vertical, format.CSV, format.XLSX, format.NEGRA, format.CLAWS, format.MeCab}

// The entries in the list of formats.
var (
	// Declared is a file that says that it has columns: by a header, by the marks of its format, or by a column of chunk tags.
	Declared = format.Format{Names: names, Propose: proposeDeclared, Layout: &Layout{}, Tables: true, Final: true}
	// Inferred is a file that only its content shows to have columns.
	Inferred = format.Format{Names: names, Propose: proposeInferred, Layout: &Layout{}, Tables: true}
)

var errList = &format.NotCorpusError{
	What: "a list or table with no column of tags", Remedy: "if it has one, use --format conll and --columns; if it has texts, --text-column",
}

var errTexts = &format.NotCorpusError{What: "a table of untagged texts", Remedy: "name their column with --text-column"}

// detector finds the layout of one file.
type detector struct {
	*format.Head
	Layout
	lines []format.SampleLine // those that may be rows
	names []string
}

func proposeDeclared(h *format.Head) (format.Layout, error) {
	d := newDetector(h)
	declared := !h.Table && d.findDialect() ||
		len(d.lines) > 0 && (d.findHeader(true) || d.findHeader(false) || !h.Table && (d.findUniversal() || d.hasChunkColumn()))
	if !declared {
		return nil, format.ErrOther
	}
	return d.choose(true)
}

func proposeInferred(h *format.Head) (format.Layout, error) {
	d := newDetector(h)
	if len(d.lines) == 0 || h.Format == "" && !h.Table && inline.TaggedShare(h) > 0.8 {
		return nil, format.ErrOther
	}
	asked := h.Format != "" || len(h.Columns) > 0
	if share := d.findSeparator(); d.Count < 2 && asked {
		return nil, rows.ErrNoRows
	} else if d.Count < 2 || share < 0.6 && !asked {
		return nil, format.ErrOther
	}
	d.findTitle()
	return d.choose(asked)
}

func newDetector(h *format.Head) *detector {
	d := &detector{Head: h, Layout: Layout{Format: format.CoNLL, Header: -1, Given: h.Table}}
	for _, l := range h.All {
		// A row for a word such as # is kept.
		other := marks.IsComment(l.Trimmed) || marks.IsMarkup(l.Trimmed) && strings.Count(l.Trimmed, "\t") == 0 || marks.IsElement(l.Trimmed)
		if h.Table || !marks.IsDocStart(l.Trimmed) && (!other || l.Trimmed[0] != '<' && len(l.Fields) < 5 && hasChunkTag(l.Fields[1:])) {
			d.lines = append(d.lines, l)
		}
	}
	return d
}

// hasChunkTag leaves out the letters that are also names and words.
func hasChunkTag(cells []string) bool {
	return slices.ContainsFunc(cells, func(cell string) bool { return sentence.IsChunkTag(cell) && (len(cell) > 1 || cell == "O") })
}

var (
	globalColumns   = regexp.MustCompile(`^#\s*global\.columns\s*=\s*(.*)`)
	verticalColumns = regexp.MustCompile(`^<!--\s*#vrt positional-attributes:(.*)-->$`)
)

// findDialect looks for the lines that only one format has.
func (d *detector) findDialect() bool {
	for i, l := range d.All {
		if m := globalColumns.FindStringSubmatch(l.Trimmed); m != nil {
			d.names, d.Header = lines.Fields(m[1]), l.Offset
			d.Format, d.Separator, d.Count = format.CoNLLU, '\t', len(d.names)
			d.Rows.Counted = rows.Plain(rows.Column(1).Of(d.names)) == "id"
			if len(d.lines) > 0 && d.lines[0].Offset < l.Offset {
				d.Skip(d.lines[0])
			}
			return d.Count > 1
		}
		if m := verticalColumns.FindStringSubmatch(l.Trimmed); m != nil {
			d.names = lines.Fields(m[1])
			d.Separator, d.Count = '\t', len(d.names)
			return d.Count > 1
		}
		if (l.Fields[0] == negraStart || l.Fields[0] == "#FORMAT" || l.Fields[0] == "#BOT") && len(l.Fields) > 1 && d.findNEGRA() {
			return true
		}
		if l.Trimmed == mecabEnd && i > 0 && rows.Share(d.All[1:], isMeCabLine) > 0.9 && isMeCabLine(d.All[i-1]) {
			d.Format, d.Separator, d.names = format.MeCab, '\t', []string{"word", "tag", "lemma"}
			d.SkipTitle(func(l format.SampleLine) bool { return !isMeCabLine(l) })
			return true
		}
		if i < 4 && lines.IsDigit(l.Trimmed[0]) && (clawsRule.MatchString(l.Trimmed) || clawsCells(l.Trimmed) != nil) {
			d.Format, d.Separator, d.Body, d.names = format.CLAWS, ' ', l.Offset, []string{"word", "tag"}
			return true
		}
	}
	return false
}

// findNEGRA passes over the tables that stand before the first sentence.
func (d *detector) findNEGRA() (found bool) {
	d.Scan(func(in *lines.Scanner) {
		for !found && in.Scan() {
			found, d.Body = strings.HasPrefix(lines.Trim(in.Line.Text), negraStart), in.Line.Offset
		}
	})
	if found {
		d.Format, d.Separator = format.NEGRA, ' '
	} else {
		d.Body = 0
	}
	return found
}

// findUniversal knows CoNLL-U and CoNLL-X by their ten columns, of which the seventh has heads.
func (d *detector) findUniversal() bool {
	n := len(rows.UniversalNames)
	fits := func(l format.SampleLine) bool {
		cells := l.Fields
		if strings.Contains(l.Trimmed, "\t") {
			cells = strings.SplitN(l.Trimmed, "\t", n+1)
		}
		return len(cells) == n && lines.IsDigit(l.Trimmed[0]) && (cells[6] == "_" || lines.IsNumber(cells[6]))
	}
	startsAtZero := func(l format.SampleLine) bool { return l.Fields[0] == "0" }
	if d.Head.Format != format.CoNLLU && (rows.Share(d.lines, fits) < 0.5 || rows.Share(d.lines, startsAtZero) > 0) {
		return false
	}
	d.Format, d.Separator, d.Count, d.names, d.Rows.Counted = format.CoNLLU, '\t', n, rows.UniversalNames, true
	if first := d.lines[0]; len(d.lines) > 1 && !lines.IsDigit(first.Trimmed[0]) {
		d.Skip(first)
	}
	return true
}

// hasChunkColumn reports rows of three or more columns, of which a later one has chunk tags.
func (d *detector) hasChunkColumn() bool {
	later := func(l format.SampleLine) bool {
		return len(l.Fields) > 2 && len(l.Fields) <= 32 && slices.ContainsFunc(l.Fields[2:], sentence.IsChunkTag) && !isTaggedText(l)
	}
	sure := func(l format.SampleLine) bool { return later(l) && (hasChunkTag(l.Fields[2:]) || l.Fields[2] == "B") }
	if rows.Share(d.lines, later) < 0.5 || rows.Share(d.lines, sure) == 0 || d.findSeparator() < 0.5 {
		return false
	}
	d.Chunked = true
	d.findTitle()
	return true
}

// isTaggedText reports a line in which every field has a tag, so that e-mail_NN is no chunk tag.
func isTaggedText(l format.SampleLine) bool {
	return !slices.ContainsFunc(l.Fields, func(field string) bool { return len(field) < 3 || !strings.ContainsAny(field[1:], "/_|#") })
}

// choose completes the layout. sure says that the file is known to be a table of tokens.
func (d *detector) choose(sure bool) (format.Layout, error) {
	if escape.IsCSVHeader(d.names) && len(d.Columns) == 0 {
		d.Rows = rows.Layout{
			Names: d.names, Document: 3, ID: 4, Number: 5, Word: 6, Tag: 7, Lemma: 8, Chunk: 9, Confidence: 10,
			Restarts: true, Gapless: true,
		}
		if l := &d.Rows; len(d.names) > int(l.Confidence) {
			l.Start, l.End, l.Written, l.Language, l.OwnMeta = 11, 12, 13, 14, 15
		}
		return &d.Layout, nil
	}
	d.findNumbered()
	d.Careless = d.Quoted && d.isCareless()
	enclosed := !d.Given && d.findMarkup()
	table := d.GatherLines(d.names, d.parser)
	d.Lists = findLists(table)
	if d.Lists != nil {
		if d.Lists.Spaced && d.Header < 0 && !d.Given {
			return nil, format.ErrOther // it is tagged text
		}
		if d.Lists.Whole {
			d.names = nil
		}
		table, sure = d.GatherLines(d.names, d.parser), true
	}
	if len(table.Rows) == 0 {
		return nil, format.ErrOther
	}
	if table.HoldsTexts() && len(d.Columns) == 0 {
		return nil, errTexts
	}
	table.Counted = d.Rows.Counted
	layout, err := d.Choose(table)
	_, unclear := errors.AsType[*rows.UnclearError](err)
	if !sure && (err != nil || !d.isPlausible(table, &layout)) {
		if err == nil || !table.LooksLikeText() {
			return nil, d.whatElse(table)
		}
	} else if unclear && d.names != nil && d.Head.Format == "" && !table.LooksLikeText() {
		return nil, errList
	}
	d.Rows = layout
	d.Rows.Gapless = layout.Gapless || enclosed
	return &d.Layout, err
}

// findNumbered notes how the first row of a table with quotes looks, to tell later ones from the lines of a cell.
func (d *detector) findNumbered() {
	if d.Quoted && len(d.lines) > 0 {
		s := splitter{Layout: &d.Layout}
		cells, _ := s.split(d.lines[0].Text, nil)
		d.Numbered = lines.IsNumber(rows.Column(1).Of(cells)) && !rows.WordNames.Has(rows.Column(1).Of(d.names)) && d.names != nil
		d.Tight = !isSpacedOut(d.lines[0].Text, d.Separator)
	}
}

// findMarkup makes a file with markup on lines of its own a vertical file. It reports whether elements enclose the sentences.
func (d *detector) findMarkup() (enclosed bool) {
	for _, l := range d.All {
		if marks.IsElement(l.Trimmed) && d.Format != format.NEGRA && d.Format != format.CLAWS {
			enclosed = enclosed || marks.IsSentenceEnd(l.Trimmed)
			if d.Format == format.CoNLL {
				d.Format = format.Vertical
			}
			d.Chunked = d.Chunked || chunkElement.MatchString(l.Trimmed)
		}
	}
	if d.Format == format.Vertical && !enclosed {
		d.findElement()
	}
	return enclosed && d.Format == format.Vertical
}

// findElement finds the commonest element that encloses all the rows, in a file without <s>.
// It holds sentences if stops seldom lie within it.
func (d *detector) findElement() {
	enclosed, ends, open := map[string]int{}, map[string]int{}, map[string]bool{}
	all, inner, stopped := 0, 0, false
	for _, l := range d.All {
		if m := elementName.FindStringSubmatch(l.Trimmed); m != nil && marks.IsElement(l.Trimmed) {
			open[m[2]] = m[1] == "" && !strings.HasSuffix(l.Trimmed, "/>")
			if m[1] != "" && !outerElement.MatchString(l.Trimmed) && m[2] != "chunk" {
				ends[m[2]], stopped = ends[m[2]]+1, false
			}
			continue
		} else if len(open) == 0 || marks.IsComment(l.Trimmed) {
			continue
		}
		for name, isOpen := range open {
			if isOpen {
				enclosed[name]++
			}
		}
		if stopped {
			inner++
		}
		all, stopped = all+1, rows.IsStop(l.Fields[0], "")
	}
	for _, name := range slices.Sorted(maps.Keys(ends)) {
		if enclosed[name] == all && ends[name] > ends[d.Element] {
			d.Element = name
		}
	}
	d.Sentences = ends[d.Element] > 1 && 4*inner < ends[d.Element]
}

var elementName = regexp.MustCompile(`^<(/?)([A-Za-z][\w:.-]*)`)

// isPlausible tells words and tags from prose and lists, where only the content speaks for columns.
func (d *detector) isPlausible(t *rows.Table, l *rows.Layout) bool {
	words, tags := t.Column(l.Word), t.Column(l.Tag)
	most := func(test func(string) bool) bool {
		return rows.Share(tags, func(tag string) bool { return tagset.IsPunctuation(tag) || tag != "" && test(tag) }) >= 0.8
	}
	gaps := rows.Count(t.Rows[1:], func(row rows.Row) bool { return row.Gap || row.Break })
	stopped := slices.ContainsFunc(words, tagset.IsPunctuation)
	kinds := len(slices.Compact(slices.Sorted(slices.Values(tags))))
	capitals := most(func(tag string) bool { return 'A' <= tag[0] && tag[0] <= 'Z' && (len(tag) <= 4 || tag[1] < 'a') })
	sentences := stopped || gaps > 0 || t.Marked || l.Sentence != 0 || l.Restarts
	switch {
	case !sentences && d.More, len(tags) >= 50 && 2*kinds >= len(tags) && !t.LooksLikeText():
		return false
	case rows.KnownPart(tags) >= 0.8 && len(tags) > 1, capitals:
		return len(tags) > 1 || d.Count <= 3
	case d.Separator == ' ' && rows.Share(t.Column(rows.Column(d.Count)), endsInStop) > 0.5: // the lines are sentences
		return false
	case !sentences || len(tags) <= max(2, gaps+1) || kinds < 2:
		return false
	}
	short := most(func(tag string) bool {
		return lines.IsLetter(tag[0]) && (len(tag) <= 5 || strings.ContainsAny(tag, "-+$"))
	})
	return d.Separator == '\t' || t.Marked || short && (d.Count <= 3 || l.Word > 1) || t.LooksLikeText() && (d.Count <= 3 || l.Word > 1)
}

func endsInStop(cell string) bool {
	return len(cell) > 2 && strings.IndexByte(".!?", cell[len(cell)-1]) >= 0 && !rows.IsStop(cell, "")
}

// whatElse says what a file is whose columns are no corpus.
func (d *detector) whatElse(t *rows.Table) error {
	if len(t.Rows) > 5 && (d.Separator != ' ' || d.Count == 2) && 10*len(t.Rows) >= 9*min(len(d.lines), 400) {
		return errList
	}
	return format.ErrOther
}
