package wordclass

import (
	"strings"
	"testing"
)

func TestTagsOfManyTagsets(t *testing.T) {
	var table Table
	for class, list := range map[Class]string{
		Determiner: "DT PRP$ DET at at-tl pp$ AT0 ART Nep", Pronoun: "PRP WP PRON pps ppss+md PNP PPER PN Nhaa r", Genitive: "POS GE",
		Name: "NNP PROPN np-tl NP0 NE NR Nba nr ns", Noun: "NN NNS NOUN nn$ NN2 Nab n vn NT", Number: "CD NUM M Neu m q",
		Adjective: "JJ JJR ADJ ADJA AJ0 VA VH11 a", Participle: "VBN VBG vbn VVN", Verb: "VBD VERB AUX VV VC2 v MD", Adverb: "RB ADV AD Dfa d",
		Adposition: "IN ADP APPR P P21 p", Mark: ". , `` '' HYPH PUNCT PU w -LRB- COMMACATEGORY $,", Other: "CC CCONJ $ SYM UH RP",
	} {
		tags := strings.Fields(list)
		for i, got := range table.Of(tags) {
			if got != class {
				t.Errorf("%s is of class %d, want %d", tags[i], got, class)
			}
		}
	}
}
