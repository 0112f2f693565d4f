package formats

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/inline"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// ErrEmpty says that a file has no line that could be a sentence.
var ErrEmpty = errors.New("no text")

// ErrMarkup says that a file has markup or comments, and no tagged words among them.
var ErrMarkup = &format.NotCorpusError{
	What: "markup in which no element is known as a token", Remedy: "in XML, a token must be an element such as <w pos=…>",
}

// Detect asks each format for a reading of a file, and tries it on the first sentences. One that fails rows.Check
// gives way to the next. scan lets its argument read the head of the file. usual, if set, is the reading of another file of the corpus.
func Detect(scan func(func(*lines.Scanner)), hints rows.Hints, usual *Reading) (Reading, error) {
	h, err := format.NewHead(scan, hints)
	if err != nil {
		return Reading{}, err
	}
	t, err := firstReading(h, All)
	other, isOther := errors.AsType[*format.NotCorpusError](err)
	doubted, forced := isOther && other.Doubtful, err == nil && h.Format == format.Raw && t.TextField == ""
	switch {
	case (doubted || forced) && h.TextColumn == "":
		return unlessTagged(h, t.Reading, err)
	case h.Format != "" || len(h.Columns) > 0 || h.Trusted || doubted || t.Raw || errors.Is(err, ErrEmpty) && !h.Raw:
		return t.Reading, err
	}
	if same, ok := readAsUsual(h, usual, &t); ok {
		return same.Reading, nil
	} else if t.isSure() {
		return t.Reading, nil
	}
	if below, ok := readBelowPreamble(h); ok {
		return below.Reading, nil
	}
	return unlessText(h, t, err)
}

func firstReading(h format.Head, formats []format.Format) (trial, error) {
	var failed []trial
	var refusal error
	for _, f := range formats {
		wanted := slices.Contains(f.Names, h.Format) || h.Format == "" && !f.OnRequest
		if !wanted || h.Table && !f.Tables && h.Format != format.Raw {
			continue
		}
		if len(h.All) == 0 && !f.OnRequest && h.Format != format.Raw {
			return trial{}, ErrEmpty
		}
		t, err := try(f, h)
		_, isWeak := errors.AsType[*format.NotCorpusError](refusal)
		switch {
		case errors.Is(err, format.ErrOther):
			continue
		case err == nil && t.passed():
			return t, nil
		case err == nil:
			failed = append(failed, t)
		case refusal == nil || isWeak:
			refusal = err
		}
		if f.Final {
			break
		}
	}
	if len(failed) == 0 {
		return trial{}, cmp.Or(refusal, whatElse(&h))
	}
	return acceptOrExplain(&h, failed, refusal)
}

// trial is a reading with its first sentences.
type trial struct {
	Reading
	sentences []schemas.Sentence
	// fault is why the sentences fail the check, and rejects counts those that could not be read.
	fault   error
	rejects int
}

func (t *trial) passed() bool { return t.fault == nil && t.rejects <= len(t.sentences) }

// The tokens that a reading is tried on: a few, and more if those fail.
const fewTokens, manyTokens = 50, 2000

func try(f format.Format, h format.Head) (trial, error) {
	layout, err := f.Propose(&h)
	if err != nil {
		return trial{}, err
	}
	t := newTrial(layout, &h)
	if t.Own || t.Raw || f.OnRequest {
		return t, nil
	}
	t.check(&h, fewTokens)
	if !t.passed() {
		t.check(&h, manyTokens)
	}
	if t.passed() && !h.Trusted {
		_, tags := rows.Tokens(t.sentences)
		t.Tags = slices.Compact(slices.Sorted(slices.Values(tags[:min(len(tags), 4*fewTokens)])))
	}
	if t.fault != nil && len(h.Columns) > 0 && t.Rows != nil {
		t.Notes, t.fault = append(t.Notes, rows.Warning(t.fault)), nil
	}
	return t, nil
}

func newTrial(layout format.Layout, h *format.Head) trial {
	t := trial{Reading: Reading{Reader: layout.Reader(), Kind: kindOf(layout), Layout: layout, Body: h.Body, Notes: h.Notes}}
	if t.Parser != nil && (t.Rows == nil || t.Rows.Document == 0) && t.Format != format.Words && !h.Table {
		t.Mark = findDocumentMark(h.All, t.Format)
	}
	return t
}

// findDocumentMark returns the kind of the first line that starts a document.
func findDocumentMark(sample []format.SampleLine, name string) marks.DocumentMark {
	for i := range sample {
		if mark, _ := marks.DocumentAt(&sample[i].Line); mark != "" && (mark != "docstart" || name != format.Vertical) {
			return mark
		}
	}
	return ""
}

// check reads about so many tokens.
func (t *trial) check(h *format.Head, tokens int64) {
	t.sentences = t.sentences[:0]
	out := &sentence.Sink{SkipTrees: true}
	out.Sentence = func(s *schemas.Sentence, _ int64) error {
		t.sentences = append(t.sentences, schemas.Sentence{Words: slices.Clone(s.Words), Tags: slices.Clone(s.Tags)})
		if out.Tokens >= tokens && out.Sentences > 1 {
			return sentence.ErrEnough
		}
		return nil
	}
	// The head may end anywhere, and the reading itself will report any error.
	h.Scan(func(in *lines.Scanner) { _ = t.Parse(in, h.Hints, out) })
	t.fault, t.rejects = rows.Check(t.sentences, t.Bounded), int(out.Rejected)
}

// acceptOrExplain decides on a file of which no reading passed.
func acceptOrExplain(h *format.Head, failed []trial, refusal error) (trial, error) {
	first := failed[0]
	onlyTokens := !slices.ContainsFunc(failed, func(t trial) bool { return t.Kind != kindOf(inline.Tagged.Layout) })
	switch {
	case first.fault == nil: // the rejects will say what is wrong
		return first, nil
	case h.Trusted || h.Format != "":
		first.Notes = append(first.Notes, rows.Warning(first.fault))
		return first, nil
	case onlyTokens && inline.IsList(h) && refusal == nil:
		return trial{}, &format.NotCorpusError{What: "a list of names", Remedy: "if they are tagged words, use --format tagged"}
	}
	unclear := &rows.UnclearError{Cause: "no reading of the file gives tagged sentences"}
	for _, t := range failed {
		flag := "--format " + t.Format
		if l := t.Rows; l != nil && t.Format != format.Tagged {
			flag += " --columns " + l.Flag(l.Word, l.Tag)
		}
		if !slices.ContainsFunc(unclear.Attempts, func(a rows.Attempt) bool { return a.Flag == flag }) {
			words, tags := rows.Tokens(t.sentences)
			fault := cmp.Or(t.fault, errors.New("most sentences cannot be read"))
			unclear.Attempts = append(unclear.Attempts, rows.Attempt{Flag: flag, Words: words, Tags: tags, Fault: fault})
		}
	}
	return trial{}, unclear
}

// whatElse says what a file is that no format has proposed to read.
func whatElse(h *format.Head) error {
	switch {
	case h.Format != "":
		return fmt.Errorf("the file does not have the format %s (leave out --format, or try chunkbeam inspect)", h.Format)
	case len(h.Sample) == 0 || format.StartsMarkup(h.All[0]) && rows.Share(h.All, format.StartsMarkup) > 0.5:
		return ErrMarkup
	}
	return errUnread
}

var errUnread = &format.NotCorpusError{
	What: "text in no layout that is known", Remedy: "name its --format, which is raw for running text, or its --text-column",
}
