package lemma

import (
	"fmt"
	"strings"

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
	words := in.Text()
	size := strings.Count(words, "\n")
	r.words.Reserve(size)
	for line := range strings.Lines(words) {
		r.words.ID(line[:len(line)-1])
	}
	if r.words.Len() != size {
		in.Fail("a word is listed twice")
	}
	r.isLemma, r.readings = make([]bool, size), make([]reading, size, size+size/4)
	for word := range size {
		r.readings[word].tag = noTag
		last := word
		for n := range in.Count() {
			tag, lemma := in.Below(len(r.lowers)), word+in.Int(-word, size-1-word)
			if in.Err() != nil {
				return
			}
			if n > 0 {
				r.readings[last].next = int32(len(r.readings))
				last = len(r.readings)
				r.readings = append(r.readings, reading{})
			}
			r.readings[last] = reading{tag: int32(tag), lemma: int32(lemma)}
			r.isLemma[lemma] = true
		}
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
