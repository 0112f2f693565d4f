// Package corpustest gives tests the real corpora, which are kept outside
// the repository because of their licences.
package corpustest

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Dir returns the folder of corpora: CHUNKBEAM_CORPORA, or else
// ../shared/corpora beside the module root. Where it is absent the test is
// skipped, or fails if CI is set.
func Dir(tb testing.TB) string {
	tb.Helper()
	dir := os.Getenv("CHUNKBEAM_CORPORA")
	if dir == "" {
		dir = filepath.Join("..", "shared", "corpora")
	}
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(moduleRoot(tb), dir)
	}
	if _, err := os.Stat(dir); err != nil {
		if os.Getenv("CI") != "" {
			tb.Fatalf("CI needs the corpora: %v (set CHUNKBEAM_CORPORA)", err)
		}
		tb.Skipf("no corpora in %s (set CHUNKBEAM_CORPORA)", dir)
	}
	return dir
}

func moduleRoot(tb testing.TB) string {
	tb.Helper()
	dir, err := os.Getwd()
	if err != nil {
		tb.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			tb.Fatal("no go.mod above the working folder")
		}
		dir = parent
	}
}

// Load reads a file, folder or glob below Dir, such as "sinica/train.txt",
// and fails the test if more than one sentence in a thousand is rejected (MASC
// has one such line). chunks is top, base, flat, or empty for
// the default of the format.
func Load(tb testing.TB, name, chunks string) []schemas.Sentence {
	tb.Helper()
	path := filepath.Join(Dir(tb), filepath.FromSlash(name))
	sentences, rejects, err := corpus.ReadAll(tb.Context(), []string{path}, corpus.Options{Chunks: chunks})
	if err != nil {
		tb.Fatal(err)
	}
	if 1000*len(rejects) > len(sentences) {
		r := rejects[0]
		tb.Fatalf("%d rejects; the first is %s:%d: %s", len(rejects), r.File, r.Line, r.Cause)
	}
	return sentences
}
