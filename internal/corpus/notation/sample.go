package notation

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
)

// Hints are what the user has said about a file.
type Hints struct {
	// Format is the name of a format, or empty.
	Format string
	// Columns names the word, tag and chunk columns, or some first of them.
	Columns []string
	// TagColumn is upos, xpos or empty.
	TagColumn string
	// Trusted says that chunkbeam wrote the file, so a doubtful reading is no error.
	Trusted bool
}

// NotCorpusError says what a file is, if it is no corpus.
type NotCorpusError struct {
	// What is a phrase such as "untagged text".
	What string
	// Remedy is what a user who meant the file to be read can do, if anything.
	Remedy string
}

func (e *NotCorpusError) Error() string {
	if e.Remedy == "" {
		return "this is " + e.What
	}
	return "this is " + e.What + " (" + e.Remedy + ")"
}

// ErrEmpty says that a file has no line that could be a sentence.
var ErrEmpty = errors.New("no text")

// The sample from which a format is told has at least fewLines that are not
// furniture, and then ends at sampleLines or sampleBytes.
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
	Gap     bool     // whether a blank line precedes it
}

// TakeSample returns the first lines, and whether more may follow.
func TakeSample(in *lines.Scanner) (sample []SampleLine, more bool) {
	var fields Splitter
	var room []string // the fields of several lines share a block
	sample = make([]SampleLine, 0, 64)
	size, content, gap := 0, 0, false
	for content < fewLines || content < sampleLines && size < sampleBytes {
		if !in.Scan() {
			return sample, false
		}
		text := Trim(in.Line.Text)
		if text == "" {
			gap = len(sample) > 0
			continue
		}
		if len(text) > sampleLineBytes {
			// A row of columns is kept whole, however long its word.
			if fields.Split(text); fields.Len() > 64 {
				text = text[:fields.Edges[127]]
			}
		}
		if fields.Split(text); fields.Wide {
			fields.Split(strings.ReplaceAll(text, NoBreakSpace, " "))
		}
		n := fields.Len()
		if len(room) < n {
			room = make([]string, max(n, 256))
		}
		l := SampleLine{Line: in.Line, Trimmed: text, Fields: room[:n:n], Gap: gap}
		room = room[n:]
		for i := range l.Fields {
			l.Fields[i] = fields.At(i)
		}
		sample, gap = append(sample, l), false
		if !IsComment(text) && !IsMarkup(text) || HasSinicaHeader(text) || SentenceTag.MatchString(text) {
			size, content = size+len(text), content+1
		}
	}
	return sample, true
}

// WithoutFurniture drops comments and markup, and keeps what markup encloses.
func WithoutFurniture(all []SampleLine) (kept []SampleLine) {
	gap, kept := false, make([]SampleLine, 0, len(all))
	for _, l := range all {
		gap = gap || l.Gap
		_, _, tagged := CutToken(l.Fields[0], '/')
		_, _, underscored := CutToken(l.Fields[0], '_')
		if underscored && len(l.Fields[0]) < 8 || strings.HasSuffix(l.Fields[0], ")") || HasSinicaHeader(l.Trimmed) {
			tagged = true
		}
		if IsComment(l.Trimmed) && !tagged || IsDocStart(l.Trimmed) {
			continue
		}
		if inner, _ := StripMarkup(l.Trimmed); inner != l.Trimmed {
			markup := IsMarkup(l.Trimmed) && !SentenceTag.MatchString(l.Trimmed)
			l.Trimmed, l.Fields = inner, strings.FieldsFunc(inner, IsSpace)
			if inner == "" || markup && !strings.ContainsAny(inner, "/_(") {
				gap = gap || SentenceTag.MatchString(Trim(l.Text))
				continue
			}
		}
		l.Gap, gap = gap && len(kept) > 0, false
		kept = append(kept, l)
	}
	return kept
}

// Share returns the fraction of the sample for which test holds.
func Share(sample []SampleLine, test func(SampleLine) bool) float64 {
	n := 0
	for _, l := range sample {
		if test(l) {
			n++
		}
	}
	return float64(n) / float64(max(len(sample), 1))
}

// Head is the start of a file, from which its format is told.
type Head struct {
	Hints
	All    []SampleLine
	More   bool         // whether the file goes on after All
	Sample []SampleLine // without furniture
	// Body is the offset of the first line after a title or header row.
	Body  int64
	Notes []string
	// Scan lets visit read the start of the file again, beyond the sample.
	Scan func(visit func(*lines.Scanner))
}

// Skip passes over a title.
func (d *Head) Skip(title SampleLine) {
	d.Body = title.Offset + 1
	d.Notes = append(slices.Clip(d.Notes), fmt.Sprintf("passed over line %d as a title: %.60q", title.Number, title.Trimmed))
}

// SkipTitle passes over the first line if it is a title and others follow.
func (d *Head) SkipTitle(isTitle func(SampleLine) bool) {
	if len(d.Sample) < 2 || IsMarkup(Trim(d.Sample[0].Text)) {
		return
	}
	if first := d.Sample[0]; isTitle(first) {
		d.Skip(first)
		d.Sample = d.Sample[1:]
	}
}
