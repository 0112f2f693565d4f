// Package chunker brackets text or sentences with a model of chunkbeam's. It
// does not link Beam or any cloud client. For the built-in models and taggers,
// also import package models.
package chunker

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Options say how a model is applied. The zero value applies it as trained.
type Options struct {
	// Settings overrides those of the model's settings that need no training,
	// by flag name, such as "threshold" or "lexicon".
	Settings map[string]string
	// TagMap is the path of a table from the input's tags to the model's.
	TagMap string
	// MinPrecision, from 0 to 1, drops the chunks below the confidence that
	// gave this precision on the model's held-out data.
	MinPrecision float64
	// WholeSentences makes MinPrecision keep or decline sentences, not chunks.
	WholeSentences bool
	// Language is the ISO 639-1 code of all untagged text. The default is found for each document.
	Language string
	// LineEnds says whether a line end ends a "sentence" or is a "space". The default is found for each document.
	LineEnds string
}

// Chunker is a loaded model. It is safe for concurrent use.
type Chunker struct {
	library          *steps.Library
	tagged, untagged sync.Pool // of *worker
}

// worker is some steps at work in one goroutine.
type worker struct {
	steps.Chain
	batch steps.Batch
}

// Load opens the model in a folder, in the output folder of a run, or builtin:NAME.
// With an empty path, untagged text gets the built-in model of its language.
func Load(ctx context.Context, path string, o Options) (*Chunker, error) {
	library, err := steps.NewLibrary(ctx, path, steps.Options(o))
	if err != nil {
		return nil, withoutFlags(err)
	}
	c := &Chunker{library: library}
	first, err := steps.Start(ctx, library.Tagged) // which loads the model for all
	if err != nil {
		return nil, withoutFlags(err)
	}
	c.tagged.Put(&worker{Chain: first})
	return c, nil
}

// Method names the model's method, such as "crf" or "btm,ngram".
func (c *Chunker) Method() string { return c.library.Method }

// run lets fill add to a batch, runs the steps on it, and returns copies of its sentences.
func (c *Chunker) run(tagged bool, fill func(*steps.Batch)) (out []schemas.Sentence, err error) {
	idle, list := &c.tagged, c.library.Tagged
	if !tagged {
		idle = &c.untagged
		list, err = c.library.Untagged()
	}
	w, ok := idle.Get().(*worker)
	if !ok && err == nil {
		w = &worker{}
		w.Chain, err = steps.Start(context.Background(), list)
	}
	if err != nil {
		return nil, withoutFlags(err)
	}
	defer idle.Put(w)
	w.batch.Reset()
	fill(&w.batch)
	if err := w.Apply(&w.batch); err != nil {
		return nil, withoutFlags(err)
	}
	for i := range w.batch.Sentences {
		out = append(out, corpus.Clone(&w.batch.Sentences[i]))
	}
	return out, nil
}

// Bracket chunks one sentence. Without tags it tags the words first. If the
// model declines the sentence, the result has no Method.
func (c *Chunker) Bracket(words, tags []string) (schemas.Sentence, error) {
	all, err := c.BracketAll([]schemas.Sentence{{Words: words, Tags: tags}})
	if err != nil {
		return schemas.Sentence{}, err
	}
	return all[0], nil
}

// BracketAll is Bracket for a batch. It returns copies of the sentences, with all that they came with.
func (c *Chunker) BracketAll(sentences []schemas.Sentence) ([]schemas.Sentence, error) {
	lacksTags := slices.ContainsFunc(sentences, func(s schemas.Sentence) bool { return len(s.Tags) == 0 && len(s.Words) > 0 })
	return c.run(!lacksTags, func(b *steps.Batch) {
		for i := range sentences {
			b.Add(&sentences[i])
		}
	})
}

// Document is a text that has been bracketed.
type Document struct {
	// Language is an ISO 639 code. A document in a language that has no model has no sentences.
	Language string `json:"language"`
	// Sentences have the offsets of their words in the text.
	Sentences []schemas.Sentence `json:"sentences"`
}

// BracketDocument finds the language, sentences, words, tags, lemmas and chunks of a text.
func (c *Chunker) BracketDocument(text string) (Document, error) {
	all, err := c.BracketDocuments([]string{text})
	if err != nil {
		return Document{}, err
	}
	return all[0], nil
}

// BracketDocuments is BracketDocument for a batch.
func (c *Chunker) BracketDocuments(texts []string) ([]Document, error) {
	sentences, err := c.run(false, func(b *steps.Batch) {
		for _, text := range texts {
			b.AddDocument(text)
		}
	})
	var documents []Document
	for _, s := range sentences {
		if len(s.Words) == 0 { // the marker that starts a document
			documents = append(documents, Document{Language: s.Language})
			continue
		}
		last := &documents[len(documents)-1]
		last.Sentences = append(last.Sentences, s)
	}
	return documents, err
}

// BracketText is BracketDocument for a text that is taken as one sentence.
func (c *Chunker) BracketText(text string) (schemas.Sentence, error) {
	if strings.TrimSpace(text) == "" {
		return schemas.Sentence{}, nil
	}
	all, err := c.run(false, func(b *steps.Batch) { b.AddText(&schemas.Sentence{}, text) })
	if len(all) == 0 {
		return schemas.Sentence{}, err
	}
	return all[0], nil
}

// Format writes a sentence as "[NP the/DT dog/NN ] barks/VBZ".
func Format(s schemas.Sentence) string { return corpus.Brackets(&s) }
