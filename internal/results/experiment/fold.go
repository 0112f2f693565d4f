package experiment

import (
	"context"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// foldRun is what a trial works with.
type foldRun struct {
	Config
	Outcome
	ctx         context.Context
	train, test []schemas.Sentence
}

// spec returns an uncalibrated model of the given methods. Settings come as name, value, name, value.
func (l *foldRun) spec(methods string, settings ...string) model.Spec {
	s := model.Spec{Methods: strings.Split(methods, "+"), Options: l.Options}
	s.Options.Workers = 1 // trials are what runs side by side
	s.Options.Params = settingsOf(settings)
	for name, value := range l.Options.Params {
		if _, set := s.Options.Params[name]; !set {
			s.Options.Params[name] = value
		}
	}
	return s
}

func settingsOf(pairs []string) map[string]string {
	settings := map[string]string{}
	for pair := range slices.Chunk(pairs, 2) {
		settings[pair[0]] = pair[1]
	}
	return settings
}

// learn trains a model on the fold's training sentences.
func (l *foldRun) learn(s model.Spec) (*model.Stored, error) { return model.Train(l.ctx, s, l.train) }

// predict brackets sentences under the given settings.
func predict(stored *model.Stored, sentences []schemas.Sentence, settings ...string) ([]schemas.Sentence, error) {
	m, err := stored.Open(model.Use{Settings: settingsOf(settings)})
	if err != nil {
		return nil, err
	}
	b := m.NewBracketer(true)
	predicted := slices.Clone(sentences)
	for i := range predicted {
		b.Bracket(&predicted[i])
		predicted[i].Chunks = slices.Clone(predicted[i].Chunks)
	}
	return predicted, nil
}

// try trains a model and brackets the test fold with it.
func (l *foldRun) try(s model.Spec) ([]schemas.Sentence, error) {
	stored, err := l.learn(s)
	if err != nil {
		return nil, err
	}
	return predict(stored, l.test)
}

// score compares predictions with the test fold, on the sentences that keep accepts or on all.
func (l *foldRun) score(predicted []schemas.Sentence, keep func(i int) bool) (score.Summary, error) {
	var t score.Tally
	for i := range predicted {
		if keep == nil || keep(i) {
			if err := t.Add(&l.test[i], &predicted[i]); err != nil {
				return score.Summary{}, err
			}
		}
	}
	return t.Summary(), nil
}

// measure trains a model and scores it on the test fold.
func (l *foldRun) measure(s model.Spec) (score.Summary, error) {
	predicted, err := l.try(s)
	if err != nil {
		return score.Summary{}, err
	}
	return l.score(predicted, nil)
}

// main returns the labelled score, or the unlabelled one for the top layer and where labels are lacking.
func (l *foldRun) main(s score.Summary) score.Score {
	if l.Options.Chunks == "top" {
		return s.Unlabelled
	}
	return s.Main()
}
