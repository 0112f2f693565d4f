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
	// Signature tells the language of text with UPOS tags. Other models have none.
	Signature *language.Signature `json:"signature,omitempty"`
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
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedBestCompression), zstd.WithEncoderConcurrency(1))
	if err != nil {
		return nil, err
	}
	return encoder.EncodeAll(w.Bytes(), nil), nil
}

// Unpack is the inverse of Pack.
func Unpack(packed []byte) (*model.Stored, error) {
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1))
	if err != nil {
		return nil, err
	}
	defer decoder.Close()
	data, err := decoder.DecodeAll(packed, nil)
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
