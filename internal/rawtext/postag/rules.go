package postag

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A rule gives a tag to the words of a kind that treebanks hardly have. A model takes the first of its tags that it knows.
type rule struct {
	fits func(word string) bool
	tags []string
}

var rules = []rule{
	{isAddress, []string{"ADD", "X"}},
	{startsWithEmoji, []string{"NFP", "SYM"}},
	{isWideMark, []string{"PUNCT"}},
}

func isAddress(word string) bool {
	at := strings.IndexByte(word, '@')
	return strings.Contains(word, "://") || len(word) > len("www.") && strings.HasPrefix(word, "www.") ||
		at > 0 && strings.Contains(word[at:], ".")
}

func startsWithEmoji(word string) bool {
	first, _ := utf8.DecodeRuneInString(word)
	return isEmoji(first)
}

// isWideMark reports whether a word is one quote, dash or bracket beyond ASCII, or an ellipsis.
func isWideMark(word string) bool {
	r, size := utf8.DecodeRuneInString(word)
	return size > 1 && size == len(word) && (r == '…' || unicode.In(r, unicode.Pi, unicode.Pf, unicode.Pd, unicode.Ps, unicode.Pe))
}

// ruleLabels returns the label that each rule gives in a tagset, or -1.
func ruleLabels(tags []string) (labels []int32) {
	for _, r := range rules {
		label := -1
		for _, tag := range r.tags {
			if label < 0 {
				label = slices.Index(tags, tag)
			}
		}
		labels = append(labels, int32(label))
	}
	return labels
}

// applyRules restricts the words that are not among the model's forms.
func (t *Tagger) applyRules(words []string) {
	for i, id := range t.reader.ids {
		if id >= 0 {
			continue
		}
		for k, label := range t.ruleLabels {
			if label >= 0 && rules[k].fits(words[i]) {
				t.decoder.Restrict(i, label)
				break
			}
		}
	}
}
