package query

import (
	"strings"
	"testing"
)

// The rules' meaning is tested in package grammar, against NLTK.
func FuzzRules(f *testing.F) {
	f.Add(`{<DT>?<JJ.*>{,2}<N[A-Z\d]+>+?}`, `<NN>}{<DT>`, "DT NN DT NN VBD")
	f.Add(`<V>{<[^V]+>(?!<V>)|^<\w\b>}$`, `}(?i:<a|\x41>){`, "A V < }")
	f.Add(`{<.*>}`, `<.>{}`, "A B CD")
	f.Fuzz(func(t *testing.T, first, second, sentence string) {
		var rules []*Rule
		for _, text := range []string{first, second} {
			if rule, err := ParseRule(text); err == nil {
				rules = append(rules, rule)
			} else if !strings.HasSuffix(err.Error(), "^") {
				t.Fatal(err)
			}
		}
		r, at := NewRewriter(rules), 0
		var tags []Tag
		for tag := range strings.FieldsSeq(sentence) {
			tags = append(tags, r.Tag(tag))
		}
		for _, g := range r.Stage(tags, 0, len(rules)) {
			if g.Start < at || g.End <= g.Start || g.End > len(tags) || g.Rule >= len(rules) {
				t.Fatalf("faulty group %v", g)
			}
			at = g.End
		}
	})
}
