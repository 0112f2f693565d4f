package experiment

import (
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods/baseline"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	plain3        = "Table 2. The chunker by Definition 3"
	plain4        = "Table 3. The chunker by Definition 4"
	lengths3      = "Table 4. Chunk lengths by Definition 3"
	lengths4      = "Table 5. Chunk lengths by Definition 4"
	noEnd3        = "Table 6. Definition 3, with learned tags that cannot end a chunk"
	noEnd4        = "Table 7. Definition 4, with learned tags that cannot end a chunk"
	treeRecall    = "Table 8. Recall of the recursive chunker, by sentence length"
	treePrecision = "Table 9. Precision of the recursive chunker, by sentence length"
	baselines     = "φ² beside chunkers that learn nothing"
	treeBaselines = "The recursive chunker beside trees that learn nothing"

	allFolds = "all"
)

var phi2Experiment = Experiment{
	Name: "phi2", Summary: "Lee and Chen's Tables 2 to 9, with one-word, random and right-branching baselines",
	Folds: 10,
	trials: func(Config) []trial {
		return []trial{
			{"Definition 3", func(l *foldRun) error { return l.tryDefinition("3", plain3, lengths3, noEnd3) }},
			{"Definition 4", func(l *foldRun) error { return l.tryDefinition("4", plain4, lengths4, noEnd4) }},
			{"trees", tryTrees},
			{"baselines", tryBaselines},
		}
	},
	tables: []layout{
		{title: plain3, rows: "fold", byFold: true, note: "A chunk is correct unless it crosses a gold bracket. One-word chunks never do."},
		{title: plain4, rows: "fold", byFold: true},
		{title: lengths3, rows: "words", chart: []string{"share"}, bars: true},
		{title: lengths4, rows: "words", chart: []string{"share"}, bars: true},
		{title: noEnd3, rows: "fold", byFold: true},
		{title: noEnd4, rows: "fold", byFold: true},
		{title: treeRecall, rows: "fold", byFold: true, note: "Folds are pooled by their sentences."},
		{title: treePrecision, rows: "fold", byFold: true},
		{title: baselines, rows: "chunker", chart: []string{"chunk correct rate", "among longer", "exact F"}, bars: true,
			note: "Exact F is unlabelled, with each word outside all chunks counted as a chunk."},
		{title: treeBaselines, rows: "trees", chart: []string{"precision", "recall"}, bars: true},
	},
}

func (r row) crossing(s score.Summary) row {
	c := s.Crossing
	var short, shortCorrect int64
	for _, length := range s.ChunkLengths {
		if length.Words == 1 {
			short, shortCorrect = length.Predicted, length.Uncrossed
		}
	}
	return r.share("chunk correct rate", c.CorrectChunks, c.Chunks).share("sentence correct rate", c.CorrectSentences, s.Matched.Sentences).
		share("one-word", short, c.Chunks).share("among longer", c.CorrectChunks-shortCorrect, c.Chunks-short)
}

func (l *foldRun) tryDefinition(definition, plain, lengths, noEnd string) error {
	for _, variant := range []struct{ list, table, name string }{{"none", plain, ""}, {"learn", noEnd, ", learned list"}} {
		s, err := l.measure(l.spec("phi2", "definition", definition, "no-end", variant.list))
		if err != nil {
			return err
		}
		l.row(variant.table, allFolds).count("words", s.Tokens).count("sentences", s.Sentences).
			count("chunks", s.Crossing.Chunks).crossing(s)
		l.row(baselines, "Definition "+definition+variant.name).crossing(s).f("exact F", s.WithOutside)
		if variant.table != plain {
			continue
		}
		const longest = 8
		var byLength [longest]int64
		for _, length := range s.ChunkLengths {
			byLength[min(length.Words, longest)-1] += length.Predicted
		}
		for i, n := range byLength {
			name := fmt.Sprint(i + 1)
			if i == longest-1 {
				name += "+"
			}
			l.row(lengths, name).count("chunks", n).share("share", n, s.Crossing.Chunks)
		}
	}
	return nil
}

func (r row) trees(s score.Summary) {
	if t := s.Crossing.Tree; t != nil {
		r.mean("precision", t.Precision, s.Sentences).mean("recall", t.Recall, s.Sentences)
	}
}

func tryTrees(l *foldRun) error {
	s, err := l.measure(l.spec("phi2-tree"))
	for _, set := range s.UpToLength {
		if t := set.Crossing.Tree; t != nil {
			l.row(treeRecall, allFolds).mean(set.Name, t.Recall, set.Sentences)
			l.row(treePrecision, allFolds).mean(set.Name, t.Precision, set.Sentences)
		}
	}
	l.row(treeBaselines, "phi2-tree").trees(s)
	return err
}

func tryBaselines(l *foldRun) error {
	for _, m := range []method.Method{baseline.OneWord, baseline.Random, baseline.RightBranching} {
		trained, err := m.Train(l.ctx, l.train, l.Options)
		if err != nil {
			return err
		}
		chunker, predicted := trained.NewChunker(false), slices.Clone(l.test)
		for i, s := range predicted {
			predicted[i] = schemas.Sentence{Words: s.Words, Tags: s.Tags, Method: m.Name}
			predicted[i].Chunks, _ = chunker.Chunk(nil, method.NewClause(s.Words, s.Tags))
			if parser, ok := chunker.(method.Parser); ok {
				predicted[i].Tree = parser.Tree()
			}
		}
		s, err := l.score(predicted, nil)
		if err != nil {
			return err
		}
		l.row(baselines, m.Name).crossing(s).f("exact F", s.WithOutside)
		l.row(treeBaselines, m.Name).trees(s)
	}
	return nil
}
