package inline

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
)

// lobParser reads the horizontal LOB corpus. Each line starts with a
// reference such as "A01 2", and ^ starts a sentence.
type lobParser struct{ tokenReader }

func lobStarts(line string) bool {
	_, rest := marks.CutReference(line)
	rest, ok := strings.CutPrefix(lines.Trim(rest), "^")
	return ok && (rest == "" || rest[0] <= ' ' || strings.HasPrefix(rest, lines.IdeographicSpace))
}

func (p *lobParser) Line(l *lines.Line) {
	if inner := marks.Unwrapped(lines.Trim(l.Text), p.Separator); inner != lines.Trim(l.Text) {
		l = new(*l)
		l.Text = inner
	}
	id, rest := marks.CutReference(l.Text)
	text := lines.Trim(rest)
	isRemark := marks.IsComment(text) && !strings.Contains(text, "_") || marks.IsMarkup(text)
	if text == "" || id == "" && isRemark {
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
		p.Take(l)
		if fresh {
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
