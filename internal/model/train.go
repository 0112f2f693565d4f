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
	// bracketsPerChunk is about how many brackets a tree has for each chunk of its top layer.
	bracketsPerChunk = 3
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

// Size is how much chunked text a corpus has.
type Size struct{ Sentences, Chunks, Files int64 }

// Tasks lists the training of a resolved spec on a corpus.
func (s Spec) Tasks(size Size) []Task {
	var tasks []Task
	if s.RawText != "" {
		tasks = append(tasks, Task{RawTextMember, AllData})
	}
	folds := 0
	if size.Sentences >= minFoldSentences && size.Chunks > 0 {
		usable := size.Chunks * min(size.Sentences, MaxFoldSentences) / size.Sentences
		if s.Nested() {
			usable *= bracketsPerChunk
		}
		folds = int(enoughHeldOut*int64(s.Folds)/(usable+1)) + 1
		if size.Files <= 2*int64(s.Folds) { // so few that one fold would not speak for all
			folds = max(folds, int(size.Files))
		}
		folds = min(folds, s.Folds)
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

// Outcome is what a task gives: the files of a model, or a fold's predictions.
type Outcome struct {
	Files   method.Files
	HeldOut []Prediction
	// HeldOutBy says what the folds kept together: files, documents or passages.
	HeldOutBy string
}

// Prediction is what a member made of a sentence that it was not trained on.
type Prediction struct {
	Words        int
	Gold, Chunks []schemas.Chunk
	Declined     bool
	// Tags is set if Gold and Chunks are brackets of every depth.
	Tags []string
}

func (s Spec) newPrediction(gold, predicted *schemas.Sentence) Prediction {
	p := Prediction{Words: len(gold.Words), Gold: gold.Chunks, Chunks: slices.Clone(predicted.Chunks), Declined: predicted.Method == ""}
	if s.Nested() {
		p.Gold, p.Chunks, p.Tags = gold.Brackets, slices.Clone(predicted.Brackets), gold.Tags
	}
	return p
}

// Run does one task of a resolved spec.
func (s Spec) Run(ctx context.Context, t Task, data *Data) (out Outcome, err error) {
	switch {
	case t.Member == RawTextMember:
		out.Files, err = s.trainTagger(ctx, data)
	case t.Fold == AllData:
		out.Files, err = s.trainMember(ctx, t.Member, data)
	default:
		out, err = s.predictFold(ctx, t, data)
	}
	if err != nil {
		return out, fmt.Errorf("training %s: %w", s.TaskName(t), err)
	}
	return out, nil
}

func (s Spec) trainTagger(ctx context.Context, data *Data) (method.Files, error) {
	all, err := data.All()
	if err != nil {
		return nil, err
	}
	if len(all) == 0 {
		all, err = data.taught(ctx, s)
		if err != nil {
			return nil, err
		}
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

func (s Spec) trainMember(ctx context.Context, member int, data *Data) (method.Files, error) {
	trained, err := s.learnAll(ctx, member, data)
	if err != nil {
		return nil, err
	}
	return trained.Save()
}

func (s Spec) learnAll(ctx context.Context, member int, data *Data) (method.Model, error) {
	m := s.Members()[member]
	if data.Tables != nil {
		if tables := data.Tables(member); tables != nil {
			return m.Counting.Build(tables, s.Options)
		}
	}
	all, err := data.All()
	if err != nil {
		return nil, err
	}
	retagged, err := data.withTaggerErrors(ctx, s)
	if err != nil {
		return nil, err
	}
	taught, err := data.taught(ctx, s)
	if err != nil {
		return nil, err
	}
	return s.learn(ctx, m, all, retagged, taught)
}

// fed applies Feed to sentences in memory.
func (s Spec) fed(data []schemas.Sentence, supervised bool) []schemas.Sentence {
	fed := make([]schemas.Sentence, 0, len(data))
	for i := range data {
		s.Feed(&data[i], supervised, func(piece *schemas.Sentence) { fed = append(fed, *piece) })
	}
	return fed
}

func (s Spec) learn(ctx context.Context, m method.Method, data, retagged, taught []schemas.Sentence) (method.Model, error) {
	if s.isLearner(m) {
		data = slices.Concat(data, retagged)
	}
	data, o := s.withTaught(m, data, taught)
	if s.isLearner(m) && s.PlainMarks {
		respell(data)
	}
	data = s.fed(data, m.Supervised(s.Options))
	if extendable(m) {
		var err error
		data, err = tagext.Apply(data, s.Options)
		if err != nil {
			return nil, err
		}
	}
	return m.Train(ctx, data, o)
}

// predictFold trains without a fold and brackets it, with a tagger's errors if the spec asks for them.
func (s Spec) predictFold(ctx context.Context, t Task, data *Data) (out Outcome, err error) {
	treebank, err := data.Treebank()
	if err != nil {
		return out, err
	}
	retagged, err := data.withTaggerErrors(ctx, s)
	if err != nil {
		return out, err
	}
	var assigned []int
	assigned, out.HeldOutBy = assignFolds(treebank, s.Folds)
	train, test := split(treebank, assigned, t.Fold)
	if retagged != nil {
		retagged, test = split(retagged, assigned, t.Fold)
	}
	if len(test) == 0 {
		return out, nil
	}
	taught, err := data.taught(ctx, s)
	if err != nil {
		return out, err
	}
	trained, err := s.learn(ctx, s.Members()[t.Member], train, retagged, foldSample(taught))
	if errors.Is(err, method.ErrNoChunks) {
		return out, nil // all the chunks of a tiny treebank are in this fold
	} else if err != nil {
		return out, err
	}
	chunker := s.newMemberChunker(t.Member, trained, true)
	for _, gold := range s.fed(test, true) {
		chunks, ok := chunker.Chunk(nil, method.NewClause(gold.Words, gold.Tags))
		predicted := schemas.Sentence{Chunks: chunks}
		if ok {
			predicted.Method = s.Methods[t.Member]
			if s.Nested() {
				predicted.Brackets = chunker.Brackets(nil)
			}
		}
		out.HeldOut = append(out.HeldOut, s.newPrediction(&gold, &predicted))
	}
	return out, nil
}

// Train resolves a spec and trains it on sentences in memory, task by task.
// Those whose Method is method.Taught are Spec.Taught.
func Train(ctx context.Context, s Spec, sentences []schemas.Sentence) (*Stored, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	var all, treebank, taught []schemas.Sentence
	var size Size
	files := map[string]bool{}
	for _, sentence := range sentences {
		if sentence.Method == method.Taught {
			taught = append(taught, sentence)
			continue
		}
		all = append(all, sentence)
		if sentence.Method != "" {
			treebank, files[sentence.Source] = append(treebank, sentence), true
			size.Chunks += int64(len(sentence.Chunks))
		}
	}
	size.Sentences, size.Files = int64(len(treebank)), int64(len(files))
	if len(taught) > 0 {
		s.Taught = NewTaught(int64(len(taught)), CountTokens(taught), CountTokens(treebank))
	}
	data := &Data{All: inMemory(all), Treebank: inMemory(foldSample(treebank)), Taught: inMemory(taught)}
	chunked := slices.Concat(treebank, taught)
	sample := slices.DeleteFunc(slices.Clone(chunked), func(s schemas.Sentence) bool { return len(s.Chunks) == 0 })
	if len(sample) == 0 {
		sample = sentences
	}
	s, _, err := s.Resolve(sample[:min(len(sample), SampleSize)])
	if err != nil {
		return nil, err
	}
	tasks := s.Tasks(size)
	outcomes := make([]Outcome, len(tasks))
	for i, t := range tasks {
		outcomes[i], err = s.Run(ctx, t, data)
		if err != nil {
			return nil, err
		}
	}
	if s.Supervised() {
		sentences = chunked
	}
	return s.Assemble(TagCounts(keycount.Of(sentences, ngramcount.Unigrams)), tasks, outcomes), nil
}
