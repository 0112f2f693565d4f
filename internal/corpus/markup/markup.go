// Package markup reads tokens that are XML or SGML elements: those of TEI, the
// BNC, TIGER, Alpino, CoreNLP, FoLiA and NPS Chat. The fields of a token are its
// attributes, its child elements and its text.
//
// A file is streamed. No DTD is read and no external entity resolved.
package markup

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// Format is XML and SGML.
var Format = format.Format{Names: []string{format.XML}, Propose: propose, Layout: &layout{}, Final: true}

type layout struct {
	Rows rows.Layout `json:"rows"`
}

func (l *layout) Reader() format.Reader {
	return format.Reader{Format: format.XML, Rows: &l.Rows, Read: func(b *sentence.Builder, _ int64, _ rows.Hints) error {
		return (&reader{Assembler: rows.NewAssembler(b, l.Rows)}).read()
	}}
}

var tokenTag = regexp.MustCompile(`(?i)<(?:\w+:)?(?:(?:w|wf|tok|token|word)[\s>]|(?:t|node)\s[^<>]*\bword\s*=|(?:w|token|t|node)$)`)

func propose(h *format.Head) (format.Layout, error) {
	noTokens := format.ErrOther
	if h.Format != "" {
		noTokens = errors.New("no element holds a token (want <w>, <token>, or <t> or <node> with a word attribute)")
	} else if !slices.ContainsFunc(h.All[:min(len(h.All), 3)], format.StartsMarkup) {
		return nil, noTokens
	}
	found := false
	h.Scan(func(in *lines.Scanner) {
		for !found && in.Scan() {
			found = strings.Contains(in.Line.Text, "<") && tokenTag.MatchString(in.Line.Text) || strings.Contains(in.Line.Text, "<alpino_ds")
		}
	})
	if !found {
		return nil, noTokens
	}
	var err error
	table := h.Gather([]string{textField}, func(a *rows.Assembler) { err = (&reader{Assembler: a}).read() })
	if _, broken := errors.AsType[*xml.SyntaxError](err); len(table.Rows) == 0 && broken && strings.HasPrefix(h.All[0].Trimmed, "<?xml") {
		return nil, err
	} else if len(table.Rows) == 0 {
		return nil, noTokens
	}
	roles, err := h.Choose(table)
	if errors.Is(err, rows.ErrNoRows) {
		err = errors.New("the tokens have no parts of speech (tag the text first)")
	}
	return &layout{roles}, err
}

// textField names the text of a token's element among its fields.
const textField = "text"

// token is an element that has been opened.
type token struct {
	element       string
	at            lines.Line
	names, values []string
	text          []byte
	// child is the element in hand within the token, whose text starts at text[from:].
	child string
	from  int
	// inChoice says that the token has readings side by side, and chosen that the first has ended.
	inChoice, chosen bool
	// joined says that a line has been broken within the word.
	joined bool
}

func (t *token) write(text []byte) {
	if t.joined {
		text = bytes.TrimLeft(text, " \t\n")
		t.joined = len(text) == 0
	}
	if t.element != "" && len(t.text) < maxTextBytes && !t.chosen {
		t.text = append(t.text, text...)
	}
}

// startChild takes an element within a token.
func (t *token) startChild(e *xml.StartElement) {
	switch name := e.Name.Local; {
	case name == "choice":
		t.inChoice = true
	case attribute(e, "break") == "no":
		t.text, t.joined = bytes.TrimRight(t.text, " \t\n"), true
	}
	t.child, t.from, t.joined = e.Name.Local, len(t.text), t.joined || t.inChoice
	if class := attribute(e, "class"); class != "" { // FoLiA
		t.set(t.child, class)
	}
}

func isTagAttribute(a xml.Attr) bool {
	return rows.TagNames.Has(a.Name.Local) || a.Name.Local == a.Value
}

func (t *token) get(name string) string {
	return rows.Column(slices.Index(t.names, name) + 1).Of(t.values)
}

func (t *token) set(name, value string) {
	if len(t.names) < rows.MaxNames && t.get(name) == "" {
		t.names, t.values = append(t.names, name), append(t.values, value)
	}
}

// placed is a token of Alpino, whose trees do not have the words in order.
type placed struct {
	begin int
	at    lines.Line
	cells []string
}

type reader struct {
	*rows.Assembler
	source    source
	token     token
	placed    []placed
	sentence  lines.Line          // where the open sentence starts, if one is open
	root      string              // the outermost element
	documents []map[string]string // the metadata of the open ones
	inText    bool                // whether the last outer element holds running text
	unused    bool                // whether the last name of a document has had no token
	roots     int                 // how many of its name are open
}

func isAny(name string, names ...string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(name, other) })
}

func isSentence(name string) bool {
	return isAny(name, "s", "sentence", "sent", "su", "post", "alpino_ds")
}

// isOuter reports an element that holds whole sentences, or text that is none.
func isOuter(name string) bool {
	return isAny(name, "p", "u", "head", "div", "ab", "item", "cell", "sp", "lg", "paragraph", "body", "context") || isDocument(name)
}

func holdsText(name string) bool { return isAny(name, "p", "u", "ab", "paragraph", "context") }

// endsSentences reports whether the tags of an element do. Within running text, a <head> is a word that is picked out.
func (r *reader) endsSentences(name string) bool {
	return isOuter(name) && r.sentence.Number == 0 && (name != "head" || !r.inText)
}

func isDocument(name string) bool {
	return isAny(name, "text", "doc", "document", "bncDoc", "TEI", "article")
}

func attribute(e *xml.StartElement, names ...string) string {
	for _, name := range names {
		for _, a := range e.Attr {
			if strings.EqualFold(a.Name.Local, name) {
				return a.Value
			}
		}
	}
	return ""
}

func (r *reader) read() error {
	r.source.in, r.In.PartBytes = r.In, 256<<10
	d := xml.NewDecoder(&r.source)
	d.Strict, d.Entity = false, xml.HTMLEntity
	d.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for !r.Done() {
		start := r.source.mark(d.InputOffset())
		next, err := d.RawToken()
		if r.source.damaged.Number != 0 {
			r.Fault(&r.source.damaged, "%v", lines.Damage(r.In.Charset))
			r.source.damaged = lines.Line{}
		}
		switch e := next.(type) {
		case xml.StartElement:
			r.start(&e, start)
		case xml.EndElement:
			r.end(e.Name.Local)
		case xml.CharData:
			r.token.write(e)
		case xml.Directive:
			d.Entity = declare(d.Entity, string(e))
		}
		if err != nil {
			return r.finish(err)
		}
	}
	return nil
}

// finish ends the reading, which err has stopped.
func (r *reader) finish(err error) error {
	if r.Table != nil || errors.Is(err, io.EOF) && r.roots == 0 {
		r.endToken()
		r.endSentence()
	}
	switch {
	case r.In.Err() != nil:
		return r.In.Err()
	case !errors.Is(err, io.EOF):
		return fmt.Errorf("%w (mend the file, or copy it again if it is cut short)", err)
	case r.roots > 0:
		return fmt.Errorf("the file ends before </%s> (it is cut short: copy or download it again)", r.root)
	}
	return nil
}

func (r *reader) start(e *xml.StartElement, start place) {
	name := e.Name.Local
	if r.roots == 0 && !isSentence(name) && !isOuter(name) || r.roots == 0 && isDocument(name) {
		r.root = name
	}
	// Within a word, <c> without a tag is one of its letters.
	letter := name == "c" && r.token.element == "w" && !slices.ContainsFunc(e.Attr, isTagAttribute)
	marks := isAny(name, "w", "c", "pc", "wf", "punc") && !letter
	terminal := isAny(name, "t", "node") && attribute(e, "word") != ""
	isToken := marks || r.token.element == "" && (terminal || isAny(name, "token", "tok", "word"))
	if name == r.root && !isToken {
		r.roots++
	}
	switch {
	case isToken && r.token.element == name && len(r.token.names) < 2 && !slices.ContainsFunc(r.token.names, rows.TagNames.Has) &&
		slices.ContainsFunc(e.Attr, isTagAttribute): // a contraction holds its words
		r.startToken(e, r.token.at)
	case isToken:
		r.endToken() // SGML does not close them
		r.startToken(e, r.source.line(start))
	case isSentence(name) && (r.sentence.Number == 0 || name != "sentence"):
		r.endToken()
		r.endSentence()
		r.sentence, r.S.ID = r.source.line(start), attribute(e, "id", "n")
	case r.token.element != "":
		r.token.startChild(e)
	case name == "chunk":
		r.OpenChunk(attribute(e, "type"), rows.ParseConfidence(attribute(e, "confidence")), false)
	case r.endsSentences(name):
		r.Flush()
		r.inText = holdsText(name)
		if isDocument(name) {
			r.startDocument(e, start)
		}
	}
}

// startDocument takes the name and the metadata of a document, which has those of the elements around it too.
func (r *reader) startDocument(e *xml.StartElement, start place) {
	meta, id := map[string]string{}, attribute(e, "id", "docid", "name", "n")
	if n := len(r.documents); n > 0 {
		maps.Copy(meta, r.documents[n-1])
	}
	inherited := len(meta)
	for _, a := range e.Attr {
		if a.Value != "" && !isAny(a.Name.Local, "id", "docid", "xmlns") && a.Name.Space != "xmlns" && a.Name.Space != "xsi" {
			meta[escape.UndoName(a.Name.Local)] = a.Value
		}
	}
	if id == "" && len(meta) > inherited && !r.unused && !strings.EqualFold(e.Name.Local, "TEI") {
		id = "@" + strconv.FormatInt(r.source.line(start).Offset, 10)
	}
	if id != "" {
		r.S.Document, r.unused = id, true
	}
	if len(meta) == 0 {
		meta = nil
	}
	r.S.Meta, r.documents = meta, append(r.documents[:min(len(r.documents), maxDocumentDepth)], meta)
}

const maxDocumentDepth = 16

func (r *reader) startToken(e *xml.StartElement, at lines.Line) {
	t := &r.token
	r.unused = false
	*t = token{element: e.Name.Local, at: at, names: t.names[:0], values: t.values[:0], text: t.text[:0]}
	for _, a := range e.Attr {
		switch name, value := a.Name.Local, lines.Trim(a.Value); {
		case name == value && len(e.Attr) == 1 && name != strings.ToLower(name): // the BNC's <w NN1>
			t.set("pos", value)
		case strings.HasPrefix(value, "UPosTag="):
			tag, _, _ := strings.Cut(value[len("UPosTag="):], "|")
			t.set("upos", tag)
		case name == "ana":
			t.set(name, strings.TrimPrefix(value, "#"))
		default:
			t.set(name, value)
		}
	}
}

func (r *reader) end(name string) {
	t := &r.token
	switch {
	case name == t.element && t.child != name:
		r.endToken()
	case isSentence(name):
		r.endToken()
		r.endSentence()
	case t.element != "" && t.inChoice && (name == t.child || name == "choice"):
		t.inChoice, t.chosen, t.child = name != "choice", name != "choice", ""
	case t.element != "" && name == t.child:
		if text := lines.Trim(string(t.text[t.from:])); name == "t" {
			t.set("word", text)
		} else if rows.WordNames.Has(name) || rows.TagNames.Has(name) || rows.LemmaNames.Has(name) {
			t.set(name, text)
		}
		t.child = ""
	case name == "chunk" && t.element == "":
		r.CloseChunk(&r.In.Line)
	case r.endsSentences(name):
		r.inText = false
		r.endToken()
		r.Flush()
		if n := len(r.documents); n > 0 && isDocument(name) {
			r.documents, r.unused = r.documents[:n-1], false
		}
	}
	if name == r.root && r.roots > 0 {
		r.roots--
	}
}

func (r *reader) endToken() {
	t := &r.token
	if t.element == "" {
		return
	}
	element, text := t.element, lines.OneSpace(string(t.text))
	t.element, text = "", cmp.Or(text, t.get("norm"))
	if slices.ContainsFunc(t.names, rows.WordNames.Has) {
		text = ""
	} else if text == "" {
		return
	}
	t.set(textField, text)
	cells := r.Named(t.names, t.values)
	if isAny(element, "c", "pc", "punc") && r.Table == nil && r.Tag.Of(cells) == "" {
		// TEI gives punctuation an element, and often no tag.
		cells[r.Tag-1] = r.Word.Of(cells)
		if r.Universal {
			cells[r.Tag-1] = "PUNCT"
		}
	}
	if r.First == 0 && len(r.placed) == 0 && r.sentence.Number != 0 {
		t.at.Offset = r.sentence.Offset
	}
	begin, err := strconv.Atoi(t.get("begin"))
	switch {
	case slices.ContainsFunc(t.values, func(value string) bool { return strings.Contains(value, unresolved) }):
		r.Fault(&t.at, "the token holds an entity that is external or has others within it, and so is not resolved")
	case element != "node" || err != nil || len(r.placed) > sentence.MaxTokens:
		r.Row(&t.at, cells)
	default:
		r.placed = append(r.placed, placed{begin, t.at, slices.Clone(cells)})
	}
}

func (r *reader) endSentence() {
	if len(r.placed) > 0 {
		first := r.placed[0].at
		slices.SortStableFunc(r.placed, func(a, b placed) int { return a.begin - b.begin })
		r.placed[0].at = first
	}
	for i := range r.placed {
		r.Row(&r.placed[i].at, r.placed[i].cells)
	}
	if r.sentence.Number != 0 {
		r.Break()
	} else {
		r.Flush()
	}
	r.placed, r.sentence = r.placed[:0], lines.Line{}
}
