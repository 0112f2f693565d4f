// Package terms scores the candidates for terms that package phrases has counted.
package terms

import (
	"math"
	"strings"
	"unicode"

	"github.com/chunkbeam/chunkbeam/internal/nominal"
	"github.com/chunkbeam/chunkbeam/internal/results/phrases"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Counting is how candidates must be counted.
var Counting = phrases.Options{Lemmas: true, FoldCase: true, Loose: true}

// Scorer turns rows into terms.
type Scorer struct {
	Vocabulary *phrases.Vocabulary
	// General returns the frequencies of a language's words.
	General func(language string) (*Frequencies, error)
	// AllWords, if positive, is the number of words in all groups. A row is then set against the other groups, and not against general text.
	AllWords int64
}

// What each piece of evidence adds to a score. A word's weight is the log of how much commoner it is here than elsewhere.
const (
	byLeastWeight, byGreatestWeight = 0.3, 0.1
	byLogCount                      = 0.45
	// byBinding is for the root of φ², in a term that occurs more than once.
	byBinding = 1.2
	// ifEverAlone is for a term that is somewhere a whole noun phrase, and byNames for the share of it that is a name.
	ifEverAlone, byNames = 1.4, 0.4
	ifAcronym            = 0.5
	// ifSymbol is for a word such as x or "et", and ifDigits for digits or marks.
	ifSymbol, ifDigits = -1.5, -1.2
	byWordPastTwo      = -0.3
)

// Term returns the row as a term.
func (s Scorer) Term(row *phrases.Row) (schemas.Term, error) {
	forms, languages, letters := map[string]int64{}, map[string]int64{}, map[rune]int64{}
	for _, spelled := range row.Spellings() {
		kind, language, _ := strings.Cut(spelled.Label, " ")
		forms[spelled.Text] += spelled.Count
		languages[language] += spelled.Count
		for _, letter := range kind {
			letters[letter] += spelled.Count
		}
	}
	names := float64(letters[nominal.Named]) / float64(row.Count)
	t := schemas.Term{Forms: keycount.Commonest(forms), Count: row.Count, Documents: row.Documents, Name: names > 0.5, Group: row.Group()}
	t.Term = t.Forms[0]
	general, err := s.General(keycount.Commonest(languages)[0])
	if err != nil {
		return t, err
	}
	words, linked := row.Words(), letters[nominal.Linked] > 0
	c := s.contrast(row, words, linked, general)
	t.Keyness = c.keyness()
	t.Score = byLeastWeight*c.least + byGreatestWeight*c.greatest + byLogCount*math.Log(float64(row.Count)) +
		byNames*names + byWordPastTwo*float64(max(len(words)-2, 0)) + byShape(t.Term, linked)
	if letters[nominal.Alone] > 0 {
		t.Score += ifEverAlone
	}
	if row.Total > 1 && s.AllWords == 0 {
		t.Score += byBinding * math.Sqrt(row.Phi2())
	}
	return t, nil
}

// contrast sets a term's count against the one elsewhere.
type contrast struct {
	count, words, otherCount, otherWords float64
	least, greatest                      float64 // weight
}

// contrast looks at the words in general text, which has no counts of phrases. It takes a term to be as common there as its rarest word.
func (s Scorer) contrast(row *phrases.Row, words []string, linked bool, general *Frequencies) contrast {
	c := contrast{count: float64(row.Count), words: float64(row.GroupWords)}
	if s.AllWords > 0 {
		c.otherCount, c.otherWords = float64(row.Total-row.Count), float64(s.AllWords-row.GroupWords)
		c.least = byOwnReference * math.Log(c.count/c.words/((c.otherCount+0.5)/(c.otherWords+1)))
		c.greatest = c.least
		return c
	}
	c.otherCount, c.otherWords, c.least, c.greatest = math.Inf(1), float64(general.Tokens), math.Inf(1), math.Inf(-1)
	for i, word := range words {
		if isLink := linked && i > 0 && i < len(words)-1 && len(word) <= 3; isLink {
			continue
		}
		here, elsewhere := float64(max(s.Vocabulary.Count(word), row.Total)), float64(general.Count(word))
		weight := math.Log(here / c.words / ((elsewhere + 1) / (c.otherWords + 1)))
		c.least, c.greatest, c.otherCount = min(c.least, weight), max(c.greatest, weight), min(c.otherCount, elsewhere)
	}
	return c
}

// byOwnReference raises the weights where the term itself has been counted elsewhere.
// Two corpora of one user differ less than a field does from general text.
const byOwnReference = 3

// keyness is Dunning's log-likelihood ratio G², as Rayson and Garside (2000) apply it, with the sign of the difference.
func (c contrast) keyness() (g2 float64) {
	rate := (c.count + c.otherCount) / (c.words + c.otherWords)
	for _, side := range [][2]float64{{c.count, c.words}, {c.otherCount, c.otherWords}} {
		if side[0] > 0 {
			g2 += 2 * side[0] * math.Log(side[0]/(rate*side[1]))
		}
	}
	return math.Copysign(g2, c.count-rate*c.words)
}

// byShape scores a term's spelling.
func byShape(term string, linked bool) (score float64) {
	isLower := func(word string) bool { return strings.ToUpper(word) != word }
	if stem := strings.TrimSuffix(term, "s"); len(stem) >= 2 && len(stem) <= 6 &&
		!strings.ContainsFunc(stem, func(r rune) bool { return !unicode.IsUpper(r) }) {
		return ifAcronym
	}
	words := strings.FieldsFunc(term, func(r rune) bool { return r == ' ' || r == '-' })
	for i, word := range words {
		isLink := linked && i > 0 && i < len(words)-1
		if !isLink && (len(word) == 1 || len(word) == 2 && isLower(word)) { // in bytes, so in the Latin script
			score = ifSymbol
		}
	}
	if strings.ContainsFunc(term, func(r rune) bool {
		return !unicode.In(r, unicode.L, unicode.M, unicode.Cf) && !strings.ContainsRune(" -'’", r)
	}) {
		score += ifDigits
	}
	return score
}
