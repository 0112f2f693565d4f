package store

import (
	"context"
	"io/fs"
	"slices"
	"sort"
	"strings"
)

// Tree answers questions about a folder's content: from one listing if it has
// one, and otherwise with a request for each.
type Tree struct {
	Dir string
	// Names are slash-separated and in order, one for each of Files.
	Names  []string
	Files  []Info
	listed bool
}

// ListTree lists a folder.
func ListTree(ctx context.Context, dir string) (*Tree, error) {
	files, err := List(ctx, dir)
	t := &Tree{Dir: dir, Files: files, listed: true}
	for _, f := range files {
		t.Names = append(t.Names, Rel(dir, f.Path))
	}
	return t, err
}

// Stat describes a file or folder in the tree.
func (t *Tree) Stat(ctx context.Context, name string) (Info, error) {
	path := Join(t.Dir, name)
	if !t.listed {
		return Lookup(ctx, path)
	}
	if i, ok := slices.BinarySearch(t.Names, name); ok {
		return t.Files[i], nil
	}
	if from, to := t.span(name); from < to {
		return Info{Path: path, Dir: true}, nil
	}
	return Info{}, &fs.PathError{Op: "stat", Path: path, Err: fs.ErrNotExist}
}

// Sub returns the listing of a folder in the tree.
func (t *Tree) Sub(ctx context.Context, name string) (*Tree, error) {
	if !t.listed {
		return ListTree(ctx, Join(t.Dir, name))
	}
	from, to := t.span(name)
	sub := &Tree{Dir: Join(t.Dir, name), Files: t.Files[from:to], listed: true}
	for _, below := range t.Names[from:to] {
		sub.Names = append(sub.Names, below[len(name)+1:])
	}
	return sub, nil
}

// span returns the range of Names that lies in a folder.
func (t *Tree) span(folder string) (from, to int) {
	prefix := folder + "/"
	from, _ = slices.BinarySearch(t.Names, prefix)
	return from, from + sort.Search(len(t.Names)-from, func(i int) bool { return !strings.HasPrefix(t.Names[from+i], prefix) })
}
