package stage

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/results/phrases"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// inShards runs a test on 100 sentences, in one shard and in many.
func inShards(t *testing.T, test func(*testing.T, Source)) {
	for _, size := range []int64{0, 300} {
		t.Run(fmt.Sprint("shards of ", size), func(t *testing.T) { test(t, pets(t, 50, size)) })
	}
}

func rowsOf[T any](t *testing.T, dir string, parts []string) (rows []T) {
	for _, part := range parts {
		more, err := parquetfile.ReadRows[T](t.Context(), filepath.Join(dir, part))
		check(t, err)
		rows = append(rows, more...)
	}
	return rows
}

func TestSinksThatWriteAndCount(t *testing.T) {
	inShards(t, func(t *testing.T, src Source) {
		dir := t.TempDir()
		sentences, tags, chunks := &Sentences{Dir: dir}, &NGrams{Dir: dir}, &NGrams{Chunks: true, Dir: dir, MinCount: 51}
		list, survey, pairs := &Phrases{Top: phrases.Top{Size: 1}, Dir: dir}, &TagSurvey{}, &WordTags{}
		showcase, labels := &Showcase{}, &Labels{Wanted: []string{"PP"}}
		f := run(t, NewScan(src).Into(&Totals{}, sentences, tags, chunks, list, survey, pairs, showcase, labels))

		want(t, "counts", f.Counts, manifest.Counts{Read: 100, Written: 100, Tokens: 250, Matched: 100, Chunks: 150})
		read, err := src.Load(t.Context(), nil, -1)
		check(t, err)
		want(t, "sentences", fmt.Sprint(rowsOf[schemas.Sentence](t, dir, f.Parts[sentences])), fmt.Sprint(read))
		want(t, "samples", showcase.Shown().Samples, read[:Samples])
		want(t, "tag n-grams", len(rowsOf[schemas.NGram](t, dir, f.Parts[tags])), 3+2+1)
		want(t, "bigrams", tags.Orders()[1].Distinct, 2)
		want(t, "chunk n-grams", rowsOf[schemas.ChunkNGram](t, dir, f.Parts[chunks]),
			[]schemas.ChunkNGram{{N: 1, Labels: []string{"NP"}, Tags: []string{"DT NN"}, Count: 100}})
		want(t, "phrases", []int64{list.List().Distinct, list.List().Occurrences, list.First()[0].Count}, []int{3, 150, 50})
		want(t, "tags", survey.Counts(), map[string]int{"DT": 100, "NN": 100, "VBZ": 50})
		want(t, "labels", labels.Found().Labels, []string{"NP", "VP"})
		words := 0
		check(t, keycount.Merged(t.Context(), pairs.Runs()).Each(func([]byte, int64) error { words++; return nil }))
		want(t, "words with tags", words, 5)
	})
}

func TestASinkSeesOnlyTheStepsBeforeIt(t *testing.T) {
	inShards(t, func(t *testing.T, src Source) {
		before, after := &HitCount{}, &HitCount{}
		scan := NewScan(src).Into(before).Then(bracketing(t)...).Into(&Confidences{}, &Review{})
		f := run(t, scan.Then(&steps.Keep{Cutoff: 2}).Into(after))
		want(t, "chunks", []int64{before.Hits(), after.Hits()}, []int{150, 0})
		want(t, "tags looked up", f.Tags["VBZ"], 50)
	})
}

func TestSinksOfASearch(t *testing.T) {
	var samples []string
	inShards(t, func(t *testing.T, src Source) {
		dir := t.TempDir()
		count, table := &HitCount{}, &HitTable{Dir: dir}
		first, random := &HitSample{Size: 3}, &HitSample{Size: 5, Random: true, Seed: 1}
		f := run(t, NewScan(src, &steps.Find{Pattern: `[tag="NN"]`}).Into(count, table, first, random, &HitLines{LineStyle: LineStyle{Width: 9}}))

		rows := rowsOf[schemas.Hit](t, dir, f.Parts[table])
		want(t, "hits", []int{int(count.Hits()), len(rows)}, []int{100, 100})
		want(t, "the third", first.Hits()[2].Hit, rows[2])
		var offsets []int64
		for _, hit := range random.Hits() {
			offsets = append(offsets, hit.Offset)
		}
		samples = append(samples, fmt.Sprint(offsets))
		var text string
		lines := LineReader{Dir: f.Dir, Shards: len(src.Shards)}
		check(t, lines.Each(t.Context(), func(batch []byte) error { text += string(batch); return nil }))
		want(t, "lines", []int{strings.Count(text, "a <dog> runs"), strings.Count(text, "\n")}, []int{50, 100})
	})
	want(t, "the sample from many shards", samples[1], samples[0])
}

func drafted(t *testing.T, d *Drafts) (all []schemas.Sentence, _ error) {
	for s, err := range d.Read(t.Context()) {
		if err != nil {
			return nil, err
		}
		all = append(all, corpus.Clone(s))
	}
	return all, nil
}

func TestARecordKeepsEveryField(t *testing.T) {
	spans := []schemas.Chunk{{Start: 1, End: 300, Label: "NP", Confidence: 0.3}}
	s := schemas.Sentence{
		Source: "a", Offset: 1 << 40, ID: "b", Words: []string{"書", ""}, Tags: []string{"c"}, Chunks: spans, Tree: strings.Repeat("(", 200),
		Method: "d", Lemmas: []string{"e"}, Document: "f", Brackets: slices.Repeat(spans, 2),
		Language: "g", Text: "h", Starts: []int{1 << 33}, Ends: []int{2, 3}, Meta: map[string]string{"i": "j", "k": ""},
	}
	var back schemas.Sentence
	decodeRecord(&back, string(appendRecord(nil, &s)))
	want(t, "sentence", back, s)
}

func TestDraftsNoticeDamage(t *testing.T) {
	src, drafts := pets(t, 50, 300), &Drafts{}
	run(t, NewScan(src).Into(drafts))
	got, err := drafted(t, drafts)
	check(t, err)
	read, err := src.Load(t.Context(), nil, -1)
	check(t, err)
	want(t, "drafts", got, read)
	check(t, os.Truncate(drafts.paths[1], 20))
	if _, err := drafted(t, drafts); err == nil || !strings.Contains(err.Error(), "--overwrite") {
		t.Errorf("a short draft gave %v", err)
	}
}

// The twin sorts the whole corpus by key.
func TestASampleOfSentencesDoesNotDependOnShards(t *testing.T) {
	inShards(t, func(t *testing.T, src Source) {
		all, err := src.Load(t.Context(), nil, -1)
		check(t, err)
		for _, size := range []int{1, 17, 100, 101} {
			d := &Drafts{Sample: size, Seed: 7}
			byKey := slices.SortedFunc(slices.Values(all), func(a, b schemas.Sentence) int { return cmp.Compare(d.key(&a), d.key(&b)) })
			last := d.key(&byKey[min(size, len(all))-1])
			run(t, NewScan(src).Into(d))
			got, err := drafted(t, d)
			check(t, err)
			want(t, "sample", got, slices.DeleteFunc(slices.Clone(all), func(s schemas.Sentence) bool { return d.key(&s) > last }))
		}
	})
}
