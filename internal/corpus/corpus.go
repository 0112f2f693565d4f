// Package corpus reads tagged, chunked and parsed corpora as they are
// delivered, and writes sentences in each output format.
//
// Plan cuts the input into shards, and Read streams the sentences of one.
// Neither the sentences nor the rejects depend on where the cuts fall.
package corpus

import (
	"cmp"
	"context"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/corpus/charset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/formats"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/records"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// MaxTokens bounds the length of a sentence.
const MaxTokens = sentence.MaxTokens

// Options say how to read a corpus. The zero value detects everything.
type Options struct {
	// Format is one of Formats, or empty to detect it for each file.
	Format string `json:"format,omitempty"`
	// Encoding names a character encoding, or is empty to detect it.
	Encoding string `json:"encoding,omitempty"`
	// Chunks is how chunks are taken from trees: top, base, flat or all. Empty
	// means flat for Penn trees and top for the others.
	Chunks string `json:"chunks,omitempty"`
	// Columns picks the word, tag and (if given) chunk columns by name, or in
	// CoNLL also by number from 1: "form,pos,chunk", "2,4".
	Columns string `json:"columns,omitempty"`
	// TagColumn is upos or xpos, for CoNLL-U.
	TagColumn string `json:"tag_column,omitempty"`
	// TextColumn and IDColumn name the fields that hold a document's text and its name.
	TextColumn string `json:"text_column,omitempty"`
	IDColumn   string `json:"id_column,omitempty"`
	// Dependencies says that Universal Dependencies give chunks even if Chunks
	// is not flat, as they do in a treebank that is trained on or scored against.
	Dependencies bool `json:"dependencies,omitempty"`
	// SkipTrees says that the caller does not need Sentence.Tree.
	SkipTrees bool `json:"skip_trees,omitempty"`

	trusted bool             // whether chunkbeam wrote the file
	usual   *formats.Reading // of the first file that is surely tagged
	raw     bool             // whether the corpus is untagged documents
}

// Layout is a corpus cut into shards.
type Layout struct {
	Shards []schemas.Shard
	// Files lists every file that the shards read, in order, by absolute path.
	Files []store.Info
	// Bytes is the size of Files as stored.
	Bytes int64
	// Raw says that the corpus is untagged documents. It then gives passages, and otherwise only sentences.
	Raw bool
}

// Passage is running text: a document, or a stretch of a long one.
type Passage = sentence.Passage

// Visitor receives what Read finds, in input order. Any field may be nil. An
// error from one stops the reading and is returned as it is.
type Visitor struct {
	// Sentence gets each sentence and the line on which it starts. s and its
	// slices are reused after the call; its strings stay valid, but may pin a
	// block of the input, so clone those that go into a long-lived table.
	Sentence func(s *schemas.Sentence, line int64) error
	// Lend may give a sentence that is about to be read other room for its words and tags.
	Lend func(*schemas.Sentence)
	// Passage gets the text of untagged documents. If it is nil, they are refused.
	Passage func(*Passage) error
	// Reject gets each sentence that cannot be read.
	Reject func(schemas.Reject) error
	// Progress gets the number of stored bytes read since its last call. Over
	// all shards they add up to Layout.Bytes.
	Progress func(inputBytes int64)
	// Open is called before the first sentence of each file, archive member or sheet, or piece of one.
	Open func(*Origin) error

	// startOnly says that the reading will be stopped early, so no file is read to its end for its checksum.
	startOnly bool
	// look, if set, gets the reading of each file, which is then not read.
	look func(*Origin) error
}

// Origin says how a file is read, and where its sentences lie in it.
type Origin struct {
	Source string
	formats.Reading
	// Text is nil unless the file is text. Its Charset may be known only at the first byte above 127.
	Text *lines.Scanner
	// Table is nil unless the file is documents in Parquet.
	Table *records.ParquetFile
	// Places holds, while Visitor.Sentence runs, the row of each word, or the line of a JSON object.
	// It is filled only if Open has set Text.Observe, and the format has room for chunks.
	Places []lines.Range
}

// Report says what was found in one piece of a file, or one archive member.
// Where a file is split, line numbers count from the start of the piece, and
// adding the Lines of the earlier pieces makes them absolute.
type Report struct {
	Source string `json:"source"`
	Format string `json:"format,omitempty"`
	// Encoding is utf-8 for a piece that is all ASCII, whatever the rest of
	// its file is. Merge gives that of the file.
	Encoding string `json:"encoding,omitempty"`
	// Chunks is top, base or flat if chunks were taken from trees.
	Chunks string `json:"chunks,omitempty"`
	// TextColumn and IDColumn are the fields that untagged documents were taken from, and Documents counts those.
	TextColumn string `json:"text_column,omitempty"`
	IDColumn   string `json:"id_column,omitempty"`
	Documents  int64  `json:"documents,omitempty"`
	Lines      int64  `json:"lines"`
	Sentences  int64  `json:"sentences"`
	Tokens     int64  `json:"tokens"`
	Rejected   int64  `json:"rejected"`
	// Skipped says why the file was passed over, if it was.
	Skipped string `json:"skipped,omitempty"`
	// Notes tell the user of choices made, such as a guessed encoding.
	Notes []string `json:"notes,omitempty"`
}

// ReadAll returns a whole corpus. Its rejects have absolute line numbers.
func ReadAll(ctx context.Context, inputs []string, o Options) ([]schemas.Sentence, []schemas.Reject, error) {
	layout, err := Plan(ctx, inputs, o, 1<<62)
	if err != nil {
		return nil, nil, err
	}
	var sentences []schemas.Sentence
	var rejects []schemas.Reject
	v := Visitor{
		Sentence: func(s *schemas.Sentence, _ int64) error {
			sentences = append(sentences, Clone(s))
			return nil
		},
		Reject: func(r schemas.Reject) error {
			rejects = append(rejects, r)
			return nil
		},
	}
	for _, shard := range layout.Shards {
		if _, err := Read(ctx, shard, o, v); err != nil {
			return nil, nil, err
		}
	}
	return sentences, rejects, nil
}

// Clone returns a sentence that shares no slice with s.
func Clone(s *schemas.Sentence) schemas.Sentence {
	c := *s
	c.Words, c.Tags, c.Chunks = cloned(s.Words), cloned(s.Tags), cloned(s.Chunks)
	c.Lemmas, c.Brackets = cloned(s.Lemmas), cloned(s.Brackets)
	c.Starts, c.Ends = cloned(s.Starts), cloned(s.Ends)
	return c
}

func cloned[T any](list []T) []T {
	if len(list) == 0 {
		return nil
	}
	return slices.Clip(slices.Clone(list))
}

// Merge joins the reports on the pieces of each file, given in input order.
// The result does not depend on the size of the shards.
func Merge(reports []Report) []Report {
	var merged []Report
	for _, r := range reports {
		if len(merged) == 0 || merged[len(merged)-1].Source != r.Source {
			merged = append(merged, r)
			continue
		}
		m := &merged[len(merged)-1]
		m.Lines, m.Rejected = m.Lines+r.Lines, m.Rejected+r.Rejected
		m.Sentences, m.Tokens = m.Sentences+r.Sentences, m.Tokens+r.Tokens
		m.Documents, m.Chunks = m.Documents+r.Documents, cmp.Or(m.Chunks, r.Chunks)
		if m.Encoding == (charset.Charset{}).String() {
			m.Encoding = r.Encoding
		}
		for _, note := range r.Notes {
			if !slices.Contains(m.Notes, note) {
				m.Notes = append(slices.Clip(m.Notes), note)
			}
		}
	}
	return merged
}

// WarningPrefix starts those of a report's notes that are warnings.
const WarningPrefix = rows.WarningPrefix
