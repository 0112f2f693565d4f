package model

import (
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// parse reads "word/TAG" tokens, where "[LABEL" opens a chunk and "]" closes it.
func parse(text string) (s schemas.Sentence) {
	for _, token := range strings.Fields(text) {
		switch word, tag, _ := strings.Cut(token, "/"); {
		case token == "]":
			s.Chunks[len(s.Chunks)-1].End = len(s.Words)
		case token[0] == '[':
			s.Chunks, s.Method = append(s.Chunks, schemas.Chunk{Start: len(s.Words), Label: token[1:]}), schemas.MethodGold
		default:
			s.Words, s.Tags = append(s.Words, word), append(s.Tags, tag)
		}
	}
	return s
}

var clauses = []schemas.Sentence{
	parse("[NP 我/Nhaa ] [V 看/VC2 ] [NP 書/Nab ] 。/PERIODCATEGORY"),
	parse("[NP 貓/Nab 、/Caa 狗/Nab ] [V 來/VA11 ] ，/COMMACATEGORY [V 是/V_11 ] [NP 客/Nab ] 。/PERIODCATEGORY"),
}

func open(t *testing.T, s Spec, data []schemas.Sentence) *Model {
	t.Helper()
	m, err := train(t, s, data).Open(Use{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestAModelOfClausesTakesTextAsTaggersWriteIt(t *testing.T) {
	b := open(t, Spec{Methods: []string{"btm"}}, clauses).NewBracketer(true)
	for name, want := range map[string]string{
		"two clauses":      "[NP 貓/Nab 、/Caa 狗/Nab ] [V 來/VA11 ] ；/SEMICOLONCATEGORY [NP 我/Nhaa ] [V 看/VC2 ] [NP 書/Nab ]",
		"one is declined":  "啊/I ！/EXCLANATIONCATEGORY [V 是/V_11 ] [NP 客/Nab ] 。/PERIODCATEGORY",
		"corpus tags":      "[NP 貓/Na 、/PAUSECATEGORY 狗/Na ] [V 來/VA ] ，/COMMACATEGORY [V 是/SHI ] [NP 客/Na ]",
		"another case":     "[NP 我/NHAA ] [V 看/vc2 ] [NP 書/nab ] 。/periodcategory",
		"marks tagged PU":  "[V 是/V_11 ] [NP 客/Nab ] ，/PU [V 是/V_11 ] [NP 客/Nab ] 。/PU",
		"quotes":           "「/PARENTHESISCATEGORY [NP 貓/Nab 」/PARENTHESISCATEGORY 、/Caa 狗/Nab ] [V 來/VA11 ]",
		"nothing but mark": "。/PERIODCATEGORY",
	} {
		s := parse(want)
		wantMatched := s.Method != ""
		if b.Bracket(&s); corpus.Brackets(&s) != want || (s.Method == "btm") != wantMatched {
			t.Errorf("%s: got %s by %q, want %s", name, corpus.Brackets(&s), s.Method, want)
		}
	}
}

func TestACascadeNamesTheMembersThatAnswered(t *testing.T) {
	b := open(t, Spec{Methods: []string{"btm", "ngram"}}, clauses).NewBracketer(false)
	for text, want := range map[string]string{
		"是/V_11 客/Nab": "btm", "客/Nab 是/V_11": "ngram", "客/Nab 是/V_11 ，/COMMACATEGORY 是/V_11 客/Nab": "btm,ngram",
	} {
		s := parse(text)
		if b.Bracket(&s); s.Method != want {
			t.Errorf("%s: by %q, want %q", text, s.Method, want)
		}
	}
}

func TestATreeKeepsTheInputsTags(t *testing.T) {
	b := open(t, Spec{Methods: []string{"phi2-tree"}}, []schemas.Sentence{parse("a/DT dog/NN barks/VBZ")}).NewBracketer(false)
	s := parse("a/dt dog/nn")
	if b.Bracket(&s); !strings.Contains(s.Tree, "(dt a) (nn dog)") {
		t.Errorf("the tree is %s", s.Tree)
	}
}

func TestNoFoldPredictsASentenceThatItLearned(t *testing.T) {
	// Every sentence has its own tags, so BTM can match only those that it was trained on.
	var data []schemas.Sentence
	for _, letter := range "abcdefghijklmnopqrstuvwxyz" {
		data = append(data, parse("[NP x/"+string(letter)+" ] [VP y/V ]"))
	}
	held := open(t, Spec{Methods: []string{"btm"}, Folds: 4}, data).Calibration.HeldOut
	if held.Sentences != 26 || held.Declined != 26 {
		t.Errorf("%d sentences were held out and %d declined, want all 26", held.Sentences, held.Declined)
	}
}

func TestLargeTreebanksNeedFewFoldsAndAnEvenSample(t *testing.T) {
	spec := Spec{Methods: []string{"crf", "svm"}, Folds: 5, RawText: "crf"}
	for _, c := range []struct{ sentences, chunks, folds int64 }{{5, 20, 0}, {100, 0, 0}, {100, 400, 5}, {8000, 30000, 3}, {1e6, 1e7, 1}} {
		if got := len(spec.Tasks(Size{c.sentences, c.chunks, 1})); got != 1+2*int(1+c.folds) {
			t.Errorf("%+v: %d tasks", c, got)
		}
	}
	var halves [2]int
	const n = 7*MaxFoldSentences + 4
	for i := range int64(n) {
		if InFoldSample(i, n) {
			halves[2*i/n]++
		}
	}
	if !slices.Equal(halves[:], []int{MaxFoldSentences / 2, MaxFoldSentences / 2}) {
		t.Errorf("the sample has %v sentences from each half", halves)
	}
}
