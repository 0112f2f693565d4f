package methods

import (
	"fmt"
	"strings"
)

// Preset is the system of one paper, as the flags that would give it.
type Preset struct {
	Name, Summary string
	Method        string
	Vote          string
	Chunks        string
	RawText       string
	Params        map[string]string
}

// Presets holds the papers' systems.
var Presets = []Preset{
	{
		Name: "tsai", Summary: "BTM at threshold 0.5, then a 4-gram",
		Method: "btm,ngram", Chunks: "top",
	},
	{
		Name: "lee-chen", Summary: "φ² by Definition 4, with learned tags that cannot end a chunk",
		Method: "phi2", Params: map[string]string{"no-end": "learn"},
	},
	{
		Name: "zhang-zhou", Summary: "memory-based base phrases, repaired by rules",
		Method: "mbl-rules", Chunks: "base",
	},
	{
		Name: "chen-zhang-isahara", Summary: "a phrase vote of four learners on WORD+POS, with tag extension",
		Method: "svm,crf,tbl,mbl", Vote: "phrase",
		Params: map[string]string{
			"svm": "pairwise", "label-scheme": "iob2", "features": "word+pos", "window": "2", "extend": "terms,coordination",
		},
	},
	{
		Name: "wang-liao", Summary: "CRFs from raw text to base phrases",
		Method: "crf", Chunks: "base", RawText: "crf", Params: map[string]string{"features": "wang-liao", "n-best-floor": "0"},
	},
}

// FindPreset returns the preset of a name.
func FindPreset(name string) (Preset, error) {
	var names []string
	for _, p := range Presets {
		if p.Name == name {
			return p, nil
		}
		names = append(names, p.Name)
	}
	return Preset{}, fmt.Errorf("unknown preset %q (choose from %s)", name, strings.Join(names, ", "))
}
