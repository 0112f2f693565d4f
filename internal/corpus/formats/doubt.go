package formats

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/untagged"
)

// isSure reports whether a reading has more for it than a few words that happen to hold a slash, or one line that is repeated.
func (t *trial) isSure() bool {
	_, tags := rows.Tokens(t.sentences)
	many := len(tags) >= fewTokens || len(tags) > 8 && rows.Share(tags, rows.IsCapitals) > 0.7
	return t.Own || t.passed() && (many && len(t.Tags) > 2 || len(tags) > 2 && len(t.Tags) > 1 && rows.KnownPart(tags) >= 0.6)
}

// isChance reports a reading that has found an unknown tag or two, by leaving out a title or columns without names.
func (t *trial) isChance() bool {
	known := slices.ContainsFunc(t.Tags, rows.Watch{}.Knows)
	return len(t.Tags) <= 2 && !known && len(t.Notes) > 0 && (t.Rows == nil || t.Rows.Names == nil)
}

// IsShared reports whether other files could be read in the same way, as those below a header of their own cannot.
func (r *Reading) IsShared() bool {
	return r.Parser != nil && r.Body == 0 && r.Tags != nil && (r.Rows == nil || r.Rows.Names == nil || r.Format == format.CoNLLU)
}

// readAsUsual tries on a small file the reading of another. It must reject nothing, find like tags, and leave out less than own does.
func readAsUsual(h format.Head, usual *Reading, own *trial) (trial, bool) {
	sure := own.isSure()
	if usual == nil || h.More || h.Table || len(h.All) == 0 || sure && own.Format == usual.Format {
		return trial{}, false
	}
	t := newTrial(usual.Layout, &h)
	t.check(&h, manyTokens)
	_, tags := rows.Tokens(t.sentences)
	_, ownTags := rows.Tokens(own.sentences)
	// Two words between spaces may be anything, so their tags must speak for them.
	spaced := t.Rows != nil && !strings.Contains(h.All[0].Trimmed, "\t")
	alike := rows.Share(tags, rows.NewWatch(usual.Tags).Resembles) > 0.6 || len(tags) > 0 && t.fault == nil && !spaced
	return t, t.rejects == 0 && alike && (!sure || len(tags) > len(ownTags) && len(ownTags) < fewTokens)
}

// readBelowPreamble reads a tagged file that has running text on top, such as a licence.
func readBelowPreamble(whole format.Head) (trial, bool) {
	first, found := untagged.Preamble(&whole)
	if !found {
		return trial{}, false
	}
	h, err := format.NewHead(func(visit func(*lines.Scanner)) {
		whole.Scan(func(in *lines.Scanner) {
			for range first.Number - 1 {
				in.Scan()
			}
			visit(in)
		})
	}, whole.Hints)
	if err != nil {
		return trial{}, false
	}
	t, err := firstReading(h, tagged)
	t.Body = max(t.Body, first.Offset)
	t.Notes = slices.Insert(t.Notes, 0, fmt.Sprintf("%spassed over lines 1 to %d, which are not tagged", rows.WarningPrefix, first.Number-1))
	return t, err == nil && t.isSure()
}

// unlessText returns the trial of a tagged format or its error, unless the file is better read as running text.
func unlessText(h format.Head, t trial, err error) (Reading, error) {
	text, textErr := try(untagged.Text, h)
	_, isOther := errors.AsType[*format.NotCorpusError](err)
	unread := errors.Is(err, errUnread)
	failed := err != nil || t.fault != nil || t.isChance()
	switch {
	case textErr == nil && (h.Raw || unread || failed && (len(h.Sample) == 0 || untagged.IsSurelyText(&h))):
		return text.Reading, nil
	case unread && !errors.Is(textErr, format.ErrOther), isOther && errors.Is(textErr, untagged.ErrTags):
		return Reading{}, textErr
	}
	t.Weak, t.MayBeText = true, textErr == nil
	return t.Reading, err
}

// unlessTagged returns what has been made of a file as untagged text, unless a format of tagged text is sure of it.
func unlessTagged(h format.Head, r Reading, err error) (Reading, error) {
	if h.Format == format.Raw {
		h.Format = ""
	}
	if t, taggedErr := firstReading(h, tagged); taggedErr == nil && t.isSure() {
		return t.Reading, nil
	}
	return r, err
}
