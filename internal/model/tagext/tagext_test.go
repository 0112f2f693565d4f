package tagext

import (
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func phrase(text, label string, start, end int) []schemas.Sentence {
	s := schemas.Sentence{Chunks: []schemas.Chunk{{Start: start, End: end, Label: label}}}
	for _, token := range strings.Fields(text) {
		word, tag, _ := strings.Cut(token, "/")
		s.Words, s.Tags = append(s.Words, word), append(s.Tags, tag)
	}
	return []schemas.Sentence{s}
}

func options(extend, places string) method.Options {
	return method.Options{Params: map[string]string{"extend": extend, "places": places}}
}

func TestApplyAndStrip(t *testing.T) {
	const places = "# name and count\n香港\t120\n澳门 7\n\nNew York\n"
	for _, c := range []struct {
		extend, text, label string
		start, end          int
		suffix              string
	}{
		{"all", "『/PU 生命/NN 禁区/NN 』/PU", "NP", 0, 4, termSuffix},
		{"all", "``/`` soft/JJ landing/NN ''/''", "NP-SBJ", 1, 3, termSuffix},
		{"all", "『/PU 盛开/VV 的/DEC 紫荆花/NN 』/PU", "NP", 3, 4, ""},
		{"all", "香港/NR 和/CC 澳门/NR", "NP", 0, 3, coordinationSuffix},
		{"all", "老師/Nab 跟/Caa[P2] 學生/Nab", "NP", 0, 3, coordinationSuffix},
		{"all", "工资/n 并/c 奖金/n", "np", 0, 3, coordinationSuffix},
		{"all", "rose/VBD and/CC fell/VBD", "VP", 0, 3, ""},
		{"all", "and/CC rates/NNS", "NP", 0, 2, ""},
		{"all", "澳门/NR 机场/NN", "NP", 0, 2, placeSuffix},
		{"all", "邓小平/NR 先生/NN", "NP", 0, 2, ""},
		{"all", "a/DT New/NNP York/NNP firm/NN", "NP-LOC", 0, 4, placeSuffix},
		{"all", "the/DT yard/NN", "NP-LOC", 0, 2, ""},
		{"terms,places", "香港/NR 和/CC 澳门/NR", "NP", 0, 3, placeSuffix},
		{"none", "香港/NR 机场/NN", "NP", 0, 2, placeSuffix},
	} {
		data := phrase(c.text, c.label, c.start, c.end)
		got, err := Apply(data, options(c.extend, places))
		if err != nil {
			t.Fatal(err)
		}
		if label := got[0].Chunks[0].Label; label != c.label+c.suffix || Strip(label) != c.label {
			t.Errorf("%s: got %s, stripped to %s; want %s", c.text, label, Strip(label), c.label+c.suffix)
		}
		if data[0].Chunks[0].Label != c.label {
			t.Errorf("%s: the input was changed", c.text)
		}
	}
}

func TestOffByDefault(t *testing.T) {
	data := phrase("salt/NN and/CC oil/NN", "NP", 0, 3)
	got, err := Apply(data, method.Options{})
	if err != nil || &got[0] != &data[0] || Enabled(method.Options{}) {
		t.Errorf("got %v, %v; want the data itself", got, err)
	}
	if !Enabled(options("all", "")) || !Enabled(options("none", "Oslo")) {
		t.Error("not enabled when asked for")
	}
}

func TestBadSettings(t *testing.T) {
	for _, c := range []struct{ extend, places, label, want string }{
		{"places", "", "NP", "--places FILE"},
		{"places", "\n# none\n", "NP", "no names"},
		{"people", "", "NP", "coordination"},
		{"terms", "", "NP" + placeSuffix, "extended already"},
	} {
		_, err := Apply(phrase("a/DT", c.label, 0, 1), options(c.extend, c.places))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
	if extendParam.Check("terms, places") != nil || extendParam.Check("people") == nil {
		t.Error("Check disagrees with Apply")
	}
}
