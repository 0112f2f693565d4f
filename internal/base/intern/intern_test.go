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

// The strings are cut from one long text, so other bytes follow them, and some lie at the end of a page.
func TestBatchesAgreeWithAMap(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	bytes := make([]byte, 3<<12)
	for i := range bytes {
		bytes[i] = "\x00a\xff"[r.IntN(3)]
	}
	text, want := string(bytes), map[string]int32{}
	var table Table
	for start := range len(text) - 40 {
		var names []string
		for i := range r.IntN(12) {
			names = append(names, text[start+i:][:r.IntN(15)])
		}
		found := make([]int32, len(names))
		table.Prefetch(names)
		table.FindAll(found, names)
		for i, name := range names {
			if id, known := want[name]; known && found[i] != id || !known && found[i] != -1 {
				t.Fatalf("found %q as %d, want %d, %t", name, found[i], id, known)
			}
		}
		for i, id := range table.AppendIDs([]int32{7}, names)[1:] {
			if _, known := want[names[i]]; !known {
				want[names[i]] = int32(len(want))
			}
			if id != want[names[i]] || table.Name(id) != names[i] {
				t.Fatalf("%q has id %d, want %d", names[i], id, want[names[i]])
			}
		}
	}
}
