package notation

import (
	"regexp"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
)

// lobParser reads the horizontal LOB corpus. Each line starts with a
// reference such as "A01 2", and ^ starts a sentence.
type lobParser struct{ tokenReader }

var lobReference = regexp.MustCompile(`^` + space + `*([A-Za-z]\d\d)` + space + `*(\d+)(?:$|` + space + `)`)

// cutReference returns the reference that starts a line, and the rest.
func cutReference(line string) (id, rest string) {
	m := lobReference.FindStringSubmatch(line[:min(len(line), 40)])
	if m == nil {
		return "", line
	}
	return m[1] + " " + m[2], line[len(m[0]):]
}

func lobStarts(line string) bool {
	_, rest := cutReference(line)
	rest, ok := strings.CutPrefix(trim(rest), "^")
	return ok && (rest == "" || rest[0] <= ' ' || strings.HasPrefix(rest, ideographicSpace))
}

func (p *lobParser) line(l *lines.Line) {
	if inner := unwrapped(trim(l.Text), p.Separator); inner != trim(l.Text) {
		l = new(*l)
		l.Text = inner
	}
	id, rest := cutReference(l.Text)
	if text := trim(rest); text == "" || id == "" && (isComment(text) && !strings.Contains(text, "_") || isMarkup(text)) {
		return
	}
	p.split(rest)
	offset, measured := l.Offset+int64(p.in.Charset.Width(l.Text[:len(l.Text)-len(rest)])), 0
	for from, n := 0, p.fields.len(); from < n; {
		start := from
		if p.fields.at(from) == "^" {
			p.flush()
			from++
		}
		to := from
		for to < n && p.fields.at(to) != "^" {
			to++
		}
		fresh := p.first == 0
		if p.take(l); fresh {
			p.s.ID = id
		}
		if at := int(p.fields.edges[2*start]); start > 0 {
			offset, measured = offset+int64(p.in.Charset.Width(p.fields.text[measured:at])), at
			p.s.Offset = offset
		}
		p.read(from, to)
		from = to
	}
}
