package store

import (
	"context"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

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
