package main

import (
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
	"github.com/chunkbeam/chunkbeam/models/internal/tagsets"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var mctbDomains = []string{"biomedical", "item-desc", "law", "traditional-chinese-medicine", "web-fiction"}

const mctbCredit = "MCTB, the Multi-domain Chinese Treebank, by Yang and others (2022); MIT"

var chineseRecipe = recipe{
	Entry: archive.Entry{
		Name: "chinese", Language: "Chinese", Tagset: tagsets.CTB, Chunks: "flat",
		Data: "MCTB, GCDT, taught", Licence: "CC BY-SA 4.0", Test: "MCTB's last fifths",
	},
	credits: append([]string{
		mctbCredit,
		"The words of GCDT, by Siyao Peng, Yang Janet Liu and Amir Zeldes; Apache 2.0, its texts CC BY or CC BY-SA",
		"Model-labelled text, with the words, tags and chunks of a BERT (Devlin and others, 2019; Apache 2.0) that learned MCTB: " +
			"Wikipedia, also by way of CMRC 2018 and DRCD (CC BY-SA), NTREX (Federmann and others; CC BY-SA 4.0), " +
			"KdConv (Zhou and others; Apache 2.0), Audrey Tang's transcripts (CC0), Common Voice (CC0) and statutes of the PRC",
		openCCCredit,
	}, dictionaryCredits...),
	build: buildChinese,
}

// chineseData is the text that the Chinese models learn, in simplified characters, and their test.
type chineseData struct {
	gold, test, taught text
	// segmented has neither tags nor chunks.
	segmented text
}

func (b *builder) readChinese() (d chineseData, err error) {
	for _, domain := range mctbDomains {
		all, err := b.read("", "chinese/mctb-"+domain+".mrg.gz")
		if err != nil {
			return d, err
		}
		train, held := lastFifth(all)
		d.gold, d.test = append(d.gold, inPassages(train, 3, 1)...), append(d.test, held...)
	}
	for i := range d.gold {
		d.gold[i].Source = "MCTB" // so the tagger knows every domain: from the others alone it errs far more than those in use
	}
	d.taught, err = b.readAs(corpus.Options{}, "taught/chinese.conll.gz")
	if err != nil {
		return d, err
	}
	for i, s := range inFold(d.taught, noFold) {
		d.taught[i] = withWholeNames(s)
	}
	conllu, err := b.readText("segmented/Chinese-GCDT/train.conllu.gz")
	for block := range strings.SplitSeq(strings.TrimSpace(conllu), "\n\n") {
		s := schemas.Sentence{Offset: noFold}
		for line := range strings.Lines(block) {
			if fields := strings.Split(line, "\t"); len(fields) > 1 {
				s.Words = append(s.Words, fields[1])
			}
		}
		d.segmented = append(d.segmented, s, s) // twice, since it is small and the only gold text of a general kind
	}
	return d, err
}

// withWholeNames makes one word of a foreign name such as 马克·吐温, as CTB does. The teacher, who never saw one, cuts it at the dot.
func withWholeNames(s schemas.Sentence) schemas.Sentence {
	joined := make([]bool, len(s.Words))
	for i := len(s.Words) - 1; i > 0; i-- {
		before, after := s.Words[i-1], s.Words[i]
		if strings.HasSuffix(before, "·") && s.Tags[i] == "NR" || strings.HasPrefix(after, "·") && s.Tags[i-1] == "NR" && after != "·" {
			s.Words[i-1], s.Tags[i-1], joined[i] = before+after, "NR", true
		}
	}
	return without(s, joined)
}

// chineseFromRaw returns the training of the segmenter and the tagger, with one held-out fold learned.
func (b *builder) chineseFromRaw(d chineseData) (u unspacedTraining, err error) {
	u = unspacedTraining{
		code: "zh", gold: writtenOut(d.gold), test: writtenOut(d.test),
		basis: "held-out passages of MCTB as raw text, with the errors of our own words and tags",
	}
	u.Segmenter = chain.Config{L1: 0.3, L2: 2, Rate: 0.25, Epochs: 14, MinCount: 2, WeakShare: 0.4}
	u.Tagger = chain.Config{L1: 0.4, L2: 1, Rate: 0.25, Epochs: 14, MinCount: 2, WeakShare: 0.3}
	tagged := withTags(slices.Concat(u.gold, asWeak(slices.Clone(d.taught))), func(word, tag string) string {
		switch { // MCTB has all sorts of tags on brackets, and takes some letters for marks
		case len(word) == 1 && strings.Contains("()[]{}", word):
			return "PU"
		case tag == "PU" && strings.ContainsFunc(word, unicode.IsLetter):
			return "NN"
		}
		return tag
	})
	u.learn = slices.Concat(withWebTokens(withLatinNames(tagged, "NR"), "PU", "NN"), d.segmented)
	u.Variants, err = b.chineseVariants()
	if err != nil {
		return u, err
	}
	u.Dictionary, err = b.chineseDictionary()
	if err != nil {
		return u, err
	}
	err = b.learnFoldAnalysers(&u, 1)
	return u, err
}

func buildChinese(b *builder, e *archive.Entry) (*model.Stored, error) {
	d, err := b.readChinese()
	if err != nil {
		return nil, err
	}
	u, err := b.chineseFromRaw(d)
	if err != nil {
		return nil, err
	}
	machine, err := b.withTaggerErrors(d.gold)
	if err != nil {
		return nil, err
	}
	traditional, err := b.toTraditional()
	if err != nil {
		return nil, err
	}
	// Half of the taught text has our tags, a third is in traditional characters, and a seventh has PKU's tags.
	taught := withWebTokens(withoutRareWords(d.taught), "PU", "NN")
	changeEvery(taught, 2, func(t text) text { return retagged(u.analysers[0], t) })
	changeEvery(taught, 7, func(t text) text { return withSurnamesApart(asPKU(t)) })
	changeEvery(taught, 3, traditional)
	return b.trainWithSegmenter(e, training{
		params: map[string]string{"features": "affixes", "l1": "1.5", "l2": "3", "iterations": "10", "feature-count": "2"},
		learn: slices.Concat(d.gold, d.gold, u.gold, traditional(u.gold), every(machine, 2, 0), traditional(every(machine, 4, 1)),
			asPKU(every(d.gold, 4, 2)), asPKU(traditional(every(machine, 8, 3))), taught),
		gold: d.gold, machine: aThirdMachine(d.gold, machine),
		basis: "held-out passages of MCTB, a third of them with a tagger's errors",
	}, d.test, u)
}

// withoutRareWords returns the sentences that have no rare word. Each word that a chunker has seen takes time to load.
func withoutRareWords(t text) text {
	const rare = 1
	counts := map[string]int{}
	for _, s := range t {
		for _, word := range s.Words {
			counts[word]++
		}
	}
	isRare := func(word string) bool { return counts[word] <= rare }
	return slices.DeleteFunc(slices.Clone(t), func(s schemas.Sentence) bool { return slices.ContainsFunc(s.Words, isRare) })
}

// changeEvery replaces one sentence in n with what change makes of it.
func changeEvery(t text, n int, change func(text) text) {
	for i, s := range change(every(t, n, 0)) {
		t[i*n] = s
	}
}

// asPKU drops the distinctions that PKU's tags lack, as the map for them must.
// PKU's b is a JJ, but most JJ are its a.
func asPKU(t text) text {
	random := rand.New(rand.NewPCG(1, 2))
	return withTags(t, func(_, tag string) string {
		switch {
		case tag == "DEC" || tag == "DEG":
			return "DE"
		case tag == "VA" || tag == "JJ" && random.IntN(3) > 0:
			return "A"
		}
		return tag
	})
}

const commonSurnames = "王李张刘陈杨黄赵吴周徐孙马朱胡郭何林罗郑梁谢宋唐许韩冯邓曹彭曾萧田董袁潘蒋蔡余杜叶程苏魏吕丁任沈姚卢姜崔钟谭陆汪范廖贾夏傅邹孟熊秦邱江尹薛段雷侯毛戴"

// withSurnamesApart returns a copy in which a Chinese name is two words, as the PKU corpus writes it.
func withSurnamesApart(t text) text {
	t = slices.Clone(t)
	for i := range t {
		s := &t[i]
		for _, c := range slices.Backward(s.Chunks) {
			for at := c.End - 1; at >= c.Start; at-- {
				surname, size := utf8.DecodeRuneInString(s.Words[at])
				n := utf8.RuneCountInString(s.Words[at])
				if s.Tags[at] == "NR" && (n == 2 || n == 3) && strings.ContainsRune(commonSurnames, surname) {
					splitWord(s, at, size)
				}
			}
		}
	}
	return t
}

// splitWord gives a sentence new slices, in which a word is cut after so many bytes. Both parts have its tag and its chunk.
func splitWord(s *schemas.Sentence, at, size int) {
	word := s.Words[at]
	insert(s, at+1, word[size:], s.Tags[at])
	s.Words[at] = word[:size]
	for i, c := range s.Chunks {
		if c.Start <= at && at < c.End {
			s.Chunks[i].End++
		}
	}
}

// buildChineseUPOS learns Cantonese-HK too, since GSD has no interjections and hardly a final particle.
// That treebank lies in the held-out fold, so it calibrates as text with conventions that the model has not met.
func (b *builder) buildChineseUPOS(e *archive.Entry, l udLanguage) (*model.Stored, error) {
	const other = "Cantonese-HK"
	t, test, err := b.udTraining(e, l, "upos")
	if err != nil {
		return nil, err
	}
	across, acrossTest, err := b.readTreebank(b.read, other, "upos")
	if err != nil {
		return nil, err
	}
	t.learn = slices.Concat(t.learn, inFold(across, 0))
	e.Data += ", " + other
	var heldOut []model.Prediction
	t.folds, t.afterFold = 1, func(fold int, m *model.Model) {
		heldOut = predict(m, slices.Concat(across, spread(within(t.machine, fold), 3*int(model.CountTokens(across)))))
	}
	stored, err := b.trainAndScore(e, t, test)
	if stored == nil {
		return nil, err
	}
	stored = calibrated(stored, heldOut)
	stored.Basis = t.basis + ", and " + other + " before it was learned"
	m, err := stored.Open(model.Use{})
	if err != nil {
		return nil, err
	}
	predictions := predict(m, acrossTest)
	score := archive.Across{Treebank: other, Learned: true, F: rounded(count(predictions).F())}
	score.Precision, err = precisionAt(0.95, m, predictions)
	e.Across = []archive.Across{score}
	return stored, err
}
