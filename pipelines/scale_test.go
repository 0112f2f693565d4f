package pipelines_test

import (
	"compress/gzip"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/runners"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// packedCorpus returns a gzip file of tagged text with one sentence that cannot be read, on line 151.
func packedCorpus(t *testing.T) pipelines.Input {
	text := strings.Repeat(string(must(os.ReadFile(fixture("english/tagged.txt").Paths[0]))(t)), 5)
	var packed strings.Builder
	w := gzip.NewWriter(&packed)
	must(io.WriteString(w, text+"one/CD word lacks/VBZ a/DT tag/NN\n"+text))(t)
	must(0, w.Close())(t)
	dir := filepath.Dir(write(t, "corpus.gz", packed.String()))
	must(0, os.WriteFile(filepath.Join(dir, "README"), []byte("About this corpus.\n"), 0o600))(t)
	return files(dir)
}

func TestACompressedFileGivesTheSameRowsInSlices(t *testing.T) {
	o := pipelines.RunOptions{Input: packedCorpus(t), Output: newOutput(t)}
	o.Method, o.Review = "profile", 5
	must(pipelines.Run(t.Context(), o))(t)
	want := snapshot(t, o.Output.Dir)
	for _, runner := range []string{"direct", "prism"} {
		o.Output, o.ShardSize, o.Workers, o.Runner = newOutput(t), 1500, 3, must(runners.New(runners.Config{Name: runner}))(t)
		s := must(pipelines.Run(t.Context(), o))(t)
		wantSame(t, snapshot(t, o.Output.Dir), want)
		parts := must(filepath.Glob(filepath.Join(o.Output.Dir, "sentences", "*")))(t)
		rejects := rowsOf[schemas.Reject](t, o.Output.Dir, "rejects")
		if len(parts) < 10 || s.Counters["sentences"] != 301 || len(rejects) != 1 || rejects[0].Line != 151 {
			t.Errorf("%s: %d parts, counters %v, rejects %v", runner, len(parts), s.Counters, rejects)
		}
	}
}

func TestAJobOnACompressedFileResumesAfterItsFinishedSlices(t *testing.T) {
	const never = 1 << 30
	o := pipelines.ConvertOptions{Input: packedCorpus(t)}
	convert := func(dir string, allowed int64) (parts int64, err error) {
		disk.reset(allowed)
		o.ShardSize, o.Workers, o.Output.Dir = 1500, 1, "flaky://"+dir
		_, err = pipelines.Convert(t.Context(), o)
		return disk.parts.Load(), err
	}
	clean, dir := newOutput(t).Dir, newOutput(t).Dir
	all := must(convert(clean, never))(t)
	if _, err := convert(dir, disk.commits.Load()*2/3); !errors.Is(err, syscall.ENOSPC) {
		t.Fatalf("got %v, want a full disk", err)
	}
	if again := must(convert(dir, never))(t); again > all/2 {
		t.Errorf("the rerun wrote %d of %d parts", again, all)
	}
	wantSame(t, snapshot(t, dir), snapshot(t, clean))
}

func TestARunSubmitsOnlyItsMainPass(t *testing.T) {
	direct, submitted := must(runners.New(runners.Config{}))(t), 0
	o := wholeJob(newOutput(t).Dir)
	o.MinPrecision = 0.5
	o.Runner = runnerFunc(func(ctx context.Context, p *beam.Pipeline) (beam.PipelineResult, error) {
		submitted++
		return direct.Run(ctx, p)
	})
	if must(pipelines.Run(t.Context(), o))(t); submitted != 1 {
		t.Errorf("%d pipelines went to the runner", submitted)
	}
}

func TestReceiptsDoNotCarryTheReviewSample(t *testing.T) {
	direct, largest := must(runners.New(runners.Config{}))(t), map[int]int64{}
	o := pipelines.BracketOptions{Input: fixture("chinese/tagged.txt")}
	o.Model = train(t, fixture("chinese/treebank.txt"), pipelines.Training{Method: "btm"})
	o.Runner = runnerFunc(func(ctx context.Context, p *beam.Pipeline) (beam.PipelineResult, error) {
		result, err := direct.Run(ctx, p)
		for _, receipt := range must(filepath.Glob(filepath.Join(o.Output.Dir, "_work/stages/*/done/*")))(t) {
			largest[o.Review] = max(largest[o.Review], must(os.Stat(receipt))(t).Size())
		}
		return result, err
	})
	for _, o.Review = range []int{0, 20} {
		o.Output = newOutput(t)
		must(pipelines.Bracket(t.Context(), o))(t)
	}
	if largest[0] == 0 || largest[20] > largest[0]+1000 {
		t.Errorf("the largest receipt has these bytes, by the length of the queue: %v", largest)
	}
}
