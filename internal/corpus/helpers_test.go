package corpus

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/chunkbeam/chunkbeam/schemas"
)

func writeFile[T string | []byte](t testing.TB, dir, name string, content T) string {
	t.Helper()
	path := filepath.Join(dir, filepath.FromSlash(name))
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// result is all that reading gives, with the pieces of each file put together.
type result struct {
	sentences []schemas.Sentence
	passages  []Passage
	lines     []int64
	rejects   []schemas.Reject
	reports   []Report
	shards    int
}

// visitor gathers into r, and adds *before to each line number.
func (r *result) visitor(before *int64) Visitor {
	return Visitor{
		Sentence: func(s *schemas.Sentence, line int64) error {
			r.sentences, r.lines = append(r.sentences, Clone(s)), append(r.lines, *before+line)
			return nil
		},
		Passage: func(p *Passage) error {
			r.passages = append(r.passages, *p)
			r.passages[len(r.passages)-1].Width = nil // functions cannot be compared
			return nil
		},
		Reject: func(reject schemas.Reject) error {
			reject.Line += *before
			r.rejects = append(r.rejects, reject)
			return nil
		},
	}
}

func tryRead(t testing.TB, o Options, shardBytes int64, inputs ...string) (r result, err error) {
	t.Helper()
	layout, err := Plan(t.Context(), inputs, o, shardBytes)
	if err != nil {
		return r, err
	}
	var progress int64
	for _, shard := range layout.Shards {
		var before int64 // lines in the earlier pieces of a file that was split
		if shard.Pieces[0].Start > 0 && r.reports[len(r.reports)-1].Source == shard.Pieces[0].Source {
			before = r.reports[len(r.reports)-1].Lines
		}
		for i := range shard.Pieces {
			v := r.visitor(&before)
			v.Progress = func(n int64) { progress += n }
			reports, err := Read(t.Context(), schemas.Shard{Pieces: shard.Pieces[i : i+1]}, o, v)
			if err != nil {
				return r, err
			}
			r.reports, before = Merge(append(r.reports, reports...)), 0
		}
	}
	if r.shards = len(layout.Shards); progress != layout.Bytes {
		t.Errorf("progress adds up to %d of %d bytes", progress, layout.Bytes)
	}
	return r, nil
}

func read(t testing.TB, o Options, inputs ...string) result {
	t.Helper()
	r, err := tryRead(t, o, 1<<40, inputs...)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func readText[T string | []byte](t testing.TB, o Options, text T) result {
	t.Helper()
	return read(t, o, writeFile(t, t.TempDir(), "corpus.txt", text))
}

// String shows each sentence on a line: its id, if it has one, and its brackets.
func (r result) String() string {
	var lines []string
	for i := range r.sentences {
		line := Brackets(&r.sentences[i])
		if id := r.sentences[i].ID; id != "" {
			line = id + ": " + line
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n")
}

func (r result) want(t testing.TB, sentences string, rejects int) {
	t.Helper()
	if got := r.String(); got != sentences || len(r.rejects) != rejects {
		t.Errorf("got\n%s\nwith rejects %+v and reports %+v\nwant\n%s\nwith %d rejects", got, r.rejects, r.reports, sentences, rejects)
	}
}

// wantError checks that reading fails with a message that has all the parts.
func wantError(t *testing.T, o Options, input string, parts ...string) {
	t.Helper()
	for _, shardBytes := range []int64{1 << 40, 64 << 10} {
		r, err := tryRead(t, o, shardBytes, input)
		if err == nil || slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(err.Error(), part) }) {
			t.Errorf("got error %v and reports %+v, want an error with %q", err, r.reports, parts)
		}
	}
}

// sameInShards checks that shards of each size give what the whole does.
func sameInShards(t testing.TB, o Options, path string, sizes ...int64) (whole result, shards int) {
	t.Helper()
	whole, wholeErr := tryRead(t, o, 1<<40, path)
	for _, size := range sizes {
		got, err := tryRead(t, o, size, path)
		if (err == nil) != (wholeErr == nil) {
			t.Fatalf("shards of %d bytes: error %v, but the whole file gives %v", size, err, wholeErr)
		}
		shards, got.shards = max(shards, got.shards), whole.shards
		if err == nil && !reflect.DeepEqual(got, whole) {
			t.Fatalf("shards of %d bytes give\n%+v\n%+v %+v\nbut the whole file gives\n%+v\n%+v %+v",
				size, got, got.rejects, got.reports, whole, whole.rejects, whole.reports)
		}
	}
	return whole, shards
}

// encode returns text in an encoding, or nil if it cannot be written in it.
func encode(t testing.TB, name, text string) []byte {
	t.Helper()
	enc, err := htmlindex.Get(name)
	if err != nil {
		t.Fatal(err)
	}
	data, err := enc.NewEncoder().Bytes([]byte(text))
	if err != nil {
		return nil
	}
	return data
}

func written(t testing.TB, as, scheme string, sentences []schemas.Sentence) []byte {
	t.Helper()
	var buf bytes.Buffer
	w, err := NewWriter(&buf, as, scheme)
	if err != nil {
		t.Fatal(err)
	}
	for i := range sentences {
		if err := w.Write(&sentences[i]); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return buf.Bytes()
}
