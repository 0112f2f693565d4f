// Package format is the contract that a format meets: it proposes a layout for
// the head of a file, and the layout reads the file, or any piece of it.
package format

import (
	"errors"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// Format is an entry in formats.All.
type Format struct {
	// Names are the values of --format that ask for it. A nameless entry is tried only if none is given.
	Names []string
	// Propose returns ErrOther if the file is not of this kind. It may change the head, which is its own copy.
	Propose func(*Head) (Layout, error)
	// Layout points to a value of the type that Propose returns.
	Layout Layout
	// Final says that no later entry could be right about a file of this kind.
	Final bool
	// OnRequest says that the format is never detected, and that a user who names it is taken at their word.
	OnRequest bool
	// Tables says that the format can also read rows that come as cells, as those of a spreadsheet do.
	Tables bool
}

// Layout is all that a reader must know of a file to start in its middle. It travels to workers as JSON.
type Layout interface{ Reader() Reader }

// Reader reads one layout. It needs a Format, and either Parser or Read.
type Reader struct {
	Format string
	// Parser returns one that fills b. The lines that start documents are seen to by its caller.
	Parser func(b *sentence.Builder) Parser
	// Read takes all the lines from the offset body on.
	Read func(b *sentence.Builder, body int64, h rows.Hints) error
	// CanCut reports whether the reader holds no state before line, so that a file cut there gives the
	// same sentences. prev is the last line that is not blank, and gap says whether blank ones lie between.
	// A file without CanCut is read whole.
	CanCut func(prev string, gap bool, line string) bool
	// Cuts, for a format that has no CanCut, reads a whole file. About every so many bytes it
	// calls cut with the offset and the layout of a piece that starts there.
	Cuts func(in *lines.Scanner, every int64, cut func(offset int64, next Layout) error) error
	// DocumentAt sets the document of a row that names one in a column, and reports whether it does.
	DocumentAt func(*marks.Document, *lines.Line) bool
	// Rows gives the role of each field, if tokens are rows of them.
	Rows *rows.Layout
	Room Room
	// Bounded says that the format shows where each sentence ends, and Trees that it has trees to take chunks from.
	Bounded, Trees bool
	// Own says that chunkbeam wrote the file, so the reading needs no check.
	Own bool
	// Raw says that the file gives passages. If they come from rows, TextField and IDField name those that are read.
	Raw                bool
	TextField, IDField string
}

// Parser turns lines into sentences.
type Parser interface {
	// Line takes the next line.
	Line(*lines.Line)
	// Flush ends the sentence in hand, if there is one.
	Flush()
}

// CutAnywhere is the CanCut of a format whose sentences never run over a line end.
func CutAnywhere(string, bool, string) bool { return true }

// Shape is where a format has room for chunks.
type Shape int

// The shapes of files.
const (
	NoRoom          Shape = iota
	TokenRows             // a row for each token
	SentenceRows          // a table whose cells hold lists
	SentenceObjects       // a line of JSON for each sentence
	DocumentObjects       // a line of JSON with any number of sentences, as spaCy writes them
	DocumentRows          // a row of JSON, CSV or Parquet for each untagged document
)

// Room says where a copy of a file can be given chunks. All but Shape is for rows.
type Room struct {
	Shape Shape
	// Cells returns where the reader finds the cells of a row, with their quotes. The next call reuses them.
	Cells func(row string) []Cell
	// Separator parts the cells. A space stands for any run of white space.
	Separator byte
	// Header is the offset of the line that has the Names of the columns, or -1.
	Header int64
	Names  []string
	// Spaced says that spaces part the items of a cell, where otherwise it is a list in brackets.
	Spaced bool
}

// Cell is the bytes [From, To) of a line.
type Cell struct{ From, To int }

// ErrOther says that a file is not of a format's kind.
var ErrOther = errors.New("another format")

// NotCorpusError says what a file is, if it is no corpus.
type NotCorpusError struct {
	// What is a phrase such as "untagged text".
	What string
	// Remedy is what a user who meant the file to be read can do, if anything.
	Remedy string
	// Doubtful says that the user may well have meant it to be read, so to pass it over needs a warning.
	Doubtful bool
}

func (e *NotCorpusError) Error() string {
	if e.Remedy == "" {
		return "this is " + e.What
	}
	return "this is " + e.What + " (" + e.Remedy + ")"
}

// The names of the formats.
const (
	Tagged       = "tagged"
	CKIP         = "ckip"
	Brackets     = "brackets"
	Tsinghua     = "tsinghua"
	PeoplesDaily = "peoples-daily"
	PennPOS      = "penn-pos"
	LOB          = "lob"
	CoNLL        = "conll"
	CoNLLU       = "conllu"
	Penn         = "penn"
	Sinica       = "sinica"
	Lancaster    = "lancaster"
	Delimited    = "delimited"
	Vertical     = "vrt"
	CSV          = "csv"
	XLSX         = "xlsx"
	NEGRA        = "negra"
	CLAWS        = "claws"
	MeCab        = "mecab"
	XML          = "xml"
	JSON         = "json"
	Tuples       = "tuples"
	Parquet      = "parquet"
	JSONLines    = "jsonl"
	Raw          = "raw"
	Words        = "words"
)
