package tagger

import (
	"math"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
)

// bigram is a hidden Markov model over the classes of tags.
type bigram struct {
	dictionary *dictionary
	// pairs counts class bigrams at from*(classes+1) + to; the last class is the edge.
	pairs       []int
	logCounts   []float32 // by class
	transitions *chain.Transitions
}

// TrainBigram counts a bigram tagger from the sentences that have the lexicon's tags.
func TrainBigram(l *lexicon.Lexicon, data []lexicon.Sentence) *Model {
	edge := l.Classes.Len()
	pairs := make([]int, (edge+1)*(edge+1))
	for _, s := range data {
		if s.Foreign != nil {
			continue
		}
		from := edge
		for _, tag := range s.Tags {
			to := int(l.ClassOf[tag])
			pairs[from*(edge+1)+to]++
			from = to
		}
		pairs[from*(edge+1)+edge]++
	}
	return newBigram(l, pairs)
}

// ReadBigram is the inverse of Write for a model from TrainBigram.
func ReadBigram(r *binfmt.Reader, l *lexicon.Lexicon) *Model {
	pairs := make([]int, (l.Classes.Len()+1)*(l.Classes.Len()+1))
	for i := range pairs {
		pairs[i] = r.Uint()
	}
	return newBigram(l, pairs)
}

// newBigram smooths the transitions as Witten and Bell do.
func newBigram(l *lexicon.Lexicon, pairs []int) *Model {
	b := &bigram{dictionary: newDictionary(l), pairs: pairs}
	width := l.Classes.Len() + 1
	counts, followers := make([]float64, width), make([]float64, width)
	total := float64(width)
	for i, n := range pairs {
		counts[i/width] += float64(n)
		followers[i/width] += float64(min(n, 1))
		total += float64(n)
	}
	for _, n := range counts {
		b.logCounts = append(b.logCounts, float32(math.Log(n+1)))
	}
	b.transitions = chain.NewTransitions(width-1, func(_, _ int32) bool { return true })
	weights := make([]float32, b.transitions.Len())
	label := func(class int) int32 { return int32((class+1)%width - 1) } // the edge is chain.Boundary
	for i, n := range pairs[:len(pairs)-1] {
		from, to := i/width, i%width
		unseen := followers[from] + 1
		p := (float64(n) + unseen*(counts[to]+1)/total) / (counts[from] + unseen)
		weights[b.transitions.Cell(label(from), label(to))] = float32(math.Log(p))
	}
	b.transitions.Update(func(cell int, _ float32) float32 { return weights[cell] })
	return newModel(b.dictionary, b, 1)
}

func (b *bigram) write(w *binfmt.Writer) {
	for _, n := range b.pairs {
		w.Uint(n)
	}
}

func (b *bigram) features() (n int) {
	for _, count := range b.pairs {
		n += min(count, 1)
	}
	return n
}

func (b *bigram) newDecoder() decoder {
	d := b.dictionary
	return &bigramDecoder{bigram: b, byTag: make([]float32, d.Tags.Len()), byClass: make([]float32, d.Classes.Len())}
}

type bigramDecoder struct {
	*bigram
	search         chain.Search
	scores         []int16
	byTag, byClass []float32
}

// excluded is the score of a class that the dictionary rules out. It outweighs
// any two transitions and still leaves room in sixteen bits.
const excluded = -60

func (b *bigramDecoder) decode(words []word, candidates func(*word) []int32) []int32 {
	width := b.transitions.Width()
	b.scores = slices.Grow(b.scores[:0], len(words)*width)[:len(words)*width]
	for i := range b.scores {
		b.scores[i] = excluded * chain.Unit
	}
	for i := range words {
		classes := candidates(&words[i])
		b.emit(&words[i], classes)
		var top float32 = impossible
		for _, class := range classes {
			top = max(top, b.byClass[class])
		}
		for _, class := range classes {
			b.scores[i*width+int(class)] = chain.Narrow(max(b.byClass[class]-top, excluded))
		}
	}
	return b.search.Best(b.transitions, b.scores)
}

// emit sets byClass to log P(word | class) for the given classes, up to a term
// that they share.
func (b *bigramDecoder) emit(w *word, classes []int32) {
	d := b.dictionary
	if d.Class(w.id) < 0 {
		d.guesser.scoreClasses(b.byClass, b.byTag, w.key)
	} else {
		clear(b.byClass)
		for _, use := range d.Entries[w.id].Uses {
			b.byClass[d.ClassOf[use.Tag]] += float32(use.Count)
		}
		for _, class := range classes {
			b.byClass[class] = float32(math.Log(float64(b.byClass[class]) + 0.01))
		}
	}
	for _, class := range classes {
		b.byClass[class] -= b.logCounts[class]
	}
}
