// Package pipelines holds chunkbeam's jobs, each an options struct and a
// function: Run, Bracket, Phrases, Terms, Search, Count, Convert, Train, Evaluate,
// Experiment, MapTags and Consistency.
//
// A job runs one Beam pipeline per stage. It writes to a folder that it holds
// alone, commits each file whole, and writes manifest.json last. Calling it
// again with the same options resumes it. Zero values choose the defaults of
// the command line.
package pipelines

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
)

// ErrUsage is wrapped by errors that come from the options alone.
var ErrUsage = errors.New("wrong usage")

type usageError struct{ error }

func (e usageError) Unwrap() []error { return []error{e.error, ErrUsage} }

func usage(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

func usagef(format string, args ...any) error { return usage(fmt.Errorf(format, args...)) }

// Runner runs Beam pipelines. Package runners makes them.
type Runner interface {
	Run(ctx context.Context, p *beam.Pipeline) (beam.PipelineResult, error)
}

// Engine says how a job runs. None of it changes the rows of the output.
type Engine struct {
	// Runner is Beam's direct runner if nil.
	Runner Runner `recipe:"-"`
	// Workers bounds the goroutines of each Beam worker; 0 is one per core.
	Workers int `recipe:"-"`
	// ShardSize is the input bytes per shard; 0 picks one from the input's size.
	ShardSize int64
	// TempDir holds standard input, and the files of a job without an output
	// folder. Workers must reach it. The default is the system's.
	TempDir string `recipe:"-"`
	// Progress, if set, is called several times a second from one goroutine at a time.
	Progress func(Progress) `recipe:"-"`
	// Stdin serves the input "-" and Stdout the output "-". The defaults are the process's.
	Stdin  io.Reader `recipe:"-"`
	Stdout io.Writer `recipe:"-"`
}

// Progress says how far a stage has come.
type Progress struct {
	// Stage counts from 1, and Name says what the stage does.
	Stage int
	Name  string
	// Share runs from 0 to 1. Done marks the stage's last report.
	Share float64
	Done  bool
	// Note names the work under way, such as a training epoch.
	Note string
}

// Input names a corpus and says how to read it. Empty fields are detected.
type Input struct {
	// Paths holds files, folders, globs, URLs, or "-" for standard input.
	Paths            []string `recipe:"-"`
	Format, Encoding string
	// Chunks is how chunks are taken from trees: top, base or flat.
	Chunks string
	// Columns picks the word, tag and chunk columns, as in "2,4" or "form,pos".
	Columns string
	// TagColumn is upos or xpos, for CoNLL-U.
	TagColumn string
	// TextColumn and IDColumn name the fields that hold a document's text and its id.
	TextColumn string
	IDColumn   string `recipe:"id-column"`
	// Language is the ISO 639-1 code of untagged input. The default is found for each document.
	Language string
	// LineEnds says whether a line end in raw text ends a "sentence" or is a "space". The default is found for each document.
	LineEnds string
	// Retag ignores the input's tags, and keeps its words.
	Retag bool
	// MaxRejects is how many sentences may be unreadable: a share ("0.05" or
	// "5%"), or a count above 1. The default is 1%.
	MaxRejects string `recipe:"-"`
}

func (in Input) reading() corpus.Options {
	return corpus.Options{
		Format: corpus.FormatName(in.Format), Encoding: in.Encoding, Chunks: in.Chunks, Columns: in.Columns, TagColumn: in.TagColumn,
		TextColumn: in.TextColumn, IDColumn: in.IDColumn,
	}
}

// Grouping selects and groups documents by their metadata. Every document has the keys
// file, folder, document and language, and one with a date has year and month.
type Grouping struct {
	// Where holds conditions such as "year=2020". A document must meet one of those on each key.
	Where []string
	// By is the key whose values are counted apart.
	By string
}

// Output says where a job writes.
type Output struct {
	// Dir is a folder or a URL. Bracket, Convert and MapTags also take "-" for standard output.
	Dir string
	// Overwrite allows replacing what an earlier job wrote there.
	Overwrite bool
}

func (o Output) isFolder() bool { return o.Dir != "" && o.Dir != standardStream }

func (o Output) needFolder() error {
	if !o.isFolder() {
		return usagef("this job writes several files, so --out must name a folder")
	}
	return nil
}

// Notation says how sentences are written.
type Notation struct {
	// As is parquet, conll, brackets, jsonl, tagged, penn, conllu, vrt, csv, or input
	// for each file's own format. The default is parquet, or brackets on standard output.
	As string
	// Scheme is the chunk tags of the formats that have one for each word:
	// iob2 (the default), iob1, ioe1, ioe2 or bioes.
	Scheme string
}

// Training says what to train.
type Training struct {
	// Method is a name, or a list with commas: a cascade, or with Vote a vote.
	// The default is the best method for the input.
	Method string
	// Vote is basic, sentence or phrase.
	Vote string
	// RawText is crf or fmm, to add a segmenter and a tagger.
	RawText string
	// Preset names a paper's system, which fills the fields that are not set.
	Preset string
	// Layer is the POS layer; 0 leaves it to the method.
	Layer int
	// Folds is the number of folds for calibration: 0 is five, and a negative
	// number leaves calibration out.
	Folds int
	Seed  int64
	// TaggerErrors also trains on a copy of the treebank with a tagger's tags, and calibrates on that copy.
	TaggerErrors bool
	// Taught, if it has Paths, is text that a machine labelled. It is learned from, and never calibrated or scored on.
	Taught Input
	// Settings holds the methods' own settings by flag name; see Catalog.
	Settings map[string]string
}

// Selection says how a model is applied, and which of its chunks are kept.
type Selection struct {
	// MinPrecision, from 0 to 1, keeps only as many chunks as let the expected precision reach it.
	MinPrecision float64
	// WholeSentences makes MinPrecision keep or decline sentences, not chunks.
	WholeSentences bool
	// TagMap is the path of a table from the input's tags to the model's; see MapTags.
	TagMap string
	// Review is how many sentences to put in a review queue.
	Review int
}
