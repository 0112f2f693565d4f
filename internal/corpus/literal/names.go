package literal

import (
	"cmp"
	"maps"
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// name gives the sentence that starts now what the objects around it say. own is that of
// the sentence alone, or nil. Any other holds several sentences, and so is a document.
func (r *reader) name(around []*value, own *value) {
	if r.Table != nil || r.First != 0 {
		return
	}
	r.S.ID, r.S.Text = "", ""
	if r.Document == 0 {
		r.S.Document, r.S.Meta = "", nil
	}
	for _, object := range around {
		if object.open != '{' {
			continue
		}
		if object == own {
			r.nameSentence(object)
			continue
		}
		if object.document == nil {
			object.document = r.documentOf(object, object == around[0])
		}
		if r.Document == 0 {
			r.S.Meta = object.document.Meta
		}
		r.S.Document = cmp.Or(object.document.Name, r.S.Document)
	}
	// Offsets mean nothing without the text that they count in.
	isLine := r.layout.Lines && len(around) > 0 && around[0] != own && (around[0].open == '{' || len(around) > 1)
	if isLine && r.S.Document == "" && r.Document == 0 && (r.Start != 0 || r.S.Meta != nil) {
		r.S.Document = "@" + strconv.FormatInt(around[0].at.Offset, 10)
	}
}

func (r *reader) nameSentence(object *value) {
	for i, item := range object.items[:min(len(object.items), len(object.keys))] {
		if role := r.role(object.keys[i]); role.id && item.isScalar() {
			r.S.ID = item.text
		} else if role.document && item.isScalar() {
			r.S.Document = item.text
		}
	}
}

// documentOf returns the name and the metadata among the scalars of an object, below those of the objects around it.
func (r *reader) documentOf(object *value, outermost bool) *marks.Document {
	d := &marks.Document{Meta: map[string]string{}}
	maps.Copy(d.Meta, r.S.Meta)
	parts := []*value{object}
	if outermost && r.layout.Lines && !object.whole {
		parts = append(parts, r.lastFields())
	}
	for _, part := range parts {
		for i, item := range part.items[:min(len(part.items), len(part.keys))] {
			switch key, role := part.keys[i], r.role(part.keys[i]); {
			case !item.isScalar() || item.text == "" || role.word:
			case role.document || role.id && d.Name == "":
				d.Name = item.text
			case item.open == 0:
				d.Meta[strings.Clone(key)] = strings.Clone(sentence.Number(item.text))
			default:
				d.Meta[strings.Clone(key)] = strings.Clone(item.text)
			}
		}
	}
	if len(d.Meta) == 0 {
		d.Meta = nil
	}
	return d
}

// lastFields returns the fields that follow the last list of the line, which have not been read yet.
func (r *reader) lastFields() *value {
	text := r.line.Text
	for range 8 { // a string may hold a bracket too
		end := strings.LastIndexByte(text, ']')
		if end < 0 {
			break
		}
		p := parser{rest: "{" + strings.TrimLeft(r.line.Text[end+1:], ", ")}
		if v, err := p.value(); err == nil && p.peek() == 0 && len(v.keys) > 0 {
			return &v
		}
		text = text[:end]
	}
	return &value{}
}

// holder returns the object that has the list which is innermost in around, or nil.
func holder(around []*value) *value {
	if n := len(around); n > 1 && around[n-2].open == '{' {
		return around[n-2]
	}
	return nil
}
