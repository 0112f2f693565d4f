package stage

import (
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/parquetout"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Sentences writes each unit's sentences as a part of the table in Dir.
type Sentences struct {
	noResult
	Dir        string
	As, Scheme string
}

// Open implements Sink.
func (s *Sentences) Open(u *Unit) (Writer, error) {
	name := u.partName(outdir.Sentences, corpus.Extension(s.As))
	return &sentenceWriter{Sentences: s, name: name, file: u.create(store.Join(s.Dir, name))}, nil
}

type sentenceWriter struct {
	*Sentences
	name string
	file *lazyFile
	rows corpus.Writer // nil until there is a sentence
}

func (w *sentenceWriter) Add(batch []schemas.Sentence) (err error) {
	if w.rows == nil && len(batch) > 0 {
		w.rows, err = corpus.NewWriter(w.file, w.As, w.Scheme)
	}
	table, isTable := w.rows.(*parquetout.Writer)
	for i := 0; i < len(batch) && err == nil; i++ {
		if isTable && i+1 < len(batch) {
			table.Expect(batch[i+1].Words)
		}
		err = w.rows.Write(&batch[i])
	}
	return err
}

func (w *sentenceWriter) Commit() (Receipt, error) {
	if w.rows == nil {
		return Receipt{}, nil
	}
	if err := w.rows.Close(); err != nil {
		return Receipt{}, err
	}
	return Receipt{Part: w.name}, w.file.commit()
}

// Totals counts the sentences that a scan accounts for, in Finished.Counts.
type Totals struct{ noResult }

// Open implements Sink.
func (*Totals) Open(u *Unit) (Writer, error) { return summing(nil, u.counts.Count), nil }
