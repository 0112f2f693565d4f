package keycount

import (
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func randomKey(r *rand.Rand) []byte {
	key := []byte(strings.Repeat("shared prefix ", r.IntN(3)))
	for range r.IntN(12) {
		key = append(key, "\x00ab\xff"[r.IntN(4)])
	}
	return key
}

func TestSpilledRunsMergeToTheCountsOfAMap(t *testing.T) {
	for _, c := range []struct{ partitions, memory int }{{1, DefaultMemory}, {3, 20000}, {2, 700}} {
		r := rand.New(rand.NewPCG(1, 2))
		dir := t.TempDir()
		want, got := Map{}, Map{}
		spiller := NewSpiller(t.Context(), filepath.Join(dir, "spill"), c.partitions, c.memory)
		for range 2500 {
			key, n := randomKey(r), int64(r.IntN(9)-2)
			want.Add(key, n)
			spiller.Add(key, n)
		}
		runs, err := spiller.Close()
		if err != nil {
			t.Fatal(err)
		}
		if c.memory == 700 && len(runs[0]) <= maxOpenRuns {
			t.Fatalf("%d runs do not need a second level of merging", len(runs[0]))
		}
		for partition := range runs {
			table, err := Merge(t.Context(), runs[partition], filepath.Join(dir, "merge"))
			if err != nil {
				t.Fatal(err)
			}
			var last *string
			err = table.Each(func(key []byte, n int64) error {
				if last != nil && *last >= string(key) {
					t.Errorf("key %q follows %q", key, *last)
				}
				if Partition(key, c.partitions) != partition {
					t.Errorf("key %q is in partition %d", key, partition)
				}
				last = new(string(key))
				got.Add(key, n)
				return nil
			})
			if err != nil {
				t.Fatal(err)
			}
		}
		if !maps.Equal(got, want) {
			t.Errorf("%+v: merged %d keys, want %d, or their counts differ", c, len(got), len(want))
		}
	}
}

func TestEveryDamageToARunIsAnError(t *testing.T) {
	path := filepath.Join(t.TempDir(), "table.run")
	run, err := Save(t.Context(), path, Map{"apple": 3, "apply": 300, "pear": 1})
	if err != nil {
		t.Fatal(err)
	}
	whole, _ := os.ReadFile(path)
	for i := range whole {
		flipped := append([]byte(nil), whole...)
		flipped[i] ^= 0x84
		for _, damaged := range [][]byte{whole[:i], flipped} {
			if err := os.WriteFile(path, damaged, 0o600); err != nil {
				t.Fatal(err)
			}
			if Merged(t.Context(), []Run{run}).Each(func([]byte, int64) error { return nil }) == nil {
				t.Errorf("%q passed for %q", damaged, whole)
			}
		}
	}
}
