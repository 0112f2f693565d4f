package nominal

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/chunkbeam/chunkbeam/internal/corpus/wordclass"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// The letters in the label of a candidate for a term. Its language follows them, after a space.
const (
	// Alone marks a candidate that is all of its run of nouns and modifiers.
	Alone = 'a'
	// Named marks one whose nouns are all proper.
	Named = 'n'
	// Linked marks one with a preposition in it.
	Linked = 'p'
)

// maxTermWords bounds a candidate, hyphens aside.
const maxTermWords = 5

// TermFinder finds the candidates for terms. The zero value is ready.
type TermFinder struct {
	// Language is that of the sentences that have none.
	Language string

	phrases []schemas.Chunk
	labels  map[termKind]string
}

type termKind struct {
	alone, named, linked bool
	language             string
}

// Find appends the candidates of a sentence, which overlap. They are the runs of
// nouns and their modifiers within a noun phrase, lone adjectives, and two such
// runs with a preposition between them: wheat export in "a wheat export ban", and cost of living.
func (f *TermFinder) Find(n *Sentence, dst []schemas.Chunk) []schemas.Chunk {
	language := cmp.Or(n.Language, f.Language)
	f.phrases = n.Nouns(f.phrases[:0])
	if len(n.Brackets) > 0 { // of nested phrases, the innermost
		f.phrases = innermost(f.phrases)
	}
	var before schemas.Chunk // the last run
	for _, phrase := range f.phrases {
		first := n.AfterDeterminers(phrase)
		var end int
		for start := first; start < phrase.End; start = end + 1 {
			for end = start; end < phrase.End && n.isInTerm(end); {
				end++
			}
			run := schemas.Chunk{Start: start, End: end, Confidence: phrase.Confidence}
			if start == end {
				continue
			}
			dst = f.within(n, dst, run, language)
			if before.End > 0 && start == phrase.Start && n.links(before.End, start, language) {
				dst = f.across(n, dst, before, run, language)
			}
			before = run
		}
	}
	for _, c := range n.Chunks {
		last := c.End - 1
		if c.Label != "ADJP" || n.Classes[last] != wordclass.Adjective || !n.isInTerm(last) || n.isHyphen(last-1) {
			continue
		}
		if !slices.ContainsFunc(f.phrases, func(p schemas.Chunk) bool { return p.Start <= last && last < p.End }) {
			dst = f.add(n, dst, schemas.Chunk{Start: last, End: c.End, Confidence: c.Confidence}, termKind{language: language})
		}
	}
	return dst
}

// innermost keeps the brackets that hold no other. They come by start, outer first.
func innermost(brackets []schemas.Chunk) []schemas.Chunk {
	kept := brackets[:0]
	for i, b := range brackets {
		if i+1 == len(brackets) || brackets[i+1].Start >= b.End {
			kept = append(kept, b)
		}
	}
	return kept
}

func (n *Sentence) isInTerm(i int) bool {
	if n.isHyphen(i) || n.isHyphen(i-1) || n.isHyphen(i+1) {
		return true
	}
	class := n.Classes[i]
	isSuffix := class == wordclass.Particle && n.isHan(i)
	isContent := class.IsNoun() || class == wordclass.Adjective && !n.isQuantifier(i) || class == wordclass.Participle || isSuffix
	return isContent && strings.ContainsFunc(n.Words[i], unicode.IsLetter)
}

// links reports whether the words [start, end) are a preposition that terms are made with.
func (n *Sentence) links(start, end int, language string) bool {
	if start+1 != end || n.Classes[start] != wordclass.Adposition {
		return false
	}
	return strings.EqualFold(n.Words[start], "of") || slices.Contains(nounFirst, language)
}

// within appends each stretch of a run that starts and ends with a whole compound.
func (f *TermFinder) within(n *Sentence, dst []schemas.Chunk, run schemas.Chunk, language string) []schemas.Chunk {
	nounsLead := slices.Contains(nounFirst, language)
	for start := run.Start; start < run.End; start++ {
		for end, words := start+1, 0; end <= run.End && words < maxTermWords && !n.isHyphen(start); end++ {
			if n.isHyphen(end - 1) {
				continue
			}
			words++
			head := end - 1
			if nounsLead {
				head = start
			}
			kind := termKind{alone: start == run.Start && end == run.End, language: language}
			cutsCompound := n.isHyphen(start-1) || n.isHyphen(end)
			isCompound := end-start == 2*words-1
			isHeaded := n.Classes[head].IsNoun() || n.Classes[head] == wordclass.Particle
			if isHeaded && (!cutsCompound || words == 1) || isCompound && !cutsCompound && (words > 1 || n.Classes[head] == wordclass.Adjective) {
				dst = f.add(n, dst, schemas.Chunk{Start: start, End: end, Confidence: run.Confidence}, kind)
			}
		}
	}
	return dst
}

// across appends two runs with what links them: all of the first, and its last noun.
func (f *TermFinder) across(n *Sentence, dst []schemas.Chunk, left, right schemas.Chunk, language string) []schemas.Chunk {
	for _, start := range slices.Compact([]int{left.Start, left.End - 1}) {
		if right.End-start <= maxTermWords && (start == left.Start || n.Classes[start].IsNoun()) && !n.isHyphen(start-1) {
			span := schemas.Chunk{Start: start, End: right.End, Confidence: min(left.Confidence, right.Confidence)}
			dst = f.add(n, dst, span, termKind{alone: start == left.Start, linked: true, language: language})
		}
	}
	return dst
}

func (f *TermFinder) add(n *Sentence, dst []schemas.Chunk, c schemas.Chunk, kind termKind) []schemas.Chunk {
	classes := n.Classes[c.Start:c.End]
	kind.named = slices.Contains(classes, wordclass.Name) && !slices.Contains(classes, wordclass.Noun)
	label, known := f.labels[kind]
	if !known {
		for i, set := range []bool{kind.alone, kind.named, kind.linked} {
			if set {
				label += string([]rune{Alone, Named, Linked}[i])
			}
		}
		label += " " + kind.language
		if f.labels == nil {
			f.labels = map[termKind]string{}
		}
		f.labels[kind] = label
	}
	c.Label = label
	return append(dst, c)
}

// TermWords appends what each word of a sentence counts as in a term: a noun its lemma, and so an adjective
// outside English. A participle stays as it is, since the rated power is no rate power. A hyphen counts as "".
func (f *TermFinder) TermWords(n *Sentence, dst []string) []string {
	inflects := cmp.Or(n.Language, f.Language) != "en"
	for i, word := range n.Words {
		switch class := n.Classes[i]; {
		case class == wordclass.Mark && n.isHyphen(i):
			word = ""
		case len(n.Lemmas) > 0 && (class.IsNoun() || inflects && class == wordclass.Adjective):
			word = n.Lemmas[i]
		}
		dst = append(dst, word)
	}
	return dst
}
