// Package archive is the form in which the built-in models are stored: an
// index, and one compressed file for each model.
package archive

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/klauspost/compress/zstd"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/models/internal/language"
)

// The files beside the models: the list of Entry, and the credits.
const (
	IndexName   = "index.json"
	CreditsName = "CREDITS.md"
)

// Neutral names the model for UPOS tags in any language.
const Neutral = "neutral"

// Entry is what is known of a model without unpacking it.
type Entry struct {
	Name     string `json:"name"`
	Language string `json:"language"`
	Tagset   string `json:"tagset"`
	// Chunks is flat, or all for a model of whole trees.
	Chunks  string `json:"chunks"`
	Data    string `json:"data"`
	Licence string `json:"licence"`
	// F is the labelled F on Test, which the model was not trained on.
	F    float64 `json:"f"`
	Test string  `json:"test"`
	// NounF is F on the noun phrases of several words.
	NounF float64 `json:"noun_f,omitempty"`
	// Raw is set if the model follows a built-in tagger.
	Raw *RawScores `json:"raw,omitempty"`
	// Across holds the scores on other treebanks of the language, from their gold tags.
	Across []Across `json:"across,omitempty"`
	// Signature tells the language of text with UPOS tags. Other models have none.
	Signature *language.Signature `json:"signature,omitempty"`
}

// RawScores says how a language's tagger and chunker do together on Test, in percent.
type RawScores struct {
	// Code is the language's, in ISO 639.
	Code string `json:"code"`
	// Tags is the share of right tags, and WordsF the chunks' F, both from gold words.
	Tags   float64 `json:"tags,omitempty"`
	WordsF float64 `json:"words_f,omitempty"`
	// F and NounF are from raw text, with our own sentences and tokens.
	F     float64 `json:"f"`
	NounF float64 `json:"noun_f"`
}

// Across is a model's score on the test file of another treebank than its Test.
type Across struct {
	Treebank string `json:"treebank"`
	// Learned says that the model learned the treebank's other files.
	Learned bool    `json:"learned"`
	F       float64 `json:"f"`
	// Precision is what the model gives when 95 is asked for.
	Precision float64 `json:"precision_at_95"`
}

// FileName returns the name of a model's file.
func FileName(name string) string { return name + ".zst" }

const format = "built-in 1"

// Pack returns the file of a model.
func Pack(s *model.Stored) ([]byte, error) {
	header, err := json.Marshal(s.Header)
	if err != nil {
		return nil, err
	}
	w := binfmt.NewWriter(format)
	w.Text(string(header))
	w.Uint(len(s.Files))
	for _, name := range slices.Sorted(maps.Keys(s.Files)) {
		w.Text(name)
		w.Text(string(s.Files[name]))
	}
	return compress(w.Bytes())
}

func compress(data []byte) ([]byte, error) {
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedBestCompression), zstd.WithEncoderConcurrency(1))
	if err != nil {
		return nil, err
	}
	return encoder.EncodeAll(data, nil), nil
}

func decompress(packed []byte) ([]byte, error) {
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1))
	if err != nil {
		return nil, err
	}
	defer decoder.Close()
	return decoder.DecodeAll(packed, nil)
}

// Unpack is the inverse of Pack.
func Unpack(packed []byte) (*model.Stored, error) {
	data, err := decompress(packed)
	if err != nil {
		return nil, err
	}
	r := binfmt.NewReader(data, format)
	s, header := &model.Stored{Files: method.Files{}}, r.Text()
	for range r.Count() {
		name := r.Text()
		s.Files[name] = []byte(r.Text())
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	return s, json.Unmarshal([]byte(header), &s.Header)
}
