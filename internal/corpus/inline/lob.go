package inline

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
)

// lobParser reads the horizontal LOB corpus. Each line starts with a
// reference such as "A01 2", and ^ starts a sentence.
type lobParser struct{ tokenReader }

func lobStarts(line string) bool {
	_, rest := notation.CutReference(line)
	rest, ok := strings.CutPrefix(notation.Trim(rest), "^")
	return ok && (rest == "" || rest[0] <= ' ' || strings.HasPrefix(rest, notation.IdeographicSpace))
}

func (p *lobParser) Line(l *lines.Line) {
	if inner := notation.Unwrapped(notation.Trim(l.Text), p.Separator); inner != notation.Trim(l.Text) {
		l = new(*l)
		l.Text = inner
	}
	id, rest := notation.CutReference(l.Text)
	text := notation.Trim(rest)
	furniture := notation.IsComment(text) && !strings.Contains(text, "_") || notation.IsMarkup(text)
	if text == "" || id == "" && furniture {
		return
	}
	p.split(rest)
	offset, measured := l.Offset+int64(p.In.Charset.Width(l.Text[:len(l.Text)-len(rest)])), 0
	for from, n := 0, p.fields.Len(); from < n; {
		start := from
		if p.fields.At(from) == "^" {
			p.Flush()
			from++
		}
		to := from
		for to < n && p.fields.At(to) != "^" {
			to++
		}
		fresh := p.First == 0
		if p.Take(l); fresh {
			p.S.ID = id
		}
		if at := int(p.fields.Edges[2*start]); start > 0 {
			offset, measured = offset+int64(p.In.Charset.Width(p.fields.Text[measured:at])), at
			p.S.Offset = offset
		}
		p.read(from, to)
		from = to
	}
}
