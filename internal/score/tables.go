package score

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
)

const (
	shownTypes       = 20
	terminalMistakes = 8
)

// Tables lays the scores out for a terminal, leaving out what does not apply.
func (s Summary) Tables() []texttable.Table {
	tables := []texttable.Table{
		s.ChunkTable(), s.WordTable(), s.TypeTable(), s.CoverageTable(), s.CutoffTable(), s.CrossingTable(),
		s.LengthTable(), s.ChunkLengthTable(), s.Trees.Table(), s.mistakeTable(),
	}
	if s.Brackets != nil { // the chunks are only the top layer, and get one table
		tables = append(s.Brackets.Tables(), s.Trees.Table(), s.ChunkTable(), s.WordTable(), s.CoverageTable())
	}
	return slices.DeleteFunc(tables, func(t texttable.Table) bool { return len(t.Rows) == 0 })
}

func scoreTable(title, first string) texttable.Table {
	return texttable.Table{Title: title, Columns: []string{first, "precision", "recall", "F", "correct", "predicted", "gold"}}
}

func addScore(t *texttable.Table, name string, s Score) {
	t.Add(name, s.Precision, s.Recall, s.F, s.Correct, s.Predicted, s.Gold)
}

// hasChunks is false where only words and tags were compared.
func (s Summary) hasChunks() bool { return s.Unlabelled.Gold+s.Unlabelled.Predicted > 0 }

func (s Summary) resegmented() bool { return s.Segmentation.Correct < s.Segmentation.Gold }

// Measure names the score that Main returns.
func (s Summary) Measure() string {
	if s.HasLabels {
		return "labelled"
	}
	return "unlabelled"
}

// ChunkTable has the overall scores. Like the other tables, it has no rows if
// it does not apply.
func (s Summary) ChunkTable() texttable.Table {
	t := scoreTable(fmt.Sprintf("Chunks (%s sentences, %s tokens)", texttable.Count(s.Sentences), texttable.Count(s.Tokens)), "measure")
	if s.Brackets != nil {
		t.Title = strings.Replace(t.Title, "Chunks", "Top layer", 1)
	}
	if !s.hasChunks() {
		return t
	}
	if s.HasLabels {
		addScore(&t, "labelled", s.Labelled)
	}
	addScore(&t, "unlabelled", s.Unlabelled)
	if s.WithOutside != s.Unlabelled {
		addScore(&t, "unlabelled, O as chunks", s.WithOutside)
	}
	addScore(&t, "boundaries", s.Boundary)
	if s.resegmented() {
		t.Note = "The segmentations differ, so chunks are compared by character offsets."
	} else if s.HasLabels {
		t.Note = fmt.Sprintf("%.2f%% of tokens have the right IOB2 label.", s.TokenAccuracy)
	}
	return t
}

// WordTable has segmentation and tagging, unless both are the gold's own.
func (s Summary) WordTable() texttable.Table {
	t := scoreTable("Words and tags", "measure")
	if s.resegmented() || !s.hasChunks() && s.Tokens > 0 {
		addScore(&t, "segmentation", s.Segmentation.Score)
		if unseen := s.Segmentation.Unseen; unseen > 0 {
			t.Note = fmt.Sprintf("Recall on the %s unseen words: %.2f%%. ", texttable.Count(unseen), s.Segmentation.UnseenRecall)
		}
	}
	if g := s.Tagging; g != nil && (g.Accuracy < 100 || len(t.Rows) > 0) {
		addScore(&t, "words with tags", g.Joint)
		addScore(&t, fmt.Sprintf("words with layer-%d tags", g.Layer), g.LayerJoint)
		t.Note += fmt.Sprintf("Tagging accuracy: %.2f%% (layer %d: %.2f%%).", g.Accuracy, g.Layer, g.LayerAccuracy)
	}
	return t
}

// CommonTypes returns the types with the most gold chunks, commonest first.
func (s Summary) CommonTypes() []Type {
	if !s.HasLabels {
		return nil
	}
	return slice.Highest(slices.Clone(s.Types), shownTypes, func(t Type) int64 { return t.Gold })
}

// TypeTable has the labelled score of CommonTypes.
func (s Summary) TypeTable() texttable.Table {
	t := scoreTable("By type", "type")
	for _, row := range s.CommonTypes() {
		addScore(&t, row.Label, row.Score)
	}
	if len(t.Rows) > 1 {
		t.Add("macro mean", s.Macro.Precision, s.Macro.Recall, s.Macro.F, "", "", "")
	}
	if len(s.Types) > shownTypes {
		t.Note = fmt.Sprintf("The commonest %d of %s types; the mean and the JSON have all.", shownTypes, texttable.Count(int64(len(s.Types))))
	}
	return t
}

func (s Summary) setTable(title, first string, sets []Set) texttable.Table {
	t := texttable.Table{Title: title + " (" + s.Measure() + ")", Columns: []string{first, "sentences", "share", "precision", "recall", "F"}}
	for _, set := range sets {
		score := s.Pick(set.Labelled, set.Unlabelled)
		t.Add(set.Name, set.Sentences, set.Share, score.Precision, score.Recall, score.F)
	}
	return t
}

// CoverageTable splits the sentences by what answered, if not one method did all.
func (s Summary) CoverageTable() texttable.Table {
	var sets []Set
	if len(s.Methods) > 1 {
		sets = slices.Clone(s.Methods[:min(len(s.Methods), shownTypes)])
	}
	declined := s.Unmatched.Sentences > 0 && s.hasChunks()
	if declined {
		sets = append(sets, s.Matched)
	}
	t := s.setTable("Coverage", "set", sets)
	if declined {
		t.Add("declined", s.Unmatched.Sentences, s.Unmatched.Share, "-", "-", "-")
	}
	return t
}

// CutoffTable gives precision against recall and coverage as confidence rises.
func (s Summary) CutoffTable() texttable.Table {
	t := texttable.Table{
		Title:   "By confidence (" + s.Measure() + ")",
		Columns: []string{"at least", "precision", "recall", "words kept", "whole sentences", "their F"},
		Note:    "Whole sentences are those that lose no chunk at the cut-off.",
	}
	last := int64(-1)
	for _, c := range s.Cutoffs {
		if score := s.Pick(c.Labelled, c.Unlabelled); score.Predicted != last && (c.Confidence == 0 || c.Confidence >= 0.5) {
			t.Add(strconv.FormatFloat(c.Confidence, 'f', 3, 64), score.Precision, score.Recall, c.WordCoverage,
				c.Whole.Share, s.Pick(c.Whole.Labelled, c.Whole.Unlabelled).F)
			last = score.Predicted
		}
	}
	return t
}

// CrossingTable has Lee and Chen's rates by greatest sentence length.
func (s Summary) CrossingTable() texttable.Table {
	t := texttable.Table{
		Title:   "Crossing brackets, against gold chunks",
		Columns: []string{"words", "chunks correct", "one-word share", "longer correct", "sentences correct"},
		Note:    "A chunk is correct here unless it crosses a gold bracket, which one word cannot.",
	}
	if s.Crossing.Chunks == 0 && s.Crossing.Tree == nil {
		return t
	}
	if s.Crossing.GoldTrees > 0 {
		t.Title = "Crossing brackets, against gold trees"
	}
	if s.Crossing.Tree != nil {
		t.Columns = append(t.Columns, "tree P", "tree R")
	}
	add := func(name string, c Crossing) {
		cells := []any{name, c.ChunkRate, c.OneWordShare, c.LongerRate, c.SentenceRate}
		if c.Tree != nil {
			cells = append(cells, c.Tree.Precision, c.Tree.Recall)
		}
		t.Add(cells...)
	}
	var last int64
	for _, set := range s.UpToLength {
		if set.Sentences > last && set.Sentences < s.Sentences && set.Crossing.Chunks > 0 {
			add(set.Name, set.Crossing)
		}
		last = set.Sentences
	}
	add("all", s.Crossing)
	return t
}

// LengthTable has the main score by sentence length.
func (s Summary) LengthTable() texttable.Table {
	if len(s.ByLength) < 2 || !s.hasChunks() {
		return texttable.Table{}
	}
	return s.setTable("By sentence length", "words", s.ByLength)
}

// Name returns the length as a table shows it.
func (l ChunkLength) Name() string {
	if l.Words == LongChunk {
		return strconv.Itoa(l.Words) + "+"
	}
	return strconv.Itoa(l.Words)
}

// ChunkLengthTable counts gold and predicted chunks by their length.
func (s Summary) ChunkLengthTable() texttable.Table {
	t := texttable.Table{Title: "By chunk length", Columns: []string{"words", "gold", "predicted", "exact span", "not crossing"}}
	for _, l := range s.ChunkLengths {
		t.Add(l.Name(), l.Gold, l.Predicted, l.Exact, l.Uncrossed)
	}
	return t
}

// Table has the lines of EVALB's summary, or none if s is nil.
func (s *TreeSummary) Table() texttable.Table {
	if s == nil {
		return texttable.Table{}
	}
	t := texttable.Table{Title: "Trees (EVALB)", Columns: []string{"measure", "all", fmt.Sprintf("up to %d words", s.Cutoff)}}
	a, b := s.All, s.Short
	t.Add("sentences", a.Sentences, b.Sentences)
	t.Add("error sentences", a.Errors, b.Errors)
	t.Add("skipped sentences", a.Skipped, b.Skipped)
	t.Add("valid sentences", a.Valid, b.Valid)
	t.Add("bracketing recall", a.Brackets.Recall, b.Brackets.Recall)
	t.Add("bracketing precision", a.Brackets.Precision, b.Brackets.Precision)
	t.Add("bracketing F", a.Brackets.F, b.Brackets.F)
	t.Add("complete match", a.CompleteMatch, b.CompleteMatch)
	t.Add("average crossing", a.AverageCrossing, b.AverageCrossing)
	t.Add("no crossing", a.NoCrossing, b.NoCrossing)
	t.Add("2 or less crossing", a.TwoOrLess, b.TwoOrLess)
	t.Add("tagging accuracy", a.TagAccuracy, b.TagAccuracy)
	return t
}

func (s Summary) mistakeTable() texttable.Table {
	t := texttable.Table{Title: "Commonest errors (gold above predicted)", Columns: []string{"count", "kind", "shape", "first case"}}
	for _, m := range s.Mistakes[:min(len(s.Mistakes), terminalMistakes)] {
		t.Add(m.Count, m.Kind, m.Gold, m.Example.Gold)
		t.Add("", "", m.Predicted, m.Example.Predicted)
	}
	return t
}
