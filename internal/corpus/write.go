package corpus

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/parquetout"
	"github.com/chunkbeam/chunkbeam/internal/corpus/textout"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Outputs lists the formats that NewWriter writes, the default first.
var Outputs = func() []string {
	names := []string{parquetOutput.Name}
	for _, f := range textout.Formats {
		names = append(names, f.Name)
	}
	return names
}()

var parquetOutput = textout.Format{Name: "parquet", Extension: "parquet", Confidences: true}

// Schemes lists the ways to spell chunks as a tag for each word, the default first.
var Schemes = textout.Schemes

// Writer writes sentences in one format.
type Writer interface {
	// Write adds a sentence, and keeps no reference to its slices.
	Write(*schemas.Sentence) error
	// Close completes the file. It does not close the io.Writer.
	Close() error
}

// OutputFormat describes one of Outputs. Any other name gives the default.
func OutputFormat(as string) textout.Format {
	if i := slices.Index(Outputs, as); i > 0 {
		return textout.Formats[i-1]
	}
	return parquetOutput
}

// NewWriter starts a file in one of Outputs, with one of Schemes. Either may be empty for the default.
func NewWriter(w io.Writer, as, scheme string) (Writer, error) {
	scheme = strings.ToLower(scheme)
	switch {
	case scheme != "" && !slices.Contains(Schemes, scheme):
		return nil, fmt.Errorf("unknown scheme %q (want one of %s)", scheme, strings.Join(Schemes, ", "))
	case as == "" || as == parquetOutput.Name:
		return parquetout.NewWriter(w)
	case !slices.Contains(Outputs, as):
		return nil, fmt.Errorf("unknown output format %q (want one of %s)", as, strings.Join(Outputs, ", "))
	}
	return OutputFormat(as).NewWriter(w, scheme), nil
}

// Extension returns the file extension of an output format, without the dot.
func Extension(as string) string { return OutputFormat(as).Extension }

// Brackets returns a sentence as "[NP the/DT dog/NN ] barks/VBZ".
func Brackets(s *schemas.Sentence) string {
	return string(textout.AppendBrackets(nil, s, textout.Spans(s)))
}
