package faults

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/klauspost/compress/gzip"

	"github.com/chunkbeam/chunkbeam/fixtures"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/pipelines"
)

// site is a folder in a store, which holds the files of one schedule at a time.
type site struct {
	name, root string
	faults     atomic.Pointer[requestPlan]

	// editions holds two sets of inputs with the same names, and edition the one in the store.
	editions [2]files
	edition  int
	// undisturbed holds the outcome of a command on an edition.
	undisturbed map[trial]outcome
}

type files map[string]string

type trial struct {
	command string
	edition int
}

type outcome struct {
	files    files
	requests int
}

var commands = []string{"count", "convert", "bracket", "train", "run", "mentions"}

// execute runs a command on the site's inputs, in shards of a few sentences.
func (s *site) execute(ctx context.Context, command string, runner pipelines.Runner, overwrite bool) (err error) {
	engine := pipelines.Engine{Runner: runner, Workers: 2, ShardSize: 1500}
	out := pipelines.Output{Dir: s.root + "/out", Overwrite: overwrite}
	in := func(name string) pipelines.Input { return pipelines.Input{Paths: []string{s.root + "/" + name}} }
	training := pipelines.Training{Method: "ngram", Folds: -1}
	switch command {
	case "count":
		_, err = pipelines.Count(ctx, pipelines.CountOptions{Engine: engine, Output: out, Input: in("tagged")})
	case "convert":
		o := pipelines.ConvertOptions{Engine: engine, Output: out, Input: in("tag*/**/*.txt")}
		o.As = "tagged"
		_, err = pipelines.Convert(ctx, o)
	case "bracket":
		o := pipelines.BracketOptions{Engine: engine, Output: out, Input: in("tagged"), Model: s.root + "/model"}
		_, err = pipelines.Bracket(ctx, o)
	case "mentions":
		_, err = pipelines.Phrases(ctx, pipelines.PhrasesOptions{Engine: engine, Output: out, Input: in("documents.jsonl"), Each: true})
	case "train":
		_, err = pipelines.Train(ctx, pipelines.TrainOptions{Engine: engine, Output: out, Input: in("trees"), Training: training})
	case "run":
		o := pipelines.RunOptions{Engine: engine, Output: out, Input: in("tagged"), Treebank: in("trees"), Gold: in("gold")}
		o.Training = training
		_, err = pipelines.Run(ctx, o)
	}
	return err
}

// prepare makes the editions. The second has each file's lines in reverse order, and a model of its own.
func (s *site) prepare(t *testing.T) {
	s.undisturbed = map[trial]outcome{}
	for edition := range s.editions {
		fixture := func(name string, from, to int) string {
			data, err := fs.ReadFile(fixtures.FS, "chinese/"+name)
			check(t, err)
			lines := slices.Collect(strings.Lines(string(data)))
			if edition == 1 {
				slices.Reverse(lines)
			}
			return strings.Join(lines[from:to], "")
		}
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		_, _ = w.Write([]byte(fixture("tagged.txt", 0, 9))) // Close reports a failure.
		check(t, w.Close())
		var documents string
		for i := range 50 {
			documents += fmt.Sprintf(`{"id": "d%d", "text": "The ferry took %d cars to the island.", "year": 2020, "kind": "log"}`+"\n",
				i, i+edition)
		}
		s.editions[edition] = files{
			"documents.jsonl":  documents,
			"tagged/large.txt": fixture("tagged.txt", 0, 30), "tagged/small.txt": fixture("tagged.txt", 3, 5),
			"tagged/z.gz": packed.String(), "trees": fixture("treebank.txt", 0, 20), "gold": fixture("gold.txt", 0, 5),
		}
		s.install(t.Context(), edition)
		check(t, s.execute(t.Context(), "train", nil, true))
		for name, content := range s.read(t, s.root+"/out") {
			s.editions[edition]["model/"+name] = content
		}
	}
}

// install puts an edition in the store. It outlasts the faults of a schedule.
func (s *site) install(ctx context.Context, edition int) {
	s.edition = edition
	for _, name := range slices.Sorted(maps.Keys(s.editions[edition])) {
		for ctx.Err() == nil {
			if store.WriteFile(ctx, s.root+"/"+name, []byte(s.editions[edition][name])) == nil {
				break
			}
		}
	}
}

// reset leaves an edition in the store, and no output.
func (s *site) reset(t *testing.T, edition int) {
	if s.undisturbed == nil {
		s.prepare(t)
	}
	if check(t, store.Remove(t.Context(), s.root+"/out")); s.edition != edition {
		s.install(t.Context(), edition)
	}
}

// want returns the outcome of an undisturbed run. It uses the site if that is not yet known.
func (s *site) want(t *testing.T, command string, edition int) outcome {
	if _, known := s.undisturbed[trial{command, edition}]; !known {
		s.reset(t, edition)
		var requests atomic.Int64
		check(t, s.execute(beforeEachRequest(t.Context(), func() { requests.Add(1) }), command, nil, false))
		s.undisturbed[trial{command, edition}] = outcome{s.output(t), int(requests.Load())}
	}
	return s.undisturbed[trial{command, edition}]
}

func (s *site) read(t *testing.T, dir string) files {
	tree, err := store.ListTree(t.Context(), dir)
	check(t, err)
	found := files{}
	for i, name := range tree.Names {
		if name != store.LockName { // One that could not be removed expires.
			data, err := store.ReadFile(t.Context(), tree.Files[i].Path)
			if errors.Is(err, fs.ErrNotExist) { // A killed job's last request has only now arrived.
				continue
			}
			check(t, err)
			found[name] = string(data)
		}
	}
	return found
}

// output returns the output folder, with no versions in its manifests.
func (s *site) output(t *testing.T) files {
	found := s.read(t, s.root+"/out")
	for name, content := range found {
		if strings.HasSuffix(name, manifest.Name) {
			var m manifest.Manifest
			check(t, json.Unmarshal([]byte(content), &m))
			for i := range m.Inputs {
				m.Inputs[i].Version = ""
			}
			data, err := json.Marshal(m)
			check(t, err)
			found[name] = string(data)
		}
	}
	return found
}

// differences lists the files that are missing, extra or other.
func differences(got, want files) (names []string) {
	all := maps.Clone(want)
	maps.Copy(all, got)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		a, have := got[name]
		if b, wanted := want[name]; a != b || have != wanted {
			names = append(names, name)
		}
	}
	return names
}
