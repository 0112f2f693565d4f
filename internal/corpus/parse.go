package corpus

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/charset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/detect"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
	"github.com/chunkbeam/chunkbeam/internal/corpus/records"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sheet"
	"github.com/chunkbeam/chunkbeam/internal/corpus/unpack"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// readText reads a whole file of text.
func (r *pieceReader) readText(f file, content io.Reader) error {
	var copied copier
	if r.visitor.Text != nil && f.table == "" {
		content = io.TeeReader(content, &copied)
	}
	in := lines.NewScanner(content, 0)
	defer in.Close()
	o := r.options
	if f.table != "" {
		o.Format, o.Encoding = "", "utf-8"
	}
	text, err := detectText(in, o)
	if err != nil {
		// Damage can make a packed corpus look like something else; its checksum tells.
		if copied.to = io.Discard; f.depth > 0 && in.Err() == nil && r.visitor.layout == nil {
			if _, err := io.Copy(io.Discard, content); err != nil {
				return err
			}
		}
		return err
	}
	out := r.sink(f)
	if r.visitor.Text != nil && f.table == "" {
		origin := newOrigin(f.source, &text.Spec, in)
		out.Rows = &origin.Rows
		if r.stopped = copied.start(r.visitor.Text(origin)); r.stopped != nil {
			return r.stopped
		}
	}
	err = r.parseInto(out, f, in, text)
	r.stopped = cmp.Or(r.stopped, copied.err)
	return err
}

// parse reads the lines of a piece whose layout is known.
func (r *pieceReader) parse(f file, in *lines.Scanner, text textLayout) error {
	return r.parseInto(r.sink(f), f, in, text)
}

func (r *pieceReader) parseInto(out *notation.Sink, f file, in *lines.Scanner, text textLayout) error {
	in.Charset, text.Spec.Format = text.Charset, cmp.Or(f.table, text.Spec.Format)
	if l := text.Spec.Rows(); l != nil && out.Chunks != "" && out.Chunks != "flat" && l.Head != 0 && !out.Dependencies {
		text.Notes = append(slices.Clip(text.Notes), "dependencies give chunks only under --chunks flat")
	}
	if r.visitor.layout != nil {
		text.charset = func() charset.Charset { return in.Charset }
		r.visitor.layout(f.source, &text)
	}
	err := text.Spec.Parse(in, r.recordOptions(f), out)
	if in.Charset.Guessed {
		text.Notes = append(slices.Clip(text.Notes), guessNote(in.Charset))
	}
	return r.report(out, Report{Format: text.Spec.Format, Encoding: in.Charset.String(), Lines: in.Line.Number, Notes: text.Notes}, err)
}

func guessNote(c charset.Charset) string {
	return "read as " + c.Name + ", judging by its characters (if that is wrong, use --encoding)"
}

// readParquet reads the row groups [from, to). If the rows are tokens, the first piece reads them all.
func (r *pieceReader) readParquet(f file, stored io.ReaderAt, size int64, from, to int) error {
	table, err := records.OpenParquet(stored, size)
	if err != nil {
		return err
	}
	o := r.recordOptions(f)
	if next := table.Table(o); next != nil && from == 0 {
		f.table = parquetFormat
		return r.readText(f, sheet.CSV(next))
	} else if next != nil {
		return nil
	}
	layout, notes, err := table.Detect(o)
	switch {
	case errors.Is(err, records.ErrNoLists) && from > 0 && !f.named:
		return nil // the first piece lists the file as passed over
	case errors.Is(err, records.ErrNoLists):
		return &notation.NotCorpusError{What: "a table without lists of words and tags", Remedy: "name them with --columns WORDS,TAGS[,CHUNKS]"}
	case err != nil:
		return err
	case r.visitor.layout != nil:
		r.visitor.layout(f.source, &textLayout{Spec: detect.Spec{Format: parquetFormat, Records: layout}, Notes: notes})
	}
	out := r.sink(f)
	rows, err := table.Read(layout, from, to, o, out)
	return r.report(out, Report{Format: parquetFormat, Encoding: "utf-8", Lines: rows, Notes: notes}, err)
}

// readWorkbook reads the sheets of a spreadsheet, each as a file of its own if there are several.
// The piece that starts with the first member reads them all.
func (r *pieceReader) readWorkbook(f file, members []unpack.Member, from int) error {
	if from > 0 {
		return nil
	} else if !sheet.IsWorkbook(members) {
		return &notation.NotCorpusError{What: "an OpenDocument spreadsheet"}
	}
	sheets, err := sheet.Sheets(members)
	before := len(r.reports)
	for _, s := range sheets {
		table := file{source: f.source, depth: f.depth + 1, named: f.named, inArchive: true, table: notation.XLSX}
		if len(sheets) > 1 {
			table.source, table.named = f.source+"/"+s.Name, false
		}
		content, err := s.Open()
		if err == nil {
			err = r.readText(table, content)
		}
		if err = r.settle(table, err); err != nil {
			return err
		}
	}
	if err == nil && f.named && !slices.ContainsFunc(r.reports[before:], func(r Report) bool { return r.Skipped == "" }) {
		err = &notation.NotCorpusError{What: "a workbook with no sheet of words and tags", Remedy: "name their columns with --columns"}
	}
	return err
}

func (r *pieceReader) sink(f file) *notation.Sink {
	out := &notation.Sink{
		Source: f.source, Chunks: r.options.Chunks, SkipTrees: r.options.SkipTrees, Dependencies: r.options.Dependencies,
		Sentence: r.visitor.Sentence, Reject: r.visitor.Reject,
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
func (r *pieceReader) report(out *notation.Sink, report Report, err error) error {
	if out.Err() != nil {
		r.stopped = out.Err()
	}
	if err == nil {
		report.Source, report.Chunks = out.Source, out.Taken
		report.Sentences, report.Tokens, report.Rejected = out.Sentences, out.Tokens, out.Rejected
		r.reports = append(r.reports, report)
	}
	return err
}

func (r *pieceReader) recordOptions(f file) records.Options {
	o := records.Options{Hints: r.options.hints()}
	if !f.inArchive {
		o.Info = func() []byte { return datasetInfo(r.ctx, r.piece.Path) }
	}
	return o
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
