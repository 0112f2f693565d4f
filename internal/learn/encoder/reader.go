package encoder

import (
	"slices"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

// Reader holds the buffers for encoding one sentence after another.
type Reader struct {
	input                 neural.Matrix
	blank                 []bool
	wordIDs, tagIDs, rows []int32
	traces                [maxLayers]neural.Trace
}

// MaxContext is how many tokens of a clause's context a network reads.
const MaxContext = 1

// ReadPiece encodes a clause from some word on, or up to most words of it, and returns how
// many that is. The matrix has a row for each and one on either side, and is valid until the next call.
func (r *Reader) ReadPiece(e *Encoder, weights *neural.Weights, clause method.Clause, from, most int) (x neural.Matrix, n int) {
	words, n := clause.Words[from:min(len(clause.Words), clause.Len+MaxContext)], clause.Len-from
	if n > most {
		n = cutPoint(words, most)
		words = words[:n]
	}
	return r.read(e, weights, words, clause.Tags[from:]).Slice(0, n+2), n
}

func (r *Reader) read(e *Encoder, weights *neural.Weights, words, tags []string) neural.Matrix {
	r.blank = append(append(append(r.blank[:0], true), make([]bool, len(words))...), true)
	// All words are found before a row is read, so that their cache misses overlap.
	v, n := &e.vocabulary, len(words)
	r.wordIDs, r.tagIDs = slices.Grow(r.wordIDs[:0], n)[:n], slices.Grow(r.tagIDs[:0], n)[:n]
	v.values[cueWord].Prefetch(words)
	v.values[cueTag].FindAll(r.tagIDs, tags[:n])
	v.values[cueWord].FindAll(r.wordIDs, words)
	if first := e.lstms[0]; weights.IsFixed() && e.firstGates.ready(e, weights.Values) {
		r.sumGates(first.Gates(&r.traces[0], n+2), e, words, tags)
		first.Recur(&r.traces[0], r.blank, weights)
	} else {
		r.input.Resize(n+2, e.Embedding)
		e.Embeddings.Prefetch(r.wordIDs)
		for t, id := range r.wordIDs {
			r.rows = v.appendTagRows(v.appendWordRows(r.rows[:0], words[t], id), tags[t], r.tagIDs[t])
			e.Embeddings.Sum(r.input.Row(t+1), r.rows)
		}
		first.Forward(&r.traces[0], r.input, r.blank, weights)
	}
	for k := 1; k < len(e.lstms); k++ {
		e.lstms[k].Forward(&r.traces[k], r.traces[k-1].Output, r.blank, weights)
	}
	return r.traces[len(e.lstms)-1].Output
}

// firstGates holds what each embedding adds to the gates of the first BiLSTM, which
// spares a token that layer's product. The row of a word or a tag includes those of its
// other cues. A tag's also includes the bias, which is the last row.
type firstGates struct {
	neural.Matrix
	once sync.Once
}

// maxFirstGates bounds firstGates to 32 MB. A larger table would seldom be in a cache.
const maxFirstGates = 8 << 20

// ready fills the table when it is first asked, and reports whether there is one.
func (g *firstGates) ready(e *Encoder, weights []float32) bool {
	g.once.Do(func() {
		if e.Embeddings.Rows*6*e.Units > maxFirstGates {
			return
		}
		g.Matrix = e.lstms[0].Project(e.Embeddings, weights)
		v, rows := &e.vocabulary, []int32(nil)
		for id, ofWord := range v.ofWord {
			rows = appendKnown(rows[:0], ofWord[:])
			g.Sum(g.Row(id), rows)
		}
		for id, ofTag := range v.ofTag {
			rows = append(appendKnown(rows[:0], ofTag[:]), int32(g.Rows-1))
			g.Sum(g.Row(int(v.first[cueTag])+id), rows)
		}
	})
	return g.Rows > 0
}

func (r *Reader) sumGates(gates neural.Matrix, e *Encoder, words, tags []string) {
	v, table := &e.vocabulary, e.firstGates.Matrix
	table.Prefetch(r.wordIDs)
	for t, id := range r.wordIDs {
		r.rows = append(r.rows[:0], id)
		if id < 0 {
			r.rows = v.appendWordRows(r.rows[:0], words[t], id)
		}
		if tag := r.tagIDs[t]; tag >= 0 {
			r.rows = append(r.rows, v.first[cueTag]+tag)
		} else {
			r.rows = append(v.appendTagRows(r.rows, tags[t], tag), int32(table.Rows-1))
		}
		table.Sum(gates.Row(t+1), r.rows)
	}
}
