package ngram

import (
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
	"github.com/chunkbeam/chunkbeam/internal/learn/toplayer"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// longChunk is the size that stands for itself and all greater ones.
const longChunk = 3

// labelRow counts the chunks of one shape with one label. Names are spelt as
// in a pattern.
type labelRow struct {
	// Size is the number of words: 1, 2, or 3 for more.
	Size  int32  `parquet:"size"`
	First string `parquet:"first,dict"`
	Last  string `parquet:"last,dict"`
	// Next is the tag after the chunk, or >.
	Next  string `parquet:"next,dict"`
	Label string `parquet:"label,dict"`
	Count int64  `parquet:"count"`
}

// A shape packs a chunk's size, last tag, first tag and next tag into 16 bits
// each. shapeMasks keep ever less of it, down to the size alone.
var shapeMasks = [...]uint64{1<<64 - 1, 1<<64 - 1<<16, 1<<64 - 1<<32, 1<<64 - 1<<48}

func shape(size, first, last, next int32) uint64 {
	return uint64(size)<<48 | uint64(last)<<32 | uint64(first)<<16 | uint64(next)
}

// labeller gives a chunk the commonest label for its shape, and backs off to a
// coarser shape where training has no such chunk.
type labeller struct {
	levels [len(shapeMasks)]intmap.Map[int32]
	close  int32 // the token >
	none   int32 // the label of a size that training never had
}

func newLabeller(m *model) (*labeller, error) {
	l := &labeller{close: int32(m.Tags.Len()) + closeToken, none: m.Labels.ID(schemas.NoLabel)}
	type use struct {
		shape uint64
		label int32
	}
	uses := make([]use, len(m.labelRows))
	for i, row := range m.labelRows {
		first, last, next := m.token(row.First), m.token(row.Last), m.token(row.Next)
		if min(first, last, next) < 0 || row.Size < 1 || row.Size > longChunk || row.Count < 1 || row.Count > maxCount {
			return nil, fmt.Errorf("row %d has an unknown tag, or a size or count out of range", i+1)
		}
		uses[i] = use{shape(row.Size, first, last, next), toplayer.Label(row.Label, &m.Labels)}
	}
	// Coarse levels first. A finer one needs an entry only where it differs,
	// and the coarser label keeps ties. Against the next tag, which splits the
	// counts most, it has a start of one.
	for level := len(shapeMasks) - 1; level >= 0; level-- {
		mask := shapeMasks[level]
		totals := map[use]int64{}
		for i, u := range uses {
			totals[use{u.shape & mask, u.label}] += m.labelRows[i].Count
		}
		for _, u := range uses {
			key := u.shape & mask
			leader := l.find(key, level)
			lead := totals[use{key, leader}]
			if level == 0 && l.levels[0].Get(key) == nil {
				lead++
			}
			if totals[use{key, u.label}] > lead {
				*l.levels[level].At(key) = u.label
			}
		}
	}
	return l, nil
}

func (l *labeller) find(shape uint64, level int) int32 {
	for ; level < len(shapeMasks); level++ {
		if label := l.levels[level].Get(shape & shapeMasks[level]); label != nil {
			return *label
		}
	}
	return l.none
}

// labelCache spares a chunker the back-off for the shapes that it met last.
type labelCache [1 << 12]struct {
	shape uint64
	label int32
}

func (l *labeller) label(cache *labelCache, ids []int32, start, end int32) int32 {
	next := l.close
	if int(end) < len(ids) {
		next = ids[end]
	}
	key := shape(min(end-start, longChunk), ids[start], ids[end-1], next)
	slot := &cache[key*0x9E3779B97F4A7C15>>52]
	if slot.shape != key {
		slot.shape, slot.label = key, l.find(key, 0)
	}
	return slot.label
}
