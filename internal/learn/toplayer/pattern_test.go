package toplayer

import (
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
)

func TestNamesSurviveTheNotation(t *testing.T) {
	names := []string{":", "ppss+md", "50%", `1\/2`, "<s>", "{colon}", "{O}", "a\x00b", "", "的"}
	pieces := []Piece{{End: 3}, {End: 4}, {End: int32(len(names))}}
	items, err := Split(nil, string(AppendTL(nil, names, 0, pieces)), "+:")
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	var signs []byte
	for _, item := range items {
		got, signs = append(got, Name(item.Text)), append(signs, item.Sign)
	}
	if !slices.Equal(got, names) || string(signs) != "+::++:::::" {
		t.Errorf("got %q joined by %s", got, signs)
	}
}

func TestSplitRefusesOtherSigns(t *testing.T) {
	for _, text := range []string{"", "<", "a+b", "<a%b>", "<a>b>", `<a\b>`} {
		if _, err := Split(nil, text, "+:"); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestPiecesCoverTheClause(t *testing.T) {
	s := methodtest.Sentence("Dd [NP Nab Nac ] [VC2 VC2 ] [O Di ] Ta")
	v := Vocabulary{Layer: 2}
	pieces := Pieces(nil, &s, v.Layer, &v.Labels)
	if got, want := string(AppendPC(nil, pieces, &v.Labels)), "<O+NP+VC+{O}+O>"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if Label("O", &v.Labels) != Outside || Label("{O}", &v.Labels) != pieces[3].Label {
		t.Error("O and {O} are mixed up")
	}
	if got := v.AppendChunk(nil, []string{"VC31"}, 0, Piece{1, pieces[2].Label}, 0); got[0].Label != "VC31" {
		t.Errorf("a word labelled with its tag got %s", got[0].Label)
	}
	if tagged := methodtest.Sentence("Dd Nab"); len(Pieces(nil, &tagged, 2, &v.Labels)) > 0 {
		t.Error("text that is only tagged has pieces")
	}
}
