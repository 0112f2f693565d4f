package unspaced

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/postag"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/segment"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Training is what a language is learned from, but for its text.
type Training struct {
	// Variants gives characters their standard forms, in the notation of glyph.ParseVariants.
	Variants string
	// Dictionary gives words their kinds, as in lexicon.Dictionary. Of spellings with one standard form, the highest kind counts.
	Dictionary        map[string]byte
	Segmenter, Tagger chain.Config
}

// passagesPerFold is how many stretches of the text go to each of the lexicon's folds.
const passagesPerFold = 20

// Train learns a segmenter and its tagger from sentences in the order of their text. Those whose
// Method is method.Taught count for the configs' WeakShare, and those without tags teach only the segmenter.
func Train(ctx context.Context, data []schemas.Sentence, t Training) (*Model, *postag.Model, error) {
	normaliser, err := newNormaliser(t.Variants)
	if err != nil {
		return nil, nil, fmt.Errorf("the variants: %w", err)
	}
	m := &Model{variants: t.Variants, normaliser: normaliser}
	m.setDictionary(t.Dictionary)
	data = m.inStandardForms(data)
	untagged := func(s schemas.Sentence) bool { return len(s.Tags) == 0 }
	tagger, err := postag.Train(ctx, slices.DeleteFunc(slices.Clone(data), untagged), t.Tagger)
	if err != nil {
		return nil, nil, err
	}
	counts, tagging := map[string]int{}, tagger.NewTagger()
	for i, s := range data {
		if untagged(s) {
			data[i].Tags = tagging.Tag(nil, s.Words)
		}
		for _, tag := range data[i].Tags {
			counts[tag]++
		}
	}
	tags, sentences := lexicon.NewTagset(counts, false), make([]lexicon.Sentence, len(data))
	for i, s := range data {
		fold := i * lexicon.Folds * passagesPerFold / len(data) % lexicon.Folds
		sentences[i] = lexicon.Sentence{Words: s.Words, Tags: tags.Tags.AppendIDs(nil, s.Tags), Fold: fold, Weak: s.Method == method.Taught}
	}
	m.lexicon = lexicon.New(tags, sentences)
	m.trie = m.lexicon.Trie(normaliser, &m.dictionary)
	m.segmenter, err = segment.Train(ctx, normaliser, tags, sentences, &m.dictionary, t.Segmenter)
	return m, tagger, err
}

func (m *Model) key(word string) string { return m.normaliser.Key(word, new([]byte)) }

func (m *Model) setDictionary(given map[string]byte) {
	kinds := map[string]byte{}
	for word, kind := range given {
		key := m.key(word)
		kinds[key] = max(kinds[key], kind)
	}
	m.dictionary.Words = slices.Sorted(maps.Keys(kinds))
	for _, word := range m.dictionary.Words {
		m.dictionary.Kinds = append(m.dictionary.Kinds, kinds[word])
	}
}

func (m *Model) inStandardForms(data []schemas.Sentence) []schemas.Sentence {
	data = slices.Clone(data)
	for i, s := range data {
		data[i].Words = make([]string, len(s.Words))
		for k, word := range s.Words {
			data[i].Words[k] = m.key(word)
		}
	}
	return data
}
