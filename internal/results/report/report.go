package report

import (
	"cmp"
	_ "embed" // for the template and its style sheet
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// These limits keep a report small whatever it is given.
const (
	maxWarnings = 20
	maxNotes    = 8
	maxSamples  = 10
	maxMistakes = 20
	maxRejects  = 30
	maxRows     = 200
	maxColumns  = 24
	maxWords    = 60 // of a sample or a curve
	maxWordLen  = 40 // characters, like the next two
	maxCellLen  = 300
	maxNoteLen  = 1000
)

var (
	//go:embed report.html.tmpl
	pageText string
	//go:embed report.css
	styleText string

	pageTemplate = template.Must(template.New("report").Funcs(template.FuncMap{
		"style": func() template.CSS { return template.CSS(styleText) },
		"word":  func(s string) string { return clip(s, maxWordLen) },
		"cell":  func(s string) string { return clip(s, maxCellLen) },
		"note":  func(s string) string { return clip(s, maxNoteLen) },
		"px":    func(v float64) string { return fmt.Sprintf("%.1f", v) },
		"count": texttable.Count,
	}).Parse(pageText))
)

// document is a Page laid out for the template.
type document struct {
	Title    string
	Facts    [][]string
	Warnings []string
	Figures  []figure
	Sections []section
}

// figure is a headline number.
type figure struct{ Name, Value string }

type section struct {
	Title, Note string
	// Lead is a paragraph that is read first.
	Lead string
	// Narrow lets more cards stand side by side.
	Narrow   bool
	Facts    [][]string
	Plots    []*plot
	Tables   []grid
	Mistakes []mistake
	Samples  []sample
	Curve    *curvePlot
	Rejects  []schemas.Reject
}

func (s section) empty() bool {
	return len(s.Lead)+len(s.Facts)+len(s.Plots)+len(s.Tables)+len(s.Mistakes)+len(s.Samples)+len(s.Rejects) == 0 && s.Curve == nil
}

// Write writes the page as one HTML file. The same page gives the same bytes.
func Write(w io.Writer, p Page) error {
	doc := document{Title: cmp.Or(p.Title, "chunkbeam report"), Warnings: slice.First(p.Warnings, maxWarnings)}
	if more := len(p.Warnings) - maxWarnings; more > 0 {
		doc.Warnings = append(doc.Warnings, fmt.Sprintf("There are %s more warnings.", texttable.Count(int64(more))))
	}
	for _, row := range slice.First(p.Facts.Rows, maxRows) {
		if len(row) > 0 {
			doc.Facts = append(doc.Facts, []string{row[0], strings.Join(row[1:], " ")})
		}
	}
	var scores []section
	if p.Scores != nil {
		doc.Figures, scores = figures(p.Scores), scoreSections(p.Scores)
	}
	if c := p.Corpus; c != nil {
		if len(doc.Figures) > 0 {
			doc.Figures = []figure{{doc.Figures[0].Name + " on the gold", doc.Figures[0].Value}}
		}
		read := section{Title: "What was read", Facts: doc.Facts}
		for _, note := range slice.First(c.Notes, maxNotes) {
			read.Facts = append(read.Facts, []string{"note", note})
		}
		doc.Figures, doc.Facts = append(c.figures(p.Output), doc.Figures...), nil
		doc.Sections = []section{read, phraseSection(p.Phrases), sampleSection(p.Samples), c.trustSection(p.Output)}
	}
	doc.Sections = slices.Concat(doc.Sections, []section{rejectSection(p.Rejects, p.RejectTotal)}, scores)
	doc.Sections = append(doc.Sections, p.Output.lengthSection())
	for _, s := range p.Sections {
		doc.Sections = append(doc.Sections, s.layOut())
	}
	doc.Sections = append(doc.Sections, curveSection(p.Curve))
	doc.Sections = slices.DeleteFunc(doc.Sections, section.empty)
	if err := pageTemplate.Execute(w, doc); err != nil {
		return fmt.Errorf("writing the report: %w", err)
	}
	return nil
}

func (s Section) layOut() section {
	out := section{Title: s.Title, Note: s.Note}
	for _, chart := range s.Charts {
		if p := chart.plot(); p != nil {
			out.Plots = append(out.Plots, p)
		}
	}
	for _, t := range s.Tables {
		if len(t.Rows) > 0 || len(t.Columns) == 0 && t.Note != "" {
			out.Tables = append(out.Tables, newGrid(t))
		}
	}
	return out
}

func rejectSection(rejects []schemas.Reject, total int64) section {
	s := section{Title: "Rejects", Rejects: slice.First(rejects, maxRejects)}
	total = max(total, int64(len(rejects)))
	note := fmt.Sprintf("Sentences that could not be read: %s.", texttable.Count(total))
	if total > int64(len(s.Rejects)) {
		note += " The rejects table has them all."
	}
	s.Note = note
	if total > 0 && len(rejects) == 0 {
		s.Note, s.Tables = "", []grid{{Note: note}}
	}
	return s
}

// grid is a table cut to size.
type grid struct {
	Title, Note string
	Head        []gridCell
	Rows        [][]gridCell
	// Wide tables take the whole width of the page; others stand side by side.
	Wide bool
	// Dir is set if the table follows the direction of its text.
	Dir string
}

type gridCell struct {
	Text string
	// Class is "n" for a number, "long" for text that may wrap, "phrase", or empty.
	Class string
}

func newGrid(t texttable.Table) grid {
	const longCell, halfPage = 24, 80 // in terminal cells
	g := grid{Title: t.Title, Note: t.Note}
	if len(t.Rows) > maxRows {
		g.Note = strings.TrimSpace(fmt.Sprintf("The first %d of %s rows. %s", maxRows, texttable.Count(int64(len(t.Rows))), t.Note))
		t.Rows = t.Rows[:maxRows]
	}
	var widths [maxColumns]int
	var numeric [maxColumns]bool
	for i := range numeric {
		numeric[i] = t.Numeric(i)
	}
	cells := func(row []string) []gridCell {
		var out []gridCell
		for i, text := range slice.First(row, maxColumns) {
			cell, width := gridCell{Text: text}, texttable.Width(clip(text, maxCellLen))
			if numeric[i] {
				cell.Class = "n"
			} else if width > longCell {
				cell.Class = "long"
			}
			out, widths[i] = append(out, cell), max(widths[i], width+2)
		}
		return out
	}
	g.Head = cells(t.Columns)
	for _, row := range t.Rows {
		g.Rows = append(g.Rows, cells(row))
	}
	g.Wide = slice.Sum(slices.Values(widths[:])) > halfPage
	return g
}

// clip cuts s to n characters. Control characters, which could reorder the
// text around them, and bytes that are not UTF-8 become U+FFFD. The direction
// marks of Arabic and Hebrew text stay.
func clip(s string, n int) string {
	var out strings.Builder
	for _, r := range s {
		n--
		if n < 0 {
			return out.String() + "…"
		}
		if unicode.IsControl(r) && !unicode.IsSpace(r) || r > '\u200F' && unicode.Is(unicode.Bidi_Control, r) {
			r = unicode.ReplacementChar
		}
		out.WriteRune(r)
	}
	return out.String()
}
