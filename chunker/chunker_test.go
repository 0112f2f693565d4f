package chunker_test

import (
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/chunkbeam/chunkbeam/chunker"
)

func load(t *testing.T, name string, o chunker.Options) *chunker.Chunker {
	t.Helper()
	c, err := chunker.Load(t.Context(), "../testdata/format-1/"+name, o)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestGoroutinesShareAChunkerAndKeepTheirResults(t *testing.T) {
	c := load(t, "chinese", chunker.Options{})
	want, err := c.BracketText("妹妹在房間彈鋼琴。")
	if err != nil || len(want.Chunks) == 0 {
		t.Fatal(want, err)
	}
	want.Text, want.Starts, want.Ends, want.Language = "", nil, nil, ""
	var wg sync.WaitGroup
	for range 8 {
		wg.Go(func() {
			for range 20 {
				got, _ := c.Bracket(want.Words, nil)
				if _, _ = c.BracketText("爸爸買了書。"); !reflect.DeepEqual(got, want) {
					t.Errorf("got %+v, want %+v", got, want)
				}
			}
		})
	}
	wg.Wait()
}

func TestMinPrecisionDropsDoubtfulChunks(t *testing.T) {
	const text = "鋼琴在了很的爸爸買房間書彈。"
	all, _ := load(t, "chinese", chunker.Options{}).BracketText(text)
	kept, _ := load(t, "chinese", chunker.Options{MinPrecision: 0.97}).BracketText(text)
	if len(kept.Chunks) >= len(all.Chunks) {
		t.Errorf("kept %v of %v", kept.Chunks, all.Chunks)
	}
}

func TestFaultsAreErrors(t *testing.T) {
	c := load(t, "english", chunker.Options{})
	_, uneven := c.Bracket([]string{"a", "dog"}, []string{"DT"})
	_, blank := c.Bracket([]string{""}, []string{"DT"})
	_, untagged := c.BracketText("a dog")
	_, fixed := chunker.Load(t.Context(), "../testdata/format-1/english", chunker.Options{Settings: map[string]string{"l2": "1"}})
	_, tooSmall := chunker.Load(t.Context(), "../testdata/format-1/english", chunker.Options{MinPrecision: 0.999})
	for want, err := range map[string]error{
		"one tag per word": uneven, "is empty": blank, "has no tagger": untagged, "train again": fixed, "too small": tooSmall,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error that says %q", err, want)
		}
	}
	if s, err := c.Bracket(nil, nil); err != nil || s.Method != "" {
		t.Errorf("no words give %+v, %v", s, err)
	}
}
