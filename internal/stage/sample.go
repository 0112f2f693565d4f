package stage

import (
	"cmp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Sample draws Size sentences without replacement. Each sentence gets a random
// key from Seed, and those with the lowest keys are drawn. So the sample of a
// corpus is the sample of its shards' samples, wherever the cuts fall, and a
// larger one holds every smaller one.
type Sample struct {
	Size int
	Seed int64
}

// key hashes a sentence's place and words. It leaves out the file's folder, so that a corpus may move.
func (sample Sample) key(s *schemas.Sentence) uint64 {
	h := mix(mix(uint64(sample.Seed)) ^ uint64(s.Offset))
	add := func(text string) {
		for i := range len(text) {
			h = (h ^ uint64(text[i])) * 0x100000001B3 // FNV-1a
		}
	}
	add(s.Source[strings.LastIndexAny(s.Source, `/\`)+1:])
	for _, word := range s.Words {
		add(word)
	}
	return mix(h)
}

// mix is a step of SplitMix64.
func mix(x uint64) uint64 {
	x += 0x9E3779B97F4A7C15
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}

// Draw returns the sample of some sentences, in their order, and its size. It holds the sample in memory.
func (sample Sample) Draw(sentences Sentences) (Sentences, manifest.Counts, error) {
	var counts manifest.Counts
	kept := lowest{Sample: sample}
	for s, err := range sentences {
		if err != nil {
			return nil, counts, err
		}
		kept.add(s)
	}
	candidates := kept.inOrder()
	drawn := func(yield func(*schemas.Sentence, error) bool) {
		var s schemas.Sentence
		for _, c := range candidates {
			if decodeRecord(&s, c.record); !yield(&s, nil) {
				return
			}
		}
	}
	for s, err := range drawn {
		if err != nil {
			return nil, counts, err
		}
		counts.Add(manifest.Counts{Written: 1, Tokens: int64(len(s.Words)), Chunks: int64(len(s.Chunks))})
		if s.Method != "" {
			counts.Matched++
		}
	}
	return drawn, counts, nil
}

// lowest keeps the sentences with the lowest keys; of equal keys, the earlier.
type lowest struct {
	Sample
	kept   []candidate
	full   bool   // Size keys are known to be at most bound
	bound  uint64 // if full
	seen   int64
	record []byte
}

type candidate struct {
	key    uint64
	number int64
	record string
}

func (l *lowest) add(s *schemas.Sentence) {
	key := l.key(s)
	if l.seen++; l.full && key >= l.bound {
		return
	}
	l.record = appendRecord(l.record[:0], s)
	if l.kept = append(l.kept, candidate{key, l.seen, string(l.record)}); len(l.kept)-l.Size > l.Size/2 {
		l.trim()
	}
}

func (l *lowest) trim() {
	if len(l.kept) > l.Size {
		slices.SortFunc(l.kept, func(a, b candidate) int { return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.number, b.number)) })
		l.kept = slices.Delete(l.kept, l.Size, len(l.kept))
		l.full, l.bound = true, l.kept[l.Size-1].key
	}
}

// inOrder returns the sample so far, in the order in which it came.
func (l *lowest) inOrder() []candidate {
	l.trim()
	slices.SortFunc(l.kept, func(a, b candidate) int { return cmp.Compare(a.number, b.number) })
	return l.kept
}
