package nominal

import "github.com/chunkbeam/chunkbeam/schemas"

// Mention returns a chunk of the sentence as a row of the mentions table.
func (n *Sentence) Mention(c schemas.Chunk, language string) schemas.Mention {
	m := schemas.Mention{
		Source: n.Source, Document: n.Document, Label: c.Label, Confidence: c.Confidence,
		Text: n.Places().Phrase(c.Start, c.End), Head: n.Words[n.Head(c, language)],
	}
	if len(n.Starts) > 0 {
		offsets := &[2]int64{int64(n.Starts[c.Start]), int64(n.Ends[c.End-1])}
		m.Start, m.End = &offsets[0], &offsets[1]
	}
	if len(n.Lemmas) > 0 {
		m.Lemma = n.Places().Join(n.Lemmas, c.Start, c.End)
	}
	return m
}
