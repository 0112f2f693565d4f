package keycount

import (
	"bytes"
	"io"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// AddSorted hands a sink a whole table, which spares a Spiller the sorting. Keys go to the
// same partition if route returns the same bytes for them, and to every partition if it returns nil.
func AddSorted(sink Sink, table Source, route func(key []byte) []byte) {
	if spiller, ok := sink.(*Spiller); ok {
		spiller.addSorted(table, route)
	} else {
		_ = table.Each(func(key []byte, n int64) error { sink.Add(key, n); return nil }) // only the visitor could fail
	}
}

// addSorted writes one file, which it first builds in memory.
func (s *Spiller) addSorted(table Source, route func(key []byte) []byte) {
	if s.err != nil {
		return
	}
	path, shared := s.nextPath(), s.partitions
	contents, writers := make([]blocks, shared+1), make([]runWriter, shared+1)
	for i := range writers {
		writers[i] = runWriter{w: &contents[i], run: Run{Path: path, Shared: i == shared}}
	}
	s.err = store.Write(s.ctx, path, func(file io.Writer) error {
		err := table.Each(func(key []byte, n int64) error {
			if part := route(key); part != nil {
				return writers[Partition(part, s.partitions)].add(key, n)
			}
			return writers[shared].add(key, n)
		})
		var offset int64
		for i := 0; i < len(writers) && err == nil; i++ {
			w := &writers[i]
			_ = w.flush() // to memory
			w.run.Offset, offset = offset, offset+w.run.Length
			for partition := range s.runs {
				if w.run.Length > 0 && (partition == i || i == shared) {
					s.runs[partition] = append(s.runs[partition], w.run)
				}
			}
			for _, block := range contents[i] {
				if err == nil {
					_, err = file.Write(block)
				}
			}
		}
		return err
	})
}

// blocks keeps what is written to it. Unlike a buffer, it copies that only once.
type blocks [][]byte

func (b *blocks) Write(p []byte) (int, error) {
	*b = append(*b, bytes.Clone(p))
	return len(p), nil
}
