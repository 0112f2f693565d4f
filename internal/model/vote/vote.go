// Package vote combines the chunks of several methods by the three equal-weight
// votes of Chen, Zhang and Isahara, "An Empirical Study of Chinese Chunking"
// (COLING/ACL 2006).
//
// All three count, for each word, how many members give it the same IOB2 label.
// They differ in the piece of the sentence that one member wins: a word
// (basic), the stretch between two boundaries that all members share (phrase),
// or all of it (sentence).
package vote

import (
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// Voter holds the buffers of one goroutine.
type Voter struct {
	// cuts reports whether a new piece starts at a word, given its ballots.
	cuts func(word []ballot) bool
	// ballots holds one ballot per member for the first word, then the second…
	ballots []ballot
	votes   []int
}

// ballot is one member's IOB2 label for one word.
type ballot struct {
	place place
	chunk int32 // index into the member's chunks, unless place is outside
}

type place uint8

const (
	outside place = iota
	begin
	inside
)

// New returns a voter for the mode basic, sentence or phrase.
func New(mode string) (*Voter, error) {
	switch mode {
	case "basic":
		return &Voter{cuts: func([]ballot) bool { return true }}, nil
	case "sentence":
		return &Voter{cuts: func([]ballot) bool { return false }}, nil
	case "phrase":
		return &Voter{cuts: func(word []ballot) bool {
			return !slices.ContainsFunc(word, func(b ballot) bool { return b.place == inside })
		}}, nil
	}
	return nil, fmt.Errorf("no vote is called %q (use basic, sentence or phrase)", mode)
}

// Combine appends to dst the chunks that the members elect for a sentence of
// the given length. A tie goes to the earlier member. Where the basic vote
// elects an I that continues nothing, a chunk begins. dst must not share memory
// with a member. The time is words × members².
func (v *Voter) Combine(dst []schemas.Chunk, words int, members [][]schemas.Chunk) []schemas.Chunk {
	k := len(members)
	if k == 0 {
		return dst
	}
	v.collect(words, members)
	first := len(dst)
	for start, end := 0, 0; start < words; start = end {
		for end++; end < words && !v.cuts(v.word(end, k)); {
			end++
		}
		winner := v.elect(start, end, members)
		for i := start; i < end; i++ {
			b := v.word(i, k)[winner]
			if b.place == outside {
				continue
			}
			label := members[winner][b.chunk].Label
			if last := len(dst) - 1; b.place == inside && last >= first && dst[last].End == i && dst[last].Label == label {
				dst[last].End++
			} else {
				dst = append(dst, schemas.Chunk{Start: i, End: i + 1, Label: label})
			}
		}
	}
	for i := first; i < len(dst); i++ {
		dst[i].Confidence = v.confidence(dst[i], members)
	}
	return dst
}

func (v *Voter) word(i, members int) []ballot { return v.ballots[i*members : (i+1)*members] }

func (v *Voter) collect(words int, members [][]schemas.Chunk) {
	k := len(members)
	v.ballots = slices.Grow(v.ballots[:0], words*k)[:words*k]
	v.votes = slices.Grow(v.votes[:0], k)[:k]
	clear(v.ballots)
	for m, chunks := range members {
		for n, c := range chunks {
			v.ballots[c.Start*k+m] = ballot{begin, int32(n)}
			for i := c.Start + 1; i < c.End; i++ {
				v.ballots[i*k+m] = ballot{inside, int32(n)}
			}
		}
	}
}

// elect returns the member whose labels of words [start, end) the others share most.
func (v *Voter) elect(start, end int, members [][]schemas.Chunk) int {
	clear(v.votes)
	for i := start; i < end; i++ {
		word := v.word(i, len(members))
		for m, a := range word {
			for n, b := range word[:m] {
				if a.place == b.place && (a.place == outside || members[m][a.chunk].Label == members[n][b.chunk].Label) {
					v.votes[m]++
					v.votes[n]++
				}
			}
		}
	}
	return slices.Index(v.votes, slices.Max(v.votes))
}

// confidence is the mean belief of the members in c. One that found c believes
// in it as far as its own confidence says. One that found a rival with
// confidence q has at most 1−q left for all other readings, of which c gets half.
func (v *Voter) confidence(c schemas.Chunk, members [][]schemas.Chunk) float64 {
	var sum float64
	for m, chunks := range members {
		belief := 0.0
		for i, rival := c.Start, 0.0; i < c.End; i++ {
			b := v.word(i, len(members))[m]
			if b.place == outside {
				continue
			}
			own := &chunks[b.chunk]
			if own.Start == c.Start && own.End == c.End && own.Label == c.Label {
				belief = own.Confidence
				break
			}
			rival = max(rival, own.Confidence)
			belief = (1 - rival) / 2
		}
		sum += belief
	}
	return sum / float64(len(members))
}
