package feature

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
)

// kind is a set of broad word classes, read from a CKIP or Penn tag.
type kind uint8

const (
	verb kind = 1 << iota
	preposition
	particle // 的 and its like
	postposition
	conjunction
	major // any word but a mark, a conjunction, a particle, an adjective or an adverb

	// structural is any word that shapes the phrases around it.
	structural = verb | preposition | particle | postposition | conjunction
)

func kindOf(tag string) kind {
	switch stem(tag) {
	case "PUNCT", "CCONJ", "PART", "ADJ", "ADV", // UPOS
		"$,", "$.", "$(", "KON", "PTKNEG", "PTKZU", "ADJA", "ADJD", // STTS
		",", "``", "''", "HYPH", "PU", "CC", "JJ", "RB", "AD": // Penn
		return classOf(tag)
	}
	return classOf(tag) | major
}

func classOf(tag string) kind {
	starts := func(prefix string) bool {
		return len(tag) >= len(prefix) && strings.EqualFold(tag[:len(prefix)], prefix)
	}
	switch {
	case tagset.IsMark(tag):
		return 0
	case starts("V"), tag == "SHI":
		return verb
	case tag == "P", tag == "IN", tag == "ADP", len(tag) > 1 && starts("P") && '0' <= tag[1] && tag[1] <= '9':
		return preposition
	case starts("DE") && tag != "DET":
		return particle
	case starts("Ng"), tag == "LC":
		return postposition
	case starts("Ca"), tag == "CC":
		return conjunction
	}
	return 0
}

// A context makes a column from the tokens around.
type context struct {
	// like is the column whose values this one takes, and which comes before
	// it. Without one, the values are counts.
	like string
	fill func(dst []int32, s contextInput)
}

// contextInput is what a context sees of a sentence.
type contextInput struct {
	words []string
	kinds []kind
	like  []int32
}

const (
	left  = -1
	right = 1
)

var contexts = map[string]context{
	"repeat1":       repeat(1),
	"repeat2":       repeat(2),
	"verb-left":     nearest(left, verb, "layer2"),
	"verb-right":    nearest(right, verb, "layer2"),
	"verbword-left": nearest(left, verb, "norm"),
	"prep-left":     nearest(left, preposition, "norm"),
	"mark-left":     nearest(left, structural, "layer2"),
	"mark-right":    nearest(right, structural, "layer2"),
	"closer-right":  nearest(right, particle|postposition, "layer2"),
	"major-left":    nearest(left, major, "tag"),
	"major-right":   nearest(right, major, "tag"),
	"verbs-left":    count(left, verb, 2),
	"verbs-right":   count(right, verb, 2),
	"des-right":     count(right, particle, 2),
}

// repeat is 1 where a word is the same as the one that far before it.
func repeat(distance int) context {
	return context{fill: func(dst []int32, s contextInput) {
		for i, word := range s.words {
			dst[i] = FirstValue
			if i >= distance && word == s.words[i-distance] {
				dst[i]++
			}
		}
	}}
}

// firstToken returns the token at which a walk that comes from one side starts.
func firstToken(side, n int) int {
	if side == left {
		return 0
	}
	return n - 1
}

// nearest is a column of the nearest token of some kind on one side, or Edge.
func nearest(side int, of kind, like string) context {
	return context{like, func(dst []int32, s contextInput) {
		value := int32(Edge)
		for i := firstToken(side, len(dst)); uint(i) < uint(len(dst)); i -= side {
			dst[i] = value
			if v := s.like[i]; s.kinds[i]&of != 0 {
				value = v
			}
		}
	}}
}

// count is the number of tokens of some kind on one side, up to a limit.
func count(side int, of kind, limit int32) context {
	return context{fill: func(dst []int32, s contextInput) {
		var n int32
		for i := firstToken(side, len(dst)); uint(i) < uint(len(dst)); i -= side {
			dst[i] = FirstValue + min(n, limit)
			if s.kinds[i]&of != 0 {
				n++
			}
		}
	}}
}
