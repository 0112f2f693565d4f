// Package concordance turns the matches of a search into rows and aligned
// lines, and draws samples of them.
package concordance

import (
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/sample"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/query"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// contextWords bounds each side of a row, so that the table is linear in the corpus.
const contextWords = 100

// Row returns a match as a row of the hits table. It shares no memory with the sentence.
func Row(s *schemas.Sentence, m query.Match) schemas.Hit {
	join := func(from, to int) string {
		if words := s.Words[max(from, 0):min(to, len(s.Words))]; len(words) != 1 {
			return strings.Join(words, " ")
		}
		return strings.Clone(s.Words[max(from, 0)])
	}
	return schemas.Hit{
		Source: strings.Clone(s.Source), Offset: s.Offset, ID: strings.Clone(s.ID), Document: strings.Clone(s.Document),
		Start: m.Start, End: m.End,
		Left: join(m.Start-contextWords, m.Start), Match: join(m.Start, m.End), Right: join(m.End, m.End+contextWords),
	}
}

// shown returns text as a terminal gets it, with its width in cells.
func shown(text string) (string, int) {
	for i := range len(text) {
		if text[i]-' ' > '~'-' ' {
			text = texttable.Escape(text)
			return text, texttable.Width(text)
		}
	}
	return text, len(text)
}

// AppendLine appends a match in angle brackets, with as many whole words as fit
// in width cells on either side, and then where it is. The matches of all lines
// start in the same column.
func AppendLine(dst []byte, s *schemas.Sentence, m query.Match, width int) []byte {
	first, room := m.Start, width
	for ; first > 0; first-- {
		_, cells := shown(s.Words[first-1])
		if cells >= room {
			break
		}
		room -= cells + 1
	}
	dst = appendSpaces(dst, room)
	const matchCells = 10 // so that a short match leaves the right side its full width
	room = width + matchCells
	for i := first; i < len(s.Words); i++ {
		word, cells := shown(s.Words[i])
		if i >= m.End && cells >= room {
			break
		}
		if i == m.Start {
			dst, cells = append(dst, '<'), cells+2
		}
		dst = append(dst, word...)
		if i == m.End-1 {
			dst = append(dst, '>')
		}
		dst = append(dst, ' ')
		if i >= m.Start {
			room -= cells + 1
		}
	}
	file, _ := shown(s.Source[strings.LastIndexAny(s.Source, `/\`)+1:])
	dst = append(appendSpaces(dst, max(room, 0)+1), file...)
	const longestID = 20 // a longer one would make the line wrap
	if s.ID == "" || len(s.ID) > longestID {
		return append(strconv.AppendInt(append(dst, '@'), s.Offset, 10), '\n')
	}
	id, _ := shown(s.ID)
	return append(append(append(dst, ':'), id...), '\n')
}

func appendSpaces(dst []byte, n int) []byte {
	const spaces = "                                "
	for ; n > 0; n -= len(spaces) {
		dst = append(dst, spaces[:min(n, len(spaces))]...)
	}
	return dst
}

// CSVHeader starts a file of rows from AppendCSV.
const CSVHeader = "\ufeffsource,offset,id,document,start,end,left,match,right\n"

// AppendCSV appends a hit as one line, which a spreadsheet takes for text and numbers.
func AppendCSV(dst []byte, h schemas.Hit) []byte {
	return escape.AppendRow(dst, h.Source, h.Offset, h.ID, h.Document, h.Start, h.End, h.Left, h.Match, h.Right)
}

// Drawn is a hit in a sample.
type Drawn struct {
	schemas.Hit
	Line []byte
}

// SentenceKey is what the keys of a sentence's matches are made from. It leaves out the file's path.
func SentenceKey(seed int64, s *schemas.Sentence) uint64 {
	return sample.Key(seed, s.Offset, "", s.Words)
}

// MatchKey returns the random key of a match in a sample.
func MatchKey(sentenceKey uint64, m query.Match) uint64 {
	return sample.Mix(sentenceKey ^ uint64(m.Start)<<32 ^ uint64(m.End))
}
