// Package chainchunker makes a chunker of a linear-chain model. The methods crf
// and svm share it, and differ in their loss and features.
package chainchunker

import (
	"context"
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/learn/labelset"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// FeatureCount is the parameter that Learn reads itself.
var FeatureCount = method.IntParam("feature-count", 1, 1, 1000,
	"how often a feature must occur to get weights; raise it to save memory on a large treebank")

// L1 declares the parameter of that name.
func L1(def float64) method.Param {
	return method.FloatParam("l1", def, 0, 1000, "penalty on the sum of the weights' sizes; more gives a smaller model")
}

// L2 declares the parameter of that name.
func L2(def float64) method.Param {
	return method.FloatParam("l2", def, 0, 1000, "penalty on half the sum of the squared weights; more fits the training data less closely")
}

// Iterations declares the parameter of that name.
func Iterations(def int) method.Param {
	return method.IntParam("iterations", def, 1, 10000, "passes over the training data")
}

// Learner is what sets one method apart.
type Learner struct {
	Name     string
	Features feature.Set
	NewLoss  func() chain.Loss
	// Config is completed from the options.
	Config chain.Config
}

type model struct {
	name    string
	labels  *labelset.Set
	lexicon *feature.Lexicon
	chain   *chain.Model
	// clauses says that training never had a clause's context in a chunk.
	clauses bool
}

// Learn trains a chunker.
func (l Learner) Learn(ctx context.Context, data []schemas.Sentence, o method.Options) (method.Model, error) {
	set, err := labelset.Learn(data, labelset.Choose(o, labelset.BIOES))
	if err != nil {
		return nil, err
	}
	m := &model{name: l.Name, labels: set, lexicon: feature.Learn(l.Features, data), clauses: o.CKIP}
	corpus := chain.NewCorpus(chain.Spec{
		Labels: set.Len(), Allowed: set.Allowed, Templates: l.Features.Templates, Derived: m.lexicon.Derived(),
		Inside: l.Features.Inside, NoTransitions: l.Features.NoTransitions,
	})
	reader := m.lexicon.NewReader()
	var gold []int32
	for i := range data {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s := &data[i]
		gold = set.Encode(gold[:0], s)
		add := corpus.Add
		if s.Method == method.Taught {
			add = corpus.AddWeak
		}
		if err := add(reader.Read(s.Words, s.Tags), gold); err != nil {
			return nil, fmt.Errorf("%s: the sentence at offset %d: %w", s.Source, s.Offset, err)
		}
		if n := len(s.Chunks); n > 0 && s.Chunks[n-1].End > method.NewClause(s.Words, s.Tags).Len {
			m.clauses = false
		}
	}
	config := l.Config
	config.WeakShare = o.TaughtShare
	config.MinCount, config.Seed, config.Threads, config.Progress = o.Int(FeatureCount), o.Seed, o.Threads(), o.Progress
	m.chain, err = chain.Train(ctx, corpus, l.NewLoss, config)
	if err != nil {
		return nil, err
	}
	return m, nil
}

func path(name string) string   { return name + "/model.bin" }
func format(name string) string { return name + " 1" }

// Save writes one file: the labels, the lexicon and the chain.
func (m *model) Save() (method.Files, error) {
	w := binfmt.NewWriter(format(m.name))
	w.Bool(m.clauses)
	m.labels.Write(w)
	m.lexicon.Write(w)
	m.chain.Write(w)
	return method.Files{path(m.name): w.Bytes()}, nil
}

// Load reads the model that the learner of that name saved.
func Load(name string, files method.Files) (method.Model, error) {
	r := binfmt.NewReader(files[path(name)], format(name))
	m := &model{name: name, clauses: r.Bool(), labels: labelset.Read(r), lexicon: feature.ReadLexicon(r)}
	if r.Err() == nil {
		m.chain = chain.Read(r, len(m.lexicon.Set().Columns), m.lexicon.Derived())
	}
	if r.Err() == nil && m.chain.Labels() != m.labels.Len() {
		r.Fail("the weights are for other labels")
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	return m, nil
}

type chunker struct {
	*model
	reader     *feature.Reader
	decoder    *chain.Decoder
	confidence bool
	longer     []int32
}

func (m *model) NewChunker(confidence bool) method.Chunker {
	c := m.newChunker(confidence)
	c.reader.Only(m.chain.Columns())
	return c
}

func (m *model) newChunker(confidence bool) *chunker {
	return &chunker{model: m, reader: m.lexicon.NewReader(), decoder: m.chain.NewDecoder(), confidence: confidence}
}

func (c *chunker) load(clause method.Clause) *feature.Grid {
	grid := c.reader.Read(clause.Words, clause.Tags)
	c.decoder.Load(grid)
	if c.clauses {
		for i := clause.Len; i < len(clause.Tags); i++ {
			c.decoder.Restrict(i, labelset.Outside)
		}
	}
	return grid
}

// Chunk gives each chunk of the best path its marginal.
func (c *chunker) Chunk(dst []schemas.Chunk, clause method.Clause) ([]schemas.Chunk, bool) {
	c.load(clause)
	path, from := c.decoder.Viterbi(), len(dst)
	dst = c.labels.Decode(dst, path, clause.Tags)
	for i := from; i < len(dst); i++ {
		if chunk := &dst[i]; c.confidence {
			chunk.Confidence *= c.marginal(path, chunk.Start, chunk.End)
		} else {
			chunk.Confidence = 0
		}
	}
	return dst, true
}

// marginal returns the chance that the words of a chunk have their labels. Where
// the last label does not mark the end, as in IOB2, the paths that go on are taken out.
func (c *chunker) marginal(path []int32, start, end int) float64 {
	p := c.decoder.Probability(start, path[start:end]...)
	if next, ok := c.labels.Continuation(path[end-1]); ok && end < len(path) {
		c.longer = append(append(c.longer[:0], path[start:end]...), next)
		p = max(p-c.decoder.Probability(start, c.longer...), 0)
	}
	return p
}
