package stage

import (
	"bufio"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/parquetout"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Output says where and how a scan writes its sentences.
type Output struct {
	Dir        string
	As, Scheme string
	// Draft writes, in place of As, parts from which the driver makes the output: see ReadDrafts.
	Draft bool `json:",omitempty"`
	// SpansOnly leaves all text out of a draft, and Sample all but a shard's candidates for one.
	SpansOnly bool   `json:",omitempty"`
	Sample    Sample `json:",omitzero"`
}

// lazyFile is created by its first write, so that an empty shard leaves nothing.
type lazyFile struct {
	ctx    context.Context
	path   string
	file   store.Writer
	buf    *bufio.Writer
	failed bool
}

func (f *lazyFile) Write(p []byte) (_ int, err error) {
	defer func() { f.failed = err != nil }()
	if f.file == nil {
		if f.file, err = store.Create(f.ctx, f.path); err != nil {
			f.file = nil
			return 0, err
		}
		f.buf = bufio.NewWriterSize(f.file, 256<<10)
	}
	return f.buf.Write(p)
}

func (f *lazyFile) commit() error {
	if f.file == nil {
		return nil
	}
	if err := f.buf.Flush(); err != nil {
		return err
	}
	return f.file.Commit()
}

func (f *lazyFile) abort() {
	if f.file != nil {
		f.file.Abort()
	}
}

// partWriter writes a shard's part of the sentences table, if there is an Output.
type partWriter struct {
	lazyFile
	output *Output
	name   string
	rows   corpus.Writer
}

func newPartWriter(ctx context.Context, o *Output, unit int) *partWriter {
	w := &partWriter{output: o}
	if o != nil {
		w.name = partName(outdir.Sentences, unit, corpus.Extension(o.As))
		w.ctx, w.path = ctx, store.Join(o.Dir, w.name)
	}
	return w
}

// expect passes on the words that come next, to a writer that has a use for them.
func (w *partWriter) expect(words []string) {
	if rows, ok := w.rows.(*parquetout.Writer); ok {
		rows.Expect(words)
	}
}

func (w *partWriter) write(s *schemas.Sentence) (err error) {
	if w.output == nil {
		return nil
	}
	if w.rows == nil && w.output.Draft {
		w.rows = newDraftWriter(&w.lazyFile, w.output)
	} else if w.rows == nil {
		if w.rows, err = corpus.NewWriter(&w.lazyFile, w.output.As, w.output.Scheme); err != nil {
			return err
		}
	}
	return w.rows.Write(s)
}

// commit returns the part's name, or "" if there was no sentence.
func (w *partWriter) commit() (string, error) {
	if w.rows == nil {
		return "", nil
	}
	if err := w.rows.Close(); err != nil {
		return "", err
	}
	return w.name, w.lazyFile.commit()
}

const rejectDir = "rejects"

// rejectWriter keeps a shard's rejects in a work file until the driver can
// give them their line numbers within the whole file.
type rejectWriter struct {
	lazyFile
	encoder *gob.Encoder
}

func newRejectWriter(ctx context.Context, dir string, unit int) *rejectWriter {
	w := &rejectWriter{lazyFile: lazyFile{ctx: ctx, path: unitPath(dir, rejectDir, unit)}}
	w.encoder = gob.NewEncoder(&w.lazyFile)
	return w
}

func (w *rejectWriter) write(r schemas.Reject) error { return w.encoder.Encode(r) }

// EachReject visits the rejects of a finished scan in input order.
func (s *Stage) EachReject(ctx context.Context, receipts []Receipt, visit func(schemas.Reject) error) error {
	earlierLines := map[string]int64{}
	for _, receipt := range receipts {
		if receipt.Counts.Rejected > 0 {
			err := s.EachUnitReject(ctx, receipt.Unit, func(r schemas.Reject) error {
				r.Line += earlierLines[r.File]
				return visit(r)
			})
			if err != nil {
				return err
			}
		}
		for _, report := range receipt.Reports {
			earlierLines[report.Source] += report.Lines
		}
	}
	return nil
}

// EachUnitReject visits the rejects of one unit of a scan, whose lines count
// from the start of its shard, or those of one Side of a Scoring.
func (s *Stage) EachUnitReject(ctx context.Context, unit int, visit func(schemas.Reject) error) error {
	file, err := store.Open(ctx, unitPath(s.Dir, rejectDir, unit), 0, -1)
	if err != nil {
		return err
	}
	defer file.Close()
	for decoder := gob.NewDecoder(file); ; {
		var r schemas.Reject
		if err := decoder.Decode(&r); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if err := visit(r); err != nil {
			return err
		}
	}
}

// DescribeReject returns "file:line: cause".
func DescribeReject(r schemas.Reject) string {
	return fmt.Sprintf("%s:%d: %s", r.File, r.Line, r.Cause)
}
