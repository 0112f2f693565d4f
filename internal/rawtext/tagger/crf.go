package tagger

import (
	"context"
	"math"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/methods/crf"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// trusted returns the count from which the CRF gives a word only the classes that
// it was seen with. A CRF with little data does worse than the dictionary.
func trusted(l *lexicon.Lexicon) int { return min(1+l.Words.Len()/wordsPerCount, maxTrusted) }

const wordsPerCount, maxTrusted = 300, 50

// crfModel is a conditional random field over the classes of tags.
type crfModel struct {
	dictionary *dictionary
	values     *feature.Lexicon
	common     commonWords
	chain      *chain.Model
}

// TrainCRF learns a tagger from the sentences that have the lexicon's tags. Of
// the config it uses the seed, threads and progress.
func TrainCRF(ctx context.Context, l *lexicon.Lexicon, data []lexicon.Sentence, config chain.Config) (*Model, error) {
	words := schemas.Sentence{Words: l.Words.Names(), Tags: make([]string, l.Words.Len())}
	m := newCRFModel(l, feature.Learn(spelled, []schemas.Sentence{words}))
	corpus := chain.NewCorpus(chain.Spec{Labels: l.Classes.Len(), Templates: templates(), Derived: m.common.derived})
	for others, part := range lexicon.EachFold(l.Tagset, data) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := addFold(corpus, newReader(newDictionary(others), m.values, commonWords{}), part); err != nil {
			return nil, err
		}
	}
	config.L1, config.L2, config.Epochs, config.MinCount = 0.2, 3, 12, 2
	var err error
	m.chain, err = crf.Train(ctx, corpus, config)
	return newModel(m.dictionary, m, trusted(l)), err
}

func newCRFModel(l *lexicon.Lexicon, values *feature.Lexicon) *crfModel {
	d := newDictionary(l)
	return &crfModel{dictionary: d, values: values, common: newCommonWords(d, values)}
}

func addFold(corpus *chain.Corpus, r *reader, part []lexicon.Sentence) error {
	var words []word
	var gold []int32
	for _, s := range part {
		words, gold = words[:0], gold[:0]
		for i, tag := range s.Tags {
			words = append(words, word{key: s.Words[i], id: r.Words.Find(s.Words[i])})
			gold = append(gold, r.ClassOf[tag])
		}
		if err := corpus.Add(r.read(words), gold); err != nil {
			return err
		}
	}
	return nil
}

func (m *crfModel) write(w *binfmt.Writer) {
	m.values.Write(w)
	m.chain.Write(w)
}

// ReadCRF is the inverse of Write for a model from TrainCRF. The model is of use
// only if r.Err() is nil.
func ReadCRF(r *binfmt.Reader, l *lexicon.Lexicon) *Model {
	values := feature.ReadLexicon(r)
	if !slices.Equal(values.Set().Columns, spelled.Columns) {
		r.Fail("the tagger has unknown columns")
	}
	if r.Err() != nil {
		return nil
	}
	m := newCRFModel(l, values)
	if m.chain = chain.Read(r, columns, m.common.derived); m.chain != nil && m.chain.Labels() != l.Classes.Len() {
		r.Fail("the tagger does not fit its tagset")
	}
	return newModel(m.dictionary, m, trusted(l))
}

func (m *crfModel) features() int { return m.chain.Index().Len() }

func (m *crfModel) newDecoder() decoder {
	return &crfDecoder{newReader(m.dictionary, m.values, m.common), m.chain.NewDecoder()}
}

type crfDecoder struct {
	reader *reader
	chain  *chain.Decoder
}

func (d *crfDecoder) decode(words []word, candidates func(*word) []int32) []int32 {
	d.chain.Load(d.reader.read(words))
	for i := range words {
		d.chain.Restrict(i, candidates(&words[i])...)
	}
	return d.chain.Viterbi()
}

// LogLikelihood returns the log of the probability of the classes that Tag last
// chose. The bigram model gives 0.
func (t *Tagger) LogLikelihood() float64 {
	d, ok := t.decoder.(*crfDecoder)
	if !ok || len(t.words) == 0 {
		return 0
	}
	return math.Log(d.chain.Probability(0, d.chain.Viterbi()...))
}
