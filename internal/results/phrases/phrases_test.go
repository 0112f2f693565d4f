package phrases

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eachRow(t testing.TB, table keycount.Source, visit func(*Row)) {
	v, err := ReadVocabulary(table)
	check(t, err)
	check(t, Each(table, v, func(r *Row) error { visit(r); return nil }))
}

func list(t testing.TB, table keycount.Source) (rows []schemas.Phrase) {
	eachRow(t, table, func(r *Row) { rows = append(rows, r.Phrase()) })
	return rows
}

func TestOptions(t *testing.T) {
	data := methodtest.Sentences("[NP Tens/NNS of/IN cafés/NNS ] [NP Straße/NN ]", "[NP tens/NNS of/IN cafe\u0301s/NNS ] [NP STRASSE/NN ]",
		"[NP ten/NN of/IN café/NN ] [NP e/NN -/HYPH mail/NN ]")
	for i, year := range []string{"2001", "2001", "2002"} {
		data[i].Meta = map[string]string{"year": year}
		data[i].Lemmas = append([]string{"ten", "of", "café"}, data[i].Words[3:]...)
	}
	data[2].Text = "ten of café e-mail"
	for _, c := range []struct {
		Options
		want string
	}{
		{Options{}, "STRASSE 1, Straße 1, Tens of cafés 1, e-mail 1, ten of café 1, tens of cafés 1"},
		{Options{FoldCase: true}, "e-mail 1, strasse 2, ten of café 1, tens of cafés 2"},
		{Options{Lemmas: true, FoldCase: true}, "e-mail 1, strasse 2, tens of cafés 3"},
		{Options{Lemmas: true, FoldCase: true, By: "year"}, "2002e-mail 1, 2001strasse 2, 2001tens of cafés 2, 2002ten of café 1"},
	} {
		var got []string
		for _, p := range list(t, keycount.Of(data, c.NewCounter)) {
			got = append(got, fmt.Sprint(p.Group+p.Text, " ", p.Count))
			if words := map[string]int64{"": 14, "2001": 8, "2002": 6}[p.Group]; p.PerMillion != 1e6*float64(p.Count)/float64(words) {
				t.Errorf("%+v has the wrong rate", p)
			}
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%+v: got %q, want %q", c.Options, got, c.want)
		}
	}
}

// randomCorpus has nested phrases, documents that come back, and words with the bytes that keys use.
func randomCorpus() []schemas.Sentence {
	r, data := rand.New(rand.NewPCG(1, 2)), methodtest.Random(1, 4000, 9, 4)
	for i := range data {
		s := &data[i]
		s.Source, s.Document, s.Words = fmt.Sprint("file", i/400), strings.Repeat("d", i/7%3), slices.Clone(s.Words)
		for j := range s.Words {
			s.Words[j] = []string{"a", "a\x00", "\x01", "a b", "b", "", fmt.Sprint("a long word ", r.IntN(9000))}[min(r.IntN(9), 6)]
		}
		if i%2 == 0 {
			s.Brackets = append([]schemas.Chunk{{End: len(s.Words), Label: "S"}}, s.Chunks...)
		}
	}
	return data
}

// slowList counts in maps, and takes φ² from the four cells of each pair's table.
func slowList(data []schemas.Sentence) (rows []schemas.Phrase) {
	words, places, documents, tokens := map[string]float64{}, map[string]int{}, map[[3]string]bool{}, 0.0
	for _, s := range data {
		for _, word := range s.Words {
			words[word]++
			tokens++
		}
		if s.Brackets == nil {
			s.Brackets = s.Chunks
		}
		for _, c := range s.Brackets {
			key := fmt.Sprintf("%s %q", c.Label, s.Words[c.Start:c.End])
			if places[key] == 0 {
				rows = append(rows, schemas.Phrase{Label: c.Label, Words: s.Words[c.Start:c.End]})
				places[key] = len(rows)
			}
			row, where := &rows[places[key]-1], [3]string{key, s.Source, s.Document}
			if row.Count++; !documents[where] {
				row.Documents, documents[where] = row.Documents+1, true
			}
		}
	}
	for i, p := range rows {
		for j := 1; j < len(p.Words); j++ {
			a := float64(p.Count)
			b, c := words[p.Words[j-1]]-a, words[p.Words[j]]-a
			d := tokens - a - b - c
			if phi2 := math.Pow(max(a*d-b*c, 0), 2) / ((a + b) * (a + c) * (b + d) * (c + d)); j == 1 || phi2 < rows[i].Phi2 {
				rows[i].Phi2 = phi2
			}
		}
	}
	slices.SortFunc(rows, byWords)
	return rows
}

func byWords(a, b schemas.Phrase) int {
	return cmp.Or(cmp.Compare(a.Label, b.Label), slices.Compare(a.Words, b.Words))
}

func TestShardsAndPartitionsAgreeWithASlowTwin(t *testing.T) {
	data := randomCorpus()
	runs := make([][]keycount.Run, 3)
	for shard := range slices.Chunk(data, 1900) {
		spiller := keycount.NewSpiller(t.Context(), filepath.Join(t.TempDir(), "run"), len(runs), 16<<10)
		counter := Options{}.NewCounter(spiller)
		for i := range shard {
			if counter.Count(&shard[i]); i == 100 {
				counter.Flush() // as when it is full
			}
		}
		counter.Flush()
		partitions, err := spiller.Close()
		check(t, err)
		for i := range runs {
			runs[i] = append(runs[i], partitions[i]...)
		}
	}
	var got []schemas.Phrase
	for _, partition := range runs {
		got = append(got, list(t, keycount.Merged(t.Context(), partition))...)
	}
	slices.SortFunc(got, byWords)
	same := func(a, b schemas.Phrase) bool {
		return byWords(a, b) == 0 && a.Count == b.Count && a.Documents == b.Documents && math.Abs(a.Phi2-b.Phi2) < 1e-12
	}
	if want := slowList(data); !slices.EqualFunc(got, want, same) {
		t.Errorf("got %d rows, want %d:\n%.900s\n%.900s", len(got), len(want), fmt.Sprint(got), fmt.Sprint(want))
	}
}

func TestTopIsTheHeadOfTheSortedList(t *testing.T) {
	table := keycount.Of(randomCorpus(), Options{}.NewCounter)
	for order, score := range map[string]func(schemas.Phrase) float64{
		"count":     func(p schemas.Phrase) float64 { return float64(p.Count) },
		"documents": func(p schemas.Phrase) float64 { return float64(p.Documents) },
		"phi2":      func(p schemas.Phrase) float64 { return p.Phi2 },
	} {
		want := list(t, table)
		slices.SortStableFunc(want, func(a, b schemas.Phrase) int {
			return cmp.Or(cmp.Compare(score(b), score(a)), cmp.Compare(b.Count, a.Count))
		})
		top, ofEach := Top{Order: order, Size: 70}, Top{Order: order, Size: 1, ByLabel: true}
		eachRow(t, table, func(r *Row) { top.Add(r); ofEach.Add(r) })
		if got := top.Of(top.Rows()); !reflect.DeepEqual(got, want[:70]) {
			t.Errorf("by %s: got %v", order, got)
		}
		firstS := want[slices.IndexFunc(want, func(p schemas.Phrase) bool { return p.Label == "S" })]
		if got := ofEach.Of(ofEach.Rows()); len(got) != 4 || !reflect.DeepEqual(got[3], firstS) {
			t.Errorf("by %s and label: got %v", order, got)
		}
	}
}

func TestAVocabularyWithoutRoomKeepsTheCommonestWords(t *testing.T) {
	v, err := readVocabulary(keycount.Of(methodtest.Sentences("a a a a b b b c c d"), Options{}.NewCounter), 2)
	check(t, err)
	if v.tokens != 10 || *v.counts.Get(hashOf([]byte("a\x00"))) != 4 || v.counts.Get(hashOf([]byte("b\x00"))) != nil {
		t.Errorf("%+v", v)
	}
}

func TestWordsStayTextInCSV(t *testing.T) {
	ranked := keycount.Map{}
	data := methodtest.Sentences(`[NP =SUM(A1) ] [NP 台北, "市" ] [NP =SUM(A1) ]`)
	eachRow(t, keycount.Of(data, Options{}.NewCounter), func(r *Row) { ranked.Add(r.AppendRanked(nil, "count"), 1) })
	var got strings.Builder
	check(t, WriteCSV(&got, ranked, false))
	if want := "\ufefflabel,words,count,documents,phi2\nNP,'=SUM(A1),2,1,0\nNP,\"台北, \"\"市\"\"\",1,1,1\n"; got.String() != want {
		t.Errorf("got %q", got.String())
	}
}

func BenchmarkCountAndMerge(b *testing.B) {
	data := corpustest.Load(b, "taught/english.conll.gz", "")
	for b.Loop() {
		var runs []keycount.Run
		for range 4 {
			spiller := keycount.NewSpiller(b.Context(), filepath.Join(b.TempDir(), "run"), 1, keycount.DefaultMemory)
			counter := Options{}.NewCounter(spiller)
			for i := range data {
				counter.Count(&data[i])
			}
			counter.Flush()
			partitions, err := spiller.Close()
			check(b, err)
			runs = append(runs, partitions[0]...)
		}
		top := Top{Size: 20}
		eachRow(b, keycount.Merged(b.Context(), runs), top.Add)
	}
}
