// Package arm checks that a model gives the same words, tags and chunks on an Arm
// processor as on this one. CHUNKBEAM_QEMU names the emulator, qemu-aarch64.
package arm

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods/crf"
	"github.com/chunkbeam/chunkbeam/internal/methods/span"
	"github.com/chunkbeam/chunkbeam/internal/methods/svm"
	"github.com/chunkbeam/chunkbeam/internal/rawtext"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// trialsVariable names the file of trials for the test that runs on Arm.
const trialsVariable = "CHUNKBEAM_ARM_TRIALS"

// methods are those that use vector kernels.
var methods = map[string]method.Method{"crf": crf.Method, "svm": svm.Method, "span": span.Method}

// A trial is a model with its output on the processor that trained it.
type trial struct {
	Method  string
	RawText bool
	Options method.Options
	Files   method.Files
	Output  []schemas.Sentence
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// bracket analyses the sentences afresh, from running text if the model can.
func (c trial) bracket(input []schemas.Sentence) (output []schemas.Sentence) {
	chunker := must(methods[c.Method].Load(c.Files, c.Options)).NewChunker(true)
	var analyser *rawtext.Analyser
	if c.RawText {
		analyser = must(rawtext.Load(c.Files, c.Options)).NewAnalyser()
	}
	for _, in := range input {
		s := schemas.Sentence{Words: in.Words, Tags: in.Tags}
		if c.RawText {
			s.Words, s.Tags = analyser.Analyse(nil, nil, strings.Join(in.Words, ""))
		}
		s.Chunks, _ = chunker.Chunk(nil, method.NewClause(s.Words, s.Tags))
		output = append(output, s)
	}
	return output
}

// sameChunk lets confidences differ in their last digits, since Go fuses products and sums on Arm.
func sameChunk(a, b schemas.Chunk) bool {
	return a.Start == b.Start && a.End == b.End && a.Label == b.Label && math.Abs(a.Confidence-b.Confidence) < 1e-4
}

func TestSameOutput(t *testing.T) {
	path := os.Getenv(trialsVariable)
	if path == "" {
		t.Skip("TestOnArm runs this")
	}
	var trials []trial
	if err := json.Unmarshal(must(os.ReadFile(path)), &trials); err != nil {
		t.Fatal(err)
	}
	for _, c := range trials {
		chunks := 0
		for i, got := range c.bracket(c.Output) {
			want := c.Output[i]
			sameWords := slices.Equal(got.Words, want.Words) && slices.Equal(got.Tags, want.Tags)
			if !sameWords || !slices.EqualFunc(got.Chunks, want.Chunks, sameChunk) {
				t.Errorf("%s:\n got %v\nwant %v", c.Method, got, want)
			}
			chunks += len(got.Chunks)
		}
		if chunks == 0 {
			t.Errorf("%s found no chunks to compare", c.Method)
		}
	}
}
