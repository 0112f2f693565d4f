package tagger

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
)

// toy returns text in which only the word before tells whether 會 is a noun.
func toy() (*lexicon.Lexicon, []lexicon.Sentence) {
	tags := lexicon.NewTagset(map[string]int{"Nhaa": 1, "Dbaa": 1, "VA11": 1, "VC2": 1, "Nab": 1, "Nac": 1}, true)
	texts := []string{"我/Nhaa 會/Dbaa 跑/VA11", "他/Nhaa 開/VC2 會/Nac", "我/Nhaa 買/VC2 桌子/Nab", "他/Nhaa 買/VC2 椅子/Nab"}
	var data []lexicon.Sentence
	for i := range 40 {
		s := lexicon.Sentence{Fold: i / len(texts)}
		for item := range strings.FieldsSeq(texts[i%len(texts)]) {
			word, tag, _ := strings.Cut(item, "/")
			s.Words, s.Tags = append(s.Words, word), append(s.Tags, tags.Tags.Find(tag))
		}
		data = append(data, s)
	}
	return lexicon.New(tags, data), data
}

func TestContextPicksTheClassAndTheWordItsTag(t *testing.T) {
	l, data := toy()
	crf, err := TrainCRF(t.Context(), l, data, chain.Config{})
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range []*Model{crf, TrainBigram(l, data)} {
		for words, want := range map[string]string{"他 會 跑": "Nhaa Dbaa VA11", "我 開 會": "Nhaa VC2 Nac", "他 買 箱子": "Nhaa VC2 Nab"} {
			if got := strings.Join(m.NewTagger().Tag(nil, strings.Fields(words)), " "); got != want {
				t.Errorf("%T tags %s as %s, want %s", m.sequence, words, got, want)
			}
		}
	}
}

func TestCommonWordsScoreAsTheirColumnsDo(t *testing.T) {
	l, data := toy()
	m, err := TrainCRF(t.Context(), l, data, chain.Config{})
	if err != nil {
		t.Fatal(err)
	}
	fast, plain := m.NewTagger(), m.NewTagger()
	plain.decoder.(*crfDecoder).reader.common = commonWords{}
	words := append(slices.Clone(l.Words.Names()), "箱子", "x")
	for _, a := range words {
		for _, b := range words {
			keys := []string{a, "會", b, "箱子"}
			got, want := fast.Tag(nil, keys), plain.Tag(nil, keys)
			if p, q := fast.LogLikelihood(), plain.LogLikelihood(); !slices.Equal(got, want) || math.Abs(p-q) > 1e-9 || p >= 0 {
				t.Fatalf("%v: %v at %g, want %v at %g", keys, got, p, want, q)
			}
		}
	}
}
