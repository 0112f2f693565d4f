package tree

import (
	"strings"
	"testing"
)

// chunked returns the chunks of a tree as in "[NP the dog] barked".
func chunked(t *testing.T, text, kind string) string {
	t.Helper()
	root := Prune(mustParse(t, text))
	words, _ := root.Tokens(nil, nil)
	for _, c := range Chunks(nil, root, kind) {
		words[c.Start] = "[" + c.Label + " " + words[c.Start]
		words[c.End-1] += "]"
	}
	return strings.Join(words, " ")
}

func TestPrune(t *testing.T) {
	root := Prune(mustParse(t, pennTree))
	if want := "( (S (NP-SBJ-1 (DT The) (NN dog)) (VP (VBD was) (VP (VBN fed))) (. .)))"; root.String() != want || root.End != 5 {
		t.Errorf("got %s of %d words", root, root.End)
	}
	if root := Prune(mustParse(t, "(S (NP (-NONE- *)))")); root != nil {
		t.Errorf("got %s, want nothing", root)
	}
}

func TestCategory(t *testing.T) {
	for label, want := range map[string]string{"NP": "NP", "NP-SBJ-1": "NP", "PP=2": "PP", "ADVP|PRT": "ADVP", "-NONE-": "-NONE-", "": ""} {
		if got := Category(label); got != want {
			t.Errorf("%q gave %q", label, got)
		}
	}
}

func TestTopAndBase(t *testing.T) {
	const clause = "(CLAUSE (S (theme:NP (Head:Nh 她)) (Head:V_2 有) " +
		"(range:NP (property:V‧的 (head:VH 新) (Head:DE 的)) (Head:Na 書))) (PERIODCATEGORY 。))"
	for _, c := range []struct{ tree, top, base string }{
		{pennTree, "[NP-SBJ The dog] [VP was fed] [. .]", "[NP The dog] was [VP fed] ."},
		{clause, "[NP 她] [V_2 有] [NP 新 的 書] 。", "[NP 她] 有 [XDE 新 的] 書 。"},
		{"(ROOT (NP (DT a) (NN dog)))", "[DT a] [NN dog]", "[NP a dog]"},
		{"( (NP=2-1 (NN dogs)) ( (VB bark)))", "[NP dogs] [X bark]", "[NP dogs] bark"},
		{"(TOP (UH oh))", "[UH oh]", "oh"},
		{"(CLAUSE (Na 書) (PERIODCATEGORY 。))", "[Na 書] 。", "書 。"},
	} {
		if top, base := chunked(t, c.tree, "top"), chunked(t, c.tree, "base"); top != c.top || base != c.base {
			t.Errorf("%s gave\n%s\n%s", c.tree, top, base)
		}
	}
}

func TestFlat(t *testing.T) {
	for _, c := range [][2]string{
		{pennTree, "[NP The dog] [VP was fed] ."},
		{"(NP (NP (DT the) (NN dog) (POS 's)) (JJ old) (NN bone))", "[NP the dog] [NP 's old bone]"},
		{"(NP (DT the) (ADJP (RBS most) (JJ useful)) (NN map))", "[NP the most useful map]"},
		{"(NP (QP (RB about) ($ $) (CD 5)) (-NONE- *U*))", "[NP about $ 5]"},
		{"(NP (NN tea) (CC and) (NN milk))", "[NP tea and milk]"},
		{"(NP (NP (NN tea)) (, ,) (NP (DT a) (NN bun)) (CC and) (NP (NN jam)))", "[NP tea] , [NP a bun] and [NP jam]"},
		{"(NP (NP (NN tea)) (CONJP (RB as) (RB well) (IN as)) (NP (NN jam)))", "[NP tea] [CONJP as well as] [NP jam]"},
		{"(NP (`` ``) (JJ big) (, ,) (JJ red) (NN bus) ('' ''))", "`` [NP big , red bus] ''"},
		{"(VP (MD may) (RB not) (VP (VB want) (S (NP (-NONE- *)) (VP (TO to) (VP (VB go) (PRT (RP out)))))))",
			"[VP may not want to go] [PRT out]"},
		{"(VP (VBD asked) (S (NP (PRP us)) (VP (TO to) (VP (VB wait)))))", "[VP asked] [NP us] [VP to wait]"},
		{"(VP (VBD left) (S-PRP (VP (TO to) (VP (VB eat) (PP (IN at) (NP (NNP Tom) (POS 's)))))))",
			"[VP left] [VP to eat] [PP at] [NP Tom] [NP 's]"},
		{"(VP (MD could) (ADVP (RB very) (RB well)) (VP (VB rain) (ADVP (RB soon))))", "[VP could very well rain] [ADVP soon]"},
		{"(VP (VBZ is) (RB not) (ADJP-PRD (RB very) (JJ warm)))", "[VP is] not [ADJP very warm]"},
		{"(VP (VP (VBD ate) (NP (NN jam))) (CC and) (VP (VBD left)))", "[VP ate] [NP jam] and [VP left]"},
		{"(SQ (VBZ does) (NP (PRP it)) (VP (VB work)) (. ?))", "does [NP it] [VP work] ?"},
		{"(ADJP (NP (CD six) (NNS years)) (JJ old))", "[NP six years] [ADJP old]"},
		{"(PP (RB just) (IN after) (NP (NN noon)))", "[PP just after] [NP noon]"},
		{"(SBAR (RB even) (IN if) (S (NP (PRP it)) (VP (VBZ rains))))", "[SBAR even if] [NP it] [VP rains]"},
		{"(SBAR (WHNP-1 (WP who)) (S (VP (VBD won))))", "[NP who] [VP won]"},
		{"(S (LST (LS 1) (. .)) (INTJ (UH oh)) (UCP (JJ big) (CC and) (VBG growing)))", "[LST 1] . [INTJ oh] [UCP big and growing]"},

		{"(IP (NP-SBJ (PN 他)) (VP (ADVP (AD 已经)) (VP (VRD (VV 走) (VV 进)) (AS 了) (NP-OBJ (NN 学校)))) (PU 。))",
			"[NP 他] [ADVP 已经] [VP 走 进 了] [NP 学校] 。"},
		{"(NP (QP (CD 三) (CLP (M 本))) (DNP (NP (NN 老师)) (DEG 的)) (ADJP (JJ 新)) (NP (NN 书) (CC 和) (NN 笔)))",
			"[QP 三 本] [NP 老师] [DNP 的] [ADJP 新] [NP 书 和 笔]"},
		{"(VP (PP (P 在) (LCP (NP (DP (DT 这) (CLP (M 条))) (NP (NN 路))) (LC 上))) (DVP (VP (VA 慢慢)) (DEV 地)) (VP (VV 走)))",
			"[PP 在] [DP 这 条] [NP 路] [LCP 上] [VP 慢慢] [DVP 地] [VP 走]"},
		{"(NP (LST (OD 一) (PU 、)) (CP (IP (VP (VV 来))) (DEC 的)) (CLP (M 位)) (NP (NN 人)))",
			"[LST 一] 、 [VP 来] 的 [CLP 位] [NP 人]"},
	} {
		if got := chunked(t, c[0], "flat"); got != c[1] {
			t.Errorf("%s\n got %s\nwant %s", c[0], got, c[1])
		}
	}
}
