package labelset

import (
	"cmp"
	"maps"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
)

// edges are the first and last tag of a chunk. An empty one matches any tag.
type edges struct{ first, last string }

// contexts lists what a chunk is looked up by, the most exact first.
func contexts(first, last string) [4]edges {
	return [4]edges{{first, last}, {"", last}, {first, ""}, {}}
}

// guess is the commonest rare label in a context, on count of total chunks.
type guess struct {
	label        string
	count, total int
}

// backoff restores the label of a chunk of the rare class.
type backoff map[edges]guess

func (b backoff) guess(first, last string) (label string, chance float64) {
	for _, e := range contexts(first, last) {
		if g, ok := b[e]; ok {
			return g.label, float64(g.count) / (float64(g.total) + 0.5)
		}
	}
	return "", 0
}

type rareCounts map[edges]map[string]int

func (r rareCounts) add(first, last, label string) {
	for _, e := range contexts(first, last) {
		if r[e] == nil {
			r[e] = map[string]int{}
		}
		r[e][label]++
	}
}

func (r rareCounts) backoff() backoff {
	b := backoff{}
	for e, counts := range r {
		label := keycount.Commonest(counts)[0]
		b[e] = guess{label, counts[label], slice.Sum(maps.Values(counts))}
	}
	return b
}

func (b backoff) write(w *binfmt.Writer) {
	w.Uint(len(b))
	for _, e := range slices.SortedFunc(maps.Keys(b), func(x, y edges) int {
		return cmp.Or(cmp.Compare(x.first, y.first), cmp.Compare(x.last, y.last))
	}) {
		w.Text(e.first)
		w.Text(e.last)
		w.Text(b[e].label)
		w.Uint(b[e].total)
		w.Uint(b[e].count)
	}
}

func readBackoff(r *binfmt.Reader) backoff {
	b := backoff{}
	for range r.Count() {
		e := edges{r.Text(), r.Text()}
		g := guess{label: r.Text(), total: r.Uint()}
		g.count = r.Below(g.total + 1)
		b[e] = g
	}
	return b
}
