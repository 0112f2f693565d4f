package store

import (
	"context"
	"io/fs"
	"path"
	"path/filepath"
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

const wildcards = "*?["

// IsGlob reports whether a path holds a wildcard.
func IsGlob(pattern string) bool { return strings.ContainsAny(pattern, wildcards) }

// Glob returns the folder in which a pattern's wildcards start, and the names
// of the files and folders in it that match, in order. Within one element of
// the path the syntax is that of path.Match; an element "**" matches any number
// of folders.
func Glob(ctx context.Context, pattern string) (*Tree, []string, error) {
	slashed := filepath.ToSlash(pattern)
	if _, err := path.Match(slashed, ""); err != nil {
		return nil, nil, err
	}
	cut := strings.LastIndexByte(slashed[:strings.IndexAny(slashed+"*", wildcards)], '/') + 1
	dir, want := slashed[:cut], strings.Split(slashed[cut:], "/")
	if dir == "" {
		dir = "."
	}
	if IsLocal(pattern) && !strings.Contains(pattern, "**") { // It need not visit every folder.
		found, err := filepath.Glob(pattern)
		for i := range found {
			found[i] = Rel(dir, found[i])
		}
		return &Tree{Dir: dir}, found, err
	}
	tree, err := ListTree(ctx, dir)
	if err != nil {
		return nil, nil, err
	}
	var found []string
	for _, name := range tree.Names {
		have := strings.Split(name, "/")
		for n := 1; n <= len(have); n++ {
			if matches(want, have[:n]) {
				found = append(found, strings.Join(have[:n], "/"))
				break
			}
		}
	}
	return tree, slices.Compact(found), nil
}

func matches(want, have []string) bool {
	if len(want) == 0 || len(have) == 0 {
		return len(want) == len(have)
	}
	if want[0] == "**" {
		return len(want) == 1 || matches(want[1:], have) || matches(want, have[1:])
	}
	ok, _ := path.Match(want[0], have[0]) // Glob has checked the syntax
	return ok && matches(want[1:], have[1:])
}
