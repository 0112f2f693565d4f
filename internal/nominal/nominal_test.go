package nominal

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
)

func load(brackets, text string) *Sentence {
	n, s := &Sentence{}, methodtest.Sentences(brackets)[0]
	s.Text = text
	n.Load(&s)
	return n
}

func TestWholeNounPhrases(t *testing.T) {
	for _, c := range []struct{ brackets, text, want string }{
		{"[NP It/PRP ] [VP is/VBZ ] [NP the/DT cook/NN ] [NP 's/POS oven/NN ]", "", "the cook 's oven"},
		{"[NP the/DET cook/NOUN ] ’s/PART [NP oven/NOUN ]", "the cook’s oven", "the cook’s oven"},
		{"[NP a/DT state/NN ] -/HYPH [PP of/IN ] -/HYPH [NP the/DT -/HYPH art/NN lab/NN ]", "a state-of-the-art lab", "a state-of-the-art lab"},
		{"[NP a/DT ] [ADJP well/RB -/HYPH known/JJ ] [NP poet/NN ]", "", "a well - known poet"},
		{"[NP rain/NN ] -/HYPH [NP a/DT lot/NN ]", "rain - a lot", "rain|a lot"},
		{"[VP gave/VBD ] [NP dogs/NNS ] [NP bones/NNS ]", "", "dogs|bones"},
		{"[NP ``/`` hope/NN --/: ] [NP the/DT ``/`` big/JJ deal/NN ] ''/'' [NP a/DT ``/`` cut/NN ]", "", "hope|the `` big deal ''|cut"},
		{"[NP 今天/NT ] [NP 我们/PN ] [VP 用/VV ] [NP 中国/NR ] [ADJP 新/JJ ] [NP 技术/NN ]", "今天我们用中国新技术", "今天|中国新技术"},
	} {
		n := load(c.brackets, c.text)
		var got []string
		for _, phrase := range n.Nouns(nil) {
			got = append(got, n.Places().Phrase(phrase.Start, phrase.End))
		}
		if strings.Join(got, "|") != c.want {
			t.Errorf("%s: got %q, want %q", c.brackets, got, c.want)
		}
	}
}

func TestAWholePhraseIsAsSureAsItsLeastSureChunk(t *testing.T) {
	n := load("[NP Ann/NNP ] [NP 's/POS oven/NN ]", "")
	n.Chunks[0].Confidence, n.Chunks[1].Confidence = 0.7, 0.9
	if got := n.Nouns(nil); len(got) != 1 || got[0].Confidence != 0.7 {
		t.Errorf("got %v", got)
	}
}

func TestDeterminers(t *testing.T) {
	for brackets, want := range map[string]int{
		"[NP 's/POS two/CD dogs/NNS ]": 2, "[NP Several/JJ old/JJ dogs/NNS ]": 1, "[NP a/DT 5/CD -/HYPH year/NN plan/NN ]": 1,
		"[ADJP more/JJR likely/JJ ]": 0, "[NP all/PDT those/DT ]": 2,
	} {
		if n := load(brackets, ""); n.AfterDeterminers(n.Chunks[0]) != want {
			t.Errorf("%s goes on at %d, want %d", brackets, n.AfterDeterminers(n.Chunks[0]), want)
		}
	}
}

// governors returns, for each sentence of a CoNLL-U file, the governor of each word, from 0.
func governors(t *testing.T, path string) (all [][]int) {
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	text, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(text); lines.Scan(); {
		cells := strings.Split(lines.Text(), "\t")
		if _, err := strconv.Atoi(cells[0]); err != nil {
			continue
		}
		if cells[0] == "1" {
			all = append(all, nil)
		}
		governor, _ := strconv.Atoi(cells[6])
		all[len(all)-1] = append(all[len(all)-1], governor-1)
	}
	return all
}

// A head is right if its governor lies outside the chunk. UD takes a name's first word for its head, so names are left out.
func TestHeadsAgreeWithDependencies(t *testing.T) {
	for treebank, language := range map[string]string{
		"English-EWT": "en", "Chinese-GSD": "zh", "German-GSD": "de", "French-GSD": "fr", "Indonesian-GSD": "id", "Japanese-GSD": "ja",
	} {
		name := "open/ud/" + treebank + "/test.conllu.gz"
		sentences, governors := corpustest.Load(t, name, "flat"), governors(t, filepath.Join(corpustest.Dir(t), name))
		if language == "zh" {
			sentences = corpustest.Load(t, "open/ud-chunks-han/Chinese-GSD.test.conll.gz", "")
		}
		isName := func(tag string) bool { return tag == "PROPN" || tag == "X" } // which is a foreign one
		var n Sentence
		var right, all float64
		for i := range sentences {
			n.Load(&sentences[i])
			for _, c := range n.Chunks {
				if c.Label != "NP" || c.End-c.Start < 2 || slices.ContainsFunc(n.Tags[c.Start:c.End], isName) {
					continue
				}
				all++
				if governor := governors[i][n.Head(c, language)]; governor < c.Start || governor >= c.End {
					right++
				}
			}
		}
		t.Logf("%s: %.1f%% of %.0f", treebank, 100*right/all, all)
		if least := cmp.Or(map[string]float64{"en": 0.97, "zh": 0.97}[language], 0.9); all < 100 || right/all < least {
			t.Errorf("%s: %.0f of %.0f heads are right", treebank, right, all)
		}
	}
}

func TestCandidatesForTerms(t *testing.T) {
	for _, c := range []struct{ language, brackets, want string }{
		{"en", "[NP a/DT wheat/NN export/NN ban/NN ]", "wheat|wheat export|wheat export ban|export|export ban|ban"},
		{"en", "[NP the/DT high/JJ cost/NN ] [PP of/IN ] [NP living/NN ]", "high|high cost|cost|living|high cost of living|cost of living"},
		{"en", "[NP two/CD well/RB -/HYPH known/JJ poets/NNS ] [VP are/VBP ] [ADJP blind/JJ ]", "well - known|well - known poets|poets|blind"},
		{"fr", "[NP la/DET pomme/NOUN rouge/ADJ ] [PP de/ADP ] [NP terre/NOUN ]", "pomme|pomme rouge|rouge|terre|pomme rouge de terre"},
		{"zh", "[ADJP 新/JJ ] [NP 技术/NN ]", "新|新 技术|技术"},
	} {
		n, finder := load(c.brackets, ""), TermFinder{Language: c.language}
		var got []string
		for _, term := range finder.Find(n, nil) {
			got = append(got, n.Places().Phrase(term.Start, term.End))
		}
		if strings.Join(got, "|") != c.want {
			t.Errorf("%s: got %q, want %q", c.brackets, got, c.want)
		}
	}
}
