package marks

import (
	"html"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
)

// DocumentMark is the way in which the lines of a file start a document: an
// element's name, newdoc, begin or docstart. It is empty if none do.
type DocumentMark string

var (
	documentComment = regexp.MustCompile(`^#\s*(?:(newdoc)(?:\s+id\s*=\s*(.*))?|(begin)\s+document\s*\(?([^)]*).*)$`)
	documentElement = regexp.MustCompile(`(?i)^<(/?)(text|doc|document|article)(?:` + lines.Space + `[^<>]*)?>$`)
	attribute       = regexp.MustCompile(`([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s\x{3000}\x{A0}>]+))`)
	entity          = regexp.MustCompile(`&(?:#\d+|#[xX][0-9a-fA-F]+|[A-Za-z][A-Za-z0-9]*);`)
)

// Document is the one that holds a line.
type Document struct {
	Name string `json:"name,omitempty"`
	// Meta is replaced, never changed, since sentences share it.
	Meta map[string]string `json:"meta,omitempty"`
	// InHeader says that only lines of metadata have come since it started.
	InHeader bool `json:"in_header,omitempty"`
	// InSentence says that those have come to the comments of the first sentence.
	InSentence bool `json:"in_sentence,omitempty"`
}

// Follow moves d past a line, and reports whether the line starts or ends a document.
func (m DocumentMark) Follow(d *Document, l *lines.Line) bool {
	mark, name := DocumentAt(l)
	if mark == m {
		*d = Document{Name: name, InHeader: name != ""}
	}
	if d.InHeader {
		d.readHeader(lines.Trim(l.Text), mark == m)
	}
	return mark == m
}

var (
	metaComment = regexp.MustCompile(`^#\s*(meta::|newdoc[ _])?([^\s=]+)\s*=\s*(.*)`)
	// sentenceKey is that of a comment with which a sentence starts.
	sentenceKey = regexp.MustCompile(`^#\s*(?:sent_id|text|newpar)\b`)
	nameKeys    = []string{"id", "xml:id", "docid", "name", "file", "filename", "n", "url", "title"}
)

// readHeader takes the attributes of <doc> and <text>, and the comments that stand between # newdoc and its first sentence's.
func (d *Document) readHeader(text string, first bool) {
	add := func(key, value string) {
		if value != "" {
			d.Meta[strings.Clone(escape.UndoName(key))] = strings.Clone(escape.Undo(value))
		}
	}
	last := d.Meta
	d.Meta = map[string]string{}
	maps.Copy(d.Meta, last)
	switch m := metaComment.FindStringSubmatch(text); {
	case documentElement.MatchString(text) && text[1] != '/':
		for _, a := range attribute.FindAllStringSubmatch(text, -1) {
			value := DecodeEntities(a[2] + a[3] + a[4])
			if isName := slices.Contains(nameKeys[:3], strings.ToLower(a[1])); !first || !isName {
				add(a[1], value)
			}
		}
	case first:
	case !strings.HasPrefix(text, "#"):
		d.InHeader = false
	case sentenceKey.MatchString(text):
		d.InSentence = true
	case m != nil && (m[1] != "" || !d.InSentence && !strings.HasPrefix(m[2], "global.")):
		add(m[2], m[3])
	}
	if len(d.Meta) == 0 || len(d.Meta) > maxKeys {
		d.Meta = last
	}
}

const maxKeys = 256

// DocumentAt returns the way in which l starts or ends a document, if it does, and the name of the one that follows.
func DocumentAt(l *lines.Line) (mark DocumentMark, name string) {
	switch text := lines.Trim(l.Text); {
	case len(text) < 5:
		return "", ""
	case text[0] == '-' && IsDocStart(text):
		mark = "docstart"
	case text[0] == '#' && strings.Contains(text[:min(len(text), 24)], "doc"):
		if m := documentComment.FindStringSubmatch(text); m != nil {
			mark, name = DocumentMark(m[1]+m[3]), escape.Undo(lines.Trim(m[2]+m[4]))
		}
	case text[0] == '<' && text[1]|0x20 != 's':
		if m := documentElement.FindStringSubmatch(text); m != nil {
			mark = DocumentMark(strings.ToLower(m[2]))
			if m[1] != "" {
				return mark, ""
			}
			name = Attribute(text, nameKeys...)
		}
	}
	if mark != "" && name == "" {
		name = "@" + strconv.FormatInt(l.Offset, 10)
	}
	return mark, name
}

// Attribute returns the value of the first of the names that an SGML tag has.
func Attribute(tag string, names ...string) string {
	found := attribute.FindAllStringSubmatch(tag, -1)
	for _, name := range names {
		for _, m := range found {
			if strings.EqualFold(m[1], name) {
				return escape.Undo(DecodeEntities(m[2] + m[3] + m[4]))
			}
		}
	}
	return ""
}

// DecodeEntities replaces &amp; and its like. An & that starts no known entity stays.
func DecodeEntities(text string) string {
	if strings.IndexByte(text, '&') < 0 {
		return text
	}
	return entity.ReplaceAllStringFunc(text, func(e string) string {
		// HTML would find &not in &nothing; as well.
		if decoded := html.UnescapeString(e); len(decoded) == 1 || !strings.HasSuffix(decoded, ";") {
			return decoded
		}
		return e
	})
}
