// Package notation holds what the readers of all formats share: the sample
// from which a format is told, the builder of sentences, and markup.
//
// A parser takes lines one by one. Each format also has a test, on two
// neighbouring lines, for places where its parser holds no state. A file that
// is cut only there gives the same sentences in pieces as it does whole.
package notation

import (
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
)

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
	XML          = "xml"
	JSON         = "json"
	Tuples       = "tuples"
	Parquet      = "parquet"
	JSONLines    = "jsonl"
	Raw          = "raw"
	Words        = "words"
)

// Parser turns lines into sentences.
type Parser interface {
	// Line takes the next line.
	Line(*lines.Line)
	// Flush ends the sentence in hand, if there is one.
	Flush()
}

// IsBlank reports whether a line holds only white space.
func IsBlank(line string) bool { return Trim(line) == "" }
