package lines

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/chunkbeam/chunkbeam/internal/corpus/charset"
)

// The text is dense with line ends, so that blocks end at each place among them.
func TestScannerAgreesWithARegularExpression(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	line := regexp.MustCompile(`([^\r\n]*)(?:\r\r\n|\r\n|\r|\n)|([^\r\n]+)`)
	pieces := []string{"\r", "\r", "\n", "a", "上", "不"} // U+4E0A and U+4E0D hold the bytes of LF and CR
	for round := range 24 {
		var text strings.Builder
		for range 12_000 {
			text.WriteString(pieces[rng.IntN(len(pieces))])
		}
		c := charset.Charset{Name: []string{"utf-8", "utf-16le", "utf-16be", "big5"}[round%4]}
		enc, _ := htmlindex.Get(c.Name)
		data, err := enc.NewEncoder().String(text.String())
		if err != nil {
			t.Fatal(err)
		}
		s := NewScanner(iotest.HalfReader(strings.NewReader(data)), 100)
		s.Charset = c
		offset := int64(100)
		for i, m := range line.FindAllStringSubmatch(text.String(), -1) {
			if want := (Line{Text: m[1] + m[2], Offset: offset, Number: int64(i + 1)}); !s.Scan() || s.Line != want {
				t.Fatalf("%s: got %+v, want %+v", c, s.Line, want)
			}
			offset += int64(c.Width(m[0]))
		}
		if s.Scan() || s.Err() != nil {
			t.Fatalf("%s: then %+v, %v", c, s.Line, s.Err())
		}
		s.Close()
	}
}
