// Package textout writes sentences in the text formats, so that they read back as they were.
package textout

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var (
	inSlashTag = escape.NewSet("/")
	inLabel    = escape.NewSet("/]")
	inChunkTag = escape.NewSet("/()>")
)

// AppendCoNLL appends a row "word tag chunk" for each word.
func AppendCoNLL(dst []byte, s *schemas.Sentence, scheme string) []byte {
	k := 0
	for i, word := range s.Words {
		start := len(dst)
		if dst = escape.InCell.Append(dst, word); word != "" && word[0] != '<' && notation.Disguised(word) {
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
		if start == line && notation.Disguised(word) && (word[0] != '<' || notation.OpensMarkup(dst[start:]) || !strings.Contains(word, ">")) {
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
	if !notation.ClosesChunk(tag) {
		return inSlashTag.Append(dst, tag)
	}
	// A reader stops at the { of an escape, so one at the start hides the rest.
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
	dst = append(dst, "("+notation.FlatRoot...)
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

func labelOr(label string) string { return cmp.Or(label, schemas.NoLabel) }

// chunkPrefix returns the letter that a scheme gives word i of chunks[k].
func chunkPrefix(scheme string, chunks []schemas.Chunk, k, i int) byte {
	c := &chunks[k]
	first, last := i == c.Start, i == c.End-1
	switch scheme {
	case "iob1":
		first, last = first && k > 0 && chunks[k-1].End == c.Start && chunks[k-1].Label == c.Label, false
	case "ioe1":
		first, last = false, last && k+1 < len(chunks) && chunks[k+1].Start == c.End && chunks[k+1].Label == c.Label
	case "ioe2":
		first = false
	case "bioes":
	default:
		last = false
	}
	switch {
	case first && last:
		return 'S'
	case first:
		return 'B'
	case last:
		return 'E'
	}
	return 'I'
}
