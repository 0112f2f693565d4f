package rows

import (
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
)

// labelSet holds labels whatever their letter case.
type labelSet map[string]bool

func newLabelSet(labels string) labelSet {
	set := labelSet{}
	for label := range strings.FieldsSeq(labels) {
		set[strings.ToUpper(label)] = true
	}
	return set
}

func (s labelSet) has(label string) bool {
	var upper [16]byte
	if len(label) > len(upper) {
		return false
	}
	for i := range len(label) {
		upper[i] = label[i]
		if 'a' <= label[i] && label[i] <= 'z' {
			upper[i] -= 'a' - 'A'
		}
	}
	return s[string(upper[:len(label)])]
}

const universalTagList = "ADJ ADP ADV AUX CCONJ CONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X SPACE "

var (
	universalTags = newLabelSet(universalTagList)
	// commonTags are the frequent tags of UD, Penn, TreeTagger, Brown, CLAWS, STTS, CTB, PKU and CKIP.
	commonTags = newLabelSet(universalTagList + `CC CD DT EX FW IN JJ JJR JJS MD NN NNS NNP NNPS PDT POS PRP PRP$ RB RBR RP TO UH
		VB VBD VBG VBN VBP VBZ WDT WP WRB NP NPS PP PP$ SENT VV VVD VVG VVN VVP VVZ VH VHD VHP VHZ AT AP CS BEZ BEDZ PPS PPSS PPO
		AT0 AT1 AJ0 AV0 CJC CJS DT0 NN0 NN1 NN2 NP0 NP1 PNP PRF PUN VVB VVI VV0 II IO RR DD1 APPGE PPH1
		ART ADJA ADJD APPR APPRART KON KOUS NE PPER PPOSAT VAFIN VMFIN VVFIN VVINF VVPP CARD PREP
		AD AS DEC DEG LC NR NT PN PU VA VC VE N V A D P R U W NS NZ VN UL UJ NA NB NC ND NH NF NEU DE VJ VK NAB NAC NAD NHAA`)
	placeholders = newLabelSet("_ - -- -X- * ? X XX NA N/A NAN NONE NULL UNK <UNK> UNKNOWN <UNKNOWN> -NONE- 0")
	entityTypes  = newLabelSet(`PER PERS PERSON LOC LOCATION ORG ORGANIZATION ORGANISATION MISC OTH GPE GEO NORP FAC FACILITY CITY COUNTRY
		DATE TIME TIM MONEY PERCENT NUMBER CARDINAL ORDINAL QUANTITY DURATION EVENT EVE PRODUCT LAW LANGUAGE WORK_OF_ART NAT TITLE
		NATIONALITY STATE_OR_PROVINCE GROUP CORPORATION LOCDERIV LOCPART ORGPART PERPART OTHPART ORGDERIV PERDERIV`)
	universalRelations = newLabelSet(`acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj dep det discourse
		dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod obj obl orphan parataxis punct reparandum root vocative xcomp`)
	otherRelations = newLabelSet("dobj pobj prep attr poss nsubjpass auxpass neg relcl sbj pmod vmod")
)

func isPlaceholder(cell string) bool { return cell == "" || placeholders.has(cell) }

// isUnset reports the ways in which a table leaves a cell empty.
func isUnset(cell string) bool {
	return cell == "" || cell == "_" || cell == "-" || cell == "--" || cell == "*"
}

func isUniversalRelation(cell string) bool {
	relation, _, _ := strings.Cut(cell, ":")
	return universalRelations.has(relation)
}

func isRelation(cell string) bool { return isUniversalRelation(cell) || otherRelations.has(cell) }

// isEntity reports B-PER, PERSON and their like.
func isEntity(cell string) bool {
	if len(cell) > 2 && (cell[1] == '-' || cell[1] == '_') {
		cell = cell[2:]
	}
	return entityTypes.has(cell)
}

// isInteger also takes the 3.0 that pandas makes of a column with empty cells.
func isInteger(cell string) bool { return lines.IsNumber(strings.TrimSuffix(cell, ".0")) }

// IsNumeric reports a number such as 7 or 0.75.
func IsNumeric(cell string) bool {
	whole, fraction, _ := strings.Cut(cell, ".")
	return lines.IsNumber(whole + fraction)
}

// IsRange reports the numbers of CoNLL-U's rows that are no tokens: 3-4 and 5.1.
func IsRange(cell string) bool {
	cut := strings.IndexAny(cell, "-.")
	return cut > 0 && lines.IsNumber(cell[:cut]) && lines.IsNumber(cell[cut+1:]) && cell[cut:] != ".0"
}

func hasDigit(cell string) bool { return strings.ContainsAny(cell, "0123456789") }

func hasLetter(cell string) bool { return strings.IndexFunc(cell, unicode.IsLetter) >= 0 }

func startsLower(cell string) bool {
	r, _ := utf8.DecodeRuneInString(cell)
	return unicode.IsLower(r)
}

// IsStop reports whether a token ends a sentence where nothing else does.
func IsStop(word, tag string) bool {
	switch word {
	case ".", "?", "!", "。", "？", "！", "．", "｡", "।", "॥", "؟", "۔", "։", "።", "?!", "!?", "!!", "??", "!!!", "???":
		return true
	}
	return strings.EqualFold(tag, "SENT") || tag == "$."
}

// mayFollowStop reports a token that can belong to the sentence that has just come to a stop.
func mayFollowStop(word, tag string) bool {
	switch word {
	case "''", `"`, ")", "]", "”", "’", "」", "』", "）", "》", "-RRB-":
		return true
	}
	return IsStop(word, tag) || lines.IsBlank(word)
}

// Count returns how many items pass a test.
func Count[T any](items []T, test func(T) bool) (n int) {
	for _, item := range items {
		if test(item) {
			n++
		}
	}
	return n
}

// Share returns the fraction of items that pass a test.
func Share[T any](items []T, test func(T) bool) float64 {
	return float64(Count(items, test)) / float64(max(len(items), 1))
}

// distinct counts the different cells.
func distinct(cells []string) int {
	seen := make(map[string]bool, 64)
	for _, cell := range cells {
		seen[cell] = true
	}
	return len(seen)
}

// KnownPart returns the fraction of the cells with a letter or digit that are common tags.
func KnownPart(cells []string) float64 {
	known, all := 0, 0
	for _, cell := range cells {
		if commonTags.has(cell) || tagset.IsMark(cell) {
			known, all = known+1, all+1
		} else if hasLetter(cell) || hasDigit(cell) {
			all++
		}
	}
	return float64(known) / float64(max(all, 1))
}

// areKnown reports whether cells are of a tagset that we know.
func areKnown(cells []string) bool { return KnownPart(cells) >= 0.6 }

// universalClass returns the UPOS of a UPOS or Penn tag, or nothing.
func universalClass(tag string) string {
	if tag == "SPACE" || tag == "_SP" {
		return "PUNCT"
	} else if universalTags[tag] {
		return tag
	}
	for _, class := range pennClasses {
		if strings.HasPrefix(tag, class[0]) {
			return class[1]
		}
	}
	if tag != "" && !hasLetter(tag) {
		return "PUNCT"
	}
	return ""
}

var pennClasses = [][2]string{
	{"NNP", "PROPN"}, {"NN", "NOUN"}, {"VB", "VERB"}, {"MD", "AUX"}, {"JJ", "ADJ"}, {"RB", "ADV"}, {"WRB", "ADV"}, {"PRP", "PRON"},
	{"WP", "PRON"}, {"EX", "PRON"}, {"DT", "DET"}, {"PDT", "DET"}, {"WDT", "DET"}, {"IN", "ADP"}, {"RP", "ADP"}, {"CC", "CCONJ"},
	{"CD", "NUM"}, {"TO", "PART"}, {"POS", "PART"}, {"UH", "INTJ"}, {"FW", "X"}, {"$", "SYM"}, {"-", "PUNCT"}, {"HYPH", "PUNCT"},
}

// atLeast reports whether Share would reach a share. It stops as soon as it cannot.
func atLeast(share float64, cells []string, test func(string) bool) bool {
	spare := len(cells) - int(math.Ceil(share*float64(len(cells))-1e-9))
	for _, cell := range cells {
		if !test(cell) {
			spare--
			if spare < 0 {
				return false
			}
		}
	}
	return len(cells) > 0
}
