package postag

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods/crf"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// A sentence is learned with the classes that the other folds give its words, so
// that training meets new words as often as use does. Passages go to the folds in turn.
const folds, passagesPerFold = 8, 4

// Train learns a tagger from tagged sentences, which should be in the order of their
// text and not repeat. Those whose Method is method.Taught count for config.WeakShare.
func Train(ctx context.Context, data []schemas.Sentence, config chain.Config) (*Model, error) {
	foldOf := func(sentence int) int { return sentence * folds * passagesPerFold / len(data) % folds }
	c := count(data, foldOf)
	if c.tags.Len() == 0 {
		return nil, errors.New("there is nothing to train on (give at least one tagged sentence)")
	}
	l := c.lexicon()
	var without [folds][]entry
	for fold := range without {
		without[fold] = c.entries(l, fold)
	}
	m := &Model{lexicon: l, forms: newForms(l, commonest(c.forms, maxForms))}
	corpus := chain.NewCorpus(chain.Spec{Labels: len(l.tags), Templates: templates(), Derived: m.forms.derived})
	r, random := reader{speller: speller{lexicon: l}, forms: m.forms}, rand.New(rand.NewPCG(uint64(config.Seed), 1))
	var gold []int32
	for i := range data {
		s, add := &data[i], corpus.Add
		if s.Method == method.Taught {
			add = corpus.AddWeak
		}
		gold = c.tags.AppendIDs(gold[:0], s.Tags)
		for _, words := range typings(s.Words, random) {
			if err := add(r.readInFull(words, without[foldOf(i)]), gold); err != nil {
				return nil, err
			}
		}
	}
	var err error
	m.chain, err = crf.Train(ctx, corpus, config)
	return m, err
}

// typings returns the words of a sentence, and by chance a copy in lower case, as a headline or in capitals.
func typings(words []string, random *rand.Rand) [][]string {
	var retype func(string) string
	switch draw := random.IntN(100); {
	case draw < 5:
		retype = strings.ToLower
	case draw < 9 && len(words) < 25:
		retype = headlineCase
	case draw == 9:
		retype = strings.ToUpper
	default:
		return [][]string{words}
	}
	retyped := make([]string, len(words))
	for i, word := range words {
		retyped[i] = retype(typed(word))
	}
	if slices.Equal(retyped, words) {
		return [][]string{words}
	}
	return [][]string{words, retyped}
}

// headlineCase gives a capital to all but the shortest words.
func headlineCase(word string) string {
	first, size := utf8.DecodeRuneInString(word)
	if utf8.RuneCountInString(word) < 3 {
		return word
	}
	return string(unicode.ToTitle(first)) + word[size:]
}
