package pipelines

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/annotate"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// asInput is the Notation.As that gives each file back in its own format.
const asInput = "input"

// checkRoom refuses, before a long job, a corpus with a file that has no room for chunks.
func (w *workspace) checkRoom(in *input) error {
	files, err := corpus.WholeFiles(in.Shards)
	if err != nil {
		return err
	}
	refusals := make([]error, len(files))
	err = store.Each(w.ctx, len(files), func(ctx context.Context, i int) error {
		refusals[i] = annotate.Check(ctx, files[i], in.Read)
		return nil
	})
	if refusal := cmp.Or(refusals...); refusal != nil {
		return fault(usage(refusal))
	}
	return err
}

// copyInput copies each file of a corpus to sentences/ with the chunks of its sentences, and returns the copies' names.
func (a *analysis) copyInput(w *workspace, d delivery, sentences drafted) ([]string, error) {
	in := a.input
	files, err := corpus.WholeFiles(in.Shards)
	if err != nil {
		return nil, err
	}
	root, madeBy := w.rootOf(in.paths, files)
	next, stop := iter.Pull2(sentences)
	defer stop()
	copier := annotate.Copier{
		Options: annotate.Options{
			Read: in.withoutTrees().Read, Scheme: strings.ToLower(d.Scheme), Sample: d.sample > 0,
			Bracketed: a.role != noRole || a.text != nil, OwnOutput: madeBy != nil && commands[madeBy.Command].brackets,
		},
		Next: func() (*schemas.Sentence, error) {
			s, err, _ := next()
			return s, err
		},
	}
	var names []string
	sourceOf := map[string]string{}
	for _, file := range files {
		copier.Create = func(source string) (store.Writer, error) {
			name := annotate.CopyName(path.Join(outdir.Sentences, nameBelow(root, file, source)), w.kept)
			if other, taken := sourceOf[name]; taken {
				return nil, fault(fmt.Errorf("%s and %s would both become %s (rename one)", other, source, name))
			}
			sourceOf[name] = source
			return annotate.Create(w.ctx, w.path(name), func() { names = append(names, name) })
		}
		if err := copier.Copy(w.ctx, file); errors.As(err, new(*annotate.NoRoomError)) {
			return nil, fault(usage(err))
		} else if err != nil {
			return nil, err
		}
	}
	return names, copier.Close()
}

// rootOf returns the folder, with a slash after it, below which files keep their
// names: the deepest that holds all that the user named. If the files lie in an output
// of ours, that is its sentences/, and rootOf returns its manifest too.
func (w *workspace) rootOf(named []string, files []schemas.Piece) (root string, madeBy *manifest.Manifest) {
	var paths []string
	for _, file := range files {
		streamed := file.Source == "stdin" && slices.Contains(named, standardStream) || isStream(file.Source)
		if !streamed {
			paths = append(paths, filepath.ToSlash(file.Path))
		}
	}
	if len(paths) == 0 {
		return "", nil
	}
	first, last := slices.Min(paths), slices.Max(paths)
	for root, _ = path.Split(first); !strings.HasPrefix(last, root); {
		root, _ = path.Split(strings.TrimRight(root, "/"))
	}
	if at := strings.LastIndex(root, "/"+outdir.Sentences+"/"); at > 0 {
		if madeBy, _ = manifest.Read(w.ctx, root[:at]); madeBy != nil {
			return root[:at] + "/" + outdir.Sentences + "/", madeBy
		}
	}
	for _, name := range named {
		abs, _ := store.Abs(name) // planning has done so before
		if folder := strings.TrimRight(filepath.ToSlash(abs), "/") + "/"; strings.HasPrefix(root, folder) {
			root = folder
		}
	}
	return root, nil
}

// nameBelow returns the name of a file, or of an archive's member, below a root that it cannot leave.
func nameBelow(root string, file schemas.Piece, source string) string {
	name, below := strings.CutPrefix(filepath.ToSlash(file.Path), root)
	if !below || root == "" {
		name = file.Source
	}
	member := path.Clean("/" + strings.ReplaceAll(strings.TrimPrefix(source, file.Source), `\`, "/"))
	return path.Join(path.Clean("/"+strings.Replace(name, "://", "/", 1)), member)
}
