package formats

import (
	"cmp"
	"encoding/json"
	"fmt"
	"reflect"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// Reading is how one file, or a piece of it, is read. It travels to workers as JSON.
type Reading struct {
	format.Reader `json:"-"`
	// Kind names the type of Layout.
	Kind   string        `json:"kind"`
	Layout format.Layout `json:"layout"`
	// Body is the offset of the first line after a title or header row.
	Body int64 `json:"body,omitempty"`
	// Mark is how a line starts a document, and Document the one that holds the start of the piece.
	Mark     marks.DocumentMark `json:"mark,omitempty"`
	Document marks.Document     `json:"document,omitzero"`
	// Notes tell the user what was chosen where there was a choice.
	Notes []string `json:"notes,omitempty"`
	// Tags are those of the first sentences, if they passed the check. The later ones are then watched.
	Tags []string `json:"tags,omitempty"`
	// Weak says that the reading rests on few tokens, and MayBeText that the file would also pass for running text.
	Weak, MayBeText bool `json:"-"`
}

func kindOf(l format.Layout) string { return reflect.TypeOf(l).Elem().String() }

// UnmarshalJSON finds the type of the layout in All.
func (r *Reading) UnmarshalJSON(data []byte) error {
	var named struct{ Kind string }
	if err := json.Unmarshal(data, &named); err != nil {
		return err
	}
	for _, f := range All {
		if kindOf(f.Layout) == named.Kind {
			type fields Reading
			r.Layout = reflect.New(reflect.TypeOf(f.Layout).Elem()).Interface().(format.Layout)
			err := json.Unmarshal(data, (*fields)(r))
			r.Reader = r.Layout.Reader()
			return err
		}
	}
	return fmt.Errorf("no format has a layout of the kind %q", named.Kind)
}

// Documents returns what moves a document past a line and reports whether the line names one, or nil if no line does.
func (r *Reading) Documents() func(*marks.Document, *lines.Line) bool {
	if r.Mark != "" {
		return r.Mark.Follow
	}
	return r.DocumentAt
}

// Parse sends the sentences of in to out.
func (r *Reading) Parse(in *lines.Scanner, h rows.Hints, out *sentence.Sink) (err error) {
	b := &sentence.Builder{Out: out, In: in}
	b.S.Document, b.S.Meta = r.Document.Name, r.Document.Meta
	if r.Tags != nil {
		out.Check = rows.NewWatch(r.Tags).Check
	}
	if r.Parser != nil {
		r.parseLines(b)
	} else {
		err = r.Read(b, r.Body, h)
	}
	return cmp.Or(in.Err(), out.Err(), err)
}

func (r *Reading) parseLines(b *sentence.Builder) {
	p, l, document := r.Parser(b), &b.In.Line, r.Document
	for b.Out.Err() == nil && b.In.Scan() {
		if r.Mark != "" {
			if r.Mark.Follow(&document, l) {
				p.Flush()
			}
			b.S.Document, b.S.Meta = document.Name, document.Meta
		}
		if l.Offset >= r.Body {
			p.Line(l)
		}
	}
	if b.In.Err() == nil {
		p.Flush()
	}
}
