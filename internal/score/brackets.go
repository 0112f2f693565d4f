package score

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// BracketSummary scores the phrases at every depth. Unlike EVALB it deletes no
// punctuation, except in BySentenceLength.
type BracketSummary struct {
	// Labelled counts every bracket. The next two leave out roots and one-word phrases.
	Labelled        Score `json:"labelled"`
	Inner           Score `json:"inner"`
	InnerUnlabelled Score `json:"inner_unlabelled"`
	// BySentenceLength splits the brackets that EVALB counts; ByPhraseLength splits Labelled.
	BySentenceLength []Band `json:"by_sentence_length"`
	ByPhraseLength   []Band `json:"by_phrase_length"`
	// ByConfidence gives Inner if brackets below a confidence were dropped.
	ByConfidence []Band `json:"by_confidence,omitempty"`
}

// Band is the score for a range of lengths or confidences.
type Band struct {
	Name string `json:"name"`
	Score
}

// phraseBands are the least lengths of the bands of ByPhraseLength.
var phraseBands = [...]int{1, 2, 3, 6, 11, 21}

type bracketTally struct {
	// nested says that some prediction had brackets.
	nested bool
	inner  Counts
	// trees skips no sentence: one without brackets has lost them to a cut-off.
	trees treeTally
	// rightSpans counts the inner brackets whose span is right.
	rightSpans  int64
	bands       [len(phraseBands)]Counts
	confidences [len(thresholds)]Counts

	gold, predicted []bracket
	// These are buffers.
	chunks []schemas.Chunk
	taken  []bool
}

// bracket is a phrase on the positions that both sides share.
type bracket struct {
	schemas.Chunk
	band  int
	inner bool
}

func (t *bracketTally) list(dst []bracket, s *side) []bracket {
	chunks := s.Brackets
	if len(chunks) == 0 && s.root != nil {
		t.chunks = tree.Brackets(t.chunks[:0], s.root)
		chunks = t.chunks
	}
	for _, c := range chunks {
		band, _ := slices.BinarySearch(phraseBands[:], c.End-c.Start+1)
		b := bracket{c, band - 1, tree.Inner(c, s.tags())}
		b.Start, b.End = s.at[c.Start], s.at[c.End]
		dst = append(dst, b)
	}
	return dst
}

func (t *bracketTally) add(params *EvalbParams, g, p *side) {
	root := p.root
	if root == nil {
		root = p.bracketTree()
	}
	t.trees.add(params, g.root, root)
	t.nested = t.nested || len(p.Brackets) > 0
	t.gold, t.predicted = t.list(t.gold[:0], g), t.list(t.predicted[:0], p)
	for _, b := range t.gold {
		t.bands[b.band].Gold++
		t.inner.Gold += count(b.inner)
	}
	t.match(true, func(b bracket, right int64) {
		one := Counts{Correct: right, Predicted: 1}
		if t.bands[b.band] = t.bands[b.band].Plus(one); b.inner {
			bin := &t.confidences[thresholdOf(b.Confidence)]
			t.inner, *bin = t.inner.Plus(one), bin.Plus(one)
		}
	})
	t.match(false, func(b bracket, right int64) { t.rightSpans += right * count(b.inner) })
}

// match tells of each predicted bracket whether a gold one is left that equals it.
func (t *bracketTally) match(labelled bool, visit func(b bracket, right int64)) {
	order := func(a, b bracket) int { return cmp.Or(a.Start-b.Start, b.End-a.End) }
	t.taken = append(t.taken[:0], make([]bool, len(t.gold))...)
	first := 0
	for _, b := range t.predicted {
		for first < len(t.gold) && (t.taken[first] || order(t.gold[first], b) < 0) {
			first++
		}
		right := false
		for i := first; !right && i < len(t.gold) && order(t.gold[i], b) == 0; i++ {
			if right = !t.taken[i] && (!labelled || t.gold[i].Label == b.Label); right {
				t.taken[i] = true
			}
		}
		visit(b, count(right))
	}
}

// summary returns nil unless brackets were predicted and the gold has some.
func (t *bracketTally) summary() *BracketSummary {
	s := &BracketSummary{Inner: t.inner.score(), InnerUnlabelled: Counts{t.rightSpans, t.inner.Gold, t.inner.Predicted}.score()}
	add := func(bands *[]Band, name string, c Counts) {
		if c.Gold+c.Predicted > 0 {
			*bands = append(*bands, Band{name, c.score()})
		}
	}
	var all, kept Counts
	for i, c := range t.bands {
		name := strconv.Itoa(phraseBands[i])
		if i == len(t.bands)-1 {
			name += "+"
		} else if last := phraseBands[i+1] - 1; last > phraseBands[i] {
			name += "-" + strconv.Itoa(last)
		}
		add(&s.ByPhraseLength, name, c)
		all = all.Plus(c)
	}
	if s.Labelled = all.score(); !t.nested || all.Gold == 0 {
		return nil
	}
	for i, c := range t.trees.bands {
		add(&s.BySentenceLength, bandName(i), c)
	}
	for i, c := range slices.Backward(t.confidences[:]) {
		if kept = kept.Plus(c); c.Predicted > 0 {
			add(&s.ByConfidence, fmt.Sprintf("%.3f", thresholds[i]), Counts{kept.Correct, t.inner.Gold, kept.Predicted})
		}
	}
	if slices.Reverse(s.ByConfidence); len(s.ByConfidence) < 2 {
		s.ByConfidence = nil
	}
	return s
}

// Tables lays the scores out, or returns nothing if s is nil.
func (s *BracketSummary) Tables() []texttable.Table {
	if s == nil {
		return nil
	}
	table := func(title, first string, bands ...Band) texttable.Table {
		t := scoreTable(title, first)
		for _, b := range bands {
			addScore(&t, b.Name, b.Score)
		}
		return t
	}
	main := table("Brackets at every depth", "measure",
		Band{"labelled", s.Labelled}, Band{"inner, labelled", s.Inner}, Band{"inner, unlabelled", s.InnerUnlabelled})
	main.Note = "Inner brackets are neither roots nor one-word phrases."
	return []texttable.Table{
		main,
		table("Brackets by sentence length (EVALB)", "words", s.BySentenceLength...),
		table("Brackets by phrase length", "words", s.ByPhraseLength...),
		table("Inner brackets by confidence", "at least", s.ByConfidence...),
	}
}
