package postag

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// counts is what a lexicon is made from.
type counts struct {
	tags, classes intern.Table
	forms, norms  map[string]int
	uses          map[string][]use // by normal form
}

// use counts a word with one tag, in one fold, with a capital or without.
type use struct {
	tag, fold, capital int32
	n                  int
}

func count(data []schemas.Sentence, foldOf func(sentence int) int) *counts {
	type key struct {
		word      string
		tag, fold int32
	}
	c, seen := &counts{forms: map[string]int{}, norms: map[string]int{}, uses: map[string][]use{}}, map[key]int{}
	for i := range data {
		for k, word := range data[i].Words {
			seen[key{word, c.tags.ID(data[i].Tags[k]), int32(foldOf(i))}]++
		}
	}
	for k, n := range seen {
		normal := new(speller).normal(k.word)
		c.forms[k.word] += n
		c.norms[normal] += n
		c.uses[normal] = append(c.uses[normal], use{k.tag, k.fold, caseOf(k.word) & capital, n})
	}
	return c
}

// These bound the time that a model takes to load. A form takes six bytes of the decoder's table for each tag.
const maxForms, maxNorms, maxAffixes = 12_000, 50_000, 8_000

// commonest returns at most so many keys, the commonest first.
func commonest(counts map[string]int, most int) []string {
	return keycount.Commonest(counts)[:min(len(counts), most)]
}

const (
	// A word is rare up to this count. New words are taken to be like the rare ones.
	rare = 5
	// An affix or shape gets a number if so many words have it, and a suffix gives a guess from minGuess rare ones.
	minWords, minGuess = 2, 4
	noFold             = -1
)

// lexicon returns the lexicon of all folds.
func (c *counts) lexicon() *lexicon {
	l := &lexicon{tags: c.tags.Names(), firstTags: []int32{noClass: 0}}
	c.classes.ID("")
	l.norms.AppendIDs(nil, commonest(c.norms, maxNorms))
	l.entries = c.entries(l, noFold)
	shapes := map[string]int{}
	for word := range c.forms {
		shapes[new(speller).shape(word)]++
	}
	l.shapes.AppendIDs(nil, shared(shapes))
	for i, length := range affixLengths {
		words, rareUses := map[string]int{}, map[string][]use{}
		for normal, n := range c.norms {
			part := affix(normal, length)
			words[part]++
			if n <= rare && i < suffixes {
				rareUses[part] = append(rareUses[part], c.uses[normal]...)
			}
		}
		delete(words, "")
		l.affixes[i].AppendIDs(nil, shared(words))
		for _, part := range l.affixes[i].Names() {
			if i < suffixes {
				l.guesses[i] = append(l.guesses[i], c.guess(l, rareUses[part]))
			}
		}
	}
	return l
}

// shared lists the values that enough words have, the commonest first.
func shared(words map[string]int) []string {
	return slices.DeleteFunc(commonest(words, maxAffixes), func(value string) bool { return words[value] < minWords })
}

// entries returns the entry of each normal form, as it is without one fold.
func (c *counts) entries(l *lexicon, without int) []entry {
	entries := make([]entry, l.norms.Len())
	for id, normal := range l.norms.Names() {
		for k := range int32(len(entry{})) {
			tags, n := usualTags(c.uses[normal], func(u use) bool { return int(u.fold) != without && (k == either || u.capital == k) })
			switch {
			case n > rare:
				entries[id][k] = c.class(l, "often", tags)
			case n > 0:
				entries[id][k] = c.class(l, "seldom", tags[:min(len(tags), 2)])
			}
		}
	}
	return entries
}

// guess returns the entry for new words that are like some rare ones.
func (c *counts) guess(l *lexicon, uses []use) (e entry) {
	for k := range int32(either) {
		uses := slices.DeleteFunc(slices.Clone(uses), func(u use) bool { return u.capital != k })
		if len(uses) >= minGuess {
			tags, _ := usualTags(uses, func(use) bool { return true })
			e[k] = c.class(l, "guess", tags[:1])
		}
	}
	return e
}

// usualTags returns the three commonest tags of the uses that count, less any that is
// very much rarer than the first. It also returns the sum of those uses.
func usualTags(uses []use, counts func(use) bool) (tags []int32, total int) {
	const most, minorShare = 3, 20
	n := map[int32]int{}
	for _, u := range uses {
		if !counts(u) {
			continue
		}
		if n[u.tag] == 0 {
			tags = append(tags, u.tag)
		}
		n[u.tag] += u.n
		total += u.n
	}
	slices.SortFunc(tags, func(a, b int32) int { return cmp.Or(n[b]-n[a], int(a-b)) })
	for len(tags) > most || len(tags) > 1 && minorShare*n[tags[len(tags)-1]] < n[tags[0]] {
		tags = tags[:len(tags)-1]
	}
	return tags, total
}

// class numbers some tags with the kind of evidence for them.
func (c *counts) class(l *lexicon, evidence string, tags []int32) int32 {
	id := c.classes.ID(fmt.Sprint(evidence, tags))
	if int(id) == len(l.firstTags) {
		l.firstTags = append(l.firstTags, tags[0])
	}
	return id
}
