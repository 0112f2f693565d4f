package corpus

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"

	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// described shows each sentence as its document, metadata, text and offsets.
func (r result) described() string {
	var lines []string
	for _, s := range r.sentences {
		lines = append(lines, fmt.Sprintf("%s %v %s %v %v", s.Document, s.Meta, s.Text, s.Starts, s.Ends))
	}
	return strings.Join(lines, "\n")
}

func conllu(rows ...string) string {
	for i, row := range rows {
		if f := strings.Fields(row); len(f) == 4 && row[0] != '#' {
			rows[i] = strings.Join([]string{f[0], f[1], "_", f[2], "_", "_", "_", "_", "_", f[3]}, "\t")
		}
	}
	return strings.Join(rows, "\n") + "\n\n"
}

func TestTextOffsetsAndMetadataOfTaggedInput(t *testing.T) {
	const dogs = "<s>\nDogs\tNNS\nbark\tVBP\n.\t.\n</s>\n"
	const lists = `"tokens": ["Dogs", "bark", "."], "pos": ["NNS", "VBP", "."]`
	for name, c := range map[string]struct{ text, want string }{
		"CoNLL-U comments": {
			conllu("# newdoc id = a", "# genre = news", "# sent_id = 1", "# speaker = Li", "# meta::year = 2020", "# text = Dogs  bark.",
				"1 Dogs NOUN _", "2 bark VERB SpaceAfter=No", "3 . PUNCT _", "",
				"1 Go VERB SpacesAfter=\\s\\n", "2 on ADP SpaceAfter=No", "3 ! PUNCT _", "", "# newdoc id = b", "1 Go VERB _"),
			"a map[genre:news year:2020] Dogs  bark. [] []\na map[genre:news year:2020] Go \non! [] []\nb map[]  [] []"},
		"TokenRange": {
			conllu("1-2 Du _ TokenRange=4:6", "1 De ADP _", "2 le DET _", "3-4 don't _ SpaceAfter=No|TokenRange=8:13", "3 do AUX _",
				"4 n't PART _", "5 🙂 SYM TokenRange=13:14"),
			" map[] Du  don't🙂 [4 4 8 10 13] [6 6 10 13 14]"},
		"vertical": {
			"<doc id=\"a\" year=\"2020\">\n<text genre='A &amp; B'>\n" + dogs + dogs + "</text>\n</doc>\n<doc id=\"b\">\n" + dogs + "</doc>\n",
			"a map[genre:A & B year:2020]  [] []\na map[genre:A & B year:2020]  [] []\nb map[]  [] []"},
		"XML": {
			`<x><text id="a" year="2020"><s><w pos="NNS">Dogs</w><w pos="VBP">bark</w></s></text>` +
				`<text year="2021"><s><w pos="VB">Go</w></s></text></x>`,
			"a map[year:2020]  [] []\n@84 map[year:2021]  [] []"},
		"columns": {
			"doc_id,sentence_id,token,pos,year,n\na,1,Dogs,NNS,2020,4\na,1,bark,VBP,2020,5\na,2,Go,VB,2020,2\nb,1,Go,VB,2021,2\n",
			"a map[year:2020]  [] []\na map[year:2020]  [] []\nb map[year:2021]  [] []"},
		"a sentence on each line": {
			`{"doc_id": "a", "n": 1, "year": 2020, "text": "Dogs bark.", ` + lists + "}\n" +
				`{"doc_id": "a", "n": 2, "year": 2020, ` + lists + "}\n",
			"a map[year:2020] Dogs bark. [] []\na map[year:2020]  [] []"},
		"several on a line": {
			`{"id": "a", "sentences": [{"id": 1, ` + lists + `}, {"id": 2, ` + lists + `}], "title": "[a]", "year": 2020.0}` + "\n",
			"a map[title:[a] year:2020]  [] []\na map[title:[a] year:2020]  [] []"},
		"spaCy": {
			`{"text": "🙂 Go\non. \n Go", "sents": [{"start": 0}, {"start": 11}], "tokens": [{"start": 0, "end": 1, "pos": "SYM"}, ` +
				`{"start": 2, "end": 4, "pos": "VERB"}, {"start": 4, "end": 5, "pos": "SPACE"}, {"start": 5, "end": 7, "pos": "ADP"}, ` +
				`{"start": 7, "end": 8, "pos": "PUNCT"}, {"start": 9, "end": 11, "pos": "SPACE"}, ` +
				`{"start": 11, "end": 13, "pos": "VERB"}], "id": "a"}` + "\n",
			"a map[] 🙂 Go\non. [0 2 5 7] [1 4 7 8]\na map[] Go [11] [13]"},
		"Stanza": {
			`[[{"id": [1, 2], "text": "Au", "start_char": 3, "end_char": 5}, {"id": 1, "text": "À", "upos": "ADP"}, ` +
				`{"id": 2, "text": "le", "upos": "DET"}, {"id": 3, "text": "lit", "upos": "NOUN", "start_char": 6, "end_char": 9}, ` +
				`{"id": 4, "text": "mou", "upos": "ADJ", "start_char": 10, "end_char": 13}, ` +
				`{"id": 5, "text": "!", "upos": "PUNCT", "start_char": 13, "end_char": 14}]]` + "\n",
			"@0 map[] Au lit mou! [3 3 6 10 13] [5 5 9 13 14]"},
	} {
		t.Run(name, func(t *testing.T) {
			if r, _ := sameInShards(t, Options{}, writeFile(t, t.TempDir(), "a", c.text), 1, 30); r.described() != c.want {
				t.Errorf("got\n%s\nwith %+v\nwant\n%s", r.described(), r.rejects, c.want)
			}
		})
	}
}

// placedSentences returns sentences with awkward words, spacing and metadata, in three documents.
func placedSentences(rng *rand.Rand) []schemas.Sentence {
	sentences, at := randomSentences(rng, 6), 0
	for i := range sentences {
		s := &sentences[i]
		s.Source, s.Document, s.Meta = "in", fmt.Sprint("d", i/2), map[string]string{"k" + awkwardText(rng): "v" + awkwardText(rng), "id": "x"}
		if i%2 == 1 {
			s.Meta = sentences[i-1].Meta
		}
		for w := range s.Words {
			s.Words[w] = "w" + s.Words[w] + "w"
			if w > 0 {
				s.Text += []string{"", " ", " ", "\r\n", " \u00A0\u200B"}[rng.IntN(5)]
			}
			s.Starts = append(s.Starts, at+utf8.RuneCountInString(s.Text))
			s.Text += s.Words[w]
			s.Ends = append(s.Ends, at+utf8.RuneCountInString(s.Text))
		}
		at += utf8.RuneCountInString(s.Text) + 1
	}
	return sentences
}

func TestWritersKeepTextOffsetsAndMetadata(t *testing.T) {
	dir, rng := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	for range 40 {
		want := result{sentences: placedSentences(rng)}
		for _, as := range []string{"vrt", "conllu", "jsonl", "csv"} {
			data := written(t, as, "", want.sentences)
			if r, _ := sameInShards(t, Options{}, writeFile(t, dir, "out", data), 100); r.described() != want.described() {
				t.Fatalf("%s: wrote\n%s\nread %q with %+v\nwant %q", as, data, r.described(), r.rejects, want.described())
			}
		}
	}
}

func TestOwnSentencesGetTheirDocumentsMetadata(t *testing.T) {
	dir := t.TempDir()
	m := manifest.Manifest{FormatVersion: schemas.FormatVersion}
	m.Command = "bracket"
	var want []schemas.Sentence
	counts := []int{2, 4, 0, 1, 2, 0, 1}
	// Each letter is a document of raw text, which begins where it is a capital. Z has no sentences.
	for n, part := range []string{"AaB", "bb", "bZCCc", "ZA"} {
		var sentences []schemas.Sentence
		var documents []schemas.Document
		for _, letter := range part {
			s := schemas.Sentence{Source: "in", Document: strings.ToUpper(string(letter)), Offset: int64(len(want)), Language: "en",
				Words: []string{"Go"}, Tags: []string{"VB"}, Text: "Go", Starts: []int{3}, Ends: []int{5}}
			if letter < 'a' {
				count := counts[0]
				counts = counts[1:]
				s.Meta = map[string]string{"file": "in", "n": fmt.Sprint(len(want))}
				documents = append(documents, schemas.Document{Source: s.Source, Document: s.Document, Meta: s.Meta, Sentences: int64(count)})
			} else {
				s.Meta, s.Offset = want[len(want)-1].Meta, want[len(want)-1].Offset
			}
			if letter != 'Z' {
				sentences, want = append(sentences, s), append(want, s)
			}
		}
		var table bytes.Buffer
		must(0, parquet.Write(&table, sentences, parquet.MaxRowsPerRowGroup(1)))
		m.Parts = append(m.Parts, parquetfile.PartName(partsFolder, n, "parquet"), parquetfile.PartName(documentsFolder, n, "parquet"))
		writeFile(t, dir, m.Parts[2*n], table.Bytes())
		writeFile(t, dir, m.Parts[2*n+1], must(parquetfile.Marshal(documents)))
	}
	writeFile(t, dir, manifest.Name, must(json.Marshal(m)))
	if r, shards := sameInShards(t, Options{}, dir, 1); !reflect.DeepEqual(r.sentences, want) || shards < 8 {
		t.Errorf("got in %d shards\n%+v\nwant\n%+v", shards, r.sentences, want)
	}
	mentions := must(parquetfile.Marshal([]schemas.Mention{{Text: "the old ferry"}}))
	wantError(t, Options{}, writeFile(t, dir, "mentions/part-00000.parquet", mentions), "chunkbeam's results")
}
