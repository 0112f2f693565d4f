package pipelines_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/memfs"

	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var writeSamples = flag.Bool("write-samples", false, "store samples of the current format version, which must have none yet")

func samplesOf(version int) string { return fmt.Sprintf("../testdata/format-%d", version) }

// bracketWith returns what a stored model makes of some text in its language.
func bracketWith(t *testing.T, model string) string {
	var out strings.Builder
	o := pipelines.BracketOptions{Input: files("-"), Model: model, Output: pipelines.Output{Dir: "-"}}
	text := "The/DT old/JJ driver/NN has/VBZ stopped/VBN the/DT bus/NN near/IN Anna/NNP 's/POS house/NN ./.\n"
	if strings.HasPrefix(filepath.Base(model), "chinese") {
		text, o.Input.Format = "妹妹在房間彈鋼琴，爸爸買了兩本書。\n", "raw"
	}
	o.Stdin, o.Stdout = strings.NewReader(text), &out
	must(pipelines.Bracket(t.Context(), o))(t)
	return filepath.Base(model) + "\t" + out.String()
}

// readSamples returns what every folder of one format version gives.
func readSamples(t *testing.T, dir string) string {
	var all strings.Builder
	for _, manifest := range must(filepath.Glob(filepath.Join(dir, "*", "manifest.json")))(t) {
		folder := filepath.Dir(manifest)
		must(pipelines.Inspect(t.Context(), pipelines.InspectOptions{Path: folder}))(t)
		all.WriteString(bracketWith(t, folder))
	}
	o := pipelines.ConvertOptions{Input: files(filepath.Join(dir, "chinese")), Output: pipelines.Output{Dir: "-"}}
	o.As, o.Stdout = "jsonl", &all
	must(pipelines.Convert(t.Context(), o))(t)
	return all.String()
}

func TestFoldersOfEveryFormatVersionStillOpen(t *testing.T) {
	if *writeSamples {
		storeSamples(t, samplesOf(schemas.FormatVersion))
	}
	for version := 1; version <= schemas.FormatVersion; version++ {
		want := must(os.ReadFile(filepath.Join(samplesOf(version), "expected.txt")))(t)
		if got := readSamples(t, samplesOf(version)); got != string(want) {
			t.Errorf("format version %d gives\n%s\nwant\n%s", version, got, want)
		}
	}
}

// storeSamples trains every method on the fixtures, from paths that are the same on any machine.
func storeSamples(t *testing.T, dir string) {
	if exists(dir) {
		t.Fatalf("%s exists, and released samples never change", dir)
	}
	inMemory := func(name string) pipelines.Input {
		memfs.Write("memfs://fixtures/"+name, must(os.ReadFile(fixture(name).Paths[0]))(t))
		return files("memfs://fixtures/" + name)
	}
	store := func(name, corpus string, training pipelines.Training) {
		o := pipelines.TrainOptions{Input: inMemory(corpus), Training: training, Output: pipelines.Output{Dir: filepath.Join(dir, name)}}
		if training.Method == "nested" {
			o.Input.Chunks = "all"
		}
		must(pipelines.Train(t.Context(), o))(t)
	}
	for _, method := range pipelines.Catalog().Methods {
		training := pipelines.Training{Method: method.Name, Folds: -1}
		if method.Name == "grammar" {
			memfs.Write("memfs://grammar.txt", []byte("NP: {<DT>?<JJ>*<NN.*>+}\n"))
			training.Settings = map[string]string{"grammar": "memfs://grammar.txt"}
		}
		store("only-"+method.Name, "english/gold.mrg", training)
	}
	store("pairwise", "english/gold.mrg", pipelines.Training{Method: "svm", Folds: -1, Settings: map[string]string{"svm": "pairwise"}})
	store("taught", "english/gold.mrg", pipelines.Training{Taught: inMemory("english/treebank.mrg"), TaggerErrors: true})
	store("english", "english/gold.mrg", pipelines.Training{Method: "crf"})
	store("vote", "english/gold.mrg",
		pipelines.Training{Method: "tbl,ngram,profile", Vote: "phrase", Settings: map[string]string{"extend": "all"}})
	store("chinese-crf", "chinese/gold.txt", pipelines.Training{Method: "ngram", RawText: "crf", Folds: -1})
	o := pipelines.RunOptions{Input: inMemory("chinese/gold.txt"), Treebank: inMemory("chinese/treebank.txt")}
	o.Gold = inMemory("chinese/gold.txt")
	o.Method, o.RawText, o.Review, o.Output.Dir = "btm,ngram", "fmm", 3, filepath.Join(dir, "chinese")
	must(pipelines.Run(t.Context(), o))(t)
	if err := os.WriteFile(filepath.Join(dir, "expected.txt"), []byte(readSamples(t, dir)), 0o666); err != nil {
		t.Fatal(err)
	}
}
