package pipelines_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/runners"
)

type jobFunc func(*testing.T, pipelines.Engine, pipelines.Output) (*pipelines.Summary, error)

// everyJob returns one of each pipeline, on the fixtures.
func everyJob(t *testing.T) map[string]jobFunc {
	chinese, english := fixture("chinese/treebank.txt"), fixture("english/treebank.mrg")
	tagged := string(must(os.ReadFile(filepath.Join(fixtureDir, "english/tagged.txt")))(t))
	faulty := files(write(t, "faulty.txt", tagged+"one/CD word lacks/VBZ a/DT tag/NN\n"+tagged))
	faulty.MaxRejects = "5%"
	raw := fixture("chinese/raw.txt")
	raw.Format = "raw"
	model := train(t, chinese, pipelines.Training{Method: "btm,ngram", RawText: "fmm"})
	predicted := newOutput(t)
	must(pipelines.Bracket(t.Context(), pipelines.BracketOptions{Input: fixture("chinese/gold.txt"), Model: model, Output: predicted}))(t)

	trainJob := func(in pipelines.Input, training pipelines.Training) jobFunc {
		return func(t *testing.T, e pipelines.Engine, out pipelines.Output) (*pipelines.Summary, error) {
			return pipelines.Train(t.Context(), pipelines.TrainOptions{Engine: e, Output: out, Input: in, Training: training})
		}
	}
	return map[string]jobFunc{
		"count": func(t *testing.T, e pipelines.Engine, out pipelines.Output) (*pipelines.Summary, error) {
			return pipelines.Count(t.Context(), pipelines.CountOptions{Engine: e, Output: out, Input: chinese, Layer: 2})
		},
		"convert": func(t *testing.T, e pipelines.Engine, out pipelines.Output) (*pipelines.Summary, error) {
			return pipelines.Convert(t.Context(), pipelines.ConvertOptions{Engine: e, Output: out, Input: faulty})
		},
		"train counting": trainJob(english, pipelines.Training{
			Method: "btm,ngram,phi2,phi2-tree,profile", Folds: 2, Settings: map[string]string{"no-end": "learn"},
		}),
		"train a vote":   trainJob(english, pipelines.Training{Method: "crf,svm,tbl,mbl,mbl-rules", Vote: "phrase", Folds: 2}),
		"train raw text": trainJob(chinese, pipelines.Training{RawText: "crf", Folds: -1, Settings: map[string]string{"epochs": "2"}}),
		"bracket": func(t *testing.T, e pipelines.Engine, out pipelines.Output) (*pipelines.Summary, error) {
			selection := pipelines.Selection{MinPrecision: 0.8, Review: 5}
			return pipelines.Bracket(t.Context(), pipelines.BracketOptions{Engine: e, Output: out, Input: raw, Model: model, Selection: selection})
		},
		"evaluate": func(t *testing.T, e pipelines.Engine, out pipelines.Output) (*pipelines.Summary, error) {
			o := pipelines.EvaluateOptions{Engine: e, Output: out, Gold: fixture("chinese/gold.txt"), Predicted: files(predicted.Dir)}
			return pipelines.Evaluate(t.Context(), o)
		},
		"run": func(t *testing.T, e pipelines.Engine, out pipelines.Output) (*pipelines.Summary, error) {
			o := pipelines.RunOptions{Engine: e, Output: out, Input: faulty, Treebank: english, Gold: fixture("english/gold.mrg")}
			o.Method = "btm,ngram"
			return pipelines.Run(t.Context(), o)
		},
		"experiment": func(t *testing.T, e pipelines.Engine, out pipelines.Output) (*pipelines.Summary, error) {
			return pipelines.Experiment(t.Context(), pipelines.ExperimentOptions{Engine: e, Output: out, Name: "phi2", Input: english, Folds: 2})
		},
		"map-tags": func(t *testing.T, e pipelines.Engine, out pipelines.Output) (*pipelines.Summary, error) {
			return pipelines.MapTags(t.Context(), pipelines.MapTagsOptions{Engine: e, Output: out, Input: faulty, To: english})
		},
	}
}

func TestOutputIsTheSameOnEveryRunnerShardSizeAndWorkerCount(t *testing.T) {
	prism := must(runners.New(runners.Config{Name: "prism"}))(t)
	engines := []pipelines.Engine{{ShardSize: 150, Workers: 4}, {Runner: prism, ShardSize: 1000, Workers: 3}}
	if !testing.Short() {
		engines = append(engines, pipelines.Engine{Runner: prism, Workers: 1})
	}
	for name, job := range everyJob(t) {
		t.Run(name, func(t *testing.T) {
			out := newOutput(t)
			first := must(job(t, pipelines.Engine{Workers: 1}, out))(t)
			want := snapshot(t, out.Dir)
			if first.Written == 0 || first.Read != first.Written+first.Rejected {
				t.Fatalf("the sentences do not add up: %+v", first)
			}
			for _, engine := range engines {
				out := newOutput(t)
				s := must(job(t, engine, out))(t)
				wantSame(t, snapshot(t, out.Dir), want)
				if c := s.Counters; name != "evaluate" && (c["sentences"] != s.Read || c["rejects"] != s.Rejected || c["matches"] != s.Matched) {
					t.Errorf("Beam's counters are %v for %+v", c, s)
				}
			}
		})
	}
}
