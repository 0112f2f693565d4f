package phrases

import (
	"slices"
	"strings"
	"unsafe"

	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// A spelling is what a key keeps of how an occurrence was written: its label, a
// byte for each gap between its words, and its words, with partEnd after each part.
// A part is empty if the rest of the key says as much, and so is a spelling of such parts.
const (
	partEnd, wordEnd = '\x1d', '\x1f'
	joined, spaced   = '+', ' '
)

// spelling returns the field for an occurrence. The next call overwrites it.
func (c *counter) spelling(s *schemas.Sentence, chunk *schemas.Chunk, byLemmas bool) []byte {
	if !c.places.Known() && !byLemmas && !c.Loose {
		return nil
	}
	text := c.text[:0]
	if c.Loose {
		text = append(text, chunk.Label...)
	}
	text = append(text, partEnd)
	end := len(text) // of the gaps that matter
	for i := chunk.Start + 1; i < chunk.End; i++ {
		text = append(text, spaced)
		if c.places.Joined(i) {
			end, text[len(text)-1] = len(text), joined
		}
	}
	text = append(text[:end], partEnd)
	words := s.Words[chunk.Start:chunk.End]
	if c.Loose && !slices.EqualFunc(words, c.ids[chunk.Start:chunk.End], c.isPiece) ||
		byLemmas && !c.Loose && !slices.Equal(words, s.Lemmas[chunk.Start:chunk.End]) {
		for _, word := range words {
			text = append(append(text, Normal(word, c.FoldCase && !c.Loose)...), wordEnd)
		}
	}
	c.text = text
	if len(text) == 2 {
		return nil
	}
	c.field = ngramcount.AppendField(c.field[:0], unsafe.String(&text[0], len(text)))
	return c.field
}

func (c *counter) isPiece(word string, piece int32) bool {
	field := c.pieces[piece]
	return word == field[:len(field)-1]
}

// Spelling is one way in which a phrase is written.
type Spelling struct {
	// Label is set under Options.Loose.
	Label string
	Words []string
	Text  string
	Count int64
}

// spell returns the spelling in a field, for a phrase of the given words.
func spell(field []byte, words []string) Spelling {
	s, gaps := Spelling{Words: words}, ""
	if len(field) > 0 {
		parts := strings.SplitN(ngramcount.Fields(nil, field)[0], string(partEnd), 3)
		s.Label, gaps = parts[0], parts[1]
		if own := strings.Split(parts[2], string(wordEnd)); len(own) > len(words) {
			s.Words = own[:len(own)-1]
		}
	}
	if gaps == "" {
		s.Text = strings.Join(s.Words, " ")
		return s
	}
	var text strings.Builder
	for i, word := range s.Words {
		if i > len(gaps) || i > 0 && gaps[i-1] == spaced {
			text.WriteByte(' ')
		}
		text.WriteString(word)
	}
	s.Text = text.String()
	return s
}

// spellings counts those of one row. Most rows have only the empty one.
type spellings struct {
	plain  int64
	others map[string]int64
}

func (s *spellings) add(field []byte, n int64) {
	if len(field) == 0 {
		s.plain += n
		return
	}
	if s.others == nil {
		s.others = map[string]int64{}
	}
	s.others[string(field)] += n
}

// commonest returns the field that occurs most; of a tie, the least.
func (s *spellings) commonest() []byte {
	best, most := "", s.plain
	for field, n := range s.others {
		if n > most || n == most && field < best {
			best, most = field, n
		}
	}
	return []byte(best)
}

// Spellings returns every spelling of a row, in no order.
func (r *Row) Spellings() (all []Spelling) {
	words := r.Words()
	add := func(field string, n int64) {
		all = append(all, spell([]byte(field), words))
		all[len(all)-1].Count = n
	}
	if r.spellings.plain > 0 {
		add("", r.spellings.plain)
	}
	for field, n := range r.spellings.others {
		add(field, n)
	}
	return all
}
