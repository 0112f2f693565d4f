package notation

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// escapeOpen starts an escape such as \u{20}, which tree.Unescape undoes.
const escapeOpen = `\u{`

// byteSet marks the bytes at which appendEscaped must take a closer look.
type byteSet [256]bool

// escaping returns the set for white space, control characters and extra.
func escaping(extra string) *byteSet {
	var set byteSet
	for c := range ' ' + 1 {
		set[c] = true
	}
	// The lead bytes are those of the wide spaces and the byte-order mark.
	for _, c := range []byte(extra + "\\\xC2\xE1\xE2\xE3\xEF") {
		set[c] = true
	}
	return &set
}

var (
	inCell     = escaping("")
	inSlashTag = escaping("/")
	inLabel    = escaping("/]")
	inChunkTag = escaping("/()>")
	inTree     = escaping("()")
)

func appendEscaped(dst []byte, s string, set *byteSet) []byte {
	if s == "" {
		return append(dst, escapeOpen+"}"...)
	}
	done := 0
	for i := range len(s) {
		if !set[s[i]] {
			continue
		}
		r, size := utf8.DecodeRuneInString(s[i:])
		if r == '\\' && !strings.HasPrefix(s[i:], escapeOpen) || r >= utf8.RuneSelf && !unicode.IsSpace(r) && r != '\uFEFF' {
			continue
		}
		dst, done = appendEscape(append(dst, s[done:i]...), r), i+size
	}
	return append(dst, s[done:]...)
}

func appendEscape(dst []byte, r rune) []byte {
	return append(strconv.AppendInt(append(dst, escapeOpen...), int64(r), 16), '}')
}

// escapeByte replaces the ASCII byte dst[i] by its escape.
func escapeByte(dst []byte, i int) []byte {
	rest := string(dst[i+1:])
	return append(appendEscape(dst[:i], rune(dst[i])), rest...)
}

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
		if dst = appendEscaped(dst, word, inCell); word != "" && word[0] != '<' && disguised(word) {
			dst = escapeByte(dst, start)
		}
		dst = append(appendEscaped(append(dst, ' '), s.Tags[i], inCell), ' ')
		if k < len(s.Chunks) && s.Chunks[k].End <= i {
			k++
		}
		if k < len(s.Chunks) && s.Chunks[k].Start <= i {
			dst = appendEscaped(append(dst, chunkPrefix(scheme, s.Chunks, k, i), '-'), labelOr(s.Chunks[k].Label), inChunkTag)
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
			dst = append(appendEscaped(append(dst, '['), labelOr(chunks[0].Label), set), ' ')
		}
		start := len(dst)
		if dst = appendEscaped(dst, word, inCell); i < len(s.Tags) {
			if strings.HasSuffix(word, "]") && strings.Contains(word, "/") {
				dst = escapeByte(dst, len(dst)-1)
			}
			dst = appendSlashTag(append(dst, '/'), s.Tags[i])
		}
		if start == line && disguised(word) && (word[0] != '<' || openingMarkup.Match(dst[start:]) || !strings.Contains(word, ">")) {
			dst = escapeByte(dst, start)
		}
		if len(chunks) > 0 && chunks[0].End == i+1 {
			dst, chunks = append(dst, " ]"...), chunks[1:]
		}
	}
	if len(dst) > line && dst[len(dst)-1] == '>' {
		dst = escapeByte(dst, len(dst)-1)
	}
	return dst
}

// appendSlashTag appends a tag so that no part of it closes a chunk.
func appendSlashTag(dst []byte, tag string) []byte {
	if closerIn(tag) < 0 {
		return appendEscaped(dst, tag, inSlashTag)
	}
	// closerIn stops at the { of an escape, so one at the start hides the rest.
	r, size := utf8.DecodeRuneInString(tag)
	return appendEscaped(appendEscape(dst, r), tag[size:], inSlashTag)
}

// AppendPenn appends the tree of s on one line, without a line end. If s has
// none, its chunks become the phrases of a flat tree.
func AppendPenn(dst []byte, s *schemas.Sentence) []byte {
	if s.Tree != "" {
		for i := range len(s.Tree) {
			if c := s.Tree[i]; c < ' ' {
				dst = appendEscape(dst, rune(c))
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
			dst = appendEscaped(append(dst, " ("...), labelOr(chunks[0].Label), inTree)
		}
		dst = appendEscaped(append(dst, " ("...), s.Tags[i], inTree)
		dst = append(appendEscaped(append(dst, ' '), word, inTree), ')')
		if len(chunks) > 0 && chunks[0].End == i+1 {
			dst, chunks = append(dst, ')'), chunks[1:]
		}
	}
	return append(dst, ')')
}
