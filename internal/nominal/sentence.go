package nominal

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/wordclass"
	"github.com/chunkbeam/chunkbeam/internal/corpus/written"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Sentence is a chunked sentence with the classes and the spacing of its words. One value serves for sentence after sentence.
type Sentence struct {
	*schemas.Sentence
	Classes []wordclass.Class

	table  wordclass.Table
	places written.Places
	placed bool
}

// Load makes s the sentence in hand.
func (n *Sentence) Load(s *schemas.Sentence) {
	n.Sentence, n.Classes, n.placed = s, n.table.Of(s.Tags), false
}

// Places returns where the words lie in the text.
func (n *Sentence) Places() *written.Places {
	if !n.placed {
		n.places.Find(n.Sentence)
		n.placed = true
	}
	return &n.places
}

// isHyphen reports whether word i ties its neighbours into a compound. Without a text, any lone hyphen is taken to.
func (n *Sentence) isHyphen(i int) bool {
	if i <= 0 || i+1 >= len(n.Words) || n.Words[i] != "-" && n.Words[i] != "‐" && n.Words[i] != "‑" {
		return false
	}
	if n.Text == "" {
		return n.Classes[i-1] != wordclass.Mark && n.Classes[i+1] != wordclass.Mark && n.Tags[i] != ":" && n.Tags[i] != ","
	}
	return n.Places().Joined(i) && n.Places().Joined(i+1)
}

// isGenitive reports the 's of a possessor, which UD tags as a particle.
func (n *Sentence) isGenitive(i int) bool {
	word := n.Words[i]
	return n.Classes[i] == wordclass.Genitive ||
		n.Classes[i] == wordclass.Particle && (word == "'s" || word == "’s" || word == "'" || word == "’")
}

func (n *Sentence) isHan(i int) bool {
	r, _ := utf8.DecodeLastRuneInString(n.Words[i])
	return r >= 0x3400 && unicode.Is(unicode.Han, r)
}

// quantifiers are those that English tagsets take for adjectives.
var quantifiers = strings.Fields("many much more most several few fewer less least enough various numerous")

func (n *Sentence) isQuantifier(i int) bool {
	return n.Classes[i] == wordclass.Adjective &&
		slices.ContainsFunc(quantifiers, func(q string) bool { return strings.EqualFold(q, n.Words[i]) })
}

// AfterDeterminers returns where a chunk goes on after its determiners, 's, numbers and quantifiers.
func (n *Sentence) AfterDeterminers(c schemas.Chunk) int {
	for i := c.Start; i < c.End; i++ {
		class := n.Classes[i]
		grades := i+1 < c.End && n.Classes[i+1] == wordclass.Adjective && c.Label != "NP" // as in "more likely"
		leads := class == wordclass.Determiner || class == wordclass.Number || n.isGenitive(i) || n.isQuantifier(i) && !grades
		if !leads || n.isHyphen(i+1) {
			return i
		}
	}
	return c.End
}

// IsPronoun reports whether the words [start, end) are one pronoun or determiner.
func (n *Sentence) IsPronoun(start, end int) bool {
	return start+1 == end && (n.Classes[start] == wordclass.Pronoun || n.Classes[start] == wordclass.Determiner)
}
