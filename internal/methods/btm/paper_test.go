package btm

import (
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// The tests of this file are the worked examples of Tsai (2005).

func dataset(t *testing.T, text string, layer int) []texttable.Table {
	t.Helper()
	root, err := tree.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	s := schemas.Sentence{Tree: text, Chunks: tree.Chunks(nil, root, "top"), Method: schemas.MethodGold}
	s.Words, s.Tags = root.Tokens(nil, nil)
	return Dataset(&s, layer)
}

func wantColumn(t *testing.T, table texttable.Table, column int, want ...string) {
	t.Helper()
	var got []string
	for _, row := range table.Rows {
		got = append(got, row[column])
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s, column %d: got %q, want %q", table.Title, column, got, want)
	}
}

func TestTables2And3(t *testing.T) {
	const figure1 = `(CLAUSE (S (Theme:NP (Property:NP‧的 (Head:Nac 電影) (Head:DE 的)) (Head:Nac 畫面))
		(Head:VH11 (Head:VH11 生動) (Head:VH11 有趣))) (PERIODCATEGORY 。))`
	tables := dataset(t, figure1, 0)
	wantColumn(t, tables[0], 0, "電影", "的", "畫面", "生動", "有趣")
	wantColumn(t, tables[0], 1, "Theme:NP", "", "", "Head:VH11", "")
	wantColumn(t, tables[0], 2, "Property:NP‧的", "", "Head:Nac", "Head:VH11", "Head:VH11")
	wantColumn(t, tables[0], 3, "Head:Nac", "Head:DE", "Head:Nac", "Head:VH11", "Head:VH11")
	// The paper's template, <Na%Na+VH11:VH11>, mixes these two POS layers.
	wantColumn(t, tables[1], 1, `<電影\的\畫面\生動\有趣>`, "<電影:的:畫面+生動:有趣>",
		`<Nac\DE\Nac\VH11\VH11>`, "<Nac:DE:Nac+VH11:VH11>", "<Nac%Nac+VH11:VH11>", "<NP+VH11>")
	wantColumn(t, dataset(t, figure1, 2)[1], 1, `<電影\的\畫面\生動\有趣>`, "<電影:的:畫面+生動:有趣>",
		`<Na\DE\Na\VH\VH>`, "<Na:DE:Na+VH:VH>", "<Na%Na+VH:VH>", "<NP+VH11>")
}

func TestTable4(t *testing.T) {
	tables := dataset(t, "( (IP (NP-SBJ (NP (PN 双方)) (ADJP (JJ 主要)) (NP (NN 代表))) (VP (VV 出场))))", 0)
	wantColumn(t, tables[1], 1, `<双方\主要\代表\出场>`, "<双方:主要:代表+出场>",
		`<PN\JJ\NN\VV>`, "<PN:JJ:NN+VV>", "<PN%NN+VV>", "<NP-SBJ+VP>")
}

func savedRows[T any](t *testing.T, m method.Model, file string) []T {
	t.Helper()
	files, err := m.Save()
	if err != nil {
		t.Fatal(err)
	}
	rows, err := parquetfile.Unmarshal[T](files[file])
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestTypeIIsFourFifths(t *testing.T) {
	const usual = "[C 而/Cb ] [XDE 家/Nc 的/DE ] [N 狗/Na ]"
	data := methodtest.Sentences("[C Cb ] [NP Nc DE Na ]", usual, usual, "[C Cb ] [XDE Nc DE ] [N Na ]", "[C Cb ] [XDE Nc DE ] [NP Na ]")
	got := savedRows[schemas.Pattern](t, methodtest.Train(t, Method, data, method.Options{}), "patterns/part-00000.parquet")
	want := []schemas.Pattern{
		{
			BLPattern: `<Cb\Nc\DE\Na>`, TLPattern: "<Cb+Nc:DE+Na>", PCPattern: "<C+XDE+N>",
			Count: 4, Total: 5, Probability: 0.8, Example: "<而+家:的+狗>",
		},
		{
			BLPattern: `<Cb\Nc\DE\Na>`, TLPattern: "<Cb+Nc:DE:Na>", PCPattern: "<C+NP>",
			Count: 1, Total: 5, Probability: 0.2, Example: "<Cb+Nc:DE:Na>",
		},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTypeIIIsTwoQuarters(t *testing.T) {
	data := methodtest.Sentences(
		"[PP P3 Dd VA DE Na ] [V VA ]",
		"[PP P3 Na ] [PP P2 VC Nb Nc DE Na ] [V VA ]",
		"[PP P3 Na ] [V VA ]",
		"[PP P3 Na ] [V VC ] [NP Na ] [V VA ]")
	got := savedRows[schemas.Template](t, methodtest.Train(t, Method, data, method.Options{}), "templates/part-00000.parquet")
	wanted := schemas.Template{Template: "<P3%Na+VA>", PCPattern: "<PP+V>", Count: 2, Total: 4, Probability: 0.5, Sources: 1}
	if !slices.Contains(got, wanted) {
		t.Errorf("%v lacks %v", got, wanted)
	}
}

func TestTable6(t *testing.T) {
	data := methodtest.Sentences("[XDE Nab VH11 DE ] [NP Nba ]", "[XDE Nac Nca Ncda DE ] [NP Nbc ]", "[NP Nab VC2 DE Nba ]")
	const sentence = "少年/Nab 時代/Nad 的/DE 史懷哲/Nba"
	m := methodtest.Train(t, Method, data, method.Options{CKIP: true})
	if got := methodtest.Bracket(m, sentence); got != "[XDE 少年 時代 的] [NP 史懷哲]" {
		t.Error(got)
	}
	s := methodtest.Sentence(sentence)
	why := m.(method.Explainer).Explain(method.NewClause(s.Words, s.Tags))
	wantColumn(t, why[0], 1, "<Na%DE+Nb>", "<Na%Nb>")
	wantColumn(t, why[0], 5, "0.67", "0.33")
	wantColumn(t, why[0], 6, "decided", "below the threshold")
	if text := texttable.Text(why); !strings.Contains(text, "<Na:Na:DE+Nb>") || !strings.Contains(text, "<少年:時代:的+史懷哲>") {
		t.Errorf("step 5 is missing from\n%s", text)
	}

	files, _ := m.Save()
	strict := methodtest.With("threshold", "0.7")
	strict.CKIP = true
	if m, err := Method.Load(files, strict); err != nil || methodtest.Bracket(m, sentence) != "declined" {
		t.Errorf("at threshold 0.7 the sentence was not declined (%v)", err)
	}
}
