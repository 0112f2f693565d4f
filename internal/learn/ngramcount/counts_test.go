package ngramcount_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func randomCorpus(sentences, tags int) []schemas.Sentence {
	r := rand.New(rand.NewPCG(3, 4))
	data := make([]schemas.Sentence, sentences)
	for i := range data {
		s := &data[i]
		for range 1 + r.IntN(20) {
			s.Tags = append(s.Tags, fmt.Sprintf("N%d\x00\x01", r.IntN(tags)))
		}
		for at := r.IntN(2); at < len(s.Tags); at += r.IntN(2) {
			end := min(at+1+r.IntN(3), len(s.Tags))
			s.Chunks = append(s.Chunks, schemas.Chunk{Start: at, End: end, Label: []string{"NP", "VP"}[r.IntN(2)]})
			at = end
		}
	}
	return data
}

func addGrams(table map[string]int64, units []string) {
	for n := 1; n <= 3; n++ {
		for i := 0; i+n <= len(units); i++ {
			table[strings.Join(units[i:i+n], "|")]++
		}
	}
}

func TestCountsEqualTheObviousOnes(t *testing.T) {
	cases := []struct{ sentences, tags, layer int }{{300, 30, 0}, {300, 30, 2}}
	if !testing.Short() {
		cases = append(cases, struct{ sentences, tags, layer int }{52000, 500, 0}) // flushes on the way
	}
	for _, c := range cases {
		data := randomCorpus(c.sentences, c.tags)
		wantTags, wantChunks := map[string]int64{}, map[string]int64{}
		for _, s := range data {
			var tags, chunks []string
			for _, tag := range s.Tags {
				tags = append(tags, tagset.Layer(tag, c.layer))
			}
			for _, chunk := range s.Chunks {
				chunks = append(chunks, chunk.Label+"="+strings.Join(tags[chunk.Start:chunk.End], " "))
			}
			addGrams(wantTags, tags)
			addGrams(wantChunks, chunks)
		}
		gotTags, gotChunks := map[string]int64{}, map[string]int64{}
		for key, n := range keycount.Of(data, ngramcount.Tags(c.layer)) {
			gotTags[strings.Join(ngramcount.TagRow([]byte(key), n).Tags, "|")] = n
		}
		for key, n := range keycount.Of(data, ngramcount.Chunks(c.layer)) {
			row := ngramcount.ChunkRow([]byte(key), n)
			for i := range row.N {
				row.Tags[i] = row.Labels[i] + "=" + row.Tags[i]
			}
			gotChunks[strings.Join(row.Tags, "|")] = row.Count
		}
		if !maps.Equal(gotTags, wantTags) || !maps.Equal(gotChunks, wantChunks) {
			t.Errorf("%+v: %d tag and %d chunk n-grams, want %d and %d with the same counts",
				c, len(gotTags), len(gotChunks), len(wantTags), len(wantChunks))
		}
	}
}

func TestCoNLL2000Counts(t *testing.T) {
	var distinct [4]int
	var tokens, dtNN int64
	for key, n := range keycount.Of(corpustest.Load(t, "conll2000/train.txt", ""), ngramcount.Tags(0)) {
		row := ngramcount.TagRow([]byte(key), n)
		distinct[row.N]++
		if row.N == 1 {
			tokens += n
		}
		if slices.Equal(row.Tags, []string{"DT", "NN"}) {
			dtNN = n
		}
	}
	if tokens != 211727 || distinct != [4]int{0, 44, 1094, 9583} || dtNN != 8884 {
		t.Errorf("%d tokens, %v distinct n-grams, F(DT NN) = %d", tokens, distinct[1:], dtNN)
	}
}

// keyList keeps the keys that it is given.
type keyList struct{ keys []string }

func (l *keyList) Add(key []byte, _ int64) { l.keys = append(l.keys, string(key)) }

func TestASinkGetsEachKeyOnceInByteOrder(t *testing.T) {
	data := randomCorpus(500, 120)
	for _, newCounter := range []keycount.NewCounter{ngramcount.Tags(0), ngramcount.Chunks(0)} {
		sink := &keyList{}
		counter := newCounter(sink)
		for i := range data {
			counter.Count(&data[i])
		}
		counter.Flush()
		if want := slices.Sorted(maps.Keys(keycount.Of(data, newCounter))); len(want) == 0 || !slices.Equal(sink.keys, want) {
			t.Errorf("got %d keys, want %d in order", len(sink.keys), len(want))
		}
	}
}
