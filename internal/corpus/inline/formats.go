package inline

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
)

// The entries in the list of formats.
var (
	// Plain spares the commonest files the other tests: every field is word/TAG, and the first is no list of them.
	Plain = format.Format{Propose: proposePlain, Layout: &Layout{}}
	// Tagged is text of which most fields are tagged words.
	Tagged = format.Format{Propose: proposeTagged, Layout: &Layout{}, Names: []string{
		format.Tagged, format.CKIP, format.Brackets, format.Tsinghua, format.PeoplesDaily, format.PennPOS, format.LOB, format.Lancaster,
	}}
	// Faulty is tagged text in which many tokens have lost their tags.
	Faulty = format.Format{Propose: proposeFaulty, Layout: &Layout{}}
	// Listed is tokens that a program has printed as a list, as jieba, HanLP and ansj do.
	Listed = format.Format{Names: []string{format.Delimited}, Propose: proposeListed, Layout: &Delimited{}}
	// OnePerLine is tagged words that each have a line.
	OnePerLine = format.Format{Names: []string{format.Tagged}, Propose: proposeOnePerLine, Layout: &Delimited{}}
	// Fields is tokens with any separators and any number of fields.
	Fields = format.Format{Names: []string{format.Delimited, format.Tagged}, Propose: proposeFields, Layout: &Delimited{}}
)

func surveyOf(h *format.Head) survey { return format.Once(h, newSurvey) }

// TaggedShare returns the fraction of a sample's fields that are tagged words.
func TaggedShare(h *format.Head) float64 { return surveyOf(h).share() }

// IsList reports whether each line of a sample is one tagged word.
func IsList(h *format.Head) bool { return surveyOf(h).singles == len(h.Sample) }

func proposePlain(h *format.Head) (format.Layout, error) {
	t := surveyOf(h)
	plain := t.share() == 1 && t.sep == '/' && t.idLines == 0 && !t.isFileList()
	marked := format.StartsMarkup(h.All[0]) && marks.OpensMarkup([]byte(h.All[0].Trimmed))
	if !plain || marked || h.IsJSON() || strings.Contains(h.Sample[0].Fields[0], ",") {
		return nil, format.ErrOther
	}
	return t.layout(h), nil
}

func proposeTagged(h *format.Head) (format.Layout, error) {
	t := surveyOf(h)
	if h.Format == "" && (t.share() <= 0.5 || t.isFileList() || len(h.Columns) > 0 && t.share() <= 0.8) {
		return nil, format.ErrOther
	}
	return t.layout(h), nil
}

func proposeFaulty(h *format.Head) (format.Layout, error) {
	t := surveyOf(h)
	if t.share() > 0.5 || t.wholeLines == 0 || t.share() < 0.3 && 4*t.wholeLines < len(h.Sample) {
		return nil, format.ErrOther
	}
	return t.layout(h), nil
}

func proposeOnePerLine(h *format.Head) (format.Layout, error) {
	t := surveyOf(h)
	if t.gaps == 0 || t.singles < len(h.Sample)-1 || t.runs <= t.gaps+1 || t.formatName() != format.Tagged || isEnclosed(h) {
		return nil, format.ErrOther
	}
	l := &Delimited{Separators: string(t.sep), Count: 2}
	return l, l.choose(h)
}
