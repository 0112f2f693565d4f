package stage

import (
	"cmp"

	"github.com/parquet-go/parquet-go"

	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/nominal"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Mentions writes a row for each chunk: to its table in Dir, or without one as lines of CSV for a LineReader.
type Mentions struct {
	noResult
	Dir string `json:",omitempty"`
	// Language is that of the sentences that have none.
	Language string
}

// MentionsHeader starts a file of the lines of Mentions.
const MentionsHeader = "\ufeffsource,document,label,start,end,text,head,lemma,confidence\n"

// Open implements Sink.
func (m *Mentions) Open(u *Unit) (Writer, error) {
	var sentence nominal.Sentence
	mention := func(s *schemas.Sentence, i int) schemas.Mention {
		if i == 0 {
			sentence.Load(s)
		}
		return sentence.Mention(s.Chunks[i], cmp.Or(s.Language, m.Language))
	}
	if m.Dir != "" {
		return newRowWriter(u, m.Dir, outdir.Mentions, mention), nil
	}
	return newLineWriter(u, func(dst []byte, s *schemas.Sentence, i int) []byte {
		row := mention(s, i)
		return escape.AppendRow(dst, row.Source, row.Document, row.Label, row.Start, row.End, row.Text, row.Head, row.Lemma, row.Confidence)
	}), nil
}

// rowWriter writes a unit's part of a table that has a row for each chunk. A unit without chunks has no part.
type rowWriter[T any] struct {
	rowOf func(s *schemas.Sentence, chunk int) T
	part  string
	file  *lazyFile
	table *parquet.GenericWriter[T]
	rows  []T
}

func newRowWriter[T any](u *Unit, dir, table string, rowOf func(s *schemas.Sentence, chunk int) T) Writer {
	part := u.partName(table, "parquet")
	return &rowWriter[T]{rowOf: rowOf, part: part, file: u.create(store.Join(dir, part))}
}

func (w *rowWriter[T]) Add(batch []schemas.Sentence) error {
	w.rows = w.rows[:0]
	for i := range batch {
		for chunk := range batch[i].Chunks {
			w.rows = append(w.rows, w.rowOf(&batch[i], chunk))
		}
	}
	if len(w.rows) == 0 {
		return nil
	}
	if w.table == nil {
		w.table = parquetfile.NewWriter[T](w.file)
	}
	_, err := w.table.Write(w.rows)
	return err
}

func (w *rowWriter[T]) Commit() (Receipt, error) {
	if w.table == nil {
		return Receipt{}, nil
	}
	if err := w.table.Close(); err != nil {
		return Receipt{}, err
	}
	return Receipt{Part: w.part}, w.file.commit()
}
