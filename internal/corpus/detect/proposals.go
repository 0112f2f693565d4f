package detect

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/columns"
	"github.com/chunkbeam/chunkbeam/internal/corpus/inline"
	"github.com/chunkbeam/chunkbeam/internal/corpus/literal"
	"github.com/chunkbeam/chunkbeam/internal/corpus/markup"
	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
	"github.com/chunkbeam/chunkbeam/internal/corpus/records"
	"github.com/chunkbeam/chunkbeam/internal/corpus/treebank"
)

// orOther turns a family's way of saying "not mine" into errOther.
func orOther(err, notMine error) error {
	if errors.Is(err, notMine) {
		return errOther
	}
	return err
}

// plainTokens spares the commonest files the other tests: every field is word/TAG, and the first is no list of them.
func (d *detector) plainTokens(h *notation.Head, s *Spec) error {
	marked := startsMarkup(d.All[0]) && notation.OpensMarkup([]byte(d.All[0].Trimmed))
	if !d.tokens.IsPlain() || marked || strings.Contains(d.Sample[0].Fields[0], ",") || d.tokens.IsFileList() {
		return errOther
	}
	return d.describe(h, s, d.tokens.Format())
}

func (d *detector) elements(h *notation.Head, s *Spec) (err error) {
	if !slices.ContainsFunc(h.All[:min(len(h.All), 3)], startsMarkup) && h.Format == "" {
		return errOther
	}
	s.Format = notation.XML
	if s.Markup, err = markup.Detect(h); h.Format != "" {
		return err
	}
	return orOther(err, markup.ErrNoTokens)
}

var jsonObject = regexp.MustCompile(`^\{\s*"`)

// isRow reports a row of three columns, whose word may be anything.
func isRow(l notation.SampleLine) bool { return len(l.Fields) == 3 && notation.IsChunkTag(l.Fields[2]) }

func isJSONObject(l notation.SampleLine) bool {
	return l.Trimmed[0] == '{' && jsonObject.MatchString(l.Trimmed) && !isRow(l)
}

func (d *detector) records(h *notation.Head, s *Spec) (err error) {
	if notation.Share(h.Sample, isJSONObject) < 0.5 {
		return errOther
	}
	h.SkipTitle(func(l notation.SampleLine) bool { return !strings.Contains(l.Trimmed, `"`) })
	s.Format = notation.JSONLines
	s.Records, err = records.DetectJSON(h)
	return orOther(err, records.ErrNoLists)
}

var quotedList = regexp.MustCompile(`^\[u?["'].*["'], u?["'].*["']\]$`)

func (d *detector) literals(h *notation.Head, s *Spec) (err error) {
	opens := func(l notation.SampleLine) bool { return literal.Opens(l.Trimmed) && !isRow(l) }
	if !slices.ContainsFunc(h.Sample[:min(len(h.Sample), 2)], opens) || notation.Share(h.Sample, isRow) >= 0.5 {
		return errOther
	}
	if d.tokens.Share() > 0.9 && !quotedList.MatchString(h.Sample[len(h.Sample)-1].Trimmed) {
		return errOther // the first word is a bracket and a quote
	}
	first := h.Sample[0].Trimmed
	object := opens(h.Sample[0]) && (first[0] == '{' || first == "[" || strings.Contains(first, `{"`))
	h.SkipTitle(func(l notation.SampleLine) bool { return !opens(l) })
	switch s.Literal, err = literal.Detect(h); {
	case errors.Is(err, literal.ErrNoTokens) && !object:
		return errOther
	case errors.Is(err, literal.ErrNoTokens):
		return &notation.NotCorpusError{What: "JSON without lists of words and tags", Remedy: "name their keys with --columns WORDS,TAGS"}
	case err != nil:
		return err
	case strings.ContainsAny(h.Sample[0].Trimmed[:min(len(h.Sample[0].Trimmed), 6)], "('"):
		s.Format = notation.Tuples
	case s.Literal.Lines:
		s.Format = notation.JSONLines
	default:
		s.Format = notation.JSON
	}
	return nil
}

func (d *detector) declaredColumns(h *notation.Head, s *Spec) (err error) {
	if s.Columns, err = columns.Declared(h); err == nil {
		s.Format = s.Columns.Format
	}
	return orOther(err, columns.ErrNoTable)
}

func (d *detector) inferredColumns(h *notation.Head, s *Spec) (err error) {
	if h.Format == "" && d.tokens.Share() > 0.8 {
		return errOther
	}
	if s.Columns, err = columns.Inferred(h); err == nil {
		s.Format = s.Columns.Format
	}
	return orOther(err, columns.ErrNoTable)
}

func (d *detector) trees(h *notation.Head, s *Spec) error {
	if s.Trees = treebank.Detect(h); s.Trees == nil {
		return errOther
	}
	s.Format = s.Trees.Format
	return nil
}

func (d *detector) setDelimited(s *Spec, l *inline.Delimited, err error) error {
	if err == nil {
		s.Delimited, s.Format = l, l.Format()
	}
	if err == nil && d.Format == notation.Tagged && s.Format != notation.Tagged {
		return errOther
	}
	return orOther(err, inline.ErrNoTokens)
}

func (d *detector) listedTokens(h *notation.Head, s *Spec) error {
	l, err := inline.DetectList(h)
	return d.setDelimited(s, l, err)
}

func (d *detector) verticalTokens(h *notation.Head, s *Spec) error {
	l, err := d.tokens.DetectVertical(h)
	return d.setDelimited(s, l, err)
}

func (d *detector) delimitedTokens(h *notation.Head, s *Spec) error {
	if h.Format == "" && d.tokens.IsFileList() {
		return errOther
	}
	l, err := inline.DetectDelimited(h)
	if err == nil && l.Format() == notation.Tagged && (!l.Running || inline.IsEnclosed(h)) && l.Rows.Word == 1 {
		return errOther // the parser of tagged text knows more of its faults
	}
	return d.setDelimited(s, l, err)
}

func (d *detector) taggedTokens(h *notation.Head, s *Spec) error {
	if h.Format != "" {
		return d.describe(h, s, h.Format)
	}
	if share := d.tokens.Share(); share <= 0.5 || d.tokens.IsFileList() || len(h.Columns) > 0 && share <= 0.8 {
		return errOther
	}
	return d.describe(h, s, d.tokens.Format())
}

// faultyTokens takes tagged text in which many tokens have lost their tags.
func (d *detector) faultyTokens(h *notation.Head, s *Spec) error {
	if t := d.tokens; t.Share() > 0.5 || t.WholeLines == 0 || t.Share() < 0.3 && 4*t.WholeLines < len(h.Sample) {
		return errOther
	}
	return d.describe(h, s, d.tokens.Format())
}

func (d *detector) describe(h *notation.Head, s *Spec, format string) error {
	layout := d.tokens.Describe(h, format)
	if s.Format = format; format == notation.Lancaster {
		s.Trees = &treebank.Layout{Format: format}
	} else {
		s.Tokens = &layout
	}
	return nil
}
