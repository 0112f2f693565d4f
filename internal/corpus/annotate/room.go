package annotate

import (
	"cmp"
	"fmt"
	"path"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
)

// NoRoomError reports a file to which chunks cannot be added.
type NoRoomError struct {
	Source string
	// Format is empty if the file is not text.
	Format string
}

// nearestOutput names the output format that keeps most of an input format. For the others it is brackets.
var nearestOutput = map[string]string{
	notation.Penn: "penn", notation.Sinica: "penn", notation.Lancaster: "penn",
	notation.NEGRA: "conll", notation.CLAWS: "conll", notation.CoNLL: "conll",
	notation.XML: "vrt", notation.Vertical: "vrt", notation.JSON: "jsonl", notation.JSONLines: "jsonl",
	notation.CSV: "csv", notation.XLSX: "csv", notation.Parquet: "parquet",
}

func (e *NoRoomError) Error() string {
	format := e.Format
	if format == "" {
		if format = notation.Parquet; strings.EqualFold(path.Ext(e.Source), ".xlsx") {
			format = notation.XLSX
		}
	}
	return fmt.Sprintf("%s: the format %s has no room for chunks beside what it holds, so --as input cannot give it back "+
		"(the nearest is --as %s)", e.Source, format, cmp.Or(nearestOutput[format], "brackets"))
}
