package steps

import (
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Batch is some sentences with the memory of their slices, which Reset reuses. The zero value is empty.
type Batch struct {
	Sentences []schemas.Sentence
	// Passages is running text, until Split has made sentences of it.
	Passages []corpus.Passage

	words, tags, texts []string
	spans              []schemas.Chunk
	offsets            []int
	bytes              int // of Passages
}

// A batch is full at so many words, or bytes of running text. So much stays in a core's cache from step to step.
const batchWords, batchBytes = 1024, 8 << 10

// Add appends a copy of a sentence.
func (b *Batch) Add(s *schemas.Sentence) {
	b.Sentences = append(b.Sentences, *s)
	own := &b.Sentences[len(b.Sentences)-1]
	own.Words, own.Tags, own.Lemmas = copyTo(&b.words, s.Words), copyTo(&b.tags, s.Tags), b.Texts(s.Lemmas)
	own.Chunks, own.Brackets = b.Spans(s.Chunks), b.Spans(s.Brackets)
	own.Starts, own.Ends = b.Offsets(s.Starts), b.Offsets(s.Ends)
}

// Lend gives a reader's empty sentence the batch's own room for words and tags, so that Add need not copy them.
func (b *Batch) Lend(s *schemas.Sentence) {
	if cap(b.words) < 2*batchWords {
		b.words, b.tags = slices.Grow(b.words, 2*batchWords), slices.Grow(b.tags, 2*batchWords)
	}
	s.Words, s.Tags = b.words[len(b.words):], b.tags[len(b.tags):]
}

// AddPassage appends a copy of a passage.
func (b *Batch) AddPassage(p *corpus.Passage) {
	const leastBytes = 16 // so that empty documents fill a batch too
	b.Passages, b.bytes = append(b.Passages, *p), b.bytes+len(p.Text)+leastBytes
}

// AddDocument appends a text that lies in no file.
func (b *Batch) AddDocument(text string) {
	b.AddPassage(&corpus.Passage{Text: text, Head: headOf(text)})
}

func headOf(text string) string {
	return strings.ToValidUTF8(text[:min(len(text), sentence.HeadBytes)], "")
}

// AddText appends a sentence that is the given text, whose words are still to be found.
func (b *Batch) AddText(s *schemas.Sentence, text string) {
	b.Add(s)
	own := &b.Sentences[len(b.Sentences)-1]
	own.Words, own.Text = nil, text
	if len(own.Starts) == 0 {
		own.Starts = b.Offsets([]int{0})
	}
}

// Full reports whether the batch is large enough to be worked on.
func (b *Batch) Full() bool { return len(b.words) >= batchWords || b.bytes >= batchBytes }

// Reset empties the batch.
func (b *Batch) Reset() {
	b.Sentences, b.Passages, b.bytes = b.Sentences[:0], b.Passages[:0], 0
	b.words, b.tags, b.texts, b.spans, b.offsets = b.words[:0], b.tags[:0], b.texts[:0], b.spans[:0], b.offsets[:0]
}

// Texts returns a copy of a list that lasts until Reset.
func (b *Batch) Texts(list []string) []string { return copyTo(&b.texts, list) }

// Spans returns a copy of a list that lasts until Reset.
func (b *Batch) Spans(list []schemas.Chunk) []schemas.Chunk { return copyTo(&b.spans, list) }

// Offsets returns a copy of a list that lasts until Reset.
func (b *Batch) Offsets(list []int) []int { return copyTo(&b.offsets, list) }

func (b *Batch) newOffsets(n int) []int {
	start := len(b.offsets)
	b.offsets = slices.Grow(b.offsets, n)[:start+n]
	return b.offsets[start : start+n : start+n]
}

func copyTo[T any](memory *[]T, list []T) []T {
	if len(list) == 0 {
		return nil
	}
	start, end := len(*memory), len(*memory)+len(list)
	if isLent := end <= cap(*memory) && &(*memory)[:end][start] == &list[0]; isLent {
		*memory = (*memory)[:end]
	} else {
		*memory = append(*memory, list...)
	}
	return (*memory)[start:end:end]
}

// keep drops the sentences that are not wanted.
func (b *Batch) keep(wanted func(*schemas.Sentence) bool) {
	kept := 0
	for i := range b.Sentences {
		if !wanted(&b.Sentences[i]) {
			continue
		}
		if kept < i {
			b.Sentences[kept] = b.Sentences[i]
		}
		kept++
	}
	b.Sentences = b.Sentences[:kept]
}
