package score

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
)

// wordCounts are the sums behind the scores that go word by word.
type wordCounts struct {
	spans               Counts
	unseen, unseenFound int64
	chunkLabels         int64
	// tagged is spans over the sentences that have tags on both sides.
	tagged          Counts
	tags, layerTags int64
}

func (w *wordCounts) add(g, p *side, known func(string) bool, layer int) {
	one := Counts{Gold: int64(len(g.Words)), Predicted: int64(len(p.Words))}
	tagged := len(g.Tags) > 0 && len(p.Tags) > 0
	goldChunks, predictedChunks := g.Chunks, p.Chunks
	j := 0
	for i, word := range g.Words {
		for j < len(p.Words) && (p.at[j] < g.at[i] || p.at[j+1] < g.at[i+1]) {
			j++
		}
		found := j < len(p.Words) && p.at[j] == g.at[i] && p.at[j+1] == g.at[i+1]
		if known != nil && !known(word) {
			w.unseen++
			w.unseenFound += count(found)
		}
		if !found {
			continue
		}
		one.Correct++
		w.chunkLabels += count(iobAt(&goldChunks, i) == iobAt(&predictedChunks, j))
		if tagged {
			w.tags += count(strings.EqualFold(g.Tags[i], p.Tags[j]))
			w.layerTags += count(strings.EqualFold(tagset.Layer(g.Tags[i], layer), tagset.Layer(p.Tags[j], layer)))
		}
		j++
	}
	w.spans = w.spans.Plus(one)
	if tagged {
		w.tagged = w.tagged.Plus(one)
	}
}

func (w *wordCounts) segmentation() Segmentation {
	return Segmentation{w.spans.score(), w.unseen, percent(w.unseenFound, w.unseen)}
}

func (w *wordCounts) tagging(layer int) *Tagging {
	if w.tagged.Gold == 0 {
		return nil
	}
	return &Tagging{
		Accuracy:      percent(w.tags, w.tagged.Correct),
		Joint:         Counts{w.tags, w.tagged.Gold, w.tagged.Predicted}.score(),
		Layer:         layer,
		LayerAccuracy: percent(w.layerTags, w.tagged.Correct),
		LayerJoint:    Counts{w.layerTags, w.tagged.Gold, w.tagged.Predicted}.score(),
	}
}
