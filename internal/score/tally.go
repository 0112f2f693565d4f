package score

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Tally sums the scores of pairs of sentences in bounded memory. The zero
// value is ready for use by one goroutine; set the options before Add.
type Tally struct {
	// Known reports whether training saw a word. It gives recall on unseen words.
	Known func(word string) bool
	// Layer is the POS layer at which tags are also scored; 0 means 2.
	Layer int
	// Evalb says how trees are scored; nil means DefaultEvalb.
	Evalb *EvalbParams

	tokens                      int64
	withOutside, boundary       Counts
	goldLabels, predictedLabels bool
	matched, unmatched          setCounts
	methods                     map[string]*setCounts
	types                       map[string]*Counts
	bands                       [lengthBands]setCounts
	lengths                     [LongChunk + 1]ChunkLength
	cutoffs                     cutoffCounts
	words                       wordCounts
	trees                       treeTally
	brackets                    bracketTally
	mistakes                    mistakeTable

	gold, predicted       side
	goldBuf, predictedBuf []schemas.Chunk
	edges                 []edge
	nesting               nesting
}

const (
	// Sentences are grouped by length in bands of bandWidth words; the last is open.
	bandWidth   = 10
	lengthBands = 5
	// maxNames bounds the labels and methods told apart; further ones share otherName.
	maxNames  = 10000
	otherName = "(other)"
)

// setCounts are the sums behind a Set.
type setCounts struct {
	sentences            int64
	labelled, unlabelled Counts
	crossing             crossingCounts
}

func (s *setCounts) add(d setCounts) {
	s.sentences += d.sentences
	s.labelled = s.labelled.Plus(d.labelled)
	s.unlabelled = s.unlabelled.Plus(d.unlabelled)
	s.crossing.add(d.crossing)
}

func (s setCounts) summary(name string, total int64) Set {
	return Set{name, s.sentences, percent(s.sentences, total), s.labelled.score(), s.unlabelled.score(), s.crossing.summary()}
}

// Add scores one sentence. The two sides may be segmented differently but must
// spell the same text; if not, the error names the first differing word and
// nothing is counted. Add keeps no reference to either sentence.
//
// A prediction without chunks counts as declined if its Method is empty, or is
// schemas.MethodGold, as that of an all-O sentence read from CoNLL is.
func (t *Tally) Add(gold, predicted *schemas.Sentence) error {
	g, p := &t.gold, &t.predicted
	if err := layOut(g, p, gold, predicted); err != nil {
		return err
	}
	one := setCounts{sentences: 1, labelled: Spans(g.spans, p.spans, true), unlabelled: Spans(g.spans, p.spans, false)}
	if len(p.Chunks) == 0 && p.root == nil && (p.Method == "" || p.Method == schemas.MethodGold) {
		t.unmatched.add(one)
	} else {
		one.crossing = t.cross()
		t.matched.add(one)
		entry(&t.methods, p.Method).add(one)
		t.cutoffs.addSentence(p.Chunks, one)
		t.mistakes.add(g, p)
	}
	t.tokens += int64(len(g.Words))
	t.cutoffs.words += int64(len(p.Words))
	t.bands[bandOf(len(g.Words))].add(one)
	t.addChunks()
	t.goldBuf, t.predictedBuf = g.appendWithOutside(t.goldBuf[:0]), p.appendWithOutside(t.predictedBuf[:0])
	t.withOutside = t.withOutside.Plus(Spans(t.goldBuf, t.predictedBuf, false))
	t.boundary = t.boundary.Plus(t.boundaries())
	t.words.add(g, p, t.Known, t.layer())
	if g.root != nil {
		t.trees.add(t.Evalb, g.root, p.root)
		t.brackets.add(t.Evalb, g, p)
	}
	return nil
}

// bandOf returns the band of a sentence's length.
func bandOf(words int) int { return min(max(words-1, 0)/bandWidth, lengthBands-1) }

func bandName(band int) string {
	if band == lengthBands-1 {
		return fmt.Sprintf("%d+", band*bandWidth+1)
	}
	return fmt.Sprintf("%d-%d", band*bandWidth+1, (band+1)*bandWidth)
}

// entry returns the value for a name, making it if need be.
func entry[V any](m *map[string]*V, name string) *V {
	if v := (*m)[name]; v != nil {
		return v
	}
	if *m == nil {
		*m = map[string]*V{}
	}
	if len(*m) >= maxNames && name != otherName {
		return entry(m, otherName)
	}
	v := new(V)
	(*m)[strings.Clone(name)] = v
	return v
}

// addChunks counts each chunk by its label, length and confidence.
func (t *Tally) addChunks() {
	for _, c := range t.gold.Chunks {
		entry(&t.types, c.Label).Gold++
		t.lengths[min(c.End-c.Start, LongChunk)].Gold++
		t.goldLabels = t.goldLabels || c.Label != schemas.NoLabel
	}
	gold := t.gold.spans
	for i, c := range t.predicted.Chunks {
		span := t.predicted.spans[i]
		for len(gold) > 0 && gold[0].Start < span.Start {
			gold = gold[1:]
		}
		exact := len(gold) > 0 && gold[0].Start == span.Start && gold[0].End == span.End
		right := exact && gold[0].Label == c.Label
		if exact {
			gold = gold[1:]
		}

		counts, length := entry(&t.types, c.Label), &t.lengths[min(c.End-c.Start, LongChunk)]
		counts.Predicted++
		counts.Correct += count(right)
		length.Predicted++
		length.Exact += count(exact)
		t.cutoffs.addChunk(c, exact, right)
		t.predictedLabels = t.predictedLabels || c.Label != schemas.NoLabel
	}
}

func count(yes bool) int64 {
	if yes {
		return 1
	}
	return 0
}

// edge is what meets at a position.
type edge struct{ gold, predicted, opening bool }

// boundaries compares the positions at which chunks start or end. The start
// of a sentence or Sinica clause is left out, so that chunks which cover it
// have one boundary each.
func (t *Tally) boundaries() Counts {
	g := &t.gold
	t.edges = append(t.edges[:0], make([]edge, g.end()+1)...)
	t.edges[0].opening = true
	for i, tag := range g.Tags {
		if tagset.IsMark(tag) {
			t.edges[g.at[i+1]].opening = true
		}
	}
	for _, c := range g.spans {
		t.edges[c.Start].gold, t.edges[c.End].gold = true, true
	}
	for _, c := range t.predicted.spans {
		t.edges[c.Start].predicted, t.edges[c.End].predicted = true, true
	}
	var c Counts
	for _, e := range t.edges {
		if !e.opening {
			c = c.Plus(Counts{count(e.gold && e.predicted), count(e.gold), count(e.predicted)})
		}
	}
	return c
}

func (t *Tally) layer() int {
	if t.Layer > 0 {
		return t.Layer
	}
	return 2
}

// Summary returns the scores so far.
func (t *Tally) Summary() Summary {
	all := t.matched
	all.add(t.unmatched)
	total := all.sentences
	s := Summary{
		Sentences:     total,
		Tokens:        t.tokens,
		HasLabels:     t.goldLabels && t.predictedLabels,
		Labelled:      all.labelled.score(),
		Unlabelled:    all.unlabelled.score(),
		WithOutside:   t.withOutside.score(),
		Boundary:      t.boundary.score(),
		TokenAccuracy: percent(t.words.chunkLabels, t.tokens),
		Coverage:      percent(t.matched.sentences, total),
		Matched:       t.matched.summary("matched", total),
		Unmatched:     t.unmatched.summary("unmatched", total),
		Crossing:      all.crossing.summary(),
		Cutoffs:       t.cutoffs.summary(all),
		Segmentation:  t.words.segmentation(),
		Tagging:       t.words.tagging(t.layer()),
		Mistakes:      t.mistakes.commonest(),
	}
	if s.Brackets = t.brackets.summary(); s.Brackets != nil {
		s.Trees = t.brackets.trees.summary()
	} else if t.trees.all.sentences > t.trees.all.skipped {
		s.Trees = t.trees.summary()
	}
	for _, name := range slices.Sorted(maps.Keys(t.methods)) {
		s.Methods = append(s.Methods, t.methods[name].summary(name, total))
	}
	s.Types, s.Macro = t.typeScores()
	s.ByLength, s.UpToLength = t.lengthSets(total)
	for words, length := range t.lengths {
		if length.Words = words; length.Gold+length.Predicted > 0 {
			s.ChunkLengths = append(s.ChunkLengths, length)
		}
	}
	return s
}

func (t *Tally) typeScores() (types []Type, macro Rates) {
	for _, label := range slices.Sorted(maps.Keys(t.types)) {
		score := t.types[label].score()
		types = append(types, Type{label, score})
		macro = Rates{macro.Precision + score.Precision, macro.Recall + score.Recall, macro.F + score.F}
	}
	n := float64(max(len(types), 1))
	return types, Rates{macro.Precision / n, macro.Recall / n, macro.F / n}
}

func (t *Tally) lengthSets(total int64) (bands, upTo []Set) {
	var sum setCounts
	for i, band := range t.bands {
		if i < lengthBands-1 {
			sum.add(band)
			upTo = append(upTo, sum.summary(fmt.Sprintf("1-%d", (i+1)*bandWidth), total))
		}
		if band.sentences > 0 {
			bands = append(bands, band.summary(bandName(i), total))
		}
	}
	return bands, upTo
}
