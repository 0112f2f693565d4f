package model

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func taughtBy(times int, texts ...string) []schemas.Sentence {
	data := repeated(times, texts...)
	for i := range data {
		data[i].Method = method.Taught
	}
	return data
}

func TestTaughtTextIsLearnedButNeverHeldOut(t *testing.T) {
	const known, taught = "[NP the/DT dog/NN ] [VP ran/VBD ] ./.", "[NP the/DT cat/NN ] [VP ran/VBD ] [PP to/TO ] [NP me/PRP ] ./."
	// The teacher also has the treebank's sentence, and gets it wrong.
	data := slices.Concat(repeated(20, known), taughtBy(200, taught, "[VP the/DT ] [PP dog/NN ran/VBD ] ./."))
	for _, name := range []string{"crf", "mbl", "btm"} {
		m := open(t, Spec{Methods: []string{name}, Folds: 2}, data)
		wantBrackets(t, m.NewBracketer(true), known)
		wantBrackets(t, m.NewBracketer(true), taught)
		if m.Calibration.HeldOut.Sentences != 20 || m.Taught.Sentences != 400 {
			t.Errorf("%s: calibrated on %s, and taught by %s", name, m.PromiseBasis(), m.Taught)
		}
	}
}

func TestATeacherAloneCannotPromise(t *testing.T) {
	const text = "[NP the/DT dog/NN ] [VP ran/VBD ] ./."
	m := open(t, Spec{Folds: 5}, taughtBy(200, text))
	wantBrackets(t, m.NewBracketer(true), text)
	if _, err := m.Cutoff(0.9, false); !errors.Is(err, ErrOnlyTaught) {
		t.Errorf("got %v", err)
	}
}

func TestTheTreebankOutweighsMuchTaughtText(t *testing.T) {
	treebank, taught := repeated(10, "[NP a/NN ]"), taughtBy(160, "[NP b/NN ]")
	spec := Spec{Taught: NewTaught(160, 160, 10)}
	mbl, _ := methods.Find("mbl")
	if data, _ := spec.withTaught(mbl, treebank, taught); spec.Taught.Weight != 0.25 || len(data) != 4*10+160 {
		t.Errorf("at weight %g there are %d sentences", spec.Taught.Weight, len(data))
	}
	huge, learned := NewTaught(1000, 4*MaxTaughtTokens, 0), 0
	for i := range huge.Sentences {
		if huge.Learns(i) {
			learned++
		}
	}
	if learned != 250 {
		t.Errorf("%d of 1000 sentences are learned, want a quarter", learned)
	}
}

func TestWarningsOfATeachersLabelsAndTags(t *testing.T) {
	treebank := repeated(50, "[NP a/DT b/NN ] [VP c/VB ]")
	for text, want := range map[string]string{
		"[NP x/DT y/NN ] [VP z/VB ]":     "",
		"[NP x/DT y/NN ] [VERBAL z/VB ]": "only the teacher has VERBAL, in 50% of cases; only the treebank has VP",
		"[NP x/DT y/NOUN ] [VP z/VB ]":   "tags differ from the treebank's: only the teacher has NOUN",
	} {
		got := strings.Join(TaughtWarnings(treebank, taughtBy(50, text)), "\n")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestALargeTreebankRetagsMostTaughtText(t *testing.T) {
	taught := taughtBy(10, "[NP the/DET dog/NOUN ] ./PUNCT")
	for sentences, want := range map[int]int{100: 0, 34_000: 8} {
		tagged, err := Spec{}.taggedLike(t.Context(), repeated(sentences, "[NP the/DT dog/NN ] ./."), taught)
		if got := tagset.Count[int](tagged)["NN"]; err != nil || got != want {
			t.Errorf("a treebank of %d sentences retags %d of 10, want %d (%v)", sentences, got, want, err)
		}
	}
}
