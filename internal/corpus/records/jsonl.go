package records

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
	"github.com/chunkbeam/chunkbeam/schemas"
)

type object = map[string]json.RawMessage

// CheckJSON returns an error if none of the first objects of a file is a sentence.
func CheckJSON(in *lines.Scanner, o Options) (err error) {
	for n := 0; n < 20 && in.Scan(); {
		var fields object
		if json.Unmarshal([]byte(in.Line.Text), &fields) == nil {
			if _, err = chooseFields(slices.Sorted(maps.Keys(fields)), o); err == nil {
				break
			}
			n++
		}
	}
	return err
}

// ReadJSON sends to out the sentences of the lines that start at body or later.
func ReadJSON(in *lines.Scanner, body int64, o Options, out *notation.Sink) error {
	j := jsonReader{options: o, classes: classes{info: o.Info}, object: object{}}
	for out.Err() == nil && in.Scan() {
		l := &in.Line
		if l.Offset < body || notation.IsBlank(l.Text) || l.Text[0] == '#' || strings.HasPrefix(l.Text, "//") {
			continue
		}
		j.reset()
		j.Source, j.Offset = out.Source, l.Offset
		if l.Damaged {
			j.fault = lines.Damage(in.Charset)
		} else if err := j.decode(l.Text); err != nil {
			return err
		}
		if err := j.complete(o, out); err != nil {
			out.Refuse(l.Number, err.Error(), l.Text)
		} else {
			out.Accept(&j.Sentence, l.Number)
		}
	}
	if in.Err() != nil {
		return in.Err()
	}
	return out.Err()
}

type jsonReader struct {
	row
	options Options
	classes classes
	object  object
	text    []byte
	keys    []string // of the last object, from which fields were chosen
	fields  fields
}

// decode fills the row from a line. Its error is one of the whole file.
func (j *jsonReader) decode(line string) error {
	clear(j.object)
	j.text = append(j.text[:0], line...)
	if err := json.Unmarshal(j.text, &j.object); err != nil {
		j.fail("the line is no JSON object: %v", err)
		return nil
	}
	if j.keys == nil || len(j.keys) != len(j.object) || slices.ContainsFunc(j.keys, func(key string) bool { return j.object[key] == nil }) {
		j.keys = slices.Sorted(maps.Keys(j.object))
		if j.fields, j.fault = chooseFields(j.keys, j.options); j.fault != nil {
			j.keys = nil
			return nil
		}
	}
	var err error
	if j.Words, err = j.list(j.Words, j.fields.words, false); err != nil {
		return err
	}
	if j.Tags, err = j.list(j.Tags, j.fields.tags, true); err != nil {
		return err
	}
	if chunks := j.object[j.fields.chunks]; j.fields.chunks != "" && string(chunks) != "null" {
		if j.chunked = true; bytes.HasPrefix(bytes.TrimLeft(chunks, "[ \t"), []byte("{")) {
			j.spans(chunks)
		} else if j.chunkTags, err = j.list(j.chunkTags, j.fields.chunks, true); err != nil {
			return err
		}
	}
	j.ID, j.Tree, j.Method = j.scalar("id"), j.scalar("tree"), j.scalar("method")
	if j.own = j.object["source"] != nil && j.object["offset"] != nil && j.fields.words == "words"; j.own {
		if j.Source = j.scalar("source"); json.Unmarshal(j.object["offset"], &j.Offset) != nil {
			j.fail("offset is no whole number")
		}
	}
	if !strings.HasPrefix(j.Tree, "(") {
		j.Tree = ""
	}
	return nil
}

// scalar returns a field that is a string or a number, or else nothing.
func (j *jsonReader) scalar(field string) (text string) {
	raw := j.object[field]
	if len(raw) > 0 && '0' <= raw[0] && raw[0] <= '9' {
		return string(raw)
	}
	if len(raw) > 0 && raw[0] == '"' {
		_ = json.Unmarshal(raw, &text) // the line is valid JSON
	}
	return text
}

// list appends a field's strings, or the names of its class numbers.
func (j *jsonReader) list(dst []string, field string, numbered bool) ([]string, error) {
	raw := j.object[field]
	if field == "" || raw == nil {
		return dst, nil
	}
	if len(raw) > notation.MaxTokens && bytes.Count(raw, []byte(",")) > 4*notation.MaxTokens {
		j.fail("%w", notation.CheckLength(len(raw)))
		return dst, nil
	}
	if list, ok := appendPlainStrings(dst, string(raw)); ok {
		return list, nil
	}
	var texts []*string
	if json.Unmarshal(raw, &texts) == nil && !slices.Contains(texts, nil) {
		for _, text := range texts {
			dst = append(dst, *text)
		}
		return dst, nil
	}
	var numbers []*int64
	if !numbered || json.Unmarshal(raw, &numbers) != nil || slices.Contains(numbers, nil) {
		j.fail("%s is no list of strings", field)
		return dst, nil
	}
	names, err := j.classes.of(field)
	for _, class := range numbers {
		dst = append(dst, j.className(names, field, *class))
	}
	return dst, err
}

// appendPlainStrings is the fast path for valid JSON that is a list of
// strings without escapes. The strings share the memory of list.
func appendPlainStrings(dst []string, list string) ([]string, bool) {
	if list[0] != '[' || strings.IndexByte(list, '\\') >= 0 {
		return dst, false
	}
	for i := 1; i < len(list)-1; i++ {
		switch list[i] {
		case ' ', ',':
		case '"':
			n := strings.IndexByte(list[i+1:], '"')
			dst = append(dst, list[i+1:i+1+n])
			i += n + 1
		default:
			return dst, false
		}
	}
	return dst, true
}

// spans reads chunks that are objects. One without a confidence is certain.
func (j *jsonReader) spans(raw []byte) {
	n := bytes.Count(raw, []byte("{"))
	if n > 2*notation.MaxTokens || bytes.Count(raw, []byte(",")) > 8*notation.MaxTokens {
		j.fail("%w", notation.CheckLength(len(raw)))
		return
	}
	// Unmarshal fills the elements that it finds within the capacity.
	chunks := slices.Grow(j.Chunks[:0], n)[:n]
	for i := range chunks {
		chunks[i] = schemas.Chunk{Confidence: 1}
	}
	if err := json.Unmarshal(raw, &chunks); err != nil {
		j.fail("%s is no list of chunks with start, end and label", j.fields.chunks)
	}
	j.Chunks = chunks
}

// JSONWriter writes a sentence on each line.
type JSONWriter struct {
	out     *bufio.Writer
	encoder *json.Encoder
	row     schemas.Sentence
}

// NewJSONWriter starts a file of JSON Lines.
func NewJSONWriter(w io.Writer) *JSONWriter {
	out := bufio.NewWriterSize(w, 64<<10)
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return &JSONWriter{out: out, encoder: encoder}
}

// Write adds a sentence. Its lists are never null.
func (w *JSONWriter) Write(s *schemas.Sentence) error {
	if w.row = *s; s.Chunks == nil {
		w.row.Chunks = []schemas.Chunk{}
	}
	if s.Tags == nil {
		w.row.Tags = []string{}
	}
	if err := w.encoder.Encode(&w.row); err != nil {
		return fmt.Errorf("writing the sentence at byte %d of %s: %w", s.Offset, s.Source, err)
	}
	return nil
}

// Close writes what is buffered. It does not close the io.Writer.
func (w *JSONWriter) Close() error { return w.out.Flush() }
