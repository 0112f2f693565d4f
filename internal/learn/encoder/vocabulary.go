package encoder

import (
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/method"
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

// wordCues and tagCues return the value of each cue, without allocating. "" is no value.
func wordCues(word string) [cueTag]string {
	_, first := utf8.DecodeRuneInString(word)
	_, last := utf8.DecodeLastRuneInString(word)
	suffix := ""
	if n := len(word); last == 1 && n > 4 && utf8.RuneStart(word[n-3]) {
		suffix = word[n-3:]
	}
	return [...]string{word, word[:first], word[len(word)-last:], suffix, shape(word)}
}

func tagCues(tag string) [cues - cueTag]string {
	return [...]string{tag, tagset.Layer(tag, 1), tagset.Layer(tag, 2), tagset.Layer(tag, 3)}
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
	// These hold the rows of the cues of each known word and tag, or -1.
	ofWord [][cueTag]int32
	ofTag  [][cues - cueTag]int32
}

// minCount is how often a cue's value must occur to get an embedding.
const minCount = 2

func (v *vocabulary) learn(texts []method.Clause) {
	var seen [cues]intern.Table
	var counts [cues][]int
	for _, text := range texts {
		for t, word := range text.Words {
			ofWord, ofTag := wordCues(word), tagCues(text.Tags[t])
			for cue, value := range append(ofWord[:], ofTag[:]...) {
				id := int(seen[cue].ID(value))
				if id == len(counts[cue]) {
					counts[cue] = append(counts[cue], 0)
				}
				counts[cue][id]++
				if counts[cue][id] == minCount && value != "" {
					v.values[cue].ID(value)
				}
			}
		}
	}
	v.number()
}

func (v *vocabulary) number() {
	for cue := range cues {
		v.first[cue+1] = v.first[cue] + int32(v.values[cue].Len())
	}
	for _, word := range v.values[cueWord].Names() {
		v.ofWord = append(v.ofWord, v.wordRows(word))
	}
	for _, tag := range v.values[cueTag].Names() {
		v.ofTag = append(v.ofTag, v.tagRows(tag))
	}
}

func (v *vocabulary) len() int { return int(v.first[cues]) }

func (v *vocabulary) row(cue int, value string) int32 {
	if value == "" {
		return -1
	}
	if id := v.values[cue].Find(value); id >= 0 {
		return v.first[cue] + id
	}
	return -1
}

func (v *vocabulary) wordRows(word string) (rows [cueTag]int32) {
	for cue, value := range wordCues(word) {
		rows[cue] = v.row(cue, value)
	}
	return rows
}

func (v *vocabulary) tagRows(tag string) (rows [cues - cueTag]int32) {
	for k, value := range tagCues(tag) {
		rows[k] = v.row(cueTag+k, value)
	}
	return rows
}

// rows appends the rows of a token's known cues.
func (v *vocabulary) rows(dst []int32, word, tag string) []int32 {
	return v.appendTagRows(v.appendWordRows(dst, word, v.values[cueWord].Find(word)), tag, v.values[cueTag].Find(tag))
}

// appendWordRows takes a word with its id, or -1. The rows of words come first, so that is its own row.
func (v *vocabulary) appendWordRows(dst []int32, word string, id int32) []int32 {
	if id >= 0 {
		return appendKnown(dst, v.ofWord[id][:])
	}
	rows := v.wordRows(word)
	return appendKnown(dst, rows[:])
}

// appendTagRows takes a tag with its id, or -1.
func (v *vocabulary) appendTagRows(dst []int32, tag string, id int32) []int32 {
	if id >= 0 {
		return appendKnown(dst, v.ofTag[id][:])
	}
	rows := v.tagRows(tag)
	return appendKnown(dst, rows[:])
}

func appendKnown(dst, rows []int32) []int32 {
	for _, row := range rows {
		if row >= 0 {
			dst = append(dst, row)
		}
	}
	return dst
}
