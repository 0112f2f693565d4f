package unpack

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/gzip"
)

func bgzf(t *testing.T, text []byte) (file []byte) {
	t.Helper()
	for _, piece := range append(slices.Collect(slices.Chunk(text, 5000)), nil) {
		var member bytes.Buffer
		w := gzip.NewWriter(&member)
		w.Extra = []byte("BC\x02\x00..")
		if _, err := w.Write(piece); err != nil || w.Close() != nil {
			t.Fatal(err)
		}
		binary.LittleEndian.PutUint16(member.Bytes()[16:], uint16(member.Len()-1))
		file = append(file, member.Bytes()...)
	}
	return file
}

// both unpacks a file in one goroutine and in parallel, and reports whether the second fell back on the first.
func both(t *testing.T, file []byte) (text []byte, fellBack bool) {
	t.Helper()
	read := func(r io.ReadCloser, err error) ([]byte, string) {
		if err != nil {
			return nil, err.Error()
		}
		defer r.Close()
		text, err := io.ReadAll(r)
		return text, fmt.Sprint(err)
	}
	kind := Sniff(file)
	want, wantErr := read(Decompress(kind, bytes.NewReader(file), &Budget{}))
	got, gotErr := read(DecompressInParallel(kind, iotest.HalfReader(bytes.NewReader(file)), &Budget{}, func() (io.ReadCloser, error) {
		fellBack = true
		return Decompress(kind, bytes.NewReader(file), &Budget{})
	}))
	if gotErr != wantErr || !bytes.Equal(got, want) || len(spareCores) > 0 {
		t.Fatalf("%s: %d bytes and %s, want %d and %s; %d cores are still held", kind, len(got), gotErr, len(want), wantErr, len(spareCores))
	}
	return got, fellBack
}

// blocks.bz2 is four streams, of which one is empty. Their blocks start at every place in a byte.
func TestParallelUnpackingAgreesWithPlain(t *testing.T) {
	blocks, err := os.ReadFile("testdata/blocks.bz2")
	if err != nil {
		t.Fatal(err)
	}
	text, _ := both(t, blocks)
	r := rand.New(rand.NewPCG(1, 2))
	for _, file := range [][]byte{blocks, bgzf(t, text[:300_000])} {
		if text, fellBack := both(t, file); fellBack || len(text) < 300_000 {
			t.Errorf("%s: %d bytes; fell back: %t", Sniff(file), len(text), fellBack)
		}
		for _, tail := range []string{"\x00\x00\x00\x00\x00", "junk", "B"} {
			both(t, append(slices.Clone(file), tail...))
		}
		for round := range 12 {
			at, flipped := len(file)-1-round, slices.Clone(file)
			if round%2 == 0 {
				at = 20 + r.IntN(len(file)-20)
			}
			flipped[at] ^= 1 << r.IntN(8)
			both(t, flipped)
			both(t, file[:at])
		}
	}
}

func TestPlainGzipAfterBGZFIsRead(t *testing.T) {
	var plain bytes.Buffer
	w := gzip.NewWriter(&plain)
	if _, err := w.Write([]byte("second\n")); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	if text, _ := both(t, append(bgzf(t, []byte("first\n")), plain.Bytes()...)); string(text) != "first\nsecond\n" {
		t.Errorf("the text is %q", text)
	}
}

func TestBGZFWithoutItsLastBlockIsCutShort(t *testing.T) {
	file := bgzf(t, []byte("first\n"))
	file = file[:binary.LittleEndian.Uint16(file[16:])+1]
	if _, fellBack := both(t, file); !fellBack {
		t.Error("the parallel reader took the file as whole")
	}
	r, _ := Decompress(Gzip, bytes.NewReader(file), nil)
	if text, err := io.ReadAll(r); !errors.Is(err, errDamaged) {
		t.Errorf("got %q and %v", text, err)
	}
}
