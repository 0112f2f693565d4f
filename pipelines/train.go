package pipelines

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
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
	return drive(ctx, "train", o.Engine, o.Output, func(d *driver) (func() error, error) {
		if err := o.Output.needFolder(); err != nil {
			return nil, err
		}
		spec, input, err := d.planTraining("", o.Training, o.Input)
		return func() error {
			stored, err := d.train(spec, input)
			if err != nil {
				return err
			}
			return stored.Write(d.ctx, d.dir.Path, &d.out)
		}, err
	})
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

// planTraining checks what is to be trained, and lists its corpus.
func (d *driver) planTraining(role string, t Training, in Input) (model.Spec, *planned, error) {
	t, chunks, err := t.withPreset()
	if err != nil {
		return model.Spec{}, nil, usage(err)
	}
	spec := model.Spec{
		Methods: splitList(t.Method), Vote: t.Vote, RawText: t.RawText,
		Folds:   max(cmp.Or(t.Folds, model.DefaultFolds), 0),
		Options: method.Options{Layer: t.Layer, Seed: t.Seed},
	}
	if err := spec.Check(); err != nil {
		return spec, nil, usage(err)
	}
	if spec.Options.Params, err = d.planSettings(t.Settings); err != nil {
		return spec, nil, err
	}
	if err := spec.Check(); err != nil {
		return spec, nil, err
	}
	d.option("method", strings.Join(spec.Methods, ","))
	d.option("vote", t.Vote)
	d.option("raw-text", t.RawText)
	d.option("layer", t.Layer)
	d.option("folds", t.Folds)
	d.option("seed", t.Seed)
	in.Chunks = cmp.Or(in.Chunks, chunks)
	input, err := d.plan(role, in, d.ShardSize)
	if err == nil && input.untagged() {
		err = usagef("training needs tags, and --format %s has none (tag the text first, with convert --model)", in.Format)
	}
	if m := d.madeBy(in); m != nil {
		spec.Options.Chunks = m.Chunks
	}
	return spec, input, err
}

// planSettings checks the methods' settings, and reads the files that they name.
func (d *driver) planSettings(settings map[string]string) (map[string]string, error) {
	if err := model.CheckSettings(settings, false); err != nil {
		return nil, usage(err)
	}
	maps.Copy(d.out.Options, settings)
	values, files, err := model.ReadSettings(d.ctx, settings)
	d.out.Inputs = append(d.out.Inputs, files...)
	return values, err
}

// train runs the stages of training: a survey of the corpus, the passes of the
// methods that count, and then all members and folds side by side.
func (d *driver) train(spec model.Spec, input *planned) (*model.Stored, error) {
	survey, r, err := d.firstPass(input, stage.Scan{Survey: true})
	if err != nil {
		return nil, err
	}
	sample, err := d.sample(input, survey)
	if err != nil {
		return nil, err
	}
	spec.Options.Chunks = cmp.Or(r.chunks(), input.Read.Chunks, spec.Options.Chunks)
	chosen := len(spec.Methods) == 0
	spec, warnings, err := spec.Resolve(sample)
	if err != nil {
		return nil, fault(fmt.Errorf("%s: %w", input.name, err))
	}
	if d.warn(warnings...); chosen {
		d.note("chose %s, the best method measured for this kind of input (--method picks another)", spec.Name())
	}
	total := survey.counts
	if unused := total.Written - total.Matched; unused > 0 && spec.Supervised() && spec.RawText == "" {
		d.warn(fmt.Sprintf("%s sentences of %s have no chunks, so %s did not learn from them", texttable.Count(unused), input.name, spec.Name()))
	}
	tags := model.TagCounts{}
	for _, receipt := range survey.receipts {
		if spec.Supervised() {
			tags.Add(receipt.ChunkedTags)
		} else {
			tags.Add(receipt.Tags)
		}
	}
	training := stage.Training{Source: input.Source, Spec: spec, Chunked: total.Matched, Tasks: spec.Tasks(total.Matched, total.Chunks)}
	if training.Tables, err = d.passes(spec, input); err != nil {
		return nil, err
	}
	f, err := d.stage("train "+spec.Name(), stage.Stage{Training: &training})
	if err != nil {
		return nil, err
	}
	outcomes, err := stage.Results[model.Outcome](d.ctx, f.Stage)
	if err != nil {
		return nil, err
	}
	return spec.Assemble(tags, training.Tasks, outcomes), nil
}

// sample returns the first sentences with chunks, or without any the first sentences.
func (d *driver) sample(input *planned, survey *finished) ([]schemas.Sentence, error) {
	src := input.withoutTrees()
	if survey.counts.Chunks == 0 {
		return src.Load(d.ctx, nil, model.SampleSize)
	}
	src.Shards = nil
	for i, receipt := range survey.receipts {
		if receipt.Counts.Chunks > 0 {
			src.Shards = append(src.Shards, input.Shards[i])
		}
	}
	return src.Load(d.ctx, func(s *schemas.Sentence) bool { return len(s.Chunks) > 0 }, model.SampleSize)
}

// passes builds the tables of the members that count, by member and pass.
// Members share each pass over the corpus.
func (d *driver) passes(spec model.Spec, input *planned) ([][][]keycount.Run, error) {
	tables := make([][][]keycount.Run, len(spec.Methods))
	for pass := 0; ; pass++ {
		scan := stage.Scan{Source: input.Source}
		for i, m := range spec.Members() {
			if m.Counting != nil && pass < len(m.Counting.Passes) {
				scan.Tallies = append(scan.Tallies, stage.Tally{Kind: stage.Pass, Spec: &spec, Member: i, Earlier: tables[i]})
			}
		}
		if len(scan.Tallies) == 0 {
			return tables, nil
		}
		f, err := d.stage(fmt.Sprintf("build tables, pass %d", pass+1), stage.Stage{Scan: &scan})
		if err != nil {
			return nil, err
		}
		for i, t := range scan.Tallies {
			tables[t.Member] = append(tables[t.Member], f.totals[i].Runs)
		}
	}
}

// modelManifest returns the manifest of a model that is trained within a larger job.
func (d *driver) modelManifest() manifest.Manifest {
	m := manifest.Manifest{Recipe: d.out.Recipe, Counts: d.out.Counts}
	m.Command = "train"
	return m
}
