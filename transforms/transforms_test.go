package transforms_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/memfs"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/passert"

	"github.com/chunkbeam/chunkbeam/chunker"
	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/runners"
	"github.com/chunkbeam/chunkbeam/schemas"
	"github.com/chunkbeam/chunkbeam/transforms"
)

func init() {
	register.Function1x1(chunker.Format)
	register.Function1x1(textOf)
}

func textOf(r schemas.Reject) string { return r.Text }

func TestMain(m *testing.M) {
	runners.Init()
	os.Exit(m.Run())
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// onBothRunners builds a pipeline for the direct runner, and again for Prism, which encodes every element.
func onBothRunners(t *testing.T, build func(beam.Scope)) {
	for _, name := range []string{"direct", "prism"} {
		runner, err := runners.New(runners.Config{Name: name})
		check(t, err)
		p, s := beam.NewPipelineWithRoot()
		build(s)
		_, err = runner.Run(t.Context(), p)
		check(t, err)
	}
}

const chunked = "a DT B-NP\ndog NN I-NP\nruns VBZ B-VP\n\nthe DT B-NP\ncat NN I-NP\n\n"

func TestShardsAndSentencesGiveTheSameCounts(t *testing.T) {
	path := filepath.Join(t.TempDir(), "in.conll")
	check(t, os.WriteFile(path, []byte(strings.Repeat(chunked, 10)), 0o600))
	onBothRunners(t, func(s beam.Scope) {
		shards, err := transforms.Shards(t.Context(), s, transforms.ShardParams{Paths: []string{path}, ShardSize: 100})
		check(t, err)
		sentences, rejects, err := transforms.Read(s, shards, transforms.Reading{})
		check(t, err)
		passert.Empty(s, rejects)
		for _, in := range []beam.PCollection{shards, sentences} {
			tags, err := transforms.CountTags(s, in, transforms.CountParams{Layer: 1, MinCount: 11, Partitions: 3})
			check(t, err)
			passert.Equals(s, tags,
				schemas.NGram{N: 1, Tags: []string{"D"}, Count: 20}, schemas.NGram{N: 1, Tags: []string{"N"}, Count: 20},
				schemas.NGram{N: 2, Tags: []string{"D", "N"}, Count: 20})
			chunks, err := transforms.CountChunks(s, in, transforms.CountParams{})
			check(t, err)
			passert.Equals(s, chunks,
				schemas.ChunkNGram{N: 1, Labels: []string{"NP"}, Tags: []string{"DT NN"}, Count: 20},
				schemas.ChunkNGram{N: 1, Labels: []string{"VP"}, Tags: []string{"VBZ"}, Count: 10},
				schemas.ChunkNGram{N: 2, Labels: []string{"NP", "VP"}, Tags: []string{"DT NN", "VBZ"}, Count: 10})
		}
	})
}

func TestBracketWithEveryFileOnABeamFileSystem(t *testing.T) {
	memfs.Write("memfs://corpora/train.conll", []byte(chunked))
	memfs.Write("memfs://corpora/text/deep/one.txt", []byte("some/DT bird/NN sings/VBZ\nthat/DT fish/NN\nodd/JJ one out/RP\n"))
	o := pipelines.TrainOptions{Input: pipelines.Input{Paths: []string{"memfs://corpora/*.conll"}}, Output: pipelines.Output{Dir: "memfs://model", Overwrite: true}}
	o.Method = "btm"
	_, err := pipelines.Train(t.Context(), o)
	check(t, err)
	onBothRunners(t, func(s beam.Scope) {
		shards, err := transforms.Shards(t.Context(), s, transforms.ShardParams{Paths: []string{"memfs://corpora/text"}})
		check(t, err)
		sentences, rejects, err := transforms.Read(s, shards, transforms.Reading{})
		check(t, err)
		bracketed, err := transforms.Bracket(t.Context(), s, sentences, transforms.BracketParams{Model: "memfs://model"})
		check(t, err)
		passert.Equals(s, beam.ParDo(s, chunker.Format, bracketed), "[NP some/DT bird/NN ] [VP sings/VBZ ]", "[NP that/DT fish/NN ]")
		passert.Equals(s, beam.ParDo(s, textOf, rejects), "odd/JJ one out/RP")
	})
}

func TestMistakesAreErrorsAsThePipelineIsBuilt(t *testing.T) {
	_, s := beam.NewPipelineWithRoot()
	numbers, sentences := beam.Create(s, 1, 2), beam.Create(s, schemas.Sentence{})
	_, wrongInput := transforms.CountTags(s, numbers, transforms.CountParams{})
	_, wrongLayer := transforms.CountChunks(s, sentences, transforms.CountParams{Layer: -1})
	_, noModel := transforms.Bracket(t.Context(), s, sentences, transforms.BracketParams{Model: t.TempDir()})
	_, noFile := transforms.Shards(t.Context(), s, transforms.ShardParams{Paths: []string{filepath.Join(t.TempDir(), "*.txt")}})
	for want, err := range map[string]error{"schemas.Shard": wrongInput, "layer is -1": wrongLayer, "manifest.json": noModel, "*.txt": noFile} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error that says %q", err, want)
		}
	}
}
