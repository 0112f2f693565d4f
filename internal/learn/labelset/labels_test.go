package labelset

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func chunk(start, end int, label string) schemas.Chunk {
	return schemas.Chunk{Start: start, End: end, Label: label, Confidence: 1}
}

func sentence(tags string, chunks ...schemas.Chunk) schemas.Sentence {
	return schemas.Sentence{Words: strings.Fields(tags), Tags: strings.Fields(tags), Chunks: chunks}
}

// learn returns a set that has been stored and read again.
func learn(t *testing.T, scheme Scheme, data ...schemas.Sentence) *Set {
	t.Helper()
	s, err := Learn(data, scheme)
	if err != nil {
		t.Fatal(err)
	}
	w := binfmt.NewWriter("labels")
	s.Write(w)
	r := binfmt.NewReader(w.Bytes(), "labels")
	if s = Read(r); r.Close() != nil {
		t.Fatal(r.Err())
	}
	return s
}

func TestSchemes(t *testing.T) {
	s := sentence("D A N V N P .", chunk(0, 3, "NP"), chunk(3, 4, "V"), chunk(4, 5, "N"), chunk(5, 6, "P"))
	for scheme, want := range map[Scheme]string{
		IOB2:  "B-NP I-NP I-NP B-(tag) B-(tag) B-(tag) O",
		BIOES: "B-NP I-NP E-NP S-(tag) S-(tag) S-(tag) O",
	} {
		set := learn(t, scheme, s)
		var names []string
		ids := set.Encode(nil, &s)
		for _, id := range ids {
			names = append(names, set.Name(id))
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		if got := set.Decode(nil, ids, s.Tags); !slices.Equal(got, s.Chunks) {
			t.Errorf("%s decodes to %v", want, got)
		}
	}
}

func TestValidSequencesAreThoseThatSurviveDecoding(t *testing.T) {
	s := sentence("a a a a a a a a", chunk(0, 3, "X"), chunk(3, 4, "X"), chunk(4, 7, "Y"), chunk(7, 8, "Y"))
	random := rand.New(rand.NewPCG(1, 1))
	for _, scheme := range []Scheme{IOB2, BIOES} {
		set := learn(t, scheme, s)
		for range 3000 {
			ids, valid, prev := make([]int32, 1+random.IntN(4)), true, int32(-1)
			for i := range ids {
				ids[i] = random.Int32N(int32(set.Len()))
				valid, prev = valid && set.Allowed(prev, ids[i]), ids[i]
			}
			valid = valid && set.Allowed(prev, -1)
			decoded := sentence(strings.Repeat("a ", len(ids)), set.Decode(nil, ids, s.Tags)...)
			if back := set.Encode(nil, &decoded); slices.Equal(back, ids) != valid {
				t.Fatalf("scheme %d: %v is valid: %v, and comes back as %v", scheme, ids, valid, back)
			}
		}
	}
}

func TestRareLabelsShareAClassAndComeBack(t *testing.T) {
	rares := []schemas.Sentence{sentence("UH", chunk(0, 1, "INTJ")), sentence("LS", chunk(0, 1, "LST"))}
	set := learn(t, BIOES, append(slices.Repeat([]schemas.Sentence{sentence("NN", chunk(0, 1, "NP"))}, 2000), rares...)...)
	if set.Len() != 3 {
		t.Errorf("%d labels, want O, S-(rare) and S-NP", set.Len())
	}
	for _, s := range rares {
		got := set.Decode(nil, set.Encode(nil, &s), s.Tags)
		if len(got) != 1 || got[0].Label != s.Chunks[0].Label || got[0].Confidence >= 1 {
			t.Errorf("%v comes back as %v", s.Chunks, got)
		}
	}
}

func TestBadTrainingData(t *testing.T) {
	if _, err := Learn([]schemas.Sentence{sentence("NN")}, BIOES); !errors.Is(err, method.ErrNoChunks) {
		t.Errorf("no chunks: error %v", err)
	}
	var many []schemas.Sentence
	for i := range 2 * MaxTypes {
		many = append(many, sentence("NN", chunk(0, 1, fmt.Sprint("L", i))))
	}
	for want, data := range map[string][]schemas.Sentence{
		"merge labels": many,
		"overlaps":     {sentence("DT NN", chunk(0, 2, "NP"), chunk(1, 2, "NP"))},
		"outside":      {sentence("NN", chunk(0, 2, "NP"))},
	} {
		if _, err := Learn(data, BIOES); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
	if set := learn(t, BIOES, many[:MaxTypes]...); set.Len() != 1+MaxTypes {
		t.Errorf("at the limit there are %d labels", set.Len())
	}
}
