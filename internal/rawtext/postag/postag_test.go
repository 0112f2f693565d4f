package postag

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// invented returns sentences in which endings tell most tags, and only the word before tells that of "can".
func invented(seed uint64, sentences int) (data []schemas.Sentence) {
	random := rand.New(rand.NewPCG(seed, 0))
	stem := func() string {
		const letters = "bfgkmpvz"
		return string([]byte{letters[random.IntN(8)], "aiou"[random.IntN(4)], letters[random.IntN(8)], letters[random.IntN(8)]})
	}
	for range sentences {
		text := "The/DT " + stem() + "tion/NN " + stem() + "ed/VBD the/DT can/NN ./."
		if random.IntN(2) == 0 {
			text = `"/` + "`` K" + stem() + "/NNP can/MD " + stem() + `ise/VB (/-LRB- 17/CD )/-RRB- "/''`
		}
		data = append(data, methodtest.Sentence(text))
	}
	return data
}

func trained(t *testing.T) *Model {
	m, err := Train(t.Context(), invented(1, 400), chain.Config{L1: 0.05, L2: 1, Epochs: 8, Rate: 0.2})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func stored(m *Model) []byte {
	w := binfmt.NewWriter("test")
	m.Write(w)
	return w.Bytes()
}

func TestNewWordsGetTheTagsOfTheirSpellingAndPlace(t *testing.T) {
	tagger := trained(t).NewTagger()
	for _, s := range invented(2, 50) {
		for _, retype := range []func(string) string{strings.Clone, strings.ToLower, strings.ToUpper, headlineCase} {
			words := slices.Clone(s.Words)
			for i := range words {
				words[i] = retype(words[i])
			}
			if got := tagger.Tag(nil, words); !slices.Equal(got, s.Tags) {
				t.Fatalf("%v: got %v, want %v", words, got, s.Tags)
			}
		}
	}
}

func TestOddWordsGetATag(t *testing.T) {
	tagger := trained(t).NewTagger()
	words := []string{"", "\xff\xfe", "\u00ad", "👨‍👩‍👧", strings.Repeat("é", 5000), "a b", "--"}
	if got := tagger.Tag([]string{"kept"}, words); len(got) != 1+len(words) || got[0] != "kept" {
		t.Errorf("got %q", got)
	}
	if got := tagger.Tag(nil, nil); got != nil {
		t.Errorf("no words get %q", got)
	}
}

func TestKnowsIgnoresCaseAndDigits(t *testing.T) {
	tagger := trained(t).NewTagger()
	for word, want := range map[string]bool{"CAN": true, "c\u00adan": true, "４2": true, "-LRB-": true, "cane": false, "7": false} {
		if tagger.Knows(word) != want {
			t.Errorf("Knows(%q) is not %v", word, want)
		}
	}
}

// The twin describes every word in full, and sums each feature's weights.
func TestFormsScoreAsTheirFeaturesDo(t *testing.T) {
	m := trained(t)
	tagger, slow := m.NewTagger(), reader{speller: speller{lexicon: m.lexicon}, forms: m.forms}
	for _, s := range slices.Concat(invented(1, 10), invented(3, 10)) {
		tagger.Tag(nil, s.Words)
		best := tagger.decoder.NBest(1)[0]
		ids := m.chain.Index().Find(nil, slow.readInFull(s.Words, m.lexicon.entries))
		score, prev := 0.0, int32(chain.Boundary)
		for i, label := range best.Labels {
			score, prev = score+m.chain.Transition(prev, label), label
			for _, id := range ids[i*len(ids)/len(s.Words) : (i+1)*len(ids)/len(s.Words)] {
				score += weight(m.chain, id, label)
			}
		}
		score += m.chain.Transition(prev, chain.Boundary)
		if score != best.Score {
			t.Errorf("%v: the decoder scores %v, and the features %v", s.Words, best.Score, score)
		}
	}
	if got := tagger.reader.read([]string{"can", "cane"}).Column(form); got[0] == feature.Unknown || got[1] != feature.Unknown {
		t.Errorf("the forms are %v", got)
	}
}

func weight(m *chain.Model, id, label int32) float64 {
	if id < 0 {
		return 0
	}
	for _, w := range m.Weights(id) {
		if int32(w.Label) == label {
			return float64(w.Value) / chain.Unit
		}
	}
	return 0
}

func TestAModelIsTheSameEachTimeAndSurvivesItsFile(t *testing.T) {
	file := stored(trained(t))
	if !bytes.Equal(file, stored(trained(t))) {
		t.Error("two trainings differ")
	}
	r := binfmt.NewReader(file, "test")
	m := Read(r)
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	s := invented(4, 1)[0]
	if got := m.NewTagger().Tag(nil, s.Words); !slices.Equal(got, s.Tags) || !bytes.Equal(file, stored(m)) {
		t.Errorf("got %v, want %v and the same file", got, s.Tags)
	}
	for size := 0; size < len(file); size += 1 + len(file)/100 {
		r := binfmt.NewReader(file[:size], "test")
		Read(r)
		if r.Close() == nil {
			t.Errorf("the first %d bytes pass for a model", size)
		}
	}
}

func TestTrainingNeedsWords(t *testing.T) {
	if _, err := Train(t.Context(), nil, chain.Config{Epochs: 1}); err == nil {
		t.Error("no error")
	}
}

func TestShapesAndAffixes(t *testing.T) {
	for word, want := range map[string]string{"Mid-1990s": "Aa-0a", "NATO": "AA", "«": `"`, "¿": ",", "₹5": "$0", "👍🏽": "☺", "किताब": "x"} {
		if got := new(speller).shape(word); got != want {
			t.Errorf("%s has the shape %s, want %s", word, got, want)
		}
	}
	if got := []string{affix("été", 2), affix("été", -3), affix("été", -4)}; !slices.Equal(got, []string{"ét", "été", ""}) {
		t.Errorf("got %q", got)
	}
}
