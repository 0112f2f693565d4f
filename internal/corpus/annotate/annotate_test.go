package annotate

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type memoryFile struct{ *bytes.Buffer }

func (memoryFile) Commit() error { return nil }
func (memoryFile) Abort()        {}

func saved(t *testing.T, text string) string {
	t.Helper()
	name := filepath.Join(t.TempDir(), "corpus")
	must(t, os.WriteFile(name, []byte(text), 0o600))
	return name
}

// copied returns a file's copy. chunk gives the nth sentence its chunks, or leaves it out.
func copied(t *testing.T, text string, o Options, chunk func(n int, s *schemas.Sentence) bool) (string, error) {
	t.Helper()
	inputs := []string{saved(t, text)}
	sentences, _, err := corpus.ReadAll(t.Context(), inputs, o.Read)
	must(t, err)
	layout, err := corpus.Plan(t.Context(), inputs, o.Read, int64(len(text)/3))
	must(t, err)
	files, err := corpus.WholeFiles(layout.Shards)
	must(t, err)
	out, n := memoryFile{new(bytes.Buffer)}, 0
	c := Copier{Options: o, Create: func(string) (store.Writer, error) { return out, nil }}
	c.Next = func() (*schemas.Sentence, error) {
		for n < len(sentences) {
			if n++; chunk(n-1, &sentences[n-1]) {
				return &sentences[n-1], nil
			}
		}
		return nil, nil
	}
	if err = c.Copy(t.Context(), files[0]); err == nil {
		err = c.Close()
	}
	return out.String(), err
}

// firstTwo makes a chunk of each sentence's first two words.
func firstTwo(label string) func(int, *schemas.Sentence) bool {
	return func(_ int, s *schemas.Sentence) bool {
		s.Chunks, s.Method = []schemas.Chunk{{End: 2, Label: label, Confidence: 0.5}}, "crf"
		return true
	}
}

// The examples mark with «…» what the copy adds, and with ‹…› what it takes away.
var added, removed = regexp.MustCompile(`(?s)«(.*?)»`), regexp.MustCompile(`(?s)‹(.*?)›`)

const spans = `[{"start":0,"end":2,"label":"NP","confidence":0.5}]`

var examples = map[string]string{
	"CoNLL-U": `# newdoc id = d
# text = 我們的許可 。
1-2→我們的→_→_→_→_→_→_→_→_
1→我們→我→PRON→_→_→3→nmod→_→SpaceAfter=No«|Chunk=B-NP|ChunkConfidence=0.5»
2→的→的→PART→_→_→1→case→_→‹_›«Chunk=I-NP»
2.1→是→_→VERB→_→_→_→_→3:dep→_
3→許可→許可→NOUN→_→_→0→root→_→ChunkId=NP|Gloss=許功«|Chunk=O»

1→rejected→_→NOUN→_→_→0→root→_→_
3→sentence→_→NOUN→_→_→1→dep→_→_

# the end`,
	"CoNLL-U Plus": `# global.columns = ID FORM UPOS PARSEME:MWE« CHUNKBEAM:CHUNK»
1-2→thedog→_→_«→_»
1→the→DET→*«→B-NP»
2→dog→NOUN→*«→I-NP»
3→barks→VERB→*«→O»

`,
	"columns":             "-DOCSTART- -X-« O»\n\nThe DT« B-NP»\ndog NN« I-NP» \nbarks VBZ« O»\n\nA DT« B-NP»\ncat NN« I-NP»\n",
	"columns with chunks": "The DT B-NP« B-NP»\ndog NN I-NP« I-NP»\nbarks VBZ B-VP« O»\n\nA DT B-NP« B-NP»\ncat NN I-NP« I-NP»\n\n",
	"a table": `sentence,word,pos,note«,chunkbeam_chunk»
1,The,DT,"a, ""b""
c"«,B-NP»
1,dog,NN,«,I-NP»
1,",",",",x«,O»
sentence,word,pos,note«,chunkbeam_chunk»
2,A,DT,«,B-NP»
2,cat,NN,«,I-NP»
`,
	"R's table":            "word→pos→sentence«→chunkbeam_chunk»\n1→The→DT→1«→B-NP»\n2→dog→NN→1«→I-NP»\n3→A→DT→2«→B-NP»\n4→cat→NN→2«→I-NP»\n",
	"our CSV":              escape.CSVHeader + "\na,0,,,1,A,DT,,‹O,›«B-NP,0.5»\na,0,,,2,'-1,CD,,‹B-NP,1›«I-NP,0.5»\n",
	"a table of lists":     "tokens,pos_tags«,chunkbeam_chunk»\n\"['A', 'cat', 'sat']\",\"['DT', 'NN', 'VBD']\"«,\"['B-NP', 'I-NP', 'O']\"»\n",
	"JSON Lines":           `{"tokens": ["許", "可"], "tags": ["Na", "Nb"], "n": 1.50«,"chunks":` + spans + "»} \n\n",
	"JSON with its chunks": `{"chunks": ["B-NP", "O"], "words": ["a", "b"], "tags": ["DT", "NN"]«,"chunkbeam_chunks":` + spans + "»}\n",
	"documents": `{"sentences": [{"tokens": [{"text": "A", "pos": "DET"}, {"text": "cat", "pos": "NOUN"}]}, ` +
		`{"tokens": [{"text": "The", "pos": "DET"}, {"text": "dog", "pos": "NOUN"}]}]«,"chunkbeam_chunks":[` +
		`{"sentence":0,"start":0,"end":2,"label":"NP","confidence":0.5,"phrase":"A cat"},` +
		`{"sentence":1,"start":0,"end":2,"label":"NP","confidence":0.5,"phrase":"The dog"}]»}`,
	"vertical": `<text id="a">
<s>
«<chunk type="NP">
»<name>
AT&amp;T→NP→AT&amp;T
</name>
<g/>
shares→NNS→share
«</chunk>
»fell→VBD→fall
</s>
<s>
«<chunk type="NP">
»The→DT→the
«</chunk>
»<hi>
«<chunk type="NP" part="rest">
»dog→NN→dog
«</chunk>
»barks→VBZ→bark
</hi>
</s>
</text>`,
}

func sides(example string) (before, after string) {
	example = strings.ReplaceAll(example, "→", "\t")
	before = removed.ReplaceAllString(added.ReplaceAllString(example, ""), "$1")
	return before, removed.ReplaceAllString(added.ReplaceAllString(example, "$1"), "")
}

func TestOnlyChunksAreAdded(t *testing.T) {
	for name, example := range examples {
		for _, way := range []struct{ mark, end, encoding string }{
			{"", "\n", "utf-8"}, {"\uFEFF", "\r\n", "utf-8"}, {"", "\r", "big5"}, {"\uFEFF", "\r\n", "utf-16le"}, {"\uFEFF", "\n", "utf-16be"},
		} {
			t.Run(fmt.Sprintf("%s %+q", name, way), func(t *testing.T) {
				set, err := htmlindex.Get(way.encoding)
				must(t, err)
				before, after := sides(way.mark + strings.ReplaceAll(example, "\n", way.end))
				before, err = set.NewEncoder().String(before)
				must(t, err)
				after, err = set.NewEncoder().String(after)
				must(t, err)
				o := Options{Bracketed: true, Read: corpus.Options{Encoding: way.encoding}}
				for _, from := range []string{before, after} {
					if got, err := copied(t, from, o, firstTwo("NP")); got != after || err != nil {
						t.Errorf("got (error %v)\n%q\nwant\n%q", err, got, after)
					}
				}
			})
		}
	}
}

func TestTheCopyCutsRowsAsTheReaderDoes(t *testing.T) {
	for name, example := range map[string]string{
		"spaces for tabs":    "1→A→_→DET→_→_→_→_→_→‹_›«Chunk=B-NP|ChunkConfidence=0.5»\n2 cat _ NOUN _ _ _ _ _ ‹_›«Chunk=I-NP»\n",
		"a quote as R's":     "word,pos,note«,chunkbeam_chunk»\nA,DT,x«,B-NP»\n\"\\\"\",SYM,x«,I-NP»\ncat,NN,x«,O»\n",
		"joined with a mark": strings.Repeat("\uFEFFword,pos«,chunkbeam_chunk»\nA,DT«,B-NP»\ncat,NN«,I-NP»\n.,.«,O»\n", 2),
	} {
		before, after := sides(example)
		if got, err := copied(t, before, Options{Bracketed: true}, firstTwo("NP")); got != after {
			t.Errorf("%s: got (error %v)\n%s\nwant\n%s", name, err, got, after)
		}
	}
}

func TestOurChunksAreReplacedAndReadBack(t *testing.T) {
	for name, example := range examples {
		_, after := sides(example)
		other, err := copied(t, after, Options{Bracketed: true, OwnOutput: true}, firstTwo("XP"))
		must(t, err)
		if got, err := copied(t, other, Options{Bracketed: true, OwnOutput: true}, firstTwo("NP")); got != after || other == after {
			t.Errorf("%s: got (error %v)\n%s", name, err, got)
		}
		sentences, _, err := corpus.ReadAll(t.Context(), []string{saved(t, other)}, corpus.Options{})
		must(t, err)
		readsOurs := name != "columns with chunks" && name != "documents"
		for _, s := range sentences {
			if ours := len(s.Chunks) == 1 && s.Chunks[0].End == 2 && s.Chunks[0].Label == "XP"; !ours && readsOurs {
				t.Errorf("%s reads back as %s", name, corpus.Brackets(&s))
			}
		}
	}
}

func TestLongFilesAreEditedInBatches(t *testing.T) {
	for _, name := range []string{"CoNLL-U", "columns", "vertical", "documents"} {
		before, after := sides(strings.Repeat(examples[name]+"\n\n", batchSentences+7))
		if got, err := copied(t, before, Options{Bracketed: true}, firstTwo("NP")); got != after {
			t.Errorf("%s: the copy differs (error %v)", name, err)
		}
	}
}

func TestASampleKeepsItsSentencesWhole(t *testing.T) {
	for _, example := range []string{
		"‹# sent_id = 1\n1-2→ab→_→_→_→_→_→_→_→_\n1→a→_→DET→_→_→_→_→_→_\n2→b→_→NOUN→_→_→_→_→_→_\n\n›" +
			"# sent_id = 2\n1-2→cd→_→_→_→_→_→_→_→_\n1→c→_→DET→_→_→_→_→_→_\n2→d→_→NOUN→_→_→_→_→_→_\n2.1→e→_→X→_→_→_→_→_→_\n\n" +
			"‹# sent_id = 3\n1→f→_→NOUN→_→_→_→_→_→_\n\n›",
		"sentence,word,pos\n‹1,The,DT\n1,dog,NN\n›2,A,DT\n2,cat,NN\n‹3,A,DT\n3,cow,NN\n›",
		"<text>\n‹<s>\n<b>\nThe→DT\n</b>\ndog→NN\n</s>\n›<s n=\"2\">\nA→DT\ncat→NN\n</s>\n‹<s>\nA→DT\ncow→NN\n</s>\n›</text>\n",
	} {
		before, after := sides(example)
		if got, err := copied(t, before, Options{Sample: true}, func(n int, _ *schemas.Sentence) bool { return n == 1 }); got != after {
			t.Errorf("got (error %v)\n%s\nwant\n%s", err, got, after)
		}
	}
}

// Whatever the markup and the brackets, the copy is XML, reads back, and is the original without our lines.
func TestElementsNeverCross(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var nest func(from, to int) []schemas.Chunk
	nest = func(from, to int) (all []schemas.Chunk) {
		for from < to {
			end := from + 1 + rng.IntN(to-from)
			if rng.IntN(3) == 0 {
				all = append(append(all, schemas.Chunk{Start: from, End: end, Label: fmt.Sprint("P", rng.IntN(2)), Confidence: 1}), nest(from, end)...)
			}
			from = end
		}
		return all
	}
	const words = 7
	text := "<text>\n"
	var want [][]schemas.Chunk
	for range 400 {
		markup := nest(0, words)
		text += "<s>\n"
		for i := range words {
			for _, m := range markup {
				if m.Start == i {
					text += "<" + m.Label + ">\n"
				}
			}
			text += []string{"the\tDT\n", "dog\tNN\n", "barks\tVBZ\n"}[i%3]
			for _, m := range slices.Backward(markup) {
				if m.End == i+1 {
					text += "</" + m.Label + ">\n"
				}
			}
		}
		text, want = text+"</s>\n", append(want, nest(0, words))
	}
	text += "</text>\n"
	got, err := copied(t, text, Options{Bracketed: true}, func(n int, s *schemas.Sentence) bool {
		s.Brackets = want[n]
		return true
	})
	must(t, err)
	for decoder := xml.NewDecoder(strings.NewReader(got)); !errors.Is(err, io.EOF); _, err = decoder.Token() {
		must(t, err)
	}
	if regexp.MustCompile(`</?chunk.*\n`).ReplaceAllString(got, "") != text {
		t.Error("more than chunks has changed")
	}
	sentences, _, err := corpus.ReadAll(t.Context(), []string{saved(t, got)}, corpus.Options{Chunks: "all"})
	if err != nil || len(sentences) != len(want) {
		t.Fatalf("%d sentences, error %v", len(sentences), err)
	}
	for i, s := range sentences {
		if !slices.Equal(s.Brackets, want[i]) {
			t.Fatalf("got %v, want %v from\n%s", s.Brackets, want[i], strings.Split(got, "<s>")[i+1])
		}
	}
}

func TestFormatsWithoutRoomNameTheNearest(t *testing.T) {
	var table strings.Builder
	w, err := corpus.NewWriter(&table, "parquet", "")
	must(t, err)
	must(t, errors.Join(w.Write(&schemas.Sentence{Words: []string{"a", "b"}, Tags: []string{"DT", "NN"}}), w.Close()))
	for text, want := range map[string]string{
		"the/DT dog/NN barks/VBZ\n": "brackets", "(S (NP (DT the) (NN dog)) (VP (VBZ barks)))\n": "brackets", table.String(): "jsonl",
		`<text><s><w pos="DT">the</w> <w pos="NN">dog</w></s></text>`: "vrt", "the\tDT\ndog\tNN\n\n": "",
	} {
		layout, err := corpus.Plan(t.Context(), []string{saved(t, text)}, corpus.Options{}, 0)
		must(t, err)
		err = Check(t.Context(), layout.Shards[0].Pieces[0], corpus.Options{})
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), "nearest is --as "+want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

func TestAMissingSentenceIsAnError(t *testing.T) {
	before, _ := sides(examples["columns"])
	if _, err := copied(t, before, Options{}, func(n int, _ *schemas.Sentence) bool { return n > 0 }); err == nil {
		t.Error("the copy was made")
	}
}

// Whatever can be read is refused, or copied so that it keeps every byte in order, but for the _ of an empty cell.
func FuzzCopy(f *testing.F) {
	for _, example := range examples {
		before, after := sides(example)
		f.Add(before)
		f.Add(after)
	}
	f.Fuzz(func(t *testing.T, text string) {
		o := Options{Bracketed: true, Read: corpus.Options{Encoding: "utf-8"}}
		layout, err := corpus.Plan(t.Context(), []string{saved(t, text)}, o.Read, 0)
		must(t, err)
		if reports, err := corpus.Read(t.Context(), layout.Shards[0], o.Read, corpus.Visitor{}); err != nil || len(reports) != 1 ||
			reports[0].Skipped != "" || reports[0].Source != layout.Shards[0].Pieces[0].Source {
			t.Skip("the text is no corpus")
		}
		got, err := copied(t, text, o, func(_ int, s *schemas.Sentence) bool {
			s.Chunks, s.Brackets = []schemas.Chunk{{End: len(s.Words), Label: "NP", Confidence: 1}}, nil
			return true
		})
		if _, noRoom := errors.AsType[*NoRoomError](err); noRoom {
			t.Skip(err)
		}
		must(t, err)
		if got == "" {
			t.Fatal("the copy is empty")
		}
		if strings.Contains(strings.ToLower(text), "chunk") {
			return // chunks of ours are replaced
		}
		for _, b := range bytes.ReplaceAll([]byte(text), []byte("_"), nil) {
			at := strings.IndexByte(got, b)
			if got = got[at+1:]; at < 0 {
				t.Fatalf("%q is lost", b)
			}
		}
	})
}

func TestACopyReadsBackAsItsOriginalDid(t *testing.T) {
	texts := map[string]string{
		"ranges": "doc_id,sentence_id,token_id,token,upos\nd,1,1-2,au,NA\nd,1,1,à,ADP\nd,1,2,le,DET\n" +
			"d,1,3,lit,NOUN\nd,2,1,Va,VERB\nd,2,2,!,PUNCT\n",
		"spaced": "id,words,tags\n1,The dog barks,DT NN VBZ\n2,A cat sleeps .,DT NN VBZ .\n",
	}
	paths, err := filepath.Glob("../testdata/*/*.*")
	must(t, err)
	for _, path := range paths {
		data, err := os.ReadFile(path)
		must(t, err)
		texts[path] = string(data)
	}
	copies := 0
	for name, text := range texts {
		want, _, err := corpus.ReadAll(t.Context(), []string{saved(t, text)}, corpus.Options{})
		if err != nil || len(want) == 0 {
			continue
		}
		again, err := copied(t, text, Options{Bracketed: true}, func(_ int, s *schemas.Sentence) bool {
			s.Chunks, s.Brackets = []schemas.Chunk{{End: 1, Label: "NP", Confidence: 1}}, nil
			return true
		})
		if _, noRoom := errors.AsType[*NoRoomError](err); noRoom {
			continue
		}
		copies++
		got, rejects, readErr := corpus.ReadAll(t.Context(), []string{saved(t, again)}, corpus.Options{})
		same := func(a, b schemas.Sentence) bool {
			return slices.Equal(a.Words, b.Words) && slices.Equal(a.Tags, b.Tags) && slices.Equal(a.Lemmas, b.Lemmas) && a.ID == b.ID
		}
		if err := errors.Join(err, readErr); err != nil || !slices.EqualFunc(got, want, same) {
			t.Errorf("%s: the copy\n%.400s\ngives %v, %d of %d sentences, and %+v", name, again, err, len(got), len(want), rejects)
		}
	}
	if copies < 30 {
		t.Errorf("only %d copies", copies)
	}
}
