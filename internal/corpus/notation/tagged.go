package notation

import (
	"regexp"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
)

// taggedParser reads the formats that have one sentence of tagged tokens on
// each line.
type taggedParser struct{ tokenReader }

func (p *taggedParser) line(l *lines.Line) {
	if l.Text == "" {
		return
	}
	p.split(l.Text)
	if p.fields.len() == 0 {
		return
	}
	p.take(l)
	first := p.fields.at(0)
	plain := (p.Format == Tagged || p.Format == CKIP) && p.IDs == 0
	if !plain || first[0] == '<' || isPeoplesDailyID(first) || l.Text[len(l.Text)-1] == '>' || !p.readPlain() {
		p.readOdd(trim(l.Text))
	}
	p.flush()
}

// readOdd reads a line that may hold more than tokens.
func (p *taggedParser) readOdd(text string) {
	if _, _, ok := cutToken(p.fields.at(0), p.Separator); !ok && isComment(text) && p.IDs == 0 && !p.isHashtagLine() || isRule(text) {
		p.drop()
		return
	}
	inner, id := stripMarkup(text)
	if inner != text {
		p.split(inner)
		// Other elements hold dates, titles and the like, unless they are tagged.
		if isMarkup(text) && !sentenceTag.MatchString(text) && !p.startsTagged() {
			p.drop()
			return
		}
	}
	p.s.ID = id
	p.read(p.readID(), p.fields.len())
}

// isHashtagLine reports a sentence whose first word, such as #tag, has lost its tag.
func (p *taggedParser) isHashtagLine() bool {
	first := p.fields.at(0)
	hashtag := len(first) > 1 && first[0] == '#' && first[1] != '#' && p.fields.len() > 1
	for i := 1; i < p.fields.len() && hashtag; i++ {
		_, _, hashtag = cutToken(p.fields.at(i), p.Separator)
	}
	return hashtag
}

func (p *taggedParser) startsTagged() bool {
	if p.fields.len() == 0 {
		return false
	}
	_, tag, ok := cutToken(p.fields.at(0), p.Separator)
	return ok && !isDigit(tag[0])
}

// readID takes the sentence's name from the first fields, and returns how
// many it took.
func (p *taggedParser) readID() int {
	n := 0
	for ; n < p.fields.len(); n++ {
		field := p.fields.at(n)
		if n == 0 && isPeoplesDailyID(field) {
			p.s.ID = field[:len("19980101-01-001-001")]
			return 1
		}
		if n >= p.IDs || !isID(field, p.Separator) {
			break
		}
		p.s.ID = strings.TrimSpace(p.s.ID + " " + strings.TrimSuffix(field, "."))
	}
	if n == 0 && p.fields.len() > 0 && p.IDs > 0 && isComment(trim(p.fields.text)) && !p.startsTagged() {
		return p.fields.len()
	}
	return n
}

// isID reports whether a field can name a sentence: 12. or A01, say.
func isID(field string, sep byte) bool {
	_, tag, ok := cutToken(field, sep)
	return (!ok || isNumber(tag)) && strings.ContainsAny(field, "0123456789") && strings.IndexByte("[{", field[0]) < 0
}

var peoplesDailyID = regexp.MustCompile(`^\d{8}-\d\d-\d{3}-\d{3}(?:/[mM])?$`)

func isPeoplesDailyID(field string) bool {
	return len(field) > 18 && field[8] == '-' && peoplesDailyID.MatchString(field)
}
