package archive

import (
	"cmp"
	"encoding/json"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/postag"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/unspaced"
)

// Tagger is the built-in tagger of a language.
type Tagger struct {
	Model *postag.Model `json:"-"`
	// Segmenter finds the words of a language that is written without spaces. Others have none.
	Segmenter *unspaced.Model `json:"-"`
	// Chunker names the built-in model that follows the tagger.
	Chunker string `json:"chunker"`
	// Calibration replaces the chunker's own. It allows for our errors of tokens and tags, and Basis says on what text.
	Calibration *calibrate.Calibration `json:"calibration"`
	Basis       string                 `json:"basis"`
}

// TaggerFile returns the name of the tagger's file for a language's ISO 639 code.
func TaggerFile(code string) string { return "text/" + code + ".tags.zst" }

// taggerHeader says what follows it in a tagger's file.
type taggerHeader struct {
	*Tagger
	Segments bool `json:"segments,omitempty"`
}

const taggerFormat = "built-in tagger 1"

// PackTagger returns the file of a tagger.
func PackTagger(t *Tagger) ([]byte, error) {
	header, err := json.Marshal(taggerHeader{t, t.Segmenter != nil})
	if err != nil {
		return nil, err
	}
	w := binfmt.NewWriter(taggerFormat)
	w.Text(string(header))
	t.Model.Write(w)
	if t.Segmenter != nil {
		t.Segmenter.Write(w)
	}
	return compress(w.Bytes())
}

// UnpackTagger is the inverse of PackTagger.
func UnpackTagger(packed []byte) (*Tagger, error) {
	data, err := decompress(packed)
	if err != nil {
		return nil, err
	}
	r := binfmt.NewReader(data, taggerFormat)
	t := taggerHeader{Tagger: &Tagger{}}
	if err := json.Unmarshal([]byte(r.Text()), &t); err != nil {
		return nil, cmp.Or(r.Err(), err)
	}
	t.Model = postag.Read(r)
	if t.Segments {
		t.Segmenter = unspaced.Read(r)
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	return t.Tagger, nil
}
