package phrases

import "regexp"

type tagKind uint8

const (
	otherTag tagKind = iota
	determiner
	pronoun
)

// These are the tags of Penn, UD, TreeTagger, Brown and LOB, CLAWS, STTS, CTB,
// CKIP and PKU. Possessives such as "my" are determiners.
var (
	determinerTags = regexp.MustCompile(`^(?i:[PW]?DT|(PRP|PP|WP)\$|DET|ATI?|AT[01]|DT[ISX0Q]|AB[NX]|DPS|DD[12Q]?|DB2?|APPGE|` +
		`ART|P(POS|D|I|ID|W)AT|Nep|Nes)([-+:|].*)?$`)
	pronounTags = regexp.MustCompile(`^((?i:PRP|WP[SO]?|EX0?|PRON|PRO|PP(S|SS|O|LS?|\$\$|[123]\w*|[HIXY]\w*|GE|ER)?|PN[PIQX1]?|` +
		`P(RF|DS|IS|RELS|WS|OSS|POSS)|Nh[a-c]*)|r[ryz]?)([-+:|].*)?$`)
)

func (c *counter) kind(tag string) tagKind {
	id := c.tags.ID(tag)
	if int(id) == len(c.kinds) {
		kind := otherTag
		if determinerTags.MatchString(tag) {
			kind = determiner
		} else if pronounTags.MatchString(tag) {
			kind = pronoun
		}
		c.kinds = append(c.kinds, kind)
	}
	return c.kinds[id]
}

// IsDeterminerOrPronoun reports whether DropDeterminers or DropPronouns knows a tag.
func IsDeterminerOrPronoun(tag string) bool {
	return determinerTags.MatchString(tag) || pronounTags.MatchString(tag)
}
