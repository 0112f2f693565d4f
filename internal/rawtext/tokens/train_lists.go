package tokens

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// The most words of a kind that are kept. They bound the time to load.
const (
	maxCommon       = 8000
	maxOpeners      = 2000
	maxCollocations = 30000
)

func normalForm(word string) string { return strings.Map(normal, word) }

// commonest returns up to n keys that have at least a given count.
func commonest(counts map[string]int, n, least int) []string {
	keys := slices.DeleteFunc(slices.Collect(maps.Keys(counts)), func(key string) bool { return counts[key] < least })
	slices.SortFunc(keys, func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	return keys[:min(n, len(keys))]
}

// usage counts how raw text writes each word, by its normal form.
type usage struct {
	// A word is plain without a capital. With one it is first in a sentence, or inner.
	plain, first, inner map[string]int
	// followers holds, for each time that a word has a stop, the word or mark after it on the line.
	followers map[string][]string
	// pairs counts plain words side by side, if it is not nil.
	pairs map[string]int
	// sentences counts the words in first, and ordinals the numbers with a stop before a plain word.
	sentences, ordinals int
}

func startsInLowerCase(word string) bool {
	c, _ := classAt(word, 0)
	return c == lower
}

func (u *usage) add(line string) {
	fields := strings.Fields(line)
	for i, field := range fields {
		word := strings.TrimFunc(field, func(c rune) bool { return classOf(c) >= emoji })
		c, _ := classAt(word, 0)
		if c == digit && i > 0 && i+1 < len(fields) && field == word+"." && isItemNumber(word) && startsInLowerCase(fields[i+1]) {
			u.ordinals++
		}
		if !c.isLetter() || len(word) > reach {
			continue
		}
		key := normalForm(word)
		switch head := normalForm(pieceAfter(word, 0)); {
		case c != upper:
			u.plain[key]++
		case i == 0 || endsInStop(fields[i-1]) && len(fields[i-1]) > len("Mrs."):
			u.first[head]++
			u.sentences++
		case field[0] == word[0] && !endsInStop(fields[i-1]):
			u.inner[head]++
		}
		_, rest, _ := strings.Cut(field, word)
		if rest, found := strings.CutPrefix(rest, "."); found && !strings.HasPrefix(rest, ".") {
			if rest == "" && i+1 < len(fields) {
				rest = fields[i+1]
			}
			u.followers[key] = append(u.followers[key], rest)
		}
		if u.pairs != nil && rest == "" && i+1 < len(fields) && c == lower {
			u.pairs[key+" "+pieceAfter(fields[i+1], 0)]++
		}
	}
}

// learnWords finds the language's habits, and what raw text shows of its words.
func (t *tables) learnWords(d Data, sentences []schemas.Sentence) {
	t.learnHabits(sentences)
	u := &usage{plain: map[string]int{}, first: map[string]int{}, inner: map[string]int{}, followers: map[string][]string{}}
	if t.syllables {
		u.pairs = map[string]int{}
	}
	for _, text := range d.Text {
		for line := range strings.Lines(text) {
			u.add(line)
		}
	}
	for _, s := range sentences {
		u.add(s.Text)
	}
	t.ordinals = t.ordinals || 200*u.ordinals > u.sentences && u.ordinals > 20
	t.lists[common] = commonest(u.plain, maxCommon, 2)
	openers := map[string]int{}
	for word, n := range u.first {
		if n > 2*u.inner[word] && n+u.plain[word] > 4*u.inner[word] && u.plain[word] > 0 {
			openers[word] = n
		}
	}
	t.lists[opener] = commonest(openers, maxOpeners, 2)
	t.lists[frequentOpener] = commonest(u.first, maxOpeners, max(3, u.sentences/1000))
	t.lists[collocation] = u.collocations()
	t.lists[title] = append(t.lists[title], d.Titles...)
	t.lists[abbreviation] = append(t.lists[abbreviation], d.Abbreviations...)
	t.lists[numbering] = append(t.lists[numbering], d.Numbering...)
	t.learnAbbreviations(u, sentences)
}

// collocations returns the pairs that are many times as frequent as chance would have them.
func (u *usage) collocations() []string {
	total := 0
	for _, n := range u.plain {
		total += n
	}
	maps.DeleteFunc(u.pairs, func(pair string, n int) bool {
		first, second, _ := strings.Cut(pair, " ")
		return u.plain[second] == 0 || n*total < 20*u.plain[first]*u.plain[second]
	})
	return commonest(u.pairs, maxCollocations, 3)
}

func (t *tables) learnHabits(sentences []schemas.Sentence) {
	var words, spaced, thai, ordinals, stopsKept, stopsSplit int
	for _, s := range sentences {
		if first, _ := runeAt(s.Text, 0); isThai(first) {
			thai++
		}
		fields := strings.Fields(s.Text)
		for i := 1; i < len(fields)-1; i++ {
			word, hasStop := strings.CutSuffix(fields[i], ".")
			if !hasStop || word == "" || length(word) > 2 || pieceAfter(word, 0) != word || s.Words == nil {
				continue
			}
			if isItemNumber(word) {
				ordinals++
			}
			if slices.Contains(s.Words, fields[i]) {
				stopsKept++
			} else {
				stopsSplit++
			}
		}
		for _, word := range s.Words {
			words++
			spaced += strings.Count(word, " ")
		}
	}
	t.ordinals = ordinals > 0 && 400*ordinals > len(sentences)
	t.splitsStops = stopsSplit > stopsKept
	t.syllables = 20*spaced > words
	t.spacesEnd = 2*thai > len(sentences)
}

// learnAbbreviations takes the words whose stop is often followed by what starts no sentence,
// and those that have a stop mostly within the treebanks' sentences.
func (t *tables) learnAbbreviations(u *usage, sentences []schemas.Sentence) {
	within := map[string]int{}
	for _, s := range sentences {
		for i, word := range s.Words[:max(0, len(s.Words)-2)] {
			if short, found := strings.CutSuffix(word, "."); found || t.splitsStops && s.Words[i+1] == "." && startsWord(s.Words[i+2], 0) {
				within[normalForm(short)]++
			}
		}
	}
	known := t.rules()
	for word, followers := range u.followers {
		var numbers, small, names int
		for _, next := range followers {
			switch c, _ := classAt(next, 0); {
			case c == digit:
				numbers++
			case c == lower, strings.HasPrefix(next, ","):
				small++
			case c == upper && known.lookUp(pieceAfter(next, 0))&(opener|frequentOpener) == 0:
				names++
			}
		}
		n := len(followers)
		needsStop := 10*n >= 7*(u.plain[word]+u.first[word]+u.inner[word])
		first, _ := classAt(word, 0)
		isShort, inner := length(word) <= 4, small+numbers+names
		isShown := first == lower && (small >= 2 && 4*small >= n || isShort && inner >= 4 && 5*inner >= 4*n)
		isKept := 2*within[word] > n && (within[word] > 1 || isShort && !t.splitsStops)
		switch {
		case known.lookUp(word)&(title|abbreviation) != 0, utf8.RuneCountInString(word) > 6:
		case needsStop && (isShown || isKept), small+within[word] >= 3 && 3*max(small, within[word]) > 2*n:
			t.lists[abbreviation] = append(t.lists[abbreviation], word)
		case first == lower && isShort && numbers >= 3 && 2*numbers > n:
			t.lists[numbering] = append(t.lists[numbering], word)
		}
	}
}

// writtenWords returns the sentence's words in normal form, each as its parts: those that have only letters at their cuts.
func writtenWords(s schemas.Sentence) (words [][]string) {
	for i, at := range starts(s) {
		before, _ := classBefore(s.Text, at)
		after, _ := classAt(s.Text, at)
		if i > 0 && (before.isLetter() || before == extender || before == invisible) && after.isLetter() {
			words[len(words)-1] = append(words[len(words)-1], normalForm(s.Words[i]))
		} else {
			words = append(words, []string{normalForm(s.Words[i])})
		}
	}
	return words
}

// learnClitics finds the prefixes and suffixes that are cut from many words, and from a fair share of those that have them.
func (t *tables) learnClitics(sentences []schemas.Sentence) {
	type clitic struct {
		side property
		text string
	}
	bases, vocabulary := map[clitic]map[string]bool{}, map[string]bool{}
	add := func(c clitic, base string) {
		if bases[c] == nil {
			bases[c] = map[string]bool{}
		}
		bases[c][base] = true
	}
	for _, s := range sentences {
		for _, parts := range writtenWords(s) {
			vocabulary[strings.Join(parts, "")] = true
			for i := 1; i < len(parts); i++ {
				rest := strings.Join(parts[i:], "")
				if len(parts[i-1]) < len(rest) {
					add(clitic{prefix, parts[i-1]}, rest)
				} else {
					add(clitic{suffix, rest}, parts[i-1])
				}
			}
		}
	}
	for c, own := range bases {
		if len(own) < 3 || len(c.text) < 2 || len(c.text) > maxClitic {
			continue
		}
		bearers := 0
		for word := range vocabulary {
			if c.side == prefix && strings.HasPrefix(word, c.text) || c.side == suffix && strings.HasSuffix(word, c.text) {
				bearers++
			}
		}
		if 25*len(own) >= bearers {
			t.lists[c.side] = append(t.lists[c.side], c.text)
		}
	}
}

// hasClitics reports whether there are more than the one or two that need no lists of words, as n't does not.
func (t *tables) hasClitics() bool { return len(t.lists[prefix])+len(t.lists[suffix]) > 2 }

// learnStems lists the treebanks' tokens, where there are enough clitics or syllables to need them.
func (t *tables) learnStems(sentences []schemas.Sentence) {
	stems := map[string]bool{}
	for _, s := range sentences {
		for _, word := range s.Words {
			if c, _ := classAt(word, 0); c.isLetter() && (t.hasClitics() || t.syllables && strings.Contains(word, " ")) {
				stems[normalForm(word)] = true
			}
		}
	}
	t.lists[stem] = slices.Collect(maps.Keys(stems))
}

// learnContractions lists the words that are split more often than not. One that is seen once may be a slip of the keys.
func (t *tables) learnContractions(sentences []schemas.Sentence) {
	seen, splits := map[string]int{}, map[string]int{}
	for _, s := range sentences {
		for _, parts := range writtenWords(s) {
			seen[strings.Join(parts, "")]++
			if len(parts) > 1 {
				splits[strings.Join(parts, " ")]++
			}
		}
	}
	for _, split := range slices.Sorted(maps.Keys(splits)) {
		if n := splits[split]; n > 1 && 2*n > seen[strings.ReplaceAll(split, " ", "")] {
			t.contractions = append(t.contractions, split)
		}
	}
}
