package chunker_test

import (
	"context"
	"fmt"
	"log"

	"github.com/chunkbeam/chunkbeam/chunker"
)

func Example() {
	// The folder is one that "chunkbeam train" wrote.
	c, err := chunker.Load(context.Background(), "../testdata/format-1/english", chunker.Options{})
	if err != nil {
		log.Fatal(err)
	}
	s, err := c.Bracket([]string{"The", "dog", "barked", "."}, []string{"DT", "NN", "VBD", "."})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(chunker.Format(s))
	for _, chunk := range s.Chunks {
		fmt.Println(chunk.Label, s.Words[chunk.Start:chunk.End])
	}
	// Output:
	// [NP The/DT dog/NN ] [VP barked/VBD ] ./.
	// NP [The dog]
	// VP [barked]
}

func ExampleChunker_BracketText() {
	// This model was trained with --raw-text.
	c, err := chunker.Load(context.Background(), "../testdata/format-1/chinese/model", chunker.Options{})
	if err != nil {
		log.Fatal(err)
	}
	s, err := c.BracketText("妹妹在房間彈鋼琴。")
	if err != nil {
		log.Fatal(err)
	}
	for _, chunk := range s.Chunks {
		fmt.Println(s.Words[chunk.Start:chunk.End])
	}
	// Output:
	// [妹妹]
	// [在 房間]
	// [彈]
	// [鋼琴]
}
