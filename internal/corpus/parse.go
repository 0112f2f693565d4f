package corpus

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/formats"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/records"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sheet"
	"github.com/chunkbeam/chunkbeam/internal/corpus/unpack"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// readText reads a whole file of text.
func (r *pieceReader) readText(f file, content io.Reader) error {
	in := lines.NewScanner(content, 0)
	defer in.Close()
	text, err := detectText(in, r.options, f)
	if err == nil {
		return r.parse(f, in, text)
	}
	// Damage can make a packed corpus look like something else; its checksum tells.
	if f.depth > 0 && in.Err() == nil && !r.visitor.startOnly {
		_, damage := io.Copy(io.Discard, content)
		return cmp.Or(damage, err)
	}
	return err
}

// readTable reads the rows that next gives as cells, until io.EOF.
func (r *pieceReader) readTable(f file, next func() ([]string, error)) error {
	var head [][]string
	rest := lines.NewRowScanner(next)
	for size := 0; size < headBytes && rest.Scan(); size += len(rest.Line.Text) + 1 {
		head = append(head, rest.Given)
	}
	if rest.Err() != nil {
		return rest.Err()
	}
	fromStart := func(then func() ([]string, error)) *lines.Scanner {
		read := 0
		return lines.NewRowScanner(func() ([]string, error) {
			if read == len(head) {
				return then()
			}
			read++
			return head[read-1], nil
		})
	}
	end := func() ([]string, error) { return nil, io.EOF }
	hints := r.options.hints()
	if hints.Format != format.Raw {
		hints.Format = ""
	}
	reading, err := formats.Detect(func(visit func(*lines.Scanner)) { visit(fromStart(end)) }, hints, nil)
	if err == nil {
		reading.Format = f.table
		return r.parse(f, fromStart(next), textLayout{Reading: reading})
	}
	for more := f.depth > 0 && !r.visitor.startOnly; more; { // up to the checksum, as in readText
		more = rest.Scan()
	}
	return cmp.Or(rest.Err(), err)
}

// parse reads the lines of a piece whose layout is known.
func (r *pieceReader) parse(f file, in *lines.Scanner, text textLayout) error {
	out, o := r.sink(f), &Origin{Source: f.source, Reading: text.Reading}
	if l := o.Rows; l != nil && out.Chunks != "" && out.Chunks != "flat" && l.Head != 0 && !out.Dependencies {
		o.Notes = append(slices.Clip(o.Notes), "dependencies give chunks only under --chunks flat")
	}
	if f.table == "" {
		in.Charset, o.Text = text.Charset, in
	}
	if wanted, err := r.announce(o); !wanted {
		return err
	}
	if in.Observe != nil {
		out.Rows = &o.Places
	}
	err := o.Parse(in, r.hints(f), out)
	return r.report(out, o.report(in.Charset.String(), in.Line.Number), err)
}

var (
	errUntagged = &format.NotCorpusError{
		What: "untagged text", Remedy: "this needs tagged text: tag it first, with chunkbeam bracket; if it is tagged, name its --format",
	}
	errUntaggedAmongTagged = &format.NotCorpusError{
		What: "untagged text beside tagged files", Remedy: "give it a job of its own", Doubtful: true,
	}
	errTaggedAmongUntagged = errors.New("the file is tagged, not running text (read it without --format raw and --text-column)")
)

// announce tells the visitor of a file, and reports whether it is to be read.
func (r *pieceReader) announce(o *Origin) (bool, error) {
	switch {
	case r.visitor.look != nil:
		r.stopped = r.visitor.look(o)
		return false, r.stopped
	case o.Raw && !r.options.raw:
		return false, errUntaggedAmongTagged
	case o.Raw && r.visitor.Passage == nil:
		return false, errUntagged
	case !o.Raw && r.options.raw:
		return false, errTaggedAmongUntagged
	case r.visitor.Open != nil:
		r.stopped = r.visitor.Open(o)
	}
	return r.stopped == nil, r.stopped
}

func (o *Origin) report(encoding string, lines int64) Report {
	return Report{Format: o.Format, Encoding: encoding, TextColumn: o.TextField, IDColumn: o.IDField, Lines: lines, Notes: o.notes()}
}

// notes returns those of the reading, and one on an encoding that has been guessed.
func (o *Origin) notes() []string {
	if o.Text == nil || !o.Text.Charset.Guessed {
		return o.Notes
	}
	return append(slices.Clip(o.Notes), "read as "+o.Text.Charset.Name+", judging by its characters (if that is wrong, use --encoding)")
}

// readParquet reads the row groups [from, to). If the rows are tokens, the first piece reads them all.
func (r *pieceReader) readParquet(f file, stored io.ReaderAt, size int64, from, to int) error {
	table, err := records.OpenParquet(stored, size)
	if err != nil {
		return err
	}
	if err := r.readParquetDocuments(f, table, from, to); !errors.Is(err, format.ErrOther) {
		return err
	}
	o := r.hints(f)
	if next := table.Table(o); next != nil && from == 0 {
		f.table = format.Parquet
		return r.readTable(f, next)
	} else if next != nil {
		return nil
	}
	layout, notes, err := table.Detect(o)
	switch {
	case errors.Is(err, records.ErrNoLists) && from > 0 && !f.named:
		return nil // the first piece lists the file as passed over
	case errors.Is(err, records.ErrNoLists):
		return &format.NotCorpusError{
			What:   "a table without lists of words and tags",
			Remedy: "name them with --columns WORDS,TAGS[,CHUNKS], or an untagged text with --text-column",
		}
	case err != nil:
		return err
	}
	if r.layout.Output != "" {
		table.Describe = (&ownDocuments{ctx: r.ctx, folder: r.layout.Output, part: baseName(r.piece.Path)}).describe
	}
	reading := formats.Reading{Reader: format.Reader{Format: format.Parquet, Rows: &layout.Rows}, Notes: notes}
	origin := &Origin{Source: f.source, Reading: reading}
	if wanted, err := r.announce(origin); !wanted {
		return err
	}
	out := r.sink(f)
	n, err := table.Read(layout, from, to, o, out)
	return r.report(out, origin.report("utf-8", n), err)
}

// readParquetDocuments reads the rows [from, to). It returns format.ErrOther if they are no documents.
func (r *pieceReader) readParquetDocuments(f file, table *records.ParquetFile, from, to int) error {
	layout, notes, err := table.Documents(r.hints(f))
	if err != nil {
		return err
	}
	origin := &Origin{Source: f.source, Reading: formats.Reading{Reader: layout.Reader(), Layout: layout, Notes: notes}, Table: table}
	if wanted, err := r.announce(origin); !wanted {
		return err
	}
	out := r.sink(f)
	n, err := table.ReadDocuments(*layout, int64(from), int64(to), out)
	return r.report(out, origin.report("utf-8", n), err)
}

// readWorkbook reads the sheets of a spreadsheet, each as a file of its own if there are several.
// The piece that starts with the first member reads them all.
func (r *pieceReader) readWorkbook(f file, members []unpack.Member, from int) error {
	if from > 0 {
		return nil
	} else if !sheet.IsWorkbook(members) {
		return &format.NotCorpusError{What: "an OpenDocument spreadsheet"}
	}
	sheets, err := sheet.Sheets(members)
	before := len(r.reports)
	for _, s := range sheets {
		table := file{source: f.source, depth: f.depth + 1, named: f.named, inArchive: true, table: format.XLSX}
		if len(sheets) > 1 {
			table.source, table.named = f.source+"/"+s.Name, false
		}
		next, err := s.Open()
		if err == nil {
			err = r.readTable(table, next)
		}
		if err = r.skipOrFail(table, err); err != nil {
			return err
		}
	}
	wasRead := func(r Report) bool { return r.Skipped == "" }
	if err == nil && f.named && r.visitor.look == nil && !slices.ContainsFunc(r.reports[before:], wasRead) {
		err = &format.NotCorpusError{What: "a workbook with no sheet of tagged words or of texts", Remedy: "use --columns or --text-column"}
	}
	return err
}

func (r *pieceReader) sink(f file) *sentence.Sink {
	out := &sentence.Sink{
		Source: f.source, Chunks: r.options.Chunks, SkipTrees: r.options.SkipTrees, Dependencies: r.options.Dependencies,
		Sentence: r.visitor.Sentence, Passage: r.visitor.Passage, Reject: r.visitor.Reject, Lend: r.visitor.Lend,
	}
	if visit := out.Sentence; f.table != "" && visit != nil {
		out.Sentence = func(s *schemas.Sentence, line int64) error {
			s.Offset = line // such a table has rows, and no bytes of text
			return visit(s, line)
		}
	}
	return out
}

// report completes and files the report on what went to out, unless err is set.
func (r *pieceReader) report(out *sentence.Sink, report Report, err error) error {
	r.stopped = cmp.Or(out.Err(), r.stopped)
	if err == nil {
		report.Source, report.Chunks, report.Documents = out.Source, out.Taken, out.Documents
		report.Sentences, report.Tokens, report.Rejected = out.Sentences, out.Tokens, out.Rejected
		r.reports = append(r.reports, report)
	}
	return err
}

func (r *pieceReader) hints(f file) rows.Hints {
	h := r.options.hints()
	if !f.inArchive {
		h.DatasetInfo = sync.OnceValue(func() []byte { return datasetInfo(r.ctx, r.piece.Path) })
	}
	return h
}

// datasetInfo returns the description that Hugging Face keeps beside a data
// file or one folder up, or nil.
func datasetInfo(ctx context.Context, path string) []byte {
	for range 2 {
		path = path[:max(strings.LastIndexAny(path, `/\`), 0)]
		for _, name := range []string{"dataset_info.json", "dataset_infos.json"} {
			if data, err := store.ReadFile(ctx, path+"/"+name); err == nil {
				return data
			}
		}
	}
	return nil
}
