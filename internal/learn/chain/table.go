package chain

import (
	"cmp"
	"errors"
	"math"
	"slices"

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
// and a token's score is the sum of rows from the blocks around it. Rows are summed
// in advance where one shape's values settle another's: a word's suffix goes into
// the word, and a pair of tags into the three that start with it. The block at the
// start of rows is zero, and stands for every feature without weights.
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
		at, *set = len(*set), append(*set, &shape{cells: cells})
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
	roots, limits := derivedByRoot(homes), columnLimits(m.index, derived)
	for _, s := range all {
		s.open(limits, t.width)
	}
	for id := range int32(m.index.Len()) {
		template, values := m.index.Feature(id)
		homes[template].shape.mark(values...)
	}
	for _, group := range roots {
		eachKnown(group, func(value int32) { group[0].root.mark(value) })
	}
	size := (2*feature.Reach + 1) * t.width
	for _, s := range all {
		start := size
		size += s.size()
		if size > math.MaxInt32 {
			return nil, errors.New("the model needs more than 4 GB for its weights (raise --l1 or --feature-count)")
		}
		s.seal(uint32(start))
	}
	t.rows = simd.Table[int16](size)
	t.fill(m, homes)
	for _, group := range roots {
		t.sumDerived(group)
	}
	t.absorbShorter()
	t.listTaps()
	return t, nil
}

// columnLimits returns, for each column, a value above all that have weights.
func columnLimits(index *feature.Index, derived []feature.Derived) []uint32 {
	limits := make([]uint32, feature.MaxColumns)
	for _, d := range derived {
		limits[d.From] = uint32(len(d.Values))
	}
	for id := range int32(index.Len()) {
		template, values := index.Feature(id)
		for k, cell := range index.Templates()[template] {
			limits[cell.Column] = max(limits[cell.Column], uint32(values[k])+1)
		}
	}
	return limits
}

// absorbShorter lets each shape take over the rows of one that it extends.
func (t *table) absorbShorter() {
	slices.SortStableFunc(t.shapes, func(a, b *shape) int { return cmp.Or(len(a.cells)-len(b.cells), len(b.shifts)-len(a.shifts)) })
	for _, s := range t.shapes {
		if at := slices.IndexFunc(t.shapes, s.extends); at >= 0 {
			s.absorb(t.shapes[at], t.rows, t.width)
		}
	}
	t.shapes = slices.DeleteFunc(t.shapes, func(s *shape) bool { return len(s.ownShifts) == 0 })
}

func (t *table) listTaps() {
	for i, s := range t.shapes {
		s.firstOwnRow = s.row(slices.Max(s.ownShifts))
		for _, shift := range s.ownShifts {
			t.taps = append(t.taps, simd.Tap{At: int32(i*stride + shift - s.shifts[0]), Row: int32(s.row(shift) * t.width)})
		}
	}
}

// fill writes the weights of each feature into its block.
func (t *table) fill(m *Model, homes []home) {
	offsets := make([]int, len(homes))
	for i, h := range homes {
		offsets[i] = t.offset(h.shape, h.shift)
	}
	for id := range int32(m.index.Len()) {
		template, values := m.index.Feature(id)
		row := t.rows[homes[template].shape.find(values...)+offsets[template]:][:t.width]
		for _, w := range m.Weights(id) {
			sum := &row[m.steps.lanes[w.Label]]
			*sum = int16(max(math.MinInt16, min(int(*sum)+int(w.Value), math.MaxInt16)))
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
		rows := t.rows[group[0].root.find(value):]
		for i, h := range group {
			if block := h.shape.find(h.derived.Values[value]); block != 0 {
				simd.Add(rows[to[i]:][:t.width], t.rows[block+from[i]:])
			}
		}
	})
}

// plan sorts the templates into shapes.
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
	for from, shapes := range folded {
		for _, s := range shapes { // without gaps, a block is added in one piece
			for i, last := 1, s.shifts[len(s.shifts)-1]; s.shifts[i-1] < last; i++ {
				if next := s.shifts[i-1] + 1; s.shifts[i] != next {
					s.shifts = slices.Insert(s.shifts, i, next)
				}
			}
		}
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
func (t *table) offset(s *shape, shift int) int { return s.row(shift) * t.width }
