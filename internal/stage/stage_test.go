package stage

import (
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func TestAWorkerStopsWhenAnotherJobHasTakenItsFolder(t *testing.T) {
	out := t.TempDir()
	_, w := remote(t, NewScan(pets(t, 1, 0)).Into(&Sentences{Dir: out, As: "conll"}))
	check(t, os.WriteFile(filepath.Join(w.Fence.Dir, store.LockName), []byte("second job"), 0o600))
	_, err := w.Do(t.Context(), w.Work.Units()[0])
	if parts, _ := filepath.Glob(filepath.Join(out, "sentences", "*")); err == nil || len(parts) > 0 {
		t.Errorf("the worker gave %v and wrote %v", err, parts)
	}
}

func TestTheDriverHearsARemoteWorkersOwnWords(t *testing.T) {
	src := pets(t, 1, 0)
	s, w := remote(t, NewScan(src))
	check(t, os.Remove(src.Shards[0].Pieces[0].Path))
	_, _ = w.Do(t.Context(), src.Shards[0])
	monitor := Watch(t.Context(), s)
	defer monitor.Close()
	if err := monitor.Cause(os.ErrClosed); !IsUnreadable(err) || !strings.Contains(err.Error(), "pets.conll") {
		t.Errorf("the cause is %v", err)
	}
}

func TestTheDoFnsOfAProcessShareOneWorker(t *testing.T) {
	_, w := remote(t, NewScan(pets(t, 1, 0)))
	again, err := Open(t.Context(), w.Dir, "first", 1)
	if check(t, err); again != w {
		t.Error("a second DoFn got a worker, and so a pool and a model, of its own")
	}
}

func TestAFailureToWriteIsNotBlamedOnTheInput(t *testing.T) {
	src := pets(t, 20000, 0)
	_, w := remote(t, NewScan(src).Into(&Sentences{Dir: src.Shards[0].Pieces[0].Path, As: "conll"}))
	if _, err := w.Do(t.Context(), src.Shards[0]); err == nil || IsUnreadable(err) {
		t.Errorf("writing below a file gave %v", err)
	}
}

func TestAStepsFailureNamesTheFile(t *testing.T) {
	src := pets(t, 1, 0)
	_, w := remote(t, NewScan(src, &steps.Untag{}, &steps.NeedTags{}))
	if _, err := w.Do(t.Context(), src.Shards[0]); !IsUnreadable(err) || !strings.Contains(err.Error(), "pets.conll: the input has no tags") {
		t.Errorf("got %v", err)
	}
}

func TestACompressedFileIsDoneInSlices(t *testing.T) {
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	_, _ = zip.Write([]byte(strings.Repeat(twoSentences, 20000)))
	check(t, zip.Close())
	src := sourceOf(t, "pets.conll.gz", packed.String(), 0)
	src.SliceBytes = 2 * int64(packed.Len())
	grams := &NGrams{Dir: t.TempDir()}
	f := run(t, NewScan(src).Into(&Totals{}, grams))
	if len(f.Units) < 2 || f.Counts.Written != 40000 || grams.Orders()[0].Commonest.Ranked()[0].Count != 40000 {
		t.Errorf("%d units counted %+v", len(f.Units), f.Counts)
	}
}

func TestRejectsHaveTheLinesOfTheWholeFile(t *testing.T) {
	good := strings.Repeat("The/DT dog/NN barked/VBD ./.\n", 300)
	f := run(t, NewScan(sourceOf(t, "in.txt", good+"odd/JJ one out/RP\n"+good, 2000)).Into(&Totals{}))
	var lines []int64
	check(t, f.EachReject(t.Context(), func(r schemas.Reject) error { lines = append(lines, r.Line); return nil }))
	want(t, "lines", lines, []int{301})
	want(t, "read", f.Counts.Read, 601)
}

func TestTrainingFromTheTablesOfAPass(t *testing.T) {
	src, spec := pets(t, 10, 200), model.Spec{Methods: []string{"phi2"}, Options: method.Options{}}
	var tables []Runs
	for range spec.Members()[0].Counting.Passes {
		pass := &Pass{Spec: spec, Earlier: tables}
		run(t, NewScan(src).Into(pass))
		tables = append(tables, pass.Runs())
	}
	tasks := spec.Tasks(model.Size{Sentences: 20, Chunks: 30, Files: 1})
	outcomes, err := Results[model.Outcome](t.Context(), run(t, &Training{Source: src, Spec: spec, Tasks: tasks, Tables: [][]Runs{tables}}))
	check(t, err)
	sentences, err := src.Load(t.Context(), nil, -1)
	check(t, err)
	inMemory, err := model.Train(t.Context(), spec, sentences)
	check(t, err)
	want(t, "files", outcomes[0].Files, inMemory.Files)
}

func TestScoring(t *testing.T) {
	gold := pets(t, 2, 0)
	half := sourceOf(t, "half.conll", twoSentences+strings.ReplaceAll(twoSentences, "-NP", "-XP"), 0)
	for correct, scoring := range map[int]*Scoring{4: {Gold: gold, Predicted: &half},
		0: {Gold: gold, Steps: steps.List{&steps.Keep{Cutoff: 2}}}} {
		scores, err := Results[Scores](t.Context(), run(t, scoring))
		check(t, err)
		want(t, "gold sentences", scores[0].Gold.Sentences, 4)
		want(t, "correct chunks", scores[0].Summary.Labelled.Correct, correct)
	}
}
