package pipelines

import (
	"cmp"
	"context"
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/results/report"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/internal/stage"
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
	return drive(ctx, "evaluate", o.Engine, o.Output, func(d *driver) (func() error, error) {
		if made := d.madeBy(o.Predicted); made == nil {
			o.Predicted.Chunks = cmp.Or(o.Predicted.Chunks, o.Gold.Chunks)
		} else {
			o.Gold.Chunks = cmp.Or(o.Gold.Chunks, made.Chunks)
			o.Model = cmp.Or(o.Model, d.segmenterOf(made, o.Predicted.Paths[0]))
			d.out.Method = made.Method
		}
		gold, err := d.plan("gold", o.Gold, wholeFiles)
		if err != nil {
			return nil, err
		}
		predicted, err := d.plan("predicted", o.Predicted, wholeFiles)
		if err != nil {
			return nil, err
		}
		scoring, err := d.planScoring(o)
		scoring.Gold, scoring.Predicted = gold.Source, &predicted.Source
		return func() error {
			scores, err := d.score(scoring, gold, predicted)
			if err != nil {
				return err
			}
			side := scores.Predicted
			d.out.Counts = manifest.Counts{Read: side.Sentences + side.Rejected, Written: side.Sentences, Rejected: side.Rejected, Tokens: scores.Summary.Tokens}
			return d.writeReport(report.Page{
				Title: "Evaluation of " + predicted.name, Scores: &scores.Summary, Samples: scores.Samples,
				Rejects: append(scores.Gold.Rejects, side.Rejects...), RejectTotal: scores.Gold.Rejected + side.Rejected,
			})
		}, err
	})
}

// segmenterOf returns the model that segmented an output's text, if it can be found.
func (d *driver) segmenterOf(made *manifest.Manifest, dir string) string {
	if made.Options["format"] != "raw" {
		return ""
	}
	path := cmp.Or(made.Options["model"], dir)
	if _, _, err := model.Read(d.ctx, path); err != nil {
		return ""
	}
	return path
}

func (d *driver) planScoring(o EvaluateOptions) (stage.Scoring, error) {
	scoring := stage.Scoring{Layer: o.Layer}
	d.option("layer", o.Layer)
	if o.Evalb != "" {
		text, info, err := model.ReadText(d.ctx, o.Evalb)
		if err == nil {
			_, err = score.ParseEvalb(o.Evalb, text)
		}
		if err != nil {
			return scoring, err
		}
		scoring.Evalb, d.out.Inputs = text, append(d.out.Inputs, info)
	}
	if o.Model != "" {
		m, err := d.planModel(o.Model, nil, "")
		if err != nil {
			return scoring, err
		}
		scoring.Apply = &m.apply
	}
	return scoring, nil
}

// score runs a scoring stage and writes evaluation.json. Predicted is nil if a model predicts.
func (d *driver) score(scoring stage.Scoring, gold, predicted *planned) (*stage.Scores, error) {
	f, err := d.stage("score", stage.Stage{Scoring: &scoring})
	if err != nil {
		return nil, err
	}
	results, err := stage.Results[stage.Scores](d.ctx, f.Stage)
	if err != nil {
		return nil, err
	}
	scores := &results[0]
	judge := func(p *planned, side stage.Side) error {
		if side.Rejected > 0 {
			err := d.writeRejects(p, func(add func(schemas.Reject) error) error { return f.EachSideReject(d.ctx, side, add) })
			if err != nil {
				return err
			}
		}
		return d.judge(p, reading{sentences: side.Sentences, rejected: side.Rejected, first: side.Rejects, reports: side.Reports})
	}
	if err = judge(gold, scores.Gold); err == nil && predicted != nil {
		err = judge(predicted, scores.Predicted)
	}
	if err != nil {
		return nil, err
	}
	if scores.Gold.Chunked == 0 {
		d.warn(gold.name + " has no chunks, so only words and tags can be scored (is it the gold corpus?)")
	}
	joined := fmt.Sprintf("the two sides end sentences at different places, so %s pairs are of joined sentences", texttable.Count(scores.Joined))
	if words := scores.Summary.Segmentation; scores.Joined > 0 && words.Correct == words.Gold {
		d.warn(joined)
	} else if scores.Joined > 0 {
		d.note("%s", joined) // as is usual for raw text
	}
	d.out.Parts = append(d.out.Parts, outdir.Evaluation)
	if err := store.WriteJSON(d.ctx, d.path(outdir.Evaluation), scores.Summary); err != nil {
		return nil, fmt.Errorf("%s: %w", outdir.Evaluation, err)
	}
	return scores, nil
}
