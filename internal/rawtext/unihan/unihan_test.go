package unihan

import (
	"strings"
	"testing"
)

func TestToward(t *testing.T) {
	for _, c := range []struct{ corpus, text, want string }{
		{"為裡群眾著說", "爲裏羣衆着説", "為裡群眾著說"},
		{"爲裏羣衆着説", "為裡群眾著說", "爲裏羣衆着説"},
		{"为里群众说", "爲裏羣衆説為", "为里群众说为"},
		{"發發髮國", "发国", "發國"},
		{"他她後后台臺只隻", "他她後后台臺只隻", "他她後后台臺只隻"},
		{"發", "髮土", "髮土"}, // 髮 and 發 share only a simplified form
	} {
		counts := map[rune]int{}
		for _, r := range c.corpus {
			counts[r]++
		}
		table := Toward(counts)
		got := strings.Map(func(r rune) rune {
			if standard, ok := table[r]; ok {
				return standard
			}
			return r
		}, c.text)
		if got != c.want {
			t.Errorf("toward %s: got %s, want %s", c.corpus, got, c.want)
		}
	}
}
