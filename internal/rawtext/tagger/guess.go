package tagger

import (
	"math"
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
)

// guesser scores the tags of an unknown word by naive Bayes over the lexicon's
// words, each counted once. With an m-estimate of P(clue | tag), and up to a
// term that all tags share,
//
//	score(tag) = log n(tag) + Σ log(1 + n(clue, tag) / (m P(clue))) − log(n(tag) + m)
//
// so that a clue needs a list only of the tags that it was seen with.
type guesser struct {
	classOf        []int32
	prior, perClue []float32 // by tag
	clues          intmap.Map[[]weighted]
}

type weighted struct {
	tag    int32
	weight float32
}

// smoothing is m.
const smoothing = 300

// cluesOf returns a word's first character, its last one, two and three, and its form.
func cluesOf(key string) [5]uint64 {
	var last [3]uint64
	var length, form uint64
	for _, r := range key {
		last = [3]uint64{uint64(r), last[0], last[1]}
		length++
		form |= 1 << glyph.ClassOf(r)
	}
	first, _ := utf8.DecodeRuneInString(key)
	if unicode.IsUpper(first) {
		form |= 1 << 15
	}
	const kind = 61 // the bits above say which clue it is
	return [...]uint64{
		uint64(first),
		1<<kind | last[0],
		2<<kind | last[0] | last[1]<<20,
		3<<kind | last[0] | last[1]<<20 | last[2]<<40,
		4<<kind | min(length, 5) | form<<8,
	}
}

func newGuesser(l *lexicon.Lexicon) *guesser {
	g := &guesser{classOf: l.ClassOf}
	counts := make([]float64, l.Tags.Len())
	var total float64
	var clues []uint64
	for id, word := range l.Words.Names() {
		for _, use := range l.Entries[id].Uses {
			counts[use.Tag]++
			total++
			for _, clue := range cluesOf(word) {
				list := g.clues.At(clue)
				if *list == nil {
					clues = append(clues, clue)
				}
				*list = increment(*list, use.Tag)
			}
		}
	}
	for _, n := range counts {
		g.prior = append(g.prior, float32(math.Log(n+0.01)))
		g.perClue = append(g.perClue, float32(math.Log(n+smoothing)))
	}
	for _, clue := range clues {
		list := *g.clues.Get(clue)
		var seen float64
		for _, w := range list {
			seen += float64(w.weight)
		}
		for i, w := range list {
			list[i].weight = float32(math.Log1p(float64(w.weight) * total / (smoothing * seen)))
		}
	}
	return g
}

func increment(list []weighted, tag int32) []weighted {
	for i := range list {
		if list[i].tag == tag {
			list[i].weight++
			return list
		}
	}
	return append(list, weighted{tag, 1})
}

// score sets the score of each tag.
func (g *guesser) score(scores []float32, key string) {
	copy(scores, g.prior)
	var known float32
	for _, clue := range cluesOf(key) {
		if list := g.clues.Get(clue); list != nil {
			known++
			for _, w := range *list {
				scores[w.tag] += w.weight
			}
		}
	}
	for tag, cost := range g.perClue {
		scores[tag] -= float32(known * cost)
	}
}

// impossible is below every score.
const impossible = -math.MaxFloat32

// scoreClasses gives each class the score of its best tag. byTag is a buffer.
func (g *guesser) scoreClasses(byClass, byTag []float32, key string) {
	g.score(byTag, key)
	for class := range byClass {
		byClass[class] = impossible
	}
	for tag, s := range byTag {
		if class := g.classOf[tag]; s > byClass[class] {
			byClass[class] = s
		}
	}
}
