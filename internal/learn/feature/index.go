package feature

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
)

// Index gives features the ids 0, 1, 2… in order of arrival. Its methods other
// than Add are safe for concurrent use.
type Index struct {
	templates []Template
	features  []entry
	values    []int32
	// ids goes by template, and then by a hash of the values. An index that was
	// read gets it when first asked, since a chain's decoder never asks.
	ids     []intmap.Map[int32]
	fillIDs sync.Once
}

// entry is a feature: its template, and where its values start.
type entry struct{ template, values int32 }

// NewIndex returns an empty index for templates within the package's limits.
func NewIndex(templates []Template) *Index {
	return &Index{templates: templates, ids: make([]intmap.Map[int32], len(templates))}
}

// Templates returns the templates, which the caller must not change.
func (x *Index) Templates() []Template { return x.templates }

// Len returns the number of features.
func (x *Index) Len() int { return len(x.features) }

// Feature returns a feature's template and the value in each of its cells.
func (x *Index) Feature(id int32) (template int, values []int32) {
	e := x.features[id]
	return int(e.template), x.values[e.values:][:len(x.templates[e.template])]
}

// Add appends, token after token, the id of each template's feature, and
// numbers the features that are new.
func (x *Index) Add(dst []int32, g *Grid) []int32 { return x.rows(dst, g, true) }

// Find is like Add, but gives -1 for a feature that is new.
func (x *Index) Find(dst []int32, g *Grid) []int32 { return x.rows(dst, g, false) }

func (x *Index) rows(dst []int32, g *Grid, add bool) []int32 {
	x.fillIDs.Do(func() {
		for id := range int32(x.Len()) {
			template, values := x.Feature(id)
			*x.ids[template].At(hashOf(values)) = id
		}
	})
	from, width := len(dst), len(x.templates)
	dst = slices.Grow(dst, g.n*width)[:from+g.n*width]
	var buffer [MaxCells]int32
	for t, template := range x.templates {
		values := buffer[:len(template)]
		for i := range g.n {
			for k, c := range template {
				values[k] = g.At(c.Column, i+c.Offset)
			}
			dst[from+i*width+t] = x.id(t, values, add)
		}
	}
	return dst
}

func hashOf(values []int32) uint64 {
	hash := uint64(1)
	for _, v := range values {
		hash = (bits.RotateLeft64(hash, 32) ^ uint64(v)) * 0x9E3779B97F4A7C15
	}
	return hash >> 1 // an intmap takes any key but the greatest
}

func (x *Index) id(template int, values []int32, add bool) int32 {
	hash := hashOf(values)
	if id := x.ids[template].Get(hash); id != nil {
		return *id
	}
	if !add {
		return -1
	}
	id := int32(len(x.features))
	*x.ids[template].At(hash) = id
	x.push(template, values)
	return id
}

func (x *Index) push(template int, values []int32) {
	x.features = append(x.features, entry{int32(template), int32(len(x.values))})
	x.values = append(x.values, values...)
}

// Keep returns an index of the given features alone, numbered in that order.
func (x *Index) Keep(ids []int32) *Index {
	kept := NewIndex(x.templates)
	for _, id := range ids {
		template, values := x.Feature(id)
		kept.push(template, values)
	}
	return kept
}

// Write stores the templates and the features.
func (x *Index) Write(w *binfmt.Writer) {
	writeTemplates(w, x.templates)
	w.Uint(x.Len())
	for id := range int32(x.Len()) {
		template, values := x.Feature(id)
		w.Uint(template)
		for _, v := range values {
			w.Uint(int(v))
		}
	}
}

// ReadIndex is the inverse of Write, for grids with that many columns. The
// index is of use only if r.Err() is nil.
func ReadIndex(r *binfmt.Reader, columns int) *Index {
	x := NewIndex(readTemplates(r, columns))
	var buffer [MaxCells]int32
	n := r.Count()
	x.features, x.values = make([]entry, 0, n), make([]int32, 0, 2*n)
	for range n {
		template := r.Below(len(x.templates))
		if r.Err() != nil {
			break
		}
		values := buffer[:len(x.templates[template])]
		for k := range values {
			values[k] = int32(r.Below(math.MaxInt32 - 1))
		}
		x.push(template, values)
	}
	return x
}

func writeTemplates(w *binfmt.Writer, templates []Template) {
	w.Uint(len(templates))
	for _, t := range templates {
		w.Uint(len(t))
		for _, c := range t {
			w.Uint(c.Column)
			w.Int(c.Offset)
		}
	}
}

func readTemplates(r *binfmt.Reader, columns int) []Template {
	templates := make([]Template, r.Below(MaxTemplates+1))
	for i := range templates {
		templates[i] = make(Template, r.Below(MaxCells+1))
		for k := range templates[i] {
			templates[i][k] = Cell{r.Below(columns), r.Int(-Reach, Reach)}
		}
	}
	return templates
}
