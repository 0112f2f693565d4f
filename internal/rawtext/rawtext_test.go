package rawtext

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/segment"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	chinese = "chinese/treebank.txt"
	english = "english/treebank.mrg"
)

func fixture(tb testing.TB, name string) []schemas.Sentence {
	tb.Helper()
	data, _, err := corpus.ReadAll(tb.Context(), []string{filepath.Join("..", "..", "fixtures", name)}, corpus.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func train(tb testing.TB, kind string, data []schemas.Sentence, o method.Options) *Model {
	tb.Helper()
	o.CKIP = tagset.IsCKIP(data[:min(len(data), 100)])
	m, err := Train(tb.Context(), kind, data, o)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

// settings turns names and values into options.
func settings(pairs ...string) method.Options {
	o := method.Options{Params: map[string]string{}}
	for pair := range slices.Chunk(pairs, 2) {
		o.Params[pair[0]] = pair[1]
	}
	return o
}

func saved(tb testing.TB, m *Model) []byte {
	tb.Helper()
	files, err := m.Save()
	if err != nil {
		tb.Fatal(err)
	}
	return files[fileName]
}

func reload(tb testing.TB, m *Model, pairs ...string) *Model {
	tb.Helper()
	files, err := m.Save()
	if err == nil {
		m, err = Load(files, settings(pairs...))
	}
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

func eachKind(t *testing.T, test func(t *testing.T, kind string)) {
	for _, kind := range []string{CRF, FMM} {
		t.Run(kind, func(t *testing.T) { test(t, kind) })
	}
}

// analyse returns word/TAG text with a space around each item.
func analyse(m *Model, text string) string {
	words, tags := m.NewAnalyser().Analyse(nil, nil, text)
	out := " "
	for i, word := range words {
		out += word + "/" + tags[i] + " "
	}
	return out
}

// expect checks that the analysis of a text has each of the items.
func expect(t *testing.T, m *Model, text string, items ...string) {
	t.Helper()
	got := analyse(m, text)
	for _, item := range items {
		if !strings.Contains(got, " "+item) {
			t.Errorf("%s lacks %s", got, item)
		}
	}
}

func TestAnalyse(t *testing.T) {
	eachKind(t, func(t *testing.T, kind string) {
		m := train(t, kind, fixture(t, chinese), method.Options{})
		expect(t, m, "妹妹今天去圖書館。", "妹妹/Nab 今天/Ndabd 去/VC1 圖書館/Ncb 。/PERIODCATEGORY")
		expect(t, m, "老師說：「我們喜歡（音樂）……」,妹妹——去!",
			"：/COLONCATEGORY 「/PARENTHESISCATEGORY 我們/Nhaa 喜歡/VK1 （/PARENTHESISCATEGORY 音樂/Nad",
			"……/ETCCATEGORY 」/PARENTHESISCATEGORY ,/COMMACATEGORY", "——/DASHCATEGORY", "!/EXCLANATIONCATEGORY")
		expect(t, m, "我用iPhone看https://example.org/a?b=1和a@example.org👨‍👩‍👧圖書 館",
			"iPhone/", "https://example.org/a?b=1/", "a@example.org/", "👨‍👩‍👧/", "館/")
		if !m.Knows("圖書館") || m.Knows("區塊鏈") {
			t.Error("Knows does not tell the training words")
		}
	})
}

func TestMaximumMatchingTakesTheLongestWord(t *testing.T) {
	data := []schemas.Sentence{{Words: []string{"研究", "生命", "研究生", "起源"}, Tags: []string{"V", "N", "N", "N"}}}
	m := train(t, FMM, data, method.Options{})
	for words, want := range map[string]string{"": "研究生 命 起源", "生命": "研究 生命 起源", "研究": "研究生 命 起源"} {
		if got := strings.Join(reload(t, m, "lexicon", words).NewAnalyser().Segment(nil, "研究生命起源"), " "); got != want {
			t.Errorf("with lexicon %q: got %s, want %s", words, got, want)
		}
	}
}

func TestUserFiles(t *testing.T) {
	eachKind(t, func(t *testing.T, kind string) {
		m := train(t, kind, fixture(t, chinese), settings("lexicon", "區塊鏈 Nac\n喜歡音樂 VH11", "variants", "舘 館"))
		m = reload(t, m, "lexicon", "區塊鏈 Nb\n小明·王 Nba\n你好,世界 title\n7-11店\n妹妹 Nba", "variants", "图 圖\n书 書")
		expect(t, m, "妹妹喜歡區塊鏈，我們喜歡音樂。", "妹妹/Nba", "區塊鏈/Nb ", "喜歡音樂/VH11")
		expect(t, m, "小明·王寫了你好，世界去７－１１店", "小明·王/Nba", "你好，世界/title", "７－１１店/")
		expect(t, m, "我們去图书舘。", "图书舘/Ncb")
		if tags := m.NewAnalyser().Tag(nil, []string{"區塊鏈"}); tags[0] != "Nb" {
			t.Errorf("segmented text gets %v", tags)
		}
		_, err := Load(method.Files{fileName: saved(t, m)}, settings("lexicon", "好\n壞 VH VC"))
		if err == nil || !strings.HasPrefix(err.Error(), "--lexicon: line 2:") {
			t.Errorf("a faulty lexicon gives %v", err)
		}
	})
}

func TestVariantsAreReadAsTheTreebankWritesThem(t *testing.T) {
	data := append(fixture(t, chinese), slices.Repeat([]schemas.Sentence{
		{Words: []string{"因為", "這裡", "的", "群眾", "著急", "了"}, Tags: []string{"Cbaa", "Ncdb", "DE", "Naeb", "VH21", "Ta"}},
		{Words: []string{"皇后", "後", "后"}, Tags: []string{"Nab", "Ng", "Nab"}},
	}, 5)...)
	for i := range data {
		data[i].Method = schemas.MethodGold
	}
	eachKind(t, func(t *testing.T, kind string) {
		m := reload(t, train(t, kind, data, method.Options{}))
		expect(t, m, "因爲這裏的羣衆着急了", "因爲/Cbaa 這裏/Ncdb 的/DE 羣衆/Naeb 着急/VH21 了/")
		expect(t, m, "我们去图书馆", "我们/Nhaa 去/VC1 图书馆/Ncb")
		if m.Knows("皇後") || !m.Knows("皇后") {
			t.Error("後 and 后 were not kept apart")
		}
		if reload(t, m, "variants", "裏 后").Knows("這裏") {
			t.Error("the user's table did not win")
		}
		if train(t, kind, data, settings("unihan", "off")).Knows("這裏") {
			t.Error("--unihan off had no effect")
		}
		if old, err := Load(method.Files{fileName: saved(t, m)}, method.Options{}); err != nil || old.Knows("這裏") {
			t.Errorf("a model without the table reads variants, or gives %v", err)
		}
	})
}

func TestTrainingOnTheMajorityForm(t *testing.T) {
	split := schemas.Sentence{Words: []string{"民意", "代表"}, Tags: []string{"Nad", "Nab"}}
	data := []schemas.Sentence{split, split, {Words: []string{"民意代表"}, Tags: []string{"Nab"}}}
	expect(t, train(t, FMM, data, method.Options{}), "民意代表", "民意代表/Nab")
	expect(t, train(t, FMM, data, settings("segmentation", "majority")), "民意代表", "民意/Nad 代表/Nab")
}

// With no floor, the choice must be that of tagging every one of the n best.
func TestNBestWithoutFloor(t *testing.T) {
	m := train(t, CRF, fixture(t, chinese)[:30], settings("n-best-floor", "0", "n-best", "8", "compounds", "off"))
	a, floored, differ := m.NewAnalyser(), reload(t, m, "n-best", "8", "compounds", "off").NewAnalyser(), false
	for _, s := range fixture(t, chinese)[30:] {
		text := strings.Join(s.Words[:tagset.ClauseLen(s.Tags)], "")
		var want []string
		a.eachClause(text, func(units []glyph.Unit, gaps []segment.Gap) {
			best, words := math.Inf(-1), []string(nil)
			try := func(ends []int, loss float64) bool {
				if tokens := a.tagWords(nil, text, units, ends); a.tagger.LogLikelihood()-loss > best {
					best, words = a.tagger.LogLikelihood()-loss, nil
					for _, token := range tokens {
						words = append(words, text[token.Start:token.End])
					}
				}
				return true
			}
			try(a.segmenter.Best(units, gaps), 0)
			a.segmenter.Others(8, try)
			want = append(want, words...)
		})
		if got, _ := a.Analyse(nil, nil, text); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
		got, _ := floored.Analyse(nil, nil, text)
		differ = differ || !slices.Equal(got, want)
	}
	if !differ {
		t.Error("the floor changed nothing")
	}
}

func TestLayerLeavesMarksWhole(t *testing.T) {
	expect(t, train(t, CRF, fixture(t, chinese), method.Options{Layer: 2}), "妹妹喜歡音樂。", "妹妹/Na 喜歡/VK 音樂/Na 。/PERIODCATEGORY")
}

func TestFurtherCorpora(t *testing.T) {
	data := append(fixture(t, chinese),
		schemas.Sentence{Source: "other", Words: []string{"區塊鏈", "改變", "金融"}, Tags: []string{"nz", "v", "n"}},
		schemas.Sentence{Source: "coarse", Words: []string{"七", "艘", "帆船"}, Tags: []string{"Neu", "Nf", "Na"}},
		schemas.Sentence{Source: "same", Words: []string{"妹妹", "喜歡", "阿里山"}, Tags: []string{"Nab", "VK1", "Ncb"}})
	eachKind(t, func(t *testing.T, kind string) {
		m := train(t, kind, data, method.Options{})
		expect(t, m, "我們喜歡區塊鏈，老師喜歡阿里山。", "區塊鏈/N", "阿里山/Ncb")
		if !m.Knows("七艘") {
			t.Error("the tagged corpus's measure words were not joined as in the treebank")
		}
		for _, tag := range []string{"nz", "Na", "Nf"} {
			if m.lexicon.Tags.Find(tag) >= 0 {
				t.Errorf("%s is in the tagset", tag)
			}
		}
	})
}

func TestEnglish(t *testing.T) {
	eachKind(t, func(t *testing.T, kind string) {
		m := train(t, kind, fixture(t, english), method.Options{})
		words := strings.Fields("The teacher painted the fence !")
		if got := strings.Join(m.NewAnalyser().Tag(nil, words), " "); got != "DT NN VBD DT NN ." {
			t.Errorf("%v: %s", words, got)
		}
	})
}

func TestTrainingFaults(t *testing.T) {
	untagged := []schemas.Sentence{{Words: []string{"我們"}}}
	if _, err := Train(t.Context(), CRF, untagged, method.Options{}); err == nil || !strings.Contains(err.Error(), "tagged") {
		t.Errorf("untagged text gives %v", err)
	}
	if _, err := Train(t.Context(), "hmm", untagged, method.Options{}); err == nil || !strings.Contains(err.Error(), "crf or fmm") {
		t.Errorf("an unknown kind gives %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Train(ctx, CRF, fixture(t, chinese), method.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled training gives %v", err)
	}
}

func TestModelsAreReproducibleAndShared(t *testing.T) {
	eachKind(t, func(t *testing.T, kind string) {
		data := fixture(t, chinese)
		m := train(t, kind, data, method.Options{Workers: 1})
		loaded := reload(t, train(t, kind, data, method.Options{Workers: 3}))
		if !bytes.Equal(saved(t, m), saved(t, loaded)) {
			t.Error("the bytes differ")
		}
		var group sync.WaitGroup
		for _, s := range fixture(t, "chinese/gold.txt") {
			group.Go(func() {
				if text := strings.Join(s.Words, ""); analyse(loaded, text) != analyse(m, text) {
					t.Errorf("%s, want %s", analyse(loaded, text), analyse(m, text))
				}
			})
		}
		group.Wait()
		if tables := loaded.Describe(2); len(tables[1].Rows) != 2 || tables[1].Rows[0][0] != "Nab" {
			t.Errorf("described as %v", tables)
		}
	})
}

func TestLoadSurvivesDamage(t *testing.T) {
	eachKind(t, func(t *testing.T, kind string) {
		good := saved(t, train(t, kind, fixture(t, chinese)[:12], method.Options{}))
		random := rand.New(rand.NewPCG(1, 2))
		for range 150 {
			at := random.IntN(len(good))
			if _, err := Load(method.Files{fileName: good[:at]}, method.Options{}); err == nil {
				t.Fatalf("the first %d bytes load", at)
			}
			bad := slices.Clone(good)
			bad[at] = byte(random.IntN(256))
			if m, err := Load(method.Files{fileName: bad}, method.Options{}); err == nil {
				analyse(m, "妹妹說：「我們喜歡3本ＡＢ書。」")
				m.Describe(5)
			}
		}
	})
}

// checkNothingLost holds for any bytes: the words are the text without its
// white space, in order, and each has a tag.
func checkNothingLost(t *testing.T, a *Analyser, text string) {
	t.Helper()
	words, tags := a.Analyse(nil, nil, text)
	valid := utf8.ValidString(text)
	for _, list := range [][]string{words, a.Segment(nil, text)} {
		rest := text
		for _, word := range list {
			var ok bool
			rest, ok = strings.CutPrefix(strings.TrimLeftFunc(rest, unicode.IsSpace), word)
			if !ok || word == "" || strings.ContainsFunc(word, unicode.IsSpace) || valid && !utf8.ValidString(word) {
				t.Fatalf("%.200q gives the word %q", text, word)
			}
		}
		if strings.TrimSpace(rest) != "" {
			t.Fatalf("%.200q loses %q", text, rest)
		}
	}
	for _, list := range [][]string{tags, a.Tag(nil, words)} {
		if len(list) != len(words) || slices.Contains(list, "") {
			t.Fatalf("%.200q has the tags %q", words, list)
		}
	}
}

func analysers(tb testing.TB) []*Analyser {
	o := settings("lexicon", "我們, Nb\n。三\nab", "variants", "裏 裡")
	data := fixture(tb, chinese)
	return []*Analyser{train(tb, CRF, data, o).NewAnalyser(), train(tb, FMM, data, o).NewAnalyser()}
}

func TestNothingIsLost(t *testing.T) {
	pieces := strings.Split("我們|喜歡|一|三|本|半|裏|，|。|「|…|,|.|-|'|+|@|%|/|:|?|(|)|http://|ab|Ａ|1|０００|"+
		" |\u3000|\n|\u00a0|\u200d|\ufe0f|\u0301|👩|🇹|𠀀|¨|㍿|\xff|\xe6\x88|\x00", "|")
	for _, a := range analysers(t) {
		random := rand.New(rand.NewPCG(3, 4))
		for range 1000 {
			var text string
			for range random.IntN(16) {
				text += pieces[random.IntN(len(pieces))]
			}
			checkNothingLost(t, a, text)
		}
	}
}

func TestLongClauses(t *testing.T) {
	if testing.Short() {
		t.Skip("long input")
	}
	for _, a := range analysers(t) {
		for _, piece := range []string{"我們喜歡", "一", "這三本", "a.", "1,", "1+", "a://(", "「", "\u0301"} {
			checkNothingLost(t, a, strings.Repeat(piece, corpus.MaxTokens/utf8.RuneCountInString(piece)))
		}
	}
}

func FuzzAnalyse(f *testing.F) {
	f.Add("我們喜歡「音樂」，見 http://example.org/a。")
	f.Add("\xff👨‍👩‍👧 １，０００e\u0301")
	list := analysers(f)
	f.Fuzz(func(t *testing.T, text string) {
		for _, a := range list {
			checkNothingLost(t, a, text)
		}
	})
}

func TestAnalysingDoesNotAllocate(t *testing.T) {
	a := train(t, CRF, fixture(t, chinese), settings("n-best", "1")).NewAnalyser()
	var words, tags []string
	if n := testing.AllocsPerRun(10, func() {
		words, tags = a.Analyse(words[:0], tags[:0], "老師寫了２５封信，我們喜歡iPhone和區塊鏈。")
	}); n > 0 {
		t.Errorf("%g allocations", n)
	}
}
