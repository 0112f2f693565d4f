package pipelines_test

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	encodings "golang.org/x/text/encoding/unicode"

	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/runners"
	"github.com/chunkbeam/chunkbeam/schemas"
)

type article struct {
	ID    string `parquet:"id" json:"id"`
	Text  string `parquet:"text" json:"text"`
	Date  string `parquet:"date" json:"date"`
	Pages int64  `parquet:"pages" json:"pages"`
}

// articles has 60 documents of two years. Every tenth is empty, and the others have 2 sentences and 20 words.
func articles() (all []article) {
	for i := range 60 {
		text := fmt.Sprintf("The café’s owner—an old friend—sold %d pies.\r\n\r\n🥧 Prices rose again this year.", i+2)
		if i%10 == 9 {
			text = ""
		}
		all = append(all, article{fmt.Sprint("a", i), text, fmt.Sprintf("%d-03-01", 2020+i/40), int64(i)})
	}
	return all
}

func asJSONLines(t *testing.T, all []article) string {
	var text strings.Builder
	for _, a := range all {
		text.Write(append(must(json.Marshal(a))(t), '\n'))
	}
	return text.String()
}

// containers returns a file of each kind with the same documents.
func containers(t *testing.T, all []article) []string {
	var table, packed, columns bytes.Buffer
	if err := parquet.Write(&columns, all); err != nil {
		t.Fatal(err)
	}
	rows := csv.NewWriter(&table)
	_ = rows.Write([]string{"id", "text", "date", "pages"})
	for _, a := range all {
		_ = rows.Write([]string{a.ID, a.Text, a.Date, fmt.Sprint(a.Pages)})
	}
	rows.Flush()
	zip := gzip.NewWriter(&packed)
	_, _ = zip.Write([]byte(asJSONLines(t, all)))
	_ = zip.Close()
	return []string{
		write(t, "a.jsonl", asJSONLines(t, all)), write(t, "a.jsonl.gz", packed.String()), write(t, "a.json", string(must(json.Marshal(all))(t))),
		write(t, "a.csv", table.String()), write(t, "a.parquet", columns.String()),
	}
}

func mentionsOf(t *testing.T, o pipelines.PhrasesOptions) ([]schemas.Mention, []schemas.Document) {
	o.Each, o.Output = true, newOutput(t)
	must(pipelines.Phrases(t.Context(), o))(t)
	mentions, documents := rowsOf[schemas.Mention](t, o.Output.Dir, "mentions"), rowsOf[schemas.Document](t, o.Output.Dir, "documents")
	for i := range mentions {
		mentions[i].Source = ""
	}
	for i := range documents {
		documents[i].Source = ""
		delete(documents[i].Meta, "file")
		delete(documents[i].Meta, "folder")
	}
	return mentions, documents
}

func TestTheSameMentionsFromEveryContainerShardSizeAndRunner(t *testing.T) {
	all := articles()
	paths := containers(t, all)
	mentions, documents := mentionsOf(t, pipelines.PhrasesOptions{Input: files(paths[0]), Nouns: true})
	if m := mentions[0]; m.Text != "The café’s owner" || m.Head != "owner" || m.Document != "a0" || m.Confidence <= 0 || m.Confidence >= 1 {
		t.Errorf("the first mention is %+v", m)
	}
	for _, m := range mentions {
		if text := all[must(strconv.Atoi(m.Document[1:]))(t)].Text; string([]rune(text)[*m.Start:*m.End]) != m.Text {
			t.Fatalf("%q is not at %d of %q", m.Text, *m.Start, text)
		}
	}
	if got := fmt.Sprint(len(documents), documents[8:10]); got !=
		"60 [{ a8 en 2 20 map[date:2020-03-01 pages:8]} { a9  0 0 map[date:2020-03-01 pages:9]}]" {
		t.Errorf("the documents are %s", got)
	}
	engines := []pipelines.Engine{{ShardSize: 700}, {ShardSize: 2000, Runner: must(runners.New(runners.Config{Name: "prism"}))(t)}}
	for i, path := range paths {
		for _, engine := range engines[:max(1, len(engines)-i)] {
			gotMentions, gotDocuments := mentionsOf(t, pipelines.PhrasesOptions{Engine: engine, Input: files(path), Nouns: true})
			if !reflect.DeepEqual(gotMentions, mentions) || !reflect.DeepEqual(gotDocuments, documents) {
				t.Errorf("%s in shards of %d gives %d mentions and %d documents, or others",
					path, engine.ShardSize, len(gotMentions), len(gotDocuments))
			}
		}
	}
}

func randomText(r *rand.Rand, pieces int) string {
	common := []string{
		"the", "Dog", "isn't", " ", " ", " ", ". ", "\n", "\r\n", "\r", "\n\n",
		"!", "é", "e\u0301", "我们", "。", "👩🏽‍🚒", "\u200b", "\u00a0", "\u00ad",
		"\t", "http://a.example/b", "“", "”", "3.5", "\u2028", "-", "\ufeff",
	}
	text := []byte("Some text. ")
	for range pieces {
		if c := rune(0x20 + r.IntN(1<<(7+r.IntN(11)))); r.IntN(6) == 0 && utf8.ValidRune(c) {
			text = utf8.AppendRune(text, c)
		} else {
			text = append(text, common[r.IntN(len(common))]...)
		}
	}
	return string(text)
}

func checkOffsets(t *testing.T, text string, sentences []schemas.Sentence) {
	t.Helper()
	runes, at := []rune(text), 0
	isVisible := func(r rune) bool {
		return unicode.IsGraphic(r) && !unicode.In(r, unicode.Z, unicode.Variation_Selector)
	}
	for _, s := range sentences {
		for i, word := range s.Words {
			if s.Starts[i] < at || string(runes[s.Starts[i]:s.Ends[i]]) != word || slices.ContainsFunc(runes[at:s.Starts[i]], isVisible) {
				t.Fatalf("%q is at %d, after %d, in %q", word, s.Starts[i], at, s.Text)
			}
			at = s.Ends[i]
		}
		if s.Text != string(runes[s.Starts[0]:at]) {
			t.Fatalf("the text is %q, and the words %q", s.Text, s.Words)
		}
	}
	if slices.ContainsFunc(runes[at:], isVisible) {
		t.Fatalf("%.100q is left over", string(runes[at:]))
	}
}

func TestEveryWordIsAPieceOfItsDocument(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	convert := func(path, language string, shardSize int64) []schemas.Sentence {
		o := pipelines.ConvertOptions{Input: files(path), Output: newOutput(t)}
		o.Input.Format, o.Input.Language, o.ShardSize = map[string]string{".txt": "raw"}[filepath.Ext(path)], language, shardSize
		must(pipelines.Convert(t.Context(), o))(t)
		return rowsOf[schemas.Sentence](t, o.Output.Dir, "sentences")
	}
	var all []article
	for i := range 150 {
		all = append(all, article{ID: strconv.Itoa(i), Text: randomText(r, r.IntN(80))})
	}
	for _, language := range languagesToTry {
		sentences := convert(write(t, "random.jsonl", asJSONLines(t, all)), language, 0)
		for _, a := range all {
			checkOffsets(t, a.Text, slices.DeleteFunc(slices.Clone(sentences), func(s schemas.Sentence) bool { return s.Document != a.ID }))
		}
	}
	long := randomText(r, 90_000)
	whole := convert(write(t, "long.txt", "\ufeff"+long), "en", 0)
	checkOffsets(t, long, whole)
	wide := must(encodings.UTF16(encodings.LittleEndian, encodings.UseBOM).NewEncoder().String(long))(t)
	for path, shardSize := range map[string]int64{write(t, "split.txt", long): 20_000, write(t, "wide.txt", wide): 0} {
		sameWords := func(a, b schemas.Sentence) bool {
			return slices.Equal(a.Words, b.Words) && slices.Equal(a.Starts, b.Starts)
		}
		if !slices.EqualFunc(convert(path, "en", shardSize), whole, sameWords) {
			t.Errorf("%s gives other sentences", filepath.Base(path))
		}
	}
}

var languagesToTry = []string{"en", "zh", "yue", "ja", "th"}

func TestWhereAndBy(t *testing.T) {
	raw, own := files(containers(t, articles())[0]), newOutput(t)
	must(pipelines.Bracket(t.Context(), pipelines.BracketOptions{Engine: pipelines.Engine{ShardSize: 900}, Input: raw, Output: own}))(t)
	for _, in := range []pipelines.Input{raw, files(own.Dir)} {
		search := pipelines.SearchOptions{Pattern: "pies", Input: in, Grouping: pipelines.Grouping{By: "year"}}
		want := []schemas.Group{{Group: "2020", Count: 36, Words: 720, PerMillion: 50_000},
			{Group: "2021", Count: 18, Words: 360, PerMillion: 50_000}}
		if got := must(pipelines.Search(t.Context(), search))(t).Groups; !slices.Equal(got, want) {
			t.Errorf("search: got %v", got)
		}

		list := pipelines.PhrasesOptions{Input: in, Nouns: true, MinWords: 4, Grouping: pipelines.Grouping{By: "year"}}
		list.Where = []string{"pages=0", "pages=1", "pages=50", "month=2020-03"}
		if got := must(pipelines.Phrases(t.Context(), list))(t).Phrases; len(got) != 1 || got[0].Count != 2 || got[0].Group != "2020" {
			t.Errorf("phrases: got %+v", got)
		}

		count := pipelines.CountOptions{Input: in, Output: newOutput(t), Grouping: pipelines.Grouping{By: "year"}}
		must(pipelines.Count(t.Context(), count))(t)
		stops := slices.DeleteFunc(rowsOf[schemas.GroupNGram](t, count.Output.Dir, "pos_ngrams"), func(g schemas.GroupNGram) bool {
			return g.Group != "2021" || !slices.Equal(g.Tags, []string{"."})
		})
		if len(stops) != 1 || stops[0].Count != 36 || stops[0].PerMillion != 100_000 {
			t.Errorf("count: got %+v", stops)
		}

		list.Where = []string{"genre=news"}
		_, err := pipelines.Phrases(t.Context(), list)
		wantError(t, err, `"genre"`, "date, document, file", "pages")
		list.Where = []string{"year=1999"}
		_, err = pipelines.Phrases(t.Context(), list)
		wantError(t, err, "meets --where", `"2020" "2021"`)
	}
}

func TestADocumentThatSpansShardsHasOneRow(t *testing.T) {
	sentence := "A\tDT\ndog\tNN\nbarks\tVBZ\n"
	var text string
	for i, n := range []int{200, 1, 1, 1, 90, 3} {
		text += fmt.Sprintf("<text id=\"t%d\" genre=\"g%d\">\n%s</text>\n", i, i, strings.Repeat("<s>\n"+sentence+"</s>\n", n))
	}
	o := pipelines.BracketOptions{Engine: pipelines.Engine{ShardSize: 1000}, Input: files(write(t, "a.vrt", text)), Output: newOutput(t)}
	must(pipelines.Bracket(t.Context(), o))(t)
	var got []string
	for _, d := range rowsOf[schemas.Document](t, o.Output.Dir, "documents") {
		got = append(got, fmt.Sprintf("%s %s %d %s", d.Document, d.Language, d.Sentences, d.Meta["genre"]))
	}
	if strings.Join(got, ", ") != "t0 en 200 g0, t1 en 1 g1, t2 en 1 g2, t3 en 1 g3, t4 en 90 g4, t5 en 3 g5" {
		t.Errorf("got %q", got)
	}
}

func TestMentionsUnderALeastCount(t *testing.T) {
	o := pipelines.PhrasesOptions{Input: files(containers(t, articles())[0]), Nouns: true}
	o.MinCount = 2
	mentions, _ := mentionsOf(t, o)
	isRare := func(m schemas.Mention) bool { return m.Head == "pies" }
	if len(mentions) < 3*54 || slices.ContainsFunc(mentions, isRare) {
		t.Errorf("there are %d mentions, or rare ones", len(mentions))
	}
}

const polish = "Wczoraj wieczorem poszliśmy z przyjaciółmi do małej restauracji nad rzeką. Jedzenie było bardzo smaczne, a obsługa miła."

func TestDocumentsThatCannotBeServedOrToldApartAreReported(t *testing.T) {
	all := append(articles()[:5], article{ID: "a1", Text: polish})
	o := pipelines.BracketOptions{Input: files(write(t, "a.jsonl", asJSONLines(t, all))), Output: newOutput(t)}
	warnings := strings.Join(must(pipelines.Bracket(t.Context(), o))(t).Warnings, "\n")
	if !strings.Contains(warnings, "1 in Polish") || !strings.Contains(warnings, `repeated: 1, such as ["a1"]`) {
		t.Errorf("the warnings are %q", warnings)
	}
	if last := rowsOf[schemas.Document](t, o.Output.Dir, "documents")[5]; last.Language != "pl" || last.Sentences != 0 {
		t.Errorf("got %+v", last)
	}
	o.Input, o.Output = files(write(t, "a.jsonl", asJSONLines(t, all[4:]))), newOutput(t)
	_, err := pipelines.Bracket(t.Context(), o)
	wantError(t, err, "most of", "Polish")
}

func TestRetagKeepsTheWordsAndIgnoresTheTags(t *testing.T) {
	var out strings.Builder
	o := pipelines.BracketOptions{Input: files(write(t, "a.txt", "The/x1 old/x2 dog/x3 barked/x4 ./x5\n")), Output: pipelines.Output{Dir: "-"}}
	o.Input.Retag, o.Input.Format, o.Stdout = true, "tagged", &out
	must(pipelines.Bracket(t.Context(), o))(t)
	if want := "[NP The/DT old/JJ dog/NN ] [VP barked/VBD ] ./.\n"; out.String() != want {
		t.Errorf("got %q", out.String())
	}
}
