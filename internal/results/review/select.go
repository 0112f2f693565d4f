package review

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// overhead is the cost of opening a sentence, in words.
const overhead = 2

// feature is a tag pattern or tag trigram whose bracketing an annotated
// sentence would show. A declined sentence has only
// its pattern, since the methods that decline match whole sentences.
type feature struct {
	id int32
	// doubt is how unsure the model is of it in this sentence.
	doubt float64
}

// item is a sentence of the sample with its features. The first is its pattern.
type item struct {
	*candidate
	weight   float64
	features []feature
	// gain is at least what the sentence is worth, per word, if chosen next.
	gain  float64
	index int
}

// Select returns up to n sentences to annotate, best first. A queue is the
// start of every longer one, and no two of its sentences have the same tags.
//
// A feature is worth the sentence's doubt about it times the corpus's. For a
// trigram the latter counts by its square root, and is halved each time that a
// chosen sentence has it. The choice is greedy, by worth per word, and
// lazy: worth only falls, so old gains are upper bounds.
func (c *Collector) Select(n int) []schemas.Review {
	items, ids := c.items()
	worth, sentences := make([]float64, ids), make([]float64, ids)
	for _, it := range items {
		sentences[it.features[0].id] += it.weight
		for _, f := range it.features {
			worth[f.id] += f.doubt * it.weight
		}
	}
	// A sampled sentence is no evidence that there are others like itself.
	corpusDoubt := func(it *item, f feature) float64 { return max(0, worth[f.id]-f.doubt*(it.weight-1)) }
	covered := make([]int, ids)
	update := func(it *item) {
		sum := it.features[0].doubt * corpusDoubt(it, it.features[0])
		for _, f := range it.features[1:] {
			sum += math.Ldexp(f.doubt*math.Sqrt(corpusDoubt(it, f)), -covered[f.id])
		}
		it.gain = sum / float64(len(it.Words)+overhead)
	}
	order := func(a, b *item) int { return cmp.Or(cmp.Compare(a.gain, b.gain), b.index-a.index) }
	for _, it := range items {
		update(it)
	}
	slices.SortFunc(items, order)

	var queue []schemas.Review
	for len(queue) < n && len(items) > 0 {
		it := items[len(items)-1]
		items = items[:len(items)-1]
		pattern := it.features[0].id
		if covered[pattern] > 0 {
			continue
		}
		update(it)
		if at, _ := slices.BinarySearchFunc(items, it, order); at < len(items) {
			items = slices.Insert(items, at, it)
			continue
		}
		for _, f := range it.features {
			covered[f.id]++
		}
		queue = append(queue, schemas.Review{
			Rank: len(queue) + 1, Source: it.Source, Offset: it.Offset, ID: it.ID, Words: it.Words, Tags: it.Tags, Chunks: it.Chunks,
			Reason: it.reason(), StandsFor: 1 + int64(math.Round(sentences[pattern]-it.weight)),
		})
	}
	return queue
}

// items finds the features of the sample, and how many there are. CKIP tags
// are read at layer 2, as BTM reads them.
func (c *Collector) items() (items []*item, features int) {
	sample, weights := c.weighted()
	sentences := make([]schemas.Sentence, len(sample))
	for i, s := range sample {
		sentences[i] = s.Sentence
	}
	layer := method.Options{CKIP: tagset.IsCKIP(sentences)}.CoarseLayer()
	var ids intern.Table
	for i, s := range sample {
		tags := []string{""} // for the edges of the sentence
		for _, tag := range method.BareSentence(s.Sentence).Tags {
			tags = append(tags, tagset.Layer(tag, layer))
		}
		tags = append(tags, "")
		pattern := feature{ids.ID("\n" + strings.Join(tags, " ")), s.doubt}
		it := &item{candidate: s, weight: weights[i], index: i, features: []feature{pattern}}
		for t, doubt := range s.doubts()[:len(tags)-2] {
			if doubt > 0 {
				it.add(ids.ID(strings.Join(tags[t:t+3], " ")), doubt)
			}
		}
		items = append(items, it)
	}
	return items, ids.Len()
}

func (it *item) add(id int32, doubt float64) {
	if at := slices.IndexFunc(it.features, func(f feature) bool { return f.id == id }); at >= 0 {
		it.features[at].doubt = max(it.features[at].doubt, doubt)
	} else {
		it.features = append(it.features, feature{id, doubt})
	}
}

// doubts returns, for each word, the chance that its chunk is wrong.
func (s *candidate) doubts() []float64 {
	doubts := make([]float64, len(s.Words))
	for _, chunk := range s.Chunks {
		for t := chunk.Start; t < chunk.End; t++ {
			doubts[t] = 1 - chunk.Confidence
		}
	}
	return doubts
}

func (s *candidate) reason() string {
	if len(s.Chunks) == 0 {
		return "declined"
	}
	weakest := slices.MinFunc(s.Chunks, func(a, b schemas.Chunk) int { return cmp.Compare(a.Confidence, b.Confidence) })
	words := strings.Join(s.Words[weakest.Start:weakest.End], " ")
	return fmt.Sprintf("doubtful: [%s %s] has confidence %.2f", weakest.Label, words, weakest.Confidence)
}
