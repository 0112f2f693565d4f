// Package rawtext turns running text into tagged words, by the chain of Wang
// and Liao (2012): normalise, segment, tag the n best segmentations, and build
// compounds. Its other kind, fmm, is the "actual input" of Tsai (2005): forward
// maximum matching and a bigram tagger.
package rawtext

import (
	"fmt"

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
	nBestParam     = method.AtBracket(method.IntParam("n-best", 4, 1, 64, "raw text: how many segmentations of a clause the CRF tagger chooses among"))
	compoundsParam = method.AtBracket(method.ChoiceParam("compounds", "raw text: build the treebank's determiner-measure and reduplicated compounds", "on", "off"))

	lexiconParam = method.Param{
		Name: "lexicon", Help: "raw text: file of words to keep whole, one to a line, each with an optional tag", File: true, AtBracket: true,
		Check: func(text string) error { return new(lexicon.User).Add(text, glyph.NewFolder(nil)) },
	}
	variantsParam = method.Param{
		Name: "variants", Help: "raw text: file of variant characters, one to a line, each with its standard form", File: true, AtBracket: true,
		Check: func(text string) error {
			_, err := glyph.ParseVariants(text, nil)
			return err
		},
	}
)

// Params are the settings of a Model. All may change without training again.
var Params = []method.Param{nBestParam, compoundsParam, lexiconParam, variantsParam}

// Model is a trained segmenter and tagger. It is immutable and safe for concurrent use.
type Model struct {
	kind string
	// chinese says that the training text was Chinese, which is tagged clause by clause.
	chinese bool
	// userWords and variants are the user's files as training got them.
	userWords, variants string
	lexicon             *lexicon.Lexicon
	segmenter           *segment.Model // nil for fmm
	tagger              *tagger.Model
	rules               *compound.Rules

	// The rest follows from the above and the options.
	folder    *glyph.Folder
	trie      *lexicon.Trie
	user      *lexicon.User
	nBest     int
	compounds bool
}

// readUserFiles lays the files in the options over those from training.
func (f *Model) readUserFiles(o method.Options) error {
	var table map[rune]rune
	for _, text := range layers(f.variants, o.Text(variantsParam)) {
		var err error
		if table, err = glyph.ParseVariants(text, table); err != nil {
			return fmt.Errorf("--%s: %w", variantsParam.Name, err)
		}
	}
	f.folder, f.user = glyph.NewFolder(table), &lexicon.User{}
	for _, text := range layers(f.userWords, o.Text(lexiconParam)) {
		if err := f.user.Add(text, f.folder); err != nil {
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
func (f *Model) finish(o method.Options) *Model {
	f.trie, f.tagger = f.lexicon.Trie(f.folder), f.tagger.With(f.user)
	f.nBest, f.compounds = o.Int(nBestParam), o.Text(compoundsParam) == "on"
	if f.kind == FMM {
		f.nBest = 1
	}
	return f
}

// Knows reports whether training saw a word, in any spelling with the same normal form.
func (f *Model) Knows(word string) bool {
	var buffer []byte
	return f.lexicon.Words.Find(f.folder.Key(word, &buffer)) >= 0
}
