package model

import (
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Token is a word with its tag.
type Token struct {
	Word string `json:"word"`
	Tag  string `json:"tag"`
}

// endsInMark reports whether the last of one or more tokens is punctuation.
func endsInMark(words, tags []string) bool {
	last := len(words) - 1
	return words[last] == "." || tagset.IsMark(tags[last]) || tagset.IsPunctuation(words[last])
}

// usualFinalMark returns the commonest last token of a sample in which nearly
// every sentence ends in a mark. From such data a learner concludes that a
// sentence's last token is in no chunk, and that no phrase ends without a mark.
func usualFinalMark(sample []schemas.Sentence) (usual Token) {
	const percent = 95
	counts, marked := map[Token]int{}, 0
	for _, s := range sample {
		if len(s.Words) == 0 || !endsInMark(s.Words, s.Tags) {
			continue
		}
		mark := Token{s.Words[len(s.Words)-1], s.Tags[len(s.Tags)-1]}
		marked++
		if counts[mark]++; counts[mark] > counts[usual] {
			usual = mark
		}
	}
	if 100*marked < percent*len(sample) {
		return Token{}
	}
	return usual
}

// plainWords gives one spelling to each bracket, quote and English clitic.
var plainWords = map[string]string{
	"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}",
	"-lrb-": "(", "-rrb-": ")", "-lsb-": "[", "-rsb-": "]", "-lcb-": "{", "-rcb-": "}",
	"``": `"`, "''": `"`, "“": `"`, "”": `"`, "„": `"`, "`": "'", "‘": "'", "’": "'",
	"’s": "'s", "’m": "'m", "’d": "'d", "’re": "'re", "’ve": "'ve", "’ll": "'ll", "n’t": "n't",
}

// plainStarts has a bit for the length of each key of plainWords, by its first
// byte. It spares nearly every word the look-up.
var plainStarts = func() (lengths [256]uint8) {
	for word := range plainWords {
		lengths[word[0]] |= 1 << len(word)
	}
	return lengths
}()

// plainSpelling returns the words with those of plainWords replaced. If there
// are any, the result is a copy in buffer.
func plainSpelling(words []string, buffer *[]string) []string {
	copied := false
	for i, word := range words {
		if word == "" || plainStarts[word[0]]>>len(word)&1 == 0 {
			continue
		}
		if plain, ok := plainWords[word]; ok {
			if !copied {
				*buffer = append((*buffer)[:0], words...)
				words, copied = *buffer, true
			}
			words[i] = plain
		}
	}
	return words
}

// respell gives sentences their plainSpelling, and leaves the old lists of words as they are.
func respell(data []schemas.Sentence) {
	for i := range data {
		data[i].Words = plainSpelling(data[i].Words, new([]string))
	}
}

// markTags lists the ways in which Penn-style taggers tag brackets and quotes.
var markTags = [][]string{
	{"-LRB-", "(", "-LSB-", "[", "-LCB-", "{"},
	{"-RRB-", ")", "-RSB-", "]", "-RCB-", "}"},
	{"''", `"`, "”"},
	{"``", `"`, "“"},
}
