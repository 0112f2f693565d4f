package stage

import (
	"bufio"
	"context"
	"crypto/rand"
	"encoding/gob"
	"errors"
	"fmt"
	"io"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
)

// Unit is one attempt at a unit of work, or at merging a partition.
type Unit struct {
	// Number is that of the unit or of the partition, and Dir is the stage's folder.
	Number int
	Dir    string

	ctx context.Context
	// workerCtx is for what all units of a worker share, which outlives ctx.
	workerCtx  context.Context
	workers    int
	partitions int
	progress   *unitProgress
	counts     manifest.Counts
	files      []*lazyFile
}

// A unit's number is its shard's index. That of a slice of a compressed file
// has the slice's place, from 1, in the bits above.
const sliceShift = 24

func sliceUnit(shard, slice int) int { return shard | (slice+1)<<sliceShift }

// unitName spells a unit's number so that names sort in input order.
func unitName(unit int) string {
	if slice := unit >> sliceShift; slice > 0 {
		return fmt.Sprintf("%05d-%05d", unit&(1<<sliceShift-1), slice-1)
	}
	return fmt.Sprintf("%05d", unit)
}

func unitPath(dir, kind string, unit int) string { return store.Join(dir, kind+"/"+unitName(unit)) }

// partName returns the name of the unit's part of a table.
func (u *Unit) partName(table, extension string) string {
	return table + "/part-" + unitName(u.Number) + "." + extension
}

// newPath returns a name for a work file that only a receipt will point to. It
// is new each time, so that neither two sinks nor two attempts share it.
func (u *Unit) newPath() string { return store.Join(u.Dir, "files/"+rand.Text()[:16]) }

// save keeps a result that is too large for a receipt.
func save(ctx context.Context, path string, result any) error {
	return store.Write(ctx, path, func(w io.Writer) error { return gob.NewEncoder(w).Encode(result) })
}

// finishWith saves the result of a unit that is no scan, for Results.
func (u *Unit) finishWith(result any) (*UnitReceipt, error) {
	return &UnitReceipt{}, save(u.ctx, unitPath(u.Dir, resultDir, u.Number), result)
}

// load is the inverse of save.
func load(ctx context.Context, path string, result any) error {
	file, err := store.Open(ctx, path, 0, -1)
	if err != nil {
		return err
	}
	defer file.Close()
	if err := gob.NewDecoder(file).Decode(result); err != nil {
		return damaged(path, err)
	}
	return nil
}

// eachSaved visits the values that one encoder wrote to a file.
func eachSaved[T any](ctx context.Context, path string, visit func(T) error) error {
	file, err := store.Open(ctx, path, 0, -1)
	if err != nil {
		return err
	}
	defer file.Close()
	for decoder := gob.NewDecoder(file); ; {
		var value T
		if err := decoder.Decode(&value); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return damaged(path, err)
		}
		if err := visit(value); err != nil {
			return err
		}
	}
}

func damaged(path string, cause error) error {
	return fmt.Errorf("%s is damaged: %w (start again with --overwrite)", path, cause)
}

// create returns a file that is dropped with the unit, unless it is committed.
func (u *Unit) create(path string) *lazyFile {
	f := &lazyFile{ctx: u.ctx, path: path}
	u.files = append(u.files, f)
	return f
}

// abort drops the files that have not been committed.
func (u *Unit) abort() {
	for _, f := range u.files {
		if f.file != nil {
			f.file.Abort()
		}
	}
}

// lazyFile is created by its first write, so that an empty shard leaves nothing.
type lazyFile struct {
	ctx  context.Context
	path string
	file store.Writer
	buf  *bufio.Writer
}

func (f *lazyFile) Write(p []byte) (int, error) {
	if f.file == nil {
		file, err := store.Create(f.ctx, f.path)
		if err != nil {
			return 0, err
		}
		f.file, f.buf = file, bufio.NewWriterSize(file, 256<<10)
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
