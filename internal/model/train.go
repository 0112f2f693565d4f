package model

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model/tagext"
	"github.com/chunkbeam/chunkbeam/internal/rawtext"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Bounds on calibration. Folds are trained until about enoughHeldOut chunks
// have been held out, on at most MaxFoldSentences of the treebank.
const (
	MaxFoldSentences = 50000
	minFoldSentences = 10
	enoughHeldOut    = 15000
	blocksPerFold    = 8
)

// Task is a piece of training that needs no other, so all can run side by side.
type Task struct {
	// Member indexes Spec.Methods, or is RawTextMember.
	Member int
	// Fold is the fold to hold out and predict, or AllData for the model to keep.
	Fold int
}

// The special values of a Task's fields.
const (
	RawTextMember = -1
	AllData       = -1
)

// Tasks lists the training of a resolved spec on a corpus with so many chunked
// sentences and chunks.
func (s Spec) Tasks(sentences, chunks int64) []Task {
	var tasks []Task
	if s.RawText != "" {
		tasks = append(tasks, Task{RawTextMember, AllData})
	}
	folds := 0
	if sentences >= minFoldSentences && chunks > 0 {
		usable := chunks * min(sentences, MaxFoldSentences) / sentences
		folds = min(s.Folds, int(enoughHeldOut*int64(s.Folds)/(usable+1))+1)
	}
	for fold := AllData; fold < folds; fold++ {
		for member := range s.Methods {
			tasks = append(tasks, Task{member, fold})
		}
	}
	return tasks
}

// TaskName says what a task trains, for progress lines.
func (s Spec) TaskName(t Task) string {
	switch {
	case t.Member == RawTextMember:
		return "segmenter and tagger"
	case t.Fold == AllData:
		return s.Methods[t.Member]
	}
	return fmt.Sprintf("%s, fold %d", s.Methods[t.Member], t.Fold+1)
}

// Data gives a task the training corpus, in whichever form it needs.
type Data interface {
	// All returns every sentence in input order.
	All() ([]schemas.Sentence, error)
	// Treebank returns the chunked sentences, or MaxFoldSentences spread evenly over them.
	Treebank() ([]schemas.Sentence, error)
	// Tables returns the finished passes of a counting member, or nil to have it count All.
	Tables(member int) []keycount.Source
}

// Outcome is what a task gives: the files of a model, or a fold's predictions.
type Outcome struct {
	Files   method.Files
	HeldOut []Prediction
}

// Prediction is what a member made of a sentence that it was not trained on.
type Prediction struct {
	Words        int
	Gold, Chunks []schemas.Chunk
	Declined     bool
}

// Run does one task of a resolved spec.
func (s Spec) Run(ctx context.Context, t Task, data Data) (out Outcome, err error) {
	switch {
	case t.Member == RawTextMember:
		out.Files, err = s.trainTagger(ctx, data)
	case t.Fold == AllData:
		out.Files, err = s.trainMember(ctx, t.Member, data)
	default:
		out.HeldOut, err = s.predictFold(ctx, t, data)
	}
	if err != nil {
		return out, fmt.Errorf("training %s: %w", s.TaskName(t), err)
	}
	return out, nil
}

func (s Spec) trainTagger(ctx context.Context, data Data) (method.Files, error) {
	all, err := data.All()
	if err != nil {
		return nil, err
	}
	var treebank, tagged []schemas.Sentence
	for _, sentence := range all {
		if sentence.Method != "" {
			treebank = append(treebank, sentence)
		} else {
			tagged = append(tagged, sentence)
		}
	}
	tagger, err := rawtext.Train(ctx, s.RawText, append(treebank, tagged...), s.Options)
	if err != nil {
		return nil, err
	}
	return tagger.Save()
}

func (s Spec) trainMember(ctx context.Context, member int, data Data) (method.Files, error) {
	m := s.Members()[member]
	var trained method.Model
	var err error
	if tables := data.Tables(member); tables != nil {
		trained, err = m.Counting.Build(tables, s.Options)
	} else {
		var all []schemas.Sentence
		if all, err = data.All(); err == nil {
			trained, err = s.learn(ctx, m, s.fed(all, m.Supervised(s.Options)))
		}
	}
	if err != nil {
		return nil, err
	}
	return trained.Save()
}

// fed applies Feed to sentences in memory.
func (s Spec) fed(data []schemas.Sentence, supervised bool) []schemas.Sentence {
	fed := make([]schemas.Sentence, 0, len(data))
	for i := range data {
		s.Feed(&data[i], supervised, func(piece *schemas.Sentence) { fed = append(fed, *piece) })
	}
	return fed
}

func (s Spec) learn(ctx context.Context, m method.Method, data []schemas.Sentence) (method.Model, error) {
	if extendable(m) {
		var err error
		if data, err = tagext.Apply(data, s.Options); err != nil {
			return nil, err
		}
	}
	return m.Train(ctx, data, s.Options)
}

// predictFold trains without a fold and brackets it. A fold is made of runs of
// neighbouring sentences, so that few documents lie on both sides.
func (s Spec) predictFold(ctx context.Context, t Task, data Data) ([]Prediction, error) {
	treebank, err := data.Treebank()
	if err != nil {
		return nil, err
	}
	treebank = s.fed(treebank, true)
	var train, held []schemas.Sentence
	blocks := min(len(treebank), s.Folds*blocksPerFold)
	for i, sentence := range treebank {
		if i*blocks/len(treebank)%s.Folds == t.Fold {
			held = append(held, sentence)
		} else {
			train = append(train, sentence)
		}
	}
	trained, err := s.learn(ctx, s.Members()[t.Member], train)
	if errors.Is(err, method.ErrNoChunks) {
		return nil, nil // all the chunks of a tiny treebank are in this fold
	} else if err != nil {
		return nil, err
	}
	chunker := s.newMemberChunker(trained, true)
	predictions := make([]Prediction, len(held))
	for i, sentence := range held {
		chunks, ok := chunker.Chunk(nil, sentence.Words, sentence.Tags)
		predictions[i] = Prediction{len(sentence.Words), sentence.Chunks, chunks, !ok}
	}
	return predictions, nil
}

// Train resolves a spec and trains it on sentences in memory, task by task.
func Train(ctx context.Context, s Spec, sentences []schemas.Sentence) (*Stored, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	data := inMemory{all: sentences}
	var chunks int64
	for _, sentence := range sentences {
		if sentence.Method != "" {
			data.treebank = append(data.treebank, sentence)
			chunks += int64(len(sentence.Chunks))
		}
	}
	sample := slices.DeleteFunc(slices.Clone(data.treebank), func(s schemas.Sentence) bool { return len(s.Chunks) == 0 })
	if len(sample) == 0 {
		sample = sentences
	}
	s, _, err := s.Resolve(sample[:min(len(sample), SampleSize)])
	if err != nil {
		return nil, err
	}
	tasks := s.Tasks(int64(len(data.treebank)), chunks)
	outcomes := make([]Outcome, len(tasks))
	for i, t := range tasks {
		if outcomes[i], err = s.Run(ctx, t, data); err != nil {
			return nil, err
		}
	}
	if s.Supervised() {
		sentences = data.treebank
	}
	return s.Assemble(TagCounts(keycount.Of(sentences, ngramcount.Unigrams)), tasks, outcomes), nil
}

type inMemory struct{ all, treebank []schemas.Sentence }

func (d inMemory) All() ([]schemas.Sentence, error) { return d.all, nil }
func (d inMemory) Tables(int) []keycount.Source     { return nil }

func (d inMemory) Treebank() ([]schemas.Sentence, error) {
	var sample []schemas.Sentence
	for i, sentence := range d.treebank {
		if InFoldSample(int64(i), int64(len(d.treebank))) {
			sample = append(sample, sentence)
		}
	}
	return sample, nil
}

// InFoldSample reports whether the ith of n chunked sentences belongs to Data.Treebank.
func InFoldSample(i, n int64) bool {
	return n <= MaxFoldSentences || i*MaxFoldSentences%n < MaxFoldSentences
}
