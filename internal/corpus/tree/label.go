package tree

import "strings"

// Category returns a Penn label without function tags and indices: NP for
// NP-SBJ-1 or NP=2, ADVP for ADVP|PRT. Labels such as -NONE- stay whole.
func Category(label string) string {
	if i := strings.IndexAny(label, "-=|"); i > 0 {
		return label[:i]
	}
	return label
}

// withoutIndices returns NP-SBJ for NP-SBJ-1 or NP-SBJ=2-1.
func withoutIndices(label string) string {
	for {
		rest := strings.TrimRight(label, "0123456789")
		last := len(rest) - 1
		if rest == label || last < 1 || rest[last] != '-' && rest[last] != '=' {
			return label
		}
		label = rest[:last]
	}
}

// IsWrapper reports whether a label only marks the outside of a tree, and so
// names no phrase.
func IsWrapper(label string) bool {
	switch label {
	case "", "ROOT", "TOP", "S1", "VROOT", Clause, "root", "top", "vroot":
		return true
	}
	return false
}
