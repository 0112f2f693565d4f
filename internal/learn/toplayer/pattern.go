// Package toplayer holds the top layer of a sentence as Tsai (2005) writes it:
// a row of pieces, and the notation <Na:DE:Na+VH> for them.
package toplayer

import (
	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Piece is a chunk, or one word outside all chunks. It starts where the piece
// before it ends, so the pieces of a clause cover it.
type Piece struct {
	End int32
	// Label is an id in a table of labels, or Outside.
	Label int32
}

// Outside is the Label of a word that belongs to no chunk.
const Outside = -1

// Pieces appends the pieces of a bare clause, adding their labels to the
// table. It appends none if the sentence is only tagged. A word labelled with
// its own tag gets that tag's POS layer, which AppendChunk undoes.
func Pieces(dst []Piece, s *schemas.Sentence, layer int, labels *intern.Table) []Piece {
	if s.Method == "" && len(s.Chunks) == 0 {
		return dst
	}
	at := 0
	outsideUntil := func(end int) {
		for ; at < end; at++ {
			dst = append(dst, Piece{int32(at + 1), Outside})
		}
	}
	for _, c := range s.Chunks {
		if c.Start < at || c.Start >= c.End {
			continue
		}
		outsideUntil(c.Start)
		label := c.Label
		if c.End == c.Start+1 && label == s.Tags[c.Start] {
			label = tagset.Layer(label, layer)
		}
		dst, at = append(dst, Piece{int32(c.End), labels.ID(label)}), c.End
	}
	outsideUntil(len(s.Tags))
	return dst
}

// Vocabulary numbers the tags, at one POS layer, and the labels of a model.
type Vocabulary struct {
	Layer        int
	Tags, Labels intern.Table
}

// Number appends the id of each tag. An unknown tag gets Tags.Len().
func (v *Vocabulary) Number(dst []int32, tags []string) []int32 {
	unknown := int32(v.Tags.Len())
	for _, tag := range tags {
		id := v.Tags.Find(tagset.Layer(tag, v.Layer))
		if id < 0 {
			id = unknown
		}
		dst = append(dst, id)
	}
	return dst
}

// AppendChunk appends the chunk, if any, for a piece that begins at start.
// The confidence is rounded to three places, which Parquet stores compactly.
func (v *Vocabulary) AppendChunk(dst []schemas.Chunk, tags []string, start int32, p Piece, confidence float64) []schemas.Chunk {
	if p.Label == Outside {
		return dst
	}
	label := v.Labels.Name(p.Label)
	if tag := tags[start]; p.End == start+1 && len(label) < len(tag) && label == tagset.Layer(tag, v.Layer) {
		label = tag
	}
	confidence = float64(int32(confidence*1000+0.5)) / 1000
	return append(dst, schemas.Chunk{Start: int(start), End: int(p.End), Label: label, Confidence: confidence})
}
