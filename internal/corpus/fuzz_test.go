package corpus

import (
	"slices"
	"testing"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// fuzzFormat checks that any bytes give an error or well-formed sentences,
// and the same ones in shards. An empty format is detected.
func fuzzFormat(f *testing.F, formats ...string) {
	for _, s := range samples {
		if i := slices.Index(formats, s.format); i >= 0 || formats[0] == "" {
			f.Add([]byte(s.text), uint8(max(i, 0)))
		}
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, data []byte, choice uint8) {
		o := Options{Format: formats[int(choice)%len(formats)]}
		r, _ := sameInShards(t, o, writeFile(t, dir, "corpus", data), 1+int64(len(data)/16))
		for i := range r.sentences {
			s := &r.sentences[i]
			checkSentence(t, s, o.Format == "raw" || o.Format == "words")
			if format := r.reports[0].Format; i > 0 && len(r.reports) == 1 && format != "jsonl" && format != "parquet" && s.Offset <= r.sentences[i-1].Offset {
				t.Errorf("offset %d follows %d", s.Offset, r.sentences[i-1].Offset)
			}
		}
	})
}

func checkSentence(t *testing.T, s *schemas.Sentence, untagged bool) {
	t.Helper()
	invalid := func(text string) bool { return !utf8.ValidString(text) }
	if len(s.Words) == 0 || len(s.Words) != len(s.Tags) && !untagged || slices.ContainsFunc(slices.Concat(s.Words, s.Tags, []string{s.ID, s.Tree}), invalid) {
		t.Fatalf("bad words or tags: %#v", s)
	}
	end := 0
	for _, c := range s.Chunks {
		if c.Start < end || c.End <= c.Start || c.End > len(s.Words) || c.Label == "" || invalid(c.Label) {
			t.Fatalf("bad chunks: %#v", s)
		}
		end = c.End
	}
	if s.Tree != "" {
		root, err := tree.Parse(s.Tree)
		if err != nil {
			t.Fatalf("%q: %v", s.Tree, err)
		}
		if words, tags := root.Tokens(nil, nil); !slices.Equal(words, s.Words) || !slices.Equal(tags, s.Tags) {
			t.Fatalf("the tree has other leaves: %#v", s)
		}
	}
}

func FuzzDetected(f *testing.F) {
	f.Add(encode(f, "big5", traditional), uint8(0))
	f.Add(encode(f, "utf-16le", traditional+"\r\n"+western), uint8(0))
	fuzzFormat(f, "")
}

func FuzzTagged(f *testing.F)    { fuzzFormat(f, "tagged", "ckip") }
func FuzzBrackets(f *testing.F)  { fuzzFormat(f, "brackets", "tsinghua", "peoples-daily") }
func FuzzPennPOS(f *testing.F)   { fuzzFormat(f, "penn-pos") }
func FuzzLOB(f *testing.F)       { fuzzFormat(f, "lob") }
func FuzzCoNLL(f *testing.F)     { fuzzFormat(f, "conll", "conllu") }
func FuzzPenn(f *testing.F)      { fuzzFormat(f, "penn") }
func FuzzSinica(f *testing.F)    { fuzzFormat(f, "sinica") }
func FuzzLancaster(f *testing.F) { fuzzFormat(f, "lancaster") }
func FuzzJSONLines(f *testing.F) { fuzzFormat(f, "jsonl") }

func FuzzRaw(f *testing.F) {
	f.Add("他說：「好！」Mr. Li left. \"Why?\" he asked.")
	dir := f.TempDir()
	visible := func(texts ...string) (runes []rune) {
		for _, text := range texts {
			runes = append(runes, slices.DeleteFunc([]rune(text), func(r rune) bool { return r <= ' ' || r == '\u3000' || r == '\u00A0' || r == '\uFEFF' })...)
		}
		return runes
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, format := range []string{"raw", "words"} {
			r, err := tryRead(t, Options{Format: format}, 1+int64(len(text)/4), writeFile(t, dir, "text", "\uFEFF"+text))
			var words []string
			for i, s := range r.sentences {
				if words = append(words, s.Words...); i > 0 && s.Offset <= r.sentences[i-1].Offset {
					t.Errorf("offset %d follows %d", s.Offset, r.sentences[i-1].Offset)
				}
			}
			if got, want := string(visible(words...)), string(visible(text)); err == nil && len(r.rejects) == 0 && got != want && format == "raw" {
				t.Errorf("got %q, want %q", got, want)
			}
		}
	})
}

func FuzzContainers(f *testing.F) {
	for _, data := range containers(f) {
		f.Add(data)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, data []byte) {
		r, _ := tryRead(t, Options{}, 1<<40, writeFile(t, dir, "corpus", data))
		for i := range r.sentences {
			checkSentence(t, &r.sentences[i], false)
		}
	})
}
