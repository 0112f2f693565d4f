package pipelines

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
)

// TrainOptions are the options of Train.
type TrainOptions struct {
	Engine
	Training
	// Input may be left out if there is Training.Taught.
	Input Input
	// Gold, if it has Paths, is what the confidences are calibrated on. It is not learned from.
	Gold Input
	// Output is the model's folder.
	Output Output
}

// Train makes a model from a treebank, a chunked corpus or tagged text.
func Train(ctx context.Context, o TrainOptions) (*Summary, error) {
	return runJob(ctx, "train", o.Engine, o.Output, o)
}

type trainPlan struct {
	spec model.Spec
	// Either input or taught may be nil, and so may gold.
	input, taught, gold *input
}

func (o TrainOptions) plan(p *planner) (plan, error) {
	if err := o.Output.needFolder(); err != nil {
		return nil, err
	}
	t, err := p.training("", o.Training, o.Input)
	if err == nil && len(o.Gold.Paths) > 0 {
		t.gold, err = p.corpus("gold", o.Gold, wholeFiles)
	}
	return t, err
}

func (t trainPlan) run(w *workspace) (outcome, error) {
	stored, out, err := t.train(w)
	if err == nil && t.gold != nil {
		var read outcome
		read, err = w.calibrateOn(stored, *t.gold, t.input)
		out.add(read)
	}
	if err != nil {
		return out, err
	}
	if stored.Calibration != nil {
		out.note("calibrated on %s", stored.PromiseBasis())
	}
	if err := w.dir.Reserve(w.ctx, slices.Sorted(maps.Keys(stored.Files))); err != nil {
		return out, err
	}
	err = stored.Write(w.ctx, w.dir.Path, &out.Manifest)
	return out, err
}

// withPreset fills what is not set from the preset, and returns its kind of chunk.
func (t Training) withPreset() (Training, string, error) {
	if t.Preset == "" {
		return t, "", nil
	}
	p, err := methods.FindPreset(t.Preset)
	t.Method, t.Vote, t.RawText = cmp.Or(t.Method, p.Method), cmp.Or(t.Vote, p.Vote), cmp.Or(t.RawText, p.RawText)
	settings := map[string]string{}
	maps.Copy(settings, p.Params)
	maps.Copy(settings, t.Settings)
	t.Settings = settings
	return t, p.Chunks, err
}

func splitList(list string) []string {
	return strings.FieldsFunc(strings.ToLower(list), func(r rune) bool { return r == ',' || r == ' ' })
}

// training checks what is to be trained, and lists its corpus.
func (p *planner) training(role string, t Training, in Input) (trainPlan, error) {
	t, chunks, err := t.withPreset()
	if err != nil {
		return trainPlan{}, usage(err)
	}
	spec := model.Spec{
		Methods: splitList(t.Method), Vote: t.Vote, RawText: t.RawText, TaggerErrors: t.TaggerErrors,
		Folds:   max(cmp.Or(t.Folds, model.DefaultFolds), 0),
		Options: method.Options{Layer: t.Layer, Seed: t.Seed},
	}
	if err := spec.Check(); err != nil {
		return trainPlan{}, usage(err)
	}
	if spec.Options.Params, err = p.settings(t.Settings); err != nil {
		return trainPlan{}, err
	}
	if err := spec.Check(); err != nil {
		return trainPlan{}, err
	}
	p.option("method", strings.Join(spec.Methods, ","))
	p.option("vote", t.Vote)
	p.option("raw-text", t.RawText)
	p.option("layer", t.Layer)
	p.option("folds", t.Folds)
	p.option("seed", t.Seed)
	p.option("tagger-errors", t.TaggerErrors)
	in.Chunks = cmp.Or(in.Chunks, chunks)
	planned := trainPlan{spec: spec}
	if m := p.madeBy(in); m != nil {
		planned.spec.Options.Chunks = m.Chunks
	}
	if len(in.Paths) > 0 || len(t.Taught.Paths) == 0 {
		if planned.input, err = p.trainingCorpus(role, in); err != nil {
			return planned, err
		}
	}
	if len(t.Taught.Paths) > 0 {
		t.Taught.Chunks, t.Taught.MaxRejects = cmp.Or(t.Taught.Chunks, in.Chunks), cmp.Or(t.Taught.MaxRejects, in.MaxRejects)
		planned.taught, err = p.trainingCorpus("taught", t.Taught)
	}
	return planned, err
}

func (p *planner) trainingCorpus(role string, in Input) (*input, error) {
	c, err := p.corpus(role, in, p.ShardSize)
	if err == nil && c.untagged() {
		err = usagef("training needs tags, and --format %s has none (tag the text first, with convert --model)", in.Format)
	}
	return c, err
}

// settings checks the methods' settings, and reads the files that they name.
func (p *planner) settings(settings map[string]string) (map[string]string, error) {
	if err := model.CheckSettings(settings, false); err != nil {
		return nil, usage(err)
	}
	maps.Copy(p.recipe.Options, settings)
	values, files, err := model.ReadSettings(p.ctx, settings)
	p.recipe.Inputs = append(p.recipe.Inputs, files...)
	return values, err
}

// train runs the stages of training: a survey of each corpus, the passes of the
// methods that count, and then all members and folds side by side.
func (t trainPlan) train(w *workspace) (*model.Stored, outcome, error) {
	treebank, taught, out, err := t.survey(w)
	if err != nil {
		return nil, out, err
	}
	spec, resolved, err := t.resolve(treebank, taught)
	if out.add(resolved); err != nil {
		return nil, out, err
	}
	size := model.Size{Sentences: treebank.counts.Matched, Chunks: treebank.counts.Chunks, Files: treebank.files}
	training := stage.Training{Source: treebank.source, Taught: taught.source, Spec: spec, Chunked: size.Sentences, Tasks: spec.Tasks(size)}
	if training.Tables, err = w.passes(spec, treebank.source); err != nil {
		return nil, out, err
	}
	f, err := w.stage("train "+spec.Name(), stage.Stage{Training: &training})
	if err != nil {
		return nil, out, err
	}
	outcomes, err := stage.Results[model.Outcome](w.ctx, f.Stage)
	if err != nil {
		return nil, out, err
	}
	tags := model.TagCounts{}
	if tags.Add(taught.chunkedTags); spec.Supervised() {
		tags.Add(treebank.chunkedTags)
	} else {
		tags.Add(treebank.tags)
	}
	return spec.Assemble(tags, training.Tasks, outcomes), out, nil
}

// survey reads the corpora. The job's counts are the treebank's, or without one the teacher's.
func (t trainPlan) survey(w *workspace) (treebank, taught surveyed, out outcome, err error) {
	if t.input != nil {
		var p *pass
		if treebank, p, err = w.surveyForTraining(t.input); err != nil {
			return treebank, taught, out, err
		}
		out = p.outcome
	}
	if t.taught == nil {
		return treebank, taught, out, nil
	}
	treebank.chunks = cmp.Or(treebank.chunks, t.spec.Options.Chunks)
	taught, read, err := w.surveyTaught(*t.taught, treebank)
	if out.add(read); t.input == nil {
		out.Counts = taught.counts
	}
	return treebank, taught, out, err
}

// resolve completes the spec from what the surveys found.
func (t trainPlan) resolve(treebank, taught surveyed) (_ model.Spec, out outcome, err error) {
	spec, sample, from := t.spec, treebank.sample, t.input
	spec.Options.Chunks = cmp.Or(treebank.chunks, spec.Options.Chunks)
	if t.taught != nil {
		spec.Taught = model.NewTaught(taught.counts.Matched, taught.chunkedTokens(), treebank.chunkedTokens())
		out.note("taught by %s: %s", t.taught.name, spec.Taught)
		if treebank.counts.Chunks == 0 {
			sample, from, spec.Options.Chunks = taught.sample, t.taught, taught.chunks
			if spec.TaggerErrors {
				return spec, out, fault(errors.New("--tagger-errors needs a treebank (leave it out for taught text alone)"))
			}
		}
	}
	spec, warnings, err := spec.Resolve(sample)
	if err != nil {
		return spec, out, fault(fmt.Errorf("%s: %w", from.name, err))
	}
	named := len(t.spec.Methods) > 0 || spec.Options.Params["grammar"]+spec.Options.Params["profile"] != "" && !spec.Supervised()
	if out.warn(warnings...); !named {
		out.note("chose %s, the best method measured for this kind of input (--method picks another)", spec.Name())
	}
	if unused := treebank.counts.Written - treebank.counts.Matched; unused > 0 && spec.Supervised() && spec.RawText == "" {
		out.warn(fmt.Sprintf("%s sentences of %s have no chunks, so %s did not learn from them",
			texttable.Count(unused), t.input.name, spec.Name()))
	}
	return spec, out, nil
}

// passes builds the tables of the members that count, by member and pass.
// Members share each pass over the corpus. With taught text they count in memory instead.
func (w *workspace) passes(spec model.Spec, src stage.Source) ([][][]keycount.Run, error) {
	tables := make([][][]keycount.Run, len(spec.Methods))
	for pass := 0; ; pass++ {
		scan := stage.Scan{Source: src}
		for i, m := range spec.Members() {
			if m.Counting != nil && pass < len(m.Counting.Passes) {
				scan.Tallies = append(scan.Tallies, stage.Tally{Kind: stage.Pass, Spec: &spec, Member: i, Earlier: tables[i]})
			}
		}
		if len(scan.Tallies) == 0 || spec.Taught.Sentences > 0 {
			return tables, nil
		}
		f, err := w.stage(fmt.Sprintf("build tables, pass %d", pass+1), stage.Stage{Scan: &scan})
		if err != nil {
			return nil, err
		}
		for i, t := range scan.Tallies {
			tables[t.Member] = append(tables[t.Member], f.totals[i].Runs)
		}
	}
}
