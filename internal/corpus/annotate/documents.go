package annotate

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/textout"
	"github.com/chunkbeam/chunkbeam/internal/store"
)

// span is a chunk of an untagged document. Start and End count the code points of its text.
type span struct {
	Label      string  `json:"label" parquet:"label"`
	Start      int     `json:"start" parquet:"start"`
	End        int     `json:"end" parquet:"end"`
	Text       string  `json:"text" parquet:"text"`
	Confidence float64 `json:"confidence" parquet:"confidence"`
}

// spansOf takes the sentences of the document whose row is at an offset.
func (c *Copier) spansOf(source string, offset int64) ([]span, error) {
	spans := []span{}
	for {
		if err := c.advance(); err != nil {
			return nil, err
		}
		s := c.given
		if s == nil || s.Source != source || s.Offset != offset {
			return spans, nil
		}
		c.given = nil
		text := []rune(s.Text)
		for _, chunk := range textout.Spans(s) {
			if chunk.End > len(s.Ends) || s.Ends[chunk.End-1]-s.Starts[0] > len(text) {
				return nil, outOfStep(s)
			}
			start, end := s.Starts[chunk.Start], s.Ends[chunk.End-1]
			spans = append(spans, span{chunk.Label, start, end, string(text[start-s.Starts[0] : end-s.Starts[0]]), chunk.Confidence})
		}
	}
}

// documents is the copy of a file of JSON or CSV whose rows are untagged documents.
type documents struct {
	origin *corpus.Origin
	out    store.Writer

	held    []byte // read, and not yet written
	written int64  // where held starts in the file
	lastRow int64

	// Of a table: its header, where that and any repeats of it end, and the name of the column that is added, if one is.
	heading  string
	headings []int64
	column   string
}

var errSampleOfDocuments = errors.New("--sample draws sentences, and --as input gives whole documents back (choose another --as)")

func (c *Copier) openDocuments(o *corpus.Origin) error {
	if c.Sample {
		return errSampleOfDocuments
	}
	out, err := c.Create(o.Source)
	if err != nil {
		return err
	}
	if o.Table != nil {
		defer out.Abort()
		if err := c.copyParquet(o, out); err != nil {
			return fmt.Errorf("%s: %w", o.Source, err)
		}
		return out.Commit()
	}
	c.documents = &documents{origin: o, out: out, lastRow: -1}
	o.Text.Observe = c.documents.addLine
	return nil
}

func (d *documents) addLine(l lines.Line, raw, end string) {
	d.held = append(append(d.held, raw...), end...)
	if d.origin.Format != format.CSV {
		return
	}
	if l.Offset == d.origin.Room.Header {
		d.heading = l.Text
	}
	if l.Text == d.heading && l.Text != "" && (len(d.origin.Room.Names) > 1 || len(d.headings) == 0) {
		d.headings = append(d.headings, l.Offset+int64(len(raw)))
	}
}

func (c *Copier) passage(p *corpus.Passage) error {
	d := c.documents
	if d == nil || p.Offset == d.lastRow {
		return nil
	}
	spans, err := c.spansOf(p.Source, p.Offset)
	if err != nil {
		return err
	}
	var list bytes.Buffer
	encoder := json.NewEncoder(&list)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(spans); err != nil {
		return err
	}
	return d.add(p, strings.TrimSpace(list.String()))
}

// add gives a row its list of chunks, in place of an earlier one or as its last field.
func (d *documents) add(p *corpus.Passage, list string) error {
	at, name, separator := p.Place, "chunks", string(d.origin.Room.Separator)
	if at.Taken {
		name = fieldPrefix + name
	}
	if d.lastRow < 0 && at.To == 0 {
		d.column = name
	}
	d.lastRow = p.Offset
	before := `,"` + name + `":`
	if d.origin.Format == format.CSV {
		before = separator
		if separator != "\t" {
			list = string(escape.AppendQuoted(nil, list))
		}
		if added := d.column != ""; added == (at.To != 0) {
			return fmt.Errorf("%s: only some cells of the column chunks came from chunkbeam (rename or delete the column)", d.origin.Source)
		}
		for ; len(d.headings) > 0 && d.headings[0] < p.Offset && d.column != ""; d.headings = d.headings[1:] {
			if err := d.splice(d.headings[0], d.headings[0], separator+d.column); err != nil {
				return err
			}
		}
	} else if at.Empty {
		before = before[1:]
	}
	if at.To != 0 {
		return d.splice(at.From, at.To, list)
	}
	return d.splice(at.End, at.End, before+list)
}

// splice writes the file up to an offset, and text in place of what lies from there to another.
func (d *documents) splice(from, to int64, text string) error {
	from, to = from-d.written, to-d.written
	if from < 0 { // a line within a quoted cell looked like the header
		return nil
	}
	codec := newCodec(d.origin.Text.Charset)
	encoded := codec.encode(text)
	beforeBrace := d.origin.Format != format.CSV && from == to
	if to > int64(len(d.held)) || beforeBrace && !bytes.HasPrefix(d.held[to:], []byte(codec.encode("}"))) {
		codec.err = errors.New("its rows cannot be found again in this encoding (save the file as UTF-8, or choose another --as)")
	}
	if codec.err != nil {
		return fmt.Errorf("%s: %w", d.origin.Source, codec.err)
	}
	_, err := d.out.Write(append(slices.Clip(d.held[:from]), encoded...))
	d.held, d.written = d.held[to:], d.written+to
	return err
}

func (d *documents) commit() error {
	defer d.out.Abort()
	if _, err := d.out.Write(d.held); err != nil {
		return err
	}
	return d.out.Commit()
}
