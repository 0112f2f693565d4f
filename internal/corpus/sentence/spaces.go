package sentence

import (
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// DropBlankLemmas empties the lemmas of a sentence if they all only hold a place.
func DropBlankLemmas(s *schemas.Sentence) {
	for _, lemma := range s.Lemmas {
		if lemma != "_" && lemma != "" && lemma != "-" && lemma != "--" {
			return
		}
	}
	s.Lemmas = s.Lemmas[:0]
}

// IsSpaceTag reports the tags that spaCy, jieba, ansj and CKIP give to white space.
func IsSpaceTag(tag string) bool {
	return tag == "_SP" || tag == "SPACE" || tag == "x" || tag == "null" || tag == "WHITESPACE"
}

// DropSpaces removes the tokens that are only white space, with their places in rows if that is set.
func DropSpaces(s *schemas.Sentence, rows *[]lines.Range) {
	kept := make([]int, len(s.Words)+1) // kept[i] words stay before word i
	for i, word := range s.Words {
		kept[i+1] = kept[i]
		if !lines.IsBlank(word) {
			kept[i+1]++
		}
	}
	s.Words, s.Tags, s.Lemmas = compact(s.Words, kept), compact(s.Tags, kept), compact(s.Lemmas, kept)
	s.Starts, s.Ends = compact(s.Starts, kept), compact(s.Ends, kept)
	if rows != nil {
		*rows = compact(*rows, kept)
	}
	for _, list := range []*[]schemas.Chunk{&s.Chunks, &s.Brackets} {
		for i, c := range *list {
			(*list)[i].Start, (*list)[i].End = kept[c.Start], kept[c.End]
		}
		*list = slices.DeleteFunc(*list, func(c schemas.Chunk) bool { return c.Start == c.End })
	}
}

func compact[T any](list []T, kept []int) []T {
	for i := range list {
		list[kept[i]] = list[i]
	}
	return list[:kept[len(list)]]
}

// IsTextOf reports whether a text starts and ends as words do, and is not so long that it must hold others too.
func IsTextOf(text string, words []string) bool {
	size := 0
	for _, word := range words {
		size += len(word) + 1
	}
	return len(words) > 0 && len(text) < size+size/4 && strings.HasPrefix(text, words[0]) && strings.HasSuffix(text, words[len(words)-1])
}

// ArePlaces reports whether a sentence has a start and an end for each word, in order.
func ArePlaces(s *schemas.Sentence) bool {
	if len(s.Starts) != len(s.Words) || len(s.Ends) != len(s.Words) {
		return false
	}
	for i, start := range s.Starts {
		if start < 0 || start > s.Ends[i] || i > 0 && start < s.Starts[i-1] {
			return false
		}
	}
	return true
}
