package steps

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/language"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lemma"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/tokens"
	"github.com/chunkbeam/chunkbeam/internal/results/terms"
)

// Pack is what takes one language's running text to tagged words. It is immutable.
type Pack struct {
	Tokens *tokens.Rules
	// Lemmas is nil if the language has none.
	Lemmas *lemma.Rules
	// NewTagger returns a tagger for one goroutine.
	NewTagger func() Tagger
}

// A Tagger appends a tag for each word of a sentence.
type Tagger interface {
	Tag(dst, words []string) []string
}

// A Segmenter is a Tagger that also finds the words, which are pieces of the text.
type Segmenter interface {
	Analyse(words, tags []string, text string) ([]string, []string)
}

// Builtin gives the built-in languages. Package models registers it, so that a program can do without their weights.
type Builtin interface {
	// Identifier returns what tells the language of a text.
	Identifier() (*language.Model, error)
	// Words returns a Pack without a tagger. A language that is not built in gets general rules.
	Words(code string, user tokens.User) (*Pack, error)
	Pack(code string, user tokens.User) (*Pack, error)
	// Frequencies returns those of a language's words in general text, which may be empty.
	Frequencies(code string) (*terms.Frequencies, error)
	// Chunkers returns, by language, the model that follows its tagger. Given a
	// built-in model, it lists that one for the languages that it can serve.
	Chunkers(named string) map[string]string
	// LanguageOf returns the code of a built-in model's language, or "".
	LanguageOf(path string) string
}

var builtin Builtin

// Register is for package models to call from init.
func Register(b Builtin) { builtin = b }

// ErrNoLanguages reports untagged input in a program that lacks the built-in languages.
var ErrNoLanguages = errors.New("the model has no tagger, and this program has no built-in one " +
	`(import _ "github.com/chunkbeam/chunkbeam/models")`)

// Text says how untagged input is taken to tagged words. All the steps that do so share it.
type Text struct {
	// Tagger, if set, is a model with a tagger of its own, which serves every language.
	Tagger *Model `json:",omitempty"`
	// Chunkers lists the languages that can be served otherwise, each with its model.
	Chunkers map[string]string `json:",omitempty"`
	// AnyLanguage serves the others too, with sentences and lemmas but no tags.
	AnyLanguage bool
	User        tokens.User
	// Language is that of every document, or empty to find it. Main is for those that are too short to tell.
	Language, Main string
	// LineEnds is "sentence" or "space", or empty to find that for each document.
	LineEnds string

	packs sync.Map // of *pool.Lazy[*Pack], by language
}

// sharedPacks holds one copy of each built-in pack for all the steps of a process.
var sharedPacks pool.Shared[Pack]

func (t *Text) serves(code string) bool {
	return t.Tagger != nil || t.AnyLanguage || t.Chunkers[code] != ""
}

func (t *Text) pack(ctx context.Context, code string) (*Pack, error) {
	lazy, _ := t.packs.LoadOrStore(code, &pool.Lazy[*Pack]{})
	return lazy.(*pool.Lazy[*Pack]).Get(func() (*Pack, error) {
		if t.Tagger != nil {
			return t.ownPack(ctx, code)
		}
		if t.AnyLanguage {
			return builtin.Words(code, t.User)
		}
		return sharedPacks.Get(fmt.Sprintf("%s %q", code, t.User), func() (*Pack, error) { return builtin.Pack(code, t.User) })
	})
}

func (t *Text) ownPack(ctx context.Context, code string) (*Pack, error) {
	m, err := t.Tagger.Load(ctx)
	if err != nil {
		return nil, err
	}
	p := &Pack{NewTagger: func() Tagger { return m.Tagger.NewAnalyser() }}
	if builtin == nil {
		p.Tokens, err = tokens.Load(nil, "", t.User)
		return p, err
	}
	words, err := builtin.Words(code, t.User)
	if err == nil {
		p.Tokens = words.Tokens
	}
	return p, err
}

// byLanguage returns a function that gives what create makes of each language's pack. It is for one goroutine.
func byLanguage[T any](ctx context.Context, t *Text, create func(*Pack) T) func(code string) (T, error) {
	made := map[string]T{}
	return func(code string) (T, error) {
		value, ok := made[code]
		if !ok {
			p, err := t.pack(ctx, code)
			if err != nil {
				return value, err
			}
			value = create(p)
			made[code] = value
		}
		return value, nil
	}
}

// The settings that apply to every language's words.
const lexiconSetting, abbreviationsSetting = "lexicon", "abbreviations"

// NewText returns how to tag text for a model, or if that is nil for the built-in model of each language.
func NewText(m *Opened, use model.Use, o Options) (*Text, error) {
	t := &Text{Language: strings.ToLower(o.Language), Main: "en", LineEnds: o.LineEnds}
	t.User = tokens.User{Abbreviations: use.Settings[abbreviationsSetting], Words: use.Settings[lexiconSetting]}
	switch {
	case o.LineEnds != "" && o.LineEnds != "sentence" && o.LineEnds != "space":
		return nil, fmt.Errorf("line ends are %q: want sentence or space", o.LineEnds)
	case m != nil && m.RawText != "":
		t.Tagger, t.Main = &m.Model, ""
		return t, nil
	case builtin == nil:
		return nil, ErrNoLanguages
	case m == nil:
		t.Chunkers = builtin.Chunkers("")
	case model.IsBuiltin(m.Path):
		t.Chunkers = builtin.Chunkers(m.Path)
	default:
		t.Chunkers = builtin.Chunkers("")
		for code := range t.Chunkers {
			t.Chunkers[code] = m.Path
		}
	}
	codes := slices.Sorted(maps.Keys(t.Chunkers))
	switch {
	case len(codes) == 0:
		return nil, fmt.Errorf("%s is for tags that no built-in tagger gives (name no model, and one is chosen)", m.Path)
	case t.Language != "" && !t.serves(t.Language):
		return nil, fmt.Errorf("there is no tagger for the language %q (want one of %s)", o.Language, strings.Join(codes, ", "))
	case !t.serves(t.Main):
		t.Main = codes[0]
	}
	t.Main = cmp.Or(t.Language, t.Main)
	return t, nil
}

// Steps returns those that follow Language, and take passages or untagged words to tags and lemmas.
func (t *Text) Steps() List { return List{&Split{t}, &Tokenise{t}, &Tag{t}, &Lemmas{t}} }
