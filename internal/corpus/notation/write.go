package notation

import (
	"strings"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var (
	inSlashTag = escape.NewSet("/")
	inLabel    = escape.NewSet("/]")
	inChunkTag = escape.NewSet("/()>")
)

// disguised reports whether a line that starts with word could be taken for
// something other than a sentence, or a file for something other than text.
func disguised(word string) bool {
	if word == "" {
		return false
	}
	switch word[0] {
	case '{':
		return strings.HasPrefix(word, `{"`)
	case '-':
		return isDocStart(word)
	case 'B':
		return strings.HasPrefix(word, "BZh")
	case '<':
		return len(word) > 1
	}
	return len(word) > 18 && isPeoplesDailyID(word)
}

// AppendCoNLL appends a row "word tag chunk" for each word.
func AppendCoNLL(dst []byte, s *schemas.Sentence, scheme string) []byte {
	k := 0
	for i, word := range s.Words {
		start := len(dst)
		if dst = escape.InCell.Append(dst, word); word != "" && word[0] != '<' && disguised(word) {
			dst = escape.ByteAt(dst, start)
		}
		dst = append(escape.InCell.Append(append(dst, ' '), s.Tags[i]), ' ')
		if k < len(s.Chunks) && s.Chunks[k].End <= i {
			k++
		}
		if k < len(s.Chunks) && s.Chunks[k].Start <= i {
			dst = inChunkTag.Append(append(dst, chunkPrefix(scheme, s.Chunks, k, i), '-'), labelOr(s.Chunks[k].Label))
		} else {
			dst = append(dst, 'O')
		}
		dst = append(dst, '\n')
	}
	return dst
}

// AppendBrackets appends "[NP the/DT dog/NN ] barks/VBZ" for the given chunks
// of s, without a line end. Words that have no tags stand alone.
func AppendBrackets(dst []byte, s *schemas.Sentence, chunks []schemas.Chunk) []byte {
	line := len(dst)
	for i, word := range s.Words {
		if i > 0 {
			dst = append(dst, ' ')
		}
		if len(chunks) > 0 && chunks[0].Start == i {
			set := inLabel
			if strings.Contains(chunks[0].Label, "[") {
				set = inSlashTag // a feature, as in VC[+NEG]
			}
			dst = append(set.Append(append(dst, '['), labelOr(chunks[0].Label)), ' ')
		}
		start := len(dst)
		if dst = escape.InCell.Append(dst, word); i < len(s.Tags) {
			if strings.HasSuffix(word, "]") && strings.Contains(word, "/") {
				dst = escape.ByteAt(dst, len(dst)-1)
			}
			dst = appendSlashTag(append(dst, '/'), s.Tags[i])
		}
		if start == line && disguised(word) && (word[0] != '<' || openingMarkup.Match(dst[start:]) || !strings.Contains(word, ">")) {
			dst = escape.ByteAt(dst, start)
		}
		if len(chunks) > 0 && chunks[0].End == i+1 {
			dst, chunks = append(dst, " ]"...), chunks[1:]
		}
	}
	if len(dst) > line && dst[len(dst)-1] == '>' {
		dst = escape.ByteAt(dst, len(dst)-1)
	}
	return dst
}

// appendSlashTag appends a tag so that no part of it closes a chunk.
func appendSlashTag(dst []byte, tag string) []byte {
	if closerIn(tag) < 0 {
		return inSlashTag.Append(dst, tag)
	}
	// closerIn stops at the { of an escape, so one at the start hides the rest.
	r, size := utf8.DecodeRuneInString(tag)
	return inSlashTag.Append(escape.AppendRune(dst, r), tag[size:])
}

// AppendPenn appends the tree of s on one line, without a line end. If s has
// none, its chunks become the phrases of a flat tree.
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
	dst = append(dst, "("+flatRoot...)
	chunks := s.Chunks
	for i, word := range s.Words {
		if len(chunks) > 0 && chunks[0].Start == i {
			dst = escape.InTree.Append(append(dst, " ("...), labelOr(chunks[0].Label))
		}
		dst = escape.InTree.Append(append(dst, " ("...), s.Tags[i])
		dst = append(escape.InTree.Append(append(dst, ' '), word), ')')
		if len(chunks) > 0 && chunks[0].End == i+1 {
			dst, chunks = append(dst, ')'), chunks[1:]
		}
	}
	return append(dst, ')')
}
