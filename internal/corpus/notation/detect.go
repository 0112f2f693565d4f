package notation

import (
	"regexp"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
)

var errUntagged = &NotCorpusError{"untagged text", "to bracket it, use --format raw for running text, or --format words " +
	"for words parted by spaces, with a model trained with --raw-text; if it is tagged, name its --format"}

// Detect tells the format of a file from its first lines. The notes tell the
// user what it chose where there was a choice.
func Detect(in *lines.Scanner, h Hints) (spec Spec, notes []string, err error) {
	all, more := TakeSample(in)
	if in.Err() != nil {
		return Spec{}, nil, in.Err()
	}
	if h.Format == Words && len(all) > 0 && Share(all, isJSONObject) == 1 {
		return Spec{Format: JSONLines}, nil, nil
	}
	if h.Format == Raw || h.Format == Words || h.Format == JSONLines {
		return Spec{Format: h.Format}, nil, nil
	}
	if len(all) == 0 {
		return Spec{}, nil, ErrEmpty
	}
	d := detector{Head: &Head{Hints: h, All: all, More: more, Sample: WithoutFurniture(all)}, spec: Spec{Format: h.Format}}
	d.tokens = surveyTokens(d.Sample, h.Format)
	if d.spec.Format == "" {
		if d.spec.Format, err = d.format(); err != nil {
			return Spec{}, nil, err
		}
	}
	switch d.spec.Format {
	case JSONLines:
		d.SkipTitle(func(l SampleLine) bool { return !strings.Contains(l.Trimmed, `"`) })
	case CoNLL, CoNLLU:
		err = d.findColumns()
	case Penn:
		d.spec.Root = findRootSign(d.Sample)
		d.SkipTitle(func(l SampleLine) bool { return l.Trimmed[0] != '(' && !pennLeaf.MatchString(l.Trimmed) })
	case Sinica:
		d.SkipTitle(func(l SampleLine) bool { return l.Trimmed[0] != '#' && !sinicaNode.MatchString(l.Trimmed) })
	default:
		d.describeTokens()
	}
	d.spec.Body = d.Body
	return d.spec, d.Notes, err
}

type detector struct {
	*Head
	tokens tokenSurvey
	spec   Spec
}

var (
	pennLeaf   = regexp.MustCompile(`\([^\s()]+` + Space + `+[^\s()]+\s*\)`)
	sinicaNode = regexp.MustCompile(`[^\s(]\s?\(\s?[A-Za-z]\w*(?:\[[^\]]*\])?:[^\s:()|]+[:(]`)
	jsonObject = regexp.MustCompile(`^\{\s*"`)
	jsonWhole  = regexp.MustCompile(`^(?:[\[{]$|\[\s*[\[{]\s*(?:"|$))`)
)

// format tries the formats from the most distinctive to the least.
func (d *detector) format() (string, error) {
	switch {
	case Share(d.Sample, isJSONObject) >= 0.5:
		return JSONLines, nil
	case hasChunkColumn(d.All) && !d.isUniversal():
		return CoNLL, nil
	case len(d.Sample) == 0:
		return "", &NotCorpusError{"only markup or comments", "convert XML with tags in attributes to word/TAG or CoNLL first"}
	case d.tokens.share() == 1 && d.tokens.sep == '/' && d.tokens.idLines == 0 && !d.tokens.isFileList():
		return d.tokens.format(), nil
	case d.isUniversal():
		return CoNLLU, nil
	case Share(d.Sample, func(l SampleLine) bool { return strings.Contains(l.Trimmed, ":") && sinicaNode.MatchString(l.Trimmed) }) >= 0.3:
		return Sinica, nil
	case d.isPenn():
		return Penn, nil
	case d.tokens.share() > 0.5 && !d.tokens.isFileList() && (len(d.Columns) == 0 || d.tokens.share() > 0.8):
		return d.tokens.format(), nil
	case jsonWhole.MatchString(d.Sample[0].Trimmed):
		return "", &NotCorpusError{"one JSON value, not JSON Lines", "put each sentence's object on a line, as jq -c '.[]' does"}
	case len(d.Columns) > 0 || d.hasTagColumn():
		return CoNLL, nil
	case d.tokens.wholeLines > 0 && (d.tokens.share() >= 0.3 || 4*d.tokens.wholeLines >= len(d.Sample)):
		return d.tokens.format(), nil // tagged text with many faults
	case d.isWordList():
		return "", &NotCorpusError{"a list or table with no column of tags", "if it has one, use --format conll and --columns"}
	}
	return "", errUntagged
}

// describeTokens completes the spec of a format made of tagged tokens.
func (d *detector) describeTokens() {
	t := d.tokens
	d.spec.Separator, d.spec.Glued = t.sep, t.glued
	switch d.spec.Format {
	case PennPOS:
		d.spec.Bare = "NP"
	case Tagged, CKIP, Brackets, Tsinghua, PeoplesDaily:
		if 2*t.idLines > len(d.Sample) {
			d.spec.IDs = t.ids
		}
		if t.bare > 0 && 5*t.outside > t.tagged {
			d.spec.Bare = "NP" // brackets that leave many words out are the Penn Treebank's
		}
		d.spec.Vertical = d.spec.Format == Tagged && t.isVertical(len(d.Sample))
	}
	d.SkipTitle(func(l SampleLine) bool {
		if id, _ := CutReference(l.Trimmed); id != "" || IsPeoplesDailyID(l.Fields[0]) {
			return false
		}
		line := surveyWith([]SampleLine{l}, t.sep, t.glued)
		return 3*line.tagged <= line.fields && line.brackets == 0
	})
}

func isJSONObject(l SampleLine) bool {
	return l.Trimmed[0] == '{' && jsonObject.MatchString(l.Trimmed) && (len(l.Fields) != 3 || !IsChunkTag(l.Fields[2]))
}
