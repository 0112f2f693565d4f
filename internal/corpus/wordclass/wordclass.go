// Package wordclass tells the kind of a word from its tag, in any of the tagsets
// of Penn, UD, TreeTagger, Brown, LOB, CLAWS, STTS, CTB, CKIP and PKU.
package wordclass

import (
	"regexp"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
)

// Class is a kind of word.
type Class uint8

// The classes. Possessives such as "my" are determiners, and Genitive is the 's of English.
const (
	Other Class = iota
	Determiner
	Pronoun
	Genitive
	Name
	Noun
	Number
	Adjective
	Participle
	Verb
	Adverb
	Adposition
	Particle
	Mark
)

// IsNoun reports a common or proper noun.
func (c Class) IsNoun() bool { return c == Noun || c == Name }

// tagsOf is tried in order. Where case is not ignored, it tells PKU's and CKIP's tags from others.
var tagsOf = sync.OnceValue(func() (all []*regexp.Regexp) {
	for _, tags := range []string{
		Determiner: `(?i:[PW]?DT|(PRP|PP|WP)\$|DET|ATI?|AT[01]|DT[ISX0Q]|AB[NX]|DPS|DD[12Q]?|DB2?|APPGE|ART|P(POS|D|I|ID|W)AT|Nep|Nes)`,
		Pronoun: `(?i:PRP|WP[SO]?|EX0?|PRON|PRO|PP(S|SS|O|LS?|\$\$|[123]\w*|[HIXY]\w*|GE|ER)?|PN[PIQX1]?|` +
			`P(RF|DS|IS|RELS|WS|OSS|POSS)|Nh[a-c]*)|r[ryz]?`,
		Genitive:   `POS|GE`,
		Name:       `(?i:NNPS?|NPS?\$?|NP[0-2]|PROPN|NE)|NR|N[bc][a-e]*|n[rstz]\w*`,
		Noun:       `(?i:NN\w*\$?|NOUN|FW|NT)|N[adv][a-e1-4]*|n[gl]?|Ng|[va]n|j|eng`,
		Number:     `(?i:CD|OD|NUM|CRD|ORD|CARD|MC\w*|AP|DA[12RT]?)|M|DM|Ne[uq]\w*|Nf\w*|mq?|q`,
		Adjective:  `(?i:JJ\w*|ADJ[AD]?|AJ[0CS])|VA|A|VH\d\d|a|b`,
		Participle: `(?i:V[BV][GN])|VVPP`,
		Verb:       `(?i:V\w*|AUX|MD|BE\w*|HV\w*|DO[DZ]?)|SHI`,
		Adverb:     `(?i:RB\w?|ADV?|AV0|R[RG]\w?)|D\w{0,3}|d`,
		Adposition: `(?i:IN|TO|ADP|PRF|I[IOFW]\d*|APP\w+|P\d*)`,
		Particle:   `PART`,
		Mark:       `(?i:PUNCT|PU[NLRQ]?|HYPH|NFP|SENT|-[LR][RSC]B-|\w+CATEGORY)|w[a-z]*|x|\$[.,(]|[^\pL\pN$#]+`,
	} {
		all = append(all, regexp.MustCompile(`^(`+tags+`)([-+:|].*)?$`))
	}
	return all
})

// Of returns the class of a tag.
func Of(tag string) Class {
	for class := Other + 1; int(class) < len(tagsOf()); class++ {
		if tagsOf()[class].MatchString(tag) {
			return class
		}
	}
	return Other
}

// Table is Of for one goroutine and many sentences. The zero value is ready.
type Table struct {
	tags           intern.Table
	ids            []int32
	byID, sentence []Class
}

// Of returns the class of each tag. The next call overwrites them.
func (t *Table) Of(tags []string) []Class {
	t.ids, t.sentence = t.tags.AppendIDs(t.ids[:0], tags), t.sentence[:0]
	for _, tag := range t.tags.Names()[len(t.byID):] {
		t.byID = append(t.byID, Of(tag))
	}
	for _, id := range t.ids {
		t.sentence = append(t.sentence, t.byID[id])
	}
	return t.sentence
}
