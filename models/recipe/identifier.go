package main

import (
	"fmt"
	"log"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/rawtext/language"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
)

// polish has raw text and no treebank. The identifier knows it, so that it does not pass as Czech.
var polish = udLanguage{code: "pl", name: "Polish"}

func (b *builder) buildIdentifier(out string) error {
	var samples []language.Sample
	tests := map[string][]string{}
	for _, l := range append(slices.Clone(udLanguages), polish) {
		sample, test, err := b.readSample(l)
		if err != nil {
			return err
		}
		samples, tests[l.code] = append(samples, sample), test
	}
	files := language.Train(samples)
	m, err := language.Load(files)
	if err != nil {
		return err
	}
	scoreIdentifier(m, tests)
	return b.writeFiles(filepath.Join(out, archive.LanguagesFile), files)
}

// readSample returns what the identifier learns of a language, and sentences to test it on.
// The treebanks are the text that is unlike the rest. Polish has its news instead.
func (b *builder) readSample(l udLanguage) (sample language.Sample, test []string, err error) {
	const mostBytes = 1 << 20 // of each file, so that no one kind of text outweighs the others
	texts, err := b.readTexts(b.textFiles(l))
	if err != nil {
		return sample, nil, err
	}
	sample.Code = l.code
	if l.code == polish.code {
		news := strings.FieldsFunc(texts[0], func(c rune) bool { return c == '\n' })
		fifth := len(news) / 5
		sample.Unlike, test, texts = news[:4*fifth], news[4*fifth:], texts[1:]
	}
	for _, content := range texts {
		lines := strings.Split(content, "\n")
		for i := 0; i < len(lines); i += 1 + len(content)/mostBytes {
			sample.Text = append(sample.Text, lines[i])
		}
	}
	if l.code == polish.code {
		return sample, test, nil
	}
	train, held, err := b.readForWords(l)
	for i, s := range train {
		// Half of the treebank joins the text, which for some languages is very small.
		if i < len(train)/2 {
			sample.Unlike = append(sample.Unlike, s.Text)
		} else {
			sample.Text = append(sample.Text, s.Text)
		}
	}
	for _, s := range held {
		test = append(test, s.Text)
	}
	return sample, test, err
}

// answers counts what a model says of a text's sentences, so many at a time.
func answers(m *language.Model, sentences []string, size int) (counts map[string]int, all float64) {
	counts = map[string]int{}
	for part := range slices.Chunk(sentences, size) {
		counts[m.Identify(strings.Join(part, " "))]++
		all++
	}
	return counts, all
}

// scoreIdentifier prints how often two sentences get their language, and
// how often two and ten are given to a neighbour by a model that lacks it.
func scoreIdentifier(m *language.Model, tests map[string][]string) {
	mean := 0.0
	for _, code := range slices.Sorted(maps.Keys(tests)) {
		counts, all := answers(m, tests[code], 2)
		right := 100 * float64(counts[code]) / all
		if code != polish.code {
			mean += right / float64(len(udLanguages))
		}
		delete(counts, code)
		line := fmt.Sprintf("%-3s two sentences %6.2f, errors %v", code, right, counts)
		for _, size := range []int{2, 10} {
			counts, all := answers(m.Without(code), tests[code], size)
			if 2*counts[code] < int(all) {
				line += fmt.Sprintf("; left out, %d pass as another in %.1f%%", size, 100-100*float64(counts[language.Other]+counts[""])/all)
			}
		}
		log.Print(line)
	}
	log.Printf("the language of two sentences is right in %.2f%%, as a mean of %d languages", mean, len(udLanguages))
}
