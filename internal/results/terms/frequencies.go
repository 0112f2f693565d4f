package terms

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
)

// Frequencies holds how often words occur in general text. It is safe for concurrent use, and the zero value is empty.
type Frequencies struct {
	Tokens int64
	counts map[string]int64
}

// Count returns that of a word in phrases.Normal form with its case folded. It is 0 for a rare one.
func (f *Frequencies) Count(word string) int64 { return f.counts[word] }

const frequenciesFormat = "frequencies 1"

// WriteFrequencies returns the stored form of some counts. It keeps a count to within a tenth, which packs better.
func WriteFrequencies(tokens int64, counts map[string]int64) []byte {
	byLevel := map[int][]string{}
	for word, n := range counts {
		level := int(math.Round(levelsPerE * math.Log(float64(n))))
		byLevel[level] = append(byLevel[level], word)
	}
	w := binfmt.NewWriter(frequenciesFormat)
	w.Uint(int(tokens))
	w.Uint(len(byLevel))
	for _, level := range slices.Sorted(maps.Keys(byLevel)) {
		slices.Sort(byLevel[level])
		w.Uint(level)
		w.Text(strings.Join(byLevel[level], "\n"))
	}
	return w.Bytes()
}

const levelsPerE = 5

// ReadFrequencies is the inverse of WriteFrequencies.
func ReadFrequencies(data []byte) (*Frequencies, error) {
	r := binfmt.NewReader(data, frequenciesFormat)
	f := &Frequencies{Tokens: int64(r.Below(math.MaxInt32)), counts: make(map[string]int64, len(data)/10)}
	for range r.Count() {
		n := int64(math.Round(math.Exp(float64(r.Below(30*levelsPerE)) / levelsPerE)))
		for word := range strings.SplitSeq(r.Text(), "\n") {
			f.counts[word] = n
		}
	}
	return f, r.Close()
}
