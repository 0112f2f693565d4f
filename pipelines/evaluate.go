package pipelines

import (
	"cmp"
	"context"
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/results/report"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// EvaluateOptions are the options of Evaluate.
type EvaluateOptions struct {
	Engine
	// Gold and Predicted must spell the same text in the same order. Trees in
	// Predicted are cut into chunks as those in Gold are.
	Gold, Predicted Input
	// Output, if it has a Dir, gets evaluation.json and report.html.
	Output Output
	// Layer is the POS layer at which tags are scored too; 0 is 2.
	Layer int
	// Evalb is the path of an EVALB parameter file.
	Evalb string
	// Model tells which words were seen in training. The default is the model
	// that made Predicted, if it is still there.
	Model string
}

// Evaluate scores predicted chunks, trees, words and tags against gold ones.
func Evaluate(ctx context.Context, o EvaluateOptions) (*Summary, error) {
	return runJob(ctx, "evaluate", o.Engine, o.Output, o)
}

type evaluatePlan struct {
	gold, predicted *input
	scoring         *stage.Scoring
	method          string // that made the predictions, if it is known
}

func (o EvaluateOptions) plan(p *planner) (_ plan, err error) {
	var e evaluatePlan
	if made := p.madeBy(o.Predicted); made == nil {
		o.Predicted.Chunks = cmp.Or(o.Predicted.Chunks, o.Gold.Chunks)
	} else {
		o.Gold.Chunks = cmp.Or(o.Gold.Chunks, made.Chunks)
		o.Model = cmp.Or(o.Model, p.segmenterOf(made, o.Predicted.Paths[0]))
		e.method = made.Method
	}
	e.gold, err = p.treebankCorpus("gold", o.Gold, wholeFiles)
	if err != nil {
		return nil, err
	}
	e.predicted, err = p.corpus("predicted", o.Predicted, wholeFiles)
	if err != nil {
		return nil, err
	}
	e.scoring, err = p.scoring(o)
	e.scoring.Gold, e.scoring.Predicted = e.gold.Source, &e.predicted.Source
	return e, err
}

func (e evaluatePlan) run(w *workspace) (outcome, error) {
	var out outcome
	scores, err := w.score(e.scoring, e.gold, e.predicted, &out)
	if err != nil {
		return out, err
	}
	side := scores.Predicted
	out.Method = e.method
	out.Counts = manifest.Counts{
		Read: side.Sentences + side.Rejected, Written: side.Sentences, Rejected: side.Rejected, Tokens: scores.Summary.Tokens,
	}
	return w.withReport(out, report.Page{
		Title: "Evaluation of " + e.predicted.name, Scores: &scores.Summary, Samples: scores.Samples,
		Rejects: append(scores.Gold.Rejects, side.Rejects...), RejectTotal: scores.Gold.Rejected + side.Rejected,
	})
}

// segmenterOf returns the model that segmented an output's text, if it can be found.
func (p *planner) segmenterOf(made *manifest.Manifest, dir string) string {
	if made.Options["format"] != "raw" {
		return ""
	}
	path := cmp.Or(made.Options["model"], dir)
	if _, _, err := model.Read(p.ctx, path); err != nil {
		return ""
	}
	return path
}

func (p *planner) scoring(o EvaluateOptions) (*stage.Scoring, error) {
	scoring := &stage.Scoring{Layer: o.Layer}
	if o.Evalb != "" {
		text, info, err := model.ReadText(p.ctx, o.Evalb)
		if err == nil {
			_, err = score.ParseEvalb(o.Evalb, text)
		}
		if err != nil {
			return scoring, err
		}
		scoring.Evalb, p.recipe.Inputs = text, append(p.recipe.Inputs, info)
	}
	if o.Model != "" {
		m, err := p.open(o.Model, steps.Options{}, false)
		if err != nil {
			return scoring, err
		}
		scoring.Model = &m.Model
	}
	return scoring, nil
}

// score runs a scoring stage and writes evaluation.json. Predicted is nil if a model predicts.
func (w *workspace) score(scoring *stage.Scoring, gold, predicted *input, out *outcome) (*stage.Scores, error) {
	f, err := w.stage("score", scoring, w.orMain(inProcess))
	if err != nil {
		return nil, err
	}
	results, err := stage.Results[stage.Scores](w.ctx, f.Finished)
	if err != nil {
		return nil, err
	}
	scores := &results[0]
	account := func(in *input, side stage.Side) error {
		if side.Rejected > 0 {
			fill := func(add func(schemas.Reject) error) error {
				return stage.EachUnitReject(w.ctx, f.Dir, side.Number, add)
			}
			if err := w.writeRejects(in, out, fill); err != nil {
				return err
			}
		}
		return w.checkReading(in, reading{side.Sentences, side.Rejected, side.Rejects, side.Reports}, out)
	}
	err = account(gold, scores.Gold)
	if err == nil && predicted != nil {
		err = account(predicted, scores.Predicted)
	}
	if err != nil {
		return nil, err
	}
	if scores.Summary.Brackets != nil && gold.Read.Chunks != tree.All {
		out.warn("the prediction has nested brackets, but its top layer is compared with the gold's usual chunks (add --chunks all)")
	}
	if scores.Gold.Chunked == 0 {
		out.warn(gold.name + " has no chunks, so only words and tags can be scored (is it the gold corpus?)")
	}
	joined := fmt.Sprintf("the two sides end sentences at different places, so %s pairs are of joined sentences",
		texttable.Count(scores.Joined))
	if words := scores.Summary.Segmentation; scores.Joined > 0 && words.Correct == words.Gold {
		out.warn(joined)
	} else if scores.Joined > 0 {
		out.note("%s", joined) // as is usual for raw text
	}
	out.wrote(outdir.Evaluation)
	if err := store.WriteJSON(w.ctx, w.path(outdir.Evaluation), scores.Summary); err != nil {
		return nil, fmt.Errorf("%s: %w", outdir.Evaluation, err)
	}
	return scores, nil
}
