package profile

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var examples = []struct{ tagset, text, want string }{
	{"Penn", "The/DT old/JJ miller/NN 's/POS dog/NN has/VBZ not/RB eaten/VBN because/IN of/IN it/PRP ./.",
		"[NP The old miller] [NP 's dog] [VP has not eaten] [PP because of] [NP it] ."},
	{"Penn", "she/prp paid/vbd about/in $/$ 5/cd yesterday/nn", "[NP she] [VP paid] [NP about $ 5] [NP yesterday]"},
	{"Brown/LOB", "I'll/ppss+md have/hv seen/vbn the/at Town/nn-tl Hall's/nn$-tl very/ql old/jj clock/nn-hl ./.-hl",
		"[NP I'll] [VP have seen] [NP the Town Hall's very old clock] ."},
	{"Brown/LOB", "they/PP3AS can't/MD* find/VB the/ATI Mr/NPT Oak/NP", "[NP they] [VP can't find] [NP the Mr Oak]"},
	{"UD", "my/PRON red/ADJ kite/NOUN has/AUX fallen/VERB into/ADP the/DET pond/NOUN ./PUNCT",
		"[NP my red kite] [VP has fallen] [PP into] [NP the pond] ."},
	{"UD", "le/DET chat/NOUN noir/ADJ dort/VERB", "[NP le chat noir] [VP dort]"},
	{"CKIP", "我們/Nhaa 買/VC31[+NEG] 了/Di 三本/DM 故事書/Nab 。/PERIODCATEGORY",
		"[NP 我們] 買 了 [NP 三本 故事書] 。"},
	{"CKIP", "美麗/VH 的/DE 花園/Nc", "[XDE 美麗 的] 花園"},
	{"CTB", "他/PN 在/P 学校/NN 里/LC 买/VV 了/AS 三/CD 本/M 书/NN 。/PU",
		"[NP 他] [PP 在] [NP 学校] [LCP 里] [VP 买 了] [NP 三 本 书] 。"},
	{"CTB", "台北/NNP 市/SFN 有/VV 兩/CD 座/NNB 橋/NN 。/.", "[NP 台北 市] [VP 有] [NP 兩 座 橋] 。"},
	{"PKU", "这/r 位/q 老师/n 不/d 喜欢/v 北京/ns 的/u 冬天/t 。/w",
		"[NP 这 位 老师] [VP 不 喜欢] [NP 北京] 的 [NP 冬天] 。"},
}

func TestBuiltinProfiles(t *testing.T) {
	for _, e := range examples {
		data := methodtest.Sentences(e.text)
		if got, _ := Detect(data); got != e.tagset {
			t.Errorf("%s: detected %q, want %s", e.text, got, e.tagset)
		} else if got := methodtest.Bracket(methodtest.Train(t, Method, data, method.Options{}), e.text); got != e.want {
			t.Errorf("got  %s\nwant %s", got, e.want)
		}
	}
}

func TestUnknownTagset(t *testing.T) {
	data := methodtest.Sentences("der/ART Hund/NN schläft/VVFIN im/APPRART Haus/NN ./$.")
	if name, ok := Detect(data); ok {
		t.Errorf("detected %s", name)
	}
	_, err := Method.Train(t.Context(), data, method.Options{})
	if err == nil || !strings.Contains(err.Error(), "--profile") || !strings.Contains(err.Error(), "VVFIN") {
		t.Errorf("got %v", err)
	}
	if _, err := Method.Train(t.Context(), data, methodtest.With("profile", "class N noun")); err == nil {
		t.Error("a profile for other tags was accepted")
	}
}

const german = `# A user's profile.
tagset STTS
class DET  ART
class NOUN NN
class VERB V%
class MARK $.
words DAY NOUN montag
cut ANY + DAY
join 0.9 DET + !VERB|MARK
open 0.5 NOUN + NOUN
label O [MARK]
label TIME 0.5 NOUN [DAY] VERB
label NP [... NOUN]
`

func TestOwnProfile(t *testing.T) {
	const text = "der/ART Hund/NN Montag/NN schläft/VVFIN gut/ADJD ./$."
	data := methodtest.Sentences(text)
	m := methodtest.Train(t, Method, data, methodtest.With("profile", german))
	if got := methodtest.Bracket(m, text); got != "[NP der Hund] [TIME Montag] [X schläft] [X gut] ." {
		t.Error(got)
	}
	if chunks, _ := m.NewChunker(true).Chunk(nil, methodtest.Clause(data[0])); chunks[0].Confidence != 0.87 {
		t.Errorf("got confidence %g, want 0.9 × 0.985 × 0.985", chunks[0].Confidence)
	}
	if why := texttable.Text(m.(method.Explainer).Explain(methodtest.Clause(data[0]))); !strings.Contains(why, "line 8: cut ANY + DAY") {
		t.Error(why)
	}
	if files, _ := m.Save(); string(files["profile/profile.txt"]) != german {
		t.Error("the model does not hold the profile as it was given")
	}
}

func TestFaultsNameTheirLine(t *testing.T) {
	for line, cause := range map[string]string{
		"joins A + A": "not one of", "join": "nothing follows", "join A + B": `"B" is not a class`, "join A A": "want a +",
		"join A +": "want a +", "join 1.5 A + A": "probability", "cut 0.2 A + A": "more often than not", "join 0.9": "want a +",
		"join A A A A A + A": "at most 4", "class B a": "already in class A", "class ANY x": "is a group", "group A A": "already declared",
		"group G": "no members", "words B A": "some words", "label NP A": "square brackets",
		"label NP [A A]": "not a class", "class 2B": "digit",
	} {
		err := fileParam.Check("class A a\n\n" + line)
		if err == nil || !strings.HasPrefix(err.Error(), "line 3: ") || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", line, err)
		}
	}
}

func TestFirstRuleWinsAmongMany(t *testing.T) {
	var text strings.Builder
	for i := range 150 {
		fmt.Fprintf(&text, "class C%d t%[1]d\n%s C%[1]d + C%[1]d\n", i, []string{"join", "cut"}[i%2])
	}
	m := methodtest.Train(t, Method, methodtest.Sentences("t1"), methodtest.With("profile", text.String()+"join ANY + ANY"))
	if got := methodtest.Bracket(m, "t0 t0 t65 t65 t148 t148 t149 t149"); got != "[X t0 t0 t65] [X t65 t148 t148 t149] [X t149]" {
		t.Error(got)
	}
}

func participles() []schemas.Sentence {
	return slices.Repeat(methodtest.Sentences(
		"the/DT drinking/VBG water/NN froze/VBD", "by/IN boiling/VBG the/DT milk/NN", "by/IN boiling/VBG it/PRP",
		"for/IN drinking/VBG water/NN", "for/IN boiling/VBG water/NN"), 30)
}

func TestTheCorpusSettlesOpenGaps(t *testing.T) {
	m := methodtest.Train(t, Method, participles(), method.Options{})
	for text, want := range map[string]string{
		"for/IN drinking/VBG water/NN": "[PP for] [NP drinking water]", "for/IN boiling/VBG water/NN": "[PP for] [VP boiling] [NP water]",
	} {
		if got := methodtest.Bracket(m, text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestEvidenceKeepsTheCommonestRows(t *testing.T) {
	data := append(participles(), methodtest.Sentences(examples[0].text, examples[1].text)...)
	g, err := detect(map[string]int64{"VBZ": 1})
	if err != nil {
		t.Fatal(err)
	}
	counted := keycount.Of(data, func(sink keycount.Sink) keycount.Counter { return newCounter(g, sink) })
	all, _ := evidenceRows(g, counted, maxRows)
	few, _ := evidenceRows(g, counted, 3)
	onWords := slices.IndexFunc(all, func(r evidenceRow) bool { return r.LeftWord+r.RightWord != "" })
	if !slices.Equal(few, all[:onWords+3]) {
		t.Errorf("got %v, want %v", few, all[:onWords+3])
	}
}

func TestContract(t *testing.T) {
	test := methodtest.Sentences("COMMACATEGORY", "for/IN boiling/VBG tea/NN")
	for _, e := range examples {
		test = append(test, methodtest.Sentence(e.text))
	}
	methodtest.Contract(t, Method, participles(), test, method.Options{})

	files, _ := methodtest.Train(t, Method, participles(), method.Options{}).Save()
	mixed := maps.Clone(files)
	mixed[profileFile] = []byte(german)
	if _, err := Method.Load(mixed, method.Options{}); err == nil {
		t.Error("evidence for another profile was accepted")
	}
}

func TestDetectionOnRealCorpora(t *testing.T) {
	if testing.Short() {
		t.Skip("reads the real corpora")
	}
	for name, want := range map[string]string{
		"conll2000/test.txt": "Penn", "masc": "Penn", "brown.zip": "Brown/LOB", "sinica/test.txt": "CKIP",
		"ud-chinese/zh_gsd-ud-dev.conllu": "UD",
	} {
		if got, _ := Detect(corpustest.Load(t, name, "")); got != want {
			t.Errorf("%s: got %q, want %s", name, got, want)
		}
	}
}

func TestAccuracy(t *testing.T) {
	if testing.Short() {
		t.Skip("reads the real corpora")
	}
	run := func(corpus, chunks string) (with, without methodtest.Result) {
		m := methodtest.Train(t, Method, corpustest.Load(t, corpus+"/train.txt", chunks), method.Options{}).(*model)
		test := corpustest.Load(t, corpus+"/test.txt", chunks)
		none, err := newEvidence(m.grammar, nil)
		if err != nil {
			t.Fatal(err)
		}
		with, without = methodtest.Score(m, test), methodtest.Score(&model{grammar: m.grammar, evidence: none}, test)
		for _, r := range []methodtest.Result{with, without} {
			t.Logf("%s: F %.2f with O as chunks, %.2f labelled; %+v", corpus, r.Filled.F(), r.Labelled.F(), r)
		}
		return with, without
	}
	r, rulesAlone := run("conll2000", "")
	if r.Filled.F() < 93 || r.Labelled.F() < 90 || r.Filled.F() <= rulesAlone.Filled.F() {
		t.Error("CoNLL-2000: the scores are too low")
	}
	if r.Sure < r.Doubtful+5 || math.Abs(r.Expected-r.Labelled.Precision()) > 8 {
		t.Error("CoNLL-2000: the confidence is off")
	}
	if r, _ := run("sinica", "base"); r.Labelled.F() < 68 {
		t.Error("Sinica: the score is too low")
	}
}

func BenchmarkCoNLL(b *testing.B) {
	data := corpustest.Load(b, "conll2000/train.txt", "")
	methodtest.Benchmark(b, data, methodtest.Train(b, Method, data, method.Options{}))
}
