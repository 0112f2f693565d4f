// Package notation recognises, parses and writes the text formats of corpora.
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
	JSONLines    = "jsonl"
	Raw          = "raw"
	Words        = "words"
)

type Parser interface {
	// Line takes the next line.
	Line(*lines.Line)
	// Flush ends the sentence in hand, if there is one.
	Flush()
}

// IsBlank reports whether a line holds only white space.
func IsBlank(line string) bool { return Trim(line) == "" }

// The names that header rows and the keys of records give to columns, the
// most telling first.
var (
	WordNames  = []string{"words", "tokens", "word", "token", "form", "forms"}
	TagNames   = []string{"pos_tags", "pos", "postags", "postag", "pos_tag", "pos-tag", "upos", "upostag", "xpos", "xpostag", "tags", "tag"}
	ChunkNames = []string{"chunks", "chunk_tags", "chunk", "chunk_tag", "chunk-tag", "chunktag", "iob", "iob2", "bio"}
)
