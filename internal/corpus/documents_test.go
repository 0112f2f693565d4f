package corpus

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"

	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// document is the passages of one, put together.
type document struct {
	Name, Text string
	Meta       map[string]string
}

func (r result) documents(t testing.TB) (documents []document) {
	t.Helper()
	for _, p := range r.passages {
		if p.Start == 0 {
			documents = append(documents, document{Name: p.Document, Meta: p.Meta})
		}
		d := &documents[len(documents)-1]
		if p.Start != utf8.RuneCountInString(d.Text) || len(p.Text) > 81<<10 {
			t.Fatalf("a passage of %d bytes starts at %d, after %d characters", len(p.Text), p.Start, utf8.RuneCountInString(d.Text))
		}
		d.Text += p.Text
		if !strings.HasPrefix(d.Text, p.Head) || len(p.Head) < min(len(d.Text), sentence.HeadBytes-3) {
			t.Fatalf("the head is %.40q", p.Head)
		}
	}
	return documents
}

func randomText(rng *rand.Rand, bytes int, pieces ...string) string {
	var text strings.Builder
	for text.Len() < bytes {
		text.WriteString(pieces[rng.IntN(len(pieces))])
	}
	return text.String()
}

var prosePieces = strings.Split("The ferry left |early. |Nobody waited. |and it rained |\"no,\" she said |渡船早就走了。|café 🙂 |\r\n|\n\n|"+
	"then some more words |\uFEFF", "|")

type article struct {
	ID    string    `json:"id" parquet:"id"`
	Text  *string   `json:"text" parquet:"text,optional"`
	Year  *int      `json:"year" parquet:"year,optional"`
	Score float64   `json:"score" parquet:"score"`
	Open  bool      `json:"open" parquet:"open"`
	Date  string    `json:"date" parquet:"-"`
	Time  time.Time `json:"-" parquet:"date,timestamp(millisecond)"`
	Tags  []string  `json:"tags" parquet:"tags,list"`
}

func articles() (rows []article, want []document) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 60 {
		a := article{Score: float64(i) / 4, Open: i%3 == 0, Date: "2020-01-31", Tags: []string{"news"}}
		a.Time = time.Date(2020, 1, 31, 0, 0, 0, 0, time.UTC)
		d := document{Name: fmt.Sprint(i), Meta: map[string]string{"score": fmt.Sprint(a.Score), "open": fmt.Sprint(a.Open), "date": a.Date}}
		if i%5 != 4 {
			a.ID, a.Year = fmt.Sprint("a", i), new(2000+i)
			d.Name, d.Meta["year"] = a.ID, fmt.Sprint(2000+i)
		}
		if i%7 != 3 {
			d.Text = "It was so. " + randomText(rng, []int{200, 400_000}[i/59], prosePieces...)
			a.Text = new(d.Text)
		}
		rows, want = append(rows, a), append(want, d)
	}
	return rows, want
}

func asCSV(documents []document, separator rune) []byte {
	var out bytes.Buffer
	w := csv.NewWriter(&out)
	w.Comma = separator
	must(0, w.Write([]string{"text", "id", "year", "score", "open", "date"}))
	for _, d := range documents {
		id, m := strings.TrimLeft(d.Name, "0123456789"), d.Meta
		must(0, w.Write([]string{d.Text, id, m["year"], m["score"], strings.ToUpper(m["open"]), m["date"]}))
	}
	w.Flush()
	return out.Bytes()
}

func TestEveryContainerGivesTheSamePassages(t *testing.T) {
	rows, want := articles()
	var jsonLines, table bytes.Buffer
	columns := map[string][]any{}
	for _, row := range rows {
		line := must(json.Marshal(row))
		jsonLines.Write(append(line, '\n'))
		var fields map[string]any
		must(0, json.Unmarshal(line, &fields))
		for name, value := range fields {
			columns[name] = append(columns[name], value)
		}
	}
	must(0, parquet.Write(&table, rows, parquet.MaxRowsPerRowGroup(25)))
	var cuts []int
	for name, data := range map[string][]byte{
		"lines.jsonl": jsonLines.Bytes(), "list.json": must(json.Marshal(rows)), "indented.json": must(json.MarshalIndent(rows, "", " ")),
		"wrapped.json": must(json.Marshal(map[string]any{"a": 1, "data": rows, "z": []int{1}})),
		"whole.json":   must(json.Marshal(columns)), "commas.csv": asCSV(want, ','), "tabs.tsv": asCSV(want, '\t'),
		"wide.csv": encode(t, "utf-16le", "\uFEFF"+string(asCSV(want, ';'))), "table.parquet": table.Bytes(),
		"whole.zip": zipped(map[string]string{"a.jsonl": jsonLines.String(), "LICENSE-MIT": "You may do as you like."}),
	} {
		t.Run(name, func(t *testing.T) {
			path := writeFile(t, t.TempDir(), name, data)
			r := read(t, Options{}, path)
			if got := r.documents(t); !reflect.DeepEqual(got, want) || len(r.rejects) > 0 {
				t.Fatalf("got %.30q\nwith %.80v and %+v", got, r.rejects, r.reports)
			}
			if report := r.reports[len(r.reports)-1]; report.TextColumn != "text" || report.IDColumn != "id" || report.Documents != 60 {
				t.Errorf("the report is %+v", report)
			}
			var starts []int
			for _, p := range r.passages {
				starts = append(starts, p.Start)
			}
			if cuts != nil && !slices.Equal(starts, cuts) {
				t.Errorf("passages start at %v, and elsewhere at %v", starts, cuts)
			}
			cuts = starts
			if _, shards := sameInShards(t, Options{}, path, 1000); shards < 5 && !strings.HasPrefix(name, "whole") {
				t.Errorf("only %d shards", shards)
			}
			if !strings.HasPrefix(name, "whole") && name != "table.parquet" && sameInSlices(t, Options{}, gzipFile(t, data), 1000) < 5 {
				t.Error("too few slices")
			}
		})
	}
}

func TestLongTextsAreCutByTheTextAlone(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for name, c := range map[string]struct{ text, end string }{
		"paragraphs": {"So " + randomText(rng, 600_000, prosePieces...), "\n"},
		"one line":   {strings.Repeat("Then Dr. Li left the harbour. ", 20_000), "harbour. "},
		"short ends": {strings.Repeat("the dog ran. ", 50_000), "ran. "},
		"Chinese":    {strings.Repeat("他說：「走吧。」我們就走了", 20_000), "。」"},
		"lines":      {strings.Repeat("and so it went on\r\n", 30_000), "\r\n"},
		"words":      {strings.Repeat("é🙂 and so on ", 40_000), " "},
		"no space":   {strings.Repeat("!", 600_000), "!"},
		"spooled":    {strings.Repeat("It went on for ever and ever. ", 200_000), "ever. "},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			r, shards := sameInShards(t, Options{}, writeFile(t, dir, "a.txt", "\uFEFF"+c.text), 100<<10)
			if got := r.documents(t); len(got) != 1 || got[0].Text != c.text || shards < 3 {
				t.Fatalf("%d documents in %d shards: %+v", len(got), shards, r.reports)
			}
			for _, p := range r.passages[:len(r.passages)-1] {
				if !strings.HasSuffix(p.Text, c.end) || !strings.HasPrefix(c.text[p.Offset-3:], p.Text) {
					t.Errorf("the passage at %d ends in %q", p.Offset, p.Text[len(p.Text)-20:])
				}
			}
			for name, data := range map[string][]byte{
				"b.txt": encode(t, "utf-16be", "\uFEFF"+c.text), "c.jsonl": []byte(`{"text":` + string(must(json.Marshal(c.text))) + `,"id":7}`),
			} {
				other := read(t, Options{}, writeFile(t, dir, name, data))
				same := func(a, b Passage) bool { return a.Text == b.Text && a.Start == b.Start && a.Head == b.Head }
				if !slices.EqualFunc(other.passages, r.passages, same) || name == "c.jsonl" && other.passages[0].Document != "7" {
					t.Errorf("%s gives other passages: %+v", name, other.reports)
				}
			}
		})
	}
}

func TestFieldsOfDocuments(t *testing.T) {
	for text, c := range map[string]struct {
		options Options
		want    string
	}{
		`{"doc_id": 4.0, "body": "It \ud83d\ude42 \ud83d is so.", "n": null}`: {want: `[{4 It 🙂 � is so. map[]}]`},
		"Our articles\n,content,n\n0,It is so.,1.10\n":                        {Options{TextColumn: "content"}, "[{0 It is so. map[n:1.10]}]"},
		"id, text, open\n1,It is so., True\n":                                 {want: "[{1 It is so. map[open:true]}]"},

		"text\nIt is so.\n\n\"Yes, it is.\"\n":          {want: "[{0 It is so. map[]} {1  map[]} {2 Yes, it is. map[]}]"},
		"id\ttext\n1\t\"No\", he said.\n2\tIt is so.\n": {want: `[{1 "No", he said. map[]} {2 It is so. map[]}]`},
		"id,text\n1,It is so.\nid,text\n2,It is not.\n": {want: "[{1 It is so. map[]} {2 It is not. map[]}]"},

		"text,tag\n渡船早就走了。,news\n我們只好再等一天。,life\n":   {want: "[{0 渡船早就走了。 map[tag:news]} {1 我們只好再等一天。 map[tag:life]}]"},
		`{"url": "u", "id": 1, "main": "It is so."}`: {Options{TextColumn: "main", IDColumn: "url"}, "[{u It is so. map[id:1]}]"},

		`{"text": "It is so."}` + "\n{\"text\n" + `{"text": "So on."}`: {Options{Format: "raw"}, "[{0 It is so. map[]} {2 So on. map[]}]"},
	} {
		if got := fmt.Sprint(readText(t, c.options, text).documents(t)); got != c.want {
			t.Errorf("%q gives %s, want %s", text, got, c.want)
		}
	}
	for text, cause := range map[string]string{
		`{"body": "It is so.", "abstract": "So it is."}`: "--text-column",
		`{"main": "It is so."}`:                          "--text-column",
		"key,main\n1,It is so.\n2,So it is.\n":           "--text-column",
		`[{"text": "It is so."}, {"text": "So it is."}`:  "cut short",
		"id,text\n1,It is so.\n2,\"So it is.\n":          "never closed",
		"id,text\n1,It is so.\ntext,id\nSo it is.,2\n":   "another order",
	} {
		wantError(t, Options{}, writeFile(t, t.TempDir(), "a", text), cause)
	}
}

func TestShortAndRepeatedLinesAreNoColumns(t *testing.T) {
	for _, text := range []string{
		"Nu-mi explic ce s-a întâmplat.", "Other FDNY Personnel.", "Dogs bark.", strings.Repeat("The dog barks.\n\n", 99),
		strings.Repeat("The dog barks.\nA cat sleeps.\nOne hen lays.\n\n", 99), strings.Repeat("I use and/or copy an e-mail for it\n\n", 99),
	} {
		if r := readText(t, Options{}, text); len(r.passages) != 1 {
			t.Errorf("%.40q gives %+v", text, r.reports)
		}
	}
}

func TestAWordListWithCountsIsNoText(t *testing.T) {
	wantError(t, Options{}, writeFile(t, t.TempDir(), "a.txt", strings.Repeat("渡船 3 n\n清晨 20 t\n", 3000)), "table")
}

func TestAWordSuchAsTextIsNoHeader(t *testing.T) {
	readText(t, Options{}, "Share\tVB\nthis\tDT\nstory\tNN\n.\t.\n").want(t, "Share/VB this/DT story/NN ./.", 0)
	readText(t, Options{}, "text\tVB\nme\tPRP\n.\t.\n").want(t, "text/VB me/PRP ./.", 0)
}

func TestFormatRawIsBelievedWhereNoTagIsKnown(t *testing.T) {
	const text = "See src/main/java and src/test/java for it.\n"
	wantError(t, Options{}, writeFile(t, t.TempDir(), "a", text), "tags or code")
	if r := readText(t, Options{Format: "raw"}, text); len(r.passages) != 1 {
		t.Errorf("got %+v", r.reports)
	}
}

func TestADamagedLineIsRejectedAndTheOffsetsHold(t *testing.T) {
	r := readText(t, Options{Encoding: "utf-8"}, "It is café.\r\nIt \xFF not.\r\nSo it is.")
	if len(r.passages) != 2 || r.passages[1].Start != 24 || r.passages[1].Offset != 25 || len(r.rejects) != 1 || r.rejects[0].Line != 2 {
		t.Errorf("got %+v and %+v", r.passages, r.rejects)
	}
}

func TestTagsAndMarkupAreNeverReadAsProse(t *testing.T) {
	dir := t.TempDir()
	paths := slices.Concat(must(filepath.Glob("testdata/read-or-refuse/*")), must(filepath.Glob("testdata/cases/*.*")))
	paths = slices.DeleteFunc(paths, func(path string) bool {
		// Where no tag is known, --format raw is believed.
		return regexp.MustCompile(`\.expected|\.md|lemmas-only|unknown-tagset`).MatchString(path)
	})
	for i, text := range []string{
		`{"a": 1, "b": [2]}`, "[\n  \"It is so.\",\n  \"So it is.\"\n]", "<!DOCTYPE html>\n<p>It is so, and it is not so.",
		"<doc id=1>\nIt is so, and it is not so.\n</doc>\n",
	} {
		paths = append(paths, writeFile(t, dir, fmt.Sprint(i), text))
	}
	for _, path := range paths {
		for _, o := range []Options{{}, {Format: "raw"}} {
			r, err := tryRead(t, o, 1<<40, writeFile(t, dir, "file", must(os.ReadFile(path))))
			if len(r.passages) > 0 || strings.Contains(path, "read-or") && err != nil && strings.Contains(err.Error(), "is untagged") {
				t.Errorf("%s with %+v gives %d passages and %v", path, o, len(r.passages), err)
			}
		}
	}
}

func TestAFolderIsRawUnlessItHasATaggedFile(t *testing.T) {
	files := map[string]string{
		"README.md": "These are our notes.", "a.txt": "It is so.\n", "b.txt": "", "c.txt": "and/or\n", "d.jsonl": `{"text": "So it is."}`,
		"index.csv": "file,year\na.txt,2020\nb.txt,2021\n",
	}
	tagged := maps.Clone(files)
	tagged["z.txt"] = animals
	delete(tagged, "c.txt")
	for _, pack := range []func(map[string]string) string{
		func(files map[string]string) string { return writeFile(t, t.TempDir(), "a.zip", zipped(files)) },
		func(files map[string]string) string { return writeFile(t, t.TempDir(), "a.tar", tarred(files)) },
		func(files map[string]string) string {
			dir := t.TempDir()
			for name, text := range files {
				writeFile(t, dir, name, text)
			}
			return dir
		},
	} {
		input := pack(files)
		r, _ := sameInShards(t, Options{}, input, 1)
		const want = "[{ It is so.\n map[]} {  map[]} { and/or\n map[]} {0 So it is. map[]}]"
		if got := fmt.Sprint(r.documents(t)); got != want || !must(Plan(t.Context(), []string{input}, Options{}, 0)).Raw {
			t.Errorf("got %q and %+v", got, r.reports)
		}
		r = read(t, Options{}, pack(tagged))
		r.want(t, animals, 0)
		warned := slices.DeleteFunc(r.reports, func(r Report) bool { return len(r.Notes) == 0 || !strings.HasPrefix(r.Notes[0], WarningPrefix) })
		if len(warned) != 2 || len(r.passages) > 0 {
			t.Errorf("warnings about %+v", warned)
		}
	}
}

func TestUntaggedTextIsRefusedIfNothingTakesPassages(t *testing.T) {
	_, _, err := ReadAll(t.Context(), []string{writeFile(t, t.TempDir(), "a.txt", "It is so.")}, Options{})
	if err == nil || !strings.Contains(err.Error(), "a.txt: this is untagged text") {
		t.Errorf("got %v", err)
	}
}

func FuzzDocuments(f *testing.F) {
	for _, text := range []string{
		"It is so.\r\n他說好。", `{"id": 1, "text": "It \u00e9 so.", "a": [{"b": "]"}]}` + "\n" + `{"text": null}`,
		`{"data": [{"text": "It is so."}, {"text": "So it is."}]}`, `{"text": {"0": "It is so."}}`,
		"id,text\n1,\"It \"\"is\"\"\nso.\"\n2,So it is.\n",
	} {
		f.Add(text)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text string) {
		r, _ := sameInShards(t, Options{}, writeFile(t, dir, "text", text), 1)
		for _, p := range r.passages {
			if !utf8.ValidString(fmt.Sprint(p.Text, p.Head, p.Document, p.Meta)) {
				t.Errorf("got %+v", p)
			}
		}
	})
}
