package stage

import (
	"context"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// Query is the part of a scan that serves phrases and search.
type Query struct {
	// Labels lists those that the user named, so that one which never occurs can be told of.
	Labels []string `json:",omitempty"`
	Search *Search  `json:",omitempty"`
}

// Found is what a Query met.
type Found struct {
	Hits int64 `json:",omitempty"`
	// WithLemmas counts the sentences that have lemmas.
	WithLemmas int64 `json:",omitempty"`
	// Labels holds those of the Query that occur. If one does not, it holds the others of the corpus too, up to maxLabels.
	Labels []string `json:",omitempty"`
}

const maxLabels = 200

// add takes in what another unit met.
func (f *Found) add(other Found) {
	f.Hits, f.WithLemmas = f.Hits+other.Hits, f.WithLemmas+other.WithLemmas
	f.Labels = slices.Compact(slices.Sorted(slices.Values(append(f.Labels, other.Labels...))))
}

// queryScanner does the Query of one unit. A nil one does nothing.
type queryScanner struct {
	found   Found
	missing []string // the Query's labels that have not occurred yet
	hits    *hitWriter
	failed  bool
}

// newScanner returns the scanner of a unit. abort must be called in the end.
func (q *Query) newScanner(ctx context.Context, dir string, unit int) (sc *queryScanner, err error) {
	if q == nil {
		return nil, nil
	}
	if sc = (&queryScanner{missing: slices.Clone(q.Labels)}); q.Search != nil {
		sc.hits, err = q.Search.newHitWriter(ctx, dir, unit)
	}
	return sc, err
}

// see looks at a sentence, and returns it as the scan's tallies should count it.
func (sc *queryScanner) see(s *schemas.Sentence) (*schemas.Sentence, error) {
	if sc == nil {
		return s, nil
	}
	if len(s.Lemmas) > 0 {
		sc.found.WithLemmas++
	}
	if len(sc.missing) > 0 {
		sc.noteLabels(s.Chunks)
		sc.noteLabels(s.Brackets)
	}
	if sc.hits == nil {
		return s, nil
	}
	s, err := sc.hits.search(s)
	sc.failed = err != nil
	return s, err
}

func (sc *queryScanner) noteLabels(chunks []schemas.Chunk) {
	for _, c := range chunks {
		if i := slices.Index(sc.missing, c.Label); i >= 0 {
			sc.missing = slices.Delete(sc.missing, i, i+1)
		} else if len(sc.found.Labels) >= maxLabels || slices.Contains(sc.found.Labels, c.Label) {
			continue
		}
		sc.found.Labels = append(sc.found.Labels, strings.Clone(c.Label))
	}
}

// commit stores the unit's hits. It returns the name of their part, if they have one.
func (sc *queryScanner) commit() (found Found, part string, err error) {
	if sc.hits != nil {
		sc.found.Hits = sc.hits.hits
		part, err = sc.hits.commit()
	}
	return sc.found, part, err
}

func (sc *queryScanner) writeFailed() bool { return sc != nil && sc.failed }

// abort drops what has not been committed.
func (sc *queryScanner) abort() {
	if sc != nil && sc.hits != nil && sc.hits.table != nil {
		sc.hits.table.abort()
	}
}
