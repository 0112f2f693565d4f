package textout

import (
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func output(t *testing.T, name string, sentences ...schemas.Sentence) string {
	t.Helper()
	var out strings.Builder
	w := Formats[slices.IndexFunc(Formats, func(f Format) bool { return f.Name == name })].NewWriter(&out, "")
	for _, s := range sentences {
		if err := w.Write(&s); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestDocumentsLemmasAndConfidences(t *testing.T) {
	first := schemas.Sentence{
		Source: "a.txt", Document: "A&B", ID: "s1", Method: "crf", Words: []string{"New York", "<", "-1"}, Lemmas: []string{"ny", "<", "-1"},
		Tags: []string{"PROPN", "SYM", "NUM"}, Chunks: []schemas.Chunk{{End: 2, Label: "NP", Confidence: 0.99999}},
	}
	second := schemas.Sentence{Source: "b.txt", Offset: 7, Words: []string{"書"}, Tags: []string{"Na"}}
	for name, want := range map[string]string{
		"conllu": "# newdoc id = A&B\n# sent_id = s1\n# text = New York < -1\n" +
			"1\tNew York\tny\tPROPN\tPROPN\t_\t_\t_\t_\tChunk=B-NP|ChunkConfidence=0.9999\n" +
			"2\t<\t<\tSYM\tSYM\t_\t_\t_\t_\tChunk=I-NP\n3\t-1\t-1\tNUM\tNUM\t_\t_\t_\t_\tChunk=O\n\n" +
			"# newdoc\n# text = 書\n1\t書\t_\t_\tNa\t_\t_\t_\t_\t_\n\n",
		"vrt": verticalHeader + "<text id=\"A&amp;B\">\n<s id=\"s1\">\n<chunk type=\"NP\" confidence=\"0.9999\">\n" +
			"New York\tPROPN\tny\n&lt;\tSYM\t&lt;\n</chunk>\n-1\tNUM\t-1\n</s>\n</text>\n<s>\n書\tNa\t_\n</s>\n</corpus>\n",
		"csv": "\uFEFF" + escape.CSVHeader + "\r\n" +
			"a.txt,0,A&B,s1,1,New York,PROPN,ny,B-NP,0.9999\r\na.txt,0,A&B,s1,2,<,SYM,<,I-NP,0.9999\r\n" +
			"a.txt,0,A&B,s1,3,'-1,NUM,'-1,O,\r\nb.txt,7,,,1,書,Na,,O,\r\n",
	} {
		if got := output(t, name, first, second); got != want {
			t.Errorf("%s: got\n%s\nwant\n%s", name, got, want)
		}
	}
}

func TestBracketsNest(t *testing.T) {
	span := func(start, end int, label string) schemas.Chunk {
		return schemas.Chunk{Start: start, End: end, Label: label, Confidence: 1}
	}
	s := schemas.Sentence{
		Words: []string{"a", "of", "b", "."}, Tags: []string{"N", "P", "N", "."}, Chunks: []schemas.Chunk{span(0, 3, "NP")},
		Brackets: []schemas.Chunk{span(0, 3, "NP"), span(0, 1, "NP"), span(1, 3, "PP"), span(2, 3, "NP")},
	}
	for name, want := range map[string]string{
		"brackets": "[NP [NP a/N ] [PP of/P [NP b/N ] ] ] ./.\n",
		"penn":     "(CHUNKS (NP (NP (N a)) (PP (P of) (NP (N b)))) (. .))\n",
		"conll":    "a N B-NP\nof P I-NP\nb N I-NP\n. . O\n\n",
		"vrt":      "<chunk type=\"PP\">\nof\tP\t_\n<chunk type=\"NP\">\nb\tN\t_\n</chunk>\n</chunk>\n</chunk>\n.\t.\t_\n",
	} {
		if got := output(t, name, s); !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}
