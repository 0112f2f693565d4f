package lemma

import (
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func sentence(words, tags, lemmas string) schemas.Sentence {
	return schemas.Sentence{Words: strings.Fields(words), Tags: strings.Fields(tags), Lemmas: strings.Fields(lemmas)}
}

var treebank = []schemas.Sentence{
	sentence("Cats dogs flies cries mice Rome saw saw", "N N N N N P N V", "cat dog fly cry mouse Rome saw see"),
	sentence("gemacht gelacht gesagt gefragt", "V V V V", "machen lachen sagen fragen"),
}

func TestUnknownWordsAreEditedLikeKnownOnes(t *testing.T) {
	rules, err := Load(Train(treebank), "xx")
	if err != nil {
		t.Fatal(err)
	}
	l := rules.NewLemmatiser()
	want := sentence("Bats spies mice Athens saw saw gekocht runs", "N N N P N V V X", "bat spy mouse Athens saw see kochen runs")
	got := l.Lemmas(nil, want.Words, want.Tags)
	l.Lemmas(nil, []string{"skies", "\xffs", ""}, []string{"N", "N", "N"}) // must leave the earlier lemmas as they are
	if !slices.Equal(got, want.Lemmas) {
		t.Errorf("got %q, want %q", got, want.Lemmas)
	}
}

func TestDamagedFilesGiveAnErrorOrWork(t *testing.T) {
	data := Train(treebank)[fileName]
	for i := range data {
		if _, err := Load(method.Files{fileName: data[:i]}, "xx"); err == nil {
			t.Fatalf("a file cut to %d bytes was loaded", i)
		}
		changed := slices.Clone(data)
		changed[i] ^= 5
		if rules, err := Load(method.Files{fileName: changed}, "xx"); err == nil {
			s := treebank[0]
			if got := rules.NewLemmatiser().Lemmas(nil, s.Words, s.Tags); len(got) != len(s.Words) {
				t.Fatalf("with byte %d changed, the lemmas are %q", i, got)
			}
		}
	}
}
