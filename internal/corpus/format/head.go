package format

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// Head is the start of a file, from which its format is told.
type Head struct {
	rows.Hints
	All    []SampleLine
	More   bool         // whether the file goes on after All
	Sample []SampleLine // without comments and markup
	// Table says that the lines are rows that came as several cells.
	Table bool
	// Body is the offset of the first line after a title or header row.
	Body  int64
	Notes []string
	// Scan lets visit read the start of the file again, beyond the sample.
	Scan func(visit func(*lines.Scanner))

	computed map[reflect.Type]any
}

// NewHead takes the sample of a file. scan lets its argument read the start of the file.
func NewHead(scan func(func(*lines.Scanner)), hints rows.Hints) (h Head, err error) {
	h = Head{Hints: hints, Scan: scan, computed: map[reflect.Type]any{}}
	scan(func(in *lines.Scanner) {
		h.All, h.More = takeSample(in)
		err = in.Err()
	})
	h.Sample = content(h.All)
	h.Table = slices.ContainsFunc(h.All, func(l SampleLine) bool { return len(l.Cells) > 1 })
	return h, err
}

// Once computes a T for the first format that asks, and gives the same to the others.
func Once[T any](h *Head, compute func(*Head) T) T {
	key := reflect.TypeFor[T]()
	if h.computed[key] == nil {
		h.computed[key] = compute(h)
	}
	return h.computed[key].(T)
}

// Gather returns the first rows that read gives to an assembler. names may be nil.
func (h *Head) Gather(names []string, read func(*rows.Assembler)) *rows.Table {
	table := &rows.Table{Names: names}
	h.Scan(func(in *lines.Scanner) {
		read(&rows.Assembler{Builder: &sentence.Builder{In: in, Out: &sentence.Sink{}}, Table: table})
	})
	return table
}

// GatherLines is Gather for a format with a Parser.
func (h *Head) GatherLines(names []string, parser func(*rows.Assembler) Parser) *rows.Table {
	return h.Gather(names, func(a *rows.Assembler) {
		for p := parser(a); !a.Done() && a.In.Scan(); {
			if a.In.Line.Offset >= h.Body {
				p.Line(&a.In.Line)
			}
		}
	})
}

// Choose finds the role of each column, and notes the choices for the user.
func (h *Head) Choose(t *rows.Table) (rows.Layout, error) {
	layout, notes, err := rows.Choose(t, h.Hints)
	h.Notes = append(slices.Clip(h.Notes), notes...)
	return layout, err
}

// Skip passes over a title.
func (h *Head) Skip(title SampleLine) {
	h.Body = title.Offset + 1
	h.Notes = append(slices.Clip(h.Notes), fmt.Sprintf("passed over line %d as a title: %.60q", title.Number, title.Trimmed))
}

// SkipTitle passes over the first line if it is a title and others follow.
func (h *Head) SkipTitle(isTitle func(SampleLine) bool) {
	if len(h.Sample) < 2 || marks.IsMarkup(lines.Trim(h.Sample[0].Text)) {
		return
	}
	if first := h.Sample[0]; isTitle(first) {
		h.Skip(first)
		h.Sample = h.Sample[1:]
	}
}

// The sample from which a format is told has at least fewLines that are no
// comments or markup, and then ends at sampleLines or sampleBytes.
const (
	fewLines        = 24
	sampleLines     = 400
	sampleBytes     = 6 << 10
	sampleLineBytes = 2 << 10
)

// SampleLine is a line that is not blank.
type SampleLine struct {
	lines.Line
	Trimmed string   // trimmed, and shortened if it is long
	Fields  []string // of Trimmed
	Cells   []string // of a row that came as cells
	Gap     bool     // whether a blank line precedes it
}

// takeSample returns the first lines, and whether more may follow.
func takeSample(in *lines.Scanner) (sample []SampleLine, more bool) {
	var fields lines.Splitter
	var room []string // the fields of several lines share a block
	sample = make([]SampleLine, 0, 64)
	size, counted, gap := 0, 0, false
	for counted < fewLines || counted < sampleLines && size < sampleBytes {
		if !in.Scan() {
			return sample, false
		}
		text := lines.Trim(in.Line.Text)
		if text == "" {
			gap = len(sample) > 0
			continue
		}
		if len(text) > sampleLineBytes {
			// A row of columns is kept whole, however long its word.
			fields.Split(text)
			if fields.Len() > 64 {
				text = text[:fields.Edges[127]]
			}
		}
		fields.Split(text)
		if fields.Wide {
			fields.Split(strings.ReplaceAll(text, lines.NoBreakSpace, " "))
		}
		n := fields.Len()
		if len(room) < n {
			room = make([]string, max(n, 256))
		}
		l := SampleLine{Line: in.Line, Trimmed: text, Fields: room[:n:n], Cells: in.Cells, Gap: gap}
		room = room[n:]
		for i := range l.Fields {
			l.Fields[i] = fields.At(i)
		}
		sample, gap = append(sample, l), false
		if !marks.IsComment(text) && !marks.IsMarkup(text) || marks.HasSinicaHeader(text) || marks.SentenceTag.MatchString(text) {
			size, counted = size+len(text), counted+1
		}
	}
	return sample, true
}

// content drops comments and markup, and keeps what markup encloses.
func content(all []SampleLine) (kept []SampleLine) {
	gap, kept := false, make([]SampleLine, 0, len(all))
	for _, l := range all {
		gap = gap || l.Gap
		_, _, tagged := lines.CutToken(l.Fields[0], '/')
		_, _, underscored := lines.CutToken(l.Fields[0], '_')
		if underscored && len(l.Fields[0]) < 8 || strings.HasSuffix(l.Fields[0], ")") || marks.HasSinicaHeader(l.Trimmed) {
			tagged = true
		}
		if marks.IsComment(l.Trimmed) && !tagged || marks.IsDocStart(l.Trimmed) {
			continue
		}
		if inner, _ := marks.StripMarkup(l.Trimmed); inner != l.Trimmed {
			markup := marks.IsMarkup(l.Trimmed) && !marks.SentenceTag.MatchString(l.Trimmed)
			l.Trimmed, l.Fields = inner, lines.Fields(inner)
			if inner == "" || markup && !strings.ContainsAny(inner, "/_(") {
				gap = gap || marks.SentenceTag.MatchString(lines.Trim(l.Text))
				continue
			}
		}
		l.Gap, gap = gap && len(kept) > 0, false
		kept = append(kept, l)
	}
	return kept
}

var jsonStart = regexp.MustCompile(`^[\[\s]*(?:\{\s*"(?:[^"\\]|\\.)*"\s*:\s*[-"\[{\dtfn]|\[\s*"(?:[^"\\]|\\.)+"\s*,\s*")`)

// IsJSON reports whether a file starts as only JSON does, so that no other format may read it.
func (h *Head) IsJSON() bool {
	if len(h.Sample) == 0 {
		return false
	}
	text := h.Sample[0].Trimmed
	return (text[0] == '{' || text[0] == '[') && jsonStart.MatchString(text[:min(len(text), 400)])
}

// StartsMarkup reports whether a line starts as an SGML tag does.
func StartsMarkup(l SampleLine) bool { return l.Trimmed[0] == '<' }

// IsChunkRow reports a row of word, tag and chunk tag, whose word may be anything.
func IsChunkRow(l SampleLine) bool { return len(l.Fields) == 3 && sentence.IsChunkTag(l.Fields[2]) }
