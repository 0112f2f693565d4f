package pipelines

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/methods/phi2"
	"github.com/chunkbeam/chunkbeam/internal/methods/profile"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/models"
)

// modelSource is where a job gets its model: ready made, or from training.
type modelSource struct {
	ready    *modelInUse
	training *trainPlan
	use      model.Use
	// byFile names the files that get a built-in model of their own.
	byFile map[string]string
	notes  []string
}

// modelRequest is what the user has said about the model.
type modelRequest struct {
	path     string
	settings map[string]string
	tagMap   string
	// training applies if there is no path and no built-in model fits.
	training Training
	// mayLearn makes an input with chunks the treebank.
	mayLearn bool
}

// corpusAndModel lists a job's input and settles its model: the one named, or
// the built-in one that fits the input, or one that is trained on the input.
func (p *planner) corpusAndModel(in Input, r modelRequest) (_ *input, source modelSource, err error) {
	var seen sample
	if r.path == "" || model.IsBuiltin(r.path) {
		if seen, err = p.sample(in); err != nil {
			return nil, source, err
		}
	}
	if r.path != "" && r.tagMap == "" {
		r.path = models.Adapt(r.path, seen.sentences)
	} else if r.path == "" && r.wantsBuiltin(in, seen) {
		if r.path, source, err = p.chooseBuiltin(seen, in.Chunks); err != nil {
			return nil, source, err
		}
	}
	if r.path == "" {
		return p.trainOnInput(in, r, seen, source)
	}
	if source.ready, err = p.model(r.path, r.settings, r.tagMap); err != nil {
		return nil, source, err
	}
	listed, err := p.corpus("", in, p.ShardSize)
	return listed, source, err
}

func (r modelRequest) wantsBuiltin(in Input, seen sample) bool {
	isTreebank := r.mayLearn && seen.hasChunks()
	otherChunks := in.Chunks == "top" || in.Chunks == "base"
	return len(seen.sentences) > 0 && !r.training.namesAMethod() && r.tagMap == "" && !isTreebank && !otherChunks
}

// namesAMethod reports whether the options say anything about what to train.
func (t Training) namesAMethod() bool {
	return t.Method+t.Vote+t.RawText+t.Preset != "" || len(t.Settings) > 0 || t.TaggerErrors || len(t.Taught.Paths) > 0
}

// chooseBuiltin returns the built-in model for most of the input, or "" if there is none.
func (p *planner) chooseBuiltin(seen sample, chunks string) (string, modelSource, error) {
	all, except := models.ChooseByFile(seen.sentences)
	if len(except) > 0 { // so every file must be looked at
		for pieces := range slices.Chunk(seen.unseen, samplePieces) {
			sentences, err := readSample(p.ctx, pieces, seen.read)
			if err != nil {
				return "", modelSource{}, err
			}
			usual, unusual := models.ChooseByFile(sentences)
			for _, s := range sentences {
				if c := cmp.Or(unusual[s.Source], usual); c.Tagset != all.Tagset || c.Language != all.Language {
					except[s.Source] = c
				}
			}
		}
	}
	if chunks == tree.All {
		all = all.Nested()
		for file, c := range except {
			except[file] = c.Nested()
		}
		if all.Model == "" {
			return "", modelSource{}, errors.New("--chunks all has built-in models only for English with Penn, CLAWS or Brown tags, " +
				"and Chinese with CTB or PKU tags (train one with chunkbeam train TREEBANK --chunks all)")
		}
	}
	source := modelSource{byFile: map[string]string{}, notes: []string{all.String()}}
	if all.Model != "" {
		source.notes[0] = "chose " + all.String()
	}
	filesOf := map[string][]string{}
	for _, file := range slices.Sorted(maps.Keys(except)) {
		if path := except[file].Model; path != "" {
			source.byFile[file], filesOf[path] = path, append(filesOf[path], file)
			delete(except, file)
		}
	}
	for _, path := range slices.Sorted(maps.Keys(filesOf)) {
		files := filesOf[path]
		if len(files) > 1 {
			files[0] += fmt.Sprintf(" and %d more", len(files)-1)
		}
		source.notes = append(source.notes, "chose "+path+" for "+files[0])
	}
	p.warnings = appendNew(p.warnings, models.MixedWarning(all, except))
	return all.Model, source, nil
}

// profileBytes is as much text as a profile gains from.
const profileBytes = 32 << 20

// trainOnInput plans a model that is learned from the very input that it will bracket.
func (p *planner) trainOnInput(in Input, r modelRequest, seen sample, source modelSource) (_ *input, _ modelSource, err error) {
	if !r.mayLearn && len(seen.sentences) == 0 && in.Format != "" {
		return nil, source, usagef("--model is needed, since no built-in model tags text (make one with chunkbeam train --raw-text crf)")
	}
	_, hasProfile := profile.Detect(seen.sentences)
	if !r.mayLearn {
		r.training.Settings, r.training.Folds = r.settings, -1
		if seen.hasChunks() && hasProfile {
			r.training.Method = profile.Method.Name
		} else if seen.hasChunks() {
			r.training.Method = phi2.Method.Name
		}
	}
	if source.use, err = p.use(nil, r.tagMap); err != nil {
		return nil, source, err
	}
	training, err := p.training("", r.training, in)
	if err != nil {
		return nil, source, err
	}
	whole := training.input
	source.training = &training
	if seen.hasChunks() {
		return whole, source, nil
	}
	if training.taught != nil {
		training.input = nil // it has nothing to add
		return whole, source, nil
	}
	enough := int64(oneWorkerBytes)
	if methods := training.spec.Name(); methods == profile.Method.Name || len(training.spec.Methods) == 0 && hasProfile {
		enough = profileBytes
	}
	if training.input, err = whole.excerpts(p.ctx, enough); err == nil && training.input.bytes < whole.bytes {
		source.notes = append(source.notes, fmt.Sprintf("learned from %d MB, spread over the input", training.input.bytes>>20))
	}
	return whole, source, err
}

// canServe reports, before any work, why a ready-made model cannot do what is asked.
func (s modelSource) canServe(in *input, selection Selection) error {
	if s.ready == nil {
		return nil
	}
	return s.ready.canServe(in, selection)
}

// obtain returns the model. It is stored in the output as model/ if keep is
// set; otherwise a trained one lies among the work files.
func (s modelSource) obtain(w *workspace, keep bool) (m *modelInUse, out outcome, err error) {
	out.Notes = slices.Clone(s.notes)
	dir := w.dir.Stage(outdir.Model)
	if keep {
		dir = w.path(outdir.Model)
	}
	var stored *model.Stored
	if s.ready == nil {
		var trained outcome
		stored, trained, err = s.training.train(w)
		out.add(trained)
	} else if m = new(*s.ready); keep {
		stored, _, err = model.Read(w.ctx, m.apply.Model)
	}
	if err != nil {
		return nil, out, err
	}
	if stored != nil {
		own := manifest.Manifest{Recipe: w.recipe, Counts: out.Counts}
		own.Command = "train"
		if err := stored.Write(w.ctx, dir, &own); err != nil {
			return nil, out, err
		}
		if err := own.Write(w.ctx, dir); err != nil {
			return nil, out, err
		}
		if keep {
			for _, part := range append(own.Parts, manifest.Name) {
				out.wrote(outdir.Model + "/" + part)
			}
		}
	}
	if m == nil {
		header, info, err := model.ReadHeader(w.ctx, dir)
		if err != nil {
			return nil, out, err
		}
		m = &modelInUse{header, stage.Apply{Model: dir, Use: s.use}}
		m.apply.Use.Version = info.Version
	}
	m.apply.ByFile = s.byFile
	return m, out, nil
}

// variantFor returns a built-in model with the map for a gold corpus, which may
// have other tags than the input. It returns nil for any other model.
func (p *planner) variantFor(gold Input, m *modelInUse) (*modelInUse, error) {
	if m == nil || !model.IsBuiltin(m.apply.Model) {
		return nil, nil
	}
	seen, err := p.sample(gold)
	if err != nil {
		return nil, err
	}
	base, _, _ := strings.Cut(m.apply.Model, "+")
	aside := newPlanner(p.ctx, p.recipe.Command, p.Engine, p.temp)
	return aside.model(models.Adapt(base, seen.sentences), nil, "")
}
