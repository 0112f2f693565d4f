package literal

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
)

// The limits on what is held of one value. A sentence that has been passed on no longer counts.
const (
	MaxDepth  = 200
	MaxValues = 4_000_000
)

// value is a scalar, a list, a tuple, a call such as Tree(…), or an object.
type value struct {
	// open is the bracket that starts the value, a quote for a string, or 0 for a number or another bare word.
	open byte
	// spent says that the value's tokens have been passed on, and whole that a container has been read to its end.
	spent, whole bool
	text         string // of a scalar, or the name of a call
	keys         []string
	items        []value
	at           lines.Line // where a container starts
	// document is what an object says of the sentences in it.
	document *marks.Document
}

func (v *value) isScalar() bool { return v.open == 0 || v.open == '"' }
func (v *value) isList() bool   { return v.open == '[' || v.open == '(' }

func (v *value) get(key string) *value {
	for i := range v.keys {
		if v.keys[i] == key && i < len(v.items) {
			return &v.items[i]
		}
	}
	return &value{}
}

// lastKey returns the key whose value is being read.
func (v *value) lastKey() string { return rows.Column(len(v.keys)).Of(v.keys) }

var errEnd = errors.New("the text ends within a list or object (is it cut short?)")

// parser reads JSON, and the wider notation in which Python, NumPy and R print their lists.
type parser struct {
	line lines.Line
	rest string // of line
	// more moves to the next line, and reports whether there is one.
	more func() bool
	// extend, if set, adds to rest if that is not all of its line, and reports whether it did.
	extend func() bool
	// offset returns where rest starts in the file.
	offset func() int64
	// closed, if set, gets each container when it ends, with those around it. It may mark it as spent.
	closed func(v *value, around []*value)
	// lenient closes what is open where the text ends.
	lenient bool
	around  []*value
	held    int
}

const longestBareWord = 256

// peek returns the next byte that is no space, or 0 at the end.
func (p *parser) peek() byte {
	for {
		if p.rest != "" && (p.rest[0] <= ' ' || p.rest[0] >= 0x80) {
			p.rest = strings.TrimLeftFunc(p.rest, lines.IsSpace)
		}
		if len(p.rest) < longestBareWord && p.extend != nil && p.extend() {
			continue
		}
		if p.rest != "" {
			return p.rest[0]
		}
		if p.more == nil || !p.more() {
			return 0
		}
	}
}

func (p *parser) value() (value, error) {
	p.held++
	if p.held > MaxValues {
		return value{}, fmt.Errorf("a list or object holds more than the limit of %d values (put each sentence on a line of its own)", MaxValues)
	}
	switch c := p.peek(); c {
	case 0:
		return value{}, errEnd
	case '"', '\'':
		return p.quoted()
	case '[', '(', '{':
		return p.container("")
	}
	end := strings.IndexAny(p.rest, ",:()[]{}\"' \t")
	if end < 0 {
		end = len(p.rest)
	}
	word := p.rest[:end]
	p.rest = p.rest[end:]
	if word == "" {
		return value{}, fmt.Errorf("want a value at %.20q", p.rest)
	}
	switch {
	case word == "u" && p.rest != "" && (p.rest[0] == '"' || p.rest[0] == '\''):
		return p.quoted()
	case strings.HasPrefix(p.rest, "("):
		return p.container(word)
	case word == "null" || word == "None" || word == "nan" || word == "NaN":
		word = ""
	}
	return value{text: word}, nil
}

func (p *parser) container(name string) (value, error) {
	v := &value{open: p.rest[0], text: name, at: p.line}
	if len(p.around) == MaxDepth {
		return value{}, fmt.Errorf("the lists and objects are nested more than %d deep", MaxDepth)
	}
	if p.offset != nil {
		v.at.Offset = p.offset()
	}
	held, closer := p.held, v.open+2-byte(strings.Count(p.rest[:1], "(")) // ] and } are two after their openers, and ) is one
	p.rest, p.around = p.rest[1:], append(p.around, v)
	err := p.items(v, closer)
	p.around = p.around[:len(p.around)-1]
	if err != nil && (!p.lenient || !errors.Is(err, errEnd)) {
		return value{}, err
	}
	v.whole = true
	if p.closed != nil {
		p.closed(v, p.around)
	}
	if v.spent {
		p.held, v.items, v.keys = held-1, nil, nil
	}
	return *v, nil
}

func (p *parser) items(v *value, closer byte) error {
	for p.peek() != closer {
		item, err := p.value()
		if err == nil && v.open == '{' {
			if p.peek() != ':' || !item.isScalar() {
				if p.rest == "" {
					return errEnd
				}
				return fmt.Errorf("want a key and a colon before %.20q", p.rest)
			}
			p.rest, v.keys = p.rest[1:], append(v.keys, item.text)
			item, err = p.value()
		}
		if err != nil {
			return err
		}
		v.spent = v.spent || item.spent
		if !item.spent || v.open == '{' {
			v.items = append(slices.Grow(v.items, max(4-len(v.items), 0)), item)
		}
		// NumPy prints no commas between the scalars of a list.
		if c := p.peek(); c == ',' {
			p.rest = p.rest[1:]
		} else if c != closer && c != 0 && (v.open != '[' || !item.isScalar()) {
			return fmt.Errorf("want a comma or %c before %.20q", closer, p.rest)
		}
	}
	p.rest = p.rest[1:]
	return nil
}

func (p *parser) quoted() (value, error) {
	quote, escaped := p.rest[0], false
	for i := 1; i < len(p.rest); i++ {
		switch p.rest[i] {
		case '\\':
			i, escaped = i+1, true
		case quote:
			text := p.rest[1:i]
			p.rest = p.rest[i+1:]
			if escaped {
				text = unescape(text)
			}
			return value{open: '"', text: text}, nil
		}
	}
	if p.extend != nil && p.extend() {
		return p.quoted()
	}
	if p.lenient {
		p.rest = ""
		return value{}, errEnd
	}
	return value{}, fmt.Errorf("the string %.20q is never closed", p.rest)
}

// unescape undoes the escapes of JSON, or else those of Python.
func unescape(text string) string {
	var decoded string
	if json.Unmarshal([]byte(`"`+text+`"`), &decoded) == nil {
		return decoded
	}
	var out strings.Builder
	for text != "" {
		quote := byte('"')
		if strings.HasPrefix(text, `\'`) || text[0] == '"' {
			quote = '\''
		}
		r, _, rest, err := strconv.UnquoteChar(text, quote)
		if err != nil {
			r, rest = rune(text[0]), text[1:]
		}
		out.WriteRune(r)
		text = rest
	}
	return out.String()
}

// fields returns the items of a list of scalars, or nil.
func (v *value) fields() []string {
	if !v.isList() {
		return nil
	}
	fields := make([]string, len(v.items))
	for i := range v.items {
		if !v.items[i].isScalar() {
			return nil
		}
		fields[i] = v.items[i].text
	}
	return fields
}

// List returns the fields of each item in a cell such as ['a', 'b'], c("a", "b")
// or [('a', 'DT')]. It returns nil if the cell is no such list.
func List(cell string) [][]string {
	if len(cell) < 3 || cell[0] != '[' && !strings.HasPrefix(cell, "c(") {
		return nil
	}
	p := parser{rest: cell}
	list, err := p.value()
	if err != nil || p.peek() != 0 {
		return nil
	}
	items := make([][]string, len(list.items))
	for i, item := range list.items {
		items[i] = item.fields()
		if item.open == '"' || item.open == 0 && lines.IsNumber(item.text) {
			items[i] = []string{item.text}
		} else if len(items[i]) == 0 {
			return nil
		}
	}
	return items
}
