package score

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// TreeSummary holds EVALB's scores, for all sentences and for those of at
// most Cutoff words.
type TreeSummary struct {
	All    TreeScores `json:"all"`
	Cutoff int        `json:"cutoff_length"`
	Short  TreeScores `json:"up_to_cutoff"`
}

// TreeScores is one block of EVALB's summary. Scores are over Valid sentences.
type TreeScores struct {
	Sentences int64 `json:"sentences"`
	// Errors have other words than the gold; Skipped have no predicted tree.
	Errors          int64   `json:"error_sentences"`
	Skipped         int64   `json:"skipped_sentences"`
	Valid           int64   `json:"valid_sentences"`
	Brackets        Score   `json:"brackets"`
	CompleteMatch   float64 `json:"complete_match"`
	AverageCrossing float64 `json:"average_crossing"`
	NoCrossing      float64 `json:"no_crossing"`
	TwoOrLess       float64 `json:"two_or_less_crossing"`
	TagAccuracy     float64 `json:"tagging_accuracy"`
}

// maxTreeLine bounds a line of Evalb's input, in bytes.
const maxTreeLine = 64 << 20

// Evalb scores two files of one tree a line as EVALB does: a blank predicted
// line is skipped, and one with other words, or that is no tree, is counted as
// an error. Nil params mean DefaultEvalb.
func Evalb(gold, predicted io.Reader, params *EvalbParams) (*TreeSummary, error) {
	t := treeTally{params: cmp.Or(params, DefaultEvalb())}
	goldLines, predictedLines := bufio.NewScanner(gold), bufio.NewScanner(predicted)
	goldLines.Buffer(nil, maxTreeLine)
	predictedLines.Buffer(nil, maxTreeLine)
	for line := 1; ; line++ {
		moreGold, morePredicted := goldLines.Scan(), predictedLines.Scan()
		if err := cmp.Or(goldLines.Err(), predictedLines.Err()); err != nil {
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
		switch {
		case !moreGold && !morePredicted:
			return t.summary(), nil
		case !moreGold:
			return nil, fmt.Errorf("the gold ends after line %d, but the prediction goes on", line-1)
		case !morePredicted:
			return nil, fmt.Errorf("the prediction ends after line %d, but the gold goes on "+
				"(leave a blank line for a sentence without a tree)", line-1)
		}
		goldTrees, err := parseLine(goldLines.Text())
		if err != nil {
			return nil, fmt.Errorf("gold line %d: %w", line, err)
		}
		t.gold.reset(t.params, goldTrees...)
		if predictedTrees, err := parseLine(predictedLines.Text()); err != nil {
			t.count(treeCounts{sentences: 1, errors: 1})
		} else {
			t.predicted.reset(t.params, predictedTrees...)
			t.count(t.compare())
		}
	}
}

// parseLine returns the trees on a line, of which there may be any number.
func parseLine(line string) ([]*tree.Node, error) {
	line = strings.TrimSpace(strings.TrimPrefix(line, "\ufeff"))
	if line == "" {
		return nil, nil
	}
	if root, err := tree.Parse(line); err == nil || line[0] != '(' {
		return []*tree.Node{root}, err
	}
	forest, err := tree.Parse("(" + line + ")")
	if err != nil {
		return nil, err
	}
	return forest.Children, nil
}

// treeCounts are the sums behind TreeScores.
type treeCounts struct {
	sentences, errors, skipped                 int64
	brackets                                   Counts
	complete, crossings, noCrossing, twoOrLess int64
	words, tags                                int64
}

func (c *treeCounts) add(d treeCounts) {
	c.sentences += d.sentences
	c.errors += d.errors
	c.skipped += d.skipped
	c.brackets = c.brackets.Plus(d.brackets)
	c.complete += d.complete
	c.crossings += d.crossings
	c.noCrossing += d.noCrossing
	c.twoOrLess += d.twoOrLess
	c.words += d.words
	c.tags += d.tags
}

func (c treeCounts) summary() TreeScores {
	valid := c.sentences - c.errors - c.skipped
	return TreeScores{
		Sentences: c.sentences, Errors: c.errors, Skipped: c.skipped, Valid: valid,
		Brackets:        c.brackets.score(),
		CompleteMatch:   percent(c.complete, valid),
		AverageCrossing: Ratio(c.crossings, valid),
		NoCrossing:      percent(c.noCrossing, valid),
		TwoOrLess:       percent(c.twoOrLess, valid),
		TagAccuracy:     percent(c.tags, c.words),
	}
}

// bracketing is what the deletions leave of a tree.
type bracketing struct {
	leaves   []*tree.Node
	brackets []schemas.Chunk // in the order in which they open
	length   int
}

func (b *bracketing) reset(p *EvalbParams, roots ...*tree.Node) {
	b.leaves, b.brackets, b.length = b.leaves[:0], b.brackets[:0], 0
	for _, root := range roots {
		if root != nil {
			b.collect(p, root)
		}
	}
	b.brackets = slices.DeleteFunc(b.brackets, func(c schemas.Chunk) bool { return c.Start == c.End || p.deletes(c.Label) })
}

func (b *bracketing) collect(p *EvalbParams, n *tree.Node) {
	if n.IsLeaf() {
		if !p.deletedForLength[n.Label] {
			b.length++
		}
		if !p.deletes(n.Label) {
			b.leaves = append(b.leaves, n)
		}
		return
	}
	label := n.Label
	if !strings.Contains(label, "|") { // EVALB keeps ADVP|PRT whole
		label = tree.Category(label)
	}
	i := len(b.brackets)
	b.brackets = append(b.brackets, schemas.Chunk{Start: len(b.leaves), Label: label})
	for _, child := range n.Children {
		b.collect(p, child)
	}
	b.brackets[i].End = len(b.leaves)
}

type treeTally struct {
	params          *EvalbParams
	all, short      treeCounts
	bands           [lengthBands]Counts
	gold, predicted bracketing
	nesting         nesting
}

// add scores a pair; predicted may be nil.
func (t *treeTally) add(params *EvalbParams, gold, predicted *tree.Node) {
	if t.params == nil {
		t.params = cmp.Or(params, DefaultEvalb())
	}
	t.gold.reset(t.params, gold)
	t.predicted.reset(t.params, predicted)
	t.count(t.compare())
}

func (t *treeTally) count(one treeCounts) {
	t.all.add(one)
	band := &t.bands[bandOf(t.gold.length)]
	*band = band.Plus(one.brackets)
	if t.gold.length <= t.params.cutoff {
		t.short.add(one)
	}
}

func (t *treeTally) compare() treeCounts {
	g, p := &t.gold, &t.predicted
	if len(p.leaves) == 0 {
		return treeCounts{sentences: 1, skipped: 1}
	}
	if !slices.EqualFunc(g.leaves, p.leaves, func(a, b *tree.Node) bool { return t.params.equalWords.same(a.Word, b.Word) }) {
		return treeCounts{sentences: 1, errors: 1}
	}
	c := treeCounts{sentences: 1, words: int64(len(g.leaves))}
	for i, leaf := range g.leaves {
		c.tags += count(t.params.equalLabels.same(leaf.Label, p.leaves[i].Label))
	}
	c.brackets = Counts{Gold: int64(len(g.brackets)), Predicted: int64(len(p.brackets))}
	t.nesting.reset(g.brackets, len(g.leaves))
	c.crossings = c.brackets.Predicted - t.nesting.uncrossed(p.brackets)
	c.noCrossing, c.twoOrLess = count(c.crossings == 0), count(c.crossings <= 2)
	c.brackets.Correct = t.match(g.brackets, p.brackets)
	c.complete = count(c.brackets.Correct == c.brackets.Gold && c.brackets.Correct == c.brackets.Predicted)
	return c
}

// match gives each gold bracket the first free predicted one that equals it,
// and counts the pairs. It overwrites predicted.
func (t *treeTally) match(gold, predicted []schemas.Chunk) int64 {
	order := func(a, b schemas.Chunk) int { return cmp.Or(a.Start-b.Start, b.End-a.End) }
	var pairs int64
	for _, g := range gold {
		for len(predicted) > 0 && order(predicted[0], g) < 0 {
			predicted = predicted[1:]
		}
		for i := 0; i < len(predicted) && order(predicted[i], g) == 0; i++ {
			if !t.params.labelled || t.params.equalLabels.same(g.Label, predicted[i].Label) {
				copy(predicted[1:], predicted[:i])
				predicted = predicted[1:]
				pairs++
				break
			}
		}
	}
	return pairs
}

func (t *treeTally) summary() *TreeSummary {
	return &TreeSummary{All: t.all.summary(), Cutoff: t.params.cutoff, Short: t.short.summary()}
}
