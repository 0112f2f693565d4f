package stage

import (
	"context"
	"encoding/json"

	"github.com/chunkbeam/chunkbeam/internal/base/sample"
	"github.com/chunkbeam/chunkbeam/internal/base/typedjson"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func init() {
	typedjson.Register(
		&Totals{},
		&Sentences{},
		&Documents{},
		&RepeatedIDs{},
		&Mentions{},
		&Groups{},
		&GroupedNGrams{},
		&Drafts{},
		&NGrams{},
		&Phrases{},
		&Terms{},
		&ReferenceTerms{},
		&WordTags{},
		&Forms{},
		&Pass{},
		&TagSurvey{},
		&Confidences{},
		&Review{},
		&Showcase{},
		&Labels{},
		&HitCount{},
		&HitTable{},
		&HitSample{},
		&HitLines{},
	)
}

// A Sink takes the sentences of a scan. Its exported fields travel to the
// workers. The driver's copy holds the result once the scan has been collected.
type Sink interface {
	// Open starts one unit. Several goroutines call it at once.
	Open(u *Unit) (Writer, error)
	// Merge adds the next receipt, in input order, to the result.
	Merge(ctx context.Context, r Receipt) error
}

// A sink that is a noter has a line for the job's summary, or "". A warning starts with corpus.WarningPrefix.
type noter interface{ note() string }

// A sink that is a finisher writes some parts in the driver, once every receipt is merged.
type finisher interface {
	finish(ctx context.Context) (parts []string, err error)
}

// A Table is a Sink whose units leave sorted runs of counts, which Beam groups
// by partition. Its Merge gets the receipts of the partitions.
type Table interface {
	Sink
	// Reduce sums the runs of one partition.
	Reduce(u *Unit, runs Runs) (Receipt, error)
}

// A Writer takes one unit's sentences.
type Writer interface {
	// Add may keep no slice of the batch.
	Add(batch []schemas.Sentence) error
	// Commit stores the unit's files. Its receipt is all that the sink's Merge will see.
	Commit() (Receipt, error)
}

// Receipt is what a unit or a partition leaves for a sink.
type Receipt struct {
	// Part names the file that it added to the output, if any.
	Part string `json:",omitempty"`
	// Data is a small result, and File the path of the work file that holds a large one.
	Data json.RawMessage `json:",omitempty"`
	File string          `json:",omitempty"`

	partials []Runs // of a Table's unit, by partition
}

func receiptOf(part string, data any) (Receipt, error) {
	encoded, err := json.Marshal(data)
	return Receipt{Part: part, Data: encoded}, err
}

// mergeWith decodes a receipt's data, and hands it to add.
func mergeWith[T any](r Receipt, add func(next *T)) error {
	var next T
	if err := json.Unmarshal(r.Data, &next); err != nil {
		return damaged("a receipt", err)
	}
	add(&next)
	return nil
}

func saveSample[T any](u *Unit, drawn *sample.Lowest[T]) (Receipt, error) {
	path := u.newPath()
	return Receipt{File: path}, save(u.ctx, path, drawn)
}

// mergeSample adds the sample that a unit saved.
func mergeSample[T any](ctx context.Context, r Receipt, all *sample.Lowest[T]) error {
	var next sample.Lowest[T]
	err := load(ctx, r.File, &next)
	all.Merge(&next)
	return err
}

// noResult is the Merge of a sink that only writes files.
type noResult struct{}

func (noResult) Merge(context.Context, Receipt) error { return nil }

// eachSentence is a Writer that takes one sentence at a time.
type eachSentence struct {
	add    func(*schemas.Sentence) error
	commit func() (Receipt, error)
}

func (w eachSentence) Add(batch []schemas.Sentence) error {
	for i := range batch {
		if err := w.add(&batch[i]); err != nil {
			return err
		}
	}
	return nil
}

func (w eachSentence) Commit() (Receipt, error) { return w.commit() }

// summing returns a Writer whose receipt is what add has made of a result.
func summing(result any, add func(*schemas.Sentence)) Writer {
	return eachSentence{
		add:    func(s *schemas.Sentence) error { add(s); return nil },
		commit: func() (Receipt, error) { return receiptOf("", result) },
	}
}
