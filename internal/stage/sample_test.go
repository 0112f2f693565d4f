package stage

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// alike returns sentences that differ only in their places.
func alike(n int) []schemas.Sentence {
	all := make([]schemas.Sentence, n)
	for i := range all {
		all[i] = schemas.Sentence{Source: fmt.Sprint("corpus/", i/50), Offset: int64(i % 50 * 16), Words: []string{"a"}, Tags: []string{"DT"}}
	}
	return all
}

func writeDrafts(t *testing.T, o *Output, all []schemas.Sentence, shardSize int) (parts []string) {
	t.Helper()
	o.Dir, o.Draft = t.TempDir(), true
	for shard := range slices.Chunk(all, shardSize) {
		w := newPartWriter(t.Context(), o, len(parts))
		for i := range shard {
			if err := w.write(&shard[i]); err != nil {
				t.Fatal(err)
			}
		}
		part, err := w.commit()
		if err != nil {
			t.Fatal(err)
		}
		parts = append(parts, part)
	}
	return parts
}

func printed(sentences Sentences) string {
	var all []string
	for s, err := range sentences {
		if err != nil {
			return err.Error()
		}
		all = append(all, fmt.Sprint(*s))
	}
	return "[" + strings.Join(all, " ") + "]"
}

func TestDraftsKeepEveryFieldAndNoticeDamage(t *testing.T) {
	spans := []schemas.Chunk{{Start: 1, End: 300, Label: "NP", Confidence: 0.3}}
	all := []schemas.Sentence{{
		Source: "a", Offset: 1 << 40, ID: "b", Words: []string{"書", ""}, Tags: []string{"c"}, Chunks: spans, Tree: strings.Repeat("(", 200),
		Method: "d", Lemmas: []string{"e"}, Document: "f", Brackets: slices.Repeat(spans, 2),
	}, {}}
	var o Output
	parts := writeDrafts(t, &o, all, 2)
	if got := printed(ReadDrafts(t.Context(), &o, parts)); got != fmt.Sprint(all) {
		t.Errorf("got %s", got)
	}
	if err := os.Truncate(filepath.Join(o.Dir, parts[0]), 20); err != nil {
		t.Fatal(err)
	}
	if got := printed(ReadDrafts(t.Context(), &o, parts)); !strings.Contains(got, "--overwrite") {
		t.Errorf("a short draft gave %s", got)
	}
}

// The twin sorts the whole corpus by key.
func TestSampleDoesNotDependOnShards(t *testing.T) {
	all := alike(300)
	for _, size := range []int{1, 17, 300, 301} {
		sample := Sample{Size: size, Seed: 7}
		byKey := slices.SortedFunc(slices.Values(all), func(a, b schemas.Sentence) int { return cmp.Compare(sample.key(&a), sample.key(&b)) })
		last := sample.key(&byKey[min(size, len(all))-1])
		want := slices.DeleteFunc(slices.Clone(all), func(s schemas.Sentence) bool { return sample.key(&s) > last })
		for _, shardSize := range []int{40, 300} {
			o := Output{Sample: sample}
			drawn, counts, err := sample.Draw(ReadDrafts(t.Context(), &o, writeDrafts(t, &o, all, shardSize)))
			if err != nil || counts.Written != int64(len(want)) || printed(drawn) != fmt.Sprint(want) {
				t.Errorf("%d from shards of %d: %d were drawn, or others (error %v)", size, shardSize, counts.Written, err)
			}
		}
	}
}

func TestSampleIsEven(t *testing.T) {
	const seeds, size = 1000, 20
	all := alike(200)
	times := make([]float64, len(all))
	for seed := range int64(seeds) {
		kept := lowest{Sample: Sample{size, seed}}
		for i := range all {
			kept.add(&all[i])
		}
		for _, c := range kept.inOrder() {
			times[c.number-1]++
		}
	}
	expected, chiSquare := float64(seeds*size)/float64(len(all)), 0.0
	for _, n := range times {
		chiSquare += (n - expected) * (n - expected) / expected
	}
	if chiSquare < 120 || chiSquare > 250 { // its mean is 180, give or take 18
		t.Errorf("χ² is %.0f", chiSquare)
	}
}
