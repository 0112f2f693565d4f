package transforms_test

import (
	"context"
	"fmt"
	"log"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/chunkbeam/chunkbeam/chunker"
	"github.com/chunkbeam/chunkbeam/runners"
	"github.com/chunkbeam/chunkbeam/schemas"
	"github.com/chunkbeam/chunkbeam/transforms"
)

func init() {
	register.Function1x0(printNGram)
	register.Function1x0(printSentence)
}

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
