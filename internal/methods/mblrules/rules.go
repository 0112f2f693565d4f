package mblrules

import (
	"maps"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// fitShare is how often a tag sequence must be a phrase to be a rule of Figure 2.
// Occurrences inside a longer phrase do not count against it, since the figure
// lets the longer one win.
const fitShare = 0.1

// ruleSet says which tag sequences are the grammar rules of Figure 2.
type ruleSet struct {
	// fits is indexed by the nodes of the grammar's trie, whose tags are cut to its layer.
	fits []bool
	// exceptions holds the sequences of whole tags for which the opposite holds.
	exceptions map[string]bool
}

// outcomes counts how often something was tried, and how often it was right.
type outcomes struct{ right, all int }

func (o outcomes) plus(right bool) outcomes {
	if o.all++; right {
		o.right++
	}
	return o
}

// share returns the share of right ones, after weight more at the prior share.
func (o outcomes) share(prior, weight float64) float64 {
	return (float64(o.right) + weight*prior) / (float64(o.all) + weight)
}

func appendKey(key []byte, tags []string) []byte {
	for _, tag := range tags {
		key = append(append(key, tag...), ' ')
	}
	return key
}

func learnRuleSet(g *grammar, data []schemas.Sentence) ruleSet {
	type sequence struct {
		node  int32
		whole string
	}
	cut, whole := make([]outcomes, len(g.rules)), map[sequence]outcomes{}
	for i := range data {
		s, ids := &data[i], g.tagIDs(nil, data[i].Tags)
		around := make([]schemas.Chunk, len(ids))
		for _, c := range s.Chunks {
			for k := c.Start; k < c.End; k++ {
				around[k] = c
			}
		}
		for start, c := range around {
			node := int32(root)
			for end := start + 1; end <= len(ids); end++ {
				if node = g.child(node, ids[end-1]); node == root {
					break
				}
				isPhrase := c.Start == start && c.End == end
				if len(g.rules[node].types) == 0 || end <= c.End && !isPhrase {
					continue
				}
				if cut[node] = cut[node].plus(isPhrase); g.layer > 0 {
					key := sequence{node, string(appendKey(nil, s.Tags[start:end]))}
					whole[key] = whole[key].plus(isPhrase)
				}
			}
		}
	}
	set := ruleSet{exceptions: map[string]bool{}}
	for _, n := range cut {
		set.fits = append(set.fits, n.share(0, 1) >= fitShare)
	}
	for key, n := range whole {
		if fits := n.share(cut[key.node].share(0, 1), 1) >= fitShare; fits != set.fits[key.node] {
			set.exceptions[key.whole] = true
		}
	}
	return set
}

func (s ruleSet) write(w *binfmt.Writer) {
	for _, fits := range s.fits {
		w.Bool(fits)
	}
	w.Texts(slices.Sorted(maps.Keys(s.exceptions)))
}

func readRuleSet(r *binfmt.Reader, g *grammar) ruleSet {
	s := ruleSet{exceptions: map[string]bool{}}
	for range g.rules {
		s.fits = append(s.fits, r.Bool())
	}
	for _, key := range r.Texts() {
		s.exceptions[key] = true
	}
	return s
}
