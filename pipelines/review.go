package pipelines

import (
	"io"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/results/review"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// writeReview writes the n sentences most worth annotating, as a table and as CoNLL.
func (d *driver) writeReview(f *finished, n int) error {
	var candidates review.Collector
	for _, receipt := range f.receipts {
		candidates.Merge(receipt.Review)
	}
	queue := candidates.Select(n)
	part := parquetfile.PartName(outdir.Review, 0, "parquet")
	d.out.Parts = append(d.out.Parts, part, outdir.ReviewCoNLL)
	d.note("%d sentences are queued in %s: correct a copy, and give it to train beside the treebank", len(queue), outdir.ReviewCoNLL)
	if err := parquetfile.WriteRows(d.ctx, d.path(part), queue); err != nil {
		return err
	}
	return store.Write(d.ctx, d.path(outdir.ReviewCoNLL), func(file io.Writer) error {
		w, err := corpus.NewWriter(file, "conll", "")
		if err != nil {
			return err
		}
		for _, row := range queue {
			if err := w.Write(&schemas.Sentence{Words: row.Words, Tags: row.Tags, Chunks: row.Chunks}); err != nil {
				return err
			}
		}
		return w.Close()
	})
}
