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

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
)

// Layout is how a file holds its tokens.
type Layout struct {
	// Lines says that each line is one value, so a faulty line costs only its own sentences.
	Lines bool `json:"lines,omitempty"`
	// Whole says that no sentence goes on from one value to the next.
	Whole bool `json:"whole,omitempty"`
	// Keys are the user's names for the word and the tag.
	Keys []string    `json:"keys,omitempty"`
	Rows rows.Layout `json:"rows"`
}

// CanCut reports whether each line starts a sentence.
func (l *Layout) CanCut() bool { return l.Lines && l.Whole }

// ErrNoTokens says that the values of a file hold no tokens.
var ErrNoTokens = errors.New("no list of tagged tokens")

var (
	opening = regexp.MustCompile(`^(?:[\[(]\s*)*(?:\{\s*["']|[\[(]\s*u?["']|(?:Tree|pair)\(u?["'])`)
	// bareOpening is the first line of a value that is printed with indents.
	bareOpening = regexp.MustCompile(`^[\[{\s]+$`)
)

// Opens reports whether a line starts a list or object of strings.
func Opens(line string) bool {
	return strings.IndexByte("[({Tp", line[0]) >= 0 && (opening.MatchString(line[:min(len(line), 80)]) || bareOpening.MatchString(line))
}

// Detect finds the tokens in the head of a file.
func Detect(h *notation.Head) (*Layout, error) {
	whole := func(l notation.SampleLine) bool {
		text := notation.Trim(l.Text)
		return Opens(text) && strings.IndexByte("])}", text[len(text)-1]) >= 0
	}
	l := &Layout{Lines: whole(h.Sample[0]) && notation.Share(h.Sample, whole) >= 0.8, Keys: h.Columns[:min(len(h.Columns), 2)]}
	if l.Lines && slices.ContainsFunc(h.Sample, func(s notation.SampleLine) bool { return strings.HasSuffix(s.Trimmed, "),") }) {
		l.Lines = false
	}
	var r *reader
	var err error
	h.Scan(func(in *lines.Scanner) {
		r = l.reader(rows.NewSampler(in, nil))
		r.lenient = true
		err = r.read(h.Body)
	})
	table := r.Table
	switch {
	case len(table.Rows) == 0 && r.untagged:
		return nil, errors.New("the tokens have no parts of speech (tag the text first, or name the keys with --columns WORD,TAG)")
	case len(table.Rows) == 0 && err != nil && !l.Lines && r.sawTokens:
		return nil, err
	case len(table.Rows) == 0 || table.HoldsTexts() && len(h.Columns) == 0:
		return nil, ErrNoTokens
	}
	// One list of all the tokens of a file shows no sentences.
	breaks := slices.ContainsFunc(table.Rows[1:], func(row rows.Row) bool { return row.Break })
	table.Marked, l.Whole = breaks || r.sentences, !r.loose
	var notes []string
	l.Rows, notes, err = rows.Choose(table, h.Hints)
	l.Whole, h.Notes = l.Whole && l.Rows.Document == 0, append(h.Notes, notes...)
	return l, err
}

// Read sends the sentences of the lines from body on to b.
func (l *Layout) Read(b *notation.Builder, body int64) error {
	return l.reader(rows.NewAssembler(b, l.Rows)).read(body)
}

type reader struct {
	*rows.Assembler
	parser
	layout *Layout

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

func (l *Layout) reader(a *rows.Assembler) *reader {
	r := &reader{Assembler: a, layout: l, roles: map[string]role{}}
	r.closed = r.take
	r.offset = func() int64 {
		end := len(r.line.Text) - len(r.rest)
		r.position, r.measured = r.position+int64(r.In.Charset.Width(r.line.Text[r.measured:end])), end
		return r.position
	}
	if !l.Lines {
		r.more = r.nextLine
	}
	return r
}

func (r *reader) nextLine() bool {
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
		if text := notation.Trim(r.rest); r.line.Offset < body || notation.IsComment(text) || strings.HasPrefix(text, "//") {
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
	for !notation.IsBlank(r.rest) {
		if r.held = 0; r.peek() == ',' {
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
