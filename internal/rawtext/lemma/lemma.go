// Package lemma finds a word's lemma from the word and its tag. Words of the
// treebank are in a dictionary. Others are edited as the words that start and end like them are.
package lemma

import (
	"slices"
	"unicode"
	"unicode/utf8"
	"unsafe"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
)

// Rules give the lemmas of one language. They are immutable and safe for concurrent use.
type Rules struct {
	tags intern.Table
	// words holds word forms and lemmas. Word i has readings[i], its commonest, and then those that it links to.
	words    intern.Table
	readings []reading
	isLemma  []bool
	// lowers says, by tag and casing, whether a lemma loses its word's capitals.
	lowers [][casings]bool
	// choices holds the ids of the best edits for a tag and the first or last letters of a word.
	choices intmap.Map[choice]
	edits   []edit
}

// reading is a word's lemma under a tag. next is the place of its next reading, or 0. A word with no reading has noTag.
type reading struct{ tag, lemma, next int32 }

const noTag = -2

// An edit replaces some characters at one side of a word. Edit 0 changes nothing.
type edit struct {
	drop int
	add  string
}

// choice is the best edit and the next best.
type choice [2]int32

func (c *choice) distinct() []int32 {
	if c[0] == c[1] {
		return c[:1]
	}
	return c[:]
}

type side int

const (
	front side = iota
	back
)

// contextLength is how many characters at each side choose its edit.
var contextLength = [...]int{front: 4, back: 6}

// context starts the hash of a word's side, and extend adds its next character, from the outside in.
func context(s side, tag int32) uint32 { return extend(extend(2166136261, rune(s)), tag) }

func extend(hash uint32, c rune) uint32 { return (hash ^ uint32(c)) * 16777619 }

// casing is how a word uses capitals.
type casing int

const (
	plain casing = iota
	capitalised
	opening // capitalised, and first in its sentence
	capitals
	casings
)

func casingOf(word string, isFirst bool) casing {
	first, size := utf8.DecodeRuneInString(word)
	second, _ := utf8.DecodeRuneInString(word[size:])
	switch {
	case !unicode.IsUpper(first):
		return plain
	case unicode.IsUpper(second):
		return capitals
	case isFirst:
		return opening
	}
	return capitalised
}

// normal returns a character in lower case, with one form for apostrophes.
func normal(c rune) rune {
	if c == '’' {
		return '\''
	}
	return unicode.ToLower(c)
}

// Same reports whether every word is its own lemma, as in Chinese.
func (r *Rules) Same() bool { return r.tags.Len() == 0 }

// Lemmatiser holds the buffers of one goroutine.
type Lemmatiser struct {
	rules         *Rules
	wordIDs, tags []int32
	chars         []rune
	spelling      []byte
	// made holds the bytes of the latest lemmas that are in no list, and room for more. They are never overwritten.
	made []byte
}

// NewLemmatiser returns a lemmatiser for one goroutine.
func (r *Rules) NewLemmatiser() *Lemmatiser { return &Lemmatiser{rules: r} }

// Lemmas appends the lemma of each word of a sentence. There must be a tag for each word.
// The lemmas stay valid after later calls.
func (l *Lemmatiser) Lemmas(dst, words, tags []string) []string {
	r := l.rules
	if r.Same() {
		return append(dst, words...)
	}
	l.wordIDs = slices.Grow(l.wordIDs[:0], len(words))[:len(words)]
	l.tags = slices.Grow(l.tags[:0], len(words))[:len(words)]
	r.words.Prefetch(words)
	r.tags.FindAll(l.tags, tags[:len(words)])
	r.words.FindAll(l.wordIDs, words)
	for i, word := range words {
		id, tag := l.wordIDs[i], l.tags[i]
		switch lemma := r.lookUp(id, tag); {
		case lemma < 0:
			word = l.guess(word, id, tag, i == 0)
		case lemma != id:
			word = r.words.Name(lemma)
		}
		dst = append(dst, word)
	}
	return dst
}

// lookUp returns the id of a word's lemma under a tag, or -1.
func (r *Rules) lookUp(word, tag int32) int32 {
	if word < 0 {
		return -1
	}
	known := &r.readings[word]
	for known.tag != tag {
		if known.next == 0 {
			return -1
		}
		known = &r.readings[known.next]
	}
	return known.lemma
}

// maxWord is the most bytes of a word that is edited. A longer one is a link or a code.
const maxWord = 64

// guess finds the lemma of a word that the dictionary lacks under its tag. It prefers an edit that
// gives a known lemma, then the word's lemma under another tag, and then the likeliest edit.
func (l *Lemmatiser) guess(word string, id, tag int32, isFirst bool) string {
	r := l.rules
	if tag < 0 || len(word) > maxWord || !utf8.ValidString(word) {
		return word
	}
	lowers, changed := r.lowers[tag][casingOf(word, isFirst)], false
	if !lowers && !r.hasEdits(front, tag) && !r.hasEdits(back, tag) {
		return word
	}
	l.chars = l.chars[:0]
	for _, c := range word {
		if lowers && normal(c) != c {
			c, changed = normal(c), true
		}
		l.chars = append(l.chars, c)
	}
	if changed {
		id = r.words.Find(l.spell(edit{}, edit{}))
		if lemma := r.lookUp(id, tag); lemma >= 0 {
			return r.words.Name(lemma)
		}
	}
	fronts, backs := r.choose(front, tag, l.chars), r.choose(back, tag, l.chars)
	if fronts == (choice{}) && backs == (choice{}) && id < 0 && !changed {
		return word
	}
	for _, f := range fronts.distinct() {
		for _, b := range backs.distinct() {
			if lemma := r.words.Find(l.spell(r.edits[f], r.edits[b])); lemma >= 0 && r.isLemma[lemma] {
				return r.words.Name(lemma)
			}
		}
	}
	if id >= 0 && r.readings[id].tag != noTag && lowers {
		return r.words.Name(r.readings[id].lemma)
	}
	lemma := l.spell(r.edits[fronts[0]], r.edits[backs[0]])
	if lemma == word {
		return word
	}
	return l.keep(lemma)
}

func (r *Rules) hasEdits(s side, tag int32) bool {
	return r.choices.Get(uint64(context(s, tag))) != nil
}

// choose returns the edits for the longest context that is known at one side of a word.
func (r *Rules) choose(s side, tag int32, chars []rune) (best choice) {
	if !r.hasEdits(s, tag) {
		return best
	}
	hash := context(s, tag)
	for n := range min(contextLength[s], len(chars)) {
		hash = extend(hash, normal(charAt(s, chars, n)))
		if c := r.choices.Get(uint64(hash)); c != nil {
			best = *c
		}
	}
	return best
}

// charAt returns the nth character from one side.
func charAt(s side, chars []rune, n int) rune {
	if s == back {
		n = len(chars) - 1 - n
	}
	return chars[n]
}

// spell returns the word at hand with two edits, unless they would leave none of it. The next call overwrites the result.
func (l *Lemmatiser) spell(first, last edit) string {
	if first.drop+last.drop >= len(l.chars) {
		first, last = edit{}, edit{}
	}
	l.spelling = append(l.spelling[:0], first.add...)
	for _, c := range l.chars[first.drop : len(l.chars)-last.drop] {
		l.spelling = utf8.AppendRune(l.spelling, c)
	}
	l.spelling = append(l.spelling, last.add...)
	return unsafe.String(unsafe.SliceData(l.spelling), len(l.spelling))
}

// keep returns a lasting copy of a lemma.
func (l *Lemmatiser) keep(lemma string) string {
	const block = 8 << 10
	if len(lemma) > cap(l.made)-len(l.made) {
		l.made = make([]byte, 0, max(block, len(lemma)))
	}
	at := len(l.made)
	l.made = append(l.made, lemma...)
	return unsafe.String(unsafe.SliceData(l.made[at:]), len(lemma))
}
