package score

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func scorerFile(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(corpustest.Dir(t), "scorers", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// wantLine checks that a scorer's output has a line, spacing aside.
func wantLine(t *testing.T, output, format string, values ...any) {
	t.Helper()
	squeeze := func(s string) string { return " " + strings.Join(strings.Fields(s), " ") + " " }
	if line := squeeze(fmt.Sprintf(format, values...)); !strings.Contains(squeeze(output), line) {
		t.Errorf("the scorer's own output lacks %q", line)
	}
}

// column reads one column of IOB labels.
func column(block string, index int) *schemas.Sentence {
	s := &schemas.Sentence{Method: "test"}
	for line := range strings.Lines(block) {
		fields := strings.Fields(line)
		s.Words = append(s.Words, fields[0])
		prefix, label, inside := strings.Cut(fields[index], "-")
		if last := len(s.Chunks) - 1; prefix == "I" && last >= 0 && s.Chunks[last].End == len(s.Words)-1 && s.Chunks[last].Label == label {
			s.Chunks[last].End++
		} else if inside {
			s.Chunks = append(s.Chunks, schemas.Chunk{Start: len(s.Words) - 1, End: len(s.Words), Label: label})
		}
	}
	return s
}

func TestEqualsConlleval(t *testing.T) {
	var pairs []*schemas.Sentence
	for block := range strings.SplitSeq(strings.TrimSpace(scorerFile(t, "conlleval-input.txt")), "\n\n") {
		pairs = append(pairs, column(block, 2), column(block, 3))
	}
	s, want := scored(t, &Tally{}, pairs...), scorerFile(t, "conlleval-expected.txt")
	all := s.Labelled
	wantLine(t, want, "processed %d tokens with %d phrases; found: %d phrases; correct: %d.", s.Tokens, all.Gold, all.Predicted, all.Correct)
	wantLine(t, want, "precision: %.2f%%; recall: %.2f%%; FB1: %.2f", all.Precision, all.Recall, all.F)
	for _, row := range s.Types {
		wantLine(t, want, "%s: precision: %.2f%%; recall: %.2f%%; FB1: %.2f %d", row.Label, row.Precision, row.Recall, row.F, row.Predicted)
	}
	if len(s.Types) != strings.Count(want, "FB1")-1 {
		t.Errorf("got %d types", len(s.Types))
	}
}

func TestEqualsEvalb(t *testing.T) {
	params, err := ParseEvalb("sample", scorerFile(t, "evalb-sample.prm"))
	if err != nil {
		t.Fatal(err)
	}
	s, err := Evalb(strings.NewReader(scorerFile(t, "evalb-sample.gld")), strings.NewReader(scorerFile(t, "evalb-sample.tst")), params)
	if err != nil {
		t.Fatal(err)
	}
	for name, b := range map[string]TreeScores{"All": s.All, "len<=40": s.Short} {
		wantLine(t, scorerFile(t, "evalb-sample.rsl"), `-- %s -- Number of sentence = %d Number of Error sentence = %d
			Number of Skip sentence = %d Number of Valid sentence = %d Bracketing Recall = %.2f Bracketing Precision = %.2f
			Complete match = %.2f Average crossing = %.2f No crossing = %.2f 2 or less crossing = %.2f Tagging accuracy = %.2f`,
			name, b.Sentences, b.Errors, b.Skipped, b.Valid, b.Brackets.Recall, b.Brackets.Precision,
			b.CompleteMatch, b.AverageCrossing, b.NoCrossing, b.TwoOrLess, b.TagAccuracy)
	}
}

func TestDefaultEvalbInTally(t *testing.T) {
	gold, predicted, declined := sentence("we gave up ."), sentence("we gave up ."), sentence("we gave up .")
	gold.Tree = "( (S (NP-SBJ (PRP we)) (VP (VBD gave) (PRT (RP up))) (. .)))"
	predicted.Tree = "(ROOT (S (NP (NP (PRP we))) (VP (VBD gave) (ADVP (RB up)) (. .))))"
	trees := scored(t, &Tally{}, gold, predicted, gold, declined).Trees.All
	wantCounts(t, "brackets", trees.Brackets, 4, 4, 5)
	wantRate(t, "tags", trees.TagAccuracy, 200.0/3)
	if trees.Skipped != 1 || scored(t, &Tally{}, gold, declined).Trees != nil {
		t.Errorf("a sentence without a tree must be skipped: %+v", trees)
	}
}

func TestEvalbFaults(t *testing.T) {
	for text, want := range map[string]string{
		"# note\nLABELLED 1": `p.prm:2: unknown setting "LABELLED"`,
		"CUTOFF_LEN many":    "p.prm:1: CUTOFF_LEN takes one whole number",
		"EQ_LABEL A":         "two values",
		"DELETE_LABEL":       "one label",
	} {
		if _, err := ParseEvalb("p.prm", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v", text, err)
		}
	}
	const line = "(S (A a))\n"
	for want, pair := range map[string][2]string{
		"the prediction ends after line 1": {line + line, line},
		"the gold ends after line 1":       {line, line + line},
		"gold line 2":                      {line + "(S (A\n", line + line},
	} {
		if _, err := Evalb(strings.NewReader(pair[0]), strings.NewReader(pair[1]), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
