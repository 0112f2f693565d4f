package pipelines

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/methods/phi2"
	"github.com/chunkbeam/chunkbeam/internal/methods/profile"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/models"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// need is what a job asks of its sentences.
type need int

const (
	needTags      need = iota // their own, or a model's
	needAnyChunks             // their own if they have any, or else a model's
	needNewChunks             // a model's
)

// request is what a job needs, and what the user has said about the model.
type request struct {
	// name is the corpus's flag, or empty for the main input.
	name string
	need need
	path string
	steps.Options
	// training applies to treebank if that has Paths, and otherwise if no model is named and no built-in one fits.
	training Training
	treebank Input
	// mayLearn makes an input with chunks the treebank.
	mayLearn bool
	Grouping
}

// role is what a model does to the input.
type role int

const (
	noRole  role = iota
	vouches      // for chunks that it made earlier: its calibration says what their confidences are worth
	brackets
)

// analysis is how a job gets what it needs: its input, and a model that is ready or is to be trained.
type analysis struct {
	input *input
	role  role
	steps.Options
	// text is nil if the input keeps its own tags.
	text     *steps.Text
	retag    bool
	model    *steps.Opened
	training *trainPlan
	// use applies to the model that is trained.
	use model.Use
	// byFile names the files that get a built-in model of their own.
	byFile map[string]string
	notes  []string
	// rechunk makes the spans that the job is about from the chunks, and rows picks those that a promise is about.
	rechunk, rows steps.List
	gold          goldPlan
}

// resolver decides on the model of every job.
type resolver struct {
	*planner
	request
	in Input
	// glimpse reads the input at most once, and only if a choice depends on it.
	glimpse func() (glimpse, error)
}

func (p *planner) resolver(in Input, r request) resolver {
	r.name = cmp.Or(r.name, mainInput)
	r.Language, r.LineEnds = in.Language, in.LineEnds
	return resolver{p, r, in, sync.OnceValues(func() (glimpse, error) { return p.glimpse(in) })}
}

// resolve lists the input and decides what must be done to it.
func (r resolver) resolve() (*analysis, error) {
	if err := checkPrecision(r.MinPrecision, r.WholeSentences); err != nil {
		return nil, err
	}
	selected, err := r.selection()
	if err != nil {
		return nil, err
	}
	a := &analysis{Options: r.Options, retag: r.in.Retag}
	a.input, err = r.corpus(r.name, r.in, r.ShardSize)
	if err != nil {
		return nil, err
	}
	a.input.selection = selected
	if a.input.untagged() || a.retag {
		return a, r.withTagger(a)
	}
	if r.Language+r.LineEnds != "" {
		r.warn("the input has its own tags, so --language and --line-ends had no effect (--retag ignores its tags)")
	}
	needsModel, err := r.needsChunker()
	switch {
	case err != nil:
	case needsModel:
		a.role, err = brackets, r.withChunker(a)
	case r.need == needAnyChunks && r.MinPrecision > 0:
		err = r.withModelBehind(a)
	}
	return a, err
}

func (r resolver) needsChunker() (bool, error) {
	if r.need != needAnyChunks || r.path != "" {
		return r.need != needTags, nil
	}
	if made := r.madeBy(r.in); made != nil && made.Counts.Chunks > 0 {
		return false, nil
	}
	seen, err := r.glimpse()
	return !seen.hasChunks(), err
}

// withModelBehind finds the model that made the input's chunks, unless they are gold.
func (r resolver) withModelBehind(a *analysis) error {
	seen, err := r.glimpse()
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(seen.sentences, func(s schemas.Sentence) bool { return s.Method != "" && s.Method != schemas.MethodGold }) {
		r.warn("the chunks came with the input and have no confidence, so --min-precision keeps them all")
		a.Options = steps.Options{}
		return nil
	}
	const remedy = "(pass --model, to bracket the input again)"
	var path string
	if made := r.madeBy(r.in); made != nil && model.IsWithin(made) {
		path = store.Join(r.in.Paths[0], outdir.Model)
	} else if made != nil {
		path = made.Options["model"]
	}
	if path == "" {
		return errors.New("--min-precision needs the whole output folder of run, or of bracket with a calibrated model " + remedy)
	}
	a.role = vouches
	a.model, err = r.open(path, steps.Options{}, false)
	if err != nil {
		return fmt.Errorf("--min-precision needs the model that made the chunks: %w %s", err, remedy)
	}
	return nil
}

// withChunker plans for the model that is named, or one that is trained on the
// treebank, or the built-in one that fits the input, or one that is trained on the input.
func (r resolver) withChunker(a *analysis) error {
	if len(r.treebank.Paths) > 0 {
		return r.withTreebank(a)
	}
	path, err := r.modelPath(a)
	if err != nil {
		return err
	}
	if path == "" {
		return r.trainOnInput(a)
	}
	a.model, err = r.open(path, r.Options, false)
	return err
}

// modelPath returns the ready-made model for the input, or "" if there is none.
func (r resolver) modelPath(a *analysis) (string, error) {
	if r.path != "" && (!model.IsBuiltin(r.path) || r.TagMap != "") {
		return r.path, nil
	}
	seen, err := r.glimpse()
	if err != nil || r.path != "" {
		return models.Adapt(r.path, seen.sentences), err
	}
	isTreebank := r.mayLearn && seen.hasChunks()
	otherChunks := r.in.Chunks == "top" || r.in.Chunks == "base"
	if len(seen.sentences) == 0 || r.training.namesAMethod() || r.TagMap != "" || isTreebank || otherChunks {
		return "", nil
	}
	return r.chooseBuiltin(a, seen)
}

// namesAMethod reports whether the options say anything about what to train.
func (t Training) namesAMethod() bool {
	return t.Method+t.Vote+t.RawText+t.Preset != "" || len(t.Settings) > 0 || t.TaggerErrors || len(t.Taught.Paths) > 0
}

func (r resolver) withTreebank(a *analysis) error {
	r.treebank.Chunks = cmp.Or(r.treebank.Chunks, r.in.Chunks)
	treebank, err := r.planTraining("treebank", r.training, r.treebank, nil)
	return cmp.Or(err, r.withTraining(a, treebank))
}

// withTraining plans a model that the job trains. Only the tag map is left to apply to it.
func (r resolver) withTraining(a *analysis, t *trainPlan) error {
	use, files, err := model.ReadUse(r.ctx, nil, r.TagMap)
	a.training, a.use, r.recipe.Inputs = t, use, append(r.recipe.Inputs, files...)
	return err
}

// profileBytes is as much text as a profile gains from.
const profileBytes = 32 << 20

// trainOnInput plans a model that is learned from the very input that it will bracket.
func (r resolver) trainOnInput(a *analysis) error {
	seen, err := r.glimpse()
	if err != nil {
		return err
	}
	_, hasProfile := profile.Detect(seen.sentences)
	if !r.mayLearn {
		r.training.Settings, r.training.Folds = r.Settings, -1
		if seen.hasChunks() && hasProfile {
			r.training.Method = profile.Method.Name
		} else if seen.hasChunks() {
			r.training.Method = phi2.Method.Name
		}
	}
	t, err := r.planTraining(r.name, r.training, r.in, a.input)
	if err := cmp.Or(err, r.withTraining(a, t)); err != nil {
		return err
	}
	if seen.hasChunks() {
		return nil
	}
	if t.taught != nil {
		t.input = nil // it has nothing to add
		return nil
	}
	enough := int64(oneWorkerBytes)
	if t.spec.Name() == profile.Method.Name || len(t.spec.Methods) == 0 && hasProfile {
		enough = profileBytes
	}
	t.input, err = a.input.excerpts(r.ctx, enough)
	if err == nil && t.input.bytes < a.input.bytes {
		a.notes = append(a.notes, fmt.Sprintf("learned from %d MB, spread over the input", t.input.bytes>>20))
	}
	return err
}

// open checks a ready-made model and enters it in the recipe.
func (p *planner) open(path string, o steps.Options, tagging bool) (*steps.Opened, error) {
	if err := model.CheckSettings(o.Settings, true); err != nil {
		return nil, usage(err)
	}
	m, err := steps.Open(p.ctx, path, o)
	if err != nil {
		return nil, err
	}
	p.warn(m.Unused(tagging)...)
	p.recipe.Options["model"], p.recipe.Inputs = m.Path, append(p.recipe.Inputs, m.Inputs...)
	return m, nil
}

func checkPrecision(precision float64, wholeSentences bool) error {
	switch {
	case precision < 0 || precision >= 1 || math.IsNaN(precision):
		return usagef("--min-precision is %g: want a share below 1, such as 0.95", precision)
	case wholeSentences && precision == 0:
		return usagef("--whole-sentences needs --min-precision")
	}
	return nil
}
