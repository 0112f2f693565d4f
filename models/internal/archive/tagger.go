package archive

import (
	"encoding/json"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/postag"
)

// Tagger is the built-in tagger of a language that is written with spaces.
type Tagger struct {
	Model *postag.Model `json:"-"`
	// Chunker names the built-in model that follows the tagger.
	Chunker string `json:"chunker"`
	// Calibration replaces the chunker's own. It allows for our errors of tokens and tags, and Basis says on what text.
	Calibration *calibrate.Calibration `json:"calibration"`
	Basis       string                 `json:"basis"`
}

// TaggerFile returns the name of the tagger's file for a language's ISO 639 code.
func TaggerFile(code string) string { return "text/" + code + ".tags.zst" }

const taggerFormat = "built-in tagger 1"

// PackTagger returns the file of a tagger.
func PackTagger(t *Tagger) ([]byte, error) {
	header, err := json.Marshal(t)
	if err != nil {
		return nil, err
	}
	w := binfmt.NewWriter(taggerFormat)
	w.Text(string(header))
	t.Model.Write(w)
	return compress(w.Bytes())
}

// UnpackTagger is the inverse of PackTagger.
func UnpackTagger(packed []byte) (*Tagger, error) {
	data, err := decompress(packed)
	if err != nil {
		return nil, err
	}
	r := binfmt.NewReader(data, taggerFormat)
	header := r.Text()
	t := &Tagger{Model: postag.Read(r)}
	if err := r.Close(); err != nil {
		return nil, err
	}
	return t, json.Unmarshal([]byte(header), t)
}
