package corpus

import (
	"cmp"
	"context"
	"errors"
	"sync/atomic"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/formats"
	"github.com/chunkbeam/chunkbeam/internal/store"
)

var errTagged = errors.New("the corpus has a tagged file")

// isRaw reports whether a corpus is untagged documents: it has some, and no file that is surely tagged.
// It looks at the head of each file, up to the first that is.
func isRaw(ctx context.Context, files []input, o Options) (bool, error) {
	switch name := FormatName(o.Format); {
	case name == format.Raw || o.TextColumn != "":
		return true, nil
	case len(o.Columns) > 0 || !formats.MayBeRaw(name):
		return false, nil
	}
	var found atomic.Bool
	v := Visitor{startOnly: true, look: func(r *formats.Reading) error {
		if r.Raw {
			found.Store(true)
		} else if !r.Doubtful {
			return errTagged
		}
		return nil
	}}
	look := func(ctx context.Context, f input) error {
		if f.layout.Own {
			return errTagged
		}
		opened, err := openPiece(ctx, f.piece(0, f.Size, f.layout))
		if err != nil {
			return err
		}
		r := pieceReader{ctx: ctx, openedPiece: opened, options: o, visitor: v}
		_ = r.read() // Read says what is wrong
		return cmp.Or(r.stopped, r.stored.Err())
	}
	var err error
	for n := 1; len(files) > 0 && err == nil; n *= 4 {
		next := files[:min(n, len(files))]
		files = files[len(next):]
		err = store.Each(ctx, len(next), func(ctx context.Context, i int) error { return look(ctx, next[i]) })
	}
	if errors.Is(err, errTagged) {
		return false, nil
	}
	return found.Load(), err
}
