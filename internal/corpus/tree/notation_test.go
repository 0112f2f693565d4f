package tree

import (
	"reflect"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
)

const pennTree = `( (S (NP-SBJ-1 (DT The) (NN dog)) (VP (VBD was) (VP (VBN fed) (NP (-NONE- *-1)))) (. .)))`

func mustParse(tb testing.TB, text string) *Node {
	tb.Helper()
	root, err := Parse(text)
	if err != nil {
		tb.Fatalf("%s: %v", text, err)
	}
	return root
}

func TestParseThenString(t *testing.T) {
	for text, want := range map[string]string{
		pennTree:                             pennTree,
		"(NN dog)":                           "(NN dog)",
		"((S(NN a)\r\n\t( NN\u3000b ) ) )\n": "( (S (NN a) (NN b)))",
		"( (NP (NN a)) (. .))":               "( (NP (NN a)) (. .))",
		`(X (-LRB- -LRB-) (CD 1\/2) (S \))`:  `(X (-LRB- -LRB-) (CD 1\/2) (S \))`,
		"(IP (PU \u3000))":                   `(IP (PU \u{3000}))`,
	} {
		if got := mustParse(t, text).String(); got != want {
			t.Errorf("%q gave %q, want %q", text, got, want)
		}
	}
}

func TestRolesOnlyBelowClause(t *testing.T) {
	root := mustParse(t, "(CLAUSE (S (head:Head:NP (Head:Nhaa 我)) (: ：)))")
	np, colon := root.Children[0].Children[0], root.Children[0].Children[1]
	if np.Role != "head:Head" || np.Label != "NP" || colon.Role != "" || colon.Label != ":" {
		t.Errorf("got %+v and %+v", np, colon)
	}
	if leaf := mustParse(t, "(S (a:b c))").Children[0]; leaf.Role != "" || leaf.Label != "a:b" {
		t.Errorf("got %+v", leaf)
	}
}

func TestParseErrors(t *testing.T) {
	for text, want := range map[string]string{
		" ":                              "no tree",
		"dog":                            "must start with (",
		"()":                             "no word",
		"(S (NN))":                       "(NN) has no word",
		"(S (NP (NN a)":                  "2 bracket(s) still open",
		"(S (NN a)))":                    "too many",
		"(NP the dog)":                   "lacks its own",
		"(NP (DT the) dog)":              "lacks its own",
		"(NP the (NN dog))":              "lacks its own",
		strings.Repeat("(A ", 1_000_000): "nested more than",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q gave %v, want %q", text, err, want)
		}
	}
}

func TestLargeTrees(t *testing.T) {
	deep := strings.Repeat("(A ", MaxDepth) + "a" + strings.Repeat(")", MaxDepth)
	wide := "(S" + strings.Repeat(" (NP (DT a) (NN b))", 3*maxBlock) + ")"
	for _, text := range []string{deep, wide} {
		if mustParse(t, text).String() != text {
			t.Errorf("%.30q did not come back", text)
		}
	}
}

func FuzzEscape(f *testing.F) {
	for _, s := range []string{
		"", "dog", "(", ":-)", "-LRB-", "New York", "\n\u3000", `\`, `\u{28}`, `\u{`, `\\u{}`, "a:b", ":", "\xff(", Clause,
	} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		escaped := string(escape.InTree.Append(nil, s))
		if escape.Undo(escaped) != s || strings.ContainsAny(escaped, "()") || len(strings.Fields(escaped)) != 1 {
			t.Fatalf("%q became %q and then %q", s, escaped, escape.Undo(escaped))
		}
		for _, root := range []*Node{
			{Label: s, Children: []*Node{{Label: s, Word: s}}},
			{Label: Clause, Children: []*Node{{Role: s, Label: s, Children: []*Node{{Label: s, Word: s}, {Role: "r", Label: s, Word: s}}}}},
		} {
			root.Index(0)
			if back := mustParse(t, root.String()); !reflect.DeepEqual(back, root) {
				t.Fatalf("%s came back as %s", root, back)
			}
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, s := range []string{
		pennTree, "(CLAUSE (S (a:b:NP (Head:Na 書))) (COMMACATEGORY ，))", `(A (\u{} \u{zz}))`, "((A b)(VP (S (VP (CC c)))))",
	} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, text string) {
		root, err := Parse(text)
		if err != nil {
			return
		}
		back := mustParse(t, root.String())
		if back.Index(0); !reflect.DeepEqual(back, root) {
			t.Fatalf("%s came back as %s", root, back)
		}
		if root = Prune(root); root == nil {
			return
		}
		for _, kind := range []string{"top", "base", "flat"} {
			last := 0
			for _, c := range Chunks(nil, root, kind) {
				if c.Start < last || c.End <= c.Start || c.End > root.End || c.Label == "" {
					t.Fatalf("%s of %s has %+v", kind, root, c)
				}
				last = c.End
			}
		}
	})
}

func BenchmarkParse(b *testing.B) {
	b.SetBytes(int64(len(pennTree)))
	b.ReportAllocs()
	for b.Loop() {
		mustParse(b, pennTree)
	}
}
