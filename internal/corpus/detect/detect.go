// Package detect tells the format of a text file, and starts its parser.
//
// Each family of formats proposes a reading if the head of the file is of its
// kind. They are asked from the most distinctive to the least. A reading is
// tried on the first sentences, and one that fails rows.Check gives way to the next.
package detect

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/inline"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
	"github.com/chunkbeam/chunkbeam/internal/corpus/records"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Detect tells the format of a file. scan lets its argument read the head of the
// file. The notes tell the user what was chosen where there was a choice.
func Detect(scan func(func(*lines.Scanner)), h notation.Hints) (spec Spec, notes []string, err error) {
	d := detector{Head: notation.Head{Hints: h, Scan: scan}}
	scan(func(in *lines.Scanner) {
		d.All, d.More = notation.TakeSample(in)
		err = in.Err()
	})
	switch {
	case err != nil:
		return Spec{}, nil, err
	case h.Format == notation.Words && len(d.All) > 0 && notation.Share(d.All, isJSONObject) == 1:
		return Spec{Format: notation.JSONLines, Records: &records.Layout{}}, nil, nil
	case h.Format == notation.Raw || h.Format == notation.Words:
		return Spec{Format: h.Format}, nil, nil
	case len(d.All) == 0:
		return Spec{}, nil, notation.ErrEmpty
	}
	d.Sample = notation.WithoutFurniture(d.All)
	d.tokens = inline.NewSurvey(d.Sample, h.Format)
	return d.detect()
}

type detector struct {
	notation.Head
	tokens inline.Survey
}

// errOther says that a file is not of a family's kind.
var errOther = errors.New("another format")

// A proposal fills in a spec, or fails with errOther. It may change its own copy of the head.
type proposal struct {
	// formats are those for which the user can ask.
	formats []string
	propose func(d *detector, h *notation.Head, s *Spec) error
	// final says that no later proposal could be right about a file of this kind.
	final bool
}

var (
	jsonFormats   = []string{notation.JSONLines, notation.JSON, notation.Tuples}
	tableFormats  = []string{notation.CoNLL, notation.CoNLLU, notation.Vertical, notation.CSV, notation.XLSX, notation.NEGRA, notation.CLAWS}
	treeFormats   = []string{notation.Penn, notation.Sinica}
	inlineFormats = []string{
		notation.Tagged, notation.CKIP, notation.Brackets, notation.Tsinghua, notation.PeoplesDaily,
		notation.PennPOS, notation.LOB, notation.Lancaster,
	}

	proposals = []proposal{
		{nil, (*detector).plainTokens, false},
		{[]string{notation.XML}, (*detector).elements, true},
		{jsonFormats, (*detector).records, true},
		{jsonFormats, (*detector).literals, true},
		{tableFormats, (*detector).declaredColumns, true},
		{treeFormats, (*detector).trees, true},
		{[]string{notation.Delimited}, (*detector).listedTokens, false},
		{[]string{notation.Tagged}, (*detector).verticalTokens, false},
		{inlineFormats, (*detector).taggedTokens, false},
		{[]string{notation.Delimited, notation.Tagged}, (*detector).delimitedTokens, false},
		{tableFormats, (*detector).inferredColumns, false},
		{nil, (*detector).faultyTokens, false},
	}
)

// reading is a proposal that has been tried.
type reading struct {
	spec      Spec
	notes     []string
	sentences []schemas.Sentence
	// fault is why the sentences fail the check. rejected says that most could not be read.
	fault    error
	rejected bool
}

func (d *detector) detect() (Spec, []string, error) {
	var failed []reading
	var refusal error
	for _, p := range proposals {
		if d.Format != "" && !slices.Contains(p.formats, d.Format) {
			continue
		}
		r, err := d.try(p)
		if err == nil && r.fault == nil && !r.rejected {
			return r.spec, r.notes, nil
		}
		if _, weak := errors.AsType[*notation.NotCorpusError](refusal); err == nil {
			failed = append(failed, r)
		} else if !errors.Is(err, errOther) && (refusal == nil || weak) {
			refusal = err
		}
		if p.final && !errors.Is(err, errOther) {
			break
		}
	}
	return d.settle(failed, refusal)
}

// settle decides on a file of which no reading was clean.
func (d *detector) settle(failed []reading, refusal error) (Spec, []string, error) {
	if len(failed) == 0 {
		return Spec{}, nil, cmp.Or(refusal, d.whatElse())
	}
	first := failed[0]
	onlyTokens := !slices.ContainsFunc(failed, func(r reading) bool { return r.spec.Tokens == nil })
	switch {
	case first.fault == nil: // the rejects will say what is wrong
		return first.spec, first.notes, nil
	case d.Trusted || d.Format != "":
		return first.spec, append(first.notes, rows.Warning(first.fault)), nil
	case onlyTokens && d.tokens.IsList() && refusal == nil:
		return Spec{}, nil, &notation.NotCorpusError{What: "a list of names", Remedy: "if they are tagged words, use --format tagged"}
	}
	unclear := &rows.UnclearError{Cause: "no reading of the file gives tagged sentences"}
	for _, r := range failed {
		if a := r.attempt(); !slices.ContainsFunc(unclear.Attempts, func(b rows.Attempt) bool { return b.Flag == a.Flag }) {
			unclear.Attempts = append(unclear.Attempts, a)
		}
	}
	return Spec{}, nil, unclear
}

func (r *reading) attempt() rows.Attempt {
	flag := "--format " + r.spec.Format
	if l := r.spec.Rows(); l != nil && r.spec.Format != notation.Tagged {
		flag += " --columns " + l.Flag(l.Word, l.Tag)
	}
	var words, tags []string
	for _, s := range r.sentences[:min(len(r.sentences), 3)] {
		words, tags = append(words, s.Words...), append(tags, s.Tags...)
	}
	return rows.NewAttempt(flag, words, tags, cmp.Or(r.fault, errors.New("most sentences cannot be read")))
}

// The tokens that a reading is tried on: a few, and more if those fail.
const fewTokens, manyTokens = 50, 2000

func (d *detector) try(p proposal) (r reading, err error) {
	head := d.Head
	if err := p.propose(d, &head, &r.spec); err != nil {
		return r, err
	}
	if l := r.spec.Rows(); r.spec.Literal == nil && r.spec.Records == nil && r.spec.Markup == nil && (l == nil || l.Document == 0) {
		r.spec.Mark = notation.FindDocumentMark(d.All, r.spec.Format)
	}
	r.spec.Body, r.notes = head.Body, head.Notes
	if r.spec.Records != nil && r.spec.Records.Own || r.spec.Columns != nil && r.spec.Columns.IsOwnTable() {
		return r, nil
	}
	if d.read(&r, fewTokens); r.fault != nil || r.rejected {
		d.read(&r, manyTokens)
	}
	if r.fault != nil && len(d.Columns) > 0 && r.spec.Rows() != nil {
		r.notes, r.fault = append(r.notes, rows.Warning(r.fault)), nil
	}
	return r, nil
}

var errEnough = errors.New("enough sentences")

// read checks the first sentences of a reading.
func (d *detector) read(r *reading, tokens int64) {
	r.sentences = r.sentences[:0]
	out := &notation.Sink{SkipTrees: true}
	out.Sentence = func(s *schemas.Sentence, _ int64) error {
		r.sentences = append(r.sentences, schemas.Sentence{Words: slices.Clone(s.Words), Tags: slices.Clone(s.Tags)})
		if out.Tokens >= tokens && out.Sentences > 1 {
			return errEnough
		}
		return nil
	}
	// The head may end anywhere, and the reading itself will report any error.
	d.Scan(func(in *lines.Scanner) { _ = r.spec.Parse(in, records.Options{Hints: d.Hints}, out) })
	r.fault, r.rejected = rows.Check(r.sentences, r.spec.Trees != nil || r.spec.Records != nil), out.Rejected > out.Sentences
}

// ErrMarkup says that a file has markup or comments, and no tagged words among them.
var ErrMarkup = &notation.NotCorpusError{
	What: "markup without tagged words", Remedy: "in XML, a token must be an element such as <w pos=…>",
}

// whatElse says what a file is that no family has proposed to read.
func (d *detector) whatElse() error {
	switch {
	case d.Format != "":
		return fmt.Errorf("the file does not have the format %s (leave out --format, or try chunkbeam inspect)", d.Format)
	case len(d.Sample) == 0 || d.All[0].Trimmed[0] == '<' && notation.Share(d.All, startsMarkup) > 0.5:
		return ErrMarkup
	}
	return &notation.NotCorpusError{What: "untagged text", Remedy: "to bracket it, use --format raw for running text, or --format words " +
		"for words parted by spaces, with a model trained with --raw-text; if it is tagged, name its --format"}
}

func startsMarkup(l notation.SampleLine) bool { return strings.HasPrefix(l.Trimmed, "<") }
