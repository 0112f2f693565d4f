package annotate

import (
	"context"
	"io"
	"path"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// compressors starts each kind of compressed file that can be written, by its extension.
var compressors = map[string]func(io.Writer) (io.WriteCloser, error){
	".gz":  func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
	".zst": func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1)) },
	".xz":  func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
}

// CopyName drops the extension of a compression that a copy will not have: bzip2, or any if none is wanted.
func CopyName(name string, compressed bool) string {
	extension := strings.ToLower(path.Ext(name))
	if extension == ".bz2" || !compressed && compressors[extension] != nil {
		return CopyName(name[:len(name)-len(extension)], compressed)
	}
	return name
}

// Create starts a file that is compressed as its name says, and calls committed once it is there.
func Create(ctx context.Context, name string, committed func()) (store.Writer, error) {
	file, err := store.Create(ctx, name)
	if err != nil {
		return nil, err
	}
	w := &storedCopy{Writer: file, file: file, committed: committed}
	if compress := compressors[strings.ToLower(path.Ext(name))]; compress != nil {
		compressor, err := compress(file)
		if err != nil {
			file.Abort()
			return nil, err
		}
		w.Writer, w.compressor = compressor, compressor
	}
	return w, nil
}

type storedCopy struct {
	io.Writer
	compressor io.WriteCloser // or nil
	file       store.Writer
	committed  func()
}

func (w *storedCopy) Abort() { w.file.Abort() }

func (w *storedCopy) Commit() (err error) {
	if w.compressor != nil {
		err = w.compressor.Close()
	}
	if err == nil {
		err = w.file.Commit()
	}
	if err == nil {
		w.committed()
	}
	return err
}
