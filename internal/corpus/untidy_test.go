package corpus

import "testing"

func TestNothingIsDroppedForLookingLikeMarkupOrAComment(t *testing.T) {
	for name, c := range map[string]sample{
		"Sinica in SGML": {
			text: "<s>S(agent:NP(Head:Nhaa:我)|Head:VA4:來)#。(PERIODCATEGORY)</s>\n",
			want: "[NP 我/Nhaa ] [VA4 來/VA4 ] 。/PERIODCATEGORY"},
		"Lancaster in SGML": {
			text: "<s>[S[N a_AT dog_NN N][V ran_VBD V] S]</s>\n",
			want: "[N a/AT dog/NN ] [V ran/VBD ]"},
		"a rare long tag in the first row": {
			text: "今天 Ndabd\n我們 Nhaa\n上課 VA4\n。 PERIODCATEGORY\n",
			want: "今天/Ndabd 我們/Nhaa 上課/VA4 。/PERIODCATEGORY"},
		"a hashtag without its tag": {rejects: 1,
			text: "It/PRP rains/VBZ\n#rain is/VBZ trending/VBG\n# a remark\nIt/PRP pours/VBZ\n",
			want: "It/PRP rains/VBZ\nIt/PRP pours/VBZ"},
		"a hashtag in columns": {
			text: "we pron\nrun verb\nfast adv\n\n#win propn\nrocks verb\n",
			want: "we/pron run/verb fast/adv\n#win/propn rocks/verb"},
		"trees in lower case": {
			text: "(root (s (np (prp we)) (vp (md may) (vp (vb go)))))\n",
			want: "[NP we/prp ] [VP may/md go/vb ]"},
		"words in JSON": {options: Options{Format: "words"}, text: `{"tokens": ["Dogs", "bark"]}` + "\n", want: "Dogs bark"},
	} {
		t.Run(name, func(t *testing.T) { readText(t, c.options, c.text).want(t, c.want, c.rejects) })
	}
}
