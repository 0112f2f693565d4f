package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/results/phrases"
	"github.com/chunkbeam/chunkbeam/internal/results/terms"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	_ "github.com/chunkbeam/chunkbeam/models" // whose taggers and lemmas find the words
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
)

// mostFrequencies bounds the words that are kept for a language.
const mostFrequencies = 80_000

// rebuildFrequencies counts the words of each language's general text, as terms are counted.
// It uses the taggers that this program was built with, so it comes after them.
func (b *builder) rebuildFrequencies(out string, codes []string) error {
	for _, l := range udLanguages {
		if len(codes) > 0 && !slices.Contains(codes, l.code) {
			continue
		}
		tokens, counts, err := b.countWords(l)
		if err != nil {
			return fmt.Errorf("%s: %w", l.code, err)
		}
		words := keycount.Commonest(counts)
		for i, word := range words {
			if i >= mostFrequencies || counts[word] < 2 && tokens > 500_000 || !strings.ContainsFunc(word, unicode.IsLetter) {
				delete(counts, word)
			}
		}
		packed, err := archive.Pack(&model.Stored{Files: method.Files{archive.FrequenciesName: terms.WriteFrequencies(tokens, counts)}})
		if err != nil {
			return err
		}
		log.Printf("%-4s %d of %d words, in %d tokens; %d kB", l.code, len(counts), len(words), tokens, len(packed)/1000)
		if err := os.WriteFile(filepath.Join(out, archive.FrequenciesFile(l.code)), packed, 0o644); err != nil {
			return err
		}
	}
	return nil
}

// generalText returns a language's raw text. Files on one field, such as biomedicine, would hide its terms.
// A language with none has its treebank's training text.
func (b *builder) generalText(l udLanguage) (lines []string, _ error) {
	for _, name := range b.textFiles(l) {
		isOn := func(field string) bool { return strings.Contains(name, field) }
		if slices.ContainsFunc([]string{"biomed", "plos", "laws", "government"}, isOn) {
			continue
		}
		more, err := b.readText(name)
		if err != nil {
			return nil, err
		}
		lines = slices.AppendSeq(lines, strings.Lines(more))
	}
	if lines != nil {
		return lines, nil
	}
	train, _, err := b.readLanguage(b.readAsWritten, l, "upos")
	for _, s := range train {
		lines = append(lines, s.Text)
	}
	return lines, err
}

// countWords counts each word under its lemma, and under its own spelling too for input that has no lemmas.
func (b *builder) countWords(l udLanguage) (tokens int64, counts map[string]int64, _ error) {
	lines, err := b.generalText(l)
	if err != nil {
		return 0, nil, err
	}
	text, err := steps.NewText(nil, model.Use{}, steps.Options{Language: l.code})
	if err != nil {
		return 0, nil, err
	}
	chain, err := steps.Start(b.ctx, slices.Concat(steps.List{&steps.Language{Text: text}}, text.Steps(), steps.List{&steps.Terms{}}))
	if err != nil {
		return 0, nil, err
	}
	counts = map[string]int64{}
	var batch steps.Batch
	for _, line := range lines {
		batch.Reset()
		batch.AddDocument(line)
		if err := chain.Apply(&batch); err != nil {
			return 0, nil, err
		}
		for _, s := range batch.Sentences {
			tokens += int64(len(s.Words))
			for i, word := range s.Words {
				for _, form := range slices.Compact([]string{phrases.Normal(word, true), phrases.Normal(s.Lemmas[i], true)}) {
					counts[form]++
				}
			}
		}
	}
	return tokens, counts, nil
}
