package notation

import "strings"

// tokenSurvey counts what a sample holds if tokens have one separator.
type tokenSurvey struct {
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

// surveyTokens returns the survey for the separator that fits best. In a tie
// the slash wins.
func surveyTokens(sample []SampleLine, format string) tokenSurvey {
	separators := "/_(#|"
	switch format {
	case CKIP:
		separators = "("
	case LOB, Lancaster:
		separators = "_"
	}
	var best tokenSurvey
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

func surveyWith(sample []SampleLine, sep byte, glued bool) tokenSurvey {
	t := tokenSurvey{sep: sep, glued: glued, lines: len(sample), singleTags: map[string]bool{}}
	for _, l := range sample {
		fields := l.Fields
		if glued {
			fields = strings.FieldsFunc(gluedTag.ReplaceAllString(l.Trimmed, "$0 "), IsSpace)
		}
		if l.Gap {
			t.gaps++
		}
		t.addLine(l, t.skipIDs(l, fields))
	}
	return t
}

// skipIDs counts the fields that name a line, and returns the others.
func (t *tokenSurvey) skipIDs(l SampleLine, fields []string) []string {
	if IsPeoplesDailyID(fields[0]) {
		t.compounds++
		return fields[1:]
	}
	n := 0
	for n < min(2, len(fields)) && isID(fields[n], t.sep) {
		if _, _, ok := CutToken(fields[n], t.sep); ok && t.sep != '_' {
			break // a token with a number for its tag
		}
		n++
	}
	if n == 0 {
		return fields
	}
	if id, _ := CutReference(l.Trimmed); id != "" {
		t.references++
	} else if n == len(fields) {
		return fields
	}
	t.idLines, t.ids = t.idLines+1, max(t.ids, n)
	return fields[n:]
}

func (t *tokenSurvey) addLine(l SampleLine, fields []string) {
	tagged, untagged, open, compound := 0, 0, false, false
	lastTag := ""
	for _, field := range fields {
		word, tag, ok := CutToken(field, t.sep)
		switch {
		case ok:
			tagged, lastTag = tagged+1, tag
			if compound = compound || word[0] == '[' && len(word) > 1; compound && !open && (CloserIn(tag) > 0 || closesBeforeTag(word, t.sep)) {
				t.compounds++
			}
			if !open {
				t.outside++
			}
			open = open && CloserIn(tag) < 0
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
	_, tag, ok := CutToken(word, sep)
	return ok && strings.HasSuffix(word, "]") && CloserIn(tag) > 0
}

// addBracket counts a field that is a bracket, and reports whether it is.
func (t *tokenSurvey) addBracket(field string) bool {
	switch {
	case field == "[":
		t.bare++
	case field[0] == '[' && (t.sep == '_' || !strings.Contains(field, "]") || strings.Count(field, "[") > 1):
		t.labelled++
	case field[0] == '{':
		t.curly++
	case field[0] == ']' || field[0] == '}':
	case t.sep == '_' && IsLetter(field[0]) && strings.Contains(field, "]"):
		t.mirrored++
	default:
		return false
	}
	t.brackets++
	return true
}

func (t tokenSurvey) share() float64 { return float64(t.tagged) / float64(max(t.fields, 1)) }

// isFileList reports whether the lines are names such as data/a.txt or wsj_0001.
func (t tokenSurvey) isFileList() bool {
	return t.singles == t.lines && t.lines >= 20 && t.gaps == 0 && 10*len(t.singleTags) > 9*t.lines
}

// isVertical reports whether tokens stand one to a line, in runs between blank lines.
func (t tokenSurvey) isVertical(lines int) bool {
	return t.gaps > 0 && t.singles >= lines-1 && t.runs > t.gaps+1
}

// format names the kind of tagged text.
func (t tokenSurvey) format() string {
	switch {
	case t.mirrored > 0 && 4*t.mirrored >= t.labelled && t.labelled > 0:
		return Lancaster
	case t.sep == '_' && t.carets > 0 && (t.references > 0 || 20*t.carets >= t.lines):
		return LOB
	case t.compounds > t.bare+t.labelled+t.curly:
		return PeoplesDaily
	case 50*(t.bare+t.labelled+t.curly) <= t.lines: // strays at most
	case t.curly > t.bare+t.labelled:
		return Tsinghua
	case t.bare > t.labelled && (2*t.groupLines > t.bare && t.groupLines < t.lines || t.stops > 0 && 3*t.stops < 2*t.lines):
		return PennPOS
	default:
		return Brackets
	}
	if t.sep == '(' {
		return CKIP
	}
	return Tagged
}
