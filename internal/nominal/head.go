// Package nominal builds on chunks what people mean by a phrase: its head, whole noun phrases, and candidates for terms.
package nominal

import (
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/wordclass"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// nounFirst lists the languages in which the first of several nouns is the one that a phrase is about.
var nounFirst = strings.Fields("ar es fa fr ga he id it pt ro th vi wo")

// Head returns the word that a chunk is about.
//
// In a noun phrase that is the last noun, or the first in a language that puts it
// first. In other phrases it is the last word of the label's own class. A chunk
// without such a word has its last word that is no mark.
func (n *Sentence) Head(c schemas.Chunk, language string) int {
	classes := n.Classes
	fits := wordclass.Class.IsNoun
	switch c.Label {
	case "VP":
		fits = func(c wordclass.Class) bool { return c == wordclass.Verb || c == wordclass.Participle }
	case "ADJP":
		fits = func(c wordclass.Class) bool { return c == wordclass.Adjective || c == wordclass.Participle }
	case "ADVP":
		fits = func(c wordclass.Class) bool { return c == wordclass.Adverb }
	case "PP":
		fits = func(c wordclass.Class) bool { return c == wordclass.Adposition }
	case "NP":
		if i := slices.IndexFunc(classes[c.Start:c.End], fits); i >= 0 && slices.Contains(nounFirst, language) {
			return c.Start + i
		}
		if head, found := n.headInChinese(c); found && language != "ja" {
			return head
		}
	}
	isPronoun := func(c wordclass.Class) bool { return c == wordclass.Pronoun }
	isWord := func(c wordclass.Class) bool { return c != wordclass.Mark && c != wordclass.Genitive }
	for _, wanted := range []func(wordclass.Class) bool{fits, isPronoun, isWord} {
		for i := c.End - 1; i >= c.Start; i-- {
			if wanted(classes[i]) {
				return i
			}
		}
	}
	return c.End - 1
}

// headInChinese finds a suffix, such as 館 in 博物 館, and the number before a measure word that has no noun after it.
func (n *Sentence) headInChinese(c schemas.Chunk) (head int, found bool) {
	last := c.End - 1
	if last == c.Start || !n.isHan(last) {
		return 0, false
	}
	if n.Classes[last] == wordclass.Particle {
		return last, true
	}
	counts := n.Classes[last-1] == wordclass.Number || n.Classes[last-1] == wordclass.Determiner
	isMeasure := n.Tags[last] == "M" || n.Words[last] == "個" || n.Words[last] == "个" // UD tags all as nouns
	return last - 1, counts && isMeasure
}
