package tokens

import (
	"bytes"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// madeUp is a treebank that cuts off the suffix ku, cuts at hyphens, and has the abbreviation zog.
func madeUp() (d Data) {
	for _, stem := range strings.Fields("bala dimo fera gomi hale jiro kena lupo mira nesa pola rima") {
		written := "Ta " + stem + "|ku zog. ti|-|" + stem + "|."
		s := schemas.Sentence{Text: strings.ReplaceAll(written, "|", ""), Words: strings.Fields(strings.ReplaceAll(written, "|", " "))}
		d.Paragraphs = append(d.Paragraphs, []schemas.Sentence{s, s})
	}
	return d
}

func TestATreebanksWaysAreLearned(t *testing.T) {
	files := Train(madeUp())
	rules, err := Load(files, "xx", User{})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, sentence := range rules.Sentences(nil, "Ta sunoku zog. Vela ti-suno. Ta.", false) {
		got = append(rules.Words(got, sentence), "‖")
	}
	if want := "Ta suno ku zog. Vela ti - suno . ‖ Ta . ‖"; strings.Join(got, " ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
	if !bytes.Equal(files[fileName], Train(madeUp())[fileName]) {
		t.Error("the same data gave another file")
	}
}

func TestACutFileIsAnError(t *testing.T) {
	data := Train(madeUp())[fileName]
	for size := range data {
		if _, err := Load(method.Files{fileName: data[:size]}, "xx", User{}); err == nil {
			t.Fatalf("a file cut to %d bytes was loaded", size)
		}
	}
}
