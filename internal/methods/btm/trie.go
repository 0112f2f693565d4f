package btm

import (
	"cmp"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
	"github.com/chunkbeam/chunkbeam/internal/learn/toplayer"
)

// trie holds the templates, in one tree for each pair of first and last tag.
// Chains without branches are one node, so there are under two nodes per template.
type trie struct {
	roots   intmap.Map[int32]
	nodes   []node
	symbols []symbol // the templates end to end
}

type node struct {
	// needs is what all templates at or below the node ask of a sentence.
	needs signature
	// best is the lowest index of those templates, and shortest their least length.
	best, shortest int32
	// The path from the root is symbols[path : path+depth].
	path, depth int32
	// template is the one that ends here, or -1.
	template int32
	// The children are nodes[first:last], the best first.
	first, last int32
}

// signature is a Bloom filter of tags and of pairs of neighbouring tags.
type signature struct{ tags, pairs uint64 }

func (s *signature) addTag(tag int32) { s.tags |= 1 << (tag & 63) }

func (s *signature) addPair(a, b int32) {
	s.pairs |= 1 << ((uint32(a)*0x9E3779B1 + uint32(b)*0x85EBCA6B) >> 26)
}

func (s signature) within(t signature) bool { return s.tags&^t.tags|s.pairs&^t.pairs == 0 }

func signatureOf(symbols []symbol) (s signature) {
	for i, sym := range symbols {
		s.addTag(sym.tag())
		if i > 0 && sym.sign() != toplayer.Near {
			s.addPair(symbols[i-1].tag(), sym.tag())
		}
	}
	return s
}

// entry is a template while the trie is built.
type entry struct {
	ends                 uint64
	path, size, template int32
}

// newTrie indexes distinct templates, whose symbols it moves into one block.
func newTrie(templates []template) *trie {
	entries, size := make([]entry, len(templates)), 0
	for i := range templates {
		s := templates[i].symbols
		entries[i] = entry{ends: intmap.Pair(s[0].tag(), s[len(s)-1].tag()), size: int32(len(s)), template: int32(i)}
		size += len(s)
	}
	slices.SortFunc(entries, func(a, b entry) int {
		if a.ends != b.ends {
			return cmp.Compare(a.ends, b.ends)
		}
		return slices.Compare(templates[a.template].symbols, templates[b.template].symbols)
	})
	t := &trie{symbols: make([]symbol, 0, size), nodes: make([]node, 0, len(templates)*3/2)}
	for i := range entries {
		e := &entries[i]
		e.path = int32(len(t.symbols))
		t.symbols = append(t.symbols, templates[e.template].symbols...)
		templates[e.template].symbols = t.symbols[e.path:]
	}
	for len(entries) > 0 {
		n := leading(entries, func(e entry) bool { return e.ends == entries[0].ends })
		root := t.grow(entries[:n], 0)
		*t.roots.At(entries[0].ends) = int32(len(t.nodes))
		t.nodes, entries = append(t.nodes, root), entries[n:]
	}
	return t
}

// leading returns how many elements at the start of s pass the test.
func leading[T any](s []T, test func(T) bool) int {
	n := 0
	for n < len(s) && test(s[n]) {
		n++
	}
	return n
}

// grow returns the node for sorted entries that share at least depth symbols.
func (t *trie) grow(entries []entry, depth int32) node {
	low, high := entries[0], entries[len(entries)-1]
	for depth < low.size && t.symbols[low.path+depth] == t.symbols[high.path+depth] {
		depth++
	}
	needs := signatureOf(t.symbols[low.path:][:low.size])
	n := node{needs: needs, best: low.template, shortest: low.size, path: low.path, depth: depth, template: -1}
	if depth == low.size {
		n.template = low.template
		entries = entries[leading(entries, func(e entry) bool { return e.size == depth }):]
	}
	var children []node
	for len(entries) > 0 {
		next := t.symbols[entries[0].path+depth]
		size := leading(entries, func(e entry) bool { return t.symbols[e.path+depth] == next })
		child := t.grow(entries[:size], depth)
		children, entries = append(children, child), entries[size:]
		n.needs.tags &= child.needs.tags
		n.needs.pairs &= child.needs.pairs
		n.best, n.shortest = min(n.best, child.best), min(n.shortest, child.shortest)
	}
	slices.SortFunc(children, func(a, b node) int { return cmp.Compare(a.best, b.best) })
	n.first = int32(len(t.nodes))
	t.nodes = append(t.nodes, children...)
	n.last = int32(len(t.nodes))
	return n
}

// search walks a trie with one sentence. It enters each node at most once,
// with the earliest position at which the node's path fits, so its time is
// linear in the sentence for a given trie.
type search struct {
	*trie
	ids     []int32
	has     signature
	limit   int32 // only templates below this index are wanted
	keepAll bool
	found   []int32
}

// best returns the first template below limit that matches the tags, or -1.
func (s *search) best(t *trie, ids []int32, limit int32) int32 {
	if s.run(t, ids, limit, false); s.limit < limit {
		return s.limit
	}
	return -1
}

// all returns every template that matches the tags, until the next search.
func (s *search) all(t *trie, ids []int32) []int32 {
	s.run(t, ids, int32(len(t.nodes)), true)
	return s.found
}

func (s *search) run(t *trie, ids []int32, limit int32, keepAll bool) {
	s.trie, s.ids, s.limit, s.keepAll, s.found = t, ids, limit, keepAll, s.found[:0]
	root := t.roots.Get(intmap.Pair(ids[0], ids[len(ids)-1]))
	if root == nil {
		return
	}
	s.has = signature{}
	s.has.addTag(ids[0])
	for i, id := range ids[1:] {
		s.has.addTag(id)
		s.has.addPair(ids[i], id)
	}
	s.visit(t.nodes[*root:*root+1], 0, 0, 0)
}

// visit tries sibling nodes. The first depth symbols of their paths fit; the
// last run of those begins at symbol run, and the % signs so far have taken
// skipped tags, so that symbol i lies on tag i+skipped.
func (s *search) visit(nodes []node, depth, run, skipped int32) {
	room := int32(len(s.ids)) - skipped
	for i := range nodes {
		n := &nodes[i]
		if n.best >= s.limit {
			return
		}
		if n.needs.within(s.has) && n.shortest <= room {
			s.enter(n, depth, run, skipped)
		}
	}
}

func (s *search) enter(n *node, depth, run, skipped int32) {
	path, ids := s.symbols[n.path:][:n.depth], s.ids
	spare := int32(len(ids)) - n.shortest
	for i := depth; i < n.depth; {
		if path[i].sign() == toplayer.Near {
			run = i
		}
		if ids[i+skipped] == path[i].tag() {
			i++
			continue
		}
		if run == 0 || skipped == spare {
			return
		}
		i, skipped = run, skipped+1
	}
	if n.template >= 0 && n.template < s.limit && startsWith(ids[spare+run:], path[run:]) {
		if s.keepAll {
			s.found = append(s.found, n.template)
		} else {
			s.limit = n.template
		}
	}
	if n.first < n.last {
		s.visit(s.nodes[n.first:n.last], n.depth, run, skipped)
	}
}
