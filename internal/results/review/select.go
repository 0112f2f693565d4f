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

// lesson is something that annotating a sentence would teach: how one tag
// pattern, or one tag trigram, is bracketed. A declined sentence teaches only
// its pattern, since the methods that decline match whole sentences.
type lesson struct {
	id int32
	// doubt is how unsure the model is of it in this sentence.
	doubt float64
}

// offer is a sentence of the sample with its lessons. The first is its pattern.
type offer struct {
	*candidate
	weight  float64
	lessons []lesson
	// gain is at least what the sentence would teach, per word, if chosen next.
	gain  float64
	index int
}

// Select returns up to n sentences to annotate, best first. A queue is the
// start of every longer one, and no two of its sentences have the same tags.
//
// A lesson is worth the sentence's doubt about it times the corpus's. For a
// trigram the latter counts by its square root, and is halved each time that a
// chosen sentence teaches it. The choice is greedy, by worth per word, and
// lazy: worth only falls, so old gains are upper bounds.
func (c *Collector) Select(n int) []schemas.Review {
	offers, ids := c.offers()
	worth, sentences := make([]float64, ids), make([]float64, ids)
	for _, o := range offers {
		sentences[o.lessons[0].id] += o.weight
		for _, l := range o.lessons {
			worth[l.id] += l.doubt * o.weight
		}
	}
	// A sampled sentence is no evidence that there are others like itself.
	corpusDoubt := func(o *offer, l lesson) float64 { return max(0, worth[l.id]-l.doubt*(o.weight-1)) }
	taught := make([]int, ids)
	update := func(o *offer) {
		sum := o.lessons[0].doubt * corpusDoubt(o, o.lessons[0])
		for _, l := range o.lessons[1:] {
			sum += math.Ldexp(l.doubt*math.Sqrt(corpusDoubt(o, l)), -taught[l.id])
		}
		o.gain = sum / float64(len(o.Words)+overhead)
	}
	order := func(a, b *offer) int { return cmp.Or(cmp.Compare(a.gain, b.gain), b.index-a.index) }
	for _, o := range offers {
		update(o)
	}
	slices.SortFunc(offers, order)

	var queue []schemas.Review
	for len(queue) < n && len(offers) > 0 {
		o := offers[len(offers)-1]
		offers = offers[:len(offers)-1]
		pattern := o.lessons[0].id
		if taught[pattern] > 0 {
			continue
		}
		update(o)
		if at, _ := slices.BinarySearchFunc(offers, o, order); at < len(offers) {
			offers = slices.Insert(offers, at, o)
			continue
		}
		for _, l := range o.lessons {
			taught[l.id]++
		}
		queue = append(queue, schemas.Review{
			Rank: len(queue) + 1, Source: o.Source, Offset: o.Offset, ID: o.ID, Words: o.Words, Tags: o.Tags, Chunks: o.Chunks,
			Reason: o.reason(), StandsFor: 1 + int64(math.Round(sentences[pattern]-o.weight)),
		})
	}
	return queue
}

// offers finds the lessons of the sample, and how many there are. CKIP tags
// are read at layer 2, as BTM reads them.
func (c *Collector) offers() (offers []*offer, lessons int) {
	sample, weights := c.weighted()
	sentences := make([]schemas.Sentence, len(sample))
	for i, s := range sample {
		sentences[i] = s.Sentence
	}
	layer := method.Options{CKIP: tagset.IsCKIP(sentences)}.CoarseLayer()
	var ids intern.Table
	for i, s := range sample {
		tags := []string{""} // for the edges of the sentence
		for _, tag := range s.Tags[:tagset.ClauseLen(s.Tags)] {
			tags = append(tags, tagset.Layer(tag, layer))
		}
		tags = append(tags, "")
		o := &offer{candidate: s, weight: weights[i], index: i, lessons: []lesson{{ids.ID("\n" + strings.Join(tags, " ")), s.doubt}}}
		for t, doubt := range s.doubts()[:len(tags)-2] {
			if doubt > 0 {
				o.teach(ids.ID(strings.Join(tags[t:t+3], " ")), doubt)
			}
		}
		offers = append(offers, o)
	}
	return offers, ids.Len()
}

func (o *offer) teach(id int32, doubt float64) {
	if at := slices.IndexFunc(o.lessons, func(l lesson) bool { return l.id == id }); at >= 0 {
		o.lessons[at].doubt = max(o.lessons[at].doubt, doubt)
	} else {
		o.lessons = append(o.lessons, lesson{id, doubt})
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
	return fmt.Sprintf("doubtful: [%s %s] has confidence %.2f", weakest.Label, strings.Join(s.Words[weakest.Start:weakest.End], " "), weakest.Confidence)
}
