// Package literal reads tokens from nested lists and objects: the JSON of
// spaCy, Stanza, CoreNLP and HanLP, and the tuples and trees that Python prints.
//
// A token is an object with a word and a tag, a tuple, or one place in an
// object's parallel lists. A list of tokens is a sentence. Each is passed on
// when it closes, so a long file is not held in memory.
package literal

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/inline"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// Format is JSON and Python's literals.
var Format = format.Format{Names: []string{format.JSONLines, format.JSON, format.Tuples}, Propose: propose, Layout: &layout{}, Final: true}

// layout is how a file holds its tokens.
type layout struct {
	Format string `json:"format"`
	// Lines says that each line is one value, so a faulty line costs only its own sentences.
	Lines bool `json:"lines,omitempty"`
	// Whole says that no sentence goes on from one value to the next.
	Whole bool `json:"whole,omitempty"`
	// Keys are the user's names for the word and the tag.
	Keys []string    `json:"keys,omitempty"`
	Rows rows.Layout `json:"rows"`
}

func (l *layout) Reader() format.Reader {
	r := format.Reader{Format: l.Format, Rows: &l.Rows, Read: func(b *sentence.Builder, body int64, _ rows.Hints) error {
		return l.reader(rows.NewAssembler(b, l.Rows)).read(body)
	}}
	if l.Lines && l.Whole {
		r.CanCut = format.CutAnywhere
	}
	if l.Format == format.JSONLines {
		r.Room.Shape = format.DocumentObjects
	}
	return r
}

var (
	opening = regexp.MustCompile(`^(?:[\[(]\s*)*(?:\{\s*["']|[\[(]\s*u?["']|(?:Tree|pair)\(u?["'])`)
	// bareOpening is the first line of a value that is printed with indents.
	bareOpening = regexp.MustCompile(`^[\[{\s]+$`)
	quotedList  = regexp.MustCompile(`^\[u?["'].*["'], u?["'].*["']\]$`)
)

var errNoTokens = &format.NotCorpusError{
	What:   "JSON without lists of words and tags",
	Remedy: "name their keys with --columns WORDS,TAGS, or that of an untagged text with --text-column",
}

// opens reports whether a line starts a list or object of strings.
func opens(line string) bool {
	return strings.IndexByte("[({Tp", line[0]) >= 0 && (opening.MatchString(line[:min(len(line), 80)]) || bareOpening.MatchString(line))
}

func propose(h *format.Head) (format.Layout, error) {
	isValue := func(l format.SampleLine) bool { return opens(l.Trimmed) && !format.IsChunkRow(l) }
	if !slices.ContainsFunc(h.Sample[:min(len(h.Sample), 2)], isValue) || rows.Share(h.Sample, format.IsChunkRow) >= 0.5 {
		return nil, format.ErrOther
	}
	if !h.IsJSON() && inline.TaggedShare(h) > 0.9 && !quotedList.MatchString(h.Sample[len(h.Sample)-1].Trimmed) {
		return nil, format.ErrOther // the first word is a bracket and a quote
	}
	noTokens := format.ErrOther
	if first := h.Sample[0].Trimmed; isValue(h.Sample[0]) && (first[0] == '{' || first == "[" || strings.Contains(first, `{"`)) || h.IsJSON() {
		noTokens = errNoTokens
	}
	h.SkipTitle(func(l format.SampleLine) bool { return !isValue(l) })
	l := newLayout(h)
	var r *reader
	var err error
	table := h.Gather(nil, func(a *rows.Assembler) {
		r = l.reader(a)
		r.lenient = true
		err = r.read(h.Body)
	})
	switch {
	case len(table.Rows) == 0 && r.untagged:
		return nil, errors.New("the tokens have no parts of speech (name their keys with --columns WORD,TAG, or a text's with --text-column)")
	case len(table.Rows) == 0 && err != nil && !l.Lines && r.sawTokens:
		return nil, err
	case len(table.Rows) == 0 || (table.HoldsTexts() || table.Names == nil && table.HasTexts()) && len(h.Columns) == 0:
		return nil, noTokens
	}
	// One list of all the tokens of a file shows no sentences.
	table.Marked = r.sentences || slices.ContainsFunc(table.Rows[1:], func(row rows.Row) bool { return row.Break })
	l.Rows, err = h.Choose(table)
	l.Whole = !r.loose && l.Rows.Document == 0
	return l, err
}

// newLayout returns as much of a layout as the look of the lines shows.
func newLayout(h *format.Head) *layout {
	isWhole := func(l format.SampleLine) bool {
		text := lines.Trim(l.Text)
		return opens(text) && strings.IndexByte("])}", text[len(text)-1]) >= 0
	}
	isItem := func(l format.SampleLine) bool { return strings.HasSuffix(l.Trimmed, "),") }
	l := &layout{Format: format.JSON, Keys: h.Columns[:min(len(h.Columns), 2)]}
	l.Lines = isWhole(h.Sample[0]) && rows.Share(h.Sample, isWhole) >= 0.8 && !slices.ContainsFunc(h.Sample, isItem)
	if first := h.Sample[0].Trimmed; strings.ContainsAny(first[:min(len(first), 6)], "('") {
		l.Format = format.Tuples
	} else if l.Lines {
		l.Format = format.JSONLines
	}
	return l
}

type reader struct {
	*rows.Assembler
	parser
	layout *layout

	measured int   // the bytes of the line whose width is in position
	position int64 // in the file
	names    []string
	values   []string
	roles    map[string]role // by key
	// What a sample shows: tokens outside any list, tokens without tags, a key for tokens, and the file's own sentences.
	loose, untagged, sawTokens, sentences bool
}

// role is what a key may hold.
type role struct{ word, tag, tokens, group, document, id bool }

var (
	// groupNames are the keys under which a list may hold sentences of tuples.
	groupNames rows.Names = strings.Fields("sentences sents data corpus documents docs train dev test")
	tokenNames rows.Names = strings.Fields("tokens words tagged sentence pos postags tags")
)

func (r *reader) role(key string) role {
	found, ok := r.roles[key]
	if !ok {
		keys := rows.Column(1)
		found = role{
			word:   rows.WordNames.Has(key) || strings.EqualFold(key, keys.Of(r.layout.Keys)),
			tag:    rows.TagNames.Has(key) || strings.EqualFold(key, (keys+1).Of(r.layout.Keys)),
			tokens: tokenNames.Has(key), group: groupNames.Has(key), document: rows.DocumentNames.Has(key), id: rows.IDNames.Has(key),
		}
		if len(r.roles) < 1000 {
			r.roles[key] = found
		}
	}
	return found
}

func (l *layout) reader(a *rows.Assembler) *reader {
	r := &reader{Assembler: a, layout: l, roles: map[string]role{}}
	r.closed = r.take
	r.offset = func() int64 {
		end := len(r.line.Text) - len(r.rest)
		r.position, r.measured = r.position+int64(r.In.Charset.Width(r.line.Text[r.measured:end])), end
		return r.position
	}
	r.extend = r.nextPart
	if !l.Lines {
		r.more = r.nextLine
	}
	if a.In.Observe == nil { // a copy needs whole lines
		a.In.PartBytes = partBytes
	}
	return r
}

// partBytes is how much of a long line is held at once.
const partBytes = 2 << 20

// nextPart adds to what is left of a long line, and reports whether there was more.
func (r *reader) nextPart() bool {
	if !r.In.Partial || r.Done() || len(r.rest) > lines.MaxBytes {
		return false
	}
	r.offset()
	if !r.In.Scan() {
		return false
	}
	r.rest += r.In.Line.Text
	r.line.Text, r.measured = r.rest, 0
	if r.In.Line.Damaged && r.Table == nil {
		r.Fault(&r.In.Line, "%v", lines.Damage(r.In.Charset))
	}
	return true
}

func (r *reader) nextLine() bool {
	for r.In.Partial && !r.Done() && r.In.Scan() { //nolint:revive // the rest of a line that has been given up
	}
	if r.Done() || !r.In.Scan() {
		return false
	}
	r.line, r.rest, r.measured, r.position = r.In.Line, r.In.Line.Text, 0, r.In.Line.Offset
	if r.line.Damaged && r.Table == nil && !r.layout.Lines {
		r.Fault(&r.line, "%v", lines.Damage(r.In.Charset))
	}
	return true
}

func (r *reader) read(body int64) error {
	for r.nextLine() {
		if text := lines.Trim(r.rest); r.line.Offset < body || marks.IsComment(text) || strings.HasPrefix(text, "//") {
			continue
		} else if text == "" {
			r.Gap()
		}
		err := r.readLine()
		switch {
		case err != nil && r.layout.Lines:
			r.Fault(&r.line, "%v", err)
			r.Flush()
		case err != nil && !r.Done() && r.In.Err() == nil:
			return fmt.Errorf("line %d: %w", r.line.Number, err)
		}
	}
	r.Flush()
	return nil
}

// readLine reads the values that start in the line in hand.
func (r *reader) readLine() error {
	for !lines.IsBlank(r.rest) || r.nextPart() {
		if lines.IsBlank(r.rest) {
			continue
		}
		r.held = 0
		if r.peek() == ',' {
			r.rest = r.rest[1:]
			continue
		}
		v, err := r.value()
		if err != nil {
			return err
		}
		if empty := v.isList() && len(v.items) == 0; !v.spent && !empty && r.Table == nil {
			return errors.New("the value holds no tagged tokens")
		}
	}
	return nil
}
