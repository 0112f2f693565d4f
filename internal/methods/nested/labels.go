package nested

import (
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/learn/neural"
)

// A class is the chain of labels on one span, outermost first, each followed by
// labelEnd. Sinica often names a phrase after the tag of a word in it, so two
// labels stand for the span's first and last tag.
const (
	labelEnd          = "\x00"
	firstTag, lastTag = "\x01first", "\x01last"

	// These bound the classes of a labeller; see encoder.Classes.
	maxClasses, rareClass = 256, 2000
	// maxChain bounds the labels on one span.
	maxChain = 8
)

// classOf returns the class of a span with these labels and tags.
func classOf(labels, tags []string) string {
	var class strings.Builder
	for _, label := range labels[:min(len(labels), maxChain)] {
		switch label {
		case tags[0]:
			label = firstTag
		case tags[len(tags)-1]:
			label = lastTag
		}
		class.WriteString(label + labelEnd)
	}
	return class.String()
}

// labeller names spans.
type labeller struct {
	layer   neural.Dense
	classes []string
	chains  [][]link // by class
}

// link is one label of a chain.
type link struct {
	label string
	// sharers are the classes that have this label too, at least as many times.
	sharers []int
}

func newLabeller(layer neural.Dense, classes []string) labeller {
	l := labeller{layer: layer, classes: classes, chains: make([][]link, len(classes))}
	type nth struct {
		label  string
		before int
	}
	sharers, links := map[nth][]int{}, make([][]nth, len(classes))
	for id, class := range classes {
		labels := strings.FieldsFunc(class, func(r rune) bool { return r == rune(labelEnd[0]) })
		seen := map[string]int{}
		for _, label := range labels[:min(len(labels), maxChain)] {
			key := nth{label, seen[label]}
			sharers[key], links[id] = append(sharers[key], id), append(links[id], key)
			seen[label]++
		}
	}
	for id, keys := range links {
		for _, key := range keys {
			l.chains[id] = append(l.chains[id], link{key.label, sharers[key]})
		}
	}
	return l
}

// likeliest returns the chain with the highest of some weights, that weight, and their sum.
func (l *labeller) likeliest(weights []float32) (chain []link, most, total float32) {
	best, most := 0, weights[0]
	for id, w := range weights[:len(l.chains)] {
		total += w
		if w > most {
			best, most = id, w
		}
	}
	return l.chains[best], most, total
}

// weight sums the weights of the classes that have the label.
func (k *link) weight(weights []float32) (sum float32) {
	for _, id := range k.sharers {
		sum += weights[id]
	}
	return sum
}

// on returns the label for a span with these tags.
func (k *link) on(tags []string) string {
	switch k.label {
	case firstTag:
		return tags[0]
	case lastTag:
		return tags[len(tags)-1]
	}
	return k.label
}

// commonest lists the labels of the commonest classes.
func (l *labeller) commonest(top int) (labels []string) {
	for _, k := range slices.Concat(l.chains...) {
		if label := k.on([]string{"(tag)"}); len(labels) < top && !slices.Contains(labels, label) {
			labels = append(labels, label)
		}
	}
	return labels
}
