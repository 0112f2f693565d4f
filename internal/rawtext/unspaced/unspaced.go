// Package unspaced finds the words of the built-in languages that are written
// without spaces: Chinese, Cantonese, Japanese and Thai. It is the segmenter of
// Wang and Liao with a dictionary, and package postag tags its first choice.
//
// Both see characters in their standard forms, so one model reads simplified and traditional Chinese.
package unspaced

import (
	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/postag"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/segment"
)

// Model is a trained segmenter. It is immutable and safe for concurrent use.
type Model struct {
	variants   string
	lexicon    *lexicon.Lexicon
	dictionary lexicon.Dictionary
	segmenter  *segment.Model

	// These follow from the above.
	normaliser *glyph.Normaliser
	trie       *lexicon.Trie
}

func newNormaliser(variants string) (*glyph.Normaliser, error) {
	table, err := glyph.ParseVariants(variants, nil)
	return glyph.NewNormaliser(table).ForUnspaced(), err
}

// Write stores the model.
func (m *Model) Write(w *binfmt.Writer) {
	w.Text(m.variants)
	m.lexicon.Write(w)
	w.Texts(m.dictionary.Words)
	w.Text(string(m.dictionary.Kinds))
	m.segmenter.Write(w)
}

// Read is the inverse of Write. The model is of use only if r.Err() is nil.
func Read(r *binfmt.Reader) *Model {
	m := &Model{variants: r.Text(), lexicon: lexicon.Read(r)}
	m.dictionary = lexicon.Dictionary{Words: r.Texts(), Kinds: []byte(r.Text())}
	m.segmenter = segment.Read(r)
	normaliser, err := newNormaliser(m.variants)
	if err != nil || len(m.dictionary.Words) != len(m.dictionary.Kinds) {
		r.Fail("the segmenter's tables do not fit")
	}
	if r.Err() != nil {
		return nil
	}
	m.normaliser, m.trie = normaliser, m.lexicon.Trie(normaliser, &m.dictionary)
	return m
}

// UserWords reads a user's lexicon, which may be empty. Its words match in either script.
func (m *Model) UserWords(text string) (*lexicon.User, error) {
	user := &lexicon.User{}
	return user, user.Add(text, m.normaliser)
}

// Analyser segments and tags text, for one goroutine.
type Analyser struct {
	normaliser *glyph.Normaliser
	user       *lexicon.User
	segmenter  *segment.Segmenter
	tagger     *postag.Tagger

	units []glyph.Unit
	keys  []string
	// spelled holds the bytes of the keys that differ from their words.
	spelled []byte
}

// NewAnalyser returns an analyser with buffers of its own. It takes the tagger that Train returned with the model.
func (m *Model) NewAnalyser(tagger *postag.Model, user *lexicon.User) *Analyser {
	return &Analyser{normaliser: m.normaliser, user: user, segmenter: segment.New(m.segmenter, m.trie, user), tagger: tagger.NewTagger()}
}

// Analyse appends the words of a sentence and their tags. The words are pieces
// of the text, and hold all of it but white space and invisible characters.
func (a *Analyser) Analyse(words, tags []string, text string) ([]string, []string) {
	a.units = a.normaliser.Units(a.units[:0], text)
	if len(a.units) == 0 {
		return words, tags
	}
	first, start := len(words), 0
	for _, end := range a.segmenter.Best(a.units, a.segmenter.Gaps(a.units)) {
		words = append(words, text[a.units[start].Start:a.units[end-1].End])
		start = end
	}
	return words, a.Tag(tags, words[first:])
}

// Tag appends a tag for each word of a sentence. A word of the user's gets the first tag that is listed with it.
func (a *Analyser) Tag(dst, words []string) []string {
	a.keys, a.spelled = a.keys[:0], a.spelled[:0]
	for _, word := range words {
		a.keys = append(a.keys, a.normaliser.Key(word, &a.spelled))
	}
	first := len(dst)
	dst = a.tagger.Tag(dst, a.keys)
	if a.user.Words.Len() == 0 {
		return dst
	}
	for i, key := range a.keys {
		if id := a.user.Words.Find(key); id >= 0 && len(a.user.Tags[id]) > 0 {
			dst[first+i] = a.user.Tags[id][0]
		}
	}
	return dst
}
