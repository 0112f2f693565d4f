package stage

import (
	"context"

	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/internal/results/review"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Confidences makes a histogram of the chunks' confidences. It belongs before any cut-off.
type Confidences struct{ total calibrate.Histogram }

// Histogram returns the result.
func (c *Confidences) Histogram() *calibrate.Histogram { return &c.total }

// Open implements Sink.
func (*Confidences) Open(*Unit) (Writer, error) {
	var counter calibrate.Counter
	return eachSentence{
		add:    func(s *schemas.Sentence) error { counter.Add(calibrate.Promised(s), len(s.Words)); return nil },
		commit: func() (Receipt, error) { return receiptOf("", counter.Histogram()) },
	}, nil
}

// Merge implements Sink.
func (c *Confidences) Merge(_ context.Context, r Receipt) error { return mergeWith(r, c.total.Merge) }

// Review gathers the candidates for a review queue. It belongs before any cut-off.
type Review struct{ total review.Collector }

// Candidates returns the result.
func (v *Review) Candidates() *review.Collector { return &v.total }

// Open implements Sink.
func (*Review) Open(u *Unit) (Writer, error) {
	var candidates review.Collector
	path := u.newPath()
	return eachSentence{
		add: func(s *schemas.Sentence) error { candidates.Add(s); return nil },
		commit: func() (Receipt, error) {
			return Receipt{File: path}, writeJSON(u.ctx, path, &candidates)
		},
	}, nil
}

// Merge implements Sink.
func (v *Review) Merge(ctx context.Context, r Receipt) error {
	var next review.Collector
	err := store.ReadJSON(ctx, r.File, &next)
	v.total.Merge(&next)
	return err
}
