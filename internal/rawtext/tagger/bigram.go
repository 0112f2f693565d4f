package tagger

import (
	"math"

	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
	"github.com/chunkbeam/chunkbeam/internal/wire"
)

// bigram is a hidden Markov model over the classes of tags.
type bigram struct {
	model *Model
	// pairs counts class bigrams at from*(classes+1) + to; the last class is the edge.
	pairs     []int
	logCounts []float32 // by class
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
func ReadBigram(r *wire.Reader, l *lexicon.Lexicon) *Model {
	pairs := make([]int, (l.Classes.Len()+1)*(l.Classes.Len()+1))
	for i := range pairs {
		pairs[i] = r.Uint()
	}
	return newBigram(l, pairs)
}

// newBigram smooths the transitions as Witten and Bell do.
func newBigram(l *lexicon.Lexicon, pairs []int) *Model {
	m := newModel(l)
	b := &bigram{model: m, pairs: pairs}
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
	m.scorer, m.trusted = b, 1
	m.transitions = newTransitions(width-1, func(from, to int) float64 {
		weight := followers[from] + 1
		return math.Log((float64(pairs[from*width+to]) + weight*(counts[to]+1)/total) / (counts[from] + weight))
	})
	return m
}

func (b *bigram) write(w *wire.Writer) {
	for _, n := range b.pairs {
		w.Uint(n)
	}
}

func (b *bigram) newEmitter() emitter {
	l := b.model.lexicon
	return &bigramEmitter{bigram: b, byTag: make([]float32, l.Tags.Len()), byClass: make([]float32, l.Classes.Len())}
}

type bigramEmitter struct {
	*bigram
	words          []word
	byTag, byClass []float32
}

func (e *bigramEmitter) read(words []word) { e.words = words }

// emit gives log P(word | class), up to a term that the classes share.
func (e *bigramEmitter) emit(scores []float32, i int, classes []int32) {
	l, w := e.model.lexicon, &e.words[i]
	if l.Class(w.id) >= 0 {
		clear(e.byClass)
		for _, use := range l.Entries[w.id].Uses {
			e.byClass[l.ClassOf[use.Tag]] += float32(use.Count)
		}
		for k, class := range classes {
			scores[k] = float32(math.Log(float64(e.byClass[class])+0.01)) - e.logCounts[class]
		}
		return
	}
	e.model.guesser.score(e.byTag, w.key)
	for class := range e.byClass {
		e.byClass[class] = -math.MaxFloat32
	}
	for tag, s := range e.byTag {
		e.byClass[l.ClassOf[tag]] = max(e.byClass[l.ClassOf[tag]], s)
	}
	for k, class := range classes {
		scores[k] = e.byClass[class] - e.logCounts[class]
	}
}
