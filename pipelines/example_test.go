package pipelines_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/chunkbeam/chunkbeam/fixtures"
	"github.com/chunkbeam/chunkbeam/pipelines"
)

// workspace returns a temporary folder that holds the fixtures.
func workspace() (path func(string) string, remove func()) {
	dir, err := os.MkdirTemp("", "example")
	if err == nil {
		err = os.CopyFS(dir, fixtures.FS)
	}
	if err != nil {
		log.Fatal(err)
	}
	return func(name string) string { return filepath.Join(dir, name) }, func() { _ = os.RemoveAll(dir) }
}

func ExampleRun() {
	path, remove := workspace()
	defer remove()
	summary, err := pipelines.Run(context.Background(), pipelines.RunOptions{
		Input:    pipelines.Input{Paths: []string{path("chinese/tagged.txt")}},
		Treebank: pipelines.Input{Paths: []string{path("chinese/treebank.txt")}},
		Gold:     pipelines.Input{Paths: []string{path("chinese/gold.txt")}},
		Training: pipelines.Training{Method: "btm,ngram"},
		Output:   pipelines.Output{Dir: path("out")},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(summary.Written, "sentences:", summary.Contents)
	// Output: 30 sentences: [model/ documents/ sentences/ pos_ngrams/ chunk_ngrams/ phrases/ rejects/ evaluation.json report.html]
}

func ExampleBracket() {
	path, remove := workspace()
	defer remove()
	ctx := context.Background()
	_, err := pipelines.Train(ctx, pipelines.TrainOptions{
		Input:  pipelines.Input{Paths: []string{path("english/treebank.mrg")}},
		Output: pipelines.Output{Dir: path("model")},
	})
	if err != nil {
		log.Fatal(err)
	}
	_, err = pipelines.Bracket(ctx, pipelines.BracketOptions{
		Engine: pipelines.Engine{Stdin: strings.NewReader("The/DT dog/NN barked/VBD ./.\n")},
		Input:  pipelines.Input{Paths: []string{"-"}},
		Model:  path("model"),
		Output: pipelines.Output{Dir: "-"},
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: [NP The/DT dog/NN ] [VP barked/VBD ] ./.
}

func ExampleCount() {
	path, remove := workspace()
	defer remove()
	summary, err := pipelines.Count(context.Background(), pipelines.CountOptions{
		Input:  pipelines.Input{Paths: []string{path("english/*.mrg")}},
		Output: pipelines.Output{Dir: path("counts")},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(summary.Read, "sentences:", summary.Contents)
	// Output: 116 sentences: [pos_ngrams/ chunk_ngrams/ rejects/]
}

func ExampleConvert() {
	_, err := pipelines.Convert(context.Background(), pipelines.ConvertOptions{
		Engine:   pipelines.Engine{Stdin: strings.NewReader("(S (NP (DT The) (NN dog)) (VP (VBD barked)))\n")},
		Input:    pipelines.Input{Paths: []string{"-"}},
		Notation: pipelines.Notation{As: "conll"},
		Output:   pipelines.Output{Dir: "-"},
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// The DT B-NP
	// dog NN I-NP
	// barked VBD B-VP
}
