package notation

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
)

// Hints are what the user has said about a file.
type Hints struct {
	// Format is the name of a format, or empty.
	Format string
	// Columns names the word, tag and chunk columns, or some first of them.
	Columns []string
	// TagColumn is upos, xpos or empty.
	TagColumn string
}

// NotCorpusError says what a file is, if it is no corpus.
type NotCorpusError struct {
	// What is a phrase such as "untagged text".
	What string
	// Remedy is what a user who meant the file to be read can do, if anything.
	Remedy string
}

func (e *NotCorpusError) Error() string {
	if e.Remedy == "" {
		return "this is " + e.What
	}
	return "this is " + e.What + " (" + e.Remedy + ")"
}

// ErrEmpty says that a file has no line that could be a sentence.
var ErrEmpty = errors.New("no text")

var errUntagged = &NotCorpusError{"untagged text", "to bracket it, use --format raw for running text, or --format words " +
	"for words parted by spaces, with a model trained with --raw-text; if it is tagged, name its --format"}

// The sample from which a format is told has at least fewLines that are not
// furniture, and then ends at sampleLines or sampleBytes.
const (
	fewLines        = 24
	sampleLines     = 400
	sampleBytes     = 6 << 10
	sampleLineBytes = 2 << 10
)

// sampleLine is a line that is not blank.
type sampleLine struct {
	lines.Line
	text   string   // trimmed, and shortened if it is long
	fields []string // of text
	gap    bool     // whether a blank line precedes it
}

// takeSample returns the first lines, and whether more may follow.
func takeSample(in *lines.Scanner) (sample []sampleLine, more bool) {
	var fields splitter
	size, content, gap := 0, 0, false
	for content < fewLines || content < sampleLines && size < sampleBytes {
		if !in.Scan() {
			return sample, false
		}
		text := trim(in.Line.Text)
		if text == "" {
			gap = len(sample) > 0
			continue
		}
		if len(text) > sampleLineBytes {
			// A row of columns is kept whole, however long its word.
			if fields.split(text); fields.len() > 64 {
				text = text[:fields.edges[127]]
			}
		}
		fields.split(strings.ReplaceAll(text, noBreakSpace, " "))
		l := sampleLine{Line: in.Line, text: text, fields: make([]string, fields.len()), gap: gap}
		for i := range l.fields {
			l.fields[i] = fields.at(i)
		}
		sample, gap = append(sample, l), false
		if !isComment(text) && !isMarkup(text) || hasSinicaHeader(text) || sentenceTag.MatchString(text) {
			size, content = size+len(text), content+1
		}
	}
	return sample, true
}

// Detect tells the format of a file from its first lines. The notes tell the
// user what it chose where there was a choice.
func Detect(in *lines.Scanner, h Hints) (spec Spec, notes []string, err error) {
	all, more := takeSample(in)
	if in.Err() != nil {
		return Spec{}, nil, in.Err()
	}
	if h.Format == Words && len(all) > 0 && share(all, isJSONObject) == 1 {
		return Spec{Format: JSONLines}, nil, nil
	}
	if h.Format == Raw || h.Format == Words || h.Format == JSONLines {
		return Spec{Format: h.Format}, nil, nil
	}
	if len(all) == 0 {
		return Spec{}, nil, ErrEmpty
	}
	d := detector{Hints: h, all: all, more: more, sample: withoutFurniture(all), spec: Spec{Format: h.Format}}
	d.tokens = surveyTokens(d.sample, h.Format)
	if d.spec.Format == "" {
		if d.spec.Format, err = d.format(); err != nil {
			return Spec{}, nil, err
		}
	}
	switch d.spec.Format {
	case JSONLines:
		d.skipTitle(func(l sampleLine) bool { return !strings.Contains(l.text, `"`) })
	case CoNLL, CoNLLU:
		err = d.findColumns()
	case Penn:
		d.spec.Root = findRootSign(d.sample)
		d.skipTitle(func(l sampleLine) bool { return l.text[0] != '(' && !pennLeaf.MatchString(l.text) })
	case Sinica:
		d.skipTitle(func(l sampleLine) bool { return l.text[0] != '#' && !sinicaNode.MatchString(l.text) })
	default:
		d.describeTokens()
	}
	return d.spec, d.notes, err
}

type detector struct {
	Hints
	all    []sampleLine
	more   bool         // whether the file goes on after all
	sample []sampleLine // without furniture
	tokens tokenSurvey
	spec   Spec
	notes  []string
}

// withoutFurniture drops comments and markup, and keeps what markup encloses.
func withoutFurniture(all []sampleLine) (kept []sampleLine) {
	gap := false
	for _, l := range all {
		gap = gap || l.gap
		_, _, tagged := cutToken(l.fields[0], '/')
		if _, _, ok := cutToken(l.fields[0], '_'); ok && len(l.fields[0]) < 8 || strings.HasSuffix(l.fields[0], ")") || hasSinicaHeader(l.text) {
			tagged = true
		}
		if isComment(l.text) && !tagged || isDocStart(l.text) {
			continue
		}
		if inner, _ := stripMarkup(l.text); inner != l.text {
			markup := isMarkup(l.text) && !sentenceTag.MatchString(l.text)
			l.text, l.fields = inner, strings.FieldsFunc(inner, isSpace)
			if inner == "" || markup && !strings.ContainsAny(inner, "/_(") {
				gap = gap || sentenceTag.MatchString(trim(l.Text))
				continue
			}
		}
		l.gap, gap = gap && len(kept) > 0, false
		kept = append(kept, l)
	}
	return kept
}

// share returns the fraction of the sample for which test holds.
func share(sample []sampleLine, test func(sampleLine) bool) float64 {
	n := 0
	for _, l := range sample {
		if test(l) {
			n++
		}
	}
	return float64(n) / float64(max(len(sample), 1))
}

var (
	pennLeaf   = regexp.MustCompile(`\([^\s()]+` + space + `+[^\s()]+\s*\)`)
	sinicaNode = regexp.MustCompile(`[^\s(]\s?\(\s?[A-Za-z]\w*(?:\[[^\]]*\])?:[^\s:()|]+[:(]`)
	jsonObject = regexp.MustCompile(`^\{\s*"`)
	jsonWhole  = regexp.MustCompile(`^(?:[\[{]$|\[\s*[\[{]\s*(?:"|$))`)
)

// format tries the formats from the most distinctive to the least.
func (d *detector) format() (string, error) {
	switch {
	case share(d.sample, isJSONObject) >= 0.5:
		return JSONLines, nil
	case hasChunkColumn(d.all) && !d.isUniversal():
		return CoNLL, nil
	case len(d.sample) == 0:
		return "", &NotCorpusError{"only markup or comments", "convert XML with tags in attributes to word/TAG or CoNLL first"}
	case d.tokens.share() == 1 && d.tokens.sep == '/' && d.tokens.idLines == 0 && !d.tokens.isFileList():
		return d.tokens.format(), nil
	case d.isUniversal():
		return CoNLLU, nil
	case share(d.sample, func(l sampleLine) bool { return strings.Contains(l.text, ":") && sinicaNode.MatchString(l.text) }) >= 0.3:
		return Sinica, nil
	case d.isPenn():
		return Penn, nil
	case d.tokens.share() > 0.5 && !d.tokens.isFileList() && (len(d.Columns) == 0 || d.tokens.share() > 0.8):
		return d.tokens.format(), nil
	case jsonWhole.MatchString(d.sample[0].text):
		return "", &NotCorpusError{"one JSON value, not JSON Lines", "put each sentence's object on a line, as jq -c '.[]' does"}
	case len(d.Columns) > 0 || d.hasTagColumn():
		return CoNLL, nil
	case d.tokens.wholeLines > 0 && (d.tokens.share() >= 0.3 || 4*d.tokens.wholeLines >= len(d.sample)):
		return d.tokens.format(), nil // tagged text with many faults
	case d.isWordList():
		return "", &NotCorpusError{"a list or table with no column of tags", "if it has one, use --format conll and --columns"}
	}
	return "", errUntagged
}

func (d *detector) isPenn() bool {
	opens := func(l sampleLine) bool { return l.text[0] == '(' || l.text[0] == ')' }
	if share(d.sample, opens) < 0.4 {
		return false
	}
	// Prose has remarks in brackets too, but not one bracket for every word.
	var brackets, fields int
	for _, l := range d.sample {
		if opens(l) {
			brackets, fields = brackets+strings.Count(l.text, "("), fields+len(l.fields)
		}
	}
	return 5*brackets >= 2*fields && brackets > 1
}

// findRootSign returns a sign that the first line of each tree in the sample
// has, and that hardly any other line has.
func findRootSign(sample []sampleLine) (best rootSign) {
	trees := slices.DeleteFunc(slices.Clone(sample), func(l sampleLine) bool { return l.text[0] != '(' && l.text[0] != ')' })
	if len(trees) == 0 {
		return best
	}
	margin := indentOf(slices.MinFunc(trees, func(a, b sampleLine) int { return indentOf(a.Text) - indentOf(b.Text) }).Text)
	fewest := len(trees)
	for _, sign := range []rootSign{{Wrapper: true}, {Outdented: true, Margin: margin}} {
		var roots, misfits, depth int
		for _, l := range trees {
			if sign.starts(l.Text) {
				if roots++; depth > 0 {
					misfits++
				}
				depth = 0
			} else if depth == 0 && indentOf(l.Text) == margin {
				misfits++
			}
			depth = max(depth+balance(l.Text), 0)
		}
		if roots > 0 && 2*misfits <= roots && misfits < fewest && (sign.Wrapper || !lostIndent(trees, margin)) {
			best, fewest = sign, misfits
		}
	}
	return best
}

func balance(text string) int { return strings.Count(text, "(") - strings.Count(text, ")") }

// lostIndent reports whether trees run over several lines that all start at
// the margin. Then many lines leave brackets open, and others close them.
func lostIndent(trees []sampleLine, margin int) bool {
	var opening, closing int
	for _, l := range trees {
		switch b := balance(l.Text); {
		case indentOf(l.Text) > margin:
			return false
		case b > 0:
			opening++
		case b < 0:
			closing++
		}
	}
	return opening > 0 && closing > 0 && 3*(opening+closing) > len(trees)
}

// skipTitle passes over the first line if it is a title and others follow.
func (d *detector) skipTitle(isTitle func(sampleLine) bool) {
	if len(d.sample) < 2 || isMarkup(trim(d.sample[0].Text)) {
		return
	}
	if first := d.sample[0]; isTitle(first) {
		d.spec.Body = first.Offset + 1
		d.notes = append(d.notes, fmt.Sprintf("passed over line %d as a title: %.60q", first.Number, first.text))
		d.sample = d.sample[1:]
	}
}

// describeTokens completes the spec of a format made of tagged tokens.
func (d *detector) describeTokens() {
	t := d.tokens
	d.spec.Separator, d.spec.Glued = t.sep, t.glued
	switch d.spec.Format {
	case PennPOS:
		d.spec.Bare = "NP"
	case Tagged, CKIP, Brackets, Tsinghua, PeoplesDaily:
		if 2*t.idLines > len(d.sample) {
			d.spec.IDs = t.ids
		}
		if t.bare > 0 && 5*t.outside > t.tagged {
			d.spec.Bare = "NP" // brackets that leave many words out are the Penn Treebank's
		}
		d.spec.Vertical = d.spec.Format == Tagged && t.isVertical(len(d.sample))
	}
	d.skipTitle(func(l sampleLine) bool {
		if id, _ := cutReference(l.text); id != "" || isPeoplesDailyID(l.fields[0]) {
			return false
		}
		line := surveyWith([]sampleLine{l}, t.sep, t.glued)
		return 3*line.tagged <= line.fields && line.brackets == 0
	})
}

func isJSONObject(l sampleLine) bool {
	return l.text[0] == '{' && jsonObject.MatchString(l.text) && (len(l.fields) != 3 || !isChunkTag(l.fields[2]))
}
