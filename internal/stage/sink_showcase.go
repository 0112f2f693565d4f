package stage

import (
	"context"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/results/report"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Samples is how many sentences, or rejects, are kept to be shown.
const Samples = 20

// Showcase gathers what a report shows of the sentences.
type Showcase struct{ total Shown }

// Shown is the histograms of the chunks, and the first sentences.
type Shown struct {
	Histograms report.Histograms
	Samples    []schemas.Sentence
}

// Shown returns the result.
func (c *Showcase) Shown() Shown { return c.total }

// Open implements Sink.
func (*Showcase) Open(*Unit) (Writer, error) {
	var shown Shown
	return summing(&shown, func(s *schemas.Sentence) {
		shown.Histograms.Add(s.Chunks)
		if len(shown.Samples) < Samples {
			shown.Samples = append(shown.Samples, corpus.Clone(s))
		}
	}), nil
}

// Merge implements Sink.
func (c *Showcase) Merge(_ context.Context, r Receipt) error {
	return mergeWith(r, func(next *Shown) {
		c.total.Histograms.Merge(next.Histograms)
		room := Samples - len(c.total.Samples)
		c.total.Samples = append(c.total.Samples, next.Samples[:min(len(next.Samples), room)]...)
	})
}
