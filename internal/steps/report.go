package steps

import (
	"cmp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/model"
)

// Report is what steps have met on their way.
type Report struct {
	// Tags counts those that the main model looked up.
	Tags model.TagCounts `json:",omitempty"`
	// Languages describes the raw documents of each language.
	Languages map[string]*Documents `json:",omitempty"`
	// Keys has each key of the documents' metadata, with the least few of its values.
	Keys map[string][]string `json:",omitempty"`
}

// Documents is those of one language.
type Documents struct {
	Count, Bytes int64
	// Lacking says that the language cannot be served. First then names a few.
	Lacking bool     `json:",omitempty"`
	First   []string `json:",omitempty"`
}

// How many documents a Report names, and how many values of a key.
const namedDocuments, namedValues = 3, 8

// A reporter is an Applier that has something to report.
type reporter interface{ report() Report }

// Report returns what the chain has met so far.
func (c Chain) Report() (all Report) {
	for _, applier := range c {
		if r, ok := applier.(reporter); ok {
			all.Add(r.report())
		}
	}
	return all
}

// Add adds the report of later sentences.
func (r *Report) Add(next Report) {
	if r.Tags == nil {
		*r = Report{model.TagCounts{}, map[string]*Documents{}, map[string][]string{}}
	}
	r.Tags.Add(next.Tags)
	for code, more := range next.Languages {
		d := cmp.Or(r.Languages[code], &Documents{Lacking: more.Lacking})
		d.Count, d.Bytes = d.Count+more.Count, d.Bytes+more.Bytes
		d.First = append(d.First, more.First[:min(len(more.First), namedDocuments-len(d.First))]...)
		r.Languages[code] = d
	}
	for key, values := range next.Keys {
		r.Keys[key] = withValues(r.Keys[key], values...)
	}
}

// withValues adds to a sorted list of at most namedValues.
func withValues(list []string, values ...string) []string {
	for _, value := range values {
		if at, found := slices.BinarySearch(list, value); !found && at < namedValues {
			list = slices.Insert(list, at, strings.Clone(value))
			list = list[:min(len(list), namedValues)]
		}
	}
	return list
}
