// Package concordance turns the matches of a search into rows and aligned
// lines, and draws samples of them.
package concordance

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"slices"
	"strconv"
	"strings"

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
		if dst = append(dst, word...); i == m.End-1 {
			dst = append(dst, '>')
		}
		if dst = append(dst, ' '); i >= m.Start {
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
	text := func(dst []byte, cells ...string) []byte {
		for _, cell := range cells {
			if cell != "" {
				dst = escape.AppendCSV(dst, cell)
			}
			dst = append(dst, ',')
		}
		return dst
	}
	dst = fmt.Appendf(text(dst, h.Source), "%d,", h.Offset)
	dst = fmt.Appendf(text(dst, h.ID, h.Document), "%d,%d,", h.Start, h.End)
	dst = text(dst, h.Left, h.Match, h.Right)
	return append(dst[:len(dst)-1], '\n')
}

// Drawn is a hit in a sample.
type Drawn struct {
	schemas.Hit
	Line []byte
	// Lot decides whether it stays in the sample, and Place is its number among all that were added.
	Lot   uint64
	Place int64
}

// Sample keeps the Size hits with the lowest lots, and of equal lots the first.
type Sample struct {
	Size int

	kept  []Drawn
	added int64
	// Once the sample is full, a hit needs a lot below bar.
	full bool
	bar  uint64
}

// Lot draws a number for a match. It depends on where the match is, and not on the shards.
func Lot(seed int64, s *schemas.Sentence, m query.Match) uint64 {
	hash := fnv.New64a()
	hash.Write([]byte(s.Source))
	lot := hash.Sum64()
	for _, n := range [...]int64{seed, s.Offset, int64(m.Start), int64(m.End)} { // the steps of SplitMix64
		lot += uint64(n) + 0x9E3779B97F4A7C15
		lot = (lot ^ lot>>30) * 0xBF58476D1CE4E5B9
		lot = (lot ^ lot>>27) * 0x94D049BB133111EB
		lot ^= lot >> 31
	}
	return lot
}

// Wants reports whether a hit with this lot could stay.
func (s *Sample) Wants(lot uint64) bool { return !s.full || lot < s.bar }

// Add takes in a hit. Hits must come in the order of the corpus.
func (s *Sample) Add(d Drawn) {
	d.Place, s.added = s.added, s.added+1
	if s.kept = append(s.kept, d); len(s.kept)/2 >= s.Size {
		s.trim()
	}
}

func (s *Sample) trim() {
	if len(s.kept) >= s.Size {
		slices.SortFunc(s.kept, func(a, b Drawn) int { return cmp.Or(cmp.Compare(a.Lot, b.Lot), cmp.Compare(a.Place, b.Place)) })
		s.kept, s.full, s.bar = s.kept[:s.Size], true, s.kept[s.Size-1].Lot
	}
}

// Hits returns the sample in the order of the corpus.
func (s *Sample) Hits() []Drawn {
	s.trim()
	slices.SortFunc(s.kept, func(a, b Drawn) int { return cmp.Compare(a.Place, b.Place) })
	return s.kept
}
