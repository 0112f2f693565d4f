package language

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/method"
)

// Sample is the text of one language. The model learns from both parts. But first it
// learns from Text alone, to see on Unlike how familiar another kind of text will be.
type Sample struct {
	Code         string
	Text, Unlike []string
}

const (
	maxVocabulary = 25000
	// A weight is the log of a share over its floor. What is rarer than that has none.
	wordFloor, gramFloor = 3.3e-7, 4e-6
	// leastLetter is the share below which a letter is not in a language's alphabet.
	leastLetter = 4e-4
)

// Train returns the files that Load reads. Chinese and Cantonese, coded zh and yue, are told
// apart by their characters. Japanese, Korean and Thai are told by their scripts, and need no sample.
func Train(samples []Sample) method.Files {
	m := &Model{cantonese: markers(samples)}
	var first, final tableBuilder
	var unlike [][]word
	for _, s := range samples {
		own := wordsOf(s.Unlike)
		main := mainScript(own)
		if main >= han {
			continue
		}
		own = slices.DeleteFunc(own, func(w word) bool { return w.script != main })
		id, counts := uint8(len(m.languages)), vocabulary{}
		counts.add(wordsOf(s.Text), main)
		counts.weigh(&first, id)
		counts.add(own, main)
		counts.weigh(&final, id)
		m.languages, unlike = append(m.languages, profile{code: s.Code, script: main}), append(unlike, own)
	}
	m.table = first.table()
	m.calibrate(unlike)
	m.table = final.table()
	return m.files()
}

func wordsOf(texts []string) (words []word) {
	for _, text := range texts {
		for w, rest := nextWord(text); w.text != ""; w, rest = nextWord(rest) {
			words = append(words, w)
		}
	}
	return words
}

func mainScript(words []word) script {
	var counts [noScript]int
	for _, w := range words {
		counts[w.script]++
	}
	return script(slices.Index(counts[:], slices.Max(counts[:])))
}

// markers returns the characters that are common in Cantonese, and a hundred times rarer in other Chinese.
func markers(samples []Sample) string {
	counts, totals := map[string]map[rune]float64{}, map[string]float64{}
	for _, s := range samples {
		if s.Code != "zh" && s.Code != "yue" {
			continue
		}
		counts[s.Code] = map[rune]float64{}
		for _, text := range slices.Concat(s.Text, s.Unlike) {
			for _, c := range text {
				if letterOf(c).script == han {
					counts[s.Code][c]++
					totals[s.Code]++
				}
			}
		}
	}
	var found []rune
	for c, n := range counts["yue"] {
		if n >= 4 && n/totals["yue"] > 100*counts["zh"][c]/totals["zh"] {
			found = append(found, c)
		}
	}
	slices.Sort(found)
	return string(found)
}

// vocabulary counts a language's words by their hashes.
type vocabulary map[uint64]*tally

type tally struct {
	word
	count float64
}

// add counts the words of one script. One with a capital counts for less, which keeps names from crowding out words.
func (v vocabulary) add(words []word, s script) {
	for _, w := range words {
		if w.script != s {
			continue
		}
		if v[w.hash] == nil {
			v[w.hash] = &tally{word: w}
		}
		if w.capitalised {
			v[w.hash].count += 0.5
		} else {
			v[w.hash].count++
		}
	}
}

// weigh adds a language's words, grams and letters to a table.
func (v vocabulary) weigh(b *tableBuilder, language uint8) {
	tallies := slices.SortedFunc(maps.Values(v), func(a, b *tally) int {
		return cmp.Or(cmp.Compare(b.count, a.count), cmp.Compare(a.length, b.length), cmp.Compare(a.hash, b.hash))
	})
	grams, letters := map[uint64]float64{}, map[uint64]float64{}
	var wordTotal, gramTotal, letterTotal float64
	for _, t := range tallies {
		wordTotal += t.count
		// Grams serve for unknown words, which are more like rare words than like frequent ones.
		n := math.Sqrt(t.count)
		for _, gram := range t.grams(make([]uint64, 0, maxGrams)) {
			grams[gram] += n
			gramTotal += n
		}
		for _, c := range t.text {
			letters[letterHash(letterOf(c).lower)] += t.count
			letterTotal += t.count
		}
	}
	add := func(hash uint64, share, floor float64) {
		if weight := math.Round(scale * math.Log(share/floor)); weight > 0 {
			b.add(hash, language, uint8(weight))
		}
	}
	for _, t := range tallies[:min(len(tallies), maxVocabulary)] {
		const discount = 0.4 // a word that was seen once is rarer than it seems
		add(t.hash, (t.count-discount)/wordTotal, wordFloor)
	}
	for gram, n := range grams {
		add(gram, n/gramTotal, gramFloor)
	}
	for letter, n := range letters {
		add(letter, n/letterTotal, leastLetter)
	}
}

// kindCounts counts words by kind.
type kindCounts [kinds]float64

func (m *Model) countKinds(words []word, language int) (counts kindCounts) {
	const enough = 30000
	for i := 0; i < len(words); i += 1 + len(words)/enough {
		counts[m.kindOf(&words[i], uint8(language))]++
	}
	return counts
}

// shares returns each kind's share of its group, with the weight of some words given to a prior's shares.
func (c *kindCounts) shares(prior kindCounts, weight float64) (shares kindCounts) {
	const size = int(familiarities)
	for start := 0; start < kinds; start += size {
		total := weight
		for _, n := range c[start : start+size] {
			total += n
		}
		for kind := start; kind < start+size; kind++ {
			shares[kind] = (c[kind] + weight*prior[kind]) / total
		}
	}
	return shares
}

func (c *kindCounts) add(other kindCounts) {
	for kind, n := range other {
		c[kind] += n
	}
}

// known is the share of the words that are frequent or usual.
func (c *kindCounts) known() float64 {
	var known, all float64
	for kind, n := range c {
		all += n
		if familiarity(kind)%familiarities <= usual {
			known += n
		}
	}
	return known / all
}

// setting describes what a language must be told from. The figures are rough, since we have no text of the neighbours.
type setting struct {
	// shared is how much of its running text the closest neighbour that we lack spells just as the language does.
	shared float64
	// jargon is how much of a technical text in the language may look foreign, beyond what our corpora show.
	jargon float64
}

var settings = map[string]setting{
	"en": {0.05, 0.25}, "fr": {0.15, 0.08}, "de": {0.2, 0.08}, "vi": {0.1, 0.08}, "ro": {0.15, 0.08},
	"cs": {0.5, 0}, "pt": {0.5, 0}, "ru": {0.55, 0},
}

var usualSetting = setting{0.35, 0.02}

// calibrate sets the odds of fit. A close neighbour is taken to share some of its
// words with the language, and in the rest to look as each language's nearest does to it.
func (m *Model) calibrate(unlike [][]word) {
	const smoothing = 100
	own := make([]kindCounts, len(m.languages))
	var allOwn, allNearest, even kindCounts
	for i, p := range m.languages {
		own[i] = m.countKinds(unlike[i], i)
		allOwn.add(own[i])
		var nearest kindCounts
		for k, q := range m.languages {
			if k == i || q.script != p.script || q.code == "en" {
				continue
			}
			if counts := m.countKinds(unlike[k], i); !(nearest.known() > counts.known()) {
				nearest = counts
			}
		}
		allNearest.add(nearest)
	}
	for kind := range even {
		even[kind] = 1 / float64(familiarities)
	}
	typical, foreign := allOwn.shares(even, 1), allNearest.shares(even, 1)
	for i := range m.languages {
		s := cmp.Or(settings[m.languages[i].code], usualSetting)
		for kind, share := range own[i].shares(typical, smoothing) {
			if familiarity(kind)%familiarities == shorthand {
				continue
			}
			odds := math.Log(((1-s.jargon)*share + s.jargon*foreign[kind]) / (s.shared*share + (1-s.shared)*foreign[kind]))
			// No one word may settle it, and a name least of all.
			limit := -3.5
			if kind >= kinds/2 {
				limit = -0.3
			}
			m.languages[i].fit[kind] = int32(math.Round(scale * max(odds, limit)))
		}
	}
}
