package span

import (
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
)

// The cues of a token. Its input to the network is the sum of their embeddings.
const (
	cueWord = iota
	cueFirst
	cueLast
	cueSuffix
	cueShape
	cueTag
	cueLayer1
	cueLayer2
	cueLayer3
	cues
)

// cuesOf returns the value of each cue, without allocating. "" is no value.
func cuesOf(word, tag string) [cues]string {
	_, first := utf8.DecodeRuneInString(word)
	_, last := utf8.DecodeLastRuneInString(word)
	suffix := ""
	if n := len(word); last == 1 && n > 4 && utf8.RuneStart(word[n-3]) {
		suffix = word[n-3:]
	}
	return [cues]string{
		word, word[:first], word[len(word)-last:], suffix, shape(word),
		tag, tagset.Layer(tag, 1), tagset.Layer(tag, 2), tagset.Layer(tag, 3),
	}
}

// shape gives the kind of a word, or in a script without case its length.
func shape(word string) string {
	r, _ := utf8.DecodeRuneInString(word)
	switch {
	case r >= 0x2E80: // where the CJK blocks start
		return "....."[:min(5, utf8.RuneCountInString(word))]
	case unicode.IsUpper(r):
		return "A"
	case unicode.IsDigit(r):
		return "0"
	}
	return "a"
}

// vocabulary numbers the rows of the embedding table, cue after cue.
type vocabulary struct {
	values [cues]intern.Table
	first  [cues + 1]int32
}

// minCount is how often a cue's value must occur to get an embedding.
const minCount = 2

func learnVocabulary(pieces []piece) *vocabulary {
	var seen [cues]intern.Table
	var counts [cues][]int
	v := &vocabulary{}
	for _, p := range pieces {
		for t, word := range p.words {
			for cue, value := range cuesOf(word, p.tags[t]) {
				id := int(seen[cue].ID(value))
				if id == len(counts[cue]) {
					counts[cue] = append(counts[cue], 0)
				}
				if counts[cue][id]++; counts[cue][id] == minCount && value != "" {
					v.values[cue].ID(value)
				}
			}
		}
	}
	v.number()
	return v
}

func (v *vocabulary) number() {
	for cue := range cues {
		v.first[cue+1] = v.first[cue] + int32(v.values[cue].Len())
	}
}

func (v *vocabulary) len() int { return int(v.first[cues]) }

// rows appends the rows of a token's known cues.
func (v *vocabulary) rows(dst []int32, word, tag string) []int32 {
	for cue, value := range cuesOf(word, tag) {
		if id := v.values[cue].Find(value); id >= 0 {
			dst = append(dst, v.first[cue]+id)
		}
	}
	return dst
}
