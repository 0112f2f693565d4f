package transforms_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/chunkbeam/chunkbeam/chunker"
	"github.com/chunkbeam/chunkbeam/runners"
	"github.com/chunkbeam/chunkbeam/schemas"
	"github.com/chunkbeam/chunkbeam/transforms"
)

func init() {
	register.Function1x0(printNGram)
	register.Function1x0(printPart)
	register.Function1x0(printSentence)
}

func printPart(path string)            { fmt.Println(filepath.Base(path)) }
func printNGram(g schemas.NGram)       { fmt.Println(g.Tags, g.Count) }
func printSentence(s schemas.Sentence) { fmt.Println(chunker.Format(s)) }

// run runs a pipeline on the direct runner. A program calls runners.Init first in main.
func run(p *beam.Pipeline) {
	runner, err := runners.New(runners.Config{})
	if err == nil {
		_, err = runner.Run(context.Background(), p)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func ExampleCountTags() {
	p, s := beam.NewPipelineWithRoot()
	sentences := beam.Create(s,
		schemas.Sentence{Words: []string{"the", "dog", "barks"}, Tags: []string{"DT", "NN", "VBZ"}},
		schemas.Sentence{Words: []string{"a", "cat"}, Tags: []string{"DT", "NN"}})
	grams, err := transforms.CountTags(s, sentences, transforms.CountParams{MinCount: 2})
	if err != nil {
		log.Fatal(err)
	}
	beam.ParDo0(s, printNGram, grams)
	run(p)
	// Unordered output:
	// [DT] 2
	// [NN] 2
	// [DT NN] 2
}

func ExampleBracket() {
	p, s := beam.NewPipelineWithRoot()
	sentences := beam.Create(s, schemas.Sentence{Words: []string{"The", "dog", "barked", "."}, Tags: []string{"DT", "NN", "VBD", "."}})
	bracketed, err := transforms.Bracket(context.Background(), s, sentences, transforms.BracketParams{Model: "../testdata/format-1/english"})
	if err != nil {
		log.Fatal(err)
	}
	beam.ParDo0(s, printSentence, bracketed)
	run(p)
	// Output: [NP The/DT dog/NN ] [VP barked/VBD ] ./.
}

// The main job: bracket a corpus into Parquet, and count its tag n-grams.
func Example() {
	ctx := context.Background()
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	out, err := os.MkdirTemp("", "result")
	check(err)
	defer func() { check(os.RemoveAll(out)) }()

	p, s := beam.NewPipelineWithRoot()
	shards, err := transforms.Shards(ctx, s, transforms.ShardParams{Paths: []string{"../fixtures/english/tagged.txt"}})
	check(err)
	parts, _, err := transforms.Write(ctx, s, shards, transforms.WriteParams{Dir: out, Model: "../testdata/format-1/english"})
	check(err)
	grams, err := transforms.CountTags(s, shards, transforms.CountParams{MinCount: 40})
	check(err)
	beam.ParDo0(s, printPart, parts)
	beam.ParDo0(s, printNGram, grams)
	run(p)
	// Unordered output:
	// part-00000.parquet
	// [DT] 40
	// [NN] 47
}
