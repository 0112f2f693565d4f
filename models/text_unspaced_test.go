package models_test

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/rawtext/tokens"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/unspaced"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func analyser(t testing.TB, code, lexicon string) *unspaced.Analyser {
	t.Helper()
	packed, err := os.ReadFile("data/" + archive.TaggerFile(code))
	if err != nil {
		t.Fatal(err)
	}
	tagger, err := archive.UnpackTagger(packed)
	if err != nil {
		t.Fatal(err)
	}
	user, err := tagger.Segmenter.UserWords(lexicon)
	if err != nil {
		t.Fatal(err)
	}
	return tagger.Segmenter.NewAnalyser(tagger.Model, user)
}

func TestReportedKindsOfFaultInChineseAreCutRight(t *testing.T) {
	data, err := os.ReadFile("testdata/raw-text.json")
	if err != nil {
		t.Fatal(err)
	}
	type textCase struct {
		Kind, Language, Text string
		Sentences            []string
	}
	var cases []textCase
	if err := json.Unmarshal(data, &cases); err != nil {
		t.Fatal(err)
	}
	cases = slices.DeleteFunc(cases, func(c textCase) bool { return c.Language != "zh" })
	if len(cases) == 0 {
		t.Fatal("there is no Chinese case")
	}
	rules, a := tokenRules(t, "zh", tokens.User{}), analyser(t, "zh", "")
	for _, c := range cases {
		var got []string
		for _, sentence := range rules.Sentences(nil, c.Text, false) {
			words, _ := a.Analyse(nil, nil, sentence)
			got = append(got, strings.Join(words, " "))
		}
		if !slices.Equal(got, c.Sentences) {
			t.Errorf("%s: got %q, want %q", c.Kind, got, c.Sentences)
		}
	}
}

func TestTextWithoutSpacesIsCutRight(t *testing.T) {
	for code, cases := range map[string][]string{
		"zh": {
			"我们 在 学校 学习 经济 。", "我們 在 學校 學習 經濟 。", "马克·吐温 是 美国 作家 。",
			"请 看 https://example.org/a?b=1 ， 或者 联系 jo@example.org 👍🏽", "价格 是 1,200.50 元 👨‍👩‍👧",
		},
		"yue": {"我哋 今日 唔 去 香港 。"},
		"ja":  {"私 は 東京 で コーヒー を 飲み まし た 。", "iPhone15 の 写真 を 見る 👍🏽"},
		"th":  {"เขา ดื่ม น้ำ ที่ บ้าน"},
	} {
		a := analyser(t, code, "")
		for _, want := range cases {
			words, _ := a.Analyse(nil, nil, strings.ReplaceAll(want, " ", ""))
			if got := strings.Join(words, " "); got != want {
				t.Errorf("%s: got %s, want %s", code, got, want)
			}
		}
	}
}

func TestAWordInLatinLettersIsNoMark(t *testing.T) {
	for code, text := range map[string]string{"zh": "他说，A股涨了。", "th": "ซึ่งรวมถึง Zoran Zaev", "yue": "我哋去搵Zaev", "ja": "首相のZaev"} {
		words, tags := analyser(t, code, "").Analyse(nil, nil, text)
		for i, word := range words {
			if word[0] <= 'z' && strings.HasPrefix(tags[i], "PU") {
				t.Errorf("%s: %q are tagged %v", code, words, tags)
			}
		}
	}
}

// readGCDT returns the text and the words of each sentence in a part of GCDT, which has no tags.
func readGCDT(t *testing.T, part string) (all []schemas.Sentence) {
	t.Helper()
	packed, err := os.ReadFile(filepath.Join(corpustest.Dir(t), "open", "segmented", "Chinese-GCDT", part+".conllu.gz"))
	if err != nil {
		t.Fatal(err)
	}
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	content, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(content)) {
		if text, ok := strings.CutPrefix(line, "# text ="); ok {
			all = append(all, schemas.Sentence{Text: text})
		} else if fields := strings.Split(line, "\t"); len(fields) > 1 {
			all[len(all)-1].Words = append(all[len(all)-1].Words, fields[1])
		}
	}
	return all
}

func TestChineseWordsOfUnseenText(t *testing.T) {
	gold := slices.Concat(readGCDT(t, "dev"), readGCDT(t, "test"))
	spans := func(words []string) (all [][2]int) {
		at := 0
		for _, word := range words {
			all = append(all, [2]int{at, at + len(word)})
			at += len(word)
		}
		return all
	}
	var right, total float64
	a := analyser(t, "zh", "")
	for _, s := range gold {
		words, _ := a.Analyse(nil, nil, s.Text)
		want := spans(s.Words)
		for _, span := range spans(words) {
			if slices.Contains(want, span) {
				right++
			}
		}
		total += float64(len(words) + len(want))
	}
	f := 200 * right / total
	t.Logf("F %.2f on the words of %d sentences", f, len(gold))
	if !(f >= 93.5) {
		t.Errorf("F is %.2f, want 93.5", f)
	}
}
