package model

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// ckipAliases gives the treebank's tag for those of Sinica's tagged corpus
// that are not simply a shorter form of it.
var ckipAliases = map[string]string{"SHI": "V_11", pauseTag: "Caa"}

// vocabulary finds the training tag that an input tag stands for.
type vocabulary struct {
	seen    map[string]int64
	layer   int
	stems   map[string]bool   // the layers of the seen tags
	similar map[string]string // an upper-cased spelling to the commonest seen tag with it
}

func newVocabulary(seen map[string]int64, s Spec) *vocabulary {
	v := &vocabulary{seen: seen, layer: s.Options.CoarseLayer(), stems: map[string]bool{}, similar: map[string]string{}}
	alias := func(spelling, tag string) {
		if key := strings.ToUpper(spelling); v.similar[key] == "" {
			v.similar[key] = tag
		}
	}
	tags := keycount.Commonest(seen)
	for _, tag := range tags {
		v.stems[tagset.Layer(tag, v.layer)] = true
		alias(tag, tag)
	}
	if s.PlainMarks {
		for _, spellings := range markTags {
			commonest := slices.MaxFunc(spellings, func(a, b string) int { return cmp.Compare(seen[a], seen[b]) })
			for _, spelling := range spellings {
				if seen[commonest] > 0 {
					alias(spelling, commonest)
				}
			}
		}
	}
	if !s.Options.CKIP {
		return v
	}
	for _, tag := range tags {
		for i, r := range tag { // Na stands for Nab, and P for P21, but D not for DE
			if i > 0 && !unicode.IsUpper(r) {
				alias(tag[:i], tag)
			}
		}
	}
	for name, tag := range ckipAliases {
		if seen[tag] > 0 {
			alias(name, tag)
		}
	}
	return v
}

// resolve returns the tag to look up, and whether the model knows it.
func (v *vocabulary) resolve(tag string) (string, bool) {
	if v.seen[tag] > 0 {
		return tag, true
	}
	if similar := v.similar[strings.ToUpper(tag)]; similar != "" {
		return similar, true
	}
	stem := tagset.Layer(tag, v.layer)
	if similar := v.similar[strings.ToUpper(stem)]; similar != "" && !v.stems[stem] {
		return similar, true
	}
	return tag, v.stems[stem]
}

// resolver resolves each distinct tag once, and counts how often it sees it.
type resolver struct {
	model   *Model
	input   intern.Table
	entries []tagEntry
	ids     []int32
}

type tagEntry struct {
	tag   string
	known bool
	n     int64
}

// catchUp makes the entries of the tags that are new.
func (r *resolver) catchUp() {
	for _, tag := range r.input.Names()[len(r.entries):] {
		tag, known := r.model.vocabulary.resolve(tag)
		r.entries = append(r.entries, tagEntry{tag: tag, known: known})
	}
}

// resolve returns the tags to look up, in the room of buffer.
func (r *resolver) resolve(buffer, words, tags []string) []string {
	if r.input.Len() > 2*ngramcount.MaxTags {
		r.input, r.entries = intern.Table{}, nil
	}
	r.ids = r.input.AppendIDs(r.ids[:0], tags)
	r.catchUp()
	resolved := slices.Grow(buffer[:0], len(tags))[:len(r.ids)]
	for i, id := range r.ids {
		e := &r.entries[id]
		if !e.known && r.model.Clauses && markOf(words[i]) != "" {
			e = r.entry(markOf(words[i]))
		}
		e.n++
		resolved[i] = e.tag
	}
	return resolved
}

func (r *resolver) entry(tag string) *tagEntry {
	id := r.input.ID(tag)
	r.catchUp()
	return &r.entries[id]
}

// TagCounts counts input tags, by the tag that the model looked up.
type TagCounts map[string]int64

// Add adds other to c.
func (c TagCounts) Add(other TagCounts) {
	for tag, n := range other {
		c[tag] += n
	}
}

// The shares of unknown tags that earn a warning, and the distance between two
// tag distributions that does. Genres of one language lie about 0.2 apart.
const (
	mostlyUnknown = 0.5
	partlyUnknown = 0.1
	unlikeTags    = 0.4
	enoughTokens  = 500
)

// KnowsTags reports whether the model knows nearly all the tags of a sample.
func (h *Header) KnowsTags(sample []schemas.Sentence) bool {
	vocabulary := newVocabulary(h.Tags, h.Spec)
	var total, unknown float64
	for _, s := range sample {
		for _, tag := range s.Tags {
			total++
			if _, known := vocabulary.resolve(tag); !known {
				unknown++
			}
		}
	}
	return unknown <= partlyUnknown*total
}

// TagWarning says how the input's tags are unlike the training data's, or is empty.
func (h *Header) TagWarning(input TagCounts) string {
	vocabulary := newVocabulary(h.Tags, h.Spec)
	var total, unknown float64
	var unknownTags []string
	difference := map[string]float64{}
	for _, tag := range keycount.Commonest(input) {
		total += float64(input[tag])
		_, known := vocabulary.resolve(tag)
		known = known || h.Clauses && tagset.IsMark(tag)
		if !known {
			unknown += float64(input[tag])
			unknownTags = append(unknownTags, tag)
		}
	}
	trained := float64(slice.Sum(maps.Values(h.Tags)))
	for tag, n := range input {
		difference[tagset.Layer(tag, h.Options.CoarseLayer())] += float64(n) / total
	}
	for tag, n := range h.Tags {
		difference[tagset.Layer(tag, h.Options.CoarseLayer())] -= float64(n) / trained
	}
	var distance float64
	for _, tag := range slices.Sorted(maps.Keys(difference)) {
		distance += math.Abs(difference[tag]) / 2
	}
	const remedy = "(is this another tagset? train on this one, or pass --tag-map with a table from chunkbeam map-tags)"
	examples := strings.Join(unknownTags[:min(5, len(unknownTags))], " ")
	switch share := unknown / total; {
	case share > mostlyUnknown:
		return fmt.Sprintf("the model does not know most of the input's tags: %.0f%% of tokens have unknown tags, such as %s %s",
			100*share, examples, remedy)
	case share > partlyUnknown:
		return fmt.Sprintf("the input looks unlike the training data: %.0f%% of tokens have unknown tags, such as %s %s",
			100*share, examples, remedy)
	case total >= enoughTokens && distance > unlikeTags:
		return "the input looks unlike the training data: its tags occur in very different proportions, " +
			"so confidences may be too high (train on text of this kind)"
	}
	return ""
}
