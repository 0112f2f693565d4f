package corpus

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/formats"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// findings is what the heads of some files show.
type findings struct {
	raw, tagged bool
	// sure is the first reading that is surely right, and of tagged text.
	sure *formats.Reading
}

var errSure = errors.New("a file is surely tagged")

func (f *findings) add(o *Origin) error {
	f.raw, f.tagged = f.raw || o.Raw, f.tagged || !o.Raw && !o.MayBeText
	if o.Raw || o.Weak {
		return nil
	}
	f.sure = &o.Reading
	return errSure
}

// survey looks at the head of each file, up to the first that is surely tagged. A corpus
// is raw if it has untagged documents and no tagged file. usual is nil unless other files may be read so.
func survey(ctx context.Context, files []input, o Options) (raw bool, usual *formats.Reading, err error) {
	switch name := FormatName(o.Format); {
	case name == format.Raw || o.TextColumn != "":
		return true, nil, nil
	case len(o.Columns) > 0 || !formats.MayBeRaw(name) || slices.ContainsFunc(files, func(f input) bool { return f.layout.Own }):
		return false, nil, nil
	}
	tagged := false
	for n := 1; len(files) > 0; n *= 4 {
		found := make([]findings, min(n, len(files)))
		err := store.Each(ctx, len(found), func(ctx context.Context, i int) error {
			f := files[i]
			if err := lookAt(ctx, f.piece(0, f.Size, f.layout), o, found[i].add); !errors.Is(err, errSure) {
				return err
			}
			return nil
		})
		if err != nil {
			return false, nil, err
		}
		for _, f := range found {
			raw, tagged = raw || f.raw, tagged || f.tagged
			if f.sure != nil && f.sure.IsShared() {
				return false, &formats.Reading{Reader: f.sure.Reader, Kind: f.sure.Kind, Layout: f.sure.Layout, Tags: f.sure.Tags}, nil
			} else if f.sure != nil {
				return false, nil, nil
			}
		}
		files = files[len(found):]
	}
	return raw && !tagged, nil, nil
}

// usualReading is in the layout of every small file, and is decoded once for them all.
type usualReading formats.Reading

var lastUsual atomic.Pointer[decodedReading]

type decodedReading struct {
	data    string
	reading formats.Reading
}

func (u *usualReading) UnmarshalJSON(data []byte) error {
	last := lastUsual.Load()
	if last == nil || last.data != string(data) {
		last = &decodedReading{data: string(data)}
		if err := last.reading.UnmarshalJSON(data); err != nil {
			return err
		}
		lastUsual.Store(last)
	}
	*u = usualReading(last.reading)
	return nil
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
