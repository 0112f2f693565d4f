// Package sample chooses a few things out of many, in bounded memory: at random, by rank, or evenly spread.
package sample

import (
	"cmp"
	"slices"
)

// Spread reports whether the ith of n things is among k that are spread evenly.
// If n counts the tokens of sentences, the sentences chosen have about k tokens.
func Spread[N int | int64](i, k, n N) bool { return n <= k || int64(i)*int64(k)%int64(n) < int64(k) }

// Key returns a random number for a sentence, from a seed, the sentence's offset, a name for its file, and its words.
func Key(seed, offset int64, file string, words []string) uint64 {
	hash := addText(Mix(Mix(uint64(seed))^uint64(offset)), file)
	for _, word := range words {
		hash = addText(hash, word)
	}
	return Mix(hash)
}

// addText is FNV-1a.
func addText(hash uint64, text string) uint64 {
	for i := range len(text) {
		hash = (hash ^ uint64(text[i])) * 0x100000001B3
	}
	return hash
}

// Mix is a step of SplitMix64.
func Mix(x uint64) uint64 {
	x += 0x9E3779B97F4A7C15
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}

// Lowest keeps the Size values with the lowest keys. With random keys that is a
// sample without replacement, and with the key ^count it is the commonest values.
// The Lowest of a whole is the Merge of its parts', wherever the cuts fall, and a
// larger one holds every smaller one. It survives JSON and gob, all but Tie.
type Lowest[T any] struct {
	Size int
	// Tie orders values with equal keys. Without it, the one added first wins.
	Tie func(a, b T) int `json:"-"`

	// Candidates holds up to half as many again as Size. Added counts all there have been.
	Candidates []Item[T]
	Added      int64

	full    bool
	highest uint64 // key that was kept, if full
}

// Item is a value in a Lowest. Place is how many were added before it.
type Item[T any] struct {
	Key   uint64
	Place int64
	Value T
}

// Wants reports whether a value with this key could stay. It spares the caller making one that could not.
func (l *Lowest[T]) Wants(key uint64) bool {
	if !l.full {
		return l.Size > 0
	}
	return key < l.highest || key == l.highest && l.Tie != nil
}

// Add considers a value.
func (l *Lowest[T]) Add(key uint64, value T) {
	if !l.Wants(key) {
		return
	}
	l.Candidates = append(l.Candidates, Item[T]{key, l.Added, value})
	l.Added++
	if len(l.Candidates)-l.Size > l.Size/2 {
		l.trim()
	}
}

// Merge adds the values of a later part.
func (l *Lowest[T]) Merge(later *Lowest[T]) {
	for _, item := range slices.SortedFunc(slices.Values(later.Candidates), byPlace) {
		l.Add(item.Key, item.Value)
	}
}

// Ranked returns the values kept, lowest key first.
func (l *Lowest[T]) Ranked() []T {
	l.trim()
	return l.values()
}

// InOrder returns the values kept, in the order in which they were added.
func (l *Lowest[T]) InOrder() []T {
	l.trim()
	slices.SortFunc(l.Candidates, byPlace)
	return l.values()
}

func byPlace[T any](a, b Item[T]) int { return cmp.Compare(a.Place, b.Place) }

// trim sorts the candidates by key, and keeps Size of them.
func (l *Lowest[T]) trim() {
	slices.SortFunc(l.Candidates, func(a, b Item[T]) int {
		switch {
		case a.Key != b.Key:
			return cmp.Compare(a.Key, b.Key)
		case l.Tie != nil:
			return l.Tie(a.Value, b.Value)
		}
		return byPlace(a, b)
	})
	if l.Size > 0 && len(l.Candidates) >= l.Size {
		l.Candidates = slices.Delete(l.Candidates, l.Size, len(l.Candidates))
		l.full, l.highest = true, l.Candidates[l.Size-1].Key
	}
}

func (l *Lowest[T]) values() []T {
	values := make([]T, len(l.Candidates))
	for i, item := range l.Candidates {
		values[i] = item.Value
	}
	return values
}
