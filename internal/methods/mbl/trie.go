package mbl

import "slices"

// trie indexes instances whose features are in order of falling weight. Level d
// branches on feature d. The nodes lie in one array, each in one of three forms:
//
//	branch  n, wild, its commonest label, that label's share, n sorted values, n children
//	bucket  n, n instances: a few, which are compared one by one
//	leaf    n, n pairs of label and count: all that agree down to the last level
//
// The first number also holds the form. A search that gives up on matching a
// feature must visit every other child, and a word has thousands. So a wide
// branch has a wild child as well, which indexes the same instances again as if
// they lacked that feature.
type trie struct {
	*instances
	weights []int32
	// implied lists, for each level, the lower ones that cannot match unless it
	// does: where a word differs, so do the bigrams that hold it.
	implied [][]int
	nodes   []int32
}

const (
	branch = iota
	bucket
	leaf
	formBits = 2
	// header is how many numbers stand before the values of a branch.
	header = 4
)

// bucketSize is the most instances in a bucket.
const bucketSize = 8

// wideBranch is the number of children from which a branch gets the first, second…
// wild child on its path. Each may double the trie, so the later ones must save more.
var wideBranch = []int{12, 12, 16, 32, 64}

// newTrie builds the index. Wild children serve only searches for the single
// nearest distance.
func newTrie(in *instances, weights []int32, implied [][]int, labels int, wild bool) *trie {
	b := builder{
		trie:   trie{instances: in, weights: weights, implied: implied},
		totals: make([]int32, labels), keys: make([][]uint64, in.width), lost: make([]int, in.width),
	}
	all := make([]uint64, in.len())
	for i := range all {
		all[i] = uint64(i)
	}
	var wide []int
	if wild {
		wide = wideBranch
	}
	b.add(all, 0, wide)
	return &trie{in, weights, implied, slices.Clone(b.nodes)}
}

type builder struct {
	trie
	totals []int32    // by label; zero between uses
	keys   [][]uint64 // a buffer for each level
	// lost counts, for each level, the wild children above that imply its mismatch.
	lost []int
}

// add appends the node of the instances in the low halves of members, and
// returns where it starts. wide is what the path has left of wideBranch.
func (b *builder) add(members []uint64, depth int, wide []int) int32 {
	at := len(b.nodes)
	switch {
	case depth == b.width:
		b.addLeaf(members)
		return int32(at)
	case len(members) <= bucketSize:
		b.nodes = append(b.nodes, int32(len(members))<<formBits|bucket)
		for _, m := range members {
			b.nodes = append(b.nodes, int32(m))
		}
		return int32(at)
	}

	label, share := b.commonest(members)
	b.nodes = append(b.nodes, branch, 0, label, share)
	if b.lost[depth] > 0 {
		b.addWild(at, members, depth, wide)
		return int32(at)
	}
	keys := b.keys[depth][:0]
	for _, m := range members {
		keys = append(keys, uint64(b.vector(int32(m))[depth])<<32|uint64(uint32(m)))
	}
	slices.Sort(keys)
	b.keys[depth] = keys
	for i, key := range keys {
		if i == 0 || key>>32 != keys[i-1]>>32 {
			b.nodes = append(b.nodes, int32(key>>32))
		}
	}
	n := len(b.nodes) - at - header
	b.nodes[at] += int32(n) << formBits
	b.nodes = append(b.nodes, make([]int32, n)...)
	for i, start, end := 0, 0, 0; i < n; i, start = i+1, end {
		for end < len(keys) && keys[end]>>32 == keys[start]>>32 {
			end++
		}
		child := b.add(keys[start:end], depth+1, wide)
		b.nodes[at+header+n+i] = child
	}
	if len(wide) > 0 && n >= wide[0] {
		b.addWild(at, members, depth, wide[1:])
	}
	return int32(at)
}

func (b *builder) addWild(at int, members []uint64, depth int, wide []int) {
	for _, d := range b.implied[depth] {
		b.lost[d]++
	}
	child := b.add(members, depth+1, wide)
	b.nodes[at+1] = child
	for _, d := range b.implied[depth] {
		b.lost[d]--
	}
}

// commonest returns the label that most of the instances have, and its share in units.
func (b *builder) commonest(members []uint64) (label, share int32) {
	var all int64
	for _, m := range members {
		for _, c := range b.labels(int32(m)) {
			all += int64(c.count)
			if b.totals[c.label] += c.count; b.totals[c.label] > b.totals[label] {
				label = c.label
			}
		}
	}
	share = int32(unit * int64(b.totals[label]) / all)
	clear(b.totals)
	return label, share
}

func (b *builder) addLeaf(members []uint64) {
	at := len(b.nodes)
	b.nodes = append(b.nodes, leaf)
	for _, m := range members {
		for _, c := range b.labels(int32(m)) {
			if b.totals[c.label] == 0 {
				b.nodes = append(b.nodes, c.label, 0)
				b.nodes[at] += 1 << formBits
			}
			b.totals[c.label] += c.count
		}
	}
	for i := at + 1; i < len(b.nodes); i += 2 {
		b.nodes[i+1], b.totals[b.nodes[i]] = b.totals[b.nodes[i]], 0
	}
}
