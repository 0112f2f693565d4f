package rawtext

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// evaluate scores the whole chain on the gold's text, and the tagger on its words.
func evaluate(t *testing.T, m *Model, gold []schemas.Sentence) (chain, tagging score.Summary) {
	t.Helper()
	raw, segmented := score.Tally{Known: m.Knows}, score.Tally{}
	a := m.NewAnalyser()
	for i, s := range gold {
		words, tags := a.Analyse(nil, nil, strings.Join(s.Words, ""))
		if err := raw.Add(&gold[i], &schemas.Sentence{Words: words, Tags: tags}); err != nil {
			t.Fatal(err)
		}
		if err := segmented.Add(&gold[i], &schemas.Sentence{Words: s.Words, Tags: a.Tag(nil, s.Words)}); err != nil {
			t.Fatal(err)
		}
	}
	return raw.Summary(), segmented.Summary()
}

func TestAccuracy(t *testing.T) {
	if testing.Short() {
		t.Skip("trains on the real corpora")
	}
	const udDev, udTest = "ud-chinese/zh_gsd-ud-dev.conllu", "ud-chinese/zh_gsd-ud-test.conllu"
	for _, c := range []struct {
		kind, train, test     string
		segmentation, tagging float64
	}{
		{CRF, "sinica/train.txt", "sinica/test.txt", 90.5, 89.5},
		{FMM, "sinica/train.txt", "sinica/test.txt", 80, 88},
		{CRF, udDev, udTest, 87, 85},
		{FMM, udDev, udTest, 65, 81},
	} {
		t.Run(c.kind+" on "+c.test, func(t *testing.T) {
			m := train(t, c.kind, corpustest.Load(t, c.train, ""), method.Options{})
			gold := corpustest.Load(t, c.test, "")
			chain, tagged := evaluate(t, m, gold)
			t.Logf("gold words: %.2f%% of tags right, %.2f%% at layer 2", tagged.Tagging.Accuracy, tagged.Tagging.LayerAccuracy)
			if chain.Segmentation.F < c.segmentation || tagged.Tagging.LayerAccuracy < c.tagging {
				t.Errorf("segmentation F %.2f and tagging %.2f, want %g and %g",
					chain.Segmentation.F, tagged.Tagging.LayerAccuracy, c.segmentation, c.tagging)
			}
			for _, pairs := range [][]string{nil, {"n-best", "1"}, {"compounds", "off"}} {
				s, _ := evaluate(t, reload(t, m, pairs...), gold)
				t.Logf("raw text %v: segmentation F %.2f, unseen recall %.1f, F with tags %.2f",
					pairs, s.Segmentation.F, s.Segmentation.UnseenRecall, s.Tagging.Joint.F)
			}
		})
	}
}

func BenchmarkSinica(b *testing.B) {
	data := corpustest.Load(b, "sinica/train.txt", "")
	crf, fmm := train(b, CRF, data, method.Options{}), train(b, FMM, data, method.Options{})
	var texts, words, tags []string
	var characters int
	for _, s := range corpustest.Load(b, "sinica/test.txt", "") {
		texts = append(texts, strings.Join(s.Words, ""))
		characters += utf8.RuneCountInString(texts[len(texts)-1])
	}
	segment := func(a *Analyser, text string) { words = a.Segment(words[:0], text) }
	chain := func(a *Analyser, text string) { words, tags = a.Analyse(words[:0], tags[:0], text) }
	for _, c := range []struct {
		name  string
		model *Model
		run   func(*Analyser, string)
	}{
		{"crf/segment", crf, segment},
		{"crf/chain", crf, chain},
		{"crf/chain-1-best", reload(b, crf, "n-best", "1"), chain},
		{"fmm/segment", fmm, segment},
		{"fmm/chain", fmm, chain},
	} {
		b.Run(c.name, func(b *testing.B) {
			a := c.model.NewAnalyser()
			for b.Loop() {
				for _, text := range texts {
					c.run(a, text)
				}
			}
			b.ReportMetric(float64(b.N*characters)/b.Elapsed().Seconds(), "characters/s")
		})
	}
}
