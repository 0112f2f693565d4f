package nominal

import (
	"cmp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/wordclass"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Nouns appends the sentence's whole noun phrases. Each is as sure as the least sure of its chunks.
//
//	[NP the cook] [NP 's oven]                  → the cook 's oven
//	[NP a state] - [PP of] - [NP the - art lab] → a state - of - the - art lab
//	[ADJP 新] [NP 技术]                          → 新 技术
func (n *Sentence) Nouns(dst []schemas.Chunk) []schemas.Chunk {
	first := len(dst)
	if len(n.Brackets) > 0 { // which are whole already
		dst = append(dst, n.Brackets...)
	} else {
		dst = n.join(dst)
	}
	kept := dst[:first]
	for _, c := range dst[first:] {
		if c.Label != "NP" {
			continue
		}
		c.Start, c.End = n.trim(c.Start, c.End)
		if c.Start < c.End && !n.IsPronoun(c.Start, c.End) {
			kept = append(kept, c)
		}
	}
	return kept
}

// join appends the chunks and the words between them, each joined to those before it that belong to it.
func (n *Sentence) join(dst []schemas.Chunk) []schemas.Chunk {
	first, chunks := len(dst), n.Chunks
	for at := 0; at < len(n.Words); {
		next := schemas.Chunk{Start: at, End: at + 1, Confidence: 1}
		if len(chunks) > 0 && chunks[0].Start == at {
			next, chunks = chunks[0], chunks[1:]
		}
		at = next.End
		for len(dst) > first {
			before := dst[len(dst)-1]
			label, belongs := n.joinedLabel(before, next)
			if !belongs {
				break
			}
			next = schemas.Chunk{Start: before.Start, End: next.End, Label: label, Confidence: min(before.Confidence, next.Confidence)}
			dst = dst[:len(dst)-1]
		}
		dst = append(dst, next)
	}
	return dst
}

// joinedLabel reports whether two neighbouring pieces are one phrase, and its label.
func (n *Sentence) joinedLabel(left, right schemas.Chunk) (label string, belongs bool) {
	last, first := left.End-1, right.Start
	switch {
	case n.isHyphen(last) || n.isHyphen(first):
		if left.Label == "NP" {
			return "NP", true
		}
		return cmp.Or(right.Label, left.Label), true
	case left.Label == "NP" && n.isGenitive(first):
		return "NP", true
	case right.Label != "NP" || !n.mayFollowModifier(first):
		return "", false
	case left.Label == "NP" && n.isGenitive(last), n.isHyphen(last-1) && n.Classes[last] != wordclass.Noun && left.Label != "VP":
		return "NP", true
	case left.Label == "NP" && left.Start == last && n.Classes[last] == wordclass.Determiner && n.isHyphen(first+1):
		return "NP", true
	}
	return "NP", (n.isHan(last) || n.isHan(first)) && n.modifiesInChinese(left)
}

func (n *Sentence) mayFollowModifier(i int) bool {
	return n.Classes[i] != wordclass.Determiner && n.Classes[i] != wordclass.Pronoun && n.Classes[i] != wordclass.Mark
}

// modifiesInChinese reports an adjective, or a noun that is no time: 今天 天气 is an adverbial and a subject.
func (n *Sentence) modifiesInChinese(c schemas.Chunk) bool {
	last := c.End - 1
	switch tag := n.Tags[last]; {
	case tag == "NT" || strings.HasPrefix(tag, "Nd"):
		return false
	case n.Classes[last] == wordclass.Adjective:
		return c.Label != "VP" || c.Start == last && tag != "VA" // a VA is a predicate
	}
	return c.Label == "NP" && n.Classes[last].IsNoun()
}

// closers has the mark that ends what each of its keys begins.
var closers = map[string]string{
	`"`: `"`, "``": "''", "`": "'", "“": "”", "‘": "’", "«": "»", "„": "“", "「": "」", "『": "』", "《": "》",
	"(": ")", "（": "）", "[": "]", "-LRB-": "-RRB-",
}

// trim takes off the marks and any 's at either end. A quote within the phrase
// keeps its partner if that is next to the phrase, and otherwise cuts the phrase short.
func (n *Sentence) trim(start, end int) (int, int) {
	isStray := func(i int) bool { return n.Classes[i] == wordclass.Mark || n.isGenitive(i) }
	for start < end && isStray(start) {
		start++
	}
	for start < end && isStray(end-1) {
		end--
	}
	for i := start; i < end; i++ {
		if n.Classes[i] != wordclass.Mark {
			continue
		}
		closer, opens := closers[n.Words[i]]
		switch partner := slices.Index(n.Words[i+1:min(end+1, len(n.Words))], closer); {
		case opens && partner >= 0:
			i += 1 + partner
			end = max(end, i+1)
		case start > 0 && closers[n.Words[start-1]] == n.Words[i]:
			start--
		case opens:
			return n.trim(i+1, end)
		}
	}
	return start, end
}
