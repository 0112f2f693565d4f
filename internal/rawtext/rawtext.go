// Package rawtext turns running text into tagged words, by the chain of Wang
// and Liao (2012): normalise, segment, tag the n best segmentations, and build
// compounds. Its other kind, fmm, is the "actual input" of Tsai (2005): forward
// maximum matching and a bigram tagger.
package rawtext

import (
	"fmt"
	"math"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/compound"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/segment"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/tagger"
)

// The kinds of Model, which are the values of --raw-text.
const (
	CRF = "crf"
	FMM = "fmm"
)

var (
	nBestParam = method.AtBracket(method.IntParam("n-best", 4, 1, 64,
		"raw text: how many segmentations of a clause the CRF tagger chooses among"))
	floorParam = method.AtBracket(method.FloatParam("n-best-floor", 0.5, 0, 1,
		"raw text: leave out segmentations that are less likely than this share of the best; 0 tags all of the n best"))
	compoundsParam = method.AtBracket(method.ChoiceParam("compounds",
		"raw text: build the treebank's determiner-measure and reduplicated compounds", "on", "off"))

	unihanParam = method.ChoiceParam("unihan",
		"raw text: read variant characters as the forms that the training data uses", "on", "off")
	segmentationParam = method.ChoiceParam("segmentation",
		"raw text: train on words as they are, or on the commonest form of each string that is divided in more than one way",
		"corpus", "majority")

	lexiconParam = method.Param{
		Name: "lexicon", File: true, AtBracket: true,
		Help:  "raw text: file of words to keep whole, one to a line, each with an optional tag",
		Check: func(text string) error { return new(lexicon.User).Add(text, glyph.NewNormaliser(nil)) },
	}
	abbreviationsParam = method.Param{
		Name: "abbreviations", File: true, AtBracket: true,
		Help: "raw text: file of abbreviations, one to a line, whose full stop ends no sentence",
	}
	variantsParam = method.Param{
		Name: "variants", File: true, AtBracket: true,
		Help: "raw text: file of variant characters, one to a line, each with its standard form",
		Check: func(text string) error {
			_, err := glyph.ParseVariants(text, nil)
			return err
		},
	}
)

// Params are the settings of a Model.
var Params = []method.Param{
	nBestParam, floorParam, compoundsParam, unihanParam, segmentationParam, lexiconParam, abbreviationsParam, variantsParam,
}

// Model is a trained segmenter and tagger. It is immutable and safe for concurrent use.
type Model struct {
	kind string
	// chinese says that the training text was Chinese, which is tagged clause by clause.
	chinese bool
	// userWords and variants are the user's files as training got them.
	userWords, variants string
	// unihan maps the characters that training lacked to its own, in the notation of variants.
	unihan    string
	lexicon   *lexicon.Lexicon
	segmenter *segment.Model // nil for fmm
	tagger    *tagger.Model
	rules     *compound.Rules

	// The rest follows from the above and the options.
	normaliser *glyph.Normaliser
	trie       *lexicon.Trie
	user       *lexicon.User
	nBest      int
	// maxLoss is how far the log-likelihood of a segmentation worth tagging may lie below the best.
	maxLoss   float64
	compounds bool
}

// readUserFiles lays the files in the options over those from training, and those over Unihan.
func (m *Model) readUserFiles(o method.Options) error {
	var table map[rune]rune
	for _, text := range append([]string{m.unihan}, layers(m.variants, o.Text(variantsParam))...) {
		var err error
		if table, err = glyph.ParseVariants(text, table); err != nil {
			return fmt.Errorf("--%s: %w", variantsParam.Name, err)
		}
	}
	m.normaliser, m.user = glyph.NewNormaliser(table), &lexicon.User{}
	for _, text := range layers(m.userWords, o.Text(lexiconParam)) {
		if err := m.user.Add(text, m.normaliser); err != nil {
			return fmt.Errorf("--%s: %w", lexiconParam.Name, err)
		}
	}
	return nil
}

func layers(trained, given string) []string {
	if given == trained {
		return []string{trained}
	}
	return []string{trained, given}
}

// finish readies a trained or loaded Model whose user files have been read.
func (m *Model) finish(o method.Options) *Model {
	m.trie, m.tagger = m.lexicon.Trie(m.normaliser, nil), m.tagger.With(m.user)
	m.nBest, m.compounds = o.Int(nBestParam), o.Text(compoundsParam) == "on"
	m.maxLoss = -math.Log(o.Float(floorParam))
	if m.kind == FMM {
		m.nBest = 1
	}
	return m
}

// Knows reports whether training saw a word, in any spelling with the same normal form.
func (m *Model) Knows(word string) bool {
	var buffer []byte
	return m.lexicon.Words.Find(m.normaliser.Key(word, &buffer)) >= 0
}
