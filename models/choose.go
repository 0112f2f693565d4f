package models

import (
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
	"github.com/chunkbeam/chunkbeam/models/internal/language"
	"github.com/chunkbeam/chunkbeam/models/internal/tagsets"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// SampleSize is how many sentences Choose wants to see. Fewer will do.
const SampleSize = 2000

// ckipTags names Academia Sinica's tagset, which no built-in model takes.
const ckipTags = "CKIP"

// Choice is the built-in model for a text.
type Choice struct {
	// Model is a path such as "builtin:german", or empty if no built-in model fits.
	Model string
	// Tagset and Language are empty where they are not known.
	Tagset, Language string
}

// String says what was chosen, and how to choose otherwise.
func (c Choice) String() string {
	const otherwise = " (for another, pass --model builtin:NAME; chunkbeam models lists them)"
	switch {
	case c.Tagset == "":
		return "no built-in model knows these tags"
	case c.Tagset == ckipTags:
		return "no built-in model knows CKIP tags (--retag replaces them with tags that one knows)"
	case c.Model == "":
		return "no built-in model is for " + c.Tagset + " tags in this language"
	case c.Language == "":
		return c.Model + ", for " + c.Tagset + " tags in a language that is in doubt or has no model of its own" + otherwise
	}
	return c.Model + ", for " + c.Language + " with " + c.Tagset + " tags" + otherwise
}

// Choose picks the model by the tagset and language of some sentences, which
// should be spread over the text. It looks at their words and tags alone. With
// UPOS tags, doubt about the language means the neutral model.
func Choose(sample []schemas.Sentence) Choice {
	candidates := tagsets.Detect(tagset.Count[int](sample))
	if !mayBeChinese(sample) { // Latin's one-letter tags are all in PKU
		candidates = slices.DeleteFunc(candidates, func(t tagsets.Tagset) bool { return t.Target == tagsets.CTB })
	} else if len(candidates) == 0 && tagset.IsCKIP(sample) {
		return Choice{Tagset: ckipTags, Language: "Chinese"}
	}
	if len(candidates) == 0 {
		return Choice{}
	}
	i := slices.IndexFunc(candidates, func(t tagsets.Tagset) bool { return t.Language == "" || mayBe(t.Language, t, sample) })
	if i < 0 {
		return Choice{Tagset: candidates[0].Name}
	}
	t := candidates[i]
	c := Choice{Tagset: t.Name, Language: t.Language}
	if t.Language == "" {
		c.Language = language.Identify(language.Count(sample, language.IsFunctionTag), matchers())
	}
	e, ok := find(func(e archive.Entry) bool {
		ownLanguage := e.Language == c.Language || c.Language == "" && e.Name == archive.Neutral
		return e.Chunks == "flat" && e.Tagset == t.Target && ownLanguage
	})
	if ok {
		c.Model = path(e, t, sample)
	}
	return c
}

// Nested returns the choice for phrases at every depth, as --chunks all asks for
// them. Its Model is empty if no tree model serves the tagset and language.
func (c Choice) Nested() Choice {
	name, _, _ := strings.Cut(strings.TrimPrefix(c.Model, model.BuiltinPrefix), "+")
	flat, _ := named(name)
	trees, ok := find(func(e archive.Entry) bool {
		return e.Chunks == "all" && e.Tagset == flat.Tagset && e.Language == flat.Language
	})
	c.Model = strings.Replace(c.Model, ":"+name, ":"+trees.Name, 1)
	if !ok {
		c.Model = ""
	}
	return c
}

// Adapt completes the path of a built-in model with the variant for a text:
// builtin:english becomes builtin:english+claws7 for CLAWS's tags. It returns any
// other path as it is, and so one that names its variant.
func Adapt(modelPath string, sample []schemas.Sentence) string {
	name, builtin := strings.CutPrefix(modelPath, model.BuiltinPrefix)
	if !builtin {
		return modelPath
	}
	e, exists := named(name)
	for _, t := range tagsets.Detect(tagset.Count[int](sample)) {
		if exists && t.Reaches(e.Tagset, e.Language) {
			return path(e, t, sample)
		}
	}
	return modelPath
}

func path(e archive.Entry, t tagsets.Tagset, sample []schemas.Sentence) string {
	parts := []string{model.BuiltinPrefix + e.Name}
	if t.Variant != "" {
		parts = append(parts, t.Variant)
	}
	if e.Name == archive.Neutral {
		parts = append(parts, language.TraitsOf(sample)...)
	}
	return strings.Join(parts, "+")
}

var matchers = sync.OnceValue(func() map[string]language.Matcher {
	all := map[string]language.Matcher{}
	for _, e := range index() {
		if e.Signature != nil {
			all[e.Language] = e.Signature.NewMatcher()
		}
	}
	return all
})

// fewWords is a number of function words that says little about a language.
const fewWords = 5

// mayBe reports whether nothing speaks against a text with certain tags being in
// a language. Treebanks of Russian, Hindi and Thai use Penn's tags too.
func mayBe(name string, t tagsets.Tagset, sample []schemas.Sentence) bool {
	switch {
	case t.Target == tagsets.STTS:
		return scriptShare(sample, unicode.Latin) >= 0.5
	case t.Target == tagsets.CTB:
		return mayBeChinese(sample)
	case name == "English" && scriptShare(sample, unicode.Latin) < 0.5:
		return false
	}
	isFunctionTag := language.IsFunctionTag
	if t.Target == tagsets.Penn {
		isFunctionTag = isEnglishFunctionTag
	}
	words := language.Count(sample, isFunctionTag)
	known, _ := matchers()[name].Known(words)
	return words.Total() < fewWords || 10*known >= 6*words.Total()
}

func mayBeChinese(sample []schemas.Sentence) bool { return scriptShare(sample, unicode.Han) >= 0.3 }

// isEnglishFunctionTag knows the articles, prepositions and conjunctions of the English tagsets.
func isEnglishFunctionTag(tag string) bool {
	switch strings.ToUpper(tag) {
	case "DT", "IN", "CC", "TO", "PRP", "AT", "ATI", "AT0", "AT1", "II", "IO", "PRF", "CJC":
		return true
	}
	return false
}

// scriptShare returns the share of a script among the words that start with a letter, or 1 if none does.
func scriptShare(sample []schemas.Sentence, script *unicode.RangeTable) float64 {
	var own, all float64
	for i := range sample {
		for _, word := range sample[i].Words {
			r, _ := utf8.DecodeRuneInString(word)
			if unicode.IsLetter(r) {
				all++
			}
			if unicode.Is(script, r) {
				own++
			}
		}
	}
	if all == 0 {
		return 1
	}
	return own / all
}
