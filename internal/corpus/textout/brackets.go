package textout

import (
	"strings"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var (
	inSlashTag = escape.NewSet("/")
	inLabel    = escape.NewSet("/]")
)

// Spans returns what the formats that can nest write: the brackets of s if it has any, or else its chunks.
func Spans(s *schemas.Sentence) []schemas.Chunk {
	if len(s.Brackets) > 0 {
		return s.Brackets
	}
	return s.Chunks
}

// AppendBrackets appends "[NP the/DT dog/NN ] barks/VBZ" for the given spans
// of s, without a line end. Words that have no tags stand alone.
func AppendBrackets(dst []byte, s *schemas.Sentence, chunks []schemas.Chunk) []byte {
	line, ends := len(dst), make([]int, 0, 16)
	for i, word := range s.Words {
		if i > 0 {
			dst = append(dst, ' ')
		}
		for ; len(chunks) > 0 && chunks[0].Start == i; chunks = chunks[1:] {
			set := inLabel
			if strings.Contains(chunks[0].Label, "[") {
				set = inSlashTag // a feature, as in VC[+NEG]
			}
			dst = append(set.Append(append(dst, '['), sentence.LabelOr(chunks[0].Label)), ' ')
			ends = append(ends, chunks[0].End)
		}
		start := len(dst)
		dst = escape.InCell.Append(dst, word)
		if i < len(s.Tags) {
			if strings.HasSuffix(word, "]") && strings.Contains(word, "/") {
				dst = escape.ByteAt(dst, len(dst)-1)
			}
			dst = appendSlashTag(append(dst, '/'), s.Tags[i])
		}
		if start == line && misleads(word, dst[start:]) {
			dst = escape.ByteAt(dst, start)
		}
		dst, ends = closeSpans(dst, ends, i+1, " ]")
	}
	if len(dst) > line && dst[len(dst)-1] == '>' {
		dst = escape.ByteAt(dst, len(dst)-1)
	}
	return dst
}

// misleads reports whether a line that starts with a word's token would be taken for no sentence.
func misleads(word string, token []byte) bool {
	return isAmbiguous(word) && (word[0] != '<' || marks.OpensMarkup(token) || !strings.Contains(word, ">"))
}

// closeSpans appends closer for each open span that ends at a word. ends holds their ends, the innermost last.
func closeSpans(dst []byte, ends []int, word int, closer string) ([]byte, []int) {
	for len(ends) > 0 && ends[len(ends)-1] == word {
		dst, ends = append(dst, closer...), ends[:len(ends)-1]
	}
	return dst, ends
}

// appendSlashTag appends a tag so that no part of it closes a chunk.
func appendSlashTag(dst []byte, tag string) []byte {
	if lines.CloserIn(tag) < 0 {
		return inSlashTag.Append(dst, tag)
	}
	// A reader stops at the { of an escape, so one at the start hides the rest.
	r, size := utf8.DecodeRuneInString(tag)
	return inSlashTag.Append(escape.AppendRune(dst, r), tag[size:])
}

// AppendPenn appends the tree of s on one line, without a line end. If s has
// none, its Spans become the phrases below a root that says so.
func AppendPenn(dst []byte, s *schemas.Sentence) []byte {
	if s.Tree != "" {
		for i := range len(s.Tree) {
			if c := s.Tree[i]; c < ' ' {
				dst = escape.AppendRune(dst, rune(c))
			} else {
				dst = append(dst, c)
			}
		}
		return dst
	}
	dst = append(dst, "("+tree.FlatRoot...)
	chunks, ends := Spans(s), make([]int, 0, 16)
	for i, word := range s.Words {
		for ; len(chunks) > 0 && chunks[0].Start == i; chunks = chunks[1:] {
			dst, ends = escape.InTree.Append(append(dst, " ("...), sentence.LabelOr(chunks[0].Label)), append(ends, chunks[0].End)
		}
		dst = escape.InTree.Append(append(dst, " ("...), s.Tags[i])
		dst = append(escape.InTree.Append(append(dst, ' '), word), ')')
		dst, ends = closeSpans(dst, ends, i+1, ")")
	}
	return append(dst, ')')
}

// isAmbiguous reports whether a line that starts with word could be taken for
// something other than a sentence, or a file for something other than text.
func isAmbiguous(word string) bool {
	if word == "" {
		return false
	}
	switch word[0] {
	case '{':
		return strings.HasPrefix(word, `{"`)
	case '-':
		return marks.IsDocStart(word)
	case 'B':
		return strings.HasPrefix(word, "BZh")
	case '<':
		return len(word) > 1
	}
	return len(word) > 18 && marks.IsPeoplesDailyID(word)
}
