package sentence

import (
	"strconv"
	"strings"
)

// Passage is running text: a whole document, or a stretch of a long one. Where
// the stretches are cut depends on the text alone, and no sentence runs over a cut.
type Passage struct {
	// Source, Document and Meta are those of its sentences.
	Source, Document string
	Meta             map[string]string
	// Unnamed says that the input gave no id, so that Document is the place of its row, or empty for a file.
	Unnamed bool
	// Text is decoded, with its own line ends. It is empty for a document without text.
	Text string
	// Start is the number of code points in the document before Text.
	Start int
	// Head is the first HeadBytes of the document, by which its language and its line ends are judged.
	Head string
	// Offset is the place in Source of the document's row, or in a text file that of Text.
	Offset int64
	// Width, in a text file, returns how many bytes a part of Text takes there. It is nil for a row.
	Width func(text string) int
	// Language is empty until a step has found it.
	Language string
	// Place is for a copy of a file of JSON or CSV.
	Place RowPlace
}

// RowPlace says where a row can be given its chunks, by offsets in its file.
type RowPlace struct {
	// End is where a last field would go. [From, To) is the value that an earlier copy was given, if To is not 0.
	End, From, To int64
	// Taken says that the row has a field "chunks" of the user's, and Empty that it has none at all.
	Taken, Empty bool
}

// HeadBytes bounds Passage.Head, which ends with a whole character.
const HeadBytes = 4 << 10

// Number spells a fraction in its shortest form, so that 4.0 and 4 are the same. Any other text stays.
func Number(text string) string {
	if strings.ContainsAny(text, ".eE") {
		if x, err := strconv.ParseFloat(text, 64); err == nil {
			return strconv.FormatFloat(x, 'f', -1, 64)
		}
	}
	return text
}
