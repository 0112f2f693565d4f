package compound

import (
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
)

// tokens reads word/TAG text. A word that starts with ! is fixed, and one that
// starts with _ follows a space.
func tokens(text string) (list []Token, joined string) {
	for item := range strings.FieldsSeq(text) {
		word, tag, _ := strings.Cut(item, "/")
		key := strings.TrimLeft(word, "!_")
		if word[0] == '_' {
			joined += " "
		}
		list = append(list, Token{Key: key, Tag: tag, Start: len(joined), End: len(joined) + len(key), Fixed: word[0] == '!'})
		joined += key
	}
	return list, joined
}

func learn(text string, ckip bool) *Rules {
	list, _ := tokens(text)
	counts := map[string]int{}
	for _, t := range list {
		counts[t.Tag]++
	}
	tags := lexicon.NewTagset(counts, ckip)
	var s lexicon.Sentence
	for _, t := range list {
		s.Words, s.Tags = append(s.Words, t.Key), append(s.Tags, tags.Tags.Find(t.Tag))
	}
	data := []lexicon.Sentence{s}
	return Learn(lexicon.New(tags, data), data, ckip)
}

func check(t *testing.T, r *Rules, cases map[string]string) {
	t.Helper()
	for input, want := range cases {
		list, text := tokens(input)
		var got []string
		for _, token := range r.Apply(list) {
			got = append(got, text[token.Start:token.End]+"/"+token.Tag)
		}
		if want == "" {
			want = strings.NewReplacer("!", "", "_", "").Replace(input)
		}
		if got := strings.Join(got, " "); got != want {
			t.Errorf("%s gives %s, want %s", input, got, want)
		}
	}
}

func TestRules(t *testing.T) {
	check(t, learn("五公斤/DM 高興/VH21 很/Dfa 好/VH11 半信半疑/VK1 跳舞/VA4 了/Di 大/VH11", true), map[string]string{
		"被/P02 一/Neu 陣/Nf 急促/VH":    "被/P02 一陣/DM 急促/VH", // the paper's Figure 3
		"三/Neu 個/Nfa 人/Nab":         "三個/DM 人/Nab",
		"一/Neu 塊/Nfg 五/Neu":         "一塊五/DM",
		"一/Neu 天/Nfg 三/Neu 次/Nfi":   "一天/DM 三次/DM",
		"十/Neu 多/Neqb":              "十多/Neu",
		"這/Nep 十/Neu 多/Neqb 本/Nfa":  "這十多本/DM",
		"三/Neu 點/Nfg 半/Neqb":        "三點半/DM",
		"每/Nes 一/Neu 大/VH13 碗/Nfe":  "每一大碗/DM",
		"這/Ne 十/Ne 多/Ne 本/Nf":       "這十多本/DM",
		"25/Neu 公斤/Nab":             "25公斤/DM",
		"三/Neu 學生/Nab":              "",
		"三/Neu _個/Nfa":              "",
		"三/Neu !個/Nfa":              "",
		"半/Neqa 新/VH 半/Neqa 舊/VH":   "半新半舊/VK1",
		"一/Neu 搖/VA 一/Neu 擺/VA":     "一搖一擺/VH11",
		"如/P 詩/Na 如畫/VH":            "如詩如畫/VH11",
		"跳/VA 了/Di 跳舞/VA":           "跳了跳舞/VH11",
		"高高/VH 興興/Na 地/DE":          "高高興興/VH11 地/DE",
		"爸爸/Nab 媽媽/Nab":             "",
		"一/Neu 、/Caa 一/Neu 、/Caa":   "",
		"半/Neqa 新/VH 半/Neqa 舊貨/Nab": "",
	})
}

func TestRulesFollowTheTreebank(t *testing.T) {
	check(t, learn("三/CD 個/NNB 高興/VV", false), map[string]string{"三/Neu 個/Nf": "", "高高/JJ 興興/JJ": ""})
	check(t, learn("高興/VV 高高興興/JJ", false), map[string]string{"高高/RB 興興/VV": "高高興興/JJ"})
	check(t, learn("好/VH11 一/D 搖/VA 一/D 擺/VA", true), map[string]string{"一/D 來/VA 一/D 往/VA": "", "三/Neu 個/Nf": ""})
}
