package inline

import (
	"cmp"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/treebank"
)

// survey counts what a sample holds if tokens have one separator.
type survey struct {
	sep   byte
	glued bool

	lines, wholeLines int // all, and those of two or more tokens and nothing else
	fields, tagged    int // leaving out brackets and ids
	idLines, ids      int // lines that start with ids, and how many each has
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

// newSurvey returns the survey for the separator that fits best. In a tie
// the slash wins.
func newSurvey(h *format.Head) survey {
	sample, separators := h.Sample, plainSeparators
	switch h.Format {
	case format.CKIP:
		separators = "("
	case format.LOB, format.Lancaster:
		separators = "_"
	}
	var best survey
	for i := range len(separators) {
		if t := surveyWith(sample, separators[i], false); i == 0 || t.share() > best.share() {
			best = t
		}
		if best.share() == 1 {
			break
		}
	}
	if best.sep == '(' {
		if t := surveyWith(sample, '(', true); 2*t.tagged > 3*best.tagged {
			best = t
		}
	}
	return best
}

func surveyWith(sample []format.SampleLine, sep byte, glued bool) survey {
	t := survey{sep: sep, glued: glued, lines: len(sample), singleTags: map[string]bool{}}
	for _, l := range sample {
		fields := l.Fields
		if glued {
			fields = lines.Fields(gluedTag.ReplaceAllString(l.Trimmed, "$0 "))
		}
		if l.Gap {
			t.gaps++
		}
		t.addLine(l, t.skipIDs(l, fields))
	}
	return t
}

// skipIDs counts the fields that name a line, and returns the others.
func (t *survey) skipIDs(l format.SampleLine, fields []string) []string {
	if marks.IsPeoplesDailyID(fields[0]) {
		t.compounds++
		return fields[1:]
	}
	n := 0
	for n < min(2, len(fields)) && isID(fields[n], t.sep) {
		if _, _, ok := lines.CutToken(fields[n], t.sep); ok && t.sep != '_' {
			break // a token with a number for its tag
		}
		n++
	}
	if n == 0 {
		return fields
	}
	if id, _ := marks.CutReference(l.Trimmed); id != "" {
		t.references++
	} else if n == len(fields) {
		return fields
	}
	t.idLines, t.ids = t.idLines+1, max(t.ids, n)
	return fields[n:]
}

func (t *survey) addLine(l format.SampleLine, fields []string) {
	tagged, untagged, open, compound := 0, 0, false, false
	lastTag := ""
	for _, field := range fields {
		word, tag, ok := lines.CutToken(field, t.sep)
		switch {
		case ok:
			tagged, lastTag = tagged+1, tag
			compound = compound || word[0] == '[' && len(word) > 1
			if compound && !open && (lines.CloserIn(tag) > 0 || closesBeforeTag(word, t.sep)) {
				t.compounds++
			}
			if !open {
				t.outside++
			}
			open = open && lines.CloserIn(tag) < 0
		case field == "(WHITESPACE)":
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
		t.wholeLines++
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
	_, tag, ok := lines.CutToken(word, sep)
	return ok && strings.HasSuffix(word, "]") && lines.CloserIn(tag) > 0
}

// addBracket counts a field that is a bracket, and reports whether it is.
func (t *survey) addBracket(field string) bool {
	switch {
	case field == "[":
		t.bare++
	case field[0] == '[' && (t.sep == '_' || !strings.Contains(field, "]") || strings.Count(field, "[") > 1):
		t.labelled++
	case field[0] == '{':
		t.curly++
	case field[0] == ']' || field[0] == '}':
	case t.sep == '_' && lines.IsLetter(field[0]) && strings.Contains(field, "]"):
		t.mirrored++
	default:
		return false
	}
	t.brackets++
	return true
}

// share returns the fraction of the fields that are tagged.
func (t survey) share() float64 { return float64(t.tagged) / float64(max(t.fields, 1)) }

// isFileList reports whether the lines are names such as data/a.txt or wsj_0001.
func (t survey) isFileList() bool {
	return t.singles == t.lines && t.lines >= 20 && t.gaps == 0 && 10*len(t.singleTags) > 9*t.lines
}

// formatName names the kind of tagged text.
func (t survey) formatName() string {
	switch {
	case t.mirrored > 0 && 4*t.mirrored >= t.labelled && t.labelled > 0:
		return format.Lancaster
	case t.sep == '_' && t.carets > 0 && (t.references > 0 || 20*t.carets >= t.lines):
		return format.LOB
	case t.compounds > t.bare+t.labelled+t.curly:
		return format.PeoplesDaily
	case 50*(t.bare+t.labelled+t.curly) <= t.lines: // strays at most
	case t.curly > t.bare+t.labelled:
		return format.Tsinghua
	case t.bare > t.labelled && (2*t.groupLines > t.bare && t.groupLines < t.lines || t.stops > 0 && 3*t.stops < 2*t.lines):
		return format.PennPOS
	default:
		return format.Brackets
	}
	if t.sep == '(' {
		return format.CKIP
	}
	return format.Tagged
}

// layout returns that of the format which the user has named, or else of the one that fits.
func (t survey) layout(h *format.Head) format.Layout {
	layout := &Layout{Format: cmp.Or(h.Format, t.formatName()), Separator: t.sep, Glued: t.glued}
	switch layout.Format {
	case format.PennPOS:
		layout.Bare = "NP"
	case format.Tagged, format.CKIP, format.Brackets, format.Tsinghua, format.PeoplesDaily:
		if 2*t.idLines > len(h.Sample) {
			layout.IDs = t.ids
		}
		if t.bare > 0 && 5*t.outside > t.tagged {
			layout.Bare = "NP" // brackets that leave many words out are the Penn Treebank's
		}
		layout.Enclosed = isEnclosed(h)
	}
	h.SkipTitle(func(l format.SampleLine) bool {
		if id, _ := marks.CutReference(l.Trimmed); id != "" || marks.IsPeoplesDailyID(l.Fields[0]) {
			return false
		}
		line := surveyWith([]format.SampleLine{l}, t.sep, t.glued)
		return 3*line.tagged <= line.fields && line.brackets == 0
	})
	if layout.Format == format.Lancaster {
		return &treebank.Layout{Format: format.Lancaster}
	}
	return layout
}

// plainSeparators may stand between a word and its tag in the formats of this package. ( is for word(TAG).
const plainSeparators = "/_(#|"
