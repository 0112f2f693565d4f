package unspaced_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/postag"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/unspaced"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// The two Thai sentences differ only in their vowel marks.
var lessons = []string{
	"他/PN 买/VV 书/NN 。/PU", "学生/NN 喜欢/VV 马克·吐温/NR 。/PU", "ねこ/NN が/P ミルク/NN を/P のむ/VV", "กิน/VV นม/NN", "กันนม/NR", "น้ำ/NN ดำ/VA",
}

func train(t *testing.T) (*unspaced.Model, *postag.Model) {
	t.Helper()
	var data []schemas.Sentence
	for _, lesson := range slices.Repeat(lessons, 40) {
		data = append(data, methodtest.Sentence(lesson))
	}
	data = append(data, slices.Repeat([]schemas.Sentence{{Words: []string{"老师", "买", "书"}}}, 20)...)
	config := chain.Config{L2: 0.1, Epochs: 10}
	m, tagger, err := unspaced.Train(t.Context(), data, unspaced.Training{
		Variants: "買 买\n書 书\n學 学\n", Dictionary: map[string]byte{"學生": 1}, Segmenter: config, Tagger: config,
	})
	if err != nil {
		t.Fatal(err)
	}
	return m, tagger
}

func TestAStoredModelGivesWhatItLearned(t *testing.T) {
	trained, tagger := train(t)
	w, again := binfmt.NewWriter("test"), binfmt.NewWriter("test")
	trained.Write(w)
	r := binfmt.NewReader(w.Bytes(), "test")
	m := unspaced.Read(r)
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	second, _ := train(t)
	second.Write(again)
	if !bytes.Equal(w.Bytes(), again.Bytes()) {
		t.Error("training twice gives two models")
	}
	check := func(lexicon, text, want string) {
		user, err := m.UserWords(lexicon)
		if err != nil {
			t.Fatal(err)
		}
		words, tags := m.NewAnalyser(tagger, user).Analyse(nil, nil, text)
		if s := methodtest.Sentence(want); !slices.Equal(words, s.Words) || !slices.Equal(tags, s.Tags) {
			t.Errorf("%q gives %q %v, want %s", text, words, tags, want)
		}
	}
	for _, lesson := range lessons {
		check("", strings.Join(methodtest.Sentence(lesson).Words, ""), lesson)
	}
	check("", "他買書。", "他/PN 買/VV 書/NN 。/PU")
	check("", "\ufeffกิน\u200bนม ", "กิน/VV นม/NN")
	check("", " \u200b", "")
	check("买书 100 XX\n", "他買書。", "他/PN 買書/XX 。/PU")
}
