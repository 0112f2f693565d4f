package pipelines

import (
	"io"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// writeReview writes the sentences most worth annotating, as a table and as CoNLL.
func (w *workspace) writeReview(queue []schemas.Review, out *outcome) error {
	part := parquetfile.PartName(outdir.Review, 0, "parquet")
	out.wrote(part, outdir.ReviewCoNLL)
	out.note("%d sentences are queued in %s: correct a copy, and give it to train beside the treebank", len(queue), outdir.ReviewCoNLL)
	if err := parquetfile.WriteRows(w.ctx, w.path(part), queue); err != nil {
		return err
	}
	return store.Write(w.ctx, w.path(outdir.ReviewCoNLL), func(file io.Writer) error {
		rows, err := corpus.NewWriter(file, "conll", "")
		if err != nil {
			return err
		}
		for _, row := range queue {
			if err := rows.Write(&schemas.Sentence{Words: row.Words, Tags: row.Tags, Chunks: row.Chunks}); err != nil {
				return err
			}
		}
		return rows.Close()
	})
}
