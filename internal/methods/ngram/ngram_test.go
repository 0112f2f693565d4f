package ngram

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// slowModel is Witten-Bell smoothing straight from its definition.
type slowModel struct {
	order int
	after map[string]map[string]float64
}

func tokens(tags []string, chunks []schemas.Chunk) []string {
	all := []string{"<"}
	for _, c := range chunks {
		all = append(append(all, tags[c.Start:c.End]...), "+")
	}
	all[len(all)-1] = ">"
	return all
}

func newSlowModel(data []schemas.Sentence, order int) slowModel {
	m := slowModel{order, map[string]map[string]float64{}}
	for _, s := range data {
		all := tokens(s.Tags, s.Chunks)
		for i := 1; i < len(all); i++ {
			for from := max(0, i-order+1); from <= i; from++ {
				history := strings.Join(all[from:i], " ")
				if m.after[history] == nil {
					m.after[history] = map[string]float64{}
				}
				m.after[history][all[i]]++
			}
		}
	}
	return m
}

func (m slowModel) probability(all []string) float64 {
	product := 1.0
	for i := 1; i < len(all); i++ {
		p := 1 / float64(len(m.after[""])+1)
		for from := i; from >= max(0, i-m.order+1); from-- {
			if next := m.after[strings.Join(all[from:i], " ")]; next != nil {
				kinds, total := float64(len(next)), 0.0
				for _, n := range next {
					total += n
				}
				p = (next[all[i]] + kinds*p) / (total + kinds)
			}
		}
		product *= p
	}
	return product
}

// enumerate tries every placement of +. It returns the best probability, and
// the share of each span.
func (m slowModel) enumerate(tags []string) (best float64, shares map[[2]int]float64) {
	var total float64
	shares = map[[2]int]float64{}
	for cuts := range 1 << (len(tags) - 1) {
		var chunks []schemas.Chunk
		for start, end := 0, 1; end <= len(tags); end++ {
			if end == len(tags) || cuts>>(end-1)&1 == 1 {
				chunks, start = append(chunks, schemas.Chunk{Start: start, End: end}), end
			}
		}
		p := m.probability(tokens(tags, chunks))
		best, total = max(best, p), total+p
		for _, c := range chunks {
			shares[[2]int{c.Start, c.End}] += p
		}
	}
	for span := range shares {
		shares[span] /= total
	}
	return best, shares
}

func TestAgainstEnumeration(t *testing.T) {
	train := methodtest.Random(1, 150, 10, 3)
	for _, order := range []int{2, 3, 4, 7, 44} {
		slow := newSlowModel(train, order)
		dense := methodtest.Train(t, Method, train, methodtest.With("order", fmt.Sprint(order))).(*model)
		sparse := *dense
		sparse.automaton = newAutomaton(dense, 20)
		for _, s := range methodtest.Random(uint64(order), 12, rescaleEvery+2, 4) {
			best, shares := slow.enumerate(s.Tags)
			for _, m := range []*model{dense, &sparse} {
				chunks, _ := m.NewChunker(true).Chunk(nil, method.NewClause(s.Words, s.Tags))
				if p := slow.probability(tokens(s.Tags, chunks)); p < best*(1-1e-5) {
					t.Fatalf("order %d, %v: %v has probability %g, the best %g", order, s.Tags, chunks, p, best)
				}
				for _, c := range chunks {
					if want := shares[[2]int{c.Start, c.End}]; math.Abs(c.Confidence-want) > 6e-4 {
						t.Fatalf("order %d, %v: got %v, want confidence %g", order, s.Tags, c, want)
					}
				}
			}
		}
	}
}

func TestContract(t *testing.T) {
	test := append(methodtest.Random(2, 50, 30, 5), methodtest.Sentences("t1 COMMACATEGORY", "COMMACATEGORY")...)
	methodtest.Contract(t, Method, methodtest.Random(1, 200, 9, 4), test, method.Options{})
}

func TestLabelsAndWordsOutsideChunks(t *testing.T) {
	m := methodtest.Train(t, Method, slices.Repeat(methodtest.Sentences(
		"[NP d j n ] [VP v ] + [PP p d n ] :",
		"[NP d n ] [VP v ] [NP n ] :",
		"[NP n ] [VP v ] n [XDE j de ] :"), 3), method.Options{})
	for text, want := range map[string]string{
		"d j n v + p d n :": "[NP d j n] [VP v] + [PP p d n] :",
		"n v n j de :":      "[NP n] [VP v] n [XDE j de] :",
		"d n v n :":         "[NP d n] [VP v] [NP n] :",
	} {
		if got := methodtest.Bracket(m, text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	trained := m.(*model)
	for text, want := range map[string]string{"new de": "XDE", "new new": "NP", "p new new n": "PP"} {
		ids := trained.Number(nil, strings.Fields(text))
		if got := trained.Labels.Name(trained.labeller.label(&labelCache{}, ids, 0, int32(len(ids)))); got != want {
			t.Errorf("%s: backed off to %s, want %s", text, got, want)
		}
	}
}

func TestLongSentenceKeepsItsConfidence(t *testing.T) {
	m := methodtest.Train(t, Method, methodtest.Sentences(strings.Repeat("[NP d n ] [VP v ] ", 9), "[S d n v ]"), method.Options{})
	tags := slices.Repeat([]string{"d", "n", "v"}, 33333)
	chunks, _ := m.NewChunker(true).Chunk(nil, method.NewClause(tags, tags))
	if len(chunks) < 66665 || slices.ContainsFunc(chunks, func(c schemas.Chunk) bool { return c.Confidence < 0.3 }) {
		t.Errorf("got %d chunks, from %v", len(chunks), chunks[:4])
	}
}

func TestBadInput(t *testing.T) {
	if _, err := Method.Train(t.Context(), methodtest.Sentences("a b"), method.Options{}); !errors.Is(err, method.ErrNoChunks) {
		t.Error(err)
	}
	files, _ := methodtest.Train(t, Method, methodtest.Sentences("[X a b ]"), method.Options{}).Save()
	for _, row := range []gramRow{{nil, 1}, {[]string{"a", "b"}, -1}, {strings.Fields("a b a b a"), 1}, {[]string{"<", "c"}, 1}} {
		damaged := maps.Clone(files)
		damaged[gramsFile], _ = parquetfile.Marshal([]gramRow{row})
		if _, err := Method.Load(damaged, method.Options{}); err == nil {
			t.Errorf("%v was accepted", row)
		}
	}
}

func TestCorpora(t *testing.T) {
	if testing.Short() {
		t.Skip("reads the real corpora")
	}
	run := func(corpus string, o method.Options) methodtest.Result {
		m := methodtest.Train(t, Method, corpustest.Load(t, corpus+"/train.txt", ""), o)
		return methodtest.Score(m, corpustest.Load(t, corpus+"/test.txt", ""))
	}
	// A separate implementation scores 68.9.
	r := run("sinica", method.Options{CKIP: true})
	if math.Abs(r.Unlabelled.F()-68.9) > 0.5 || r.Labelled.F() < 66 || r.Sure < r.Doubtful+25 {
		t.Errorf("Sinica: F %.2f, %+v", r.Unlabelled.F(), r)
	}
	if r := run("conll2000", method.Options{}); r.Labelled.F() < 88 {
		t.Errorf("CoNLL-2000: F %.2f", r.Labelled.F())
	}
}

func BenchmarkSinica(b *testing.B) {
	train := corpustest.Load(b, "sinica/train.txt", "top")
	methodtest.Benchmark(b, train, methodtest.Train(b, Method, train, method.Options{CKIP: true}))
}
