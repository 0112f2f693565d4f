package annotate

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
	"github.com/chunkbeam/chunkbeam/internal/corpus/textout"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// fieldPrefix goes before "chunks" and "brackets" where the user has such a field.
const fieldPrefix = "chunkbeam_"

// fieldsOf returns where the value of each field lies in a line with one object.
func fieldsOf(text string) map[string]cell {
	fields, start := map[string]cell{}, max(strings.IndexByte(text, '{'), 0)
	decoder := json.NewDecoder(strings.NewReader(text[start:]))
	_, err := decoder.Token()
	for err == nil && decoder.More() {
		var value json.RawMessage
		key, _ := decoder.Token() // after a fault, Decode fails too
		if err = decoder.Decode(&value); err == nil {
			name, _ := key.(string)
			end := start + int(decoder.InputOffset())
			fields[name] = cell{end - len(value), end}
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
	inspect := func(l *line) map[string]cell {
		if !strings.Contains(l.text, `chunks"`) && !strings.Contains(l.text, `brackets"`) {
			return nil
		}
		fields := fieldsOf(l.text)
		for _, name := range []string{"chunks", "brackets"} {
			at, taken := fields[name]
			if _, prefixed := fields[fieldPrefix+name]; prefixed || taken && !areOurSpans(l.text[at.from:at.to]) {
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

// holdsDocuments reports whether each line is an object with any number of sentences, as spaCy writes them.
func holdsDocuments(o *corpus.Origin) bool {
	return o.Format == notation.JSONLines && o.Shape == corpus.OtherShape
}

// phrase is a chunk of the nth sentence of a document.
type phrase struct {
	Sentence int `json:"sentence"`
	schemas.Chunk
	Phrase string `json:"phrase"`
}

// addToDocument adds a sentence to the line in which it starts.
func (f *file) addToDocument(s sentence, read *schemas.Sentence) error {
	unit, low := f.origin.Charset().Unit()
	endsLine := func(at int) bool {
		return (f.held[at+low] == '\n' || f.held[at+low] == '\r') && (unit == 1 || f.held[at+1-low] == 0)
	}
	at := min(int(read.Offset-f.offset), len(f.held))
	for at >= unit && !endsLine(at-unit) {
		at -= unit
	}
	start := f.offset + int64(at)
	if n := len(f.pending); n == 0 || f.pending[n-1].offsets[0] != start {
		if err := f.add(sentence{offsets: []int64{start}, phrases: []phrase{}, chunked: s.chunked}); err != nil {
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
		f.err = &NoRoomError{f.origin.Source, f.origin.Format}
		return
	}
	f.setField(l, fieldsOf(l.text), fieldPrefix+"chunks", document.phrases)
}

// setField replaces the value of a field, or adds the field last.
func (f *file) setField(l *line, fields map[string]cell, name string, value any) {
	data, err := json.Marshal(value)
	if err != nil {
		f.err = err
	} else if at, ok := fields[name]; ok {
		f.splice(l, at.from, at.to, string(data))
	} else {
		end := strings.LastIndexByte(l.text, '}')
		f.splice(l, end, end, `,"`+name+`":`+string(data))
	}
}
