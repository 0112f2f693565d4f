package store

import (
	"context"
	"fmt"
	"path"
	"path/filepath"
	"strings"
)

// IsGlob reports whether a path holds a wildcard.
func IsGlob(pattern string) bool { return strings.ContainsAny(pattern, "*?[") }

// Glob returns the files and folders that match a pattern, in order. Within
// one element of the path the syntax is that of path.Match; an element "**"
// matches any number of folders.
func Glob(ctx context.Context, pattern string) ([]string, error) {
	if IsLocal(pattern) && !strings.Contains(pattern, "**") {
		return filepath.Glob(pattern)
	}
	pattern = filepath.ToSlash(pattern)
	if _, err := path.Match(pattern, ""); err != nil {
		return nil, fmt.Errorf("%s: %w", pattern, err)
	}
	wild := strings.IndexAny(pattern+"*", "*?[")
	cut := strings.LastIndexByte(pattern[:wild], '/') + 1
	dir, want := pattern[:cut], strings.Split(pattern[cut:], "/")
	if dir == "" {
		dir = "."
	}
	files, err := List(ctx, dir)
	if err != nil {
		return nil, err
	}
	var found []string
	seen := map[string]bool{}
	for _, f := range files {
		have := strings.Split(Rel(dir, f.Path), "/")
		for n := 1; n <= len(have); n++ {
			if !matches(want, have[:n]) {
				continue
			}
			if name := Join(dir, path.Join(have[:n]...)); !seen[name] {
				seen[name] = true
				found = append(found, name)
			}
			break
		}
	}
	return found, nil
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
