package corpus

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"

	"github.com/chunkbeam/chunkbeam/internal/corpus/formats"
	"github.com/chunkbeam/chunkbeam/internal/corpus/records"
	"github.com/chunkbeam/chunkbeam/internal/corpus/unpack"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// pieceLayout is the content of schemas.Piece.Layout.
type pieceLayout struct {
	// Version and Stamp are those of the file when it was planned.
	Version string `json:"version,omitempty"`
	Stamp   string `json:"stamp,omitempty"`
	// Skip says why the file is passed over.
	Skip string `json:"skip,omitempty"`
	// Named says that the user named this very file, so it must be a corpus.
	Named bool `json:"named,omitempty"`
	// Own marks a part of an output folder, to which the user's format,
	// encoding and columns do not apply.
	Own bool `json:"own,omitempty"`
	// Output is that folder, if it has a table of documents.
	Output string `json:"output,omitempty"`
	// Raw says that the corpus is untagged documents.
	Raw bool `json:"raw,omitempty"`
	// Usual is the reading that small files lean on.
	Usual *usualReading `json:"usual,omitempty"`

	// Text is set if the piece is a range of lines.
	Text *textLayout `json:"text,omitempty"`
	// Kind is set if the piece is the members or row groups [From, To). Of documents in Parquet, it is those rows.
	Kind unpack.Kind `json:"kind,omitempty"`
	From int         `json:"from,omitempty"`
	To   int         `json:"to,omitempty"`
}

func (l pieceLayout) String() string {
	data, _ := json.Marshal(l) // it holds only strings, numbers and booleans
	return string(data)
}

func layoutOf(p schemas.Piece) (l pieceLayout, err error) {
	if err = json.Unmarshal([]byte(cmp.Or(p.Layout, "{}")), &l); err != nil {
		err = fmt.Errorf("%s: the shard was not made by Plan: %w", p.Source, err)
	}
	return l, err
}

// options returns those of the user's options that apply to the file.
func (l pieceLayout) options(o Options) Options {
	if l.Own {
		o.Format, o.Encoding, o.Columns, o.TagColumn = "", "utf-8", "", ""
	}
	o.raw, o.usual, o.trusted = l.Raw, (*formats.Reading)(l.Usual), l.Own
	return o
}

// The default size of a shard is a sixteenth of the corpus, within these bounds.
const minShardBytes, maxShardBytes = 1 << 20, 128 << 20

// Plan finds the files that inputs name and cuts them into shards of about
// shardBytes, or of a size that suits the corpus if that is 0. It opens the files
// that are larger than a shard, and those up to the first that is tagged.
func Plan(ctx context.Context, inputs []string, o Options, shardBytes int64) (*Layout, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	files, err := findInputs(ctx, inputs)
	if err != nil {
		return nil, err
	}
	raw, usual, err := survey(ctx, files, o)
	if err != nil {
		return nil, err
	}
	layout := &Layout{Raw: raw}
	for i, f := range files {
		files[i].layout.Raw, files[i].layout.Usual = raw, (*usualReading)(usual)
		if f.layout.Skip == "" {
			layout.Files, layout.Bytes = append(layout.Files, f.Info), layout.Bytes+f.Size
		}
	}
	if shardBytes <= 0 {
		shardBytes = min(max(layout.Bytes/16, minShardBytes), maxShardBytes)
	}
	piecesOf := make([][]schemas.Piece, len(files))
	err = store.Each(ctx, len(files), func(ctx context.Context, i int) (err error) {
		piecesOf[i], err = files[i].pieces(ctx, o, shardBytes)
		return err
	})
	if err != nil {
		return nil, err
	}
	var filled int64
	for _, pieces := range piecesOf {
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
	if l.Skip == "" {
		l.Version, l.Stamp = f.Version, f.Stamp
	}
	return schemas.Piece{Path: f.Path, Source: f.source, Start: start, End: end, Size: f.Size, Layout: l.String()}
}

// pieces returns a file as one piece, or as several if it is larger than a shard.
func (f input) pieces(ctx context.Context, o Options, shardBytes int64) ([]schemas.Piece, error) {
	if f.layout.Skip != "" {
		return []schemas.Piece{f.piece(0, 0, f.layout)}, nil
	}
	if f.Size > shardBytes {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		stored := &storedFile{ctx: ctx, info: f.Info}
		pieces, err := f.split(stored, f.layout.options(o), shardBytes)
		if err != nil {
			err = fmt.Errorf("%s: %w", f.source, err)
		}
		if err = cmp.Or(stored.Err(), err); err != nil || len(pieces) > 1 {
			return pieces, err
		}
	}
	return []schemas.Piece{f.piece(0, f.Size, f.layout)}, nil
}

// split cuts a file into pieces. It returns none if the file is best read
// whole, which leaves it to Read to say what is wrong with a bad one.
func (f input) split(stored *storedFile, o Options, shardBytes int64) ([]schemas.Piece, error) {
	r, err := stored.Open(0, -1)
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
		return f.splitText(stored, content, o, shardBytes)
	case unpack.Zip:
		members, err := unpack.OpenZip(unpack.ReadAhead(stored, f.Size), f.Size, &unpack.Budget{Stored: f.Size})
		if err != nil {
			return nil, err
		}
		for _, m := range members {
			sizes = append(sizes, m.Stored)
		}
	case unpack.Parquet:
		file, err := records.OpenParquet(stored, f.Size)
		if err != nil {
			return nil, err
		}
		if o.raw {
			return f.splitRows(file, o, shardBytes), nil
		}
		sizes = file.GroupBytes()
	}
	return f.splitParts(kind, sizes, shardBytes, func(part int) int { return part }), nil
}

// splitParts groups the members or row groups of a file. The pieces' byte
// ranges only share out the file's size, for the progress bar. number gives From and To.
func (f input) splitParts(kind unpack.Kind, sizes []int64, shardBytes int64, number func(part int) int) (pieces []schemas.Piece) {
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
		l.From, l.To = l.To, number(i+1)
		pieces, start = append(pieces, f.piece(start, end, l)), end
	}
	return pieces
}

// splitRows cuts a Parquet file of documents. A row group is cut too, but into few pieces, since each is read from its start.
func (f input) splitRows(file *records.ParquetFile, o Options, shardBytes int64) (pieces []schemas.Piece) {
	const mostOfAGroup = 16
	if _, _, err := file.Documents(o.hints()); err != nil {
		return nil
	}
	var sizes []int64
	starts, bytes := []int{0}, file.GroupBytes()
	for g, rows := range file.GroupRows() {
		n := min(bytes[g]/shardBytes+1, rows, mostOfAGroup)
		first := starts[len(starts)-1]
		for i := range n {
			sizes, starts = append(sizes, bytes[g]/n), append(starts, first+int(rows*(i+1)/n))
		}
	}
	return f.splitParts(unpack.Parquet, sizes, shardBytes/2, func(part int) int { return starts[part] })
}

// cutWindowBytes is how much of a file the search for a cut looks at first, and
// cutDriftBytes about how far it moves the next one.
const cutWindowBytes, cutDriftBytes = 33 << 10, 1 << 10

func (f input) splitText(stored *storedFile, content io.Reader, o Options, shardBytes int64) (pieces []schemas.Piece, err error) {
	// Each cut depends on the one before, but lies about a shard further on. So
	// the places of the next ones can be fetched side by side.
	open := func(offset, length int64) (io.ReadCloser, error) {
		isFirstLook := offset > 0 && 0 <= length && length <= cutWindowBytes
		if isFirstLook && !store.IsLocal(f.Path) && stored.window(offset, length) == nil {
			stored.windows = nil
			for i := int64(0); i < store.Parallel/2 && offset+i*shardBytes < f.Size; i++ {
				stored.fetch(offset+i*(shardBytes-2), cutWindowBytes+i*cutDriftBytes)
			}
		}
		return stored.Open(offset, length)
	}
	cuts, err := textFile{f.Size, open, stored.findCharset}.cut(content, o, file{source: f.source}, shardBytes)
	for _, c := range cuts {
		l := f.layout
		l.Text, l.Usual = c.layout, nil
		pieces = append(pieces, f.piece(c.start, c.end, l))
	}
	return pieces, err
}

// WholeFiles joins the pieces of some shards into one piece for each file that is not passed over.
func WholeFiles(shards []schemas.Shard) ([]schemas.Piece, error) {
	var files []schemas.Piece
	for _, shard := range shards {
		for _, p := range shard.Pieces {
			l, err := layoutOf(p)
			if err != nil {
				return nil, err
			}
			if l.Skip == "" && (len(files) == 0 || files[len(files)-1].Path != p.Path) {
				l.Text, l.Kind, l.From, l.To = nil, "", 0, 0
				p.Start, p.End, p.Layout = 0, p.Size, l.String()
				files = append(files, p)
			}
		}
	}
	return files, nil
}
