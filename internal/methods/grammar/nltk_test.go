package grammar

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
)

var (
	grammars = flag.Int("grammars", 250, "how many random grammars to compare with NLTK")
	seed     = flag.Uint64("seed", 1, "the seed of those grammars")
)

// nltkCase is a line of the peer's input.
type nltkCase struct {
	Grammar   string     `json:"grammar"`
	Loop      int        `json:"loop"`
	Sentences [][]string `json:"sentences"`
}

// askNLTK returns the chunks of each sentence of each case, with nil where NLTK fails.
func askNLTK(t *testing.T, cases []nltkCase) [][][]string {
	if err := exec.Command("python3", "-c", "import nltk").Run(); err != nil && os.Getenv("CI") == "" {
		t.Skip("needs python3 with nltk")
	}
	var in bytes.Buffer
	for _, c := range cases {
		if err := json.NewEncoder(&in).Encode(c); err != nil {
			t.Fatal(err)
		}
	}
	peer := exec.CommandContext(t.Context(), "python3", "-W", "ignore", "../../../bench/peers/nltk_grammar_peer.py")
	peer.Stdin, peer.Stderr = &in, os.Stderr
	out, err := peer.Output()
	if err != nil {
		t.Fatal(err)
	}
	answers, lines := make([][][]string, len(cases)), json.NewDecoder(bytes.NewReader(out))
	for i := range answers {
		if err := lines.Decode(&answers[i]); err != nil {
			t.Fatal(err)
		}
	}
	return answers
}

// grammarMaker draws grammars over the tags of CoNLL-2000.
type grammarMaker struct{ *rand.Rand }

func (m grammarMaker) pick(choices string) string {
	all := strings.Split(choices, " ")
	return all[m.IntN(len(all))]
}

func (m grammarMaker) item(depth int, counts bool) string {
	var item string
	switch n := m.IntN(40); {
	case n < 5 && depth < 3:
		item = "(" + m.pattern(depth+1, counts) + ")"
	case n == 5 && depth < 3:
		return m.pick("(?= (?!") + m.pattern(depth+1, counts) + ")"
	case n == 6:
		return m.pick("^ $ .*")
	case n < 12: // these lean on NLTK's matching by characters
		item = "<" + m.pick(`[^V].* [^V]+ N[^P]* \w+ \W+ \S+ PRP$ PRP\$? [.,] \. \#|\$ `+
			`(?!NN).* .*(?=P). ..?? N+S? [A-J]+ (?i)nn.? NN\b.*`) + ">"
	default:
		item = "<" + m.pick("DT NN NN.* NN.* JJ.* IN VB.* .* .* NNP? DT|JJ|NN.* IN|TO CD ,|CC NP PP VP NP|PP .P") + ">"
	}
	if m.IntN(2) == 0 {
		return item
	}
	if counts && m.IntN(4) == 0 {
		return item + m.pick("{2} {1,2} {,2} {2,} {0,3} {1,3}? {0}")
	}
	return item + m.pick("? * + ? * + + ?? *? +?")
}

func (m grammarMaker) pattern(depth int, counts bool) string {
	var pattern string
	for range 1 + m.IntN(3-min(depth, 1)) {
		pattern += m.item(depth, counts) + strings.Repeat(" ", m.IntN(4)/3)
	}
	if m.IntN(6) == 0 {
		pattern += "|" + m.pattern(depth+1, counts)
	}
	return pattern
}

func (m grammarMaker) rule(first bool) string {
	side := func(counts bool) string { return strings.Repeat(m.pattern(1, counts), min(m.IntN(6), 1)) }
	switch n := m.IntN(12); {
	case n == 0:
		return "{<.*>+}"
	case n == 1:
		return side(false) + "{" + m.pattern(0, false) + "}" + side(false)
	case n < 5 || first:
		return "{" + m.pattern(0, true) + "}"
	case n < 8:
		return "}" + m.pattern(1, true) + "{"
	case n < 10:
		return side(true) + "}{" + side(true)
	}
	return side(true) + "{}" + side(true)
}

func (m grammarMaker) grammar() string {
	var text string
	for range 1 + m.IntN(3) {
		text += m.pick("NP: NP: PP: VP:") + m.pick("\t \n \n#note\n")
		for i := range 1 + m.IntN(4) {
			text += "  " + m.rule(i == 0) + m.pick("\n \n \t#{<DT>}\n \n\n")
		}
	}
	return text
}

func TestChunksEqualNLTKs(t *testing.T) {
	if testing.Short() {
		t.Skip("runs NLTK")
	}
	var corpus [][]string
	for _, s := range corpustest.Load(t, "conll2000/test.txt", "") {
		corpus = append(corpus, s.Tags)
	}
	const colonsInComments = "NP: {<DT>}\n# VP: {<VB.*>}\n{<NN>} # so:\n{<IN>}"
	cases := []nltkCase{{cascadeGrammar, 2, corpus}, {everyKindOfRule, 1, corpus}, {colonsInComments, 1, corpus[:20]}}
	maker := grammarMaker{rand.New(rand.NewPCG(*seed, 0))}
	for range *grammars {
		first := maker.IntN(len(corpus) - 15)
		cases = append(cases, nltkCase{maker.grammar(), 1 + maker.IntN(5)/4, corpus[first : first+15]})
	}
	var compared, chunked, all int
	for i, answers := range askNLTK(t, cases) {
		c := cases[i]
		if all += len(c.Sentences); answers == nil {
			if _, err := parse(c.Grammar); err == nil {
				t.Errorf("NLTK refuses this grammar:\n%s", c.Grammar)
			}
			continue
		}
		o := methodtest.With("grammar", c.Grammar, "grammar-loop", strconv.Itoa(c.Loop))
		chunker := methodtest.Train(t, Method, nil, o).NewChunker(false)
		for j, tags := range c.Sentences {
			chunks, _ := chunker.Chunk(nil, method.NewClause(tags, tags))
			if answers[j] == nil {
				continue
			}
			var got []string
			for _, chunk := range chunks {
				got = append(got, fmt.Sprint(chunk.Start, chunk.End, " ", chunk.Label))
			}
			if compared, chunked = compared+1, chunked+min(len(got), 1); !slices.Equal(got, answers[j]) {
				t.Errorf("loop %d of\n%s\non %v:\n got %q\nwant %q", c.Loop, c.Grammar, tags, got, answers[j])
				break
			}
		}
	}
	if t.Logf("%d of %d sentences were compared, %d with chunks", compared, all, chunked); chunked < all/3 {
		t.Error("too few to mean much")
	}
}
