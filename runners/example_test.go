package runners_test

import (
	"context"
	"fmt"
	"log"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/passert"

	"github.com/chunkbeam/chunkbeam/runners"
)

func Example() {
	runners.Init() // first in main

	// For Flink: Name "flink", and Options such as {"endpoint": "localhost:8099"}.
	r, err := runners.New(runners.Config{Name: "direct"})
	if err != nil {
		log.Fatal(err)
	}
	p, s := beam.NewPipelineWithRoot()
	passert.Count(s, beam.Create(s, "DT", "JJ", "NN"), "tags", 3)
	_, err = r.Run(context.Background(), p)
	fmt.Println(r.Remote(), err)
	// Output: false <nil>
}
