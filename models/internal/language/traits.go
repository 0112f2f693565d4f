package language

import (
	"strings"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// Traits gives, by the name of each trait, the finer tags that the neutral model
// sees in a language that has it.
var Traits = map[string]map[string]string{
	"adj-after": {"ADJ": "ADJ:after"},
	"det-after": {"DET": "DET:after"},
	"aux-after": {"AUX": "AUX:after"},
	"compounds": {"NOUN": "NOUN:compounds", "PROPN": "PROPN:compounds"},
}

// shortNoun is a mean length in characters. Languages with shorter nouns seldom
// inflect them, and make compounds of several tokens.
const shortNoun = 5

// TraitsOf names the traits of text with UPOS tags. A trait needs some evidence,
// so that one short sentence has few.
func TraitsOf(sample []schemas.Sentence) (traits []string) {
	const minNouns = 20
	pairs := map[[2]string]int{}
	var nouns, characters int
	for i := range sample {
		previous := ""
		for k, tag := range sample[i].Tags {
			if tag = strings.ToUpper(tag); tag == "NOUN" {
				nouns, characters = nouns+1, characters+utf8.RuneCountInString(sample[i].Words[k])
			}
			pairs[[2]string{previous, tag}]++
			previous = tag
		}
	}
	for _, p := range [][2]string{{"NOUN", "ADJ"}, {"NOUN", "DET"}, {"VERB", "AUX"}} {
		if pairs[p] > pairs[[2]string{p[1], p[0]}] {
			traits = append(traits, strings.ToLower(p[1])+"-after")
		}
	}
	if nouns >= minNouns && characters < shortNoun*nouns {
		traits = append(traits, "compounds")
	}
	return traits
}
