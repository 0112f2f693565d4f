package pipelines

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/models"
)

// withTagger plans for input that must be tagged: by the model that is named or
// trained if that has a tagger, and otherwise by the built-in one of each language.
func (r resolver) withTagger(a *analysis) (err error) {
	if r.need == needTags {
		a.MinPrecision = 0
	} else {
		a.role = brackets
	}
	switch {
	case len(r.treebank.Paths) > 0:
		r.training.RawText = cmp.Or(r.training.RawText, "crf")
		return r.withTreebank(a) // whose tagger is known once it is trained
	case r.training.namesAMethod() && r.path == "":
		return usagef("training needs tags, and %s has none (give a --treebank, or tag the text first with chunkbeam convert)", a.input.name)
	case r.in.Chunks == "top" || r.in.Chunks == "base":
		if r.path == "" && a.role == brackets {
			return usagef("the built-in models give flat chunks, or all (for --chunks %s, give a --treebank or a --model)", r.in.Chunks)
		}
	}
	if r.path == "" {
		return r.withBuiltinTagger(a)
	}
	a.model, err = r.open(r.path, r.Options, true)
	if err != nil {
		return err
	}
	a.text, err = steps.NewText(a.model, a.model.Use, r.Options)
	if err != nil || a.text.Tagger != nil {
		return usage(err)
	}
	return r.withMainLanguage(a)
}

func (r resolver) withBuiltinTagger(a *analysis) error {
	use, files, err := model.ReadUse(r.ctx, r.Settings, "")
	if err != nil {
		return err
	}
	a.text, err = steps.NewText(nil, use, r.Options)
	if err != nil {
		return usage(err)
	}
	if a.role != brackets {
		r.recipe.Inputs = append(r.recipe.Inputs, files...)
	} else if r.in.Chunks == tree.All {
		for code, flat := range a.text.Chunkers {
			a.text.Chunkers[code] = strings.TrimSuffix(models.Choice{Model: flat}.Nested().Model, "+raw")
		}
	}
	return r.withMainLanguage(a)
}

// withMainLanguage finds the language of most of the input, whose model is the one that the job reports on.
func (r resolver) withMainLanguage(a *analysis) error {
	if r.Language == "" {
		seen, err := r.glimpse()
		if err != nil {
			return err
		}
		bytes := map[string]int{a.text.Main: 0}
		for _, text := range seen.texts() {
			code, err := steps.Identify(text)
			if err != nil {
				return err
			}
			if a.text.Chunkers[code] != "" {
				bytes[code] += len(text)
			}
		}
		a.text.Main = keycount.Commonest(bytes)[0]
	}
	path := a.text.Chunkers[a.text.Main]
	if a.role != brackets || a.model != nil && a.model.Path == path {
		return nil
	}
	if path == "" {
		return usagef("--chunks all has built-in models only for English and Chinese (train one with chunkbeam train TREEBANK --chunks all)")
	}
	var err error
	a.model, err = r.open(path, r.Options, true)
	return err
}

// checkLanguages tells of the languages of raw documents, and fails a corpus that is mostly in ones that cannot be served.
func checkLanguages(in *input, found map[string]*steps.Documents, out *outcome) error {
	counts := map[string]int64{}
	var all, lacking steps.Documents
	for code, d := range found {
		counts[code], all.Bytes = d.Count, all.Bytes+d.Bytes
	}
	var served, others []string
	for _, code := range keycount.Commonest(counts) {
		d := found[code]
		entry := texttable.Count(d.Count) + " in " + languageName(code)
		if !d.Lacking {
			served = append(served, entry)
			continue
		}
		others = append(others, entry)
		lacking.Bytes, lacking.First = lacking.Bytes+d.Bytes, append(lacking.First, d.First...)
	}
	if len(served) > 0 && found[""] == nil {
		out.note("documents: %s", strings.Join(served, ", "))
	}
	if len(others) == 0 {
		return nil
	}
	which := fmt.Sprintf("%s, such as %s", strings.Join(others, ", "),
		strings.Join(lacking.First[:min(len(lacking.First), shownOfMany)], "; "))
	if 2*lacking.Bytes > all.Bytes {
		return fault(fmt.Errorf("most of %s is in a language that has no model: documents %s "+
			"(chunkbeam models lists the languages; if it is one of them, pass --language; or train a model with --raw-text crf)", in.name, which))
	}
	out.warn("documents in a language that has no model were given no sentences or chunks: " + which + " (documents/ lists them all)")
	return nil
}

func languageName(code string) string {
	if code == "und" {
		return "an unknown language"
	}
	return cmp.Or(models.LanguageName(code), code)
}
