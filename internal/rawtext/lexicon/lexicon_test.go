package lexicon

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
)

func TestAFoldDoesNotKnowItsOwnWords(t *testing.T) {
	tags := NewTagset(map[string]int{"Na": 1}, true)
	var data []Sentence
	for fold := range Folds {
		data = append(data, Sentence{Words: []string{"shared", fmt.Sprint("own", fold)}, Tags: []int32{0, 0}, Fold: fold})
	}
	folds := 0
	for l, part := range EachFold(tags, data) {
		folds++
		if len(part) != 1 || l.Words.Find(part[0].Words[1]) >= 0 || l.Entries[l.Words.Find("shared")].Count() != Folds-1 {
			t.Errorf("fold %v sees %v", part, l.Words.Names())
		}
	}
	if folds != Folds {
		t.Errorf("%d folds", folds)
	}
}

func TestClasses(t *testing.T) {
	tags := NewTagset(map[string]int{"Nab": 9, "Nac": 8, "P21": 7, "P07": 6, "PERIODCATEGORY": 5, "VC2[+NEG]": 1}, true)
	if want := []string{"Na", "P2", "P0", "PERIODCATEGORY", "VC"}; !slices.Equal(tags.Classes.Names(), want) {
		t.Errorf("classes are %v", tags.Classes.Names())
	}
	for tag, want := range map[string][]int32{"Nac": {0}, "Na": {0}, "Nad": {0}, "P": {1, 2}, "nz": nil} {
		if got := tags.Meant(tag); !slices.Equal(got, want) {
			t.Errorf("%s stands for %v, want %v", tag, got, want)
		}
	}

	counts := map[string]int{"nn": 3, "nn-tl": 1}
	for i := range MaxClasses - 1 {
		counts[fmt.Sprint("t", i)] = 5
	}
	tags = NewTagset(counts, false)
	if got := tags.Classes.Name(tags.ClassOf[tags.Tags.Find("nn-tl")]); tags.Classes.Len() != MaxClasses || got != "nn" {
		t.Errorf("%d classes; nn-tl is in %s", tags.Classes.Len(), got)
	}
}

func TestTrie(t *testing.T) {
	normaliser := glyph.NewNormaliser(nil)
	words := []string{"研究生", "研", "研究", "1988年"}
	trie := New(NewTagset(map[string]int{"Na": 1}, true), []Sentence{{Words: words, Tags: make([]int32, len(words))}}).Trie(normaliser, nil)
	for text, want := range map[string][]int8{"研究生命": {1, 2, 3}, "研究 生": {1, 2}, "２０２４年": {2}, "24年": nil, "究": nil} {
		var got []int8
		for _, m := range trie.Prefixes(nil, normaliser.Units(nil, text)) {
			got = append(got, m.Length)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: lengths %v, want %v", text, got, want)
		}
	}
}

func TestUser(t *testing.T) {
	normaliser := glyph.NewNormaliser(nil)
	var u User
	for _, text := range []string{"# words\n區塊鏈 Na\n雲端\t300\n打卡 5 VA\n打卡 Na\n", "區塊鏈 Nb\n打卡\n"} {
		if err := u.Add(text, normaliser); err != nil {
			t.Fatal(err)
		}
	}
	if got := fmt.Sprint(u.Words.Names(), u.Tags); got != "[區塊鏈 雲端 打卡] [[Nb] [] [VA Na]]" {
		t.Errorf("got %s", got)
	}
	for _, line := range []string{"區塊鏈 Na Nb", "區塊 鏈", strings.Repeat("長", MaxUnits+1)} {
		if err := u.Add("雲端\n\n"+line, normaliser); err == nil || !strings.HasPrefix(err.Error(), "line 3: ") {
			t.Errorf("%s: got %v", line, err)
		}
	}
}
