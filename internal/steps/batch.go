package steps

import "github.com/chunkbeam/chunkbeam/schemas"

// Batch is some sentences with the memory of their slices, which Reset reuses. The zero value is empty.
type Batch struct {
	Sentences []schemas.Sentence
	// Raw says that the one word of a sentence without tags is running text.
	Raw bool

	texts   []string
	spans   []schemas.Chunk
	offsets []int
}

// batchTexts is how many words, tags and lemmas fill a batch. So many stay in a core's cache from step to step.
const batchTexts = 2048

// Add appends a copy of a sentence.
func (b *Batch) Add(s *schemas.Sentence) {
	b.Sentences = append(b.Sentences, *s)
	own := &b.Sentences[len(b.Sentences)-1]
	own.Words, own.Tags, own.Lemmas = b.Texts(s.Words), b.Texts(s.Tags), b.Texts(s.Lemmas)
	own.Chunks, own.Brackets = b.Spans(s.Chunks), b.Spans(s.Brackets)
	own.Starts, own.Ends = copyTo(&b.offsets, s.Starts), copyTo(&b.offsets, s.Ends)
}

// Full reports whether the batch is large enough to be worked on.
func (b *Batch) Full() bool { return len(b.texts) >= batchTexts }

// Reset empties the batch.
func (b *Batch) Reset() {
	b.Sentences, b.texts, b.spans, b.offsets = b.Sentences[:0], b.texts[:0], b.spans[:0], b.offsets[:0]
}

// Texts returns a copy of a list that lasts until Reset.
func (b *Batch) Texts(list []string) []string { return copyTo(&b.texts, list) }

// Spans returns a copy of a list that lasts until Reset.
func (b *Batch) Spans(list []schemas.Chunk) []schemas.Chunk { return copyTo(&b.spans, list) }

func copyTo[T any](memory *[]T, list []T) []T {
	if len(list) == 0 {
		return nil
	}
	start := len(*memory)
	*memory = append(*memory, list...)
	return (*memory)[start:len(*memory):len(*memory)]
}
