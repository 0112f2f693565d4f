package query

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// sentenceOf reads "[NP the/DT cats/NNS/cat ] sat/VBD", in which brackets may nest.
func sentenceOf(text string) *schemas.Sentence {
	s := &schemas.Sentence{}
	var open []int
	for _, field := range strings.Fields(text) {
		switch {
		case field == "]":
			s.Brackets[open[len(open)-1]].End, open = len(s.Words), open[:len(open)-1]
		case field[0] == '[':
			open, s.Brackets = append(open, len(s.Brackets)), append(s.Brackets, schemas.Chunk{Start: len(s.Words), Label: field[1:]})
		default:
			parts := strings.Split(field, "/")
			s.Words, s.Tags = append(s.Words, parts[0]), append(s.Tags, parts[min(1, len(parts)-1)])
			s.Lemmas = append(s.Lemmas, parts[2%len(parts)])
		}
	}
	return s
}

func mustParse(t testing.TB, pattern string) *Query {
	t.Helper()
	q, err := Parse(pattern)
	if err != nil {
		t.Fatal(err)
	}
	return q
}

func TestSearch(t *testing.T) {
	const story = "[NP [NP The/DT old/JJ dogs/NNS/dog ] [PP of/IN [NP New/NNP York/NNP ] ] ] [VP ate/VBD/eat [NP the/DT café/NN ] ] ./."
	for _, c := range []struct{ pattern, text, want string }{
		{`New York`, story, "New York"},
		{`the`, story, "the"},
		{`the OLD %c`, story, "The old"},
		{`"the"%c []`, story, "The old|the café"},
		{`[word="cafe" %d]`, story, "café"},
		{`[word="\w+" & tag="NN"]`, story, "café"},
		{`[word="o.*" & tag!="IN"];`, story, "old"},
		{`[lemma="eat|dog"]`, story, "dogs|ate"},
		{`[!(tag="N.*" | tag='.T') & word!="\."]`, story, "old|of|ate"},
		{`".*K"%c | "(x|)(o?l)+d" | "[^a-su-z]h?e"`, story, "The|old|York|the"},
		{`[word=="."]`, story, "."},
		{`[tag="DT"]? [tag="JJ"]* [tag="N.*"]+`, story, "The old dogs|New York|the café"},
		{`New | New York`, story, "New York"},
		{`dogs []{1,3} [tag="NNP"]`, story, "dogs of New York"},
		{`(of | ate) []{2}`, story, "of New York|ate the café"},
		{`<NP> []`, story, "The|New|the"},
		{`[] </NP> <VP> []`, story, "York ate"},
		{`<s> [] | [] </s>`, story, "The|."},
		{`<NP> []* </NP>`, story, "The old dogs of New York|The old dogs|New York|the café"},
		{`<NP> [tag="DT"] []{1,2} </NP>`, story, "The old dogs|the café"},
		{`<NP> <NP/> <PP> of <NP/> </PP> </NP>`, story, "The old dogs of New York"},
		{`<NP/> of`, story, "The old dogs of"},
		{`[tag="N.*"] within <PP/>`, story, "New|York"},
		{`<NP/> within VP`, story, "the café"},
		{`[]{2} within <NP> within PP`, story, "New York"},
		{`York [] within NP`, story, ""},
		{`"York" [] within s`, story, "York ate"},
		{`the café within VP`, story, "the café"},
		{`well within reach`, "well within reach", "well within reach"},
		{`C++ ? U.S.`, "C++ ? U.S. C ? UxSx", "C++ ? U.S."},
		{`"a" "a"`, "a a a a a", "a a|a a"},
		{`"b"*`, "a b b a", "b b"},
		{`台北　市`, "在 台北 市", "台北 市"},
	} {
		s := sentenceOf(c.text)
		var got []string
		for _, m := range mustParse(t, c.pattern).NewSearcher().Find(s) {
			got = append(got, strings.Join(s.Words[m.Start:m.End], " "))
		}
		if strings.Join(got, "|") != c.want {
			t.Errorf("%s: got %q, want %q", c.pattern, got, c.want)
		}
	}
}

func TestFaultsAreLocated(t *testing.T) {
	for _, marked := range []string{
		`‸`, `‸[tag="NN"`, `[tag=‸"NN]`, `[tag=‸NN]`, `[‸colour="red"]`, `[tag‸]`, `[tag="A" ‸tag="B"]`, `[tag="A" & ‸]`, `"a" ‸("b"`,
		`"a"‸)`, `"a" | ‸`, `[]‸{3,2}`, `[]‸{x}`, `[]* ‸*`, `"a‸**"`, `"a" ‸%x`, `‸<NP>`, `<NP>‸</NP>`, `‸<NP`, `[] within ‸`, `a ‸]`,
		`‸tag="NN"`, `‸([]{999}){999}`, `[]‸{99999999999999999999}`, strings.Repeat("(", maxDepth) + "‸((",
	} {
		before, after, _ := strings.Cut(marked, "‸")
		_, err := Parse(before + after)
		if fault, ok := errors.AsType[*SyntaxError](err); !ok || fault.Offset != len(before) {
			t.Errorf("%s: got %v", marked, err)
		}
	}
	_, err := Parse("\"台北\x1b\" [x]")
	if want := "\n  \"台北\\x1b\" [x]\n              ^"; err == nil || !strings.HasSuffix(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

// slowPattern is a pattern with a function that lists where its matches from a start may end.
type slowPattern struct {
	text string
	ends func(s *schemas.Sentence, start int) []int
}

func (a slowPattern) after(s *schemas.Sentence, starts []int) (ends []int) {
	for _, start := range starts {
		ends = append(ends, a.ends(s, start)...)
	}
	slices.Sort(ends)
	return slices.Compact(ends)
}

func slowToken(text string, passes func(word, tag string) bool) slowPattern {
	return slowPattern{text, func(s *schemas.Sentence, i int) []int {
		if i < len(s.Words) && passes(s.Words[i], s.Tags[i]) {
			return []int{i + 1}
		}
		return nil
	}}
}

// slowBracket matches from i to each end that end gives for a bracket of the label, other than -1.
func slowBracket(text, label string, end func(s *schemas.Sentence, b schemas.Chunk, i int) int) slowPattern {
	return slowPattern{text, func(s *schemas.Sentence, i int) (ends []int) {
		for _, b := range s.Brackets {
			if e := end(s, b, i); b.Label == label && e >= 0 {
				ends = append(ends, e)
			}
		}
		return ends
	}}
}

func when(condition bool, end int) int {
	if condition {
		return end
	}
	return -1
}

func randomPattern(r *rand.Rand, depth int) slowPattern {
	word, tag, label := string(rune('a'+r.IntN(3))), string(rune('x'+r.IntN(2))), string(rune('A'+r.IntN(2)))
	if depth == 0 {
		return []slowPattern{
			slowToken("[]", func(string, string) bool { return true }),
			slowToken(`"`+word+`"`, func(w, _ string) bool { return w == word }),
			slowToken(`[word!="`+word+`" & tag="`+tag+`.*"]`, func(w, t string) bool { return w != word && t == tag }),
			slowToken(`[word="[ab]" | tag="`+tag+`"]`, func(w, t string) bool { return w != "c" || t == tag }),
			slowBracket("(<"+label+">)", label, func(_ *schemas.Sentence, b schemas.Chunk, i int) int { return when(b.Start == i, i) }),
			slowBracket("(</"+label+">)", label, func(_ *schemas.Sentence, b schemas.Chunk, i int) int { return when(b.End == i, i) }),
			slowBracket("<"+label+"/>", label, func(_ *schemas.Sentence, b schemas.Chunk, i int) int { return when(b.Start == i, b.End) }),
		}[r.IntN(7)]
	}
	a, b := randomPattern(r, r.IntN(depth)), randomPattern(r, r.IntN(depth))
	switch r.IntN(6) {
	case 0, 1:
		return slowPattern{a.text + " " + b.text, func(s *schemas.Sentence, i int) []int { return b.after(s, a.ends(s, i)) }}
	case 2:
		return slowPattern{"(" + a.text + "|" + b.text + ")", func(s *schemas.Sentence, i int) []int {
			return append(a.ends(s, i), b.ends(s, i)...)
		}}
	case 3:
		return slowBracket("<"+label+">"+a.text+"</"+label+">", label, func(s *schemas.Sentence, b schemas.Chunk, i int) int {
			return when(b.Start == i && slices.Contains(a.ends(s, i), b.End), b.End)
		})
	}
	k := r.IntN(6)
	lo, hi := []int{0, 0, 1, 2, 1, 2}[k], []int{1, 12, 12, 2, 3, 12}[k]
	return slowPattern{"(" + a.text + ")" + strings.Fields("? * + {2} {1,3} {2,}")[k], func(s *schemas.Sentence, i int) (ends []int) {
		for n, reached := 0, []int{i}; n <= hi; n, reached = n+1, a.after(s, reached) {
			if n >= lo {
				ends = append(ends, reached...)
			}
		}
		return ends
	}}
}

func randomText(r *rand.Rand, words int) string {
	text := string(rune('a'+r.IntN(3))) + "/" + string(rune('x'+r.IntN(2)))
	if words > 1 {
		left := 1 + r.IntN(words-1)
		text = randomText(r, left) + " " + randomText(r, words-left)
	}
	if r.IntN(2) == 0 {
		return fmt.Sprintf("[%c %s ]", 'A'+r.IntN(2), text)
	}
	return text
}

// matches lists the leftmost longest matches within each outer one.
func (a slowPattern) matches(s *schemas.Sentence, outer []Match) (found []Match) {
	for _, o := range outer {
		for start := o.Start; start < o.End; start++ {
			ends := slices.DeleteFunc(append(a.ends(s, start), 0), func(end int) bool { return end > o.End })
			if end := slices.Max(ends); end > start {
				found, start = append(found, Match{start, end}), end-1
			}
		}
	}
	return found
}

func TestSearchAgreesWithASlowTwin(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var hits int
	for range 3000 {
		pattern, outer := randomPattern(r, 5), randomPattern(r, 2)
		text, within := pattern.text, r.IntN(4) == 0
		if within {
			text += " within " + outer.text
		}
		q, err := Parse(text)
		if err != nil && !strings.Contains(err.Error(), " word (for a") {
			t.Fatal(err)
		} else if err != nil || q.levels[0].isPhrase {
			continue
		}
		searcher := q.NewSearcher()
		for range 10 {
			sentence := randomText(r, 1+r.IntN(9))
			s := sentenceOf(sentence)
			ranges := []Match{{0, len(s.Words)}}
			if within {
				ranges = outer.matches(s, ranges)
			}
			got, want := searcher.Find(s), pattern.matches(s, ranges)
			if hits += len(want); !slices.Equal(got, want) {
				t.Fatalf("%s in %s: got %v, want %v", text, sentence, got, want)
			}
		}
	}
	if hits < 10000 {
		t.Errorf("only %d hits were compared", hits)
	}
}

// Backtracking would not finish the first, and a search that starts anew after each match takes minutes on the second.
func TestHardPatternsOnALongSentence(t *testing.T) {
	s := sentenceOf(strings.Repeat("a ", 100000))
	for pattern, want := range map[string]int{`(("a"*)* []*)* "b"`: 0, `"a" ([]* "b")?`: 100000} {
		if got := mustParse(t, pattern).NewSearcher().Find(s); len(got) != want {
			t.Errorf("%s: %d matches", pattern, len(got))
		}
	}
}

func TestAMachineThatForgetsItsStatesFindsTheSame(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	searcher, forgot := mustParse(t, `<s> []{40} "a"`).NewSearcher(), false
	for range 1000 {
		s, before := sentenceOf(randomText(r, 60)), searcher.levels[0].machine.bytes
		if got := searcher.Find(s); (len(got) == 1) != (s.Words[40] == "a") {
			t.Fatalf("%v: %v", s.Words, got)
		}
		forgot = forgot || searcher.levels[0].machine.bytes < before
	}
	if !forgot {
		t.Error("the states were never dropped")
	}
}

func FuzzSearch(f *testing.F) {
	for _, seed := range []string{
		`New York %c`, `<A> [word="a|\w"%cd & !(tag!='x')]{1,3} </A> <B/>* within B;`, `("a"|[])+ </s> within <s/>`,
	} {
		f.Add(seed)
	}
	s := sentenceOf(randomText(rand.New(rand.NewPCG(5, 6)), 12))
	f.Fuzz(func(t *testing.T, pattern string) {
		q, err := Parse(pattern)
		if err != nil {
			if !strings.HasSuffix(err.Error(), "^") {
				t.Fatal(err)
			}
			return
		}
		for _, m := range q.NewSearcher().Find(s) {
			if m.Start >= m.End || m.End > len(s.Words) {
				t.Fatalf("faulty match %v", m)
			}
		}
	})
}
