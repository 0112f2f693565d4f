package dependency_test

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus/dependency"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
)

// parse reads words written as UPOS/head/relation.
func parse(text string) (words []dependency.Word) {
	for token := range strings.FieldsSeq(text) {
		parts := strings.Split(token, "/")
		head, _ := strconv.Atoi(parts[1])
		words = append(words, dependency.Word{UPOS: parts[0], Head: head, Relation: parts[2]})
	}
	return words
}

func TestRule(t *testing.T) {
	var c dependency.Chunker
	for text, want := range map[string]string{
		"": "",
		"PRON/2/nmod:poss NOUN/5/nsubj AUX/5/aux:pass PART/5/advmod VERB/0/root ADP/5/compound:prt PUNCT/5/punct": "NP 0-2 VP 2-5 PP 5-6",
		"PROPN/2/nmod:poss NOUN/0/root":                                              "NP 0-1 NP 1-2",
		"AUX/2/aux ADJ/0/root":                                                       "VP 0-1 ADJP 1-2",
		"PART/2/mark VERB/0/root PART/2/mark":                                        "VP 0-2",
		"ADV/2/advmod PART/0/root ADV/2/fixed":                                       "ADVP 0-1 ADVP 1-3",
		"AUX/5/aux ADV/5/advmod ADV/5/advmod ADV/5/advmod VERB/0/root":               "VP 0-5",
		"AUX/6/aux PUNCT/6/punct PUNCT/6/punct PUNCT/6/punct PART/6/dep VERB/0/root": "VP 0-1 VP 5-6",
	} {
		chunks, err := c.Chunks(nil, parse(text))
		var got []string
		for _, chunk := range chunks {
			got = append(got, fmt.Sprintf("%s %d-%d", chunk.Label, chunk.Start, chunk.End))
		}
		if err != nil || strings.Join(got, " ") != want {
			t.Errorf("%s: got %v, %v; want %s", text, got, err, want)
		}
	}
}

func TestHeadsThatAreNoTree(t *testing.T) {
	for text, want := range map[string]string{
		"X/0/root X/-1/dep":        "word 2 has no head",
		"X/0/root X/3/dep":         "word 2 has the head 3",
		"X/0/root X/1/dep X/0/dep": "word 3 is a second root",
		"X/0/root X/3/dep X/2/dep": "word 2 is in a cycle",
		"X/1/dep":                  "word 1 is in a cycle",
	} {
		chunks, err := new(dependency.Chunker).Chunks(nil, parse(text))
		if fault := (*dependency.Error)(nil); !errors.As(err, &fault) || !strings.HasPrefix(err.Error(), want) || chunks != nil {
			t.Errorf("%s: got %v, %v; want %s", text, chunks, err, want)
		}
	}
}

func readTreebank(t *testing.T, name string) (sentences [][]dependency.Word) {
	t.Helper()
	packed, err := os.ReadFile(filepath.Join(corpustest.Dir(t), "open", "ud", name, "test.conllu.gz"))
	if err != nil {
		t.Fatal(err)
	}
	r, err := gzip.NewReader(strings.NewReader(string(packed)))
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	for block := range strings.SplitSeq(strings.TrimSpace(string(text)), "\n\n") {
		var words []dependency.Word
		for line := range strings.Lines(block) {
			fields := strings.Split(line, "\t")
			if _, err := strconv.Atoi(fields[0]); err == nil {
				head, _ := strconv.Atoi(fields[6])
				words = append(words, dependency.Word{Form: fields[1], UPOS: fields[3], Head: head, Relation: fields[7]})
			}
		}
		sentences = append(sentences, words)
	}
	return sentences
}

func TestEqualsTheReferenceChunks(t *testing.T) {
	var c dependency.Chunker
	for name, folder := range map[string]string{"Chinese-GSD": "ud-chunks-han", "English-EWT": "ud-chunks", "German-GSD": "ud-chunks"} {
		sentences, want := readTreebank(t, name), corpustest.Load(t, "open/"+folder+"/"+name+".test.conll.gz", "")
		if len(sentences) != len(want) {
			t.Fatalf("%s: %d sentences, want %d", name, len(sentences), len(want))
		}
		for i, words := range sentences {
			if got, err := c.Chunks(nil, words); err != nil || !slices.Equal(got, want[i].Chunks) {
				t.Fatalf("%s: %v: got %v, %v; want %v", name, want[i].Words, got, err, want[i].Chunks)
			}
		}
	}
}
