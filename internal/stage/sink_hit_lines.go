package stage

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/chunkbeam/chunkbeam/internal/results/concordance"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// LineStyle says how a hit is written: as a line of CSV, or else with Width cells of context.
type LineStyle struct {
	CSV   bool
	Width int
}

func (l LineStyle) appendLine(dst []byte, s *schemas.Sentence, hit schemas.Chunk) []byte {
	if l.CSV {
		return concordance.AppendCSV(dst, concordance.Row(s, matchOf(hit)))
	}
	return concordance.AppendLine(dst, s, matchOf(hit), l.Width)
}

// HitLines leaves the hits as lines of text, for a LineReader.
type HitLines struct {
	noResult
	LineStyle
}

func batchPath(dir string, unit, batch int) string {
	return fmt.Sprintf("%s.%d", unitPath(dir, "lines", unit), batch)
}

// A unit hands on its lines in batches, each a file whose first byte says
// whether more follow. Where batches end depends on the input alone, so a
// retry writes the same files. The first are small, to reach the user at once.
const (
	moreBatches, lastBatch = '+', '.'
	firstBatchWords        = 2 << 10
	maxBatchWords          = 2 << 20
	maxBatchBytes          = 4 << 20
)

// Open implements Sink.
func (h *HitLines) Open(u *Unit) (Writer, error) {
	return newLineWriter(u, func(dst []byte, s *schemas.Sentence, i int) []byte { return h.appendLine(dst, s, s.Chunks[i]) }), nil
}

// appendLine appends the line for one of a sentence's chunks.
type appendLine func(dst []byte, s *schemas.Sentence, chunk int) []byte

func newLineWriter(u *Unit, line appendLine) Writer {
	w := &lineWriter{appendLine: line, unit: u, lines: []byte{moreBatches}, batchWords: maxBatchWords}
	if u.Number == 0 || u.Number == sliceUnit(0, 0) {
		w.batchWords = firstBatchWords
	}
	return eachSentence{w.add, w.commit}
}

type lineWriter struct {
	appendLine        appendLine
	unit              *Unit
	lines             []byte
	batch             int
	words, batchWords int
}

func (w *lineWriter) add(s *schemas.Sentence) error {
	for i := range s.Chunks {
		w.lines = w.appendLine(w.lines, s, i)
		if len(w.lines) > maxBatchBytes {
			if err := w.writeBatch(); err != nil {
				return err
			}
		}
	}
	w.words += len(s.Words)
	if w.words < w.batchWords || len(w.lines) == 1 {
		return nil
	}
	w.words, w.batchWords = 0, min(4*w.batchWords, maxBatchWords)
	return w.writeBatch()
}

func (w *lineWriter) writeBatch() error {
	err := store.WriteFile(w.unit.ctx, batchPath(w.unit.Dir, w.unit.Number, w.batch), w.lines)
	w.lines, w.batch = w.lines[:1], w.batch+1
	return err
}

func (w *lineWriter) commit() (Receipt, error) {
	w.lines[0] = lastBatch
	return Receipt{}, w.writeBatch()
}

// LineReader reads the lines of a search in the order of the corpus, while it runs or after.
type LineReader struct {
	// Dir is the stage's folder, and Shards how many it has.
	Dir    string
	Shards int
	// Running, unless nil, is open while the stage runs. Batches are then removed once they are read.
	Running <-chan struct{}

	shard, batch int
	slice        int // from 1; 0 while the shard is not known to have slices
}

// Each visits every batch of lines. It fails with fs.ErrNotExist if the stage has ended without one.
func (r *LineReader) Each(ctx context.Context, visit func(lines []byte) error) error {
	pause, running := 5*time.Millisecond, r.Running
	if !store.IsLocal(r.Dir) {
		pause = 500 * time.Millisecond
	}
	for r.shard < r.Shards {
		lines, err := r.next(ctx)
		if errors.Is(err, fs.ErrNotExist) && running != nil {
			select {
			case <-running:
				running = nil
			case <-time.After(pause):
			}
		} else if err != nil {
			return err
		} else if err := visit(lines); err != nil {
			return err
		}
	}
	return nil
}

// next returns a batch, or no lines if it has only moved on.
func (r *LineReader) next(ctx context.Context) ([]byte, error) {
	path := batchPath(r.Dir, r.shard, r.batch)
	if r.slice > 0 {
		path = batchPath(r.Dir, sliceUnit(r.shard, r.slice-1), r.batch)
	}
	data, err := store.ReadFile(ctx, path)
	switch {
	case errors.Is(err, fs.ErrNotExist) && r.batch == 0 && r.slice == 0:
		if _, err = store.Stat(ctx, batchPath(r.Dir, sliceUnit(r.shard, 0), 0)); err == nil {
			r.slice = 1
		}
		return nil, err
	case errors.Is(err, fs.ErrNotExist) && r.batch == 0:
		var whole UnitReceipt
		if store.ReadJSON(ctx, unitPath(r.Dir, receiptDir, r.shard), &whole) != nil || whole.Slices >= r.slice {
			return nil, err
		}
		r.shard, r.slice = r.shard+1, 0
		return nil, nil
	case err != nil:
		return nil, err
	case len(data) == 0:
		return nil, fmt.Errorf("%s is damaged (start again with --overwrite)", path)
	case data[0] == moreBatches:
		r.batch++
	case r.slice > 0:
		r.slice, r.batch = r.slice+1, 0
	default:
		r.shard, r.batch = r.shard+1, 0
	}
	if r.Running != nil {
		_ = store.Remove(ctx, path) // only to spare the disk
	}
	return data[1:], nil
}
