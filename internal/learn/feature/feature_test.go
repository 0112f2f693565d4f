package feature

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func sentence(text string) (s schemas.Sentence) {
	for token := range strings.FieldsSeq(text) {
		word, tag, _ := strings.Cut(token, "/")
		s.Words, s.Tags = append(s.Words, word), append(s.Tags, tag)
	}
	return s
}

// learn returns a lexicon that has been stored and read again.
func learn(t *testing.T, set Set, text string) *Lexicon {
	t.Helper()
	w := binfmt.NewWriter("lexicon")
	Learn(set, []schemas.Sentence{sentence(text)}).Write(w)
	r := binfmt.NewReader(w.Bytes(), "lexicon")
	l := ReadLexicon(r)
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	return l
}

func TestColumns(t *testing.T) {
	const english, chinese = "Mid-1990s/NNS ＩＢＭ/NNP a/DT", "他/Nhaa 在/P21 家/Ncb 看/VC2[+NEG] 看/VC2 的/DE 。/PERIODCATEGORY"
	for _, c := range []struct{ column, train, text, want string }{
		{"norm", english, english, "mid-0000s ibm a"},
		{"norm", english, "MID-2020S/NNS ibm/X b/DT", "mid-0000s ibm (unknown)"},
		{"shape", english, english, "Aa-0a A a"},
		{"prefix2", english, english, "mi ib a"},
		{"suffix3", english, "100s/X", "00s"},
		{"length", english, english, "6 3 1"},
		{"suffix1", chinese, "國家/Nac", "家"},
		{"layer2", chinese, chinese, "Nh P2 Nc VC VC DE PE"},
		{"simple", chinese, chinese, "N P N V V DE PM"},
		{"repeat1", chinese, chinese, "0 0 0 0 1 0 0"},
		{"verb-left", chinese, "看/VC33 他/Nhaa", "(none) VC"},
		{"verb-right", chinese, chinese, "VC VC VC VC (none) (none) (none)"},
		{"prep-left", chinese, chinese, "(none) (none) 在 在 在 在 在"},
		{"usual", "run/NN Run/VB run/VB a/DT", "run/JJ a/X b/DT", "VB NN DT (rare)"},
		{"stem", "a/ADJ:after :/:", "a/ADJ:after :/:", "ADJ :"},
		{"major-right", "a/AUX b/ADV c/ADJ:after d/VERB", "a/AUX b/ADV c/ADJ:after d/VERB", "VERB VERB VERB (none)"},
		{"verbs-right", chinese, chinese, "2 2 2 1 0 0 0"},
	} {
		set := Set{Columns: []string{"word", "tag"}}
		column := set.column(c.column)
		l, s := learn(t, set, c.train), sentence(c.text)
		var got []string
		for _, v := range l.NewReader().Read(s.Words, s.Tags).Column(column) {
			got = append(got, l.Value(column, v))
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s of %s is %v, want %s", c.column, c.text, got, c.want)
		}
	}
}

func TestRareWordsAreUnknownButKeepTheirAffixes(t *testing.T) {
	set := Set{Columns: []string{"word", "tag", "suffix2"}, minWordCount: 2}
	l := learn(t, set, "ran/VBD ran/VBD man/NN")
	g := l.NewReader().Read([]string{"ran", "man"}, []string{"VBD", "NN"})
	if got := l.Value(Word, g.At(Word, 0)) + " " + l.Value(Word, g.At(Word, 1)) + " " + l.Value(2, g.At(2, 1)); got != "ran (unknown) an" {
		t.Error(got)
	}
}

func TestLayerCutsTags(t *testing.T) {
	set, err := Choose(method.Options{Layer: 2, Params: map[string]string{"features": "pos"}})
	if err != nil {
		t.Fatal(err)
	}
	l := learn(t, set, "我/Nhaa")
	g := l.NewReader().Read([]string{"誰"}, []string{"Nhb"})
	if got := l.Name(Gram(Tag, -1, 0), []int32{g.At(Tag, -1), g.At(Tag, 0)}); got != "tag[-1]=(none) tag[0]=Nh" {
		t.Error(got)
	}
}

func TestSetsHaveThePublishedNumberOfTemplates(t *testing.T) {
	for _, c := range []struct {
		features, window string
		plain, products  int
	}{
		{"word", "2", 5 + 4, 5 + 10}, {"pos", "1", 3 + 2, 3 + 3}, {"word+pos", "2", 18, 10 + 45},
		{"wang-liao", "2", 29, 29 + 10}, {"crfsuite", "2", 19, 10 + 45 + 3},
	} {
		set, err := Choose(method.Options{Params: map[string]string{"features": c.features, "window": c.window}})
		plain := len(set.Templates)
		if set.AddProducts(); err != nil || plain != c.plain || len(set.Templates) != c.products {
			t.Errorf("%+v: %d templates, %d with products, error %v", c, plain, len(set.Templates), err)
		}
	}
}

func TestReadingAllocatesNothing(t *testing.T) {
	for _, o := range []method.Options{{CKIP: true}, {Chunks: "top"}, {Params: map[string]string{"features": "compact"}}} {
		set, err := Choose(o)
		if err != nil {
			t.Fatal(err)
		}
		r, s := learn(t, set, "the/DT 書/Nab").NewReader(), sentence("the/DT Unheard-of/JJ 說/VE2 \xff/Nab")
		if n := testing.AllocsPerRun(5, func() { r.Read(s.Words, s.Tags) }); n > 0 {
			t.Errorf("%+v: %g allocations", o, n)
		}
	}
}

func TestCRFPPTemplates(t *testing.T) {
	choose := func(text string) (Set, error) {
		return Choose(method.Options{Params: map[string]string{"templates": text}})
	}
	set, err := choose("# Unigram\nU00:%x[-2,0]\n\n U01:%x[0,1]/%x[-1, 1] \nU02:bias\nB\n")
	if got := fmt.Sprint(set.Templates, set.NoTransitions, err); got != "[[{0 -2}] [{1 -1} {1 0}] []] false <nil>" {
		t.Error(got)
	}
	if set, err = choose("U:%x[0,0]"); err != nil || !set.NoTransitions {
		t.Errorf("without B: %+v, %v", set, err)
	}
	for line, want := range map[string]string{
		"X00:%x[0,0]":                      "start it with U",
		"U00:%x[0,2]":                      "no column 2",
		"U00:%x[-9,0]":                     "too far",
		"U00:%x[0,0":                       "faulty macro",
		"U00:%t[0,0]":                      "faulty macro",
		"B01:%x[0,0]":                      "change its B to U",
		"U" + strings.Repeat("%x[0,0]", 9): "split the template",
	} {
		if _, err := choose("B\n" + line); err == nil || !strings.Contains(err.Error(), "line 2") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want line 2 and %q", line, err, want)
		}
	}
	if _, err := choose(""); err == nil {
		t.Error("an empty file is accepted")
	}
}

func TestIndexAgreesWithAMap(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	templates := []Template{{}, Gram(0, 0), Gram(0, -1, 0), {{0, -Reach}, {1, 0}, {1, Reach}}}
	var g Grid
	g.Reset(2, 3000)
	for i := range g.Len() {
		g.Column(0)[i], g.Column(1)[i] = FirstValue+r.Int32N(40), FirstValue+r.Int32N(3)
	}
	x := NewIndex(templates)
	if slices.Max(x.Find(nil, &g)) != -1 {
		t.Error("an empty index finds a feature")
	}
	ids, names := x.Add(nil, &g), map[string]bool{}
	for at, id := range ids {
		want := []int32{}
		for _, c := range templates[at%len(templates)] {
			want = append(want, g.At(c.Column, at/len(templates)+c.Offset))
		}
		if template, values := x.Feature(id); template != at%len(templates) || !slices.Equal(values, want) {
			t.Fatalf("feature %d is %d %v, want %v", id, template, values, want)
		}
		names[fmt.Sprint(want)] = true
	}
	w := binfmt.NewWriter("index")
	x.Write(w)
	if read := ReadIndex(binfmt.NewReader(w.Bytes(), "index"), 2); x.Len() != len(names) || !slices.Equal(read.Find(nil, &g), ids) {
		t.Errorf("%d features, want %d; or the stored index differs", x.Len(), len(names))
	}
}

func TestRememberedUnknownWordsHaveTheColumnsOfFreshOnes(t *testing.T) {
	set := Set{Columns: []string{"word", "tag"}}
	set.add(richGeneral)
	l, r := learn(t, set, "walking/VBG Red1/NNP a12/CD"), rand.New(rand.NewPCG(1, 2))
	remembering := l.NewReader()
	for i := range 2 * maxUnknown { // so that it has to forget
		words := []string{fmt.Sprint([]string{"wa", "Re", "a"}[r.IntN(3)], r.IntN(maxUnknown), []string{"ing", ""}[r.IntN(2)])}
		got := remembering.Read(words, []string{"NN"}).cells
		if i%50 == 0 && !slices.Equal(got, l.NewReader().Read(words, []string{"NN"}).cells) {
			t.Fatalf("word %d, %s, has other columns than a new reader gives it", i, words[0])
		}
	}
}
