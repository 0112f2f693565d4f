package tokens

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Data is what a language's rules are learned from.
type Data struct {
	// Paragraphs hold sentences with their Text and Words. Without Words they teach only where sentences end.
	Paragraphs [][]schemas.Sentence
	// Text is raw text, with a sentence or a paragraph on a line.
	Text []string
	// Titles never end a sentence, Abbreviations may, and Numbering words are abbreviations only before a number.
	// They are given without their last stop, and join those that are learned.
	Titles, Abbreviations, Numbering []string
}

// folds is the number of parts of the treebank. Each is taught with the words of
// the others, so that the model meets as many unknown words as it will in use.
const folds = 8

// Train returns the files that Load reads.
func Train(d Data) method.Files {
	sentences := slices.Concat(d.Paragraphs...)
	t := generalTables()
	t.learnWords(d, sentences)
	t.learnClitics(sentences)
	l := &lesson{}
	for fold := range folds {
		from, to := fold*len(d.Paragraphs)/folds, (fold+1)*len(d.Paragraphs)/folds
		t.learnStems(slices.Concat(slices.Concat(d.Paragraphs[:from], d.Paragraphs[to:])...))
		r := t.rules()
		r.lesson = l
		for _, paragraph := range d.Paragraphs[from:to] {
			r.study(paragraph)
		}
	}
	t.learnStems(sentences)
	t.learnContractions(sentences)
	t.features, t.weights = l.fit()
	return method.Files{fileName: t.bytes()}
}

// starts returns the offset of each word in the sentence's text, or nil if they do not spell it.
func starts(s schemas.Sentence) (offsets []int) {
	at := 0
	for _, word := range s.Words {
		at = skipBlanks(s.Text, at)
		if !strings.HasPrefix(s.Text[at:], word) {
			return nil
		}
		offsets = append(offsets, at)
		at += len(word)
	}
	return offsets
}

// study cuts a paragraph as its treebank does, so that the lesson notes each doubtful place.
func (r *Rules) study(paragraph []schemas.Sentence) {
	var text strings.Builder
	ends := map[int]bool{}
	for _, s := range paragraph {
		text.WriteString(s.Text)
		ends[text.Len()] = true
		text.WriteByte(' ')
		offsets := starts(s)
		if offsets == nil {
			continue
		}
		r.lesson.cuts = map[int]bool{}
		for i, at := range offsets {
			r.lesson.cuts[at], r.lesson.cuts[at+len(s.Words[i])] = true, true
		}
		r.Words(nil, s.Text)
	}
	r.lesson.cuts = ends
	r.Sentences(nil, strings.TrimSpace(text.String()), false)
}

// lesson gathers examples.
type lesson struct {
	// cuts are the right ones in the text at hand.
	cuts     map[int]bool
	examples []example
}

type example struct {
	features []uint32
	guess    int
	isCut    bool
}

func (l *lesson) note(q question, place, guess int, clues []uint64) bool {
	e := example{guess: guess, isCut: l.cuts[place]}
	for n, clue := range clues {
		e.features = append(e.features, q.feature(n, clue))
	}
	l.examples = append(l.examples, e)
	return e.isCut
}

// fit is logistic regression by AdaGrad. It drops the weights that are too small to matter.
func (l *lesson) fit() (features []uint32, weights []int16) {
	const rounds, rate, damping, least = 10, 0.4, 0.3, 2
	type parameter struct{ weight, squares float64 }
	parameters := map[uint32]*parameter{}
	rows := make([][]*parameter, len(l.examples))
	for i, e := range l.examples {
		for _, feature := range e.features {
			if parameters[feature] == nil {
				parameters[feature] = &parameter{squares: damping}
			}
			rows[i] = append(rows[i], parameters[feature])
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range rounds {
		for _, i := range random.Perm(len(rows)) {
			odds := float64(l.examples[i].guess) / weightScale
			for _, p := range rows[i] {
				odds += p.weight
			}
			gradient := 1 / (1 + math.Exp(-odds))
			if l.examples[i].isCut {
				gradient--
			}
			for _, p := range rows[i] {
				p.squares += gradient * gradient
				p.weight -= rate * gradient / math.Sqrt(p.squares)
			}
		}
	}
	for _, feature := range slices.Sorted(maps.Keys(parameters)) {
		if weight := math.Round(parameters[feature].weight * weightScale); math.Abs(weight) >= least {
			features = append(features, feature)
			weights = append(weights, int16(max(-maxWeight, min(weight, maxWeight))))
		}
	}
	return features, weights
}
