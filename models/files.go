package models

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/models/internal/language"
	"github.com/chunkbeam/chunkbeam/models/internal/tagsets"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// ChooseByFile is Choose for files that may differ in language or tagset. It
// returns the choice for most of the text and, by Sentence.Source, that of each
// file which it clearly does not suit. A file too short to tell goes with the rest.
func ChooseByFile(sample []schemas.Sentence) (all Choice, except map[string]Choice) {
	files := map[string][]schemas.Sentence{}
	for _, s := range sample {
		if len(s.Tags) > 0 {
			files[s.Source] = append(files[s.Source], s)
		}
	}
	all = Choose(sample)
	if len(files) < 2 {
		return all, nil
	}
	own := map[string]Choice{}
	for name, file := range files {
		own[name] = Choose(file)
	}
	exceptions := func() map[string]Choice {
		except := maps.Clone(own)
		maps.DeleteFunc(except, func(name string, c Choice) bool { return all.suits(files[name], c) })
		return except
	}
	if len(exceptions()) == 0 {
		return all, nil
	}
	all = Choose(commonestKind(sample, own))
	return all, exceptions()
}

// kind is what files that can share a model have in common.
func (c Choice) kind() string { return c.Tagset + " " + c.Language }

func commonestKind(sample []schemas.Sentence, own map[string]Choice) []schemas.Sentence {
	tokens := map[string]int{}
	for _, s := range sample {
		tokens[own[s.Source].kind()] += len(s.Tags)
	}
	kind := keycount.Commonest(tokens)[0]
	return slices.DeleteFunc(slices.Clone(sample), func(s schemas.Sentence) bool { return own[s.Source].kind() != kind })
}

// clearTokens is how much of a file it takes to prefer its own choice to one that may serve.
const clearTokens = 50

// suits reports whether c can serve a file, for which Choose gave own.
func (c Choice) suits(file []schemas.Sentence, own Choice) bool {
	tags := tagset.Count[int](file)
	isClear := language.Words(tags).Total() >= clearTokens
	switch {
	case c.Model == own.Model || c.kind() == own.kind():
		return true
	case c.Model == "" || isClear && own.Language != "" && own.Language != c.Language:
		return !isClear
	}
	t := tagsets.All[slices.IndexFunc(tagsets.All, func(t tagsets.Tagset) bool { return t.Name == c.Tagset })]
	if t.Coverage(tags) < 0.75 || isClear && own.Model != "" && own.Tagset != c.Tagset && t.Coverage(tags) < 0.97 {
		return false
	}
	return c.Language == "" || mayBe(c.Language, t, file)
}

// MixedWarning tells a user whose files all get one model which of them it does
// not suit. It is empty if there are none.
func MixedWarning(all Choice, except map[string]Choice) string {
	if len(except) == 0 {
		return ""
	}
	const shown = 3
	var examples []string
	for _, name := range slices.Sorted(maps.Keys(except))[:min(len(except), shown)] {
		examples = append(examples, name+" wants "+cmp.Or(except[name].Model, "a profile"))
	}
	return fmt.Sprintf("the files differ in language or tagset, and %s does not suit %d of them: %s (run each kind of file on its own)",
		cmp.Or(all.Model, "a profile"), len(except), strings.Join(examples, ", "))
}
