package corpus

import (
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// awkward holds pieces of text that mean something in some format.
var awkward = []string{
	"a", "NN", "O", "B-NP", "1", "word", "tag", "我", "é", "/", "_", "(", ")", "[", "]", "{", "}", "<", ">", "#", "|", ":", "^", ".",
	"\\", `\u{`, `\u{20}`, `"`, " ", "\t", "\n", "\r", "\x00", "\u3000", "\u00A0", "\u2028", "\uFEFF", "\uFFFD", "", "-NONE-", "-DOCSTART-",
	"====", "%%", "*x*", "<s>", "</s>", "A01", "19980101-01-001-001", "#1:1.[2]", "NP(Head:Na:", `{"words":`,
	"PAR1", "BZh9", "CHUNKS", "CLAUSE",
}

func awkwardText(rng *rand.Rand) string {
	var text string
	for range 1 + rng.IntN(3)*rng.IntN(2) {
		text += awkward[rng.IntN(len(awkward))]
	}
	return text
}

func randomSentences(rng *rand.Rand, n int) []schemas.Sentence {
	sentences := make([]schemas.Sentence, n)
	for i := range sentences {
		s := &sentences[i]
		for range 1 + rng.IntN(4) {
			s.Words, s.Tags = append(s.Words, awkwardText(rng)), append(s.Tags, awkwardText(rng))
		}
		for at := rng.IntN(3); at < len(s.Words); at += rng.IntN(2) {
			c := schemas.Chunk{Start: at, End: at + 1 + rng.IntN(len(s.Words)-at), Label: "NP", Confidence: 1}
			if label := awkwardText(rng); label != "" && rng.IntN(2) == 0 {
				c.Label = label
			}
			s.Chunks, at = append(s.Chunks, c), c.End
		}
	}
	return sentences
}

func checkRoundTrip(t *testing.T, dir, as, scheme string, sentences []schemas.Sentence) {
	t.Helper()
	data := written(t, as, scheme, sentences)
	r, err := tryRead(t, Options{}, 1<<40, writeFile(t, dir, "out", data))
	same := err == nil && len(r.sentences) == len(sentences)
	for i := 0; same && i < len(sentences); i++ {
		got, want := r.sentences[i], sentences[i]
		if as == "tagged" {
			want.Chunks = nil
		}
		same = reflect.DeepEqual([]any{got.Words, got.Tags, got.Chunks}, []any{want.Words, want.Tags, want.Chunks})
	}
	if !same {
		t.Errorf("%s %s: wrote %q\nread %q, %v, %+v, %+v", as, scheme, data, r, err, r.rejects, r.reports)
	}
}

func TestEveryWriterRoundTrips(t *testing.T) {
	dir, rng, rounds := t.TempDir(), rand.New(rand.NewPCG(1, 2)), 600
	if testing.Short() {
		rounds = 50
	}
	for i := range rounds {
		sentences := randomSentences(rng, 1+rng.IntN(3))
		for _, as := range Outputs {
			if as != "parquet" || i%10 == 0 {
				checkRoundTrip(t, dir, as, Schemes[i%len(Schemes)], sentences)
			}
		}
	}
}

func FuzzRoundTrip(f *testing.F) {
	f.Add("the", "DT", "3/4", "CD", "NP", uint8(1))
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, word1, tag1, word2, tag2, label string, shape uint8) {
		valid := func(s string) string { return strings.ToValidUTF8(s, "?") }
		s := schemas.Sentence{Words: []string{valid(word1), valid(word2)}, Tags: []string{valid(tag1), valid(tag2)}}
		if end := int(shape % 3); end > 0 && label != "" {
			s.Chunks = []schemas.Chunk{{End: end, Label: valid(label), Confidence: 1}}
		}
		checkRoundTrip(t, dir, Outputs[int(shape/3)%len(Outputs)], "", []schemas.Sentence{s})
	})
}

var barking = schemas.Sentence{
	Words:  []string{"the", "dog", "(", "3/4", `\0Mr`, "."},
	Tags:   []string{"DT", "NN", "(", "CD", "NPT", "."},
	Chunks: []schemas.Chunk{{Start: 0, End: 2, Label: "NP"}, {Start: 3, End: 4, Label: "NP"}, {Start: 4, End: 5, Label: "NP"}},
}

func TestOrdinaryWordsStayAsTheyAre(t *testing.T) {
	for as, want := range map[string]string{
		"conll":    "the DT B-NP\ndog NN I-NP\n( ( O\n3/4 CD B-NP\n\\0Mr NPT B-NP\n. . O\n\n",
		"brackets": "[NP the/DT dog/NN ] (/( [NP 3/4/CD ] [NP \\0Mr/NPT ] ./.\n",
		"tagged":   "the/DT dog/NN (/( 3/4/CD \\0Mr/NPT ./.\n",
		"penn":     `(CHUNKS (NP (DT the) (NN dog)) (\u{28} \u{28}) (NP (CD 3/4)) (NP (NPT \0Mr)) (. .))` + "\n",
	} {
		if got := string(written(t, as, "", []schemas.Sentence{barking})); got != want {
			t.Errorf("%s: got %q, want %q", as, got, want)
		}
	}
}

func TestSchemes(t *testing.T) {
	for scheme, want := range map[string]string{"iob2": "BIOBBO", "iob1": "IIOIBO", "ioe1": "IIOEIO", "ioe2": "IEOEEO", "bioes": "BEOSSO"} {
		got := ""
		for row := range strings.Lines(strings.TrimSpace(string(written(t, "conll", scheme, []schemas.Sentence{barking})))) {
			got += strings.Fields(row)[2][:1]
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", scheme, got, want)
		}
	}
}

func TestOwnRecordsKeepEveryField(t *testing.T) {
	want := []schemas.Sentence{
		{Source: "a.mrg", Offset: 70, ID: "s1", Words: []string{"Dogs", "bark"}, Tags: []string{"NNS", "VBP"}, Method: "crf",
			Chunks: []schemas.Chunk{{End: 2, Label: "X", Confidence: 0.25}}, Tree: "(S (NP (NNS Dogs)) (VP (VBP bark)))",
			Lemmas: []string{"dog", "bark"}, Document: "d1",
			Brackets: []schemas.Chunk{{End: 2, Label: "S", Confidence: 0.5}, {End: 1, Label: "NP"}}},
		{Source: "b.txt", Offset: 3, Words: []string{"No"}, Tags: []string{"UH"}},
	}
	for _, as := range []string{"parquet", "jsonl"} {
		data := written(t, as, "", want)
		if got := readText(t, Options{}, data).sentences; !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v", as, got)
		}
		readText(t, Options{Chunks: "top"}, data).want(t, "s1: [NP Dogs/NNS ] [VP bark/VBP ]\nNo/UH", 0)
	}
}

func TestParquetOfTheLibraryIsRead(t *testing.T) {
	rng, n := rand.New(rand.NewPCG(3, 4)), 70_000 // two row groups
	if testing.Short() {
		n = 500
	}
	want := randomSentences(rng, n)
	for i := range want {
		want[i].Offset = int64(i)
		for k := range want[i].Chunks {
			want[i].Chunks[k].Confidence = rng.Float64()
		}
	}
	theirs, err := parquetfile.Marshal(want)
	if err != nil {
		t.Fatal(err)
	}
	r, shards := sameInShards(t, Options{}, writeFile(t, t.TempDir(), "a.parquet", theirs), 1)
	if !reflect.DeepEqual(r.sentences, want) || shards < n/32768 {
		t.Errorf("the library's file gives other rows, in %d shards", shards)
	}
	if r := readText(t, Options{}, written(t, "parquet", "", nil)); len(r.sentences) != 0 {
		t.Errorf("an empty table gives %v", r)
	}
}

func TestWriterRefusals(t *testing.T) {
	if _, err := NewWriter(nil, "xml", ""); err == nil {
		t.Error("xml is accepted")
	}
	if _, err := NewWriter(nil, "conll", "bio3"); err == nil {
		t.Error("bio3 is accepted")
	}
	w, _ := NewWriter(nil, "conll", "")
	if err := w.Write(&schemas.Sentence{Words: []string{"untagged"}}); err == nil {
		t.Error("a sentence without tags is accepted")
	}
}
