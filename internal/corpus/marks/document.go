package marks

import (
	"html"
	"regexp"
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

// At returns the document that holds what follows l, if l starts or ends one.
func (m DocumentMark) At(l *lines.Line) (name string, ok bool) {
	mark, name := DocumentAt(l)
	return name, mark == m && m != ""
}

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
			name = Attribute(text, "id", "xml:id", "docid", "name", "file", "filename", "n", "url", "title")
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
