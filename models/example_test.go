package models_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/chunkbeam/chunkbeam/chunker"
	"github.com/chunkbeam/chunkbeam/models"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func ExampleChoose() {
	words, tags := strings.Fields("Der Hund schläft in dem Garten"), strings.Fields("DET NOUN VERB ADP DET NOUN")
	choice := models.Choose([]schemas.Sentence{{Words: words, Tags: tags}})
	if choice.Model == "" {
		log.Fatal(choice)
	}
	c, err := chunker.Load(context.Background(), choice.Model, chunker.Options{})
	if err != nil {
		log.Fatal(err)
	}
	s, err := c.Bracket(words, tags)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(choice.Model)
	fmt.Println(chunker.Format(s))
	// Output:
	// builtin:german
	// [NP Der/DET Hund/NOUN ] [VP schläft/VERB ] [PP in/ADP ] [NP dem/DET Garten/NOUN ]
}
