package pipelines_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/runners"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// story is 300 sentences in three documents. Every tenth is about a cat, and the others about a dog.
func story() string {
	var text strings.Builder
	for i := range 300 {
		animal := "dog"
		if i%10 == 0 {
			animal = "cat"
		}
		fmt.Fprintf(&text, `{"id":"s%d","document":"d%d","words":["The","%ss","of","town%d","ran"],`+
			`"lemmas":["the","%[3]s","of","town","run"],`+
			`"tags":["DT","NNS","IN","NNP","VBD"],"method":"gold","chunks":[{"start":0,"end":4,"label":"NP"}],"brackets":[`+
			`{"start":0,"end":4,"label":"NP"},{"start":0,"end":2,"label":"NP"},{"start":2,"end":4,"label":"PP"}]}`+"\n",
			i, i/100, animal, i)
	}
	return text.String()
}

// engines returns ways to run that must all give the same.
func engines(t *testing.T) []pipelines.Engine {
	prism := must(runners.New(runners.Config{Name: "prism"}))(t)
	return []pipelines.Engine{{}, {ShardSize: 3000, Workers: 3}, {ShardSize: 20000, Runner: prism}}
}

func TestPhrasesDoNotDependOnShardsOrRunner(t *testing.T) {
	in, first := files(write(t, "story.jsonl", story())), ""
	for _, e := range engines(t) {
		o := pipelines.PhrasesOptions{Engine: e, Input: in, Output: newOutput(t), Listing: pipelines.Listing{Top: 2}}
		summary := must(pipelines.Phrases(t.Context(), o))(t)
		// The dogs: a = 270, b = 30, c = 0 and d = 1200.
		if got := fmt.Sprintf("%.4v", summary.Phrases); !strings.HasPrefix(got, "[{NP [The dogs] 0270 0003 0.878 ") ||
			!strings.Contains(got, "{NP [The cats] 0030 0003 0.08163 ") {
			t.Errorf("the first rows are %s", got)
		}
		rows := rowsOf[schemas.Phrase](t, o.Output.Dir, "phrases")
		if first == "" {
			first = lines(rows, true)
		}
		if len(rows) != 602 || lines(rows, true) != first {
			t.Errorf("%+v gives other rows, %d in all", e, len(rows))
		}
		if again := must(pipelines.Phrases(t.Context(), o))(t); !reflect.DeepEqual(again.Phrases, summary.Phrases) {
			t.Errorf("the finished job gives %v", again.Phrases)
		}
	}
}

func TestPhrasesAsCSV(t *testing.T) {
	var out bytes.Buffer
	o := pipelines.PhrasesOptions{Input: files(write(t, "story.jsonl", story())), Labels: []string{"NP", "np"}, DropDeterminers: true}
	o.Stdout, o.ShardSize, o.Output.Dir, o.Lemmas, o.MinCount = &out, 3000, "-", true, 31
	summary := must(pipelines.Phrases(t.Context(), o))(t)
	if want := "\ufefflabel,words,count,documents,phi2\nNP,dogs,270,3,0\nNP,dogs of town1,270,3,0.765625\n"; out.String() != want {
		t.Errorf("got %q", out.String())
	}
	if want := []string{"no chunk has the label np (the labels are: NP PP)"}; !slices.Equal(summary.Warnings, want) {
		t.Errorf("the warnings are %q", summary.Warnings)
	}
}

func TestPhrasesOfTaggedTextAreThoseOfBracketsOutput(t *testing.T) {
	tagged, model := fixture("english/tagged.txt"), train(t, fixture("english/treebank.mrg"), pipelines.Training{Method: "ngram"})
	list := func(in pipelines.Input, c pipelines.Chunking) string {
		o := pipelines.PhrasesOptions{Input: in, Chunking: c, Listing: pipelines.Listing{Top: 1000}}
		return lines(must(pipelines.Phrases(t.Context(), o))(t).Phrases, false)
	}
	for _, c := range []pipelines.Chunking{{}, {Model: model}} {
		out := newOutput(t)
		must(pipelines.Bracket(t.Context(), pipelines.BracketOptions{Input: tagged, Model: c.Model, Output: out}))(t)
		all := list(files(out.Dir), pipelines.Chunking{})
		if got := list(tagged, c); got != all || !strings.Contains(all, "Label:NP") {
			t.Errorf("with model %q: got\n%s\nwant\n%s", c.Model, got, all)
		}
		if c.MinPrecision = 0.95; c.Model != "" {
			if sure := list(files(out.Dir), pipelines.Chunking{MinPrecision: 0.95}); sure != list(tagged, c) || len(sure) >= len(all) {
				t.Errorf("at a precision of 0.95: %s", sure)
			}
		}
	}
	_, err := pipelines.Phrases(t.Context(), pipelines.PhrasesOptions{Input: tagged, Listing: pipelines.Listing{Lemmas: true}})
	wantError(t, err, "has no lemmas")
}

func search(t *testing.T, o pipelines.SearchOptions) ([]string, *pipelines.Summary) {
	t.Helper()
	var out bytes.Buffer
	o.Stdout = &out
	summary := must(pipelines.Search(t.Context(), o))(t)
	return slices.Collect(strings.Lines(out.String())), summary
}

func TestSearchDoesNotDependOnShardsOrRunner(t *testing.T) {
	in := files(write(t, "story.jsonl", story()))
	var firstSample []string
	for _, e := range engines(t) {
		o := pipelines.SearchOptions{Engine: e, Input: in, Pattern: `<NP> [] [lemma="cat"] </NP>`, Width: 10}
		all, summary := search(t, o)
		if len(all) != 30 || *summary.Hits != 30 {
			t.Fatalf("%d lines for %d hits", len(all), *summary.Hits)
		}
		for i, line := range all {
			if !strings.HasPrefix(line, "          <The cats> of ") || !strings.HasSuffix(line, fmt.Sprintf(" story.jsonl:s%d\n", 10*i)) {
				t.Errorf("line %d is %q", i, line)
			}
		}
		o.Sample = 4
		sample, _ := search(t, o)
		if firstSample == nil {
			firstSample = sample
		}
		if len(sample) != 4 || !slices.Equal(sample, firstSample) || slices.Equal(sample, all[:4]) {
			t.Errorf("the sample is %q", sample)
		}
		if o.Sample, o.Limit = 0, 12; e.Runner == nil {
			if head, _ := search(t, o); !slices.Equal(head, all[:12]) {
				t.Errorf("the first hits are %q", head)
			}
		}
	}
}

func TestSearchKeepsTheOrderOfACompressedFile(t *testing.T) {
	var text, packed bytes.Buffer
	for i := range 30000 {
		fmt.Fprintf(&text, "The/DT cat%d/NN sat/VBD on/IN the/DT mat/NN ./.\n", i)
	}
	w := gzip.NewWriter(&packed)
	must(w.Write(text.Bytes()))(t)
	must(0, w.Close())(t)
	in := files(write(t, "a.gz", packed.String()), write(t, "b.txt", "A/DT cat30000/NN sat/VBD\n"))
	o := pipelines.SearchOptions{Input: in, Pattern: `"cat.*00"`}
	o.ShardSize = 100 << 10
	got, _ := search(t, o)
	for i, line := range got {
		if len(got) != 300 || !strings.Contains(line, fmt.Sprintf("<cat%d00>", i+1)) {
			t.Fatalf("line %d of %d is %q", i, len(got), line)
		}
	}
}

func TestTheTablesOfASearch(t *testing.T) {
	in := files(write(t, "story.jsonl", story()))
	hits := func(o pipelines.SearchOptions) (dir string, rows []schemas.Hit) {
		o.Input, o.Output, o.ShardSize = in, newOutput(t), 9000
		if printed, _ := search(t, o); len(printed) > 0 {
			t.Errorf("%+v printed %q", o, printed)
		}
		return o.Output.Dir, rowsOf[schemas.Hit](t, o.Output.Dir, "hits")
	}
	_, all := hits(pipelines.SearchOptions{Pattern: `[tag="NNP"] within PP`})
	last := schemas.Hit{Source: in.Paths[0], ID: "s299", Document: "d2", Start: 3, End: 4}
	last.Left, last.Match, last.Right = "The dogs of", "town299", "ran"
	if last.Offset = int64(strings.Index(story(), `{"id":"s299"`)); len(all) != 300 || all[299] != last {
		t.Fatalf("%d hits, of which the last is %+v", len(all), all[len(all)-1])
	}
	if _, head := hits(pipelines.SearchOptions{Pattern: `[tag="NNP"]`, Limit: 70}); !slices.Equal(head, all[:70]) {
		t.Errorf("the first hits are %v", head)
	}
	dir, none := hits(pipelines.SearchOptions{Pattern: "cow"})
	if len(none) > 0 || !exists(filepath.Join(dir, "hits", "part-00000.parquet")) {
		t.Errorf("no hits gave %v", none)
	}
	dir, _ = hits(pipelines.SearchOptions{Pattern: "dogs", As: "csv", Limit: 200})
	csv := string(must(os.ReadFile(filepath.Join(dir, "hits", "part-00000.csv")))(t))
	if strings.Count(csv, "\n") != 201 || !strings.HasSuffix(csv, ",s222,d2,1,2,The,dogs,of town222 ran\n") {
		t.Errorf("the CSV ends in %q", csv[len(csv)-100:])
	}
	dir, _ = hits(pipelines.SearchOptions{Pattern: `[tag="NNS"]`, Frequency: true})
	want := "{Label: Words:[cats] Count:30 Documents:3 Phi2:0 Text:cats Group: PerMillion:20000}\n" +
		"{Label: Words:[dogs] Count:270 Documents:3 Phi2:0 Text:dogs Group: PerMillion:180000}"
	if got := lines(rowsOf[schemas.Phrase](t, dir, "phrases"), true); got != want {
		t.Errorf("the frequency list is %s", got)
	}
}

func TestSearchRefuses(t *testing.T) {
	for want, o := range map[string]pipelines.SearchOptions{
		"never closed\n  a [\n    ^": {Pattern: "a ["},
		"has no lemmas":              {Pattern: `[lemma="be"]`},
		"not both":                   {Pattern: "a", Limit: 1, Sample: 1},
		"belong to --frequency":      {Pattern: "a", Listing: pipelines.Listing{FoldCase: true}},
		"want parquet or csv":        {Pattern: "a", As: "conll"},
	} {
		o.Input = fixture("english/tagged.txt")
		_, err := pipelines.Search(t.Context(), o)
		wantError(t, err, want)
	}
}
