package score

import (
	"fmt"
	"iter"
	"slices"
	"sort"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Located is a sentence with the line on which it starts in its Source, or 0
// if that is not known.
type Located struct {
	*schemas.Sentence
	Line int64
}

// maxJoinedWords bounds how far Align looks for a sentence end that both sides share.
const maxJoinedWords = 250_000

// Align pairs two streams of sentences and hands each pair to add, such as
// Tally.Add. The streams must spell the same text, white space aside. Where
// they end sentences at different places, as running text makes them, sentences
// are joined until both sides end together; joined counts such pairs.
//
// An error names the file, line and words of the first difference, or the side
// that ends early. A stream may reuse its sentence once asked for the next.
func Align(gold, predicted iter.Seq2[Located, error], add func(gold, predicted *schemas.Sentence) error) (joined int64, err error) {
	g, p := stream{name: "gold"}, stream{name: "prediction"}
	var stopGold, stopPredicted func()
	g.next, stopGold = iter.Pull2(gold)
	defer stopGold()
	p.next, stopPredicted = iter.Pull2(predicted)
	defer stopPredicted()
	for {
		more, err := nextPair(&g, &p)
		if err != nil || !more {
			return joined, err
		}
		joined += count(len(g.starts)+len(p.starts) > 2)
		if err := add(g.sentence(), p.sentence()); err != nil {
			return joined, fmt.Errorf("%s and %s: %w", g.starts[0], p.starts[0], err)
		}
	}
}

// nextPair reads on whichever side is behind until both have the same text.
func nextPair(g, p *stream) (bool, error) {
	g.reset()
	p.reset()
	for same := 0; same == 0 || len(g.text) != len(p.text); {
		behind, ahead := g, p
		if len(p.text) < len(g.text) {
			behind, ahead = p, g
		}
		more, err := behind.read()
		if err == nil && !more && len(ahead.text) == 0 {
			more, err = ahead.read()
			if err == nil && !more {
				return false, nil
			}
			more = false
		}
		if err != nil {
			return false, err
		}
		if !more {
			return false, fmt.Errorf("the %s ends after %d sentence(s), but the %s goes on with %s "+
				"(is a file cut short, or were sentences rejected?)",
				behind.name, behind.count, ahead.name, ahead.describe(same))
		}
		same += slice.CommonPrefix(g.text[same:], p.text[same:])
		if same < min(len(g.text), len(p.text)) {
			return false, fmt.Errorf("gold and prediction do not line up: the gold has %s, but the prediction has %s "+
				"(both must hold the same text in the same order)",
				g.describe(same), p.describe(same))
		}
		if len(behind.starts) > 1 && len(behind.joined.Words) > maxJoinedWords {
			return false, fmt.Errorf("gold and prediction share no sentence end within %d words of %s (cut both into the same paragraphs)",
				maxJoinedWords, g.starts[0])
		}
	}
	return true, nil
}

// stream is one side of Align, with the sentences of the pair being built.
type stream struct {
	name   string
	next   func() (Located, error, bool)
	count  int64
	joined schemas.Sentence
	trees  []string
	starts []start
	text   []byte
	ends   []int // where each word ends in text
}

// start locates one of the joined sentences.
type start struct {
	source       string
	line, number int64
	word         int
}

func (s start) String() string {
	switch {
	case s.source == "":
		return fmt.Sprintf("sentence %d", s.number)
	case s.line == 0:
		return fmt.Sprintf("%s, sentence %d", s.source, s.number)
	}
	return fmt.Sprintf("%s:%d, sentence %d", s.source, s.line, s.number)
}

func (s *stream) reset() {
	j := &s.joined
	*j = schemas.Sentence{Words: j.Words[:0], Tags: j.Tags[:0], Chunks: j.Chunks[:0], Brackets: j.Brackets[:0]}
	s.trees, s.starts, s.text, s.ends = s.trees[:0], s.starts[:0], s.text[:0], s.ends[:0]
}

// read joins the next sentence that has any text.
func (s *stream) read() (bool, error) {
	for {
		next, err, ok := s.next()
		if err != nil || !ok {
			return false, err
		}
		s.count++
		if slices.ContainsFunc(next.Words, func(word string) bool { return strings.TrimSpace(word) != "" }) {
			s.join(next)
			return true, nil
		}
	}
}

func (s *stream) join(next Located) {
	j, shift := &s.joined, len(s.joined.Words)
	if shift == 0 {
		j.Source, j.Offset, j.ID = next.Source, next.Offset, next.ID
	}
	if j.Method == "" {
		j.Method = next.Method
	}
	s.starts = append(s.starts, start{next.Source, next.Line, s.count, shift})
	s.trees = append(s.trees, next.Tree)
	j.Words, j.Tags = append(j.Words, next.Words...), append(j.Tags, next.Tags...)
	j.Chunks, j.Brackets = appendShifted(j.Chunks, next.Chunks, shift), appendShifted(j.Brackets, next.Brackets, shift)
	for _, word := range next.Words {
		s.text = appendText(s.text, word)
		s.ends = append(s.ends, len(s.text))
	}
}

func appendShifted(dst, spans []schemas.Chunk, shift int) []schemas.Chunk {
	for _, c := range spans {
		c.Start, c.End = c.Start+shift, c.End+shift
		dst = append(dst, c)
	}
	return dst
}

// sentence returns the joined sentence. It has a tree if all its parts do.
func (s *stream) sentence() *schemas.Sentence {
	if len(s.trees) == 1 {
		s.joined.Tree = s.trees[0]
	} else if !slices.Contains(s.trees, "") {
		s.joined.Tree = "(TOP " + strings.Join(s.trees, " ") + ")"
	}
	return &s.joined
}

// describe quotes and locates the word that holds a byte of text.
func (s *stream) describe(offset int) string {
	word := sort.SearchInts(s.ends, offset+1)
	at := s.starts[sort.Search(len(s.starts), func(i int) bool { return s.starts[i].word > word })-1]
	return fmt.Sprintf("%s (%s, word %d)", quoteWord(s.joined.Words, word), at, word-at.word+1)
}
