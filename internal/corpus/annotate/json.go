package annotate

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/textout"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// fieldPrefix goes before "chunks" and "brackets" where the user has such a field.
const fieldPrefix = "chunkbeam_"

// fieldsOf returns where the value of each field lies in a line with one object.
func fieldsOf(text string) map[string]format.Cell {
	fields, start := map[string]format.Cell{}, max(strings.IndexByte(text, '{'), 0)
	decoder := json.NewDecoder(strings.NewReader(text[start:]))
	_, err := decoder.Token()
	for err == nil && decoder.More() {
		var value json.RawMessage
		key, _ := decoder.Token() // after a fault, Decode fails too
		if err = decoder.Decode(&value); err == nil {
			name, _ := key.(string)
			end := start + int(decoder.InputOffset())
			fields[name] = format.Cell{From: end - len(value), To: end}
		}
	}
	return fields
}

// areOurSpans reports whether a value is a list of chunks as we write them.
func areOurSpans(value string) bool {
	var spans []map[string]json.RawMessage
	foreign := func(span map[string]json.RawMessage) bool {
		return len(span) != 4 || span["start"] == nil || span["end"] == nil || span["label"] == nil || span["confidence"] == nil
	}
	return json.Unmarshal([]byte(value), &spans) == nil && !slices.ContainsFunc(spans, foreign)
}

// jsonEditor adds the field chunks, and brackets if there are any.
func (f *file) jsonEditor(first []sentence) editor {
	prefix := ""
	// inspect returns the fields of a row that may have one to replace, and gives way to the user's.
	inspect := func(l *line) map[string]format.Cell {
		if !strings.Contains(l.text, `chunks"`) && !strings.Contains(l.text, `brackets"`) {
			return nil
		}
		fields := fieldsOf(l.text)
		for _, name := range []string{"chunks", "brackets"} {
			at, taken := fields[name]
			if _, prefixed := fields[fieldPrefix+name]; prefixed || taken && !areOurSpans(l.text[at.From:at.To]) {
				prefix = fieldPrefix
			}
		}
		return fields
	}
	for _, s := range first {
		inspect(&s.lines[s.rows[0]])
	}
	return func(s *sentence) {
		l := &s.lines[s.rows[0]]
		fields := inspect(l)
		_, hasSource := fields["source"]
		_, hasOffset := fields["offset"]
		_, hasMethod := fields["method"]
		_, hasBrackets := fields[prefix+"brackets"]
		f.setField(l, fields, prefix+"chunks", append([]schemas.Chunk{}, s.chunks...))
		if hasBrackets || len(s.brackets) > 0 {
			f.setField(l, fieldsOf(l.text), prefix+"brackets", append([]schemas.Chunk{}, s.brackets...))
		}
		if isOurRow := hasSource && hasOffset && prefix == ""; isOurRow && (hasMethod || s.method != "") {
			f.setField(l, fieldsOf(l.text), "method", s.method)
		}
	}
}

// phrase is a chunk of the nth sentence of a document.
type phrase struct {
	Sentence int `json:"sentence"`
	schemas.Chunk
	Phrase string `json:"phrase"`
}

// addToDocument adds a sentence to the line in which it starts.
func (f *file) addToDocument(s sentence, read *schemas.Sentence) error {
	start := f.lines[f.lineAt(read.Offset)].offset
	if n := len(f.pending); n == 0 || f.pending[n-1].places[0].Offset != start {
		if err := f.add(sentence{places: []lines.Range{{Offset: start, Lines: 1}}, phrases: []phrase{}, chunked: s.chunked}); err != nil {
			return err
		}
	}
	document := &f.pending[len(f.pending)-1]
	for _, c := range textout.Spans(&schemas.Sentence{Chunks: s.chunks, Brackets: s.brackets}) {
		document.phrases = append(document.phrases, phrase{document.sentences, c, strings.Join(read.Words[c.Start:c.End], " ")})
	}
	document.sentences++
	document.kept, f.anyKept = document.kept || s.kept, f.anyKept || s.kept
	return nil
}

func (f *file) setPhrases(document *sentence) {
	l := &document.lines[document.rows[0]]
	if text := strings.TrimSpace(l.text); !strings.HasPrefix(text, "{") || !strings.HasSuffix(text, "}") {
		f.err = noRoom(f.origin)
		return
	}
	f.setField(l, fieldsOf(l.text), fieldPrefix+"chunks", document.phrases)
}

// setField replaces the value of a field, or adds the field last.
func (f *file) setField(l *line, fields map[string]format.Cell, name string, value any) {
	data, err := json.Marshal(value)
	if err != nil {
		f.err = err
	} else if at, ok := fields[name]; ok {
		f.splice(l, at.From, at.To, string(data))
	} else {
		end := strings.LastIndexByte(l.text, '}')
		f.splice(l, end, end, `,"`+name+`":`+string(data))
	}
}
