// Package methodtest holds what the tests of chunking methods share: sentences
// written as text, random treebanks, and checks of the method contract.
package methodtest

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Sentence reads "[NP the/DT cat/NN ] sat/VBD". A token without a slash is both
// word and tag. The sentence is gold if it has a chunk.
func Sentence(text string) schemas.Sentence {
	var s schemas.Sentence
	for _, field := range strings.Fields(text) {
		switch {
		case field == "]":
			s.Chunks[len(s.Chunks)-1].End, s.Method = len(s.Words), schemas.MethodGold
		case field[0] == '[':
			s.Chunks = append(s.Chunks, schemas.Chunk{Start: len(s.Words), Label: field[1:], Confidence: 1})
		default:
			word, tag, tagged := strings.Cut(field, "/")
			if !tagged {
				tag = word
			}
			s.Words, s.Tags = append(s.Words, word), append(s.Tags, tag)
		}
	}
	return s
}

// Clause returns a sentence as a chunker gets it.
func Clause(s schemas.Sentence) method.Clause { return method.NewClause(s.Words, s.Tags) }

// Sentences reads each text with Sentence.
func Sentences(texts ...string) []schemas.Sentence {
	data := make([]schemas.Sentence, len(texts))
	for i, text := range texts {
		data[i] = Sentence(text)
	}
	return data
}

// Bracket chunks the Sentence of a text, and returns "[NP the cat] sat", or
// "declined".
func Bracket(m method.Model, text string) string {
	s := Sentence(text)
	chunks, ok := m.NewChunker(true).Chunk(nil, Clause(s))
	if !ok {
		return "declined"
	}
	for _, c := range chunks {
		s.Words[c.Start] = "[" + c.Label + " " + s.Words[c.Start]
		s.Words[c.End-1] += "]"
	}
	return strings.Join(s.Words, " ")
}

// Random returns gold sentences of up to maxWords words, over so many tags.
// Their chunks cover them and have one to four words.
func Random(seed uint64, sentences, maxWords, tags int) []schemas.Sentence {
	r := rand.New(rand.NewPCG(seed, 0))
	data := make([]schemas.Sentence, sentences)
	for i := range data {
		s, n := &data[i], 1+r.IntN(maxWords)
		for range n {
			s.Tags = append(s.Tags, fmt.Sprint("t", r.IntN(tags)))
		}
		s.Words, s.Method = s.Tags, schemas.MethodGold
		for start := 0; start < n; {
			end := min(n, start+1+r.IntN(4))
			s.Chunks = append(s.Chunks, schemas.Chunk{Start: start, End: end, Label: fmt.Sprint("L", r.IntN(3)), Confidence: 1})
			start = end
		}
	}
	return data
}

// With returns options that hold the given names and values of parameters.
func With(pairs ...string) method.Options {
	o := method.Options{Params: map[string]string{}}
	for pair := range slices.Chunk(pairs, 2) {
		o.Params[pair[0]] = pair[1]
	}
	return o
}

// Train trains a method or fails the test.
func Train(tb testing.TB, m method.Method, data []schemas.Sentence, o method.Options) method.Model {
	tb.Helper()
	model, err := m.Train(tb.Context(), data, o)
	if err != nil {
		tb.Fatal(err)
	}
	return model
}

// Result is how a model did on the sentences that it did not decline.
type Result struct {
	Labelled, Unlabelled score.Counts
	// Filled is Unlabelled with each word outside all chunks counted as a chunk.
	Filled score.Counts
	// Coverage is the percentage of sentences that were not declined.
	Coverage float64
	// Sure and Doubtful are the unlabelled precision of the more and of the
	// less confident half of the chunks, and Expected their mean confidence,
	// all in percent.
	Sure, Doubtful, Expected float64
}

// Score brackets gold sentences and compares.
func Score(m method.Model, gold []schemas.Sentence) (r Result) {
	type outcome struct {
		confidence float64
		counts     score.Counts
	}
	var outcomes []outcome
	chunker := m.NewChunker(true)
	for _, s := range gold {
		chunks, ok := chunker.Chunk(nil, Clause(s))
		if !ok {
			continue
		}
		n := Clause(s).Len
		r.Coverage += 100 / float64(len(gold))
		r.Labelled = r.Labelled.Plus(score.Spans(s.Chunks, chunks, true))
		r.Unlabelled = r.Unlabelled.Plus(score.Spans(s.Chunks, chunks, false))
		r.Filled = r.Filled.Plus(score.Spans(fill(s.Chunks, n), fill(chunks, n), false))
		for i, c := range chunks {
			outcomes = append(outcomes, outcome{c.Confidence, score.Spans(s.Chunks, chunks[i:i+1], false)})
		}
	}
	slices.SortStableFunc(outcomes, func(a, b outcome) int { return int(1e6 * (b.confidence - a.confidence)) })
	var halves [2]score.Counts
	for i, o := range outcomes {
		half := &halves[2*i/len(outcomes)]
		*half = half.Plus(o.counts)
		r.Expected += 100 * o.confidence / float64(len(outcomes))
	}
	r.Sure, r.Doubtful = halves[0].Precision(), halves[1].Precision()
	return r
}

func fill(chunks []schemas.Chunk, words int) (filled []schemas.Chunk) {
	for at := 0; at < words; at = filled[len(filled)-1].End {
		next := schemas.Chunk{Start: at, End: at + 1}
		if len(chunks) > 0 && chunks[0].Start == at {
			next, chunks = chunks[0], chunks[1:]
		}
		filled = append(filled, next)
	}
	return filled
}

// Contract checks what every method promises: the order of the training data
// does not matter; a loaded model saves and brackets as the trained one does;
// chunks are in order, with or without confidence; bracketing allocates
// nothing; and a missing or cut file is refused.
func Contract(t *testing.T, m method.Method, train, test []schemas.Sentence, o method.Options) {
	t.Helper()
	save := func(model method.Model) method.Files {
		files, err := model.Save()
		if err != nil {
			t.Fatal(err)
		}
		return files
	}
	trained := Train(t, m, train, o)
	files := save(trained)
	loaded, err := m.Load(files, o)
	if err != nil {
		t.Fatal(err)
	}
	backwards := slices.Clone(train)
	slices.Reverse(backwards)
	for _, other := range []method.Model{loaded, Train(t, m, backwards, o)} {
		if !maps.EqualFunc(files, save(other), bytes.Equal) {
			t.Error("the same model was saved as other bytes")
		}
	}
	if len(loaded.Describe(3)) == 0 {
		t.Error("the model describes nothing")
	}
	for _, s := range test {
		compare(t, trained, loaded, s)
	}

	chunker, chunks := loaded.NewChunker(true), []schemas.Chunk(nil)
	if n := testing.AllocsPerRun(1, func() {
		for _, s := range test {
			chunks, _ = chunker.Chunk(chunks[:0], Clause(s))
		}
	}); n > 0 {
		t.Errorf("bracketing allocates %g times", n)
	}
	for name, data := range files {
		for _, size := range []int{0, min(len(data)/2, 20)} {
			damaged := maps.Clone(files)
			damaged[name] = data[:size]
			if _, err := m.Load(damaged, o); err == nil {
				t.Errorf("%s was loaded from its first %d bytes", name, size)
			}
		}
	}
}

func compare(t *testing.T, trained, loaded method.Model, s schemas.Sentence) {
	t.Helper()
	want, _ := trained.NewChunker(true).Chunk(nil, Clause(s))
	got, _ := loaded.NewChunker(true).Chunk(nil, Clause(s))
	plain, _ := loaded.NewChunker(false).Chunk(nil, Clause(s))
	sameSpan := func(a, b schemas.Chunk) bool { return a.Start == b.Start && a.End == b.End && a.Label == b.Label }
	if !slices.Equal(got, want) || !slices.EqualFunc(plain, want, sameSpan) {
		t.Fatalf("%v: trained %v, loaded %v, without confidence %v", s.Tags, want, got, plain)
	}
	at := 0
	for _, c := range got {
		inRange := c.Confidence >= 0 && c.Confidence <= 1
		if c.Start < at || c.End <= c.Start || c.End > Clause(s).Len || c.Label == "" || !inRange {
			t.Fatalf("%v: faulty chunk %v", s.Tags, c)
		}
		at = c.End
	}
	if e, ok := loaded.(method.Explainer); ok && len(e.Explain(Clause(s))) == 0 {
		t.Fatalf("%v: no explanation", s.Tags)
	}
}

// Benchmark times bracketing with confidence, by a cascade of models.
func Benchmark(b *testing.B, data []schemas.Sentence, models ...method.Model) {
	var chunkers []method.Chunker
	for _, m := range models {
		chunkers = append(chunkers, m.NewChunker(true))
	}
	var chunks []schemas.Chunk
	var tokens int
	for b.Loop() {
		for i := range data {
			tokens += len(data[i].Tags)
			for _, c := range chunkers {
				var ok bool
				chunks, ok = c.Chunk(chunks[:0], Clause(data[i]))
				if ok {
					break
				}
			}
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(tokens), "ns/token")
}
