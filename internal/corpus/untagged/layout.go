package untagged

import (
	"cmp"
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// Layout is how a file holds documents, and where a piece of it starts.
type Layout struct {
	Format string `json:"format"`
	// Text and ID name fields. Without an ID, each row may have one of a usual name.
	Text string `json:"text,omitempty"`
	ID   string `json:"id,omitempty"`

	// Names are the header of a table, which is on the line at Header.
	Names     []string `json:"names,omitempty"`
	Header    int64    `json:"header,omitempty"`
	Separator byte     `json:"separator,omitempty"`
	Quoted    bool     `json:"quoted,omitempty"`
	// Under is the key of the list of documents, in JSON that is one object.
	Under string `json:"under,omitempty"`
	// Columns says that JSON is one object with a list, or an object by row, for each field.
	Columns bool `json:"columns,omitempty"`

	// Piece says that the file has been cut, and so has been read to its end before.
	Piece bool `json:"piece,omitempty"`
	// Row counts the rows before the piece, and Depth the lists of JSON that are open there.
	Row   int64 `json:"row,omitempty"`
	Depth int   `json:"depth,omitempty"`
	// Start and Head are those of the piece's first passage, in a text file.
	Start int    `json:"start,omitempty"`
	Head  string `json:"head,omitempty"`
}

// Reader implements format.Layout.
func (l *Layout) Reader() format.Reader {
	r := format.Reader{Format: l.Format, Raw: true, TextField: l.Text, IDField: l.ID}
	r.Read = func(b *sentence.Builder, _ int64, _ rows.Hints) error { return l.NewReader(b.Out).read(b.In) }
	if !l.Columns {
		r.Cuts = l.cuts
	}
	if !l.Columns && l.Format != format.Raw && l.Format != format.XLSX {
		r.Room = format.Room{Shape: format.DocumentRows, Separator: l.Separator, Header: l.Header, Names: l.Names}
	}
	return r
}

// cuts reads the file without keeping its text.
func (l *Layout) cuts(in *lines.Scanner, every int64, cut func(int64, format.Layout) error) (err error) {
	l.Piece = true
	r, last := l.NewReader(&sentence.Sink{}), int64(0)
	r.Piece = false
	r.atCut = func(offset int64) {
		// Within a line, only in UTF-8 is an offset sure to be exact.
		exact := in.Charset.Native() || l.Format != format.Raw && offset == in.Line.Offset
		if err == nil && offset >= last+every && exact {
			next := r.Layout
			next.Piece, last = true, offset
			err = cut(offset, &next)
			r.stopped = err != nil
		}
	}
	readErr := r.read(in)
	return cmp.Or(err, in.Err(), readErr)
}

// Reader turns rows, or a text file, into passages. Its Layout moves on with them.
type Reader struct {
	Layout
	out      *sentence.Sink
	in       *lines.Stream
	row      Row
	passages passages
	// atCut is set in a reading that only looks for the places where a piece may start.
	atCut func(offset int64)
	// sample is set in one that only gathers the first rows, with all their fields.
	sample  *Sample
	stopped bool
}

// NewReader returns a reader that sends to out.
func (l *Layout) NewReader(out *sentence.Sink) *Reader { return &Reader{Layout: *l, out: out} }

func (r *Reader) done() bool { return r.stopped || r.out.Err() != nil }

func (r *Reader) read(in *lines.Scanner) error {
	defer r.row.text.close()
	if r.Format == format.XLSX {
		return r.readSheet(in)
	}
	r.in = lines.NewStream(in)
	switch r.Format {
	case format.Raw:
		r.readText()
		return nil
	case format.CSV:
		return r.readCSV()
	}
	if err := r.readJSON(); err != nil && !r.done() {
		return fmt.Errorf("line %d: %w", max(in.Line.Number, r.row.Line), err)
	}
	return nil
}

func (r *Reader) readText() {
	r.in.More()
	p := &passages{out: r.out, in: r.in.In, line: 1}
	p.Passage = sentence.Passage{Source: r.out.Source, Unnamed: true, Start: r.Start, Head: r.Head, Offset: r.in.Offset()}
	if r.atCut != nil {
		p.atCut = func() {
			r.Start, r.Head = p.Start, p.Head
			r.atCut(p.Offset)
		}
	}
	for !r.done() && r.in.More() {
		p.write(r.in.Take(len(r.in.Rest)))
	}
	if r.in.In.Err() == nil {
		p.close()
	}
}
