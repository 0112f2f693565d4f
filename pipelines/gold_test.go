package pipelines_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// phrases writes sentences with a noun phrase and a verb. In one of every
// wrongEvery, if that is not 0, the verb's chunk has another label.
func phrases(t *testing.T, name string, sentences, wrongEvery int) pipelines.Input {
	var text strings.Builder
	for i := range sentences {
		label := "VP"
		if wrongEvery > 0 && i%wrongEvery == 0 {
			label = "ADJP"
		}
		fmt.Fprintf(&text, "the DT B-NP\n%s%c%c NN I-NP\nfell VBD B-%s\n. . O\n\n", name, 'a'+i%26, 'a'+i/26, label)
	}
	return files(write(t, name+".conll", text.String()))
}

func TestGoldRefitsThePromise(t *testing.T) {
	o := pipelines.RunOptions{
		Input: phrases(t, "input", 50, 0), Treebank: phrases(t, "treebank", 200, 0), Gold: phrases(t, "gold", 300, 2),
		Training: pipelines.Training{Method: "btm"}, Selection: pipelines.Selection{MinPrecision: 0.9}, Output: newOutput(t),
	}
	// The treebank knows no doubt. The gold shows that half the verbs are wrong, so only noun phrases are kept.
	s := must(pipelines.Run(t.Context(), o))(t)
	var scores score.Summary
	if err := json.Unmarshal(s.Evaluation, &scores); err != nil {
		t.Fatal(err)
	}
	if s.Chunks != 50 || scores.Labelled.Precision < 90 || !strings.Contains(s.PromiseBasis, "300 sentences: the gold") {
		t.Errorf("kept %d chunks, at a precision of %g, resting on %s", s.Chunks, scores.Labelled.Precision, s.PromiseBasis)
	}
	for cause, gold := range map[string]pipelines.Input{"was trained on": o.Treebank, "takes 100": phrases(t, "few", 20, 2)} {
		o.Gold, o.Output = gold, newOutput(t)
		if s := must(pipelines.Run(t.Context(), o))(t); s.Chunks != 100 || !strings.Contains(strings.Join(s.Warnings, "\n"), cause) {
			t.Errorf("kept %d chunks with the warnings %q, want all and %q", s.Chunks, s.Warnings, cause)
		}
	}
}

func TestATaughtModelPromisesOnlyWithGold(t *testing.T) {
	training := pipelines.Training{Taught: phrases(t, "taught", 200, 0)}
	o := pipelines.BracketOptions{Input: phrases(t, "input", 50, 0), Model: train(t, pipelines.Input{}, training), Output: newOutput(t)}
	must(pipelines.Bracket(t.Context(), o))(t)
	if first := rowsOf[schemas.Sentence](t, o.Output.Dir, "sentences")[0]; len(first.Chunks) != 2 || first.Method != "crf" {
		t.Errorf("the first sentence is %+v", first)
	}
	o.MinPrecision, o.Output = 0.9, newOutput(t)
	_, err := pipelines.Bracket(t.Context(), o)
	wantError(t, err, "a teacher's labels", "--gold")

	o.Gold = phrases(t, "gold", 300, 2)
	refitted := must(pipelines.Bracket(t.Context(), o))(t)
	stored := newOutput(t)
	must(pipelines.Train(t.Context(), pipelines.TrainOptions{Training: training, Gold: o.Gold, Output: stored}))(t)
	o.Model, o.Gold, o.Output = stored.Dir, pipelines.Input{}, newOutput(t)
	if s := must(pipelines.Bracket(t.Context(), o))(t); s.Chunks != refitted.Chunks || s.Chunks >= 100 || s.Cutoff != refitted.Cutoff {
		t.Errorf("train --gold keeps %d chunks at %g, and bracket --gold %d at %g", s.Chunks, s.Cutoff, refitted.Chunks, refitted.Cutoff)
	}
}

func TestTaughtParsesGiveChunks(t *testing.T) {
	const parse = "1\tthe\t_\tDET\t_\t_\t2\tdet\t_\t_\n2\tdog\t_\tNOUN\t_\t_\t3\tnsubj\t_\t_\n3\tran\t_\tVERB\t_\t_\t0\troot\t_\t_\n\n"
	taught := files(write(t, "parsed.conllu", strings.Repeat(parse, 20)))
	o := pipelines.RunOptions{
		Input:    files(write(t, "text.txt", "the/DET cat/NOUN sat/VERB\n")),
		Training: pipelines.Training{Taught: taught}, Output: newOutput(t),
	}
	s := must(pipelines.Run(t.Context(), o))(t)
	chunks := rowsOf[schemas.Sentence](t, o.Output.Dir, "sentences")[0].Chunks
	if len(chunks) != 2 || chunks[0].End != 2 || !strings.Contains(strings.Join(s.Notes, "\n"), "20 machine-labelled sentences") {
		t.Errorf("got %v, with the notes %q", chunks, s.Notes)
	}
}
