package tagmap

import (
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
)

func table(text string) keycount.Source { return keycount.Of(methodtest.Sentences(text), Counter) }

// wantPairs checks "from>to" pairs. An empty target must be unmapped.
func wantPairs(t *testing.T, m Map, pairs string) {
	t.Helper()
	for _, pair := range strings.Fields(pairs) {
		from, want, _ := strings.Cut(pair, ">")
		if got, ok := m.Lookup(from); got != want || ok != (want != "") {
			t.Errorf("%s goes to %q, want %q", from, got, want)
		}
	}
}

func TestLearn(t *testing.T) {
	// Most uses of "that" are IN, but those are explained by cs.
	from := table("the/at Ann/np Hall/np-tl Ann's/np$ de/fw-cs if/cs that/cs that/cs that/wps (/( oh/uh ?/qq #/#")
	to := table("the/DT Ann/NNP if/IN that/IN that/IN that/WDT -LRB-/-LRB- ah/UH #/#")
	m, err := Learn(from, to)
	if err != nil {
		t.Fatal(err)
	}
	reread, err := Parse(m.Format())
	if err != nil || reread.Format() != m.Format() {
		t.Fatalf("%v reading\n%s", err, m.Format())
	}
	for _, m := range []Map{m, reread} {
		wantPairs(t, m, "at>DT np>NNP cs>IN wps>WDT (>-LRB- #># np-tl>NNP np$>NNP fw-cs>IN uh>UH qq> AT>DT at-hl>DT zz>")
	}
	for _, line := range []string{"at\tDT\t1\t1.00\t\twords: the\n", "np-tl\tNNP\t1\t\t\tas np\n", "qq\t\t1\t\t\tnone\n"} {
		if !strings.Contains(m.Format(), line) {
			t.Errorf("%q is not in\n%s", line, m.Format())
		}
	}
	if _, err := Learn(from, table("的/DE")); err == nil {
		t.Error("corpora with no word in common gave a map")
	}
}

func TestParse(t *testing.T) {
	m, err := Parse("\ufeff# my own map\r\nat DT\r\n\r\n# SYM\nnp\tNNP\tany remark\nnp-tl\t\n")
	if err != nil {
		t.Fatal(err)
	}
	wantPairs(t, m, "at>DT #>SYM np>NNP np-hl>NNP np-tl>")
	for text, want := range map[string]string{"": "empty", "a\tB\nc\n": "line 2", "a B\n\na C": "line 3", "\tB\tx": "line 1"} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestBrownToPenn(t *testing.T) {
	if testing.Short() {
		t.Skip("reads the real corpora")
	}
	brown := keycount.Of(corpustest.Load(t, "brown.zip", ""), Counter)
	for _, name := range []string{"conll2000/train.txt", "ptb/train"} {
		m, err := Learn(brown, keycount.Of(corpustest.Load(t, name, ""), Counter))
		if err != nil {
			t.Fatal(err)
		}
		wantPairs(t, m, "at>DT np>NNP bez>VBZ pp$>PRP$ vbn>VBN vbd>VBD np-tl>NNP at-tl>DT cs>IN ppss+md>PRP md*>MD")
		for _, e := range m.entries {
			if e.to == "" {
				t.Errorf("%s: %s has no target", name, e.from)
			}
		}
	}
}

func TestMapperLooksAtTheWord(t *testing.T) {
	const text = "II\tIN\nII to\tTO\nII2\tRP\n* (\t-LRB-\nNN (\tNN\n"
	m, err := Parse(text)
	if err != nil || m.Format() != header+"\n"+text {
		t.Fatal(m.Format(), err)
	}
	s := methodtest.Sentence("in/II to/II To/ii TO/II-HL to/II2 to/QQ (/II (/NN")
	mapper := m.NewMapper()
	got := mapper.Append(nil, s.Words, s.Tags)
	if want := "IN TO TO TO RP QQ -LRB- NN"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
	if n := testing.AllocsPerRun(3, func() { mapper.Append(got[:0], s.Words, s.Tags) }); n > 0 {
		t.Errorf("%g allocations", n)
	}
}
