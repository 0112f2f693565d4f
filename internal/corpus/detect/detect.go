// Package detect tells the format of a text file, and starts its parser.
package detect

import (
	"regexp"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/columns"
	"github.com/chunkbeam/chunkbeam/internal/corpus/inline"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
	"github.com/chunkbeam/chunkbeam/internal/corpus/treebank"
)

var errUntagged = &notation.NotCorpusError{What: "untagged text",
	Remedy: "to bracket it, use --format raw for running text, or --format words " +
		"for words parted by spaces, with a model trained with --raw-text; if it is tagged, name its --format"}

// Detect tells the format of a file from its first lines. The notes tell the
// user what it chose where there was a choice.
func Detect(in *lines.Scanner, h notation.Hints) (spec Spec, notes []string, err error) {
	all, more := notation.TakeSample(in)
	if in.Err() != nil {
		return Spec{}, nil, in.Err()
	}
	if h.Format == notation.Words && len(all) > 0 && notation.Share(all, isJSONObject) == 1 {
		return Spec{Format: notation.JSONLines}, nil, nil
	}
	if h.Format == notation.Raw || h.Format == notation.Words || h.Format == notation.JSONLines {
		return Spec{Format: h.Format}, nil, nil
	}
	if len(all) == 0 {
		return Spec{}, nil, notation.ErrEmpty
	}
	d := detector{Head: &notation.Head{Hints: h, All: all, More: more, Sample: notation.WithoutFurniture(all)}, spec: Spec{Format: h.Format}}
	d.tokens = inline.NewSurvey(d.Sample, h.Format)
	if d.spec.Format == "" {
		if d.spec.Format, err = d.format(); err != nil {
			return Spec{}, nil, err
		}
	}
	switch d.spec.Format {
	case notation.JSONLines:
		d.SkipTitle(func(l notation.SampleLine) bool { return !strings.Contains(l.Trimmed, `"`) })
	case notation.CoNLL, notation.CoNLLU:
		table := columns.Detector{Head: d.Head, Format: d.spec.Format}
		err = table.FindColumns()
		d.spec.Columns = table.Layout
	case notation.Penn:
		d.spec.Root = treebank.FindRootSign(d.Sample)
		d.SkipTitle(func(l notation.SampleLine) bool {
			return l.Trimmed[0] != '(' && !treebank.PennLeaf.MatchString(l.Trimmed)
		})
	case notation.Sinica:
		d.SkipTitle(func(l notation.SampleLine) bool {
			return l.Trimmed[0] != '#' && !treebank.SinicaNode.MatchString(l.Trimmed)
		})
	default:
		d.spec.Tokens = d.tokens.Describe(d.Head, d.spec.Format)
	}
	d.spec.Body = d.Body
	return d.spec, d.Notes, err
}

type detector struct {
	*notation.Head
	tokens inline.Survey
	spec   Spec
}

var (
	jsonObject = regexp.MustCompile(`^\{\s*"`)
	jsonWhole  = regexp.MustCompile(`^(?:[\[{]$|\[\s*[\[{]\s*(?:"|$))`)
)

// format tries the formats from the most distinctive to the least.
func (d *detector) format() (string, error) {
	table := columns.Detector{Head: d.Head}
	switch {
	case notation.Share(d.Sample, isJSONObject) >= 0.5:
		return notation.JSONLines, nil
	case columns.HasChunkColumn(d.All) && !table.IsUniversal():
		return notation.CoNLL, nil
	case len(d.Sample) == 0:
		return "", &notation.NotCorpusError{What: "only markup or comments",
			Remedy: "convert XML with tags in attributes to word/TAG or CoNLL first"}
	case d.tokens.Share() == 1 && d.tokens.Sep == '/' && d.tokens.IDLines == 0 && !d.tokens.IsFileList():
		return d.tokens.Format(), nil
	case table.IsUniversal():
		return notation.CoNLLU, nil
	case notation.Share(d.Sample, func(l notation.SampleLine) bool {
		return strings.Contains(l.Trimmed, ":") && treebank.SinicaNode.MatchString(l.Trimmed)
	}) >= 0.3:
		return notation.Sinica, nil
	case treebank.IsPenn(d.Head):
		return notation.Penn, nil
	case d.tokens.Share() > 0.5 && !d.tokens.IsFileList() && (len(d.Columns) == 0 || d.tokens.Share() > 0.8):
		return d.tokens.Format(), nil
	case jsonWhole.MatchString(d.Sample[0].Trimmed):
		return "", &notation.NotCorpusError{What: "one JSON value, not JSON Lines",
			Remedy: "put each sentence's object on a line, as jq -c '.[]' does"}
	case len(d.Columns) > 0 || table.HasTagColumn():
		return notation.CoNLL, nil
	case d.tokens.WholeLines > 0 && (d.tokens.Share() >= 0.3 || 4*d.tokens.WholeLines >= len(d.Sample)):
		return d.tokens.Format(), nil // tagged text with many faults
	case table.IsWordList():
		return "", &notation.NotCorpusError{What: "a list or table with no column of tags",
			Remedy: "if it has one, use --format conll and --columns"}
	}
	return "", errUntagged
}

func isJSONObject(l notation.SampleLine) bool {
	return l.Trimmed[0] == '{' && jsonObject.MatchString(l.Trimmed) && (len(l.Fields) != 3 || !notation.IsChunkTag(l.Fields[2]))
}
