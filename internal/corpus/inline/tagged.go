package inline

import (
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
)

// taggedParser reads the formats that have one sentence of tagged tokens on
// each line.
type taggedParser struct {
	tokenReader
	inside bool // whether a sentence has been opened by markup, and not yet closed
}

func (p *taggedParser) Line(l *lines.Line) {
	if l.Text == "" {
		return
	}
	p.split(l.Text)
	if p.fields.Len() == 0 {
		return
	}
	if p.Enclosed {
		p.takeEnclosed(l)
		return
	}
	p.Take(l)
	first := p.fields.At(0)
	plain := (p.Format == format.Tagged || p.Format == format.CKIP) && p.IDs == 0
	if !plain || first[0] == '<' || marks.IsPeoplesDailyID(first) || l.Text[len(l.Text)-1] == '>' || !p.readPlain() {
		p.readOdd(lines.Trim(l.Text))
	}
	p.Flush()
}

// readOdd reads a line that may hold more than tokens.
func (p *taggedParser) readOdd(text string) {
	if id, ok := p.content(text); ok {
		p.S.ID = id
		p.read(p.readID(), p.fields.Len())
	} else {
		p.Drop()
	}
}

// takeEnclosed reads a line of a file in which markup bounds the sentences.
func (p *taggedParser) takeEnclosed(l *lines.Line) {
	text := lines.Trim(l.Text)
	id, ok := p.content(text)
	if marks.SentenceTag.MatchString(text) {
		p.Flush()
		p.S.ID, p.inside = id, true
	}
	if ok && p.fields.Len() > 0 {
		p.Take(l)
		p.read(p.readID(), p.fields.Len())
	}
	p.inside = p.inside && !closesSentence(text)
	if !p.inside {
		p.Flush()
	}
}

var sentenceEnd = regexp.MustCompile(`(?i)</(?:s|su|seg|segment|sentence)>(?:\s*</\w+>)*$`)

func closesSentence(line string) bool {
	return strings.HasSuffix(line, ">") && sentenceEnd.MatchString(line[max(len(line)-64, 0):])
}

// isEnclosed reports whether markup opens a sentence on one line and closes it on another.
func isEnclosed(h *format.Head) bool {
	return slices.ContainsFunc(h.All, func(l format.SampleLine) bool {
		return closesSentence(l.Trimmed) && !strings.Contains(strings.ToLower(l.Trimmed), "<s")
	})
}

// content leaves the fields of a line without its markup, and reports whether they belong to a sentence.
func (p *taggedParser) content(text string) (id string, ok bool) {
	_, _, tagged := lines.CutToken(p.fields.At(0), p.Separator)
	if remark := !tagged && marks.IsComment(text) && p.IDs == 0 && !p.isHashtagLine(); remark || marks.IsRule(text) {
		return "", false
	}
	inner, id := marks.StripMarkup(text)
	if inner != text {
		p.split(inner)
		// Other elements hold dates, titles and the like, unless they are tagged.
		if marks.IsMarkup(text) && !marks.SentenceTag.MatchString(text) && !p.startsTagged() {
			return "", false
		}
	}
	return id, true
}

// isHashtagLine reports a sentence whose first word, such as #tag, has lost its tag.
func (p *taggedParser) isHashtagLine() bool {
	first := p.fields.At(0)
	hashtag := len(first) > 1 && first[0] == '#' && first[1] != '#' && p.fields.Len() > 1
	for i := 1; i < p.fields.Len() && hashtag; i++ {
		_, _, hashtag = lines.CutToken(p.fields.At(i), p.Separator)
	}
	return hashtag
}

func (p *taggedParser) startsTagged() bool {
	if p.fields.Len() == 0 {
		return false
	}
	_, tag, ok := lines.CutToken(p.fields.At(0), p.Separator)
	return ok && !lines.IsDigit(tag[0])
}

// readID takes the sentence's name from the first fields, and returns how
// many it took.
func (p *taggedParser) readID() int {
	n := 0
	for ; n < p.fields.Len(); n++ {
		field := p.fields.At(n)
		if n == 0 && marks.IsPeoplesDailyID(field) {
			p.S.ID = field[:len("19980101-01-001-001")]
			return 1
		}
		if n >= p.IDs || !isID(field, p.Separator) {
			break
		}
		p.S.ID = strings.TrimSpace(p.S.ID + " " + strings.TrimSuffix(field, "."))
	}
	if n == 0 && p.fields.Len() > 0 && p.IDs > 0 && marks.IsComment(lines.Trim(p.fields.Text)) && !p.startsTagged() {
		return p.fields.Len()
	}
	return n
}

// isID reports whether a field can name a sentence: 12. or A01, say.
func isID(field string, sep byte) bool {
	_, tag, ok := lines.CutToken(field, sep)
	return (!ok || lines.IsNumber(tag)) && strings.ContainsAny(field, "0123456789") && strings.IndexByte("[{", field[0]) < 0
}
