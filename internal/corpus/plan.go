package corpus

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/chunkbeam/chunkbeam/internal/corpus/charset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
	"github.com/chunkbeam/chunkbeam/internal/corpus/records"
	"github.com/chunkbeam/chunkbeam/internal/corpus/unpack"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// pieceLayout is the content of schemas.Piece.Layout.
type pieceLayout struct {
	// Skip says why the file is passed over.
	Skip string `json:"skip,omitempty"`
	// Named says that the user named this very file, so it must be a corpus.
	Named bool `json:"named,omitempty"`
	// Own marks a part of an output folder, to which the user's format,
	// encoding and columns do not apply.
	Own bool `json:"own,omitempty"`

	// Text is set if the piece is a range of lines.
	Text *textLayout `json:"text,omitempty"`
	// Kind is set if the piece is the members or row groups [From, To).
	Kind unpack.Kind `json:"kind,omitempty"`
	From int         `json:"from,omitempty"`
	To   int         `json:"to,omitempty"`
}

func (l pieceLayout) String() string {
	if l == (pieceLayout{}) {
		return ""
	}
	data, _ := json.Marshal(l) // it holds only strings, numbers and booleans
	return string(data)
}

// options returns those of the user's options that apply to the file.
func (l pieceLayout) options(o Options) Options {
	if l.Own {
		return Options{Encoding: "utf-8", Chunks: o.Chunks, SkipTrees: o.SkipTrees}
	}
	return o
}

// The default size of a shard is a sixteenth of the corpus, within these bounds.
const minShardBytes, maxShardBytes = 1 << 20, 128 << 20

// Plan finds the files that inputs name and cuts them into shards of about
// shardBytes, or of a size that suits the corpus if that is 0. It opens only
// files that are larger than a shard.
func Plan(ctx context.Context, inputs []string, o Options, shardBytes int64) (*Layout, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	files, err := findInputs(ctx, inputs)
	if err != nil {
		return nil, err
	}
	layout := &Layout{}
	for _, f := range files {
		if f.layout.Skip == "" {
			layout.Files, layout.Bytes = append(layout.Files, f.Info), layout.Bytes+f.Size
		}
	}
	if shardBytes <= 0 {
		shardBytes = min(max(layout.Bytes/16, minShardBytes), maxShardBytes)
	}
	var filled int64
	for _, f := range files {
		pieces := []schemas.Piece{f.piece(0, f.Size, f.layout)}
		if f.layout.Skip != "" {
			pieces[0].End = 0
		} else if f.Size > shardBytes {
			split, err := f.split(ctx, f.layout.options(o), shardBytes)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", f.source, err)
			}
			if len(split) > 1 {
				pieces = split
			}
		}
		for _, p := range pieces {
			size := p.End - p.Start
			if n := len(layout.Shards); n == 0 || size > 0 && filled > 0 && (filled+size > shardBytes || p.Start > 0) {
				layout.Shards, filled = append(layout.Shards, schemas.Shard{Index: n}), 0
			}
			last := &layout.Shards[len(layout.Shards)-1]
			last.Pieces, filled = append(last.Pieces, p), filled+size
		}
	}
	return layout, nil
}

func (f input) piece(start, end int64, l pieceLayout) schemas.Piece {
	return schemas.Piece{Path: f.Path, Source: f.source, Start: start, End: end, Size: f.Size, Layout: l.String()}
}

// split cuts a file into pieces. It returns none if the file is best read
// whole, which leaves it to Read to say what is wrong with a bad one.
func (f input) split(ctx context.Context, o Options, shardBytes int64) ([]schemas.Piece, error) {
	r, err := store.Open(ctx, f.Path, 0, -1)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	kind, content, err := sniff(r)
	if err != nil {
		return nil, err
	}
	var sizes []int64
	switch kind {
	case "":
		return f.splitText(ctx, content, o, shardBytes)
	case unpack.Zip:
		members, err := unpack.OpenZip(unpack.ReadAhead(store.ReaderAt(ctx, f.Path), f.Size), f.Size, &unpack.Budget{Stored: f.Size})
		if err != nil {
			return nil, err
		}
		for _, m := range members {
			sizes = append(sizes, m.Stored)
		}
	case unpack.Parquet:
		file, err := records.OpenParquet(store.ReaderAt(ctx, f.Path), f.Size)
		if err != nil {
			return nil, err
		}
		sizes = file.GroupBytes()
	}
	return f.splitParts(kind, sizes, shardBytes), nil
}

// splitParts groups the members or row groups of a file. The pieces' byte
// ranges only share out the file's size, for the progress bar.
func (f input) splitParts(kind unpack.Kind, sizes []int64, shardBytes int64) (pieces []schemas.Piece) {
	l := f.layout
	l.Kind = kind
	var start, end int64
	for i, size := range sizes {
		end = min(end+min(max(size, 1), f.Size), f.Size)
		if i == len(sizes)-1 {
			end = f.Size
		} else if end-start < shardBytes {
			continue
		}
		l.From, l.To = l.To, i+1
		pieces, start = append(pieces, f.piece(start, end, l)), end
	}
	return pieces
}

func (f input) splitText(ctx context.Context, content io.Reader, o Options, shardBytes int64) ([]schemas.Piece, error) {
	in := lines.NewScanner(content, 0)
	text, detectErr := detectText(in, o)
	in.Close()
	if detectErr != nil {
		return nil, ctx.Err()
	}
	starts := []int64{0}
	for from := max(shardBytes, text.Spec.Body); from < f.Size-shardBytes/8; {
		cut, err := f.findCut(ctx, &text, from)
		if err != nil {
			return nil, err
		}
		if cut < 0 {
			break
		}
		starts, from = append(starts, cut), cut+shardBytes-1
	}
	l := f.layout
	l.Text = &text
	pieces := make([]schemas.Piece, len(starts))
	for i, start := range starts {
		end := f.Size
		if i+1 < len(starts) {
			end = starts[i+1]
		}
		pieces[i] = f.piece(start, end, l)
	}
	return pieces, nil
}

// maxCutSearch bounds the search for one cut. A file without one in so many
// bytes is not split further.
const maxCutSearch = 16 << 20

// findCut returns the offset of the first line after from at which the format
// allows a cut, or -1. It settles text.Charset if it meets bytes above 127.
func (f input) findCut(ctx context.Context, text *textLayout, from int64) (int64, error) {
	unit, _ := text.Charset.Unit()
	from -= from % int64(unit)
	for length := int64(32 << 10); length <= maxCutSearch; length *= 8 {
		r, err := store.Open(ctx, f.Path, from, min(length, f.Size-from))
		if err != nil {
			return 0, err
		}
		in := lines.NewScanner(r, from)
		in.Charset, in.Resolve = text.Charset, resolver(ctx, f.Path)
		cut := firstCut(in, text.Spec, from+length >= f.Size)
		text.Charset, err = in.Charset, in.Err()
		in.Close()
		r.Close()
		if errors.Is(err, charset.ErrUnclear) {
			return -1, nil // Read says so, or passes the file over
		}
		if cut >= 0 || err != nil || from+length >= f.Size {
			return cut, err
		}
	}
	return -1, nil
}

// firstCut scans a range of a file, of which the first line and, unless the
// file ends there, the last may be partial.
func firstCut(in *lines.Scanner, spec notation.Spec, atEnd bool) int64 {
	in.Scan()
	prev, gap := "", false
	for in.Scan() {
		l := in.Line
		if notation.IsBlank(l.Text) {
			gap = true
			continue
		}
		if prev != "" && spec.CanCut(prev, gap, l.Text) && (atEnd || in.Scan()) {
			return l.Offset
		}
		prev, gap = l.Text, false
	}
	return -1
}

// resolver finds the encoding of a plain file as a reader from its start would.
func resolver(ctx context.Context, path string) func() (charset.Charset, error) {
	return func() (charset.Charset, error) {
		r, err := store.Open(ctx, path, 0, -1)
		if err != nil {
			return charset.Charset{}, err
		}
		defer r.Close()
		return lines.FindCharset(r)
	}
}
