package corpus

import (
	"cmp"
	"context"
	"errors"
	"sync/atomic"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/formats"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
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
	look := func(ctx context.Context, f input) error {
		if f.layout.Own {
			return errTagged
		}
		return lookAt(ctx, f.piece(0, f.Size, f.layout), o, func(o *Origin) error {
			if o.Raw {
				found.Store(true)
			} else if !o.Doubtful {
				return errTagged
			}
			return nil
		})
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

// Look tells visit how a whole file, or each member of an archive, would be read. It leaves it to Read to say what is wrong with one.
func Look(ctx context.Context, piece schemas.Piece, o Options, visit func(*Origin) error) error {
	l, err := layoutOf(piece)
	return cmp.Or(err, lookAt(ctx, piece, o, func(o *Origin) error {
		if o.Raw != l.Raw {
			return nil
		}
		return visit(o)
	}))
}

func lookAt(ctx context.Context, piece schemas.Piece, o Options, visit func(*Origin) error) error {
	opened, err := openPiece(ctx, piece)
	if err != nil {
		return err
	}
	r := pieceReader{ctx: ctx, openedPiece: opened, options: opened.layout.options(o), visitor: Visitor{startOnly: true, look: visit}}
	_ = r.read()
	return cmp.Or(r.stopped, r.stored.Err())
}
