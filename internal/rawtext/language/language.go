// Package language tells the language of a text. Its script leaves a few languages, and naive Bayes
// on words and letters picks one. That one must then pass a test of fit, which a neighbour that we lack fails.
package language

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

// Other is the code of a language that the model does not know.
const Other = "und"

const (
	fileName     = "languages.bin"
	format       = "languages 1"
	maxLanguages = 32
	// Weights are in units of 1/scale of a natural logarithm.
	scale = 8
)

// Model is immutable and safe for concurrent use.
type Model struct {
	languages []profile
	table     table
	// cantonese holds the characters that mark Cantonese.
	cantonese string
}

// profile describes a language that is told by its words.
type profile struct {
	code   string
	script script
	// fit holds the log odds that each kind of word gives this language against a close neighbour.
	fit [kinds]int32
}

// Load reads the files that Train made.
func Load(files method.Files) (*Model, error) {
	r := binfmt.NewReader(files[fileName], format)
	m := &Model{cantonese: r.Text(), languages: make([]profile, r.Below(maxLanguages+1))}
	for i := range m.languages {
		p := &m.languages[i]
		p.code, p.script = r.Text(), script(r.Below(int(noScript)))
		for kind := range p.fit {
			p.fit[kind] = int32(r.Int(-100*scale, 100*scale))
		}
	}
	m.table = readTable(r)
	if err := r.Close(); err != nil {
		return nil, fmt.Errorf("the language identifier: %w", err)
	}
	return m, nil
}

func (m *Model) files() method.Files {
	w := binfmt.NewWriter(format)
	w.Text(m.cantonese)
	w.Uint(len(m.languages))
	for _, p := range m.languages {
		w.Text(p.code)
		w.Uint(int(p.script))
		for _, odds := range p.fit {
			w.Int(int(odds))
		}
	}
	m.table.write(w)
	return method.Files{fileName: w.Bytes()}
}

// Without returns the model as if it lacked one of the languages that are told by their words. It serves to measure the test of fit.
func (m *Model) Without(code string) *Model {
	less := &Model{slices.Clone(m.languages), m.table, m.cantonese}
	for i := range less.languages {
		if less.languages[i].code == code {
			less.languages[i].script = otherScript
		}
	}
	return less
}

const (
	// Identify reads at most headSize bytes and maxWords words, and asks whether it is sure after each round of words.
	headSize = 4 << 10
	maxWords = 256
	round    = 24
)

// Identify returns the ISO 639 code of a document's language, or Other, or "" if there is too little to tell.
// It reads the first 4 KB, and less if it is sure sooner.
func (m *Model) Identify(text string) string {
	text = text[:min(len(text), headSize)]
	e := evidence{model: m}
	for {
		var w word
		w, text = nextWord(text)
		if w.text == "" || e.size == maxWords {
			return e.verdict().code
		}
		e.add(w)
		if e.size%round != 0 {
			continue
		}
		if v := e.verdict(); v.isSure {
			return v.code
		}
	}
}

// Other returns the language of a sentence's words if it is clearly not that of code, and otherwise "".
// The answer is the constant Other for a language that the model does not know.
func (m *Model) Other(words []string, code string) string {
	if m.hasFunctionWords(words, code) {
		return ""
	}
	e := evidence{model: m}
	for _, text := range words {
		for w, rest := nextWord(text); w.text != "" && e.size < round; w, rest = nextWord(rest) {
			e.add(w)
		}
	}
	v := e.verdict()
	isChinese := func(code string) bool { return code == "zh" || code == "yue" }
	if !v.isClear || v.code == code || isChinese(v.code) && isChinese(code) {
		return ""
	}
	return v.code
}

// hasFunctionWords reports whether two of the words are frequent in a language, and more so than in any other.
func (m *Model) hasFunctionWords(words []string, code string) bool {
	language := slices.IndexFunc(m.languages, func(p profile) bool { return p.code == code })
	if language < 0 {
		return false
	}
	found := 0
	for _, text := range words {
		const longest = 10 // bytes
		if len(text) > longest {
			continue
		}
		w, _ := nextWord(text)
		entries := m.table.find(w.hash)
		own := weightIn(entries, uint8(language))
		if own >= frequentWeight && !slices.ContainsFunc(entries, func(e entry) bool { return e.weight() > own }) {
			found++
		}
		if found == 2 {
			return true
		}
	}
	return false
}

// evidence is what has been read of a text.
type evidence struct {
	model *Model
	words [maxWords]word
	size  int
	// amounts says how much there is of each script, in sixths of a word.
	amounts [noScript]int
	// marked counts the characters that mark Cantonese, and hanChars all Chinese characters.
	marked, hanChars int
	// scores holds each language's log likelihood for words[:scored].
	scores [maxLanguages]int32
	scored int
}

// wordAmount is the amount of one word in Latin letters without a capital.
const wordAmount = 6

// add notes a word. Other scripts count for more than Latin, since they borrow its words far more often than it does theirs.
func (e *evidence) add(w word) {
	e.words[e.size] = w
	e.size++
	switch n := int(w.length); {
	case w.script == latin && (w.capitalised || n == 1):
		e.amounts[latin] += wordAmount / 2
	case w.script == latin:
		e.amounts[latin] += wordAmount
	case w.script == thai:
		e.amounts[thai] += n * wordAmount / 2
	case w.script == han, w.script == kana:
		e.amounts[w.script] += n * wordAmount
	case w.script == otherScript: // a letter alone is a symbol, and a long run is a script without spaces
		e.amounts[otherScript] += min(n-1, 1) * max(2, n/4) * wordAmount
	default:
		e.amounts[w.script] += 2 * wordAmount
	}
	if w.script == han {
		for _, c := range w.text {
			e.hanChars++
			if strings.ContainsRune(e.model.cantonese, c) {
				e.marked++
			}
		}
	}
}

// verdict is an answer. A clear one would stand against a user's word, and a sure one against more of the text.
type verdict struct {
	code            string
	isClear, isSure bool
}

func (e *evidence) verdict() verdict {
	amounts := e.amounts
	amounts[han], amounts[kana] = amounts[han]+amounts[kana], 0
	most, all := slices.Max(amounts[:]), 0
	for _, amount := range amounts {
		all += amount
	}
	main := script(slices.Index(amounts[:], most))
	v := verdict{isClear: most >= 8*wordAmount && 4*most >= 3*all}
	v.isSure = v.isClear
	switch {
	case most < wordAmount, main != han && main != thai && e.size < 2, most < 3*wordAmount && main != latin:
		return verdict{}
	case main < han:
		byWords := e.byWords(main)
		return verdict{byWords.code, byWords.isClear && 4*most >= 3*all, byWords.isSure && v.isSure}
	case main == hangul:
		v.code = "ko"
	case main == thai:
		v.code = "th"
	case main == otherScript:
		v.code = Other
	case 10*e.amounts[kana] >= most:
		v.code = "ja"
	case 30*e.marked >= e.hanChars && (e.marked > 1 || e.hanChars < 12):
		v.code = "yue"
	default:
		v.code = "zh"
		v.isClear = v.isClear && most >= 16*wordAmount // a Japanese heading may have no kana
	}
	return v
}

// These limits are log odds: of the best language against the next, and of its fit.
const (
	leastMargin = 2 * scale
	clearMargin = 15 * scale
	leastFit    = -3 * scale
	clearFit    = 1 * scale
	sureFit     = 4 * scale
	clearMisfit = -12 * scale
)

// byWords chooses among the languages of one script.
func (e *evidence) byWords(s script) verdict {
	m := e.model
	for ; e.scored < e.size; e.scored++ {
		m.score(&e.scores, &e.words[e.scored])
	}
	best, next := -1, int32(0)
	for i := range m.languages {
		switch {
		case m.languages[i].script != s:
		case best < 0:
			best = i
		case e.scores[i] > e.scores[best]:
			best, next = i, e.scores[best]
		default:
			next = max(next, e.scores[i])
		}
	}
	if best < 0 {
		return verdict{Other, true, true}
	}
	fit, margin := int32(0), e.scores[best]-next
	for i := range e.words[:e.size] {
		if w := &e.words[i]; w.script == s {
			fit += m.languages[best].fit[m.kindOf(w, uint8(best))]
		}
	}
	switch {
	case fit < leastFit:
		return verdict{Other, fit < clearMisfit, fit < 4*clearMisfit}
	case margin < leastMargin:
		return verdict{}
	}
	return verdict{m.languages[best].code, margin >= clearMargin && fit >= clearFit, margin >= 2*clearMargin && fit >= sureFit}
}

// score adds a word's weight in each language. One that no language has is judged by its letters.
// A capital halves the weights, since names travel between languages.
func (m *Model) score(scores *[maxLanguages]int32, w *word) {
	if w.script >= han {
		return
	}
	shift := 0
	if w.capitalised {
		shift = 1
	}
	entries := m.table.find(w.hash)
	for _, e := range entries {
		scores[e.language()] += e.weight() >> shift
	}
	if len(entries) > 0 {
		return
	}
	const overlap = 2 // a letter is in three grams, so each counts for a quarter
	var room [maxGrams]uint64
	for _, gram := range w.grams(room[:0]) {
		for _, e := range m.table.find(gram) {
			scores[e.language()] += e.weight() >> (shift + overlap)
		}
	}
}

// familiarity is how well a language knows a word.
type familiarity int

const (
	frequent familiarity = iota
	usual
	rare
	// A borrowed word is one that only English knows.
	borrowed
	// An unknown word is wellSpelled if the language has all its grams, and oddlySpelled if it lacks one.
	wellSpelled
	oddlySpelled
	badlySpelled
	foreignLetter
	// An unknown word in Latin letters without a vowel is shorthand, as in tweets and program code. It tells nothing.
	shorthand
	familiarities
)

// A kind of word is a familiarity within a group, which is a band of lengths with or without a capital.
const (
	lengthBands = 5
	groups      = 2 * lengthBands
	kinds       = groups * int(familiarities)
)

func (m *Model) kindOf(w *word, language uint8) int {
	group := min(int(w.length)/2, lengthBands-1)
	if w.capitalised {
		group += lengthBands
	}
	return group*int(familiarities) + int(m.familiarityOf(w, language))
}

// The weights of words that are 1 in 1,000 and 1 in 20,000 of their language's.
const frequentWeight, usualWeight = 64, 40

func isShorthand(w *word) bool {
	return len(w.text) == int(w.length) && w.script == latin && !strings.ContainsAny(w.text, "aeiouyAEIOUY")
}

func (m *Model) familiarityOf(w *word, language uint8) familiarity {
	entries := m.table.find(w.hash)
	switch weight := weightIn(entries, language); {
	case weight >= frequentWeight:
		return frequent
	case weight >= usualWeight:
		return usual
	case weight > 0:
		return rare
	}
	if isShorthand(w) {
		return shorthand
	}
	for _, e := range entries {
		if int(e.language()) < len(m.languages) && m.languages[e.language()].code == "en" {
			return borrowed
		}
	}
	var room [maxGrams]uint64
	lacking := 0
	for _, gram := range w.grams(room[:0]) {
		if weightIn(m.table.find(gram), language) == 0 {
			lacking++
		}
	}
	if lacking == 0 {
		return wellSpelled
	}
	for _, c := range w.text {
		if !isOptional(c) && weightIn(m.table.find(letterHash(letterOf(c).lower)), language) == 0 {
			return foreignLetter
		}
	}
	return min(wellSpelled+familiarity(lacking), badlySpelled)
}
