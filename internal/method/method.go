// Package method defines what every chunking method implements. Package
// methods lists the implementations.
package method

import (
	"context"
	"errors"
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Method describes one way to bracket sentences. It sets Learn or Counting.
type Method struct {
	// Name is the value of --method.
	Name string
	// Summary is one line for the help text.
	Summary string
	// Params become flags of the command line.
	Params []Param
	// Supervised reports whether training with these options needs chunks.
	Supervised func(Options) bool
	// Nested says that it learns from Sentence.Brackets, and that its chunkers are Nesters.
	Nested bool
	// Samples says that Learn follows Options.TaughtShare.
	Samples bool
	// Learn trains in one worker, on sentences that it must not change.
	Learn func(ctx context.Context, data []schemas.Sentence, o Options) (Model, error)
	// Counting trains from counts, which Beam gathers over any number of workers.
	Counting *Counting
	// Load is the inverse of Model.Save. It gets the options of training with
	// the AtBracket parameters overridden, and must survive any bytes.
	Load func(files Files, o Options) (Model, error)
}

// Taught is the Sentence.Method of a training sentence that a machine labelled.
const Taught = "taught"

// Always is the Supervised of a method that cannot train without chunks.
func Always(Options) bool { return true }

// Never is the Supervised of a method that needs tagged text alone.
func Never(Options) bool { return false }

// Counting is training in passes over the corpus, each of which yields a table.
type Counting struct {
	Passes []Pass
	// Build makes the model from the tables of all passes.
	Build func(tables []keycount.Source, o Options) (Model, error)
}

// Pass receives the finished tables of the earlier passes, and runs once per worker.
type Pass func(earlier []keycount.Source, o Options) (keycount.NewCounter, error)

// Files holds a model's files by slash-separated path within the model folder.
// The members of a cascade or vote share the folder, so a method starts its
// paths with its name, unless the manual fixes them.
type Files map[string][]byte

// Model is a trained method. It is immutable and safe for concurrent use.
type Model interface {
	// NewChunker returns a chunker for one goroutine. Without confidence it
	// may leave Chunk.Confidence zero, but it finds the same chunks.
	NewChunker(confidence bool) Chunker
	// Save returns the same bytes for the same training data and options.
	Save() (Files, error)
	// Describe lists what was learned, with at most top rows in a table.
	Describe(top int) []texttable.Table
}

// Chunker brackets one sentence at a time, reusing its buffers.
type Chunker interface {
	// Chunk appends the clause's chunks to dst in order, or declines it and
	// returns dst and false. There is at least one word, and a tag for each.
	// Confidence is the method's own estimate, from 0 to 1, that a chunk is
	// right; package calibrate corrects it.
	Chunk(dst []schemas.Chunk, clause Clause) ([]schemas.Chunk, bool)
}

// Parser is a Chunker that also builds a full tree.
type Parser interface {
	// Tree returns the tree of the sentence last chunked, in Penn notation.
	Tree() string
}

// Nester is a Chunker that finds phrases at every depth. Its chunks are their top layer.
type Nester interface {
	// Brackets appends those of the sentence last chunked, by start and then
	// outer first, with raw confidences. They never cross.
	Brackets(dst []schemas.Chunk) []schemas.Chunk
}

// Explainer is a Model that can say why a sentence gets its brackets.
type Explainer interface {
	Explain(clause Clause) []texttable.Table
}

// Curver is a Model that measures how strongly each gap between tags binds.
type Curver interface {
	Curve(tags []string) []float64
}

// ErrNoChunks reports supervised training on text that is only tagged.
var ErrNoChunks = errors.New("the training data has no chunks (give a treebank or a chunked corpus, or use --method profile or phi2)")

// Train trains on sentences held in memory, as folds and experiments do.
func (m Method) Train(ctx context.Context, data []schemas.Sentence, o Options) (Model, error) {
	if m.Counting == nil {
		return m.Learn(ctx, data, o)
	}
	var tables []keycount.Source
	for _, pass := range m.Counting.Passes {
		newCounter, err := pass(tables, o)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", m.Name, err)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		tables = append(tables, keycount.Of(data, newCounter))
	}
	return m.Counting.Build(tables, o)
}
