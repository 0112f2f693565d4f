package stage

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/chunkbeam/chunkbeam/internal/base/sample"
	"github.com/chunkbeam/chunkbeam/internal/query"
	"github.com/chunkbeam/chunkbeam/internal/results/concordance"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Search says what a scan looks for, and where its hits go: to a sample, to a
// table, to lines, or with none of those nowhere. The scan's tallies see the
// hits in place of the chunks.
type Search struct {
	Pattern string
	// Keep, if positive, is the size of the sample: a random one by Seed, or else the first hits.
	Keep   int
	Random bool
	Seed   int64
	// Dir is the output folder, if each unit writes a part of the Parquet table.
	Dir string `json:",omitempty"`
	// Lines asks for lines of text: those of CSV, or else with Width cells of context.
	Lines, CSV bool
	Width      int
}

func (s *Search) appendLine(dst []byte, sentence *schemas.Sentence, m query.Match) []byte {
	if s.CSV {
		return concordance.AppendCSV(dst, concordance.Row(sentence, m))
	}
	return concordance.AppendLine(dst, sentence, m, s.Width)
}

func batchPath(dir string, unit, batch int) string {
	return fmt.Sprintf("%s.%d", unitPath(dir, outdir.Hits, unit), batch)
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

// hitWriter searches the sentences of one unit.
type hitWriter struct {
	*Search
	ctx      context.Context
	stageDir string
	unit     int
	searcher *query.Searcher
	hits     int64
	asChunks schemas.Sentence
	sample   sample.Lowest[concordance.Drawn]

	table *lazyFile
	rows  *parquet.GenericWriter[schemas.Hit]

	lines             []byte
	batch             int
	words, batchWords int
}

func (s *Search) newHitWriter(ctx context.Context, dir string, unit int) (*hitWriter, error) {
	q, err := query.Parse(s.Pattern)
	if err != nil {
		return nil, err
	}
	w := &hitWriter{Search: s, ctx: ctx, stageDir: dir, unit: unit, searcher: q.NewSearcher()}
	if w.sample.Size, w.lines, w.batchWords = s.Keep, []byte{moreBatches}, maxBatchWords; unit == 0 || unit == sliceUnit(0, 0) {
		w.batchWords = firstBatchWords
	}
	if s.Dir != "" && s.Keep == 0 {
		w.table = &lazyFile{ctx: ctx, path: store.Join(s.Dir, w.partName())}
		w.rows = parquetfile.NewWriter[schemas.Hit](w.table)
	}
	return w, nil
}

func (w *hitWriter) partName() string { return partName(outdir.Hits, w.unit, "parquet") }

// search returns the sentence with its hits for chunks.
func (w *hitWriter) search(s *schemas.Sentence) (*schemas.Sentence, error) {
	chunks := w.asChunks.Chunks[:0]
	matches := w.searcher.Find(s)
	var sentenceKey uint64
	if w.Random && len(matches) > 0 {
		sentenceKey = concordance.SentenceKey(w.Seed, s)
	}
	for _, m := range matches {
		chunks = append(chunks, schemas.Chunk{Start: m.Start, End: m.End})
		if err := w.add(s, m, sentenceKey); err != nil {
			return nil, err
		}
	}
	w.hits += int64(len(chunks))
	w.asChunks = *s
	w.asChunks.Chunks, w.asChunks.Brackets = chunks, nil
	if w.words += len(s.Words); w.words < w.batchWords || len(w.lines) == 1 {
		return &w.asChunks, nil
	}
	w.words, w.batchWords = 0, min(4*w.batchWords, maxBatchWords)
	return &w.asChunks, w.writeBatch()
}

func (w *hitWriter) add(s *schemas.Sentence, m query.Match, sentenceKey uint64) error {
	switch {
	case w.Keep > 0:
		var key uint64
		if w.Random {
			key = concordance.MatchKey(sentenceKey, m)
		}
		if w.sample.Wants(key) {
			w.sample.Add(key, concordance.Drawn{Hit: concordance.Row(s, m), Line: w.appendLine(nil, s, m)})
		}
	case w.table != nil:
		_, err := w.rows.Write([]schemas.Hit{concordance.Row(s, m)})
		return err
	case w.Lines:
		if w.lines = w.appendLine(w.lines, s, m); len(w.lines) > maxBatchBytes {
			return w.writeBatch()
		}
	}
	return nil
}

func (w *hitWriter) writeBatch() error {
	err := store.WriteFile(w.ctx, batchPath(w.stageDir, w.unit, w.batch), w.lines)
	w.lines, w.batch = w.lines[:1], w.batch+1
	return err
}

// commit returns the name of the unit's part of the table, if it has one.
func (w *hitWriter) commit() (part string, err error) {
	switch {
	case w.Keep > 0:
		return "", store.Write(w.ctx, batchPath(w.stageDir, w.unit, 0), func(file io.Writer) error {
			return gob.NewEncoder(file).Encode(&w.sample)
		})
	case w.table != nil && w.hits > 0:
		if err := w.rows.Close(); err != nil {
			return "", err
		}
		return w.partName(), w.table.commit()
	case w.Lines:
		w.lines[0] = lastBatch
		return "", w.writeBatch()
	}
	return "", nil
}

// Sample returns the sample of a search that has finished in the stage folder dir.
func (s *Search) Sample(ctx context.Context, dir string, receipts []Receipt) ([]concordance.Drawn, error) {
	merged := sample.Lowest[concordance.Drawn]{Size: s.Keep}
	for i := 0; i < len(receipts) && merged.Wants(0); i++ {
		path := batchPath(dir, receipts[i].Unit, 0)
		file, err := store.Open(ctx, path, 0, -1)
		if err != nil {
			return nil, err
		}
		var drawn sample.Lowest[concordance.Drawn]
		err = gob.NewDecoder(file).Decode(&drawn)
		if file.Close(); err != nil {
			return nil, fmt.Errorf("%s is damaged: %w (start again with --overwrite)", path, err)
		}
		merged.Merge(&drawn)
	}
	return merged.InOrder(), nil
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
		var whole Receipt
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
