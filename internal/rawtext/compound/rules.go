package compound

import (
	"strings"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
)

// The kinds of compound.
const (
	measure = iota
	halfHalf
	oneOne
	likeLike
	aspectRepeat
	doubled
	kinds
)

var kindNames = [kinds]string{"determiner and measure", "半A半B", "一A一B", "如A如B", "ADAB", "AABB"}

const measureTag = "DM"

// part is what a word can be in a determiner-measure compound.
type part uint8

const (
	neu  part = 1 << iota // numeral
	nes                   // specific (Nes) or demonstrative (Nep) determiner
	neqa                  // quantifier
	neqb                  // quantifier that follows, such as 多
	nf                    // measure
	dm
)

// partOf sees through layers: Nfa is a measure, and what tags cut to Ne no
// longer say is read from the word.
func partOf(t *Token) part {
	switch tag := t.Tag; {
	case tag == measureTag:
		return dm
	case len(tag) < 2 || tag[0] != 'N':
		return 0
	case tag[1] == 'f':
		return nf
	case tag[1] != 'e':
		return 0
	case strings.HasPrefix(tag, "Neu"), tag == "Ne" && !strings.ContainsFunc(t.Key, notNumeral):
		return neu
	case strings.HasPrefix(tag, "Neqb"), tag == "Ne" && (t.Key == "多" || t.Key == "餘"):
		return neqb
	case strings.HasPrefix(tag, "Neq"):
		return neqa
	}
	return nes
}

func notNumeral(r rune) bool {
	class := glyph.ClassOf(r)
	return class != glyph.Numeral && class != glyph.Digits && !strings.ContainsRune(".,第幾", r)
}

// findMeasures lists what follows the numerals in the lexicon's compounds. The
// treebank rarely has a measure alone, so its tagger rarely says Nf.
func (r *Rules) findMeasures() {
	l := r.lexicon
	tag := l.Tags.Find(measureTag)
	for id, word := range l.Words.Names() {
		if uses := l.Entries[id].Uses; len(uses) == 0 || uses[0].Tag != tag {
			continue
		}
		if i := strings.IndexFunc(word, notNumeral); i > 0 {
			r.measures.ID(word[i:])
		}
	}
}

// determinerMeasure returns how many of the first tokens a rule joins, and
// their tag. The rules are the paper's:
//
//	Neu + Neqb                        => Neu
//	Neu + 大 or 小 + Nf               => DM
//	Neu + Nf + Neu, with no Nf next   => DM
//	Neu, Nes, Nep, Neqa or Neqb + Nf  => DM
//	DM + Nf or Neqb                   => DM
//	Nep or Nes + DM                   => DM
func (r *Rules) determinerMeasure(tokens []Token) (int, string) {
	first := partOf(&tokens[0])
	if first&^nf == 0 || tokens[0].Fixed {
		return 0, ""
	}
	parts := [4]part{first}
	for i := 1; i < len(parts) && joinable(tokens, i); i++ {
		parts[i] = partOf(&tokens[i])
		if parts[i]&^dm == 0 && parts[i-1] == neu && r.measures.Find(tokens[i].Key) >= 0 {
			parts[i] = nf
		}
	}
	switch second := parts[1]; {
	case first == neu && second == neqb:
		return 2, tokens[0].Tag
	case first == neu && parts[2] == nf && (tokens[1].Key == "大" || tokens[1].Key == "小"),
		first == neu && second == nf && parts[2] == neu && parts[3]&(nf|neqb) == 0:
		return 3, measureTag
	case second == nf, first == dm && second == neqb, first == nes && second == dm:
		return 2, measureTag
	}
	return 0, ""
}

// reduplication returns the kind of four-character pattern that the first n
// tokens spell. If they spell none, n is 0.
func (r *Rules) reduplication(tokens []Token) (kind, n int) {
	var c [4]rune
	for length := 0; length < len(c); n++ {
		if !joinable(tokens, n) || tokens[n].Key == "" {
			return 0, 0
		}
		for _, char := range tokens[n].Key {
			if length == len(c) || length == 2 && char != c[0] && c[0] != c[1] {
				return 0, 0
			}
			c[length] = char
			length++
		}
	}
	for _, char := range c {
		if glyph.ClassOf(char) > glyph.Numeral {
			return 0, 0
		}
	}
	switch {
	case c[0] == c[1]:
		if c[2] == c[3] && r.isVerb(c[0], c[2]) {
			return doubled, n
		}
	case c[0] == '半':
		return halfHalf, n
	case c[0] == '一':
		return oneOne, n
	case c[0] == '如':
		return likeLike, n
	case r.isAspect(c[1]) && r.isVerb(c[0], c[3]):
		return aspectRepeat, n
	}
	return 0, 0
}

func (r *Rules) isVerb(a, b rune) bool { return r.hasTag("V", a, b) }

func (r *Rules) isAspect(d rune) bool { return r.hasTag("Di", d) }

// hasTag reports whether the lexicon gives a word a tag with that prefix.
func (r *Rules) hasTag(prefix string, word ...rune) bool {
	var buffer [2 * utf8.UTFMax]byte
	key := buffer[:0]
	for _, char := range word {
		key = utf8.AppendRune(key, char)
	}
	if id := r.lexicon.Words.Find(string(key)); id >= 0 {
		for _, use := range r.lexicon.Entries[id].Uses {
			if strings.HasPrefix(r.lexicon.Tags.Name(use.Tag), prefix) {
				return true
			}
		}
	}
	return false
}
