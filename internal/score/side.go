package score

import (
	"fmt"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// side is the gold or the predicted half of a pair, laid on positions that
// both halves share: word numbers if they have the same words, and otherwise
// offsets into the text without its white space.
type side struct {
	*schemas.Sentence
	at    []int           // the position of each word, and of the end
	spans []schemas.Chunk // Chunks, by position
	root  *tree.Node      // from Tree or Brackets, or nil
	text  []byte
}

// layOut places both sentences, which must spell the same text.
func layOut(g, p *side, gold, predicted *schemas.Sentence) error {
	byText := !slices.Equal(gold.Words, predicted.Words)
	if err := g.place(gold, byText); err != nil {
		return fmt.Errorf("gold sentence: %w", err)
	}
	if err := p.place(predicted, byText); err != nil {
		return fmt.Errorf("predicted sentence: %w", err)
	}
	if same := slice.CommonPrefix(g.text, p.text); same < max(len(g.text), len(p.text)) {
		i, j := g.wordAt(same), p.wordAt(same)
		return fmt.Errorf("the texts differ at word %d: the gold has %s and the prediction has %s",
			i+1, quoteWord(gold.Words, i), quoteWord(predicted.Words, j))
	}
	return nil
}

func (s *side) place(sentence *schemas.Sentence, byText bool) error {
	s.Sentence, s.at, s.spans, s.text, s.root = sentence, append(s.at[:0], 0), s.spans[:0], s.text[:0], nil
	for i, word := range s.Words {
		end := i + 1
		if byText {
			s.text = appendText(s.text, word)
			end = len(s.text)
		}
		s.at = append(s.at, end)
	}
	if len(s.Tags) != 0 && len(s.Tags) != len(s.Words) {
		return fmt.Errorf("it has %d words but %d tags", len(s.Words), len(s.Tags))
	}
	last := 0
	for _, c := range s.Chunks {
		if c.Start < last || c.End <= c.Start || c.End > len(s.Words) {
			return fmt.Errorf("chunk [%d, %d) is empty, out of order or outside its %d words", c.Start, c.End, len(s.Words))
		}
		last = c.End
		c.Start, c.End = s.at[c.Start], s.at[c.End]
		s.spans = append(s.spans, c)
	}
	if !tree.Nested(s.Brackets, len(s.Words)) {
		return fmt.Errorf("its brackets cross, are out of order or lie outside its %d words", len(s.Words))
	}
	if s.Tree == "" {
		if len(s.Brackets) > 0 {
			s.root = s.bracketTree()
		}
		return nil
	}
	root, err := tree.Parse(s.Tree)
	if err != nil {
		return err
	}
	if root.End != len(s.Words) {
		return fmt.Errorf("it has %d words but its tree has %d", len(s.Words), root.End)
	}
	s.root = root
	return nil
}

func (s *side) bracketTree() *tree.Node { return tree.Build(s.Brackets, s.Words, s.tags()) }

// tags returns a tag for each word, even if the sentence has none.
func (s *side) tags() []string {
	if len(s.Tags) == 0 {
		return slices.Repeat([]string{schemas.NoLabel}, len(s.Words))
	}
	return s.Tags
}

// end is the position after the last word.
func (s *side) end() int { return s.at[len(s.at)-1] }

// wordAt returns the word that holds a position, or len(Words) at the end.
func (s *side) wordAt(position int) int {
	next, _ := slices.BinarySearch(s.at, position+1)
	return next - 1
}

// appendText appends a word without its white space.
func appendText(dst []byte, word string) []byte {
	done := 0
	for i, r := range word {
		if unicode.IsSpace(r) {
			dst, done = append(dst, word[done:i]...), i+utf8.RuneLen(r)
		}
	}
	return append(dst, word[done:]...)
}

func quoteWord(words []string, i int) string {
	if i >= len(words) {
		return "the end of the sentence"
	}
	return fmt.Sprintf("%.60q", words[i])
}

// appendWithOutside appends the spans, and one more for each word outside them.
func (s *side) appendWithOutside(dst []schemas.Chunk) []schemas.Chunk {
	next := 0
	for word := 0; word < len(s.Words); {
		end := word + 1
		if next < len(s.Chunks) && s.Chunks[next].Start == word {
			end = s.Chunks[next].End
			next++
		}
		dst = append(dst, schemas.Chunk{Start: s.at[word], End: s.at[end]})
		word = end
	}
	return dst
}

// iob is a word's IOB2 label; the zero value is O.
type iob struct {
	prefix byte
	label  string
}

// iobAt returns the label of a word, given the chunks that end after the
// previous word asked about. It drops those that end before this one.
func iobAt(chunks *[]schemas.Chunk, word int) iob {
	for len(*chunks) > 0 && (*chunks)[0].End <= word {
		*chunks = (*chunks)[1:]
	}
	switch rest := *chunks; {
	case len(rest) == 0 || rest[0].Start > word:
		return iob{}
	case rest[0].Start == word:
		return iob{'B', rest[0].Label}
	default:
		return iob{'I', rest[0].Label}
	}
}
