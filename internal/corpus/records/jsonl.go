package records

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/schemas"
)

type object = map[string]json.RawMessage

// listsOf returns the keys of an object's lists, in order.
func listsOf(o object) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(o)), func(key string) bool { return o[key][0] != '[' })
}

func isOwn(o object) bool { return o["source"] != nil && o["offset"] != nil && o["words"] != nil }

// sampleObjects is how many lines show what a file's fields hold.
const sampleObjects = 50

func isObject(l format.SampleLine) bool {
	return l.Trimmed[0] == '{' && objectStart.MatchString(l.Trimmed) && !format.IsChunkRow(l)
}

func proposeWordLists(h *format.Head) (format.Layout, error) {
	if rows.Share(h.All, isObject) < 1 {
		return nil, format.ErrOther
	}
	return &Layout{}, nil
}

func proposeJSON(h *format.Head) (_ format.Layout, err error) {
	if rows.Share(h.Sample, isObject) < 0.5 {
		return nil, format.ErrOther
	}
	h.SkipTitle(func(l format.SampleLine) bool { return !strings.Contains(l.Trimmed, `"`) })
	l, table, found := &Layout{}, &rows.Table{Marked: true}, false
	var fixed constants
	h.Scan(func(in *lines.Scanner) {
		for n := 0; n < sampleObjects && (!table.Full() || fixed.names() != nil) && !l.Own && in.Scan(); n++ {
			var o object
			if json.Unmarshal([]byte(in.Line.Text), &o) != nil {
				// The head may end within the first object.
				found = found || n == 0 && longLists.MatchString(in.Line.Text[:min(len(in.Line.Text), 200)])
				continue
			}
			f, err := l.fields(listsOf(o), h.Hints)
			if err == nil && !nestedList.Match(o[f.words]) {
				found, l.Own = true, isOwn(o)
				addRows(table, o, f)
				values := map[string]string{}
				for name := range o {
					values[name] = scalar(o[name])
				}
				fixed.add(documentOf(o), values)
			}
		}
	})
	if !found {
		return nil, format.ErrOther
	}
	if !l.Own {
		l.Meta = fixed.names()
	}
	if len(table.Rows) > 0 && !l.Own && len(h.Columns) == 0 {
		l.Rows, err = h.Choose(table)
	}
	return l, err
}

var (
	objectStart = regexp.MustCompile(`^\{\s*"`)
	nestedList  = regexp.MustCompile(`^\[\s*[\[{]`)
	longLists   = regexp.MustCompile(`^[^\[]*"(?:words|tokens)"\s*:\s*\[\s*"`)
)

// addRows gives the table a row for each word of an object. Its columns are the first object's lists of strings.
func addRows(table *rows.Table, o object, f fields) {
	lists := map[string][]string{}
	for _, key := range listsOf(o) {
		var list []string
		if json.Unmarshal(o[key], &list) == nil {
			lists[key] = list
		}
	}
	n := len(lists[f.words])
	maps.DeleteFunc(lists, func(_ string, list []string) bool { return len(list) != n })
	if table.Names == nil && n > 0 && lists[f.tags] != nil {
		table.Names = slices.Sorted(maps.Keys(lists))
	}
	if table.Names == nil || slices.ContainsFunc(table.Names, func(key string) bool { return lists[key] == nil }) {
		return
	}
	for i := range n {
		var cells []string
		for _, key := range table.Names {
			cells = append(cells, lines.Trim(lists[key][i]))
		}
		table.Add(cells)
	}
}

func (l *Layout) readJSON(b *sentence.Builder, body int64, o rows.Hints) error {
	in, out := b.In, b.Out
	j := jsonReader{layout: l, hints: o, classes: newClasses("", o), object: object{}}
	j.metaCells = make([]string, len(l.Meta))
	for out.Err() == nil && in.Scan() {
		line := &in.Line
		if line.Offset < body || lines.IsBlank(line.Text) || line.Text[0] == '#' || strings.HasPrefix(line.Text, "//") {
			continue
		}
		j.reset()
		j.Source, j.Offset = out.Source, line.Offset
		if line.Damaged {
			j.fault = lines.Damage(in.Charset)
		} else if err := j.decode(line.Text); err != nil {
			return err
		}
		if out.Rows != nil {
			*out.Rows = append((*out.Rows)[:0], line.Range())
		}
		j.send(o, out, line.Number, func() string { return line.Text })
	}
	return nil
}

type jsonReader struct {
	row
	layout   *Layout
	hints    rows.Hints
	classes  classes
	object   object
	text     []byte
	keys     []string // the lists of the last object, from which fields were chosen
	fields   fields
	lastMeta string // the JSON that Meta was made of
	checked  bool   // whether the names of the tags' classes have passed the check
}

// decode fills the row from a line. Its error is one of the whole file.
func (j *jsonReader) decode(line string) error {
	clear(j.object)
	j.text = append(j.text[:0], line...)
	if err := json.Unmarshal(j.text, &j.object); err != nil {
		j.fail("the line is no JSON object: %v", err)
		return nil
	}
	if !j.hasSameLists() {
		j.keys = listsOf(j.object)
		j.fields, j.fault = j.layout.fields(j.keys, j.hints)
		if j.fault != nil {
			j.keys = nil
			return nil
		}
	}
	if err := cmp.Or(j.list(&j.Words, j.fields.words), j.list(&j.Tags, j.fields.tags)); err != nil {
		return err
	}
	if lemmas := j.object[j.fields.lemmas]; j.fields.lemmas != "" && json.Unmarshal(lemmas, &j.Lemmas) != nil {
		j.Lemmas = j.Lemmas[:0]
	}
	if brackets := j.object[j.fields.brackets]; j.fields.brackets != "" && j.fields.chunks != "" && nestedList.Match(brackets) {
		j.Brackets = j.spans(j.Brackets, j.fields.brackets)
	}
	if chunks := j.object[j.fields.chunks]; j.fields.chunks != "" {
		j.chunked = true
		if bytes.HasPrefix(bytes.TrimLeft(chunks, "[ \t"), []byte("{")) {
			j.Chunks = j.spans(j.Chunks, j.fields.chunks)
		} else if err := j.list(&j.chunkTags, j.fields.chunks); err != nil {
			return err
		}
	}
	j.ID, j.Tree, j.Method = scalar(j.object["id"]), scalar(j.object["tree"]), scalar(j.object["method"])
	j.Document, j.Text = documentOf(j.object), scalar(j.object["text"])
	j.own = isOwn(j.object) && j.fields.words == "words"
	if j.own {
		j.decodeOwn()
		return nil
	}
	for i, name := range j.layout.Meta {
		j.metaCells[i] = scalar(j.object[name])
	}
	j.lastMeta = ""
	j.takeMeta(j.layout.Meta)
	return nil
}

func (j *jsonReader) decodeOwn() {
	j.Source, j.Language = scalar(j.object["source"]), scalar(j.object["language"])
	if json.Unmarshal(j.object["offset"], &j.Offset) != nil {
		j.fail("offset is no whole number")
	}
	starts, ends := j.object["starts"], j.object["ends"]
	if starts != nil && errors.Join(json.Unmarshal(starts, &j.Starts), json.Unmarshal(ends, &j.Ends)) != nil {
		j.fail("starts and ends are no lists of whole numbers")
	}
	if meta := j.object["meta"]; meta == nil {
		j.lastMeta, j.Meta = "", nil
	} else if string(meta) != j.lastMeta {
		j.lastMeta, j.Meta = string(meta), nil
		if json.Unmarshal(meta, &j.Meta) != nil {
			j.lastMeta = ""
			j.fail("meta is no object of strings")
		}
	}
}

func documentOf(o object) string {
	return cmp.Or(scalar(o["document"]), scalar(o["doc_id"]), scalar(o["document_id"]))
}

func (j *jsonReader) hasSameLists() bool {
	lists := 0
	for key, raw := range j.object {
		if raw[0] == '[' {
			lists++
			if !slices.Contains(j.keys, key) {
				return false
			}
		}
	}
	return j.keys != nil && lists == len(j.keys)
}

// scalar returns a string, a number or a boolean as text, and anything else as nothing.
func scalar(raw json.RawMessage) (text string) {
	switch {
	case len(raw) == 0 || raw[0] == '[' || raw[0] == '{' || raw[0] == 'n':
	case raw[0] != '"':
		text = sentence.Number(string(raw))
	case bytes.IndexByte(raw, '\\') < 0:
		text = string(raw[1 : len(raw)-1])
	default:
		_ = json.Unmarshal(raw, &text) // the line is valid JSON
	}
	return text
}

// list appends a field's strings, or the names of its class numbers.
func (j *jsonReader) list(dst *[]string, field string) error {
	raw := j.object[field]
	if field == "" || raw == nil {
		return nil
	}
	if len(raw) > sentence.MaxTokens && bytes.Count(raw, []byte(",")) > 4*sentence.MaxTokens {
		j.fail("%w", sentence.ErrTooLong)
		return nil
	}
	if list, ok := appendPlainStrings(*dst, string(raw)); ok {
		*dst = list
		return nil
	}
	var texts []*string
	if json.Unmarshal(raw, &texts) == nil && !slices.Contains(texts, nil) {
		for _, text := range texts {
			*dst = append(*dst, *text)
		}
		return nil
	}
	var numbers []*int64
	if dst == &j.Words || json.Unmarshal(raw, &numbers) != nil || slices.Contains(numbers, nil) {
		j.fail("%s is no list of strings", field)
		return nil
	}
	names, err := j.classes.of(field)
	if err == nil && field == j.fields.tags && len(j.hints.Columns) == 0 && !j.checked {
		if fault := rows.CheckTags(names); fault != nil {
			return fmt.Errorf("no list holds parts of speech: in %s, %w (tag the text first, or use --columns WORDS,TAGS)", field, fault)
		}
		j.checked = true
	}
	for _, class := range numbers {
		*dst = append(*dst, j.className(names, field, *class))
	}
	return err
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
func (j *jsonReader) spans(dst []schemas.Chunk, field string) []schemas.Chunk {
	raw := j.object[field]
	n := bytes.Count(raw, []byte("{"))
	if n > 2*sentence.MaxTokens || bytes.Count(raw, []byte(",")) > 8*sentence.MaxTokens {
		j.fail("%w", sentence.ErrTooLong)
		return dst
	}
	// Unmarshal fills the elements that it finds within the capacity.
	chunks := slices.Grow(dst[:0], n)[:n]
	for i := range chunks {
		chunks[i] = schemas.Chunk{Confidence: 1}
	}
	if err := json.Unmarshal(raw, &chunks); err != nil {
		j.fail("%s is no list of chunks with start, end and label", field)
	}
	return chunks
}
