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
	t, err := p.planTraining(mainInput, o.Training, o.Input, nil)
	if err == nil && len(o.Gold.Paths) > 0 {
		t.gold, err = p.treebankCorpus("gold", o.Gold, wholeFiles)
	}
	return t, err
}

func (t *trainPlan) run(w *workspace) (outcome, error) {
	var out outcome
	stored, err := t.train(w, &out)
	if err == nil && t.gold != nil {
		err = w.calibrateOn(stored, *t.gold, t.input, &out)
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

// planTraining checks what is to be trained, and lists its corpus unless that is listed.
func (p *planner) planTraining(name string, t Training, in Input, listed *input) (*trainPlan, error) {
	t, chunks, err := t.withPreset()
	if err != nil {
		return nil, usage(err)
	}
	spec := model.Spec{
		Methods: splitList(t.Method), Vote: t.Vote, RawText: t.RawText, TaggerErrors: t.TaggerErrors,
		Folds:   max(cmp.Or(t.Folds, model.DefaultFolds), 0),
		Options: method.Options{Layer: t.Layer, Seed: t.Seed},
	}
	if err := spec.Check(); err != nil {
		return nil, usage(err)
	}
	spec.Options.Params, err = p.settings(t.Settings)
	if err != nil {
		return nil, err
	}
	if err := spec.Check(); err != nil {
		return nil, err
	}
	t.Method, t.Preset = strings.Join(spec.Methods, ","), ""
	p.setDefault("preset", "")
	maps.Copy(p.recipe.Options, optionsOf(t))
	in.Chunks = cmp.Or(in.Chunks, chunks)
	planned := &trainPlan{spec: spec}
	if m := p.madeBy(in); m != nil {
		planned.spec.Options.Chunks = m.Chunks
	}
	if listed != nil {
		planned.input, listed.Read.Chunks = listed, in.Chunks
		addInput(p.recipe.Options, name, in)
	} else if len(in.Paths) > 0 || len(t.Taught.Paths) == 0 {
		planned.input, err = p.trainingCorpus(name, in)
		if err != nil {
			return nil, err
		}
	}
	if len(t.Taught.Paths) > 0 {
		t.Taught.Chunks, t.Taught.MaxRejects = cmp.Or(t.Taught.Chunks, in.Chunks), cmp.Or(t.Taught.MaxRejects, in.MaxRejects)
		planned.taught, err = p.trainingCorpus("taught", t.Taught)
	}
	return planned, err
}

func (p *planner) trainingCorpus(name string, in Input) (*input, error) {
	c, err := p.treebankCorpus(name, in, p.ShardSize)
	if err == nil && c.untagged() {
		err = fmt.Errorf("training needs tags, and %s is untagged (tag the text first, with chunkbeam convert)", c.name)
	}
	return c, err
}

// settings checks the methods' settings, and reads the files that they name.
func (p *planner) settings(settings map[string]string) (map[string]string, error) {
	if err := model.CheckSettings(settings, false); err != nil {
		return nil, usage(err)
	}
	values, files, err := model.ReadSettings(p.ctx, settings)
	p.recipe.Inputs = append(p.recipe.Inputs, files...)
	return values, err
}

// train runs the stages of training: a survey of each corpus, the passes of the
// methods that count, and then all members and folds side by side.
func (t *trainPlan) train(w *workspace, out *outcome) (*model.Stored, error) {
	treebank, taught, err := t.survey(w, out)
	if err != nil {
		return nil, err
	}
	spec, err := t.resolve(treebank, taught, out)
	if err != nil {
		return nil, err
	}
	tables, err := w.passes(spec, treebank.source)
	if err != nil {
		return nil, err
	}
	size := model.Size{Sentences: treebank.counts.Matched, Chunks: treebank.counts.Chunks, Files: treebank.files}
	training := &stage.Training{
		Source: treebank.source, Taught: taught.source, Spec: spec, Chunked: size.Sentences, Tasks: spec.Tasks(size), Tables: tables,
	}
	const minutesOfLearning = 32 << 20
	where := inProcess
	if len(training.Tasks) > 1 && training.Bytes() > minutesOfLearning {
		where = largeAside
	}
	f, err := w.stage("train "+spec.Name(), training, w.orMain(where))
	if err != nil {
		return nil, err
	}
	outcomes, err := stage.Results[model.Outcome](w.ctx, f.Finished)
	if err != nil {
		return nil, err
	}
	tags := model.TagCounts{}
	tags.Add(taught.chunkedTags)
	if spec.Supervised() {
		tags.Add(treebank.chunkedTags)
	} else {
		tags.Add(treebank.tags)
	}
	return spec.Assemble(tags, training.Tasks, outcomes), nil
}

// survey reads the corpora. The job's counts are the treebank's, or without one the teacher's.
func (t *trainPlan) survey(w *workspace, out *outcome) (treebank, taught surveyed, err error) {
	if t.input != nil {
		treebank, err = w.surveyForTraining(t.input, out)
	}
	if err == nil && t.taught != nil {
		treebank.chunks = cmp.Or(treebank.chunks, t.spec.Options.Chunks)
		taught, err = w.surveyTaught(*t.taught, treebank, out)
	}
	out.Counts, out.counters = cmp.Or(treebank.counts, taught.counts), treebank.counters
	return treebank, taught, err
}

// resolve completes the spec from what the surveys found.
func (t *trainPlan) resolve(treebank, taught surveyed, out *outcome) (model.Spec, error) {
	spec, sample, from := t.spec, treebank.sample, t.input
	spec.Options.Chunks = cmp.Or(treebank.chunks, spec.Options.Chunks)
	if t.taught != nil {
		spec.Taught = model.NewTaught(taught.counts.Matched, taught.chunkedTokens(), treebank.chunkedTokens())
		out.note("taught by %s: %s", t.taught.name, spec.Taught)
		if treebank.counts.Chunks == 0 {
			sample, from, spec.Options.Chunks = taught.sample, t.taught, taught.chunks
			if spec.TaggerErrors {
				return spec, fault(errors.New("--tagger-errors needs a treebank (leave it out for taught text alone)"))
			}
		}
	}
	spec, warnings, err := spec.Resolve(sample)
	if err != nil {
		return spec, fault(fmt.Errorf("%s: %w", from.name, err))
	}
	named := len(t.spec.Methods) > 0 || spec.Options.Params["grammar"]+spec.Options.Params["profile"] != "" && !spec.Supervised()
	out.warn(warnings...)
	if !named {
		out.note("chose %s, the best method measured for this kind of input (--method picks another)", spec.Name())
	}
	if unused := treebank.counts.Written - treebank.counts.Matched; unused > 0 && spec.Supervised() && spec.RawText == "" {
		out.warn(fmt.Sprintf("%s sentences of %s have no chunks, so %s did not learn from them",
			texttable.Count(unused), t.input.name, spec.Name()))
	}
	return spec, nil
}

// passes builds the tables of the members that count, by member and pass.
// Members share each pass over the corpus. With taught text they count in memory instead.
func (w *workspace) passes(spec model.Spec, src stage.Source) ([][]stage.Runs, error) {
	tables := make([][]stage.Runs, len(spec.Methods))
	for number := 0; ; number++ {
		var passes []*stage.Pass
		scan := stage.NewScan(src)
		for i, m := range spec.Members() {
			if m.Counting != nil && number < len(m.Counting.Passes) {
				passes = append(passes, &stage.Pass{Spec: spec, Member: i, Earlier: tables[i]})
				scan.Into(passes[len(passes)-1])
			}
		}
		if len(passes) == 0 || spec.Taught.Sentences > 0 {
			return tables, nil
		}
		if _, err := w.stage(fmt.Sprintf("build tables, pass %d", number+1), scan, bySize(scan)); err != nil {
			return nil, err
		}
		for _, pass := range passes {
			tables[pass.Member] = append(tables[pass.Member], pass.Runs())
		}
	}
}
