package pipelines_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func scoresOf(t *testing.T, s *pipelines.Summary) (scores score.Summary) {
	t.Helper()
	if err := json.Unmarshal(s.Evaluation, &scores); err != nil {
		t.Fatal(err)
	}
	return scores
}

func TestCountsWorkedByHand(t *testing.T) {
	o := pipelines.CountOptions{Output: newOutput(t), MinCount: 2, Input: files(write(t, "c.conll",
		"a DT B-NP\ndog NN I-NP\nruns VBZ B-VP\n\nthe DT B-NP\ncat NN I-NP\n. . O\n"))}
	must(pipelines.Count(t.Context(), o))(t)
	got := snapshot(t, o.Output.Dir)
	for _, row := range []string{"N:1 Tags:[DT] Count:2", "N:2 Tags:[DT NN] Count:2", "N:3 Tags:[DT NN .] Count:1"} {
		if !strings.Contains(got["pos_ngrams"], row) {
			t.Errorf("no row %s", row)
		}
	}
	if n := strings.Count(got["pos_ngrams"], "N:"); n != 9 || got["chunk_ngrams"] != "{N:1 Labels:[NP] Tags:[DT NN] Count:2}" {
		t.Errorf("%d tag n-grams, want 9; chunk n-grams %s", n, got["chunk_ngrams"])
	}
}

func TestRejectsKeepTheirLineAndFailTheJobPastTheLimit(t *testing.T) {
	var text strings.Builder
	for line := 1; line <= 100; line++ {
		if line%40 == 0 {
			fmt.Fprintf(&text, "line/NN number%d is/VBZ faulty/JJ ./.\n", line)
		} else {
			text.WriteString("this/DT line/NN is/VBZ fine/JJ ./.\n")
		}
	}
	o := pipelines.ConvertOptions{Input: files(write(t, "in.txt", text.String())), Output: newOutput(t)}
	o.ShardSize = 300
	_, err := pipelines.Convert(t.Context(), o)
	wantError(t, err, "2 of 100 sentences", "in.txt:40:", "in.txt:80:", "--max-rejects")
	if exists(o.Output.Dir, "manifest.json") {
		t.Error("the failed job has a manifest")
	}
	o.Input.MaxRejects = "2%"
	s := must(pipelines.Convert(t.Context(), o))(t)
	rejects := rowsOf[schemas.Reject](t, o.Output.Dir, "rejects")
	if s.Read != 100 || len(rowsOf[schemas.Sentence](t, o.Output.Dir, "sentences")) != 98 || len(rejects) != 2 ||
		rejects[1].Line != 80 || !strings.Contains(rejects[1].Text, "number80") {
		t.Errorf("%+v with rejects %+v", s, rejects)
	}
}

func TestAJobThatFailsOnItsInputLeavesNothingInTheWay(t *testing.T) {
	o := pipelines.TrainOptions{Input: fixture("english/tagged.txt"), Output: newOutput(t)}
	o.Method = "crf"
	_, err := pipelines.Train(t.Context(), o)
	wantError(t, err, "has no chunks", "--method profile")
	o.Method = ""
	if s := must(pipelines.Train(t.Context(), o))(t); s.Method != "profile" {
		t.Errorf("tagged text got %s", s.Method)
	}
}

func TestDefaultMethods(t *testing.T) {
	base := fixture("chinese/treebank.txt")
	base.Chunks = "base"
	for want, in := range map[string]pipelines.Input{
		"span": fixture("chinese/gold.txt"), "crf": base, "profile": fixture("chinese/tagged.txt"),
		"phi2": files(write(t, "odd.txt", strings.Repeat("a/Q1 b/Q2 c/Q3 d/Q4\n", 20))),
	} {
		o := pipelines.TrainOptions{Input: in, Output: newOutput(t)}
		o.Folds = -1
		s := must(pipelines.Train(t.Context(), o))(t)
		if s.Method != want || (len(s.Warnings) > 0) != (want == "phi2") {
			t.Errorf("got %s with warnings %q, want %s", s.Method, s.Warnings, want)
		}
	}
}

func TestPipedTextComesOutInOrder(t *testing.T) {
	text := string(must(os.ReadFile(fixture("english/tagged.txt").Paths[0]))(t))
	var out strings.Builder
	o := pipelines.ConvertOptions{Input: files("-"), Output: pipelines.Output{Dir: "-"}}
	o.As, o.ShardSize, o.Stdin, o.Stdout, o.TempDir = "tagged", 100, strings.NewReader(text), &out, t.TempDir()
	must(pipelines.Convert(t.Context(), o))(t)
	if left := must(os.ReadDir(o.TempDir))(t); out.String() != text || len(left) > 0 {
		t.Errorf("printed %q, and left %v", out.String(), left)
	}
}

func TestEveryPresetTrainsAndBrackets(t *testing.T) {
	for _, preset := range pipelines.Catalog().Presets {
		o := pipelines.RunOptions{Input: fixture("chinese/tagged.txt"), Treebank: fixture("chinese/treebank.txt"), Output: newOutput(t)}
		o.Gold = fixture("chinese/gold.txt")
		o.Preset, o.Folds = preset.Name, -1
		s := must(pipelines.Run(t.Context(), o))(t)
		if f := scoresOf(t, s).Unlabelled.F; f < 30 || len(s.Warnings) > 0 {
			t.Errorf("%s: F %.1f, warnings %q", preset.Name, f, s.Warnings)
		}
	}
}

func TestAForeignTagsetIsNamedAndATagMapMendsIt(t *testing.T) {
	model := train(t, fixture("english/treebank.mrg"), pipelines.Training{Method: "crf", Folds: -1})
	text := string(must(os.ReadFile(fixture("english/tagged.txt").Paths[0]))(t))
	foreign := files(write(t, "foreign.txt", strings.ReplaceAll(text, "/", "/Z")))
	bracket := func(in pipelines.Input, tagMap string) (*pipelines.Summary, []schemas.Sentence) {
		o := pipelines.BracketOptions{Input: in, Model: model, Output: newOutput(t), Selection: pipelines.Selection{TagMap: tagMap}}
		return must(pipelines.Bracket(t.Context(), o))(t), rowsOf[schemas.Sentence](t, o.Output.Dir, "sentences")
	}
	if s, _ := bracket(foreign, ""); len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], "does not know most") {
		t.Errorf("warnings %q", s.Warnings)
	}
	tagMap := newOutput(t)
	must(pipelines.MapTags(t.Context(), pipelines.MapTagsOptions{Input: foreign, To: fixture("english/tagged.txt"), Output: tagMap}))(t)
	s, got := bracket(foreign, filepath.Join(tagMap.Dir, "tag-map.tsv"))
	_, want := bracket(fixture("english/tagged.txt"), "")
	for i := range want {
		if !slices.Equal(got[i].Chunks, want[i].Chunks) || got[i].Tags[0] != "Z"+want[i].Tags[0] || len(s.Warnings) > 0 {
			t.Fatalf("got %+v with warnings %q, want the chunks of %+v", got[i], s.Warnings, want[i])
		}
	}
}

func TestTheReviewQueueGoesBackIntoTraining(t *testing.T) {
	treebank := fixture("chinese/gold.txt")
	o := pipelines.BracketOptions{Input: fixture("chinese/tagged.txt"), Output: newOutput(t)}
	o.Model = train(t, treebank, pipelines.Training{Method: "btm,ngram"})
	o.Review = 8
	must(pipelines.Bracket(t.Context(), o))(t)
	if queue := rowsOf[schemas.Review](t, o.Output.Dir, "review"); len(queue) != 8 {
		t.Fatalf("the queue has %d sentences", len(queue))
	}
	again := pipelines.TrainOptions{Input: files(treebank.Paths[0], filepath.Join(o.Output.Dir, "review.conll")), Output: newOutput(t)}
	again.Method = "btm,ngram"
	if s := must(pipelines.Train(t.Context(), again))(t); s.Matched != 25+8 {
		t.Errorf("trained on %d sentences with chunks", s.Matched)
	}
}

func TestEvaluateNamesTheFirstDifference(t *testing.T) {
	const gold = "a DT B-NP\ndog NN I-NP\n\nthe DT B-NP\ncat NN I-NP\n"
	o := pipelines.EvaluateOptions{Gold: files(write(t, "gold.conll", gold))}
	o.Predicted = files(write(t, "guess.conll", strings.Replace(gold, "cat", "cow", 1)))
	_, err := pipelines.Evaluate(t.Context(), o)
	wantError(t, err, "gold.conll:4", "guess.conll:4", "cat", "cow")
}

func TestEveryExperimentFillsItsTables(t *testing.T) {
	for name, tables := range map[string]int{"btm": 7, "phi2": 10, "base-phrases": 7, "voting": 2, "compare": 2} {
		o := pipelines.ExperimentOptions{Name: name, Input: fixture("chinese/treebank.txt"), Output: newOutput(t), Folds: 2}
		if name == "voting" {
			o.Input = fixture("english/gold.mrg")
		}
		must(pipelines.Experiment(t.Context(), o))(t)
		markdown := string(must(os.ReadFile(filepath.Join(o.Output.Dir, "tables.md")))(t))
		titles := map[string]bool{}
		for _, r := range rowsOf[schemas.Result](t, o.Output.Dir, "results") {
			titles[r.Table] = titles[r.Table] || r.Fold == 0 && r.Value != 0
		}
		if len(titles) != tables || strings.Count(markdown, "\n## ") != tables || !exists(o.Output.Dir, "report.html") {
			t.Errorf("%s has the tables %v, want %d", name, titles, tables)
		}
		for title, filled := range titles {
			if !filled {
				t.Errorf("%s: the table %q has no value", name, title)
			}
		}
	}
}

func TestWrongOptionsAreUsageErrors(t *testing.T) {
	for want, change := range map[string]func(*pipelines.RunOptions){
		"unknown method":   func(o *pipelines.RunOptions) { o.Method = "crv" },
		"two or more":      func(o *pipelines.RunOptions) { o.Method, o.Vote = "crf", "basic" },
		"from 0 to 1":      func(o *pipelines.RunOptions) { o.Settings = map[string]string{"threshold": "7"} },
		"such as 0.95":     func(o *pipelines.RunOptions) { o.MinPrecision = 95 },
		"--max-rejects":    func(o *pipelines.RunOptions) { o.Input.MaxRejects = "few" },
		"must name a fold": func(o *pipelines.RunOptions) { o.Output.Dir = "-" },
		"unknown preset":   func(o *pipelines.RunOptions) { o.Preset = "mine" },
	} {
		o := wholeJob(newOutput(t).Dir)
		change(&o)
		_, err := pipelines.Run(t.Context(), o)
		if wantError(t, err, want); !errors.Is(err, pipelines.ErrUsage) || exists(o.Output.Dir) {
			t.Errorf("%v is no usage error, or left a folder", err)
		}
	}
}

func corpus(t *testing.T, name string) pipelines.Input {
	if testing.Short() {
		t.Skip("needs the real corpora and some time")
	}
	return files(filepath.Join(corpustest.Dir(t), name))
}

func TestEvaluateEqualsTheReferenceScorers(t *testing.T) {
	o := pipelines.EvaluateOptions{Gold: corpus(t, "scorers/conlleval-input.txt"), Predicted: corpus(t, "scorers/conlleval-input.txt")}
	o.Gold.Columns, o.Predicted.Columns = "1,2,3", "1,2,4"
	if s := scoresOf(t, must(pipelines.Evaluate(t.Context(), o))(t)).Labelled; s.Gold != 459 || s.Predicted != 539 || s.Correct != 371 {
		t.Errorf("conlleval's sample gives %+v", s)
	}
	o = pipelines.EvaluateOptions{Gold: corpus(t, "scorers/evalb-sample.gld"), Predicted: corpus(t, "scorers/evalb-sample.tst")}
	o.Evalb = corpus(t, "scorers/evalb-sample.prm").Paths[0]
	s := scoresOf(t, must(pipelines.Evaluate(t.Context(), o))(t)).Trees.All
	if s.Valid != 17 || s.Brackets.Correct != 86 || s.Brackets.Gold != 98 {
		t.Errorf("EVALB's sample gives %+v", s)
	}
}

func TestThePromisedPrecisionIsKept(t *testing.T) {
	for _, c := range []struct {
		train, test                 string
		asked, precision, recall, f float64
	}{
		{"conll2000/train.txt", "conll2000/test.txt", 0.99, 98.7, 72, 94.1},
		{"sinica/train.txt", "sinica/test.txt", 0.95, 94, 50, 83.6},
	} {
		model, gold := train(t, corpus(t, c.train), pipelines.Training{}), corpus(t, c.test)
		scoreAt := func(precision float64) score.Score {
			o := pipelines.BracketOptions{Input: gold, Model: model, Output: newOutput(t), Selection: pipelines.Selection{MinPrecision: precision}}
			if s := must(pipelines.Bracket(t.Context(), o))(t); s.ExpectedPrecision < precision || len(s.Warnings) > 0 {
				t.Errorf("%s: expected precision %v, warnings %q", c.test, s.ExpectedPrecision, s.Warnings)
			}
			scores := scoresOf(t, must(pipelines.Evaluate(t.Context(), pipelines.EvaluateOptions{Gold: gold, Predicted: files(o.Output.Dir)}))(t))
			if strings.HasPrefix(c.test, "sinica") {
				return scores.Unlabelled
			}
			return scores.Labelled
		}
		if all, kept := scoreAt(0), scoreAt(c.asked); all.F < c.f || kept.Precision < c.precision || kept.Recall < c.recall {
			t.Errorf("%s: all chunks score %+v, and those kept %+v", c.test, all, kept)
		}
	}
}

func TestACorrectedCommandFollowsAnUnreadableInput(t *testing.T) {
	o := wholeJob(newOutput(t).Dir)
	o.Input, o.RawText = fixture("chinese/raw.txt"), "fmm"
	o.Input.Format = "conllu"
	_, err := pipelines.Run(t.Context(), o)
	wantError(t, err, "raw.txt")
	o.Input.Format = "TEXT"
	if s := must(pipelines.Run(t.Context(), o))(t); s.Tokens < 3*s.Written {
		t.Errorf("%d sentences have %d words", s.Written, s.Tokens)
	}
}

func TestEvaluateKeepsTheRejectsOfBothSides(t *testing.T) {
	both := files(write(t, "in.txt", "[NP a/DT dog/NN ] ran/VBD\n[NP a/DT cat ] sat/VBD\n[NP it/PRP ] rained/VBD\n"))
	both.MaxRejects = "50%"
	o := pipelines.EvaluateOptions{Gold: both, Predicted: both, Output: newOutput(t)}
	must(pipelines.Evaluate(t.Context(), o))(t)
	if rejects := rowsOf[schemas.Reject](t, o.Output.Dir, "rejects"); len(rejects) != 2 || rejects[1].Line != 2 {
		t.Errorf("rejects: %+v", rejects)
	}
}
