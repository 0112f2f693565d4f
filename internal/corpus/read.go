package corpus

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/formats"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sheet"
	"github.com/chunkbeam/chunkbeam/internal/corpus/unpack"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// maxNesting bounds the layers of compression and archives around a file.
const maxNesting = 6

// Read streams the sentences of a shard to v. It returns a report for each
// piece, or for each member if the piece is an archive.
func Read(ctx context.Context, shard schemas.Shard, o Options, v Visitor) ([]Report, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	var reports []Report
	for opened, err := range openPieces(ctx, shard.Pieces) {
		if err != nil {
			return nil, err
		}
		r := pieceReader{ctx: ctx, openedPiece: opened, options: opened.layout.options(o), visitor: v, reports: reports}
		err := r.read()
		// A fault of the store explains why a file seemed damaged.
		if err = cmp.Or(r.stopped, r.stored.Err(), err); err != nil {
			return nil, err
		}
		r.advance(r.piece.End - r.piece.Start)
		reports = r.reports
	}
	return reports, nil
}

// pieceReader reads one piece, through any layers of compression and archives.
type pieceReader struct {
	ctx context.Context
	openedPiece
	options Options
	visitor Visitor

	reports  []Report
	budget   unpack.Budget
	progress int64 // the bytes that the visitor has been told of
	stopped  error // from the visitor or the context
}

// file is a file on disk or in an archive.
type file struct {
	source string
	depth  int  // the layers around it
	named  bool // whether it is an error if the file is no corpus
	// unpacked says that the content has been decompressed under the same name.
	unpacked, inArchive bool
	// table is the format of a file whose rows come as cells.
	table string
}

// sourceError is an error that names its file.
type sourceError struct {
	source string
	err    error
}

func (e *sourceError) Error() string { return e.source + ": " + e.err.Error() }
func (e *sourceError) Unwrap() error { return e.err }

// skipOrFail turns the outcome of reading a file into a skipped file or an error
// that names it.
func (r *pieceReader) skipOrFail(f file, err error) error {
	if _, located := errors.AsType[*sourceError](err); err == nil || located {
		return err
	}
	other, isOther := errors.AsType[*format.NotCorpusError](err)
	switch {
	case errors.Is(err, formats.ErrEmpty) && r.layout.Own:
		r.reports = append(r.reports, Report{Source: f.source})
		return nil
	case errors.Is(err, formats.ErrEmpty):
		r.skip(f.source, "empty")
		return nil
	case isOther && !f.named && unreadData[f.extension()] != "":
		out := r.sink(f)
		out.Refuse(0, "this may be corpus data, in a form that is not read ("+unreadData[f.extension()]+")", "")
		return r.report(out, Report{}, nil)
	case isOther && unreadData[f.extension()] != "":
		err = &format.NotCorpusError{What: other.What, Remedy: unreadData[f.extension()]}
	case isOther && !f.named && !slices.Contains(corpusExtensions, f.extension()):
		r.skip(f.source, other.What)
		if other.Doubtful {
			r.reports[len(r.reports)-1].Notes = []string{WarningPrefix + "passed over, since it is " + other.What}
		}
		return nil
	case r.visitor.look != nil && f.inArchive && r.stopped == nil:
		return nil
	}
	return &sourceError{f.source, err}
}

// corpusExtensions are those that only corpora have. Such a file is never passed over.
var corpusExtensions = strings.Fields(".conll .conllu .conllup .conllx .cupt .gold_conll .iob .vrt .vert .mrg .ptb .tbf .pos")

// unreadData has the remedy for each kind of binary file that often holds a corpus.
var unreadData = map[string]string{
	".xls": "save it as XLSX or CSV", ".ods": "save it as XLSX or CSV", ".arrow": "save it as Parquet or JSON Lines",
	".feather": "save it as Parquet or CSV", ".spacy": "write each Doc.to_json() on a line", ".rds": "save it as CSV",
}

// extension returns the last part of the file's name, or that before it if the file has been unpacked.
func (f file) extension() string {
	name := strings.ToLower(f.source)
	if f.unpacked {
		name = strings.TrimSuffix(name, path.Ext(name))
	}
	return path.Ext(name)
}

// isStructuredByName reports whether a file's name says that it is no running text.
func (f file) isStructuredByName() bool {
	tables := []string{".csv", ".tsv", ".json", ".jsonl", ".ndjson", ".xml", ".html", ".htm"}
	return slices.Contains(tables, f.extension()) || slices.Contains(corpusExtensions, f.extension()) ||
		unreadData[f.extension()] != "" || f.isPackedByName()
}

func (f file) isPackedByName() bool {
	packed := []string{".gz", ".tgz", ".zst", ".bz2", ".xz", ".zip", ".tar", ".parquet", ".xlsx"}
	return !f.unpacked && slices.Contains(packed, strings.ToLower(path.Ext(f.source)))
}

func (r *pieceReader) skip(source, why string) {
	r.reports = append(r.reports, Report{Source: source, Skipped: why})
}

// advance tells the visitor of n more stored bytes, up to the piece's share.
func (r *pieceReader) advance(n int64) {
	n = min(n, r.piece.End-r.piece.Start-r.progress)
	r.progress += n
	if n > 0 && r.visitor.Progress != nil {
		r.visitor.Progress(n)
	}
}

// metered reads the stored bytes of a piece.
type metered struct {
	*pieceReader
	in io.Reader
}

func (m metered) Read(p []byte) (int, error) {
	m.stopped = m.ctx.Err()
	if m.stopped != nil {
		return 0, m.stopped
	}
	n, err := m.in.Read(p)
	m.budget.Stored += int64(n)
	m.advance(int64(n))
	return n, err
}

// meteredAt is metered for formats that are read out of order.
type meteredAt struct {
	*pieceReader
	in io.ReaderAt
}

func (m meteredAt) ReadAt(p []byte, offset int64) (int, error) {
	m.stopped = m.ctx.Err()
	if m.stopped != nil {
		return 0, m.stopped
	}
	n, err := m.in.ReadAt(p, offset)
	m.advance(int64(n))
	return n, err
}

func (r *pieceReader) read() error {
	p, l := r.piece, r.layout
	f := file{source: p.Source, named: l.Named}
	if l.Skip != "" {
		r.skip(p.Source, l.Skip)
		return nil
	}
	if l.Kind != "" {
		return r.skipOrFail(f, r.readInPlace(f, l.Kind, l.From, l.To))
	}
	length := int64(-1)
	if l.Text != nil {
		length = p.End - p.Start
	}
	stored, err := r.stored.Open(p.Start, length)
	if err != nil {
		return err
	}
	defer stored.Close()
	if l.Text == nil {
		return r.skipOrFail(f, r.readStream(f, metered{r, stored}))
	}
	in := lines.NewScanner(metered{r, stored}, p.Start)
	defer in.Close()
	in.Resolve = r.stored.findCharset
	return r.skipOrFail(f, r.parse(f, in, *l.Text))
}

// sniff returns the kind of container that r holds, and all of r.
func sniff(r io.Reader) (unpack.Kind, io.Reader, error) {
	head, err := io.ReadAll(io.LimitReader(r, unpack.SniffBytes))
	return unpack.Sniff(head), io.MultiReader(bytes.NewReader(head), r), err
}

// readStream reads a whole file of any kind.
func (r *pieceReader) readStream(f file, stored io.Reader) error {
	kind, content, err := sniff(stored)
	if err != nil {
		return err
	}
	if kind != "" && f.depth == maxNesting {
		return fmt.Errorf("more than %d archives lie within one another (unpack the outer ones first)", maxNesting)
	}
	switch kind {
	case "":
		err := r.readText(f, content)
		if _, other := errors.AsType[*format.NotCorpusError](err); (other || errors.Is(err, formats.ErrEmpty)) && f.isPackedByName() {
			return fmt.Errorf("the file is cut short or damaged: it does not start as a %s file does (copy or download it again)",
				path.Ext(f.source))
		}
		return err
	case unpack.Other:
		return errors.New("this kind of archive is not supported (unpack it, or use zip, tar, gzip, zstd, bzip2 or xz)")
	case unpack.Tar:
		return unpack.WalkTar(content, &r.budget, func(name string, member io.Reader) error {
			return r.readMember(f, name, func() (io.Reader, error) { return member, nil })
		})
	case unpack.Zip, unpack.Parquet:
		if f.depth == 0 && r.piece.Size > minShardBytes {
			return r.readInPlace(f, kind, 0, math.MaxInt)
		}
		data, err := io.ReadAll(io.LimitReader(content, unpack.FreeBytes+1))
		if err != nil {
			return err
		} else if len(data) > unpack.FreeBytes {
			return fmt.Errorf("a %s file within another may have at most %d MiB (unpack the outer one first)", kind, unpack.FreeBytes>>20)
		}
		return r.readParts(f, kind, bytes.NewReader(data), int64(len(data)), 0, math.MaxInt)
	}
	inner, err := unpack.Decompress(kind, content, &r.budget)
	if err != nil {
		return err
	}
	defer inner.Close()
	f.depth, f.unpacked = f.depth+1, true
	return r.readStream(f, inner)
}

// readInPlace reads a zip or Parquet file by ranges.
func (r *pieceReader) readInPlace(f file, kind unpack.Kind, from, to int) error {
	stored := io.ReaderAt(r.stored)
	if kind == unpack.Zip {
		stored = unpack.ReadAhead(stored, r.piece.Size)
	}
	r.budget.Stored = r.piece.Size
	return r.readParts(f, kind, meteredAt{r, stored}, r.piece.Size, from, to)
}

// readParts reads the members or row groups [from, to).
func (r *pieceReader) readParts(f file, kind unpack.Kind, stored io.ReaderAt, size int64, from, to int) error {
	if kind == unpack.Parquet {
		return r.readParquet(f, stored, size, from, to)
	}
	members, err := unpack.OpenZip(stored, size, &r.budget)
	if err != nil {
		return err
	}
	if sheet.IsWorkbook(members) || f.extension() == ".ods" {
		return r.readWorkbook(f, members, from)
	}
	for _, m := range members[min(from, len(members)):min(to, len(members))] {
		if err := r.readMember(f, m.Name, m.Open); err != nil {
			return err
		}
	}
	return nil
}

func (r *pieceReader) readMember(archive file, name string, open func() (io.Reader, error)) error {
	f := file{source: archive.source + "/" + printable(name), depth: archive.depth + 1, inArchive: true}
	if why := skipByName(name); why != "" {
		r.skip(f.source, why)
		return nil
	}
	content, err := open()
	if err == nil {
		err = r.readStream(f, content)
	}
	return r.skipOrFail(f, err)
}
