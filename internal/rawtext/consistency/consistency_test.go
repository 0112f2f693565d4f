package consistency

import (
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// The first two strings are the paper's examples.
func corpus() []schemas.Sentence {
	data := methodtest.Sentences(
		"民意代表/Na 打/VC 長途/A 電話/Na",
		"新/VH 民意/Na 代表/Na 打/VC 長途/A 電話/Na",
		"民意代表/Na 就是/Cbb 一/Neu 定/VK 一定/D 個/Nfa 人/Na 個人/Na",
		"就/D 是/SHI 真/D 是/SHI 真是/VG 中/Nc 研/VC 院/Nc",
		"就/D 是/SHI")
	for i := range data {
		data[i].Source, data[i].Offset = "a.txt", int64(100*i)
	}
	data[1].ID = "s2"
	return data
}

func TestCheck(t *testing.T) {
	l := ParseLexicon("# a comment\n長途電話 Na\n中研院\n民意代表\n區塊鏈\n")
	findings, err := l.Find(keycount.Of(corpus(), l.CountForms))
	if err != nil {
		t.Fatal(err)
	}
	if err := AddPlaces(findings, keycount.Of(corpus(), l.NotePlaces(findings)), 1); err != nil {
		t.Fatal(err)
	}
	want := `string|finding|words|count|places
就是|inconsistent|就 是|2|a.txt@300 word 1
就是|inconsistent|就是|1|a.txt@200 word 2
民意代表|inconsistent|民意代表|2|a.txt@0 word 1
民意代表|inconsistent|民意 代表|1|a.txt@100 (s2) word 2
真是|inconsistent|真 是|1|a.txt@300 word 3
真是|inconsistent|真是|1|a.txt@300 word 5
長途電話|always split|長途 電話|2|a.txt@0 word 3
中研院|always split|中 研 院|1|a.txt@300 word 6
`
	if got, err := TSV(findings); strings.ReplaceAll(string(got), "\t", "|") != want || err != nil {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestWordsWithoutTags(t *testing.T) {
	data := []schemas.Sentence{{Words: []string{"any", "one", "anyone"}}}
	var none Lexicon
	if findings, err := none.Find(keycount.Of(data, none.CountForms)); len(findings) != 1 || findings[0].Text != "anyone" || err != nil {
		t.Errorf("got %v, %v", findings, err)
	}
}

func TestMajority(t *testing.T) {
	var data []*schemas.Sentence
	for _, s := range corpus() {
		data = append(data, &s)
	}
	want := corpus()
	want[1] = methodtest.Sentence("新/VH 民意代表/Na 打/VC 長途/A 電話/Na")
	want[2] = methodtest.Sentence("民意代表/Na 就/D 是/SHI 一/Neu 定/VK 一定/D 個/Nfa 人/Na 個人/Na")
	for i, got := range Majority(data) {
		if !slices.Equal(got.Words, want[i].Words) || !slices.Equal(got.Tags, want[i].Tags) {
			t.Errorf("got %v %v, want %v", got.Words, got.Tags, want[i].Words)
		}
	}
	if !slices.Equal(data[1].Words, corpus()[1].Words) {
		t.Error("the input was changed")
	}
}
