package stage

import (
	"context"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// Labels notes whether the corpus has what a query asks for: its labels, and lemmas.
type Labels struct {
	Wanted []string

	total Found
}

// Found is what a corpus has.
type Found struct {
	// WithLemmas counts the sentences that have lemmas.
	WithLemmas int64
	// Labels holds the wanted ones that occur. If one does not, it holds the others of the corpus too, up to maxLabels.
	Labels []string
}

const maxLabels = 200

// Found returns the result.
func (l *Labels) Found() Found { return l.total }

// Open implements Sink.
func (l *Labels) Open(*Unit) (Writer, error) {
	var found Found
	missing := slices.Clone(l.Wanted)
	note := func(chunks []schemas.Chunk) {
		for _, c := range chunks {
			if i := slices.Index(missing, c.Label); i >= 0 {
				missing = slices.Delete(missing, i, i+1)
			} else if len(found.Labels) >= maxLabels || slices.Contains(found.Labels, c.Label) {
				continue
			}
			found.Labels = append(found.Labels, strings.Clone(c.Label))
		}
	}
	return summing(&found, func(s *schemas.Sentence) {
		if len(s.Lemmas) > 0 {
			found.WithLemmas++
		}
		if len(missing) > 0 {
			note(s.Chunks)
			note(s.Brackets)
		}
	}), nil
}

// Merge implements Sink.
func (l *Labels) Merge(_ context.Context, r Receipt) error {
	return mergeWith(r, func(next *Found) {
		l.total.WithLemmas += next.WithLemmas
		l.total.Labels = slices.Compact(slices.Sorted(slices.Values(append(l.total.Labels, next.Labels...))))
	})
}
