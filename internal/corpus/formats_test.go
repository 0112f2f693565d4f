package corpus

import (
	"fmt"
	"strings"
	"testing"
)

// A sample is a small file and what it holds. All are model-labelled.
type sample struct {
	name, format string
	options      Options
	text, want   string
	rejects      int
}

var samples = []sample{
	{name: "slashes", format: "tagged",
		text: "It/PRP rose/VBD 3/4/CD //SYM #/# [/( 10:30/CD ]/) ./.\n\n\t(/( See/VB <unk>/NN )/)\n#/# 1/CD\n",
		want: "It/PRP rose/VBD 3/4/CD //SYM #/# [/( 10:30/CD ]/) ./.\n(/( See/VB <unk>/NN )/)\n#/# 1/CD"},
	{name: "underscores", format: "tagged",
		text: "The_DT snake_case_NN is_VBZ 1/2_CD __SYM ._.\n我們_Nhaa 是_V_11 朋友_Nab\n",
		want: "The/DT snake_case/NN is/VBZ 1/2/CD _/SYM ./.\n我們/Nhaa 是/V_11 朋友/Nab"},
	{name: "missing tags", format: "tagged", rejects: 2,
		text: "A/DT cat/NN sat/VBD\nA/DT dog ran/VBD\nA/DT hen/ ran/VBD\nIt/PRP rained/VBD\n",
		want: "A/DT cat/NN sat/VBD\nIt/PRP rained/VBD"},
	{name: "spaces in words", format: "tagged",
		text: "New York/NNP\tis/VBZ\tbig/JJ\nIt/PRP\tis/VBZ\n",
		want: `New\u{20}York/NNP is/VBZ big/JJ` + "\nIt/PRP is/VBZ"},
	{name: "tagged in SGML", format: "tagged",
		text: "<DOC>\n<DATE>1998/01/02</DATE>\n<S ID=7>\n天气_NN 很_AD 好_VA\n</S>\n<s id=\"8\">我们_PN 走_VV</s>\n</DOC>\n",
		want: "7: 天气/NN 很/AD 好/VA\n8: 我们/PN 走/VV"},
	{name: "numbered lines", format: "tagged",
		text: "s1\tDogs/NNS bark/VBP\ns2\tCats/NNS sleep/VBP\n",
		want: "s1: Dogs/NNS bark/VBP\ns2: Cats/NNS sleep/VBP"},
	{name: "a token to a line", format: "tagged",
		text: "Dogs/NNS\nbark/VBP\n./.\n\nCats/NNS\nsleep/VBP\n./.\n",
		want: "Dogs/NNS bark/VBP ./.\nCats/NNS sleep/VBP ./."},
	{name: "CKIP", format: "ckip",
		text: "我們(Nh)　在(P)　103-105(Nd)　((PARENTHESISCATEGORY)　研究(VE)[+nom]　)(PARENTHESISCATEGORY)\n許功蓋(Nb)　到(P)　New York(FW)　。(PERIODCATEGORY)\n",
		want: "我們/Nh 在/P 103-105/Nd (/PARENTHESISCATEGORY 研究/VE[+nom] )/PARENTHESISCATEGORY\n" + `許功蓋/Nb 到/P New\u{20}York/FW 。/PERIODCATEGORY`},
	{name: "Sinica Corpus", format: "ckip",
		text: "%% 文類=散文\n1.　他(Nh)　來(VA)　了(Di)\n**********\n2.　我們(Nh)　走(VA)\n**********\n",
		want: "1: 他/Nh 來/VA 了/Di\n2: 我們/Nh 走/VA"},
	{name: "CKIP without spaces", format: "ckip",
		text: "他(Nh)來(VA)了(Di)。(PERIODCATEGORY)\n我們(Nh)走(VA)\n",
		want: "他/Nh 來/VA 了/Di 。/PERIODCATEGORY\n我們/Nh 走/VA"},
	{name: "People's Daily", format: "peoples-daily", rejects: 1,
		text: "19980101-01-001-001/m  [东方/nz  大学/n]nt  今天/t  开学/v  。/w\n\n19980101-01-001-002/m  [[北京/ns  市/n]ns  政府/n]/nt  说/v  [/w\n" +
			"19980101-01-001-003/m  [南方/f  公司/n  来/v\n",
		want: "19980101-01-001-001: [nt 东方/nz 大学/n ] 今天/t 开学/v 。/w\n19980101-01-001-002: [nt 北京/ns 市/n 政府/n ] 说/v [/w"},
	{name: "Penn .pos", format: "penn-pos",
		text: "\n==========\n\n[ The/DT cook/NN ]\ngave/VBD \n[ us/PRP ]\n\n[ 1\\/2/CD pie/NN ]\n./. \n\n''/'' Then/RB \n[ we/PRP ]\n" +
			"left/VBD ./. \n\n==========\n\n[ Pies/NNS ]\n\n==========\nEat/VB !/. \n",
		want: "[NP The/DT cook/NN ] gave/VBD [NP us/PRP ] [NP 1\\/2/CD pie/NN ] ./. ''/''\nThen/RB [NP we/PRP ] left/VBD ./.\n" +
			"[NP Pies/NNS ]\nEat/VB !/."},
	{name: "LOB", format: "lob",
		text: "A01   2 ^ *'_*' a_AT move_NN by_IN\nA01   3 \\0Mr_NPT Brown_NP ._. ^ it_PP3\nA01   4 failed_VBD ._.\nA01   5 ^ good_JJ ._.\n",
		want: "A01 2: *'/*' a/AT move/NN by/IN \\0Mr/NPT Brown/NP ./.\nA01 3: it/PP3 failed/VBD ./.\nA01 5: good/JJ ./."},
	{name: "brackets", format: "brackets", rejects: 1,
		text: "[NP the/DT dog/NN ] barks/VBZ\nno/UH\n[NP a/DT cat/NN] [VP naps/VBZ]\n[NP a/DT hen/NN\n[NP a/DT [NP hen/NN ] ]\n",
		want: "[NP the/DT dog/NN ] barks/VBZ\nno/UH\n[NP a/DT cat/NN ] [VP naps/VBZ ]\n[NP a/DT [NP hen/NN ] ]"},
	{name: "Tsinghua", format: "tsinghua",
		text: "{np 这/rN } {vp 是/vC } 一/m {np 新/a 书/n } 。/。\n{vp包括/v} {np 我们/rN } ，/，\n",
		want: "[np 这/rN ] [vp 是/vC ] 一/m [np 新/a 书/n ] 。/。\n[vp 包括/v ] [np 我们/rN ] ，/，"},
	{name: "CoNLL-2000", format: "conll", rejects: 2,
		text: "# # B-NP\n5 CD I-NP\nfell VBD B-VP\n\nA DT B-NP\ndog I-NP\n\nA DT B-NP\ncat NN NP\n\nand/or CC O\n",
		want: "[NP #/# 5/CD ] [VP fell/VBD ]\nand/or/CC"},
	{name: "CoNLL-2003", format: "conll",
		text: "-DOCSTART- -X- O O\n\nAnn NNP I-NP B-PER\nsent VBD I-VP O\nus PRP I-NP O\nmail NN B-NP O\n\nGo VB I-VP O\n",
		want: "[NP Ann/NNP ] [VP sent/VBD ] [NP us/PRP ] [NP mail/NN ]\n[VP Go/VB ]"},
	{name: "two columns", format: "conll",
		text: "Dogs NNS\nbark VBP\n. .\n\n# #\n1 CD\n",
		want: "Dogs/NNS bark/VBP ./.\n#/# 1/CD"},
	{name: "header and tabs", format: "conll",
		text: "chunk\tPOS\tword\nB-NP\tNNP\tNew York\nS-VP\tVBZ\tsleeps\n\nO\tUH\toh\n",
		want: `[NP New\u{20}York/NNP ] [VP sleeps/VBZ ]` + "\noh/UH"},
	{name: "numbers and lemmas", format: "conll",
		text: "1\tDogs\tdog\tNNS\tE-NP\n2\tbark\tbark\tVBP\tE-VP\n3\tnow\tnow\tRB\tO\n\n1\tgo\tgo\tVB\tE-VP\n",
		want: "[NP Dogs/NNS ] [VP bark/VBP ] now/RB\n[VP go/VB ]"},
	{name: "columns by number", format: "conll", options: Options{Columns: "3,1"},
		text: "NNS x Dogs\nVBP x bark\n\nVB x Go\n",
		want: "Dogs/NNS bark/VBP\nGo/VB"},
	{name: "columns by name", format: "conll", options: Options{Columns: "mot,cat"},
		text: "cat mot\nDET le\nNC chat\n\nV dort\n",
		want: "le/DET chat/NC\ndort/V"},
	{name: "TreeTagger", format: "conll",
		text: "Dogs\tNNS\tdog\nbark\tVVP\tbark\n.\tSENT\t.\nGo\tVV\tgo\n!\tSENT\t!\n",
		want: "Dogs/NNS bark/VVP ./SENT\nGo/VV !/SENT"},
	{name: "CoNLL-U", format: "conllu", text: universal, rejects: 1,
		want: "a-1: I/PRON ca/AUX n't/PART\n" + `a-2: 10\u{20}000/NUM _/SYM`},
	{name: "CoNLL-U XPOS", format: "conllu", options: Options{TagColumn: "xpos"}, text: universal, rejects: 1,
		want: "a-1: I/PRP ca/MD n't/RB\n" + `a-2: 10\u{20}000/CD _/NFP`},
	{name: "Penn", format: "penn", rejects: 2,
		text: "*x* notice *x*\n\n( (S (NP-SBJ-1 (DT The) (NN dog) )\n    (VP (VBD slept) (NP (-NONE- *-1) ))\n    (. .) ))\n" +
			"( (S (NP (PRP It)\n    (VP (VBD broke) )))\n( (S (NP (PRP It) )))\n    (VP (VBD broke) )\n    (. .) ))\n( (NP (NNS Cats)) (. !) )\n",
		want: "[NP The/DT dog/NN ] [VP slept/VBD ] ./.\n[NP Cats/NNS ] !/."},
	{name: "Penn on one line", format: "penn", options: Options{Chunks: "top"}, rejects: 1,
		text: "(S (NP (PRP I)) (VP (VBP run)))\n(S (NP (PRP We) (VP (VBP run)))\n(S (VP (VB Go))) (S (VP (VB Stop)))\n",
		want: "[NP I/PRP ] [VP run/VBP ]\n[VP Go/VB ]\n[VP Stop/VB ]"},
	{name: "Penn without indents", format: "penn", options: Options{Chunks: "top"},
		text: "(S\n(NP (PRP I))\n(VP (VBP run)))\n(S\n(NP (PRP We))\n(VP (VBP walk)))\n",
		want: "[NP I/PRP ] [VP run/VBP ]\n[NP We/PRP ] [VP walk/VBP ]"},
	{name: "Chinese Treebank", format: "penn", options: Options{Chunks: "top"},
		text: "<DOC>\n<DOCID>X.1 (a)</DOCID>\n<S ID=1>\n( (IP (NP-SBJ (-NONE- *pro*))\n      (VP (VV 下雨) (AS 了))\n      (PU 。)) )\n" +
			"</S>\n<S ID=2>\n( (FRAG (PU () (VV 完) (PU ))) )\n</S>\n</DOC>\n",
		want: "1: [VP 下雨/VV 了/AS ] [PU 。/PU ]\n2: [PU (/PU ] [VV 完/VV ] [PU )/PU ]"},
	{name: "Sinica", format: "sinica", rejects: 2,
		text: "#1:1.[7] S(theme:NP(Head:Head:Nhaa:我們)|Head:VC2[+NEG]:找不到|goal:NP(Head:Nb:許功蓋))#。(PERIODCATEGORY)\n" +
			"#2:2..[8]NP(time:Nd:12:30|Head:Nab:維生素(C))# ，(COMMACATEGORY)\n#3:.[9] VP(Head:VA4:走)#\n#4:4.[10] VP(Head:VA4:來)\n" +
			"#5:5.[11] S(theme:NP(Head:Nhaa:他|Head:VA4:走)#。(PERIODCATEGORY)\n#6:6.[12] VP(Head:VA4)#\n",
		want: "1:1.[7]: [NP 我們/Nhaa ] [VC2[+NEG] 找不到/VC2[+NEG] ] [NP 許功蓋/Nb ] 。/PERIODCATEGORY\n" +
			"2:2..[8]: [Nd 12:30/Nd ] [Nab 維生素(C)/Nab ] ，/COMMACATEGORY\n3:.[9]: [VA4 走/VA4 ]\n4:4.[10]: [VA4 來/VA4 ]"},
	{name: "Lancaster", format: "lancaster", rejects: 1,
		text: "A01 1\n\n[S[P by_IN [N Trevor_NP Williams_NP N]P] ._. S]\n\nA01 2\n\n[S[N a_AT move_NN\n\n" +
			"[P by_IN [N \\0Mr_NPT Foot_NP N]P]N][V failed_VBD V] ._. S]\n\n" +
			"A01 3\n\n[S[N it_PP3 V] S]\n\nA01 4\n\n*'_*' [S&[V go_VB V][S+ and_CC [V see_VB V]S+]S&]\n",
		want: "A01 1: [P by/IN Trevor/NP Williams/NP ] [. ./. ]\nA01 2: [N a/AT move/NN by/IN \\0Mr/NPT Foot/NP ] [V failed/VBD ] [. ./. ]\n" +
			"A01 4: [*' *'/*' ] [S& go/VB and/CC see/VB ]"},
	{name: "Lancaster without references", format: "lancaster", options: Options{Chunks: "base"},
		text: "[S[N a_AT move_NN N][V failed_VBD V] ._. S]\n[S[V go_VB V] S]\n[N a_AT move_NN N]\n",
		want: "[N a/AT move/NN ] [V failed/VBD ] ./.\n[V go/VB ]\n[N a/AT move/NN ]"},
	{name: "JSON Lines", format: "jsonl", rejects: 4,
		text: `{"id": 0, "tokens": ["A", "\"dog\""], "pos_tags": ["DT", "NN"], "chunk_tags": ["B-NP", "I-NP"]}` + "\n" +
			`{"tokens": ["A", "dog"], "pos_tags": ["DT"]}` + "\n" + `{"tokens": ["A", null], "pos_tags": ["DT", "NN"]}` + "\n" +
			`{"words": ["Go"], "tags": ["VB"], "chunks": [{"start": 0, "end": 2}]}` + "\n" + `{"tokens": ["A"` + "\n" +
			`{"words": ["Go"], "tags": ["VB"], "chunks": [{"start": 0, "end": 1}]}` + "\n",
		want: "0: [NP A/DT \"dog\"/NN ]\n[X Go/VB ]"},
	{name: "words", format: "words", options: Options{Format: "words"},
		text: "我們　走 吧\n\nand/or  so\n", want: "我們 走 吧\nand/or so"},
	{name: "vertical with chunks", format: "vrt", rejects: 1,
		text: "<text id=\"a\">\n<s id=\"1\">\n<chunk type=\"NP\">\nR&amp;D\tNN\tR&amp;D\n<g/>\nstaff\tNN\tstaff\n</chunk>\n" +
			"left\tVVD\tleave\n</s>\n" +
			"<s>\n<chunk type=\"NP\">\nIt\tPP\tit\n</s>\n</text>\n<text id=\"b\">\n<s>\nGo\tVV\tgo\n</s>\n</text>\n",
		want: "1: [NP R&D/NN staff/NN ] left/VVD\nGo/VV"},
	{name: "white space without a chunk tag", format: "csv",
		text: "sent,word,pos,chunk\n1,The,DT,B-NP\n1,,_SP\n1,tug,NN,I-NP\n2,Go,VB,B-VP\n2,on,RP,O\n",
		want: "1: [NP The/DT tug/NN ]\n2: [VP Go/VB ] on/RP"},
	{name: "NEGRA 4", format: "negra", rejects: 1,
		text: "#FORMAT 4\n#BOT ORIGIN\n0\tnews\n#EOT ORIGIN\n#BOS 1 0 0 1\nDie\t\tder\tART\tNom\tNK\t500\n" +
			"Boote\tBoot\tNN\tPl\tNK\t500\tSB\t501\n" +
			"fuhren\tfahren\tVVFIN\t--\tHD\t0\n#500\t--\tNP\t--\tSB\t0\n#EOS 1\n#BOS 2 0 0 1\nJa\tPTKANT\n#EOS 2\n",
		want: "1: Die/ART Boote/NN fuhren/VVFIN"},
	{name: "CLAWS", format: "claws",
		text: "0000001 001 **6;0;START  01 NULL\n0000001 002 ------------------\n0000001 010 I  93 PPIS1\n0000001 020 do  >  03 VD0\n" +
			"0000001 021 n't  <  03 XX\n0000001 030 row  93 [VVI@/60] NN1/40\n0000002 001 ------------------\n0000002 010 No  93 UH\n",
		want: "I/PPIS1 do/VD0 n't/XX row/VVI\nNo/UH"},
	{name: "CoNLL-2012", format: "conll", rejects: 1,
		text: "#begin document (a/b); part 000\na/b 0 0 The DT (TOP(S(NP* - - - - * (ARG0* -\na/b 0 1 tug NN *) - - - - * *) -\n" +
			"a/b 0 2 left VBD (VP*))) - - - - * (V*) -\n\na/b 0 0 Oh UH (TOP(INTJ*) - - - - * -\n\na/b 0 0 Go VB (TOP(VP*)) - - - - * -\n" +
			"\n#end document\n",
		want: "[NP The/DT tug/NN ] [VP left/VBD ]\n[VP Go/VB ]"},
	{name: "word, lemma and tag", format: "delimited", rejects: 1,
		text: "Gulls/gull/NNS ate/eat/VBD 1/2/1/2/CD loaves/loaf/NNS\nThey/they/PRP flew/VBD\nWe/we/PRP stayed/stay/VBD\n",
		want: "Gulls/NNS ate/VBD 1/2/CD loaves/NNS\nWe/PRP stayed/VBD"},
	{name: "tag before word", format: "tagged",
		text: "DT/The NN/ferry VBD/left\nNNS/Gulls VBD/followed DT/the NN/boat\n",
		want: "The/DT ferry/NN left/VBD\nGulls/NNS followed/VBD the/DT boat/NN"},
	{name: "ansj", format: "delimited",
		text: "渡船/n,早/a,,/w,开/v,了/ul\n海鸥/n,飞/v,。/w\n",
		want: "渡船/n 早/a ,/w 开/v 了/ul\n海鸥/n 飞/v 。/w"},
	{name: "IcePaHC", format: "penn", options: Options{Chunks: "top"},
		text: "( (IP-MAT (NP-SBJ *con*) (VBDI sigldi-sigla) (NP (NPR-N Vestur-Dal-vestur-dalur) (NUM 0-0)) (. .-.))\n  (ID 1150.A,.1))\n\n" +
			"( (CODE {COM:x}))\n\n( (IP-MAT (VBDI kom-koma) (. .-.))\n  (ID 1150.A,.2))\n",
		want: "1150.A,.1: [VBDI sigldi/VBDI ] [NP Vestur-Dal/NPR-N 0/NUM ] [. ./. ]\n1150.A,.2: [VBDI kom/VBDI ] [. ./. ]"},
	{name: "NLTK chunk trees", format: "penn", rejects: 1,
		text: "(S\n  (NP the/DT tug/NN)\n  (/(\n  left/VBD\n  )/))\n(S (NP It/PRP) sank)\n(S Go/VB on/RP ./.)\n",
		want: "[NP the/DT tug/NN ] (/( left/VBD )/)\nGo/VB on/RP ./."},
}

const universal = "# newdoc\n# sent_id = a-1\n# text = I can't\n1\tI\tI\tPRON\tPRP\t_\t2\tnsubj\t_\t_\n" +
	"2-3\tcan't\t_\t_\t_\t_\t_\t_\t_\t_\n" +
	"2\tca\tcan\tAUX\tMD\t_\t0\troot\t_\t_\n3\tn't\tnot\tPART\tRB\t_\t2\tadvmod\t_\t_\n3.1\tgo\tgo\tVERB\tVB\t_\t_\t_\t2:conj\t_\n\n" +
	"# sent_id = a-2\n1\t10 000\t10 000\tNUM\tCD\t_\t0\troot\t_\t_\n2\t_\t_\tSYM\tNFP\t_\t1\tpunct\t_\t_\n\n" +
	"1\tIt\tit\tPRON\tPRP\t_\t0\troot\t_\t_\n3\tgap\tgap\tNOUN\tNN\t_\t1\tdep\t_\t_\n"

func TestFormats(t *testing.T) {
	for _, s := range samples {
		t.Run(s.name, func(t *testing.T) {
			r := readText(t, s.options, s.text)
			if r.want(t, s.want, s.rejects); r.reports[0].Format != s.format {
				t.Errorf("format is %s, want %s", r.reports[0].Format, s.format)
			}
			for i := 1; i < len(r.sentences); i++ {
				if r.sentences[i].Offset <= r.sentences[i-1].Offset {
					t.Errorf("offsets %d and %d do not rise", r.sentences[i-1].Offset, r.sentences[i].Offset)
				}
			}
			s.options.Format = s.format
			readText(t, s.options, s.text).want(t, s.want, s.rejects)
		})
	}
}

// resavings are ways to store a file again without changing what it holds.
var resavings = map[string]func(string) string{
	"as it is":        func(s string) string { return s },
	"BOM":             func(s string) string { return "\uFEFF" + s },
	"CRLF":            func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
	"CR":              func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
	"CRCRLF":          func(s string) string { return strings.ReplaceAll(s, "\n", "\r\r\n") },
	"no last newline": func(s string) string { return strings.TrimRight(s, "\n") },
	"blank lines":     func(s string) string { return "\n \n" + strings.ReplaceAll(s, "\n\n", "\n\n \t\n\n") + "\n\n\x1A" },
	"trailing spaces": func(s string) string { return strings.ReplaceAll(s, "\n", " \n") },
	"trailing tabs":   func(s string) string { return strings.ReplaceAll(s, "\n", "\t\n") },
	"indented":        func(s string) string { return "  " + strings.ReplaceAll(s, "\n", "\n  ") },
	"title":           func(s string) string { return "Sample corpus, second edition\n" + s },
	"short title":     func(s string) string { return "My corpus\n\n" + s },
	"comment":         func(s string) string { return "# exported for testing\n" + s },
	"two spaces":      func(s string) string { return strings.ReplaceAll(s, " ", "  ") },
	"tabs":            func(s string) string { return strings.ReplaceAll(s, " ", "\t") },
	"wide spaces":     func(s string) string { return strings.ReplaceAll(s, " ", "\u3000") },
	"no-break spaces": func(s string) string { return strings.ReplaceAll(s, " ", "\u00A0") },
}

// changes reports whether a resaving alters the content of a sample.
func changes(resaving string, s sample) bool {
	spacing := resaving == "two spaces" || resaving == "tabs" || resaving == "wide spaces" || resaving == "no-break spaces"
	heading := strings.HasSuffix(resaving, "title") || resaving == "comment"
	spaced := strings.Contains(s.want, `\u{20}`) || s.format == "jsonl"
	return spacing && spaced || (heading || resaving == "no-break spaces") && s.options.Format != ""
}

func TestResavedFilesReadTheSame(t *testing.T) {
	dir := t.TempDir()
	for _, s := range samples {
		for name, resave := range resavings {
			if changes(name, s) {
				continue
			}
			t.Run(s.name+"/"+name, func(t *testing.T) {
				read(t, s.options, writeFile(t, dir, "corpus", resave(s.text))).want(t, s.want, s.rejects)
			})
		}
	}
}

func TestAnyShardSizeReadsTheSame(t *testing.T) {
	dir := t.TempDir()
	for _, s := range samples {
		for i, encoding := range []string{"utf-8", "utf-16le", "utf-16be", "big5", "gb18030"} {
			end := []string{"\n", "\r\n", "\r"}[(i+len(s.name))%3]
			data := encode(t, encoding, strings.ReplaceAll(s.text, "\n", end))
			if data == nil || testing.Short() && i > 1 {
				continue
			}
			t.Run(fmt.Sprintf("%s/%s/%q", s.name, encoding, end), func(t *testing.T) {
				whole, _ := sameInShards(t, s.options, writeFile(t, dir, "corpus", data), 1, 7, 50)
				whole.want(t, s.want, s.rejects)
			})
		}
	}
}

func TestLongFilesAreSplit(t *testing.T) {
	dir := t.TempDir()
	for _, s := range samples {
		if s.name == "Penn without indents" {
			continue // nothing on a line shows that it starts a tree
		}
		t.Run(s.name, func(t *testing.T) {
			_, shards := sameInShards(t, s.options, writeFile(t, dir, "corpus", strings.Repeat(s.text+"\n", 12)), 1, 300)
			if shards < 6 {
				t.Errorf("only %d shards", shards)
			}
		})
	}
}

func TestRejectsAndOffsetsPointAtTheInput(t *testing.T) {
	r := readText(t, Options{}, "A DT B-NP\r\n\r\nThe DT B-NP\r\ndog\r\nran VBD O\r\n\r\nGo VB O\r\n")
	if got := fmt.Sprint(r.lines, r.sentences[1].Offset, r.rejects[0].Line); got != "[1 7] 44 4" {
		t.Errorf("lines, offset and line of the reject are %s", got)
	}
	if got := r.rejects[0]; got.Text != "The DT B-NP\ndog\nran VBD O" || !strings.Contains(got.Cause, "1 column") {
		t.Errorf("reject is %+v", got)
	}
}

func TestTreesAndMethods(t *testing.T) {
	const sinica = "#1:1.[7] S(theme:NP(Head:Nhaa:我)|Head:VA4:走)#。(PERIODCATEGORY)\n"
	s := readText(t, Options{}, sinica).sentences[0]
	if s.Tree != "(CLAUSE (S (theme:NP (Head:Nhaa 我)) (Head:VA4 走)) (PERIODCATEGORY 。))" || s.Method != "gold" || s.Chunks[0].Confidence != 1 {
		t.Errorf("got %+v", s)
	}
	if s := readText(t, Options{SkipTrees: true}, sinica).sentences[0]; s.Tree != "" || len(s.Chunks) != 2 {
		t.Errorf("without trees: %+v", s)
	}
	if s := readText(t, Options{}, "Go/VB on/RP\n").sentences[0]; s.Method != "" {
		t.Errorf("tagged text has method %q", s.Method)
	}
}

func TestFilesThatAreNoCorpus(t *testing.T) {
	for text, cause := range map[string]string{
		"\x00\x01\x02\x03\x04\x05\x06\x07": "binary",
		strings.Repeat("台北\t120\n", 30):    "no column of tags",
		"Dogs B-NP\nbark B-VP\n":           "chunk tags",
		"\xFF\xFE\x00\x00a\x00\x00\x00":    "UTF-32",
	} {
		wantError(t, Options{}, writeFile(t, t.TempDir(), "notes.txt", text), "notes.txt", cause)
	}
}

func TestLimits(t *testing.T) {
	const n = MaxTokens + 1
	for name, text := range map[string]string{
		"tagged":    strings.Repeat("a/DT ", n) + "\nok/UH fine/JJ\n",
		"brackets":  strings.Repeat("[NP a/DT ] ", n) + "\n[NP ok/UH ]\n",
		"conll":     strings.Repeat("a DT B-NP\n", n) + "\nok UH O\n",
		"penn":      "(S " + strings.Repeat("(DT a)", n) + ")\n(S (UH ok))\n",
		"deep":      strings.Repeat("(S ", 20000) + "(DT a)" + strings.Repeat(")", 20000) + "\n(S (UH ok))\n",
		"sinica":    "S(" + strings.Repeat("Head:S(", 20000) + "Head:Na:a" + strings.Repeat(")", 20001) + "\nS(Head:I:ok)\n",
		"lancaster": "[S ok_UH S]\n" + strings.Repeat("[N", 20000) + " a_AT " + strings.Repeat("N]", 20000) + "\n",
		"jsonl": `{"words":[` + strings.Repeat(`"a",`, n) + `"a"],"tags":[` + strings.Repeat(`"a",`, n) + `"a"]}` + "\n" +
			`{"words":["ok"],"tags":["UH"]}`,
	} {
		r := readText(t, Options{}, text)
		if len(r.sentences) != 1 || len(r.rejects) != 1 || !strings.Contains(r.rejects[0].Cause, "0000 ") || len(r.rejects[0].Text) > 70<<10 {
			t.Errorf("%s: %d sentences, %d rejects: %.200v", name, len(r.sentences), len(r.rejects), r.rejects)
		}
	}
	if r := readText(t, Options{}, strings.Repeat("[NP a/DT ] ", MaxTokens)); len(r.sentences) != 1 {
		t.Errorf("the longest sentence is refused: %.200v", r.rejects)
	}
	if !testing.Short() {
		wantError(t, Options{}, writeFile(t, t.TempDir(), "one-line", strings.Repeat("a/DT ", 7<<20)), "one-line", "limit of 32 MiB")
	}
}

func TestValidate(t *testing.T) {
	for _, o := range []Options{
		{Format: "docx"}, {Encoding: "ebcdic"}, {Chunks: "deep"}, {TagColumn: "lemma"}, {Columns: "1"}, {Columns: "0,1"},
	} {
		if o.Validate() == nil {
			t.Errorf("%+v is accepted", o)
		}
	}
	if err := (Options{Format: "Brown", Encoding: "CP950", Chunks: "base", TagColumn: "XPOS", Columns: "1, pos"}).Validate(); err != nil {
		t.Error(err)
	}
}
