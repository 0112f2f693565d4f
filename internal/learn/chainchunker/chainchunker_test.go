package chainchunker_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods/crf"
	"github.com/chunkbeam/chunkbeam/internal/methods/svm"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// parse reads phrases such as "NP the/DT dog/NN", parted by |. O is no chunk.
func parse(text string) (s schemas.Sentence) {
	for phrase := range strings.SplitSeq(text, "|") {
		fields, start := strings.Fields(phrase), len(s.Words)
		for _, token := range fields[1:] {
			word, tag, _ := strings.Cut(token, "/")
			s.Words, s.Tags = append(s.Words, word), append(s.Tags, tag)
		}
		if fields[0] != "O" {
			s.Chunks = append(s.Chunks, schemas.Chunk{Start: start, End: len(s.Words), Label: fields[0]})
		}
	}
	return s
}

var (
	toy = slices.Repeat([]schemas.Sentence{
		parse("NP The/DT old/JJ dog/NN | VP has/VBZ slept/VBN | O ./."),
		parse("NP She/PRP | VP reads/VBZ | NP a/DT book/NN | O ./."),
		parse("NP A/DT cat/NN | VP sits/VBZ | PP on/IN | NP the/DT red/JJ mat/NN | O ./."),
	}, 5)
	unseen = parse("NP The/DT young/JJ fox/NN | VP sleeps/VBZ | PP under/IN | NP a/DT tree/NN | O ./.")
)

func train(tb testing.TB, m method.Method, data []schemas.Sentence, o method.Options) (method.Model, method.Files) {
	tb.Helper()
	trained, err := m.Learn(tb.Context(), data, o)
	if err != nil {
		tb.Fatal(err)
	}
	files, err := trained.Save()
	if err != nil {
		tb.Fatal(err)
	}
	return trained, files
}

func chunks(m method.Model, confidence bool, s schemas.Sentence) []schemas.Chunk {
	list, _ := m.NewChunker(confidence).Chunk(nil, method.NewClause(s.Words, s.Tags))
	return list
}

func TestEveryFeatureSetLearnsAndIsStored(t *testing.T) {
	for _, m := range []method.Method{crf.Method, svm.Method} {
		for _, params := range []map[string]string{
			nil, {"features": "pos"}, {"features": "word+pos", "window": "1"}, {"features": "wang-liao"}, {"features": "crfsuite"},
			{"templates": "U0:%x[0,1]\nU1:%x[-1,1]/%x[0,1]\nU2:%x[1,1]\n"}, {"feature-count": "6"},
		} {
			o := method.Options{Params: params}
			trained, files := train(t, m, toy, o)
			loaded, err := m.Load(files, o)
			if err != nil {
				t.Fatal(err)
			}
			if got := chunks(loaded, false, unseen); !slices.Equal(got, unseen.Chunks) {
				t.Errorf("%s %v: got %v, want %v", m.Name, params, got, unseen.Chunks)
			}
			again, _ := loaded.Save()
			if !reflect.DeepEqual(again, files) || !slices.Equal(chunks(loaded, true, unseen), chunks(trained, true, unseen)) {
				t.Errorf("%s %v: the model changes when it is stored", m.Name, params)
			}
		}
	}
}

func TestConfidenceIsTheShareOfTheTrainingData(t *testing.T) {
	long, short := parse("NP a/N b/N"), parse("NP a/N | NP b/N")
	m, _ := train(t, crf.Method, slices.Repeat([]schemas.Sentence{long, long, long, short}, 100), method.Options{})
	if got := chunks(m, true, long); len(got) != 1 || math.Abs(got[0].Confidence-0.75) > 0.03 {
		t.Errorf("got %v, want one chunk of confidence 0.75", got)
	}
}

func TestClosingMarksStayOutside(t *testing.T) {
	data := []schemas.Sentence{parse("NP 書/Nab 、/PAUSECATEGORY 筆/Nab | O 。/PERIODCATEGORY")}
	m, _ := train(t, crf.Method, data, method.Options{CKIP: true})
	for text, end := range map[string]int{"O 書/Nab 、/PAUSECATEGORY 、/PAUSECATEGORY": 1, "O 、/PAUSECATEGORY": 0} {
		if got := chunks(m, true, parse(text)); len(got) > 0 && got[len(got)-1].End > end {
			t.Errorf("%s: got %v", text, got)
		}
	}
}

func TestTaggedTextIsRefused(t *testing.T) {
	if _, err := crf.Method.Learn(t.Context(), []schemas.Sentence{parse("O a/DT")}, method.Options{}); !errors.Is(err, method.ErrNoChunks) {
		t.Errorf("error %v", err)
	}
}

func TestChunkingAllocatesNothing(t *testing.T) {
	m, _ := train(t, crf.Method, toy, method.Options{})
	c, dst := m.NewChunker(true), make([]schemas.Chunk, 0, 9)
	if n := testing.AllocsPerRun(5, func() { c.Chunk(dst, method.NewClause(unseen.Words, unseen.Tags)) }); n > 0 {
		t.Errorf("%g allocations", n)
	}
}

func TestDescribeAndExplain(t *testing.T) {
	m, _ := train(t, crf.Method, toy, method.Options{Params: map[string]string{"features": "pos", "window": "0"}})
	text := fmt.Sprint(m.Describe(20), m.(method.Explainer).Explain(method.NewClause(unseen.Words, unseen.Tags)))
	for _, want := range []string{"tag[0]=DT", "B-NP", "[NP The young fox] [VP sleeps] [PP under] [NP a tree] ."} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestDamagedModelsAreRefusedOrHarmless(t *testing.T) {
	_, files := train(t, crf.Method, toy[:2], method.Options{Chunks: "top"})
	const path = "crf/model.bin"
	r := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		truncated := method.Files{path: files[path][:r.IntN(len(files[path]))]}
		if _, err := crf.Method.Load(truncated, method.Options{}); !errors.Is(err, binfmt.ErrDamaged) {
			t.Fatalf("a file cut short gives the error %v", err)
		}
		data := slices.Clone(files[path])
		data[r.IntN(len(data))] ^= 1 << r.IntN(8)
		m, err := crf.Method.Load(method.Files{path: data}, method.Options{})
		if err != nil {
			continue
		}
		m.Describe(5)
		m.(method.Explainer).Explain(method.NewClause(unseen.Words, unseen.Tags))
		for _, c := range chunks(m, true, unseen) {
			if !(c.Confidence >= 0 && c.Confidence <= 1) || c.Label == "" {
				t.Fatalf("got %+v", c)
			}
		}
	}
}
