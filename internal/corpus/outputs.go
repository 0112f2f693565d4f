package corpus

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
)

// partsFolder is the table of an output folder that is read.
const partsFolder = "sentences"

const outputSkip = "an output or model folder of chunkbeam; name it to read it"

// outputFolders are the folders of a tree that chunkbeam wrote, by name. The tree's own is ".".
type outputFolders map[string]bool

// findOutputs looks at the folders that hold the named files.
func findOutputs(ctx context.Context, tree *store.Tree, names []string) (outputFolders, error) {
	outputs := outputFolders{}
	for _, name := range names {
		for dir := path.Dir(name); !outputs[dir]; dir = path.Dir(dir) {
			outputs[dir] = true
		}
	}
	dirs := slices.Sorted(maps.Keys(outputs))
	ours := make([]bool, len(dirs))
	err := store.Each(ctx, len(dirs), func(ctx context.Context, i int) (err error) {
		ours[i], err = isOutput(ctx, tree, dirs[i])
		return err
	})
	for i, dir := range dirs {
		outputs[dir] = ours[i]
	}
	return outputs, err
}

func isOutput(ctx context.Context, tree *store.Tree, dir string) (bool, error) {
	if work, err := tree.Stat(ctx, path.Join(dir, manifest.WorkDir)); err == nil && work.Dir {
		return true, nil
	}
	if _, err := tree.Stat(ctx, path.Join(dir, manifest.Name)); errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	_, err := manifest.Read(ctx, folderIn(tree, dir))
	if err == nil || errors.Is(err, manifest.ErrNewer) {
		return true, nil
	} else if errors.Is(err, store.ErrFailed) {
		return false, err
	}
	parts, err := tree.Sub(ctx, path.Join(dir, partsFolder)) // which tell a damaged manifest from another program's
	return err == nil && slices.ContainsFunc(parts.Names, func(name string) bool { return strings.HasPrefix(name, "part-") }), ctx.Err()
}

func folderIn(tree *store.Tree, name string) string {
	if name == "." {
		return tree.Dir
	}
	return store.Join(tree.Dir, name)
}

// above returns the outermost output below the tree's own folder that holds name, or nothing.
func (o outputFolders) above(name string) string {
	for i := range len(name) {
		if name[i] == '/' && o[name[:i]] {
			return name[:i]
		}
	}
	return ""
}

// addOutput adds the sentences of a job, which must have finished.
func (f *finder) addOutput(tree *store.Tree) error {
	m, err := manifest.Read(f.ctx, tree.Dir)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s is the output of a job that has not finished (run the same command again to finish it)", tree.Dir)
	} else if err != nil {
		return err
	}
	layout := pieceLayout{Own: m.Options["as"] != "input", Named: true}
	if layout.Own && slices.ContainsFunc(m.Parts, func(part string) bool { return strings.HasPrefix(part, documentsFolder+"/") }) {
		layout.Output, err = store.Abs(tree.Dir)
		if err != nil {
			return err
		}
	}
	parts := slices.DeleteFunc(m.Parts, func(part string) bool { return !strings.HasPrefix(part, partsFolder+"/") })
	if len(parts) == 0 {
		return fmt.Errorf("%s was written by chunkbeam %s and holds no sentences "+
			"(name a corpus, or the output of bracket, convert or run)", tree.Dir, m.Command)
	}
	for _, part := range parts {
		file, err := tree.Stat(f.ctx, part)
		if err != nil || file.Dangling {
			return fmt.Errorf("%s: %s is in the manifest but missing (run the job that wrote it again, with --overwrite)", tree.Dir, part)
		}
		if err := f.add(file.Path, file, layout); err != nil {
			return err
		}
	}
	return nil
}
