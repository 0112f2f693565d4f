package btm

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods/ngram"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// rule is a pattern or template of the slow twin, without < and >.
type rule string

// ways returns the chunk ends of every match, earlier chunks shortest first.
func (r rule) ways(tags []string, at int) (all [][]int) {
	chunk, rest, more := strings.Cut(string(r), "+")
	for end := at + 1; end <= len(tags); end++ {
		fits := chunk == strings.Join(tags[at:end], ":") || end > at+1 && chunk == tags[at]+"%"+tags[end-1]
		if fits && !more && end == len(tags) {
			all = append(all, []int{end})
		} else if fits && more {
			for _, way := range rule(rest).ways(tags, end) {
				all = append(all, append([]int{end}, way...))
			}
		}
	}
	return all
}

func ends(chunks []schemas.Chunk) (all []int) {
	for _, c := range chunks {
		all = append(all, c.End)
	}
	return all
}

type scored struct {
	rule
	count, total int64
}

// slowTables returns the patterns and the templates, each with the best first.
func slowTables(data []schemas.Sentence) (tables [2][]scored) {
	found := [2]map[rule]bool{{}, {}}
	for _, s := range data {
		var whole, short []string
		for _, c := range s.Chunks {
			text := strings.Join(s.Tags[c.Start:c.End], ":")
			if whole = append(whole, text); c.End-c.Start > 2 {
				text = s.Tags[c.Start] + "%" + s.Tags[c.End-1]
			}
			short = append(short, text)
		}
		if found[0][rule(strings.Join(whole, "+"))] = true; !slices.Equal(whole, short) {
			found[1][rule(strings.Join(short, "+"))] = true
		}
	}
	for kind := range tables {
		for r := range found[kind] {
			entry := scored{rule: r}
			for _, s := range data {
				ways := r.ways(s.Tags, 0)
				entry.total += int64(min(len(ways), 1))
				if slices.ContainsFunc(ways, func(way []int) bool { return slices.Equal(way, ends(s.Chunks)) }) {
					entry.count++
				}
			}
			tables[kind] = append(tables[kind], entry)
		}
		slices.SortFunc(tables[kind], func(a, b scored) int {
			return cmp.Or(cmp.Compare(b.count*a.total, a.count*b.total), cmp.Compare(b.count, a.count), cmp.Compare(a.rule+">", b.rule+">"))
		})
	}
	return tables
}

func TestAgainstSlowTwin(t *testing.T) {
	for seed, tags := range []int{1, 2, 3} {
		train := methodtest.Random(uint64(seed), 120, 8, tags)
		tables := slowTables(train)
		for _, threshold := range []float64{0, 0.2, 0.5, 1} {
			m := methodtest.Train(t, Method, train, methodtest.With("threshold", fmt.Sprint(threshold)))
			var got []scored
			for _, row := range savedRows[schemas.Template](t, m, templatesFile) {
				got = append(got, scored{rule(strings.Trim(row.Template, "<>")), row.Count, row.Total})
			}
			if !slices.Equal(got, tables[1]) {
				t.Fatalf("got templates %v, want %v", got, tables[1])
			}
			c := m.NewChunker(true)
			for _, s := range methodtest.Random(9, 100, 11, tags+seed%2) {
				var want []int
				for _, r := range slices.Concat(tables[:]...) {
					if want == nil && float64(r.count)/float64(r.total) >= threshold {
						want = append(r.ways(s.Tags, 0), nil)[0]
					}
				}
				if chunks, ok := c.Chunk(nil, method.NewClause(s.Words, s.Tags)); ok != (want != nil) || !slices.Equal(ends(chunks), want) {
					t.Fatalf("threshold %g, %v: got %v, want ends %v", threshold, s.Tags, chunks, want)
				}
			}
		}
	}
}

func TestContract(t *testing.T) {
	test := append(methodtest.Random(2, 100, 9, 5), methodtest.Sentences("t1 COMMACATEGORY", "COMMACATEGORY")...)
	methodtest.Contract(t, Method, methodtest.Random(1, 400, 9, 4), test, method.Options{})
}

func TestChunkOnlyInputWithSignsInItsTags(t *testing.T) {
	trained := methodtest.Train(t, Method, methodtest.Sentences(`[NP ppss+md ] : [O % a \ ] .`, "just/tagged"), method.Options{})
	files, _ := trained.Save()
	m, err := Method.Load(files, method.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]string{
		`ppss+md : % a \ .`:     `[NP ppss+md] : [O % a \] .`,
		`ppss+md : % new \ \ .`: `[NP ppss+md] : [O % new \ \] .`,
		`ppss md : % a \ .`:     "declined",
		"tagged":                "declined",
	} {
		if got := methodtest.Bracket(m, text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSeenOnceIsNotCertain(t *testing.T) {
	confidence := func(times int) float64 {
		m := methodtest.Train(t, Method, slices.Repeat(methodtest.Sentences("[NP a b c ] [V d ]"), times), method.Options{})
		chunks, _ := m.NewChunker(true).Chunk(nil, method.NewClause(strings.Fields("a c d"), strings.Fields("a c d")))
		return chunks[0].Confidence
	}
	if once, often := confidence(1), confidence(9); once != 0.5 || often != 0.9 {
		t.Errorf("got %g for 1/1 and %g for 9/9, want 0.5 and 0.9", once, often)
	}
}

// Backtracking over twenty % signs would never finish.
func TestLongSentence(t *testing.T) {
	data := methodtest.Sentences(strings.Repeat("[X a a a ] ", 20) + "[X b a b a a ] [X b ] [X b ] [X a ]")
	m := methodtest.Train(t, Method, data, method.Options{})
	tags := append(slices.Repeat([]string{"a"}, 100000), "b", "a", "b", "b", "a")
	if chunks, ok := m.NewChunker(true).Chunk(nil, method.NewClause(tags, tags)); !ok || len(chunks) != 24 || chunks[0].End != 2 {
		t.Errorf("got %v", chunks)
	}
	tags = slices.Insert(tags, len(tags)-1, "a")
	if _, ok := m.NewChunker(true).Chunk(nil, method.NewClause(tags, tags)); ok {
		t.Error("a sentence with the wrong end was matched")
	}
}

func TestTaggedTextIsRefused(t *testing.T) {
	if _, err := Method.Train(t.Context(), methodtest.Sentences("a b"), method.Options{}); !errors.Is(err, method.ErrNoChunks) {
		t.Error(err)
	}
}

func TestFaultyRowsAreRefused(t *testing.T) {
	files, _ := methodtest.Train(t, Method, methodtest.Sentences("[X a b c ]"), method.Options{}).Save()
	refuse := func(file string, data []byte, _ error) {
		damaged := maps.Clone(files)
		damaged[file] = data
		if _, err := Method.Load(damaged, method.Options{}); err == nil || !strings.Contains(err.Error(), file+": row 1") {
			t.Errorf("got %v", err)
		}
	}
	for _, row := range []schemas.Pattern{
		{TLPattern: "<a+b>", PCPattern: "<X>", Count: 1}, {TLPattern: "<a%b>", PCPattern: "<X>", Count: 1},
		{TLPattern: "<a>", PCPattern: "<X>"},
	} {
		data, err := parquetfile.Marshal([]schemas.Pattern{row})
		refuse(patternsFile, data, err)
	}
	for text, total := range map[string]int64{"<a:b>": 1, "<a%b%c>": 1, "<a%b+c>": 1, "a%b": 1, "<a%b>": 0} {
		data, err := parquetfile.Marshal([]schemas.Template{{Template: text, PCPattern: "<X>", Count: 1, Sources: 1, Total: total}})
		refuse(templatesFile, data, err)
	}
}

// The figures are those of a separate implementation.
func TestSinica(t *testing.T) {
	if testing.Short() {
		t.Skip("reads the Sinica Treebank")
	}
	train, test := corpustest.Load(t, "sinica/train.txt", "top"), corpustest.Load(t, "sinica/test.txt", "top")
	for _, want := range []struct {
		threshold                   string
		layer                       int
		precision, recall, coverage float64
	}{{"1", 1, 80.97, 80.86, 21.0}, {"1", 2, 90.04, 88.35, 18.7}, {"0.5", 2, 84.19, 78.73, 22.8}, {"1", 3, 91.97, 87.86, 11.3}} {
		o := methodtest.With("threshold", want.threshold)
		o.Layer = want.layer
		r := methodtest.Score(methodtest.Train(t, Method, train, o), test)
		precision := r.Unlabelled.Precision()
		t.Logf("%v: P %.2f, R %.2f, %+v", want, precision, r.Unlabelled.Recall(), r)
		if max(math.Abs(precision-want.precision), math.Abs(r.Unlabelled.Recall()-want.recall), math.Abs(r.Coverage-want.coverage)) > 0.5 {
			t.Errorf("%v: the scores are off", want)
		}
		if r.Sure < 95 || math.Abs(r.Expected-precision) > 4 {
			t.Errorf("%v: the confidence is off", want)
		}
	}
}

func BenchmarkSinica(b *testing.B) {
	train, test := corpustest.Load(b, "sinica/train.txt", "top"), corpustest.Load(b, "sinica/test.txt", "top")
	o := method.Options{CKIP: true}
	m, fallback := methodtest.Train(b, Method, train, o), methodtest.Train(b, ngram.Method, train, o)
	b.Run("seen", func(b *testing.B) { methodtest.Benchmark(b, train, m) })
	b.Run("unseen", func(b *testing.B) { methodtest.Benchmark(b, test, m) })
	b.Run("cascade", func(b *testing.B) { methodtest.Benchmark(b, test, m, fallback) })
}
