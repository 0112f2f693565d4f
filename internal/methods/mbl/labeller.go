package mbl

import (
	"cmp"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/learn/labelset"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

// Labeller holds the buffers of one goroutine.
type Labeller struct {
	memory   *Memory
	reader   *feature.Reader
	searcher *searcher

	features, vector, votes, tied, ids []int32
	chances                            []float64
}

// NewLabeller returns a labeller for one goroutine.
func (m *Memory) NewLabeller() *Labeller {
	return &Labeller{
		memory: m, reader: m.lexicon.NewReader(), searcher: newSearcher(m.trie),
		vector: make([]int32, len(m.order)), votes: make([]int32, m.Labels.Len()),
	}
}

// Label returns each word's label, decided from left to right, and the chance
// that it is right. The labels need not form valid chunks. The next call
// overwrites both results.
func (l *Labeller) Label(clause method.Clause) (ids []int32, chances []float64) {
	l.features = l.memory.index.Find(l.features[:0], l.reader.Read(clause.Words, clause.Tags))
	l.ids, l.chances = l.ids[:0], l.chances[:0]
	for range clause.Len {
		l.memory.fill(l.vector, l.features, l.ids)
		label, chance := l.elect()
		l.ids, l.chances = append(l.ids, label), append(l.chances, chance)
	}
	for range clause.Words[clause.Len:] {
		l.ids, l.chances = append(l.ids, labelset.Outside), append(l.chances, 1)
	}
	return l.ids, l.chances
}

// elect returns the label that most neighbours of the vector have. As in TiMBL,
// a tie is settled with the next distance, then by frequency in training.
//
// The label's chance is its share of the neighbours, smoothed towards its share
// in the wider circle. The farther the neighbours are, the more smoothing and the
// lower the chance.
func (l *Labeller) elect() (int32, float64) {
	m := l.memory
	distance, total := l.poll(m.k)
	usual, prior := l.searcher.usual, float64(l.searcher.share)/unit
	most := slices.Max(l.votes)
	l.tied = l.tied[:0]
	for label, votes := range l.votes {
		if votes == most {
			l.tied = append(l.tied, int32(label))
		}
	}
	best := l.tied[0]
	if len(l.tied) > 1 {
		l.poll(m.k + 1)
		best = slices.MaxFunc(l.tied, func(a, b int32) int { return int(cmp.Or(l.votes[a]-l.votes[b], m.totals[a]-m.totals[b])) })
	}
	if best != usual {
		prior = (1 - prior) / 2
	}
	far := float64(distance) / float64(m.farthest)
	doubt := 0.3 + far
	return best, (float64(most) + doubt*prior) / (float64(total) + doubt) * (1 - far/10)
}

// poll fills votes from the neighbours at the k smallest distances, and returns
// the smallest and the number of votes.
func (l *Labeller) poll(k int) (distance, total int32) {
	found, distance := l.searcher.nearest(l.vector, k)
	clear(l.votes)
	for _, n := range found {
		l.votes[n.label] += n.count
		total += n.count
	}
	return distance, total
}
