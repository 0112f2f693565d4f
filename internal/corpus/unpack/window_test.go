package unpack

import (
	"bufio"
	"bytes"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/klauspost/compress/zstd"
)

func TestAWideWindowIsNarrowedToTheContent(t *testing.T) {
	noise := make([]byte, 300_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	text := slices.Concat(noise, make([]byte, 400_000), noise) // blocks of each kind, and a match far back
	var packed bytes.Buffer
	w, _ := zstd.NewWriter(&packed, zstd.WithEncoderLevel(zstd.SpeedBetterCompression))
	if _, err := w.Write(text); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	packed.Bytes()[5] = (31 - 10) << 3

	var header zstd.Header
	frame, _ := io.ReadAll(narrowed(bufio.NewReader(bytes.NewReader(packed.Bytes()))))
	if err := header.Decode(frame); err != nil || header.WindowSize != 2<<20 {
		t.Fatalf("the window is %d bytes: %v", header.WindowSize, err)
	}
	r, err := Decompress(Zstd, &packed, nil)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := io.ReadAll(r); err != nil || !bytes.Equal(got, text) {
		t.Errorf("%d bytes of %d: %v", len(got), len(text), err)
	}
}
