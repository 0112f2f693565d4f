package written

import (
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/schemas"
)

func TestPhrases(t *testing.T) {
	for _, c := range []struct {
		text, words string
		start, end  int
		want        string
	}{
		{"a state-of-the-art\r\nsystem.", "a state - of - the - art system .", 1, 9, "state-of-the-art\r\nsystem"},
		{"", "state - of", 0, 3, "state - of"},
		{"Il va au marché d'Arles.", "Il va à le marché d' Arles .", 3, 7, "le marché d'Arles"},
		{"des esprits (d'or)", "de les esprits -LRB- d' or -RRB-", 4, 6, "d'or"},
		{"新技术\u200b很好", "新 技术 很 好", 0, 3, "新技术\u200b很"},
		{"something else", "no such words", 0, 2, "no such"},
	} {
		var p Places
		p.Find(&schemas.Sentence{Text: c.text, Words: strings.Fields(c.words)})
		if got := p.Phrase(c.start, c.end); got != c.want {
			t.Errorf("%q: got %q, want %q", c.text, got, c.want)
		}
	}
}
