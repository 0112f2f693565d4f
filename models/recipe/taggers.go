package main

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/postag"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// tagged returns a copy of a text with a tagger's tags.
func tagged(m *postag.Model, t text) text {
	t, tagger := slices.Clone(t), m.NewTagger()
	for i := range t {
		t[i].Tags = tagger.Tag(make([]string, 0, len(t[i].Words)), t[i].Words)
	}
	return t
}

// accuracy returns the percentage of tags on which two copies of a text agree.
func accuracy(gold, machine text) float64 {
	var right, all float64
	for i := range gold {
		for k, tag := range gold[i].Tags {
			all++
			if tag == machine[i].Tags[k] {
				right++
			}
		}
	}
	return rounded(100 * right / all)
}

// foldTaggers holds, for each fold, a tagger that did not learn it.
type foldTaggers []*postag.Model

func (b *builder) learnFoldTaggers(t text, folds int, config chain.Config) (taggers foldTaggers, err error) {
	for fold := range folds {
		m, err := postag.Train(b.ctx, outside(t, fold), config)
		if err != nil {
			return nil, err
		}
		taggers = append(taggers, m)
	}
	return taggers, nil
}

// tagged returns a copy of a text with the errors that the tagger makes on new text.
func (taggers foldTaggers) tagged(t text) text {
	t = slices.Clone(t)
	for fold, m := range taggers {
		tagger := m.NewTagger()
		for i := range t {
			if t[i].Offset == int64(fold) {
				t[i].Tags = tagger.Tag(make([]string, 0, len(t[i].Words)), t[i].Words)
			}
		}
	}
	return t
}

var (
	emoji     = strings.Fields("😀 😂 🙂 😍 😭 🙏 👍 👍🏽 🎉 🔥 ❤️ ✨ 🤔 🚀 👨‍👩‍👧 🇪🇺 ☺ :) :-) ;) :(")
	addresses = strings.Fields(`https://example.org/a/page?id=7 http://www.example.com https://example.net/Ab3x www.example.org
		www.example.com/news/2020.html anna@example.org j.smith@mail.example.com info@example.net`)
)

// withWebTokens adds an emoji or an address to a few sentences, since most treebanks have none.
// An address takes the place of a name, or follows the sentence. An emoji stands between chunks.
func withWebTokens(t text, emojiTag, addressTag string) text {
	const share = 50
	t, random := slices.Clone(t), rand.New(rand.NewPCG(1, 2))
	for i := range t {
		s := &t[i]
		switch draw := random.IntN(2 * share); {
		case len(s.Chunks) == 0:
		case draw == 0:
			at := []int{s.Chunks[random.IntN(len(s.Chunks))].End, len(s.Words)}[random.IntN(2)]
			insert(s, at, emoji[random.IntN(len(emoji))], emojiTag)
		case draw == 1:
			at := len(s.Words)
			insert(s, at, addresses[random.IntN(len(addresses))], addressTag)
			s.Chunks = append(s.Chunks, schemas.Chunk{Start: at, End: at + 1, Label: "NP"})
		}
	}
	return t
}

// insert gives a sentence new slices, with one more word between its chunks.
func insert(s *schemas.Sentence, at int, word, tag string) {
	s.Words, s.Tags = slices.Insert(slices.Clone(s.Words), at, word), slices.Insert(slices.Clone(s.Tags), at, tag)
	s.Chunks, s.Lemmas, s.Text = slices.Clone(s.Chunks), nil, ""
	for i, c := range s.Chunks {
		if c.Start >= at {
			s.Chunks[i].Start, s.Chunks[i].End = c.Start+1, c.End+1
		}
	}
}
