package lemma

import (
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

const (
	fileName = "lemmas.bin"
	format   = "lemmas 1"
)

// Load returns the rules of a language, whose code serves in errors.
// If the files have none, every word is its own lemma.
func Load(files method.Files, code string) (*Rules, error) {
	r := &Rules{}
	data, found := files[fileName]
	if !found {
		return r, nil
	}
	in := binfmt.NewReader(data, format)
	r.readDictionary(in)
	r.readEdits(in)
	if err := in.Close(); err != nil {
		return nil, fmt.Errorf("the lemmas for %q: %w", code, err)
	}
	return r, nil
}

func (r *Rules) readDictionary(in *binfmt.Reader) {
	r.lowers = make([][casings]bool, in.Count())
	for tag := range r.lowers {
		r.tags.ID(in.Text())
		for c := range casings {
			r.lowers[tag][c] = in.Bool()
		}
	}
	size := in.Count()
	for range size {
		r.words.ID(in.Text())
	}
	if r.words.Len() != size {
		in.Fail("a word is listed twice")
	}
	r.first, r.isLemma, r.readings = make([]int32, 1, size+1), make([]bool, size), make([]reading, 0, size)
	for word := range size {
		for range in.Count() {
			tag, lemma := in.Below(len(r.lowers)), word+in.Int(-word, size-1-word)
			if in.Err() != nil {
				return
			}
			r.readings = append(r.readings, reading{int32(tag), int32(lemma)})
			r.isLemma[lemma] = true
		}
		r.first = append(r.first, int32(len(r.readings)))
	}
}

func (r *Rules) readEdits(in *binfmt.Reader) {
	r.edits = []edit{{}}
	for range in.Count() {
		r.edits = append(r.edits, edit{drop: in.Below(maxWord), add: in.Text()})
	}
	size, hash := in.Count(), 0
	r.choices.Reserve(size)
	for range size {
		hash += in.Uint()
		*r.choices.At(uint64(uint32(hash))) = choice{int32(in.Below(len(r.edits))), int32(in.Below(len(r.edits)))}
	}
}
