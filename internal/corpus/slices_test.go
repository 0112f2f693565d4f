package corpus

import (
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

// inSlices reads a compressed file slice by slice, and joins what they give.
func inSlices(t *testing.T, o Options, path string, sliceBytes int64) (r result, err error) {
	layout, err := Plan(t.Context(), []string{path}, o, 1<<40)
	if err != nil {
		t.Fatal(err)
	}
	var before int64
	err = Slices(t.Context(), layout.Shards[0].Pieces[0], o, Slicing{Bytes: sliceBytes, Dir: t.TempDir()}, func(s *Slice) error {
		defer s.Close()
		reports, err := s.Read(t.Context(), r.visitor(&before))
		if r.reports, r.shards = Merge(append(r.reports, reports...)), r.shards+1; err == nil {
			before = r.reports[0].Lines
		}
		return err
	})
	return r, err
}

func gzipFile(t *testing.T, text []byte) string {
	var packed bytes.Buffer
	w, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	if _, err := w.Write(text); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	return writeFile(t, t.TempDir(), "corpus.gz", packed.Bytes())
}

func sameInSlices(t *testing.T, o Options, path string, sliceBytes int64) (slices int) {
	t.Helper()
	whole := read(t, o, path)
	got, err := inSlices(t, o, path, sliceBytes)
	if slices, got.shards = got.shards, whole.shards; err != nil || !reflect.DeepEqual(got, whole) {
		t.Errorf("slices give %v\n%.500v\n%+v\nbut the whole file gives\n%.500v\n%+v", err, got, got.reports, whole, whole.reports)
	}
	return slices
}

func TestSlicesGiveWhatTheWholeFileDoes(t *testing.T) {
	sliced := 0
	for i, s := range samples {
		encoding := []string{"utf-8", "utf-16le", "gb18030"}[i%3]
		if data := encode(t, encoding, strings.Repeat(s.text+"\n", 12)); data != nil {
			t.Run(s.name, func(t *testing.T) {
				if sameInSlices(t, s.options, gzipFile(t, data), 100) > 3 {
					sliced++
				}
			})
		}
	}
	if sliced < len(samples)/2 {
		t.Errorf("only %d of %d samples were cut up", sliced, len(samples))
	}
}

func TestAnEncodingThatShowsInALateSlice(t *testing.T) {
	text := strings.Repeat("the/DT dog/NN barks/VBZ\n", 20000) + strings.Repeat("我們/Nh 喜歡/VK 這個/Ne 學校/Nc\n", 3000)
	if n := sameInSlices(t, Options{}, gzipFile(t, encode(t, "big5", text)), 100<<10); n < 5 {
		t.Errorf("only %d slices", n)
	}
}

func TestACutFileFailsInSlicesToo(t *testing.T) {
	path := gzipFile(t, bytes.Repeat([]byte("the/DT dog/NN barks/VBZ\n"), 30000))
	data, _ := os.ReadFile(path)
	writeFile(t, filepath.Dir(path), "corpus.gz", data[:len(data)-9])
	if _, err := inSlices(t, Options{}, path, 64<<10); err == nil || !strings.Contains(err.Error(), "corpus.gz: the gzip data is cut short") {
		t.Errorf("got %v", err)
	}
}

func TestOnlyCompressedTextIsSliced(t *testing.T) {
	for name, path := range map[string]string{
		"plain text": writeFile(t, t.TempDir(), "a.txt", "the/DT dog/NN\n"),
		"no corpus":  gzipFile(t, bytes.Repeat([]byte{0, 1, 2}, 100)),
	} {
		if r, err := inSlices(t, Options{}, path, 1); r.shards > 0 || err != nil {
			t.Errorf("%s gave %d slices and %v", name, r.shards, err)
		}
	}
}
