package keycount

import (
	"bytes"
	"context"
	"fmt"
	"slices"
)

// maxOpenRuns bounds the files, or connections, that one merge holds open.
const maxOpenRuns = 128

// Merged returns the table that sums the runs. It opens them all at once.
func Merged(ctx context.Context, runs []Run) Source { return merged{ctx, runs} }

// Merge is Merged for any number of runs: it first merges them in groups, into
// files whose names start with prefix, until few enough are left.
func Merge(ctx context.Context, runs []Run, prefix string) (Source, error) {
	for level := 0; len(runs) > maxOpenRuns; level++ {
		var fewer []Run
		for group := range slices.Chunk(runs, maxOpenRuns) {
			run, err := Save(ctx, fmt.Sprintf("%s-%d-%d.run", prefix, level, len(fewer)), Merged(ctx, group))
			if err != nil {
				return nil, err
			}
			fewer = append(fewer, run)
		}
		runs = fewer
	}
	return Merged(ctx, runs), nil
}

type merged struct {
	ctx  context.Context
	runs []Run
}

func (m merged) Each(visit func(key []byte, n int64) error) error {
	var heap runHeap
	for _, run := range m.runs {
		if run.Length == 0 {
			continue
		}
		r, err := openRun(m.ctx, run)
		if err != nil {
			return err
		}
		defer r.file.Close()
		if _, err := r.next(); err != nil {
			return err
		}
		heap = append(heap, r)
	}
	slices.SortFunc(heap, func(a, b *runReader) int { return bytes.Compare(a.key, b.key) })
	var key []byte
	for i := 0; len(heap) > 0; i++ {
		if i%4096 == 0 && m.ctx.Err() != nil {
			return m.ctx.Err()
		}
		var total int64
		for key = append(key[:0], heap[0].key...); len(heap) > 0 && bytes.Equal(heap[0].key, key); {
			total += heap[0].n
			if err := heap.advance(); err != nil {
				return err
			}
		}
		if err := visit(key, total); err != nil {
			return err
		}
	}
	return nil
}

// runHeap keeps the reader with the least key first.
type runHeap []*runReader

// advance moves the first reader on and restores the order.
func (p *runHeap) advance() error {
	h := *p
	more, err := h[0].next()
	if !more {
		h[0], h = h[len(h)-1], h[:len(h)-1]
		*p = h
	}
	for i, child := 0, 1; child < len(h); i, child = child, 2*child+1 {
		if child+1 < len(h) && bytes.Compare(h[child+1].key, h[child].key) < 0 {
			child++
		}
		if bytes.Compare(h[i].key, h[child].key) <= 0 {
			break
		}
		h[i], h[child] = h[child], h[i]
	}
	return err
}
