package annotate

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"golang.org/x/text/encoding/unicode"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// copyDocuments copies a file, in which the second word of each text is a chunk.
func copyDocuments(t *testing.T, data []byte) ([]byte, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "in")
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	layout, err := corpus.Plan(t.Context(), []string{path}, corpus.Options{}, 0)
	if err != nil {
		t.Fatal(err)
	}
	var sentences []*schemas.Sentence
	_, err = corpus.Read(t.Context(), layout.Shards[0], corpus.Options{}, corpus.Visitor{Passage: func(p *corpus.Passage) error {
		if words := strings.Fields(p.Text); len(words) > 1 {
			first, second := utf8.RuneCountInString(words[0]), utf8.RuneCountInString(words[1])
			sentences = append(sentences, &schemas.Sentence{
				Source: p.Source, Offset: p.Offset, Text: p.Text, Starts: []int{0, first + 1}, Ends: []int{first, first + 1 + second},
				Chunks: []schemas.Chunk{{Start: 1, End: 2, Label: "NP", Confidence: 0.5}},
			})
		}
		return nil
	}})
	if err = errors.Join(err, Check(t.Context(), layout.Shards[0].Pieces[0], corpus.Options{})); err != nil {
		return nil, err
	}
	c := Copier{
		Create: func(string) (store.Writer, error) { return store.Create(t.Context(), path+".out") },
		Next: func() (s *schemas.Sentence, _ error) {
			if len(sentences) > 0 {
				s, sentences = sentences[0], sentences[1:]
			}
			return s, nil
		},
	}
	if err := errors.Join(c.Copy(t.Context(), layout.Shards[0].Pieces[0]), c.Close()); err != nil {
		return nil, err
	}
	return os.ReadFile(path + ".out")
}

func TestDocumentsComeBackWithTheirChunks(t *testing.T) {
	const chunks = `[{"label":"NP","start":2,"end":6,"text":"café","confidence":0.5}]`
	quoted := `"` + strings.ReplaceAll(chunks, `"`, `""`) + `"`
	// Each ‹…› is what the copy adds.
	for _, want := range []string{
		`{"text": "🙂 café is so" ‹,"chunks":` + chunks + `›}` + "\r\n" + `{"text": null‹,"chunks":[]›}` + "\n{cut\n" + `{‹"chunks":[]›}`,
		`{"data": [{"chunks": 3, "text": "A café is so"‹,"chunkbeam_chunks":` + chunks + `›}]}`,
		"id,text‹,chunks›\r\n1,\"A café\nis so\"‹," + quoted + "›\r\n2,‹,\"[]\"›\r\nid,text‹,chunks›\n3,A café is so‹," + quoted + "›",
		"text\tchunks‹\tchunkbeam_chunks›\nA café is so\t3‹\t" + chunks + "›\n",
	} {
		var given string
		for part := range strings.SplitSeq(want, "›") {
			kept, _, _ := strings.Cut(part, "‹")
			given += kept
		}
		want = strings.NewReplacer("‹", "", "›", "").Replace(want)
		wide := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
		wideGiven, _ := wide.NewEncoder().String(given)
		wideWant, _ := wide.NewEncoder().String(want)
		for given, want := range map[string]string{given: want, want: want, wideGiven: wideWant} {
			if got, err := copyDocuments(t, []byte(given)); string(got) != want {
				t.Errorf("got %v and\n%s\nwant\n%s", err, got, want)
			}
		}
	}
	if _, err := copyDocuments(t, []byte("A café is so.\n")); err == nil || !strings.Contains(err.Error(), "phrases --each") {
		t.Errorf("a text file gives %v", err)
	}
}

func TestParquetComesBackWithAColumnOfChunks(t *testing.T) {
	type given struct {
		Text *string `parquet:"text,optional"`
		Days []int   `parquet:"days,list"`
	}
	type copied struct {
		given
		spanRow
	}
	want := []copied{
		{given{new("A café is so"), []int{1, 2}}, spanRow{[]span{{"NP", 2, 6, "café", 0.5}}}}, {given{nil, []int{}}, spanRow{[]span{}}},
	}
	var table bytes.Buffer
	if err := parquet.Write(&table, []given{want[0].given, want[1].given}); err != nil {
		t.Fatal(err)
	}
	data := table.Bytes()
	for range 2 {
		var err error
		if data, err = copyDocuments(t, data); err != nil {
			t.Fatal(err)
		}
		if got, err := parquet.Read[copied](bytes.NewReader(data), int64(len(data))); !reflect.DeepEqual(got, want) {
			t.Errorf("got %v and %+v", err, got)
		}
	}
}
