package steps

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/model"
)

// Library is the steps for a model outside any job. With no pass over a corpus
// beforehand, a cut-off is the one that gave the precision on held-out data.
type Library struct {
	// Method names the model's.
	Method string
	// Tagged is for sentences that have tags.
	Tagged List
	// Untagged returns those for passages and for words alone, and leaves the markers of Split in.
	Untagged func() (List, error)
}

// NewLibrary opens a model. If path is empty, each language gets its built-in one, and tagged sentences are taken for English.
func NewLibrary(ctx context.Context, path string, o Options) (*Library, error) {
	m, err := Open(ctx, cmp.Or(path, model.BuiltinPrefix+"english"), o)
	if err != nil {
		return nil, err
	}
	cutoff, err := m.Cutoff(o.MinPrecision, o.WholeSentences)
	if err != nil {
		return nil, err
	}
	l := &Library{Method: m.Name()}
	l.Tagged = List{&Check{}, &Bracket{Model: m.Model, Confidence: true}, &Keep{Cutoff: cutoff, Whole: o.WholeSentences}}
	l.Untagged = sync.OnceValues(func() (List, error) {
		named := m
		if path == "" {
			named = nil
		}
		text, err := NewText(named, m.Use, o)
		if err != nil {
			return nil, err
		}
		keep := &Keep{Cutoff: cutoff, Whole: o.WholeSentences}
		keep.ByLanguage, err = cutoffsOf(context.WithoutCancel(ctx), text.Chunkers, o)
		bracket := &Bracket{Model: m.Model, ByLanguage: text.Chunkers, Confidence: true}
		return slices.Concat(List{&Check{}, &Language{text}}, text.Steps(), List{bracket, keep}), err
	})
	return l, nil
}

// cutoffsOf returns the cut-off of each language's model. A model that cannot reach the precision keeps nothing.
func cutoffsOf(ctx context.Context, chunkers map[string]string, o Options) (map[string]float64, error) {
	if o.MinPrecision == 0 {
		return nil, nil
	}
	cutoffs := map[string]float64{}
	for code, path := range chunkers {
		header, _, err := model.ReadHeader(ctx, path)
		if err != nil {
			return nil, err
		}
		cutoffs[code], err = header.Cutoff(o.MinPrecision, o.WholeSentences)
		if err != nil {
			cutoffs[code] = 2
		}
	}
	return cutoffs, nil
}
