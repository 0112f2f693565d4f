package textout

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"

	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// The formats with a row for each word.

var (
	inChunkTag = escape.NewSet("/()>")
	inMisc     = escape.NewSet("/()>|=")
	inCSVTag   = escape.NewSet(`/()>,;"|'`)
)

// ChunkTagger spells the chunk tags of a sentence's words, which must be asked for in order.
type ChunkTagger struct {
	Chunks []schemas.Chunk
	Scheme string
	next   int // the first chunk that does not end before the word
}

// chunkOf returns the chunk that holds word i, or nil.
func (t *ChunkTagger) chunkOf(i int) *schemas.Chunk {
	for t.next < len(t.Chunks) && t.Chunks[t.next].End <= i {
		t.next++
	}
	if t.next < len(t.Chunks) && t.Chunks[t.next].Start <= i {
		return &t.Chunks[t.next]
	}
	return nil
}

func (t *ChunkTagger) appendTag(dst []byte, i int, set *escape.Set) []byte {
	if c := t.chunkOf(i); c != nil {
		return set.Append(append(dst, chunkPrefix(t.Scheme, t.Chunks, t.next, i), '-'), sentence.LabelOr(c.Label))
	}
	return append(dst, 'O')
}

// AppendCell appends the tag of word i, such as B-NP, so that it needs no quotes in any table.
func (t *ChunkTagger) AppendCell(dst []byte, i int) []byte { return t.appendTag(dst, i, inCSVTag) }

// AppendConfidence appends the confidence of the chunk that holds word i, if one does.
func (t *ChunkTagger) AppendConfidence(dst []byte, i int) []byte {
	if c := t.chunkOf(i); c != nil {
		return appendConfidence(dst, c.Confidence)
	}
	return dst
}

// The keys that hold chunks in the MISC column of CoNLL-U.
const (
	MiscChunk      = "Chunk="
	MiscConfidence = "ChunkConfidence="
)

// AppendMisc appends what word i gets in the MISC column of CoNLL-U.
func (t *ChunkTagger) AppendMisc(dst []byte, i int) []byte {
	dst = t.appendTag(append(dst, MiscChunk...), i, inMisc)
	if c := t.chunkOf(i); c != nil && c.Start == i && c.Confidence != 1 {
		dst = appendConfidence(append(dst, "|"+MiscConfidence...), c.Confidence)
	}
	return dst
}

// appendConfidence rounds down to four places, so that no doubt passes for certainty.
func appendConfidence(dst []byte, confidence float64) []byte {
	return strconv.AppendFloat(dst, math.Floor(confidence*1e4+1e-9)/1e4, 'f', -1, 64)
}

// chunkPrefix returns the letter that a scheme gives word i of chunks[k].
func chunkPrefix(scheme string, chunks []schemas.Chunk, k, i int) byte {
	c := &chunks[k]
	first, last := i == c.Start, i == c.End-1
	switch scheme {
	case "iob1":
		first, last = first && k > 0 && chunks[k-1].End == c.Start && chunks[k-1].Label == c.Label, false
	case "ioe1":
		first, last = false, last && k+1 < len(chunks) && chunks[k+1].Start == c.End && chunks[k+1].Label == c.Label
	case "ioe2":
		first = false
	case "bioes":
	default:
		last = false
	}
	switch {
	case first && last:
		return 'S'
	case first:
		return 'B'
	case last:
		return 'E'
	}
	return 'I'
}

func isLanguageSpecific(tag string) bool {
	switch tag {
	case "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X":
		return false
	}
	return true
}

// appendCoNLLU puts the tags in XPOS, and in UPOS too if all of them are universal.
func (w *Writer) appendCoNLLU(dst []byte, s *schemas.Sentence) []byte {
	if d := &w.document; d.enter(s) {
		dst = append(dst, "# newdoc"...)
		if d.name != "" {
			dst = escape.AppendField(append(dst, " id = "...), d.name)
		}
		for _, key := range d.keys() {
			dst = escape.AppendField(append(escape.AppendName(append(dst, "\n# meta::"...), key), " = "...), d.meta[key])
		}
		dst = append(dst, '\n')
	}
	if s.ID != "" {
		dst = append(escape.AppendField(append(dst, "# sent_id = "...), s.ID), '\n')
	}
	w.gaps = gaps(w.gaps[:0], s)
	dst = w.appendTextComment(dst, s)
	chunks, universal := ChunkTagger{Chunks: s.Chunks, Scheme: w.scheme}, !slices.ContainsFunc(s.Tags, isLanguageSpecific)
	for i, word := range s.Words {
		dst = append(strconv.AppendInt(append(dst, '\n'), int64(i+1), 10), '\t')
		dst = append(escape.AppendField(append(escape.AppendField(dst, word), '\t'), lemmaOf(s, i)), '\t')
		switch tag := s.Tags[i]; {
		case universal:
			dst = append(append(append(dst, tag...), '\t'), tag...)
		case tag == missing:
			dst = escape.AppendRune(append(dst, "_\t"...), '_')
		default:
			dst = escape.InCell.Append(append(dst, "_\t"...), tag)
		}
		dst = append(dst, "\t_\t_\t_\t_\t"...)
		start := len(dst)
		dst = w.appendSpacing(dst, s, i)
		switch {
		case IsChunked(s):
			dst = chunks.AppendMisc(dst, i)
		case len(dst) == start:
			dst = append(dst, missing...)
		default:
			dst = dst[:len(dst)-1]
		}
	}
	return append(dst, "\n\n"...)
}

// appendTextComment appends "# text = …", in which each run of white space between words is one space.
func (w *Writer) appendTextComment(dst []byte, s *schemas.Sentence) []byte {
	dst = append(dst, "# text ="...)
	if w.gaps == nil && s.Text != "" {
		return escape.AppendField(append(dst, ' '), s.Text)
	}
	for i, word := range s.Words {
		if i == 0 || w.gaps == nil || w.gaps[i-1] != "" {
			dst = append(dst, ' ')
		}
		dst = escape.AppendField(dst, word)
	}
	return dst
}

// appendSpacing appends what MISC says of the place of word i, with a bar after each key.
func (w *Writer) appendSpacing(dst []byte, s *schemas.Sentence, i int) []byte {
	if w.gaps != nil && w.gaps[i] == "" {
		dst = append(dst, "SpaceAfter=No|"...)
	} else if w.gaps != nil && w.gaps[i] != " " {
		dst = append(escape.AppendSpaces(append(dst, "SpacesAfter="...), w.gaps[i]), '|')
	}
	if i < len(s.Starts) {
		dst = append(strconv.AppendInt(append(dst, "TokenRange="...), int64(s.Starts[i]), 10), ':')
		dst = append(strconv.AppendInt(dst, int64(s.Ends[i]), 10), '|')
	}
	return dst
}

// IsChunked tells a sentence whose words lie outside all chunks from one that nothing has chunked.
func IsChunked(s *schemas.Sentence) bool { return s.Method != "" || len(s.Chunks) > 0 }

const missing = "_"

func lemmaOf(s *schemas.Sentence, i int) string {
	if i < len(s.Lemmas) {
		return s.Lemmas[i]
	}
	return missing
}

const verticalHeader = `<?xml version="1.0" encoding="UTF-8"?>
<!-- #vrt positional-attributes: word pos lemma -->
<corpus>
`

// appendVertical appends a sentence as the Corpus Workbench and Sketch Engine take it.
func (w *Writer) appendVertical(dst []byte, s *schemas.Sentence) []byte {
	if d, last := &w.document, w.document; d.enter(s) {
		dst = last.appendEndTag(dst)
		dst = d.appendStartTag(dst)
	}
	dst = append(dst, "<s"...)
	if s.ID != "" {
		dst = append(escape.AppendXML(append(dst, ` id="`...), s.ID), '"')
	}
	if s.Text != "" {
		dst = append(escape.AppendXML(append(dst, ` text="`...), s.Text), '"')
	}
	if s.Text != "" && len(s.Starts) > 0 {
		dst = appendOffsets(append(appendOffsets(append(dst, ` starts="`...), s.Starts), ` ends="`...), s.Ends)
	}
	dst = append(dst, ">\n"...)
	spans, ends := Spans(s), make([]int, 0, 16)
	for i, word := range s.Words {
		for ; len(spans) > 0 && spans[0].Start == i; spans = spans[1:] {
			dst = AppendChunkElement(dst, spans[0].Label)
			if spans[0].Confidence != 1 {
				dst = append(appendConfidence(append(dst, ` confidence="`...), spans[0].Confidence), '"')
			}
			dst, ends = append(dst, ">\n"...), append(ends, spans[0].End)
		}
		dst = append(escape.AppendXML(append(escape.AppendXML(dst, word), '\t'), s.Tags[i]), '\t')
		dst, ends = closeSpans(append(escape.AppendXML(dst, lemmaOf(s, i)), '\n'), ends, i+1, "</chunk>\n")
	}
	return append(dst, "</s>\n"...)
}

// AppendChunkElement appends the start tag of a chunk in a vertical file, up to its last bracket.
func AppendChunkElement(dst []byte, label string) []byte {
	return append(escape.AppendXML(append(dst, `<chunk type="`...), sentence.LabelOr(label)), '"')
}

func appendOffsets(dst []byte, offsets []int) []byte {
	for _, offset := range offsets {
		dst = append(strconv.AppendInt(dst, int64(offset), 10), ' ')
	}
	return append(dst[:len(dst)-1], '"')
}

func (d *openDocument) appendStartTag(dst []byte) []byte {
	if !d.isMarked() {
		return dst
	}
	dst = append(dst, "<text"...)
	if d.name != "" {
		dst = append(escape.AppendXML(append(dst, ` id="`...), d.name), '"')
	}
	for _, key := range d.keys() {
		dst = append(escape.AppendXML(append(escape.AppendName(append(dst, ' '), key), `="`...), d.meta[key]), '"')
	}
	return append(dst, ">\n"...)
}

func (d *openDocument) appendEndTag(dst []byte) []byte {
	if d.isMarked() {
		return append(dst, "</text>\n"...)
	}
	return dst
}

// startCSV appends the header, unless it has been written. It starts with the byte-order mark by which spreadsheets know UTF-8.
func (w *Writer) startCSV(dst []byte) []byte {
	if w.started {
		return dst
	}
	w.started, dst = true, append(dst, "\uFEFF"+escape.CSVHeader...)
	if w.written {
		dst = append(dst, escape.WrittenColumns...)
	}
	return append(dst, "\r\n"...)
}

func (w *Writer) appendCSV(dst []byte, s *schemas.Sentence) []byte {
	if w.document.enter(s) {
		w.meta = w.meta[:0]
		if meta := w.document.meta; len(meta) > 0 {
			text, _ := json.Marshal(meta) // it holds only strings
			w.meta = escape.AppendCSV(w.meta, string(text))
		}
	}
	if !w.started {
		w.written = s.Text != "" || len(s.Starts) > 0 || len(w.meta) > 0
		dst = w.startCSV(dst)
	}
	start := len(dst)
	dst = append(strconv.AppendInt(append(appendOptional(dst, s.Source), ','), s.Offset, 10), ',')
	dst = append(appendOptional(append(appendOptional(dst, s.Document), ','), s.ID), ',')
	origin, chunks := dst[start:], ChunkTagger{Chunks: s.Chunks, Scheme: w.scheme}
	for i, word := range s.Words {
		if i > 0 {
			dst = append(dst, origin...)
		}
		dst = append(strconv.AppendInt(dst, int64(i+1), 10), ',')
		dst = append(escape.AppendCSV(append(escape.AppendCSV(dst, word), ','), s.Tags[i]), ',')
		if i < len(s.Lemmas) {
			dst = escape.AppendCSV(dst, s.Lemmas[i])
		}
		dst = append(chunks.AppendCell(append(dst, ','), i), ',')
		dst = chunks.AppendConfidence(dst, i)
		if w.written {
			dst = w.appendWrittenCells(dst, s, i)
		}
		dst = append(dst, "\r\n"...)
	}
	return dst
}

// appendWrittenCells appends escape.WrittenColumns. Only the first row of a sentence has its text.
func (w *Writer) appendWrittenCells(dst []byte, s *schemas.Sentence, i int) []byte {
	dst = append(dst, ',')
	if i < len(s.Starts) {
		dst = strconv.AppendInt(append(strconv.AppendInt(dst, int64(s.Starts[i]), 10), ','), int64(s.Ends[i]), 10)
	} else {
		dst = append(dst, ',')
	}
	dst = append(dst, ',')
	if i == 0 {
		dst = appendOptional(dst, s.Text)
	}
	return append(append(appendOptional(append(dst, ','), languageOf(s)), ','), w.meta...)
}

func appendOptional(dst []byte, cell string) []byte {
	if cell == "" {
		return dst
	}
	return escape.AppendCSV(dst, cell)
}

// Schemes lists the ways to write chunks as one tag per word.
var Schemes = []string{"iob2", "iob1", "ioe1", "ioe2", "bioes"}
