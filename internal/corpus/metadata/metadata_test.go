package metadata

import (
	"slices"
	"testing"

	"github.com/chunkbeam/chunkbeam/schemas"
)

func TestValues(t *testing.T) {
	s := &schemas.Sentence{Source: "news/2020/a.jsonl", Document: "7", Meta: map[string]string{"date": "2020-03-01T10:00", "file": "own"}}
	for key, want := range map[string]string{"file": "own", "folder": "2020", "id": "7", "year": "2020", "month": "2020-03", "genre": ""} {
		if got := Value(s, key); got != want {
			t.Errorf("%s is %q, want %q", key, got, want)
		}
	}
	s = &schemas.Sentence{Source: "a.txt", Meta: map[string]string{"timestamp": "1583020800"}}
	if got := Row(s); got["file"] != "a.txt" || got["folder"] != "" || slices.Contains(Keys(s), "year") {
		t.Errorf("got %v, and the keys %v", got, Keys(s))
	}
}
