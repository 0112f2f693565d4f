package models

import (
	"cmp"
	"fmt"
	"io/fs"
	"strings"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model"
	langid "github.com/chunkbeam/chunkbeam/internal/rawtext/language"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lemma"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/tokens"
	"github.com/chunkbeam/chunkbeam/internal/results/terms"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
)

// codes has the ISO 639 code of each language that has a model.
var codes = map[string]string{
	"Arabic": "ar", "Cantonese": "yue", "Chinese": "zh", "Czech": "cs", "Dutch": "nl", "English": "en", "Finnish": "fi", "French": "fr",
	"German": "de", "Hebrew": "he", "Hindi": "hi", "Indonesian": "id", "Irish": "ga", "Italian": "it", "Japanese": "ja", "Korean": "ko",
	"Persian": "fa", "Portuguese": "pt", "Romanian": "ro", "Russian": "ru", "Spanish": "es", "Swedish": "sv", "Thai": "th",
	"Turkish": "tr", "Ukrainian": "uk", "Vietnamese": "vi", "Wolof": "wo",
}

// Code returns the ISO 639 code of the choice's language, or "".
func (c Choice) Code() string { return codes[c.Language] }

// LanguageName returns the English name of a language that chunkbeam can tell, or "".
func LanguageName(code string) string {
	for name, own := range codes {
		if own == code {
			return name
		}
	}
	return map[string]string{"pl": "Polish"}[code]
}

// rawVariant is that of a model whose confidences allow for the errors of the built-in tokeniser and tagger.
const rawVariant = "raw"

// languages gives the steps what they need of each built-in language.
type languages struct{}

func init() { steps.Register(languages{}) }

var identifier = sync.OnceValues(func() (*langid.Model, error) {
	files, err := textFiles(archive.LanguagesFile)
	if err != nil {
		return nil, err
	}
	return langid.Load(files)
})

func (languages) Identifier() (*langid.Model, error) { return identifier() }

// textFiles unpacks an archive of data/. One that is not there has no files.
func textFiles(name string) (method.Files, error) {
	packed, err := data.ReadFile("data/" + name)
	if err != nil {
		return nil, nil
	}
	stored, err := archive.Unpack(packed)
	if err != nil {
		return nil, damaged(name, err)
	}
	return stored.Files, nil
}

func (languages) Words(code string, user tokens.User) (*steps.Pack, error) {
	files, err := textFiles(archive.WordsFile(code))
	if err != nil {
		return nil, err
	}
	p := &steps.Pack{}
	p.Tokens, err = tokens.Load(files, code, user)
	if err == nil && files != nil {
		p.Lemmas, err = lemma.Load(files, code)
	}
	return p, err
}

func (l languages) Pack(code string, user tokens.User) (*steps.Pack, error) {
	p, err := l.Words(code, user)
	if err != nil {
		return nil, err
	}
	tagger, err := taggerOf(code)
	if err != nil {
		return nil, err
	}
	if tagger.Segmenter == nil {
		p.NewTagger = withUserTags(func() steps.Tagger { return tagger.Model.NewTagger() }, user.Words)
		return p, nil
	}
	words, err := tagger.Segmenter.UserWords(user.Words)
	if err != nil {
		return nil, fmt.Errorf("--lexicon: %w", err)
	}
	p.NewTagger = func() steps.Tagger { return tagger.Segmenter.NewAnalyser(tagger.Model, words) }
	return p, nil
}

// taggers holds each tagger that has been unpacked, as a function that returns it.
var taggers sync.Map

func taggerOf(code string) (*archive.Tagger, error) {
	get, _ := taggers.LoadOrStore(code, sync.OnceValues(func() (*archive.Tagger, error) {
		packed, err := data.ReadFile("data/" + archive.TaggerFile(code))
		if err != nil {
			return nil, fmt.Errorf("there is no built-in tagger for the language %q", code)
		}
		tagger, err := archive.UnpackTagger(packed)
		if err != nil {
			return nil, damaged(archive.TaggerFile(code), err)
		}
		return tagger, nil
	}))
	return get.(func() (*archive.Tagger, error))()
}

// userTagger gives the words of a user's lexicon the tags that it lists.
type userTagger struct {
	steps.Tagger
	tags map[string]string
}

func withUserTags(newTagger func() steps.Tagger, lexicon string) func() steps.Tagger {
	tags := map[string]string{}
	for line := range strings.Lines(lexicon) {
		fields := strings.Fields(line)
		if len(fields) < 2 || strings.HasPrefix(line, "#") {
			continue
		}
		if tag := fields[len(fields)-1]; strings.Trim(tag, "0123456789") != "" { // and no frequency
			tags[fields[0]] = tag
		}
	}
	if len(tags) == 0 {
		return newTagger
	}
	return func() steps.Tagger { return userTagger{newTagger(), tags} }
}

func (t userTagger) Tag(dst, words []string) []string {
	dst = t.Tagger.Tag(dst, words)
	for i, word := range words {
		own := &dst[len(dst)-len(words)+i]
		*own = cmp.Or(t.tags[word], *own)
	}
	return dst
}

func (languages) Frequencies(code string) (*terms.Frequencies, error) {
	files, err := textFiles(archive.FrequenciesFile(code))
	if err != nil || files == nil {
		return &terms.Frequencies{}, err
	}
	return terms.ReadFrequencies(files[archive.FrequenciesName])
}

// follower returns the model that follows a language's tagger.
func follower(language string) (archive.Entry, bool) {
	_, err := fs.Stat(data, "data/"+archive.TaggerFile(codes[language]))
	e, exists := named(language)
	return e, exists && err == nil
}

func (languages) Chunkers(path string) map[string]string {
	chunkers := map[string]string{}
	wanted, isNamed := entryOf(path)
	for language, code := range codes {
		switch e, ok := follower(language); {
		case !ok:
		case !isNamed || wanted.Name == e.Name:
			chunkers[code] = model.BuiltinPrefix + e.Name + "+" + rawVariant
		case wanted.Tagset == e.Tagset && (wanted.Language == language || wanted.Name == archive.Neutral):
			chunkers[code] = path
		}
	}
	return chunkers
}

func (languages) LanguageOf(path string) string {
	e, _ := entryOf(path)
	return codes[e.Language]
}

// entryOf returns the entry of a built-in model, by a path with any variants.
func entryOf(path string) (archive.Entry, bool) {
	name, isBuiltin := strings.CutPrefix(path, model.BuiltinPrefix)
	name, _, _ = strings.Cut(name, "+")
	e, exists := named(name)
	if !isBuiltin {
		return archive.Entry{}, false
	}
	return e, exists
}

// calibrateForRaw gives a model the calibration of its language's tagger.
func calibrateForRaw(stored *model.Stored, e archive.Entry) error {
	if own, ok := follower(e.Language); !ok || own.Name != e.Name {
		return fmt.Errorf("the built-in model %s has no variant %q (leave it out, and the right one is chosen)", e.Name, rawVariant)
	}
	tagger, err := taggerOf(codes[e.Language])
	if err == nil {
		stored.Calibration, stored.Basis = tagger.Calibration, tagger.Basis
	}
	return err
}

func damaged(name string, cause error) error {
	return fmt.Errorf("the built-in model %s is damaged: %w (install chunkbeam again)", name, cause)
}
