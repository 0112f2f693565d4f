package pipelines

import (
	"maps"
	"math"

	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/results/review"
	"github.com/chunkbeam/chunkbeam/internal/stage"
)

// modelInUse is a model that workers will load by path.
type modelInUse struct {
	*model.Header
	apply stage.Apply
}

// model checks a stored model and enters it in the recipe.
func (p *planner) model(path string, settings map[string]string, tagMap string) (*modelInUse, error) {
	use, err := p.use(settings, tagMap)
	if err != nil {
		return nil, err
	}
	stored, info, err := model.Read(p.ctx, path)
	if err != nil {
		return nil, err
	}
	use.Version = info.Version
	m := &modelInUse{new(stored.Header), stage.Apply{Model: info.Path, Use: use}}
	warnings, err := m.CheckUse(m.apply.Use)
	p.warnings = appendNew(p.warnings, warnings...)
	p.option("model", info.Path)
	p.recipe.Inputs = append(p.recipe.Inputs, info)
	return m, err
}

// taggedCorpus lists the input of a job that needs tags but makes no chunks, and
// returns how to tag it if it has none.
func (p *planner) taggedCorpus(in Input, modelPath string, settings map[string]string) (*input, *stage.Apply, error) {
	tagged, err := p.corpus("", in, p.ShardSize)
	switch {
	case err != nil:
		return nil, nil, err
	case tagged.untagged() && modelPath == "":
		return nil, nil, usage(stage.ErrUntagged)
	case modelPath == "":
		return tagged, nil, nil
	case !tagged.untagged():
		return nil, nil, usagef("--model only segments and tags here, so it needs --format raw or words (to chunk, use chunkbeam bracket)")
	}
	m, err := p.model(modelPath, settings, "")
	if err != nil {
		return nil, nil, err
	}
	m.apply.TagOnly = true
	return tagged, &m.apply, m.canServe(tagged, Selection{})
}

// selection checks a selection.
func (p *planner) selection(s Selection, out Output) error {
	switch {
	case s.MinPrecision < 0 || s.MinPrecision >= 1 || math.IsNaN(s.MinPrecision):
		return usagef("--min-precision is %g: want a share below 1, such as 0.95", s.MinPrecision)
	case s.WholeSentences && s.MinPrecision == 0:
		return usagef("--whole-sentences needs --min-precision")
	case s.Review < 0 || s.Review > review.MaxQueue:
		return usagef("--review is %d: want 0 to %d sentences", s.Review, review.MaxQueue)
	case s.Review > 0 && out.Dir == standardStream:
		return usagef("--review writes files, so --out must name a folder")
	}
	p.option("min-precision", s.MinPrecision)
	p.option("whole-sentences", s.WholeSentences)
	p.option("review", s.Review)
	return nil
}

// use checks the choices for applying a model, and reads the files that they name.
func (p *planner) use(settings map[string]string, tagMap string) (model.Use, error) {
	if err := model.CheckSettings(settings, true); err != nil {
		return model.Use{}, usage(err)
	}
	maps.Copy(p.recipe.Options, settings)
	p.option("tag-map", tagMap)
	use, files, err := model.ReadUse(p.ctx, settings, tagMap)
	p.recipe.Inputs = append(p.recipe.Inputs, files...)
	return use, err
}

// canServe reports, before any work, why the model cannot do what is asked.
func (m *modelInUse) canServe(in *input, s Selection) error {
	if in.untagged() && m.RawText == "" {
		return model.ErrNoTagger
	}
	_, err := m.Cutoff(s.MinPrecision, s.WholeSentences)
	return err
}
