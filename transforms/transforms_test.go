package transforms_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/graphx"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/memfs"
	pipepb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/pipeline_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/passert"
	"google.golang.org/protobuf/proto"

	"github.com/chunkbeam/chunkbeam/chunker"
	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/runners"
	"github.com/chunkbeam/chunkbeam/schemas"
	"github.com/chunkbeam/chunkbeam/transforms"
)

func init() {
	register.Function1x1(chunker.Format)
	register.Function1x1(textOf)
	register.Function1x1(sourceOf)
	register.Function1x1(lemmasAndDocument)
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
	o := pipelines.TrainOptions{Input: pipelines.Input{Paths: []string{"memfs://corpora/*.conll"}}}
	o.Method, o.Output = "btm", pipelines.Output{Dir: "memfs://model", Overwrite: true}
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
	mistakes := map[string]error{"schemas.Shard": wrongInput, "layer is -1": wrongLayer, "manifest.json": noModel, "*.txt": noFile}
	for want, err := range mistakes {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error that says %q", err, want)
		}
	}
}

func manyFiles(t *testing.T, n int) string {
	dir := t.TempDir()
	for i := range n {
		check(t, os.WriteFile(filepath.Join(dir, fmt.Sprintf("%04d.conll", i)), []byte(chunked), 0o600))
	}
	return dir
}

func TestTheGraphDoesNotGrowWithTheFiles(t *testing.T) {
	size := func(files int) int {
		p, s := beam.NewPipelineWithRoot()
		_, err := transforms.Shards(t.Context(), s, transforms.ShardParams{Paths: []string{manyFiles(t, files)}, ShardSize: 100})
		check(t, err)
		edges, _, err := p.Build()
		check(t, err)
		graph, err := graphx.Marshal(edges, &graphx.Options{Environment: &pipepb.Environment{}})
		check(t, err)
		return proto.Size(graph)
	}
	if few, many := size(2), size(300); many > few+100 {
		t.Errorf("the graph has %d bytes for 2 files and %d for 300", few, many)
	}
}

func runDirect(t *testing.T, p *beam.Pipeline) error {
	runner, err := runners.New(runners.Config{})
	check(t, err)
	_, err = runner.Run(t.Context(), p)
	return err
}

func sourceOf(s schemas.Sentence) string { return s.Source }

func TestAWorkerInAnotherFolderListsTheSameCorpus(t *testing.T) {
	dir := manyFiles(t, 1)
	t.Chdir(dir)
	p, s := beam.NewPipelineWithRoot()
	shards, err := transforms.Shards(t.Context(), s, transforms.ShardParams{Paths: []string{"*.conll"}})
	check(t, err)
	sentences, _, err := transforms.Read(s, shards, transforms.Reading{})
	check(t, err)
	passert.Equals(s, beam.ParDo(s, sourceOf, sentences), "0000.conll", "0000.conll")
	t.Chdir(t.TempDir())
	check(t, runDirect(t, p))

	check(t, os.WriteFile(filepath.Join(dir, "new.conll"), []byte(chunked), 0o600))
	if err := runDirect(t, p); err == nil || !strings.Contains(err.Error(), "changed after the pipeline was built") {
		t.Errorf("a corpus that grew gave %v", err)
	}
}

func TestWriteSurvivesARepeatAndLeavesNoWorkFiles(t *testing.T) {
	input, temp := filepath.Join(t.TempDir(), "in.txt"), t.TempDir()
	check(t, os.WriteFile(input, []byte(strings.Repeat("The/DT dog/NN barked/VBD ./.\n", 8)+"odd/JJ one out/RP\n"), 0o600))
	params := transforms.WriteParams{As: "brackets", Model: "../testdata/format-1/english"}
	build := func(s beam.Scope) error {
		shards, err := transforms.Shards(t.Context(), s, transforms.ShardParams{Paths: []string{input}, ShardSize: 100})
		check(t, err)
		_, err = transforms.CountTags(s, shards, transforms.CountParams{})
		check(t, err)
		parts, rejects, err := transforms.Write(t.Context(), s, shards, params)
		if err == nil {
			passert.Count(s, parts, "parts", 2)
			passert.Equals(s, beam.ParDo(s, textOf, rejects), "odd/JJ one out/RP")
		}
		return err
	}
	onBothRunners(t, func(s beam.Scope) {
		params.Dir = t.TempDir()
		check(t, build(s))
	})

	params.Dir = t.TempDir()
	t.Setenv("TMPDIR", temp)
	p, s := beam.NewPipelineWithRoot()
	check(t, build(s))
	check(t, errors.Join(runDirect(t, p), runDirect(t, p)))
	parts, err := filepath.Glob(filepath.Join(params.Dir, "sentences", "*"))
	check(t, err)
	text := ""
	for _, part := range parts {
		data, err := os.ReadFile(part)
		check(t, err)
		text += string(data)
	}
	if want := strings.Repeat("[NP The/DT dog/NN ] [VP barked/VBD ] ./.\n", 8); text != want {
		t.Errorf("the parts hold %q", text)
	}
	if left, _ := os.ReadDir(temp); len(left) > 0 {
		t.Errorf("work files were left: %v", left)
	}
	if err := build(s); err == nil || !strings.Contains(err.Error(), "holds parts already") {
		t.Errorf("a folder with parts gave %v", err)
	}
}

func lemmasAndDocument(s schemas.Sentence) string {
	return fmt.Sprint(s.Lemmas, s.Document, len(s.Chunks))
}

func TestBracketKeepsWhatASentenceCameWith(t *testing.T) {
	onBothRunners(t, func(s beam.Scope) {
		in := beam.Create(s, schemas.Sentence{Words: []string{"dogs"}, Tags: []string{"NNS"}, Lemmas: []string{"dog"}, Document: "pets"})
		out, err := transforms.Bracket(t.Context(), s, in, transforms.BracketParams{Model: "builtin:english"})
		check(t, err)
		passert.Equals(s, beam.ParDo(s, lemmasAndDocument, out), "[dog]pets1")
	})
}
