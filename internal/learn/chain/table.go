package chain

import (
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/base/simd"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
)

const (
	// window is how many tokens are scored at a time.
	window = 128
	// stride is the room for one shape's blocks in a window.
	stride = window + 2*feature.Reach
)

// table is a model's feature weights laid out for decoding.
//
// Templates that differ only by a shift, such as the tag trigrams, form a
// shape. One look-up at each position finds a block with a row for each shift,
// and a token's score is the sum of rows from the blocks around it. The block
// at the start of rows is zero, and stands for every feature without weights.
type table struct {
	width  int
	rows   []int16
	shapes []*shape
	taps   []simd.Tap
	// patches holds, by column, the shapes of the columns derived from it. The
	// blocks of that column include theirs, so only its unknown values need them.
	patches []patch
}

type patch struct {
	from   int
	shapes []*shape
}

// shapeSet gathers templates into shapes.
type shapeSet []*shape

func (set *shapeSet) add(t feature.Template) (s *shape, shift int) {
	cells := slices.Clone(t)
	if len(t) > 0 {
		shift = t[0].Offset
	}
	for k := range cells {
		cells[k].Offset -= shift
	}
	at := slices.IndexFunc(*set, func(s *shape) bool { return slices.Equal(s.cells, cells) })
	if at < 0 {
		at, *set = len(*set), append(*set, newShape(cells))
	}
	s = (*set)[at]
	if i, found := slices.BinarySearch(s.shifts, shift); !found {
		s.shifts = slices.Insert(s.shifts, i, shift)
	}
	return s, shift
}

// home says where the weights of one template go.
type home struct {
	shape *shape
	shift int
	// If the template is one cell of a derived column, they also go to root,
	// the shape of the column that it follows from.
	derived *feature.Derived
	root    *shape
}

func newTable(m *Model, derived []feature.Derived) (*table, error) {
	t := &table{width: m.steps.width}
	homes, all := t.plan(m.index.Templates(), derived)
	for id := range int32(m.index.Len()) {
		template, values := m.index.Feature(id)
		homes[template].shape.cover(values)
	}
	for _, h := range homes {
		if h.root != nil {
			h.root.cover([]int32{int32(len(h.derived.Values))})
		}
	}

	for _, s := range all {
		s.open()
	}
	size := (2*feature.Reach + 1) * t.width
	place := func(s *shape, values ...int32) int32 { return s.place(values, &size, t.width) }
	blocks := make([]int32, m.index.Len())
	for id := range blocks {
		template, values := m.index.Feature(int32(id))
		blocks[id] = place(homes[template].shape, values...)
	}
	roots := derivedByRoot(homes)
	for _, group := range roots {
		eachKnown(group, func(value int32) { place(group[0].root, value) })
	}
	if size > math.MaxInt32 {
		return nil, errors.New("the model needs more than 4 GB for its weights (raise --l1 or --feature-count)")
	}
	var sealing sync.WaitGroup
	sealing.Go(func() {
		for _, s := range all {
			s.seal()
		}
	})
	t.rows = simd.Table[int16](size)
	t.fill(m, homes, blocks)
	sealing.Wait()
	for _, group := range roots {
		t.sumDerived(group)
	}
	return t, nil
}

// fill writes the weights of each feature into its block.
func (t *table) fill(m *Model, homes []home, blocks []int32) {
	offsets := make([]int, len(homes))
	for i, h := range homes {
		offsets[i] = t.offset(h.shape, h.shift)
	}
	for id, block := range blocks {
		template, _ := m.index.Feature(int32(id))
		row := t.rows[int(block)+offsets[template]:][:t.width]
		for _, w := range m.Weights(int32(id)) {
			row[w.Label] = int16(max(math.MinInt16, min(int(row[w.Label])+int(w.Value), math.MaxInt16)))
		}
	}
}

// sumDerived adds the rows of derived columns to those of the values that they follow from.
func (t *table) sumDerived(group []home) {
	to, from := make([]int, len(group)), make([]int, len(group))
	for i, h := range group {
		to[i], from[i] = t.offset(h.root, h.shift), t.offset(h.shape, h.shift)
	}
	eachKnown(group, func(value int32) {
		rows := t.rows[group[0].root.findOne(value):]
		for i, h := range group {
			if block := int(h.shape.findOne(h.derived.Values[value])); block != 0 {
				simd.Add(rows[to[i]:][:t.width], t.rows[block+from[i]:])
			}
		}
	})
}

// plan sorts the templates into shapes, and lists the taps.
func (t *table) plan(templates []feature.Template, derived []feature.Derived) (homes []home, all []*shape) {
	var main shapeSet
	folded := make([]shapeSet, feature.MaxColumns)
	for _, template := range templates {
		at := slices.IndexFunc(derived, func(d feature.Derived) bool { return len(template) == 1 && template[0].Column == d.Column })
		var h home
		if at < 0 {
			h.shape, h.shift = main.add(template)
		} else {
			h.derived = &derived[at]
			h.shape, h.shift = folded[h.derived.From].add(template)
			h.root, _ = main.add(feature.Gram(h.derived.From, h.shift))
		}
		homes = append(homes, h)
	}
	t.shapes, all = main, slices.Clone(main)
	for i, s := range main {
		for k, shift := range s.shifts {
			t.taps = append(t.taps, simd.Tap{At: int32(i*stride + shift - s.shifts[0]), Row: int32(k * t.width)})
		}
	}
	for from, shapes := range folded {
		if len(shapes) > 0 {
			t.patches, all = append(t.patches, patch{from, shapes}), append(all, shapes...)
		}
	}
	return homes, all
}

// derivedByRoot groups the templates of derived columns by the column that they follow from.
func derivedByRoot(homes []home) (groups [][]home) {
	for _, h := range homes {
		if h.root == nil {
			continue
		}
		at := slices.IndexFunc(groups, func(group []home) bool { return group[0].root == h.root })
		if at < 0 {
			at, groups = len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], h)
	}
	return groups
}

// eachKnown visits each known value of the column that a group follows from.
func eachKnown(group []home, visit func(value int32)) {
	for value := range int32(len(group[0].derived.Values)) {
		if value != feature.Unknown {
			visit(value)
		}
	}
}

// offset returns where the row of a shift lies in each block of a shape.
func (t *table) offset(s *shape, shift int) int { return slices.Index(s.shifts, shift) * t.width }

// scratch holds the buffers of score.
type scratch struct {
	starts []int32 // stride for each shape
	keys   [stride]uint64
}

// score sets a row of dst for each token.
func (t *table) score(dst []int16, b *scratch, g *feature.Grid) {
	n, w := g.Len(), t.width
	b.starts = resize(b.starts, len(t.shapes)*stride)
	for lo := 0; lo < n; lo += window {
		hi := min(lo+window, n)
		for i, s := range t.shapes {
			first, last := s.shifts[0], s.shifts[len(s.shifts)-1]
			blocks := b.starts[i*stride:][:hi-lo+last-first]
			if s.find(blocks, b.keys[:], g, lo+first); s.cold() {
				simd.Prefetch(t.rows, blocks, len(s.shifts)*w)
			}
		}
		simd.SumTaps(dst[lo*w:hi*w], t.rows, b.starts, t.taps, w)
	}
	for _, p := range t.patches {
		for i, value := range g.Column(p.from) {
			if value == feature.Unknown {
				t.patch(dst, p.shapes, g, i)
			}
		}
	}
}

// patch adds the rows of the derived columns of one token to those around it.
func (t *table) patch(dst []int16, shapes []*shape, g *feature.Grid, token int) {
	for _, s := range shapes {
		block := int(s.findOne(g.At(s.cells[0].Column, token)))
		if block == 0 {
			continue
		}
		for k, shift := range s.shifts {
			if i := token - shift; i >= 0 && i < g.Len() {
				simd.Add(dst[i*t.width:][:t.width], t.rows[block+k*t.width:])
			}
		}
	}
}
