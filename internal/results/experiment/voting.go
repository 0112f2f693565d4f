package experiment

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/model/vote"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	learnersTable  = "F of four learners and three votes, by feature set"
	extensionTable = "F without and with tag extension, on WORD+POS"
)

var votingExperiment = Experiment{
	Name: "voting", Summary: "four learners on three feature sets, tag extension, and the three votes (Chen, Zhang and Isahara)",
	Folds: 3,
	trials: func(c Config) []trial {
		kinds := "terms,coordination"
		if c.Options.Params["places"] != "" {
			kinds += ",places"
		}
		run := func(features, extend string, cells ...[2]string) trial {
			return trial{cells[0][1], func(l *foldRun) error { return l.tryLearners(features, extend, cells) }}
		}
		return []trial{
			run("word", "none", [2]string{learnersTable, "WORD"}),
			run("pos", "none", [2]string{learnersTable, "POS"}),
			run("word+pos", "none", [2]string{learnersTable, "WORD+POS"}, [2]string{extensionTable, "plain"}),
			run("word+pos", kinds, [2]string{extensionTable, "extended"}),
		}
	},
	tables: []layout{
		{title: learnersTable, rows: "system", chart: []string{"WORD", "POS", "WORD+POS"}, bars: true},
		{title: extensionTable, rows: "system", chart: []string{"plain", "extended"}, bars: true,
			note: "Special terms and coordination are extended, and places too if --places gives a list."},
	},
}

// tryLearners enters the F of each learner and vote in the given tables and columns.
func (l *foldRun) tryLearners(features, extend string, cells [][2]string) error {
	enter := func(system string, predicted []schemas.Sentence) error {
		s, err := l.score(predicted, nil)
		for _, cell := range cells {
			l.row(cell[0], system).f(cell[1], l.main(s))
		}
		return err
	}
	var members [][]schemas.Sentence
	for _, learner := range []string{"svm", "crf", "tbl", "mbl"} {
		predicted, err := l.try(l.spec(learner, "svm", "pairwise", "label-scheme", "iob2", "features", features, "extend", extend))
		if err == nil {
			err = enter(learner, predicted)
		}
		if err != nil {
			return err
		}
		members = append(members, predicted)
	}
	for _, mode := range []string{"basic", "sentence", "phrase"} {
		voter, err := vote.New(mode)
		if err != nil {
			return err
		}
		elected := slices.Clone(members[0])
		for i := range elected {
			var ballots [][]schemas.Chunk
			for _, predicted := range members {
				ballots = append(ballots, predicted[i].Chunks)
			}
			elected[i].Chunks = voter.Combine(nil, len(elected[i].Words), ballots)
		}
		if err := enter(mode+" vote", elected); err != nil {
			return err
		}
	}
	return nil
}
