package corpus

import (
	"io"

	"github.com/chunkbeam/chunkbeam/internal/corpus/charset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/detect"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
)

// Shape is where a format has room for chunks.
type Shape int

// The shapes of files.
const (
	OtherShape   Shape = iota
	TokenRows          // a row for each token
	SentenceRows       // a table whose cells hold lists
	JSONLines          // an object for each sentence
)

// LastColumn is Origin.Chunk where the chunks end each row, and rows differ in length.
const LastColumn = -2

// Origin says where the sentences and tokens of a text file lie in it.
type Origin struct {
	Source, Format string
	// Charset returns the encoding, which may be settled only where the first byte above 127 stands.
	Charset func() charset.Charset
	Shape   Shape
	// Separator parts the cells of a row. A space stands for any run of white space.
	Separator byte
	// Quoted says that cells may be quoted as in CSV.
	Quoted bool
	// Header is the offset of the line that has the Names of the columns, or -1.
	Header int64
	Names  []string
	// Chunk is the column from which chunks are read, from 0, or -1, or LastColumn.
	Chunk int
	// Vertical says that markup stands on lines of its own among the rows.
	Vertical bool
	// Rows holds, while Visitor.Sentence runs, the offset of each word's row, or of the line of a JSON object.
	Rows []int64
}

func newOrigin(source string, spec *detect.Spec, in *lines.Scanner) *Origin {
	o := &Origin{Source: source, Format: spec.Format, Charset: func() charset.Charset { return in.Charset }, Header: -1, Chunk: -1}
	if spec.Records != nil {
		o.Shape = JSONLines
	}
	l := spec.Columns
	if l == nil || l.Format == notation.CLAWS || l.Format == notation.NEGRA {
		return o // one more column would change what the others mean
	}
	o.Shape, o.Separator, o.Quoted, o.Vertical = TokenRows, l.Separator, l.Quoted, l.Format == notation.Vertical
	o.Header, o.Names, o.Chunk = l.Header, l.Rows.Names, int(l.Rows.Chunk)-1
	switch {
	case l.Lists != nil && l.Lists.Whole:
		o.Shape = OtherShape
	case l.Lists != nil:
		o.Shape = SentenceRows
	case l.Last && o.Chunk == l.Count-1:
		o.Chunk = LastColumn
	}
	return o
}

// copier holds what is written to it until it knows where that goes.
type copier struct {
	held []byte
	to   io.Writer
	err  error
}

func (c *copier) start(to io.Writer, err error) error {
	if err == nil {
		c.to = to
		_, err = to.Write(c.held)
	}
	c.held = nil
	return err
}

func (c *copier) Write(p []byte) (n int, err error) {
	if c.to == nil {
		c.held = append(c.held, p...)
		return len(p), nil
	}
	n, c.err = c.to.Write(p)
	return n, c.err
}
