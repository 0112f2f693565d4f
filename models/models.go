// Package models holds chunkbeam's built-in models, and chooses the one that
// fits a text. Importing it links their weights, and lets builtin:NAME stand
// wherever a model's path does. Only a model in use is unpacked.
//
// The command "go run ./models/recipe" rebuilds them all. CREDITS.md in data/
// names the people who labelled their data, and its licences.
package models

import (
	"embed"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
	"github.com/chunkbeam/chunkbeam/models/internal/language"
	"github.com/chunkbeam/chunkbeam/models/internal/tagsets"
)

//go:embed data
var data embed.FS

func init() { model.RegisterBuiltin(read) }

// Info describes a built-in model.
type Info struct {
	// Name follows "builtin:" in the model's path.
	Name     string `json:"name"`
	Language string `json:"language"`
	// Tagset is that of the training data. Mapped names the others that reach the model.
	Tagset string   `json:"tagset"`
	Mapped []string `json:"mapped_tagsets,omitempty"`
	// Chunks is flat, or all for a model of whole trees.
	Chunks  string `json:"chunks"`
	Data    string `json:"data"`
	Licence string `json:"licence"`
	// F is the labelled F on Test, which the model was not trained on.
	F    float64 `json:"f"`
	Test string  `json:"test"`
	// NounF is F on noun phrases of several words. Models of whole trees have none.
	NounF float64 `json:"noun_f,omitempty"`
	// Raw is set for the model that brackets a language's raw text.
	Raw *RawScores `json:"raw,omitempty"`
	// Across holds the scores on the language's other treebanks.
	Across []Across `json:"across,omitempty"`
}

// RawScores says how a language's built-in steps do together on a model's Test, in percent.
type RawScores struct {
	// Code is the language's, in ISO 639.
	Code string `json:"code"`
	// Tags is the share of right tags, and WordsF the chunks' F, both from gold words.
	Tags   float64 `json:"tags,omitempty"`
	WordsF float64 `json:"words_f,omitempty"`
	// F and NounF are from raw text.
	F     float64 `json:"f"`
	NounF float64 `json:"noun_f"`
}

// Across is a model's score on another treebank than its Test, from gold tags.
type Across struct {
	Treebank string `json:"treebank"`
	// Learned says that the model learned other parts of the treebank.
	Learned bool    `json:"learned"`
	F       float64 `json:"f"`
	// Precision is what the model gives when 95 is asked for.
	Precision float64 `json:"precision_at_95"`
}

var index = sync.OnceValue(func() (entries []archive.Entry) {
	text, _ := data.ReadFile("data/" + archive.IndexName)
	_ = json.Unmarshal(text, &entries) // it is compiled in, and a test opens every model that it lists
	return entries
})

// List describes every built-in model.
func List() (list []Info) {
	for _, e := range index() {
		info := Info{e.Name, e.Language, e.Tagset, nil, e.Chunks, e.Data, e.Licence, e.F, e.Test, e.NounF, nil, nil}
		if e.Raw != nil {
			info.Raw = new(RawScores(*e.Raw))
		}
		for _, score := range e.Across {
			info.Across = append(info.Across, Across(score))
		}
		for _, t := range tagsets.All {
			if t.Reaches(e.Tagset, e.Language) && t.Name != e.Tagset {
				info.Mapped = append(info.Mapped, t.Name)
			}
		}
		list = append(list, info)
	}
	return list
}

// Credits returns a page that names the people who labelled the models' data, and its licences.
func Credits() string {
	text, _ := data.ReadFile("data/" + archive.CreditsName)
	return string(text)
}

func find(wanted func(archive.Entry) bool) (archive.Entry, bool) {
	i := slices.IndexFunc(index(), wanted)
	if i < 0 {
		return archive.Entry{}, false
	}
	return index()[i], true
}

func named(name string) (archive.Entry, bool) {
	return find(func(e archive.Entry) bool { return strings.EqualFold(e.Name, name) })
}

// read unpacks a model. Its name may go on with variants, each after a +, which
// select its tag map: a tagset, or for the neutral model the traits of a language.
func read(name string) (*model.Stored, error) {
	parts := strings.Split(strings.ToLower(name), "+")
	e, ok := named(parts[0])
	if !ok {
		var names []string
		for _, e := range index() {
			names = append(names, e.Name)
		}
		return nil, fmt.Errorf("no built-in model is named %q (chunkbeam models describes these: %s)", parts[0], strings.Join(names, ", "))
	}
	tagMap, err := mapOf(e, slices.DeleteFunc(slices.Clone(parts[1:]), func(v string) bool { return v == rawVariant }))
	if err != nil {
		return nil, err
	}
	packed, err := data.ReadFile("data/" + archive.FileName(e.Name))
	if err != nil {
		return nil, err
	}
	stored, err := archive.Unpack(packed)
	if err != nil {
		return nil, damaged(e.Name, err)
	}
	stored.TagMap = tagMap
	if slices.Contains(parts[1:], rawVariant) {
		err = calibrateForRaw(stored, e)
	}
	return stored, err
}

func mapOf(e archive.Entry, variants []string) (string, error) {
	t, _ := tagsets.Find(e.Tagset, e.Language, "")
	refined := map[string]string{}
	for _, variant := range variants {
		if finer, ok := language.Traits[variant]; ok && e.Name == archive.Neutral {
			maps.Copy(refined, finer)
		} else if t, ok = tagsets.Find(e.Tagset, e.Language, variant); !ok {
			return "", fmt.Errorf("the built-in model %s has no variant %q (leave it out, and the right one is chosen)", e.Name, variant)
		}
	}
	return t.Map(refined), nil
}
