package inline

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
)

// Survey counts what a sample holds if tokens have one separator.
type Survey struct {
	Sep   byte
	glued bool

	lines, WholeLines int // all, and those of two or more tokens and nothing else
	fields, tagged    int // leaving out brackets and ids
	IDLines, ids      int // lines that start with ids, and how many each has
	references        int // lines that start like "A01 2"
	carets            int
	singles, runs     int // lines of one token, and those that follow no gap
	gaps, stops       int // lines after a blank one, and lines that end in a stop
	singleTags        map[string]bool

	brackets   int // of any kind
	bare       int // [
	labelled   int // [NP
	curly      int // {np
	mirrored   int // N]
	compounds  int // 电台/n]nt, or a People's Daily id
	outside    int // tokens outside brackets
	groupLines int // lines that are one [ … ] and no more
}

// NewSurvey returns the survey for the separator that fits best. In a tie
// the slash wins.
func NewSurvey(sample []notation.SampleLine, format string) Survey {
	separators := plainSeparators
	switch format {
	case notation.CKIP:
		separators = "("
	case notation.LOB, notation.Lancaster:
		separators = "_"
	}
	var best Survey
	for i := range len(separators) {
		if t := surveyWith(sample, separators[i], false); i == 0 || t.Share() > best.Share() {
			best = t
		}
		if best.Share() == 1 {
			break
		}
	}
	if best.Sep == '(' {
		if t := surveyWith(sample, '(', true); 2*t.tagged > 3*best.tagged {
			best = t
		}
	}
	return best
}

func surveyWith(sample []notation.SampleLine, sep byte, glued bool) Survey {
	t := Survey{Sep: sep, glued: glued, lines: len(sample), singleTags: map[string]bool{}}
	for _, l := range sample {
		fields := l.Fields
		if glued {
			fields = strings.FieldsFunc(gluedTag.ReplaceAllString(l.Trimmed, "$0 "), notation.IsSpace)
		}
		if l.Gap {
			t.gaps++
		}
		t.addLine(l, t.skipIDs(l, fields))
	}
	return t
}

// skipIDs counts the fields that name a line, and returns the others.
func (t *Survey) skipIDs(l notation.SampleLine, fields []string) []string {
	if notation.IsPeoplesDailyID(fields[0]) {
		t.compounds++
		return fields[1:]
	}
	n := 0
	for n < min(2, len(fields)) && isID(fields[n], t.Sep) {
		if _, _, ok := notation.CutToken(fields[n], t.Sep); ok && t.Sep != '_' {
			break // a token with a number for its tag
		}
		n++
	}
	if n == 0 {
		return fields
	}
	if id, _ := notation.CutReference(l.Trimmed); id != "" {
		t.references++
	} else if n == len(fields) {
		return fields
	}
	t.IDLines, t.ids = t.IDLines+1, max(t.ids, n)
	return fields[n:]
}

func (t *Survey) addLine(l notation.SampleLine, fields []string) {
	tagged, untagged, open, compound := 0, 0, false, false
	lastTag := ""
	for _, field := range fields {
		word, tag, ok := notation.CutToken(field, t.Sep)
		switch {
		case ok:
			tagged, lastTag = tagged+1, tag
			compound = compound || word[0] == '[' && len(word) > 1
			if compound && !open && (notation.CloserIn(tag) > 0 || closesBeforeTag(word, t.Sep)) {
				t.compounds++
			}
			if !open {
				t.outside++
			}
			open = open && notation.CloserIn(tag) < 0
		case field == "^":
			t.carets++
		case t.addBracket(field):
			open = field[0] == '[' || field[0] == '{'
		default:
			untagged++
		}
	}
	t.fields, t.tagged = t.fields+tagged+untagged, t.tagged+tagged
	if tagged > 1 && untagged == 0 {
		t.WholeLines++
	}
	if lastTag == "." || lastTag == "''" {
		t.stops++
	}
	if tagged == 1 && len(l.Fields) == 1 {
		t.singles, t.singleTags[lastTag] = t.singles+1, true
		if !l.Gap {
			t.runs++
		}
	}
	if n := len(fields); n > 2 && fields[0] == "[" && fields[n-1] == "]" && tagged == n-2 {
		t.groupLines++
	}
}

// closesBeforeTag reports whether word is the 电台/n] of 电台/n]/nt.
func closesBeforeTag(word string, sep byte) bool {
	_, tag, ok := notation.CutToken(word, sep)
	return ok && strings.HasSuffix(word, "]") && notation.CloserIn(tag) > 0
}

// addBracket counts a field that is a bracket, and reports whether it is.
func (t *Survey) addBracket(field string) bool {
	switch {
	case field == "[":
		t.bare++
	case field[0] == '[' && (t.Sep == '_' || !strings.Contains(field, "]") || strings.Count(field, "[") > 1):
		t.labelled++
	case field[0] == '{':
		t.curly++
	case field[0] == ']' || field[0] == '}':
	case t.Sep == '_' && notation.IsLetter(field[0]) && strings.Contains(field, "]"):
		t.mirrored++
	default:
		return false
	}
	t.brackets++
	return true
}

// Share returns the fraction of the fields that are tagged.
func (t Survey) Share() float64 { return float64(t.tagged) / float64(max(t.fields, 1)) }

// IsFileList reports whether the lines are names such as data/a.txt or wsj_0001.
func (t Survey) IsFileList() bool {
	return t.singles == t.lines && t.lines >= 20 && t.gaps == 0 && 10*len(t.singleTags) > 9*t.lines
}

// Format names the kind of tagged text.
func (t Survey) Format() string {
	switch {
	case t.mirrored > 0 && 4*t.mirrored >= t.labelled && t.labelled > 0:
		return notation.Lancaster
	case t.Sep == '_' && t.carets > 0 && (t.references > 0 || 20*t.carets >= t.lines):
		return notation.LOB
	case t.compounds > t.bare+t.labelled+t.curly:
		return notation.PeoplesDaily
	case 50*(t.bare+t.labelled+t.curly) <= t.lines: // strays at most
	case t.curly > t.bare+t.labelled:
		return notation.Tsinghua
	case t.bare > t.labelled && (2*t.groupLines > t.bare && t.groupLines < t.lines || t.stops > 0 && 3*t.stops < 2*t.lines):
		return notation.PennPOS
	default:
		return notation.Brackets
	}
	if t.Sep == '(' {
		return notation.CKIP
	}
	return notation.Tagged
}

// Describe returns the layout of a format made of tagged tokens.
func (t Survey) Describe(d *notation.Head, format string) Layout {
	layout := Layout{Format: format}
	layout.Separator, layout.Glued = t.Sep, t.glued
	switch layout.Format {
	case notation.PennPOS:
		layout.Bare = "NP"
	case notation.Tagged, notation.CKIP, notation.Brackets, notation.Tsinghua, notation.PeoplesDaily:
		if 2*t.IDLines > len(d.Sample) {
			layout.IDs = t.ids
		}
		if t.bare > 0 && 5*t.outside > t.tagged {
			layout.Bare = "NP" // brackets that leave many words out are the Penn Treebank's
		}
		layout.Enclosed = IsEnclosed(d)
	}
	d.SkipTitle(func(l notation.SampleLine) bool {
		if id, _ := notation.CutReference(l.Trimmed); id != "" || notation.IsPeoplesDailyID(l.Fields[0]) {
			return false
		}
		line := surveyWith([]notation.SampleLine{l}, t.Sep, t.glued)
		return 3*line.tagged <= line.fields && line.brackets == 0
	})
	return layout
}

// plainSeparators may stand between a word and its tag in the formats of this package. ( is for word(TAG).
const plainSeparators = "/_(#|"

// IsPlain reports whether every field is word/TAG.
func (t Survey) IsPlain() bool {
	return t.Share() == 1 && t.Sep == '/' && t.IDLines == 0
}

// IsList reports whether each line is one token.
func (t Survey) IsList() bool { return t.singles == t.lines }
