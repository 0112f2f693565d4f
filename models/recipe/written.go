package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// readAsWritten is read for files of CoNLL-U, with the tokens that raw text is to get.
// Each sentence has its Text. A contraction is split only where its parts spell it.
// Otherwise it is one token, with its first part's tag, lemma and chunk.
func (b *builder) readAsWritten(tagColumn string, names ...string) (all text, err error) {
	for _, name := range names {
		sentences, err := b.read(tagColumn, name)
		if err != nil {
			return nil, err
		}
		content, err := b.readText(name)
		if err != nil {
			return nil, err
		}
		blocks := strings.Split(strings.TrimSpace(content), "\n\n")
		if len(blocks) != len(sentences) {
			return nil, fmt.Errorf("%s: only %d of its %d sentences can be read", name, len(sentences), len(blocks))
		}
		for i, block := range blocks {
			all = append(all, asWritten(sentences[i], block))
		}
	}
	return all, nil
}

// readText returns the content of a gzipped file below the open folder.
func (b *builder) readText(name string) (string, error) {
	packed, err := os.ReadFile(filepath.Join(b.open, name))
	if err != nil {
		return "", err
	}
	unpacked, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	content, err := io.ReadAll(unpacked)
	return string(content), err
}

// asWritten takes a sentence and its lines of CoNLL-U. It uses the sentence up.
func asWritten(s schemas.Sentence, block string) schemas.Sentence {
	joined := make([]bool, len(s.Words))
	for line := range strings.Lines(block) {
		if written, ok := strings.CutPrefix(line, "# text ="); ok {
			s.Text = strings.TrimSpace(written)
		}
		var first, last int
		if _, err := fmt.Sscanf(line, "%d-%d", &first, &last); err != nil {
			continue
		}
		form := strings.Split(line, "\t")[1]
		if strings.Join(s.Words[first-1:last], "") != form {
			s.Words[first-1] = form
			for i := first; i < last; i++ {
				joined[i] = true
			}
		}
	}
	return without(s, joined)
}

// without returns a copy of a sentence that lacks some words, and any chunk of those words alone.
func without(s schemas.Sentence, dropped []bool) schemas.Sentence {
	kept := func(column []string) (values []string) {
		for i, value := range column {
			if !dropped[i] {
				values = append(values, value)
			}
		}
		return values
	}
	place := make([]int, len(dropped)+1)
	for i := range dropped {
		place[i+1] = place[i]
		if !dropped[i] {
			place[i+1]++
		}
	}
	var chunks []schemas.Chunk
	for _, c := range s.Chunks {
		c.Start, c.End = place[c.Start], place[c.End]
		if c.Start < c.End {
			chunks = append(chunks, c)
		}
	}
	s.Words, s.Tags, s.Lemmas, s.Chunks = kept(s.Words), kept(s.Tags), kept(s.Lemmas), chunks
	return s
}
