// Package language tells the language of text with UPOS tags by its function
// words, and counts the traits of word order that serve where it is unknown.
package language

import (
	"maps"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Words counts the function words of a text, in lower case.
type Words map[string]int

// IsFunctionTag reports whether a UPOS tag is that of a closed class.
func IsFunctionTag(tag string) bool {
	switch strings.ToUpper(tag) {
	case "ADP", "AUX", "CCONJ", "CONJ", "DET", "PART", "PRON", "SCONJ":
		return true
	}
	return false
}

// Count counts the words whose tags pass a test.
func Count(sample []schemas.Sentence, counts func(tag string) bool) Words {
	words := Words{}
	for i := range sample {
		for k, tag := range sample[i].Tags {
			if counts(tag) {
				words[strings.ReplaceAll(strings.ToLower(sample[i].Words[k]), "’", "'")]++
			}
		}
	}
	return words
}

// Total returns the number of tokens.
func (w Words) Total() int { return slice.Sum(maps.Values(w)) }

// Signature is what a language is known by.
type Signature struct {
	// Words holds its commonest function words, with | between them.
	Words string `json:"words"`
	// OwnScript says that hardly any other language shares those words' script.
	OwnScript bool `json:"own_script,omitempty"`
}

const signatureWords = 300

// Learn returns the signature of a language. The further words are those that
// its treebank splits and a tagger may not, such as Spanish "del".
func Learn(text []schemas.Sentence, further []string, ownScript bool) *Signature {
	words := keycount.Commonest(Count(text, IsFunctionTag))
	return &Signature{strings.Join(append(words[:min(len(words), signatureWords)], further...), "|"), ownScript}
}

// Matcher compares texts with one signature.
type Matcher struct {
	words     map[string]bool
	ownScript bool
}

// NewMatcher returns the matcher of a signature.
func (s *Signature) NewMatcher() Matcher {
	m := Matcher{map[string]bool{}, s.OwnScript}
	for word := range strings.SplitSeq(s.Words, "|") {
		m.words[word] = true
	}
	return m
}

// Known returns how many of the counted tokens are words of the language, and how many different words those are.
func (m Matcher) Known(w Words) (tokens, types int) {
	for word, n := range w {
		if m.words[word] {
			tokens, types = tokens+n, types+1
		}
	}
	return tokens, types
}

const (
	// The shares of function words that must be known, in a shared script and in a language's own.
	sharedScriptShare, ownScriptShare = 0.75, 0.4
	// minTypes is how many different words must be known.
	minTypes = 3
	// A close relative shares most function words, but has a few of its own among the commonest.
	// Of the commonest that were seen minCount times, one may be unknown.
	commonest, minCount = 15, 3
)

// accepts reports whether the words can be those of the language.
func (m Matcher) accepts(w Words) bool {
	tokens, types := m.Known(w)
	share := float64(tokens) / float64(max(w.Total(), 1))
	if m.ownScript {
		return types >= minTypes && share >= ownScriptShare
	}
	ranked, foreign := keycount.Commonest(w), 0
	for _, word := range ranked[:min(len(ranked), commonest)] {
		if w[word] >= minCount && !m.words[word] {
			foreign++
		}
	}
	return types >= minTypes && share >= sharedScriptShare && foreign <= 1
}

// Identify returns the name of the language that knows most of the words. It
// returns "" if two know as many, or if that one does not know enough.
func Identify(w Words, languages map[string]Matcher) string {
	best, most := "", 0
	for name, m := range languages {
		if tokens, _ := m.Known(w); tokens > most {
			best, most = name, tokens
		} else if tokens == most {
			best = ""
		}
	}
	if best == "" || !languages[best].accepts(w) {
		return ""
	}
	return best
}
