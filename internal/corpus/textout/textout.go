// Package textout writes sentences in the text formats, so that they read back as they were.
package textout

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// Format is a way to write sentences as text.
type Format struct {
	Name, Extension string
	// Confidences says that the format has a place for them.
	Confidences bool
	// Joinable says that two files in a row are what one writer would have made of their sentences.
	Joinable bool
	// OneFile says that a document may not be split between files, since an element encloses it.
	OneFile bool

	header   string
	sentence func(w *Writer, dst []byte, s *schemas.Sentence) []byte
	footer   func(w *Writer, dst []byte) []byte
}

const jsonLines = "jsonl"

// Formats lists the text formats.
var Formats = []Format{
	{Name: "conll", Extension: "conll", Joinable: true, sentence: (*Writer).appendCoNLL},
	{Name: "brackets", Extension: "txt", Joinable: true, sentence: func(_ *Writer, dst []byte, s *schemas.Sentence) []byte {
		return append(AppendBrackets(dst, s, Spans(s)), '\n')
	}},
	{Name: jsonLines, Extension: jsonLines, Confidences: true, Joinable: true, sentence: (*Writer).appendJSON},
	{Name: "tagged", Extension: "txt", Joinable: true, sentence: func(_ *Writer, dst []byte, s *schemas.Sentence) []byte {
		return append(AppendBrackets(dst, s, nil), '\n')
	}},
	{Name: "penn", Extension: "mrg", Joinable: true, sentence: func(_ *Writer, dst []byte, s *schemas.Sentence) []byte {
		return append(AppendPenn(dst, s), '\n')
	}},
	{Name: "conllu", Extension: "conllu", Confidences: true, sentence: (*Writer).appendCoNLLU},
	{
		Name: "vrt", Extension: "vrt", Confidences: true, OneFile: true, header: verticalHeader, sentence: (*Writer).appendVertical,
		footer: func(w *Writer, dst []byte) []byte { return append(w.document.appendEndTag(dst), "</corpus>\n"...) },
	},
	{Name: "csv", Extension: "csv", Confidences: true, sentence: (*Writer).appendCSV, footer: (*Writer).startCSV},
}

const bufferBytes = 64 << 10

// Writer writes one file.
type Writer struct {
	format           Format
	scheme           string
	out              io.Writer
	buf              []byte
	err              error
	document         openDocument
	gaps             []string
	written, started bool   // whether a CSV file has escape.WrittenColumns, and has its header
	meta             []byte // its last cell
	plain            plainRows
}

// NewWriter starts a file. scheme says how to spell chunks as tags, and may be empty for IOB2.
func (f Format) NewWriter(out io.Writer, scheme string) *Writer {
	return &Writer{format: f, scheme: scheme, out: out, buf: []byte(f.header)}
}

// Write adds a sentence, and keeps no reference to its slices.
func (w *Writer) Write(s *schemas.Sentence) error {
	if untagged := len(s.Tags) != len(s.Words) || len(s.Words) == 0; untagged && w.format.Name != jsonLines {
		return fmt.Errorf("%s: the sentence at byte %d has no tags, which %s output needs "+
			"(use --as jsonl or parquet, or bracket it with a model trained with --raw-text)", s.Source, s.Offset, w.format.Name)
	}
	if w.buf = w.format.sentence(w, w.buf, s); len(w.buf) >= bufferBytes {
		w.flush()
	}
	return w.err
}

// Close completes the file. It does not close the io.Writer.
func (w *Writer) Close() error {
	if w.format.footer != nil {
		w.buf = w.format.footer(w, w.buf)
	}
	w.flush()
	return w.err
}

func (w *Writer) flush() {
	if len(w.buf) > 0 && w.err == nil {
		_, w.err = w.out.Write(w.buf)
	}
	w.buf = w.buf[:0]
}

// appendJSON appends a line whose tags and chunks are never null.
func (w *Writer) appendJSON(dst []byte, s *schemas.Sentence) []byte {
	row, out := *s, bytes.NewBuffer(dst)
	w.document.enter(s)
	row.Meta, row.Language = w.document.meta, languageOf(s)
	if s.Chunks == nil {
		row.Chunks = []schemas.Chunk{}
	}
	if s.Tags == nil {
		row.Tags = []string{}
	}
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(&row); err != nil {
		w.err = fmt.Errorf("writing the sentence at byte %d of %s: %w", s.Offset, s.Source, err)
	}
	return out.Bytes()
}
