// Package tokens cuts raw text into sentences, and sentences into the tokens of
// a language's UD treebanks. Fixed rules settle what is clear: links, numbers,
// emoji, a stop before a capital. Each doubtful place is put to a linear model,
// which starts from the rules' guess.
package tokens

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

const (
	fileName = "tokens.bin"
	format   = "tokens 1"
)

// Rules cut the text of one language. They are immutable, need no buffers, and are safe for concurrent use.
type Rules struct {
	habits
	// words holds what is known of each word, by its folded hash.
	words   intmap.Map[property]
	weights intmap.Map[int16]
	// contractions are the words that are always split, and parts has the byte lengths of their parts.
	contractions intern.Table
	parts        [][]int
	// outlines holds the outline of each contraction, which spares most words the search.
	outlines pairSet
	// prefixes holds the first two bytes of each clitic prefix, and suffixes the last two of each suffix.
	prefixes, suffixes pairSet
	// whole holds the user's words, the longest of which has longestWhole bytes. wholeStarts marks their first bytes.
	whole        intern.Table
	longestWhole int
	wholeStarts  [256]bool
	// lesson is set only in training.
	lesson *lesson
}

// habits are a language's ways of writing, and its treebanks' ways of cutting.
type habits struct {
	// ordinals are written as a number and a stop.
	ordinals bool
	// splitsStops makes a token of the stop after an abbreviation or ordinal.
	splitsStops bool
	// syllables have spaces between them, as in Vietnamese.
	syllables bool
	// spacesEnd says that a space may end a sentence, as in Thai.
	spacesEnd bool
}

func (h *habits) all() []*bool {
	return []*bool{&h.ordinals, &h.splitsStops, &h.syllables, &h.spacesEnd}
}

// property is a set of things that are known of a word.
type property uint16

const (
	// common words are often seen in lower case.
	common property = 1 << iota
	// An opener has its capital because it starts a sentence.
	opener
	// A frequentOpener starts at least one sentence in a thousand.
	frequentOpener
	// An abbreviation may end a sentence (etc.), and a title may not (Dr.).
	abbreviation
	title
	// A numbering word is an abbreviation only before a number (No. 5).
	numbering
	// A stem is a token of the treebanks. Only languages with clitics or syllables list them.
	stem
	prefix
	suffix
	// A collocation is two syllables that raw text often has side by side.
	collocation
	propertyCount = iota
)

// User holds the user's additions to a language's rules. Each is a list with one entry on a line.
type User struct {
	// Abbreviations are written with or without their last stop.
	Abbreviations string
	// Words are kept whole where they are written just so. What follows a word on its line, such as a tag, is ignored.
	Words string
}

// Load returns the rules of a language, whose code serves in errors.
// With no files it returns rules for no language in particular.
func Load(files method.Files, code string, user User) (*Rules, error) {
	t := generalTables()
	if len(files) > 0 {
		var err error
		t, err = readTables(files[fileName])
		if err != nil {
			return nil, fmt.Errorf("the tokeniser for %q: %w", code, err)
		}
	}
	r := t.rules()
	for _, word := range firstFields(user.Abbreviations) {
		*r.words.At(fold(strings.TrimSuffix(word, "."))) |= abbreviation
	}
	for _, word := range firstFields(user.Words) {
		if short, found := strings.CutSuffix(word, "."); found {
			*r.words.At(fold(short)) |= abbreviation
		}
		r.whole.ID(word)
		r.wholeStarts[word[0]] = true
		r.longestWhole = max(r.longestWhole, len(word))
	}
	return r, nil
}

func firstFields(list string) (words []string) {
	for line := range strings.Lines(list) {
		if fields := strings.FieldsFunc(line, func(c rune) bool { return classOf(c) == space }); len(fields) > 0 {
			words = append(words, fields[0])
		}
	}
	return words
}

func (r *Rules) lookUp(word string) property { return r.lookUpHash(fold(word)) }

func (r *Rules) lookUpHash(hash uint64) property {
	if p := r.words.Get(hash); p != nil {
		return *p
	}
	return 0
}

// tables are the stored form of Rules.
type tables struct {
	habits
	// lists holds the words that have each property.
	lists map[property][]string
	// contractions have a space between their parts.
	contractions []string
	// features are in ascending order.
	features []uint32
	weights  []int16
}

// generalTables has the abbreviations that many languages share.
func generalTables() *tables {
	return &tables{lists: map[property][]string{
		title:        strings.Fields("mr mrs dr prof vs cf e.g i.e"),
		abbreviation: strings.Fields("etc inc ltd jr"),
		numbering:    strings.Fields("no nr fig vol p pp"),
	}}
}

func (t *tables) rules() *Rules {
	r := &Rules{habits: t.habits}
	size := 0
	for _, list := range t.lists {
		size += len(list)
	}
	r.words.Reserve(size)
	for p, list := range t.lists {
		for _, word := range list {
			*r.words.At(fold(word)) |= p
		}
	}
	for _, word := range t.lists[prefix] {
		for _, spelling := range spellings(word) {
			r.prefixes.add(spelling[0], spelling[1])
		}
	}
	for _, word := range t.lists[suffix] {
		for _, spelling := range spellings(word) {
			r.suffixes.add(spelling[len(spelling)-2], spelling[len(spelling)-1])
		}
	}
	for _, contraction := range t.contractions {
		for _, spelling := range spellings(contraction) {
			r.addContraction(strings.Fields(spelling))
		}
	}
	r.weights.Reserve(len(t.features))
	for i, feature := range t.features {
		*r.weights.At(uint64(feature)) = t.weights[i]
	}
	return r
}

func (r *Rules) addContraction(parts []string) {
	word := strings.Join(parts, "")
	if len(word) < 2 || r.contractions.Find(word) >= 0 {
		return
	}
	r.contractions.ID(word)
	r.outlines.add(outline(word))
	lengths := make([]int, len(parts))
	for i, part := range parts {
		lengths[i] = len(part)
	}
	r.parts = append(r.parts, lengths)
}

// outline sums up a word of two bytes or more in two bytes.
func outline(word string) (a, b byte) {
	return word[0] + 32*byte(len(word)), word[len(word)-1] + 8*word[len(word)-2]
}

// spellings returns a lower-case word in each case, and with each apostrophe.
func spellings(word string) []string {
	_, size := classAt(word, 0)
	all := []string{word, strings.ToUpper(word[:size]) + word[size:], strings.ToUpper(word)}
	if strings.Contains(word, "'") {
		for _, spelling := range all {
			all = append(all, strings.ReplaceAll(spelling, "'", "’"))
		}
	}
	return slices.DeleteFunc(all, func(spelling string) bool { return len(spelling) < 2 })
}

// pairSet is a set of pairs of bytes.
type pairSet [256][4]uint64

func (s *pairSet) add(a, b byte)      { s[a][b/64] |= 1 << (b % 64) }
func (s *pairSet) has(a, b byte) bool { return s[a][b/64]&(1<<(b%64)) != 0 }

func (t *tables) bytes() []byte {
	w := binfmt.NewWriter(format)
	for _, habit := range t.all() {
		w.Bool(*habit)
	}
	for bit := range propertyCount {
		w.Texts(slices.Compact(slices.Sorted(slices.Values(t.lists[1<<bit]))))
	}
	w.Texts(t.contractions)
	w.Uint(len(t.features))
	last := uint32(0)
	for i, feature := range t.features {
		w.Uint(int(feature - last))
		w.Int(int(t.weights[i]))
		last = feature
	}
	return w.Bytes()
}

func readTables(data []byte) (*tables, error) {
	r := binfmt.NewReader(data, format)
	t := &tables{lists: map[property][]string{}}
	for _, habit := range t.all() {
		*habit = r.Bool()
	}
	for bit := range propertyCount {
		t.lists[1<<bit] = r.Texts()
	}
	t.contractions = r.Texts()
	last := uint32(0)
	for range r.Count() {
		last += uint32(r.Uint())
		t.features = append(t.features, last)
		t.weights = append(t.weights, int16(r.Int(-maxWeight, maxWeight)))
	}
	return t, r.Close()
}
