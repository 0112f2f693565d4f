package intern

import (
	"math/rand/v2"
	"testing"
)

func TestTableAgreesWithAMap(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	var table Table
	want := map[string]int32{}
	for range 20000 {
		b := make([]byte, r.IntN(15))
		for i := range b {
			b[i] = "\x00a\xff"[r.IntN(3)]
		}
		s := string(b)
		table.Prefetch(s)
		id, known := want[s]
		if !known {
			if table.Find(s) != -1 {
				t.Fatalf("found %q before it was added", s)
			}
			id = int32(len(want))
			want[s] = id
		}
		if table.ID(s) != id || table.Find(s) != id || table.Name(id) != s {
			t.Fatalf("%q has id %d, want %d", s, table.Find(s), id)
		}
	}
}

func TestEveryByteOfAStringCounts(t *testing.T) {
	var table Table
	for n := 1; n <= 2*maxPacked; n++ {
		for i := range n {
			for c := 1; c < 256; c++ {
				b := make([]byte, n)
				b[i] = byte(c)
				if next := int32(table.Len()); table.ID(string(b)) != next {
					t.Fatalf("%q was taken for %q", b, table.Name(table.Find(string(b))))
				}
			}
		}
	}
}
