// Package postag gives parts of speech to the words of languages that are written
// with spaces. It is a linear chain over each word's spelling, the tags that
// it had in training, and its neighbours.
//
// It takes words as people type them. Training adds copies of sentences in
// lower case, in capitals and as headlines. Addresses, emoji and rare marks get their tags by rule.
package postag

import (
	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
)

// Model is a trained tagger. It is immutable and safe for concurrent use.
type Model struct {
	lexicon *lexicon
	forms   *forms
	chain   *chain.Model
}

// Tags lists the tags that the model gives. The caller must not change them.
func (m *Model) Tags() []string { return m.lexicon.tags }

// Write stores the model.
func (m *Model) Write(w *binfmt.Writer) {
	m.lexicon.write(w)
	w.Texts(m.forms.Names())
	m.chain.Write(w)
}

// Read is the inverse of Write. The model is of use only if r.Err() is nil.
func Read(r *binfmt.Reader) *Model {
	l, spelled := readLexicon(r), r.Texts()
	if r.Err() != nil {
		return nil
	}
	m := &Model{lexicon: l, forms: newForms(l, spelled)}
	m.chain = chain.Read(r, columns, m.forms.derived)
	if m.chain != nil && m.chain.Labels() != len(l.tags) {
		r.Fail("the tagger does not fit its tagset")
	}
	return m
}

// Tagger applies a model, in one goroutine. It holds only buffers for one sentence.
type Tagger struct {
	reader     reader
	decoder    *chain.Decoder
	ruleLabels []int32
}

// NewTagger returns a tagger with buffers of its own.
func (m *Model) NewTagger() *Tagger {
	return &Tagger{reader{speller: speller{lexicon: m.lexicon}, forms: m.forms}, m.chain.NewDecoder(), ruleLabels(m.lexicon.tags)}
}

// Tag appends a tag for each word of a sentence.
func (t *Tagger) Tag(dst, words []string) []string {
	if len(words) == 0 {
		return dst
	}
	t.decoder.Load(t.reader.read(words))
	t.applyRules(words)
	for _, label := range t.decoder.Viterbi() {
		dst = append(dst, t.reader.tags[label])
	}
	return dst
}

// Knows reports whether training saw a word, in any case and with any digits.
func (t *Tagger) Knows(word string) bool {
	return t.reader.forms.Find(word) >= 0 || t.reader.norms.Find(t.reader.normal(word)) >= 0
}
