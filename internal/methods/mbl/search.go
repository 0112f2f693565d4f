package mbl

import (
	"math"
	"slices"
)

// searcher finds nearest neighbours exactly, by branch and bound. The distance
// between two vectors is the sum of the weights of the features that differ. As
// in TiMBL, the neighbours are all instances at the k smallest distances.
type searcher struct {
	*trie
	k     int
	query []int32
	// costs are the weights, but 0 where the query has a value that no instance
	// has. Every instance pays for those, so leaving them out tightens the bound.
	costs []int32
	// givenUp holds the values to put back in the query on the way up.
	givenUp []queryValue
	// distances holds the smallest so far, rising. Once there are k, bound is the last.
	distances []int32
	bound     int32
	found     []neighbour
	// usual is the commonest label, with its share, in the last branch above the
	// first instance reached: the opinion of a wider circle than the neighbours.
	usual, share int32
}

type queryValue struct {
	depth int
	value int32
}

// neighbour stands for count training tokens with one label.
type neighbour struct {
	labelCount
	distance int32
}

func newSearcher(t *trie) *searcher {
	return &searcher{trie: t, costs: make([]int32, t.width)}
}

// nearest returns the neighbours of a vector, which has -1 for an unseen value,
// and the smallest distance. The next call overwrites them.
func (s *searcher) nearest(query []int32, k int) ([]neighbour, int32) {
	s.k = k
	var unseen int32
	for f, v := range query {
		if s.costs[f] = s.weights[f]; v < 0 {
			s.costs[f] = 0
			unseen += s.weights[f]
		}
	}
	s.query, s.distances, s.bound, s.found = query, s.distances[:0], math.MaxInt32, s.found[:0]
	s.visit(0, 0, unseen)
	if s.k > 1 {
		s.found = slices.DeleteFunc(s.found, func(n neighbour) bool { return n.distance > s.bound })
	}
	return s.found, s.distances[0]
}

// visit searches a node that lies at the given distance, within the bound.
//
// A wild child also holds the instances that do match the feature, at too great
// a distance. For k = 1 they never count: the matching child has by then brought the bound
// down to their true distance.
func (s *searcher) visit(at int32, depth int, distance int32) {
	n, form, node := int(s.nodes[at]>>formBits), s.nodes[at]&(1<<formBits-1), s.nodes[at+1:]
	switch form {
	case leaf:
		s.admit(distance)
		for i := range n {
			s.found = append(s.found, neighbour{labelCount{node[2*i], node[2*i+1]}, distance})
		}
	case bucket:
		s.compare(node[:n], depth, distance)
	default:
		if len(s.distances) == 0 {
			s.usual, s.share = node[1], node[2]
		}
		wild, values, children := node[0], node[header-1:][:n], node[header-1+n:][:n]
		match := find(values, s.query[depth])
		if match >= 0 {
			s.visit(children[match], depth+1, distance)
		}
		if distance += s.costs[depth]; distance > s.bound {
			return
		}
		mark := len(s.givenUp)
		switch distance += s.giveUp(s.implied[depth]); {
		case distance > s.bound:
		case wild != 0 && s.k == 1:
			s.visit(wild, depth+1, distance)
		default:
			for i, child := range children {
				if i != match {
					s.visit(child, depth+1, distance)
				}
			}
		}
		for _, g := range s.givenUp[mark:] {
			s.query[g.depth], s.costs[g.depth] = g.value, s.weights[g.depth]
		}
		s.givenUp = s.givenUp[:mark]
	}
}

// giveUp treats the query's values at some levels as unseen, and returns the cost.
func (s *searcher) giveUp(depths []int) (cost int32) {
	for _, d := range depths {
		if s.query[d] >= 0 {
			s.givenUp = append(s.givenUp, queryValue{d, s.query[d]})
			cost += s.costs[d]
			s.query[d], s.costs[d] = -1, 0
		}
	}
	return cost
}

// find returns the index of v in sorted values, or -1. Its loop has no branch
// that depends on the data, unlike that of slices.BinarySearch.
func find(values []int32, v int32) int {
	if v < 0 || len(values) == 0 {
		return -1
	}
	at := 0
	for n := len(values); n > 1; n -= n / 2 {
		at += n / 2 &^ ((int(v) - int(values[at+n/2])) >> 63)
	}
	if values[at] != v {
		return -1
	}
	return at
}

// compare measures the features from depth on for each instance of a bucket.
func (s *searcher) compare(members []int32, depth int, base int32) {
	query := s.query[depth:]
	costs := s.costs[depth:][:len(query)]
	for _, m := range members {
		distance, vector := base, s.vector(m)[depth:][:len(query)]
		for f, v := range query {
			cost := costs[f]
			if vector[f] == v {
				cost = 0
			}
			distance += cost
		}
		if distance <= s.bound {
			s.admit(distance)
			for _, c := range s.labels(m) {
				s.found = append(s.found, neighbour{c, distance})
			}
		}
	}
}

// admit notes a distance that is within the bound.
func (s *searcher) admit(distance int32) {
	at, known := slices.BinarySearch(s.distances, distance)
	if known {
		return
	}
	if s.distances = slices.Insert(s.distances, at, distance); len(s.distances) >= s.k {
		s.distances = s.distances[:s.k]
		s.bound = s.distances[s.k-1]
	}
	if s.k == 1 {
		s.found = s.found[:0]
	}
}
