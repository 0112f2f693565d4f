package mblrules

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// repairLoosely is --repair any and --repair rules. Unlike Figure 2 it completes
// every bracket that the longest pair leaves over, and any tag that mostly stands
// outside phrases is a separator.
func (s *stages) repairLoosely(dst []schemas.Chunk, opens, closes []int) []schemas.Chunk {
	switch {
	case len(closes) == 0:
		return s.closeAtSeparators(dst, opens, len(s.marks))
	case len(opens) == 0:
		return s.openAtSeparators(dst, closes, 0)
	}
	main := s.innermost(opens, closes)
	s.widen(&main, opens, closes[len(closes)-1])
	return s.openAtSeparators(append(s.closeAtSeparators(dst, opens, main.Start), main), closes, main.End)
}

// widen takes the longest pair of brackets whose tags are a rule, and of equals the first.
func (s *stages) widen(main *schemas.Chunk, opens []int, lastClose int) {
	for _, start := range opens {
		node := int32(root)
		for last := start; last <= lastClose; last++ {
			if node = s.child(node, s.ids[last]); node == root {
				break
			}
			if s.marks[last].boundary&right != 0 && s.rules[node].reliable() && last+1-start > main.End-main.Start {
				main.Start, main.End, main.Label = start, last+1, s.typeOf(start, last+1, s.marks[start].label)
			}
		}
	}
}

// closeAtSeparators completes the opening brackets before limit:
// each gets a closing one at the first separator, if that comes before the next
// bracket. The end of the sentence separates too.
func (s *stages) closeAtSeparators(dst []schemas.Chunk, opens []int, limit int) []schemas.Chunk {
	spare, _ := slices.BinarySearch(opens, limit)
	for k, start := range opens[:spare] {
		next := limit
		if k+1 < spare {
			next = opens[k+1]
		}
		end := start + 1
		for end < next && !s.separates(end) {
			end++
		}
		if end < next || end == len(s.marks) {
			dst = s.complete(dst, start, end, s.marks[start].label)
		}
	}
	return dst
}

// openAtSeparators is the mirror image, for the closing brackets from limit on.
func (s *stages) openAtSeparators(dst []schemas.Chunk, closes []int, limit int) []schemas.Chunk {
	for _, last := range closes {
		if last < limit {
			continue
		}
		start := last
		for start > limit && !s.separates(start-1) {
			start--
		}
		if start > limit || start == 0 {
			dst = s.complete(dst, start, last+1, s.marks[last].label)
		}
		limit = last + 1
	}
	return dst
}

// complete appends a phrase that has one of its brackets from a separator.
func (s *stages) complete(dst []schemas.Chunk, start, end int, label string) []schemas.Chunk {
	if r := s.rule(s.ids[start:end]); s.checked && (r == nil || !r.reliable()) {
		return dst
	}
	return append(dst, s.repaired(start, end, label))
}

func (s *stages) separates(i int) bool {
	if id := s.ids[i]; id >= 0 {
		return s.separators[id]
	}
	return tagset.IsPunctuation(s.words[i])
}
