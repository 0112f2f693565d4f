package pipelines

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// TrainOptions are the options of Train.
type TrainOptions struct {
	Engine
	Training
	Input Input
	// Output is the model's folder.
	Output Output
}

// Train makes a model from a treebank, a chunked corpus or tagged text.
func Train(ctx context.Context, o TrainOptions) (*Summary, error) {
	return runJob(ctx, "train", o.Engine, o.Output, o)
}

type trainPlan struct {
	spec  model.Spec
	input *input
}

func (o TrainOptions) plan(p *planner) (plan, error) {
	if err := o.Output.needFolder(); err != nil {
		return nil, err
	}
	return p.training("", o.Training, o.Input)
}

func (t trainPlan) run(w *workspace) (outcome, error) {
	stored, out, err := t.train(w)
	if err == nil {
		err = stored.Write(w.ctx, w.dir.Path, &out.Manifest)
	}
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
		Methods: splitList(t.Method), Vote: t.Vote, RawText: t.RawText,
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
	in.Chunks = cmp.Or(in.Chunks, chunks)
	treebank, err := p.corpus(role, in, p.ShardSize)
	if err == nil && treebank.untagged() {
		err = usagef("training needs tags, and --format %s has none (tag the text first, with convert --model)", in.Format)
	}
	if m := p.madeBy(in); m != nil {
		spec.Options.Chunks = m.Chunks
	}
	return trainPlan{spec, treebank}, err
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

// train runs the stages of training: a survey of the corpus, the passes of the
// methods that count, and then all members and folds side by side.
func (t trainPlan) train(w *workspace) (_ *model.Stored, out outcome, err error) {
	spec, in := t.spec, t.input
	survey, err := w.survey(in, stage.Scan{Survey: true})
	if err != nil {
		return nil, out, err
	}
	out = survey.outcome
	sample, err := w.sample(in, survey.finished)
	if err != nil {
		return nil, out, err
	}
	spec.Options.Chunks = cmp.Or(survey.reading.chunks(), in.Read.Chunks, spec.Options.Chunks)
	chosen := len(spec.Methods) == 0
	spec, warnings, err := spec.Resolve(sample)
	if err != nil {
		return nil, out, fault(fmt.Errorf("%s: %w", in.name, err))
	}
	if out.warn(warnings...); chosen {
		out.note("chose %s, the best method measured for this kind of input (--method picks another)", spec.Name())
	}
	total := survey.counts
	if unused := total.Written - total.Matched; unused > 0 && spec.Supervised() && spec.RawText == "" {
		out.warn(fmt.Sprintf("%s sentences of %s have no chunks, so %s did not learn from them",
			texttable.Count(unused), in.name, spec.Name()))
	}
	tags := model.TagCounts{}
	for _, receipt := range survey.receipts {
		if spec.Supervised() {
			tags.Add(receipt.ChunkedTags)
		} else {
			tags.Add(receipt.Tags)
		}
	}
	training := stage.Training{Source: in.Source, Spec: spec, Chunked: total.Matched}
	training.Tasks = spec.Tasks(model.Size{Sentences: total.Matched, Chunks: total.Chunks, Files: survey.reading.files()})
	if training.Tables, err = w.passes(spec, in); err != nil {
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
	return spec.Assemble(tags, training.Tasks, outcomes), out, nil
}

// sample returns the first sentences with chunks, or without any the first sentences.
func (w *workspace) sample(in *input, survey *finished) ([]schemas.Sentence, error) {
	src := in.withoutTrees()
	if survey.counts.Chunks == 0 {
		return src.Load(w.ctx, nil, model.SampleSize)
	}
	src.Shards = nil
	for i, receipt := range survey.receipts {
		if receipt.Counts.Chunks > 0 {
			src.Shards = append(src.Shards, in.Shards[i])
		}
	}
	return src.Load(w.ctx, func(s *schemas.Sentence) bool { return len(s.Chunks) > 0 }, model.SampleSize)
}

// passes builds the tables of the members that count, by member and pass.
// Members share each pass over the corpus.
func (w *workspace) passes(spec model.Spec, in *input) ([][][]keycount.Run, error) {
	tables := make([][][]keycount.Run, len(spec.Methods))
	for pass := 0; ; pass++ {
		scan := stage.Scan{Source: in.Source}
		for i, m := range spec.Members() {
			if m.Counting != nil && pass < len(m.Counting.Passes) {
				scan.Tallies = append(scan.Tallies, stage.Tally{Kind: stage.Pass, Spec: &spec, Member: i, Earlier: tables[i]})
			}
		}
		if len(scan.Tallies) == 0 {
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

// files counts the files that held sentences.
func (r reading) files() (n int64) {
	for _, report := range corpus.Merge(r.reports) {
		n += min(report.Sentences, 1)
	}
	return n
}
