package vote

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/schemas"
)

var modes = []string{"basic", "phrase", "sentence"}

// chunksOf reads IOB2 labels as conlleval does: a stray I begins a chunk.
func chunksOf(labels []string) []schemas.Chunk {
	var chunks []schemas.Chunk
	for i, label := range labels {
		switch {
		case label == "O":
		case label[0] == 'I' && i > 0 && labels[i-1][1:] == label[1:]:
			chunks[len(chunks)-1].End++
		default:
			chunks = append(chunks, schemas.Chunk{Start: i, End: i + 1, Label: label[2:]})
		}
	}
	return chunks
}

func labelsOf(chunks []schemas.Chunk, words int) []string {
	labels := slices.Repeat([]string{"O"}, words)
	for _, c := range chunks {
		for i := c.Start; i < c.End; i++ {
			labels[i] = "I-" + c.Label
		}
		labels[c.Start] = "B-" + c.Label
	}
	return labels
}

func combine(t *testing.T, mode string, words int, members [][]schemas.Chunk) []schemas.Chunk {
	t.Helper()
	v, err := New(mode)
	if err != nil {
		t.Fatal(err)
	}
	return v.Combine(nil, words, members)
}

func TestVotesWorkedByHand(t *testing.T) {
	var members [][]schemas.Chunk
	for _, labels := range []string{
		"B-NP I-NP I-NP I-NP B-PP",
		"B-NP B-NP I-NP I-NP B-VP",
		"B-NP I-NP B-NP I-NP B-VP",
		"B-NP B-NP B-NP B-NP O",
		"B-NP B-NP B-NP B-NP B-AP",
	} {
		members = append(members, chunksOf(strings.Fields(labels)))
	}
	for mode, want := range map[string]string{
		"basic":    "B-NP B-NP B-NP I-NP B-VP", // no member's reading
		"phrase":   "B-NP B-NP I-NP I-NP B-VP", // four members tie on the first piece
		"sentence": "B-NP B-NP I-NP I-NP B-VP",
	} {
		if got := strings.Join(labelsOf(combine(t, mode, 5, members), 5), " "); got != want {
			t.Errorf("%s: got %s, want %s", mode, got, want)
		}
	}
}

// slowVote follows the paper on label strings.
func slowVote(mode string, members [][]string) []string {
	var result []string
	for start, n := 0, len(members[0]); start < n; start = len(result) {
		end := start + 1
		continues := func(m []string) bool { return m[end][0] == 'I' }
		for end < n && mode != "basic" && (mode == "sentence" || slices.ContainsFunc(members, continues)) {
			end++
		}
		var best []string
		most := 0
		for _, m := range members {
			votes := 0
			for _, other := range members {
				for i := start; i < end; i++ {
					if m[i] == other[i] {
						votes++
					}
				}
			}
			if votes > most {
				best, most = m, votes
			}
		}
		result = append(result, best[start:end]...)
	}
	return result
}

func TestAgainstSlowVote(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	names := []string{"O", "B-NP", "I-NP", "I-NP", "B-VP", "I-VP"}
	for _, mode := range modes {
		v, _ := New(mode)
		for range 2000 {
			words := 1 + random.IntN(8)
			var members [][]schemas.Chunk
			var labels [][]string
			for range 1 + random.IntN(5) {
				drawn := make([]string, words)
				for i := range drawn {
					drawn[i] = names[random.IntN(len(names))]
				}
				members = append(members, chunksOf(drawn))
				labels = append(labels, labelsOf(chunksOf(drawn), words))
			}
			earlier := schemas.Chunk{Start: 0, End: 1, Label: "NP"}
			got := v.Combine([]schemas.Chunk{earlier}, words, members)
			want := labelsOf(chunksOf(slowVote(mode, labels)), words)
			if got[0] != earlier || !slices.Equal(labelsOf(got[1:], words), want) {
				t.Fatalf("%s vote of %v: got %v, want %v", mode, labels, got, want)
			}
		}
	}
}

func TestConfidenceFallsWithDissent(t *testing.T) {
	np := func(end int, confidence float64) []schemas.Chunk {
		return []schemas.Chunk{{End: end, Label: "NP", Confidence: confidence}}
	}
	last := 1.0
	for i, third := range [][]schemas.Chunk{np(2, 0.9), np(2, 0.6), np(1, 0.5), np(1, 0.9), nil} {
		got := combine(t, "phrase", 2, [][]schemas.Chunk{np(2, 0.9), np(2, 0.9), third})[0].Confidence
		if got >= last || got <= 0 {
			t.Errorf("case %d: confidence %g after %g", i, got, last)
		}
		last = got
	}
}

func TestCombineAllocatesNothing(t *testing.T) {
	members := [][]schemas.Chunk{{{End: 2, Label: "NP"}}, {{End: 3, Label: "NP"}}, nil}
	for _, mode := range modes {
		v, _ := New(mode)
		var dst []schemas.Chunk
		if n := testing.AllocsPerRun(10, func() { dst = v.Combine(dst[:0], 3, members) }); n > 0 {
			t.Errorf("%s: %g allocations", mode, n)
		}
	}
}

func TestNoMembersAndUnknownMode(t *testing.T) {
	if got := combine(t, "basic", 3, nil); len(got) > 0 {
		t.Errorf("no members elected %v", got)
	}
	if _, err := New("majority"); err == nil || !strings.Contains(err.Error(), "phrase") {
		t.Errorf("got %v, want an error that lists the modes", err)
	}
}
