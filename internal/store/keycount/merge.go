package keycount

import (
	"context"
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
)

// maxOpenRuns bounds the files, or connections, that one merge holds open.
const maxOpenRuns = 128

// Merged returns the table that sums the runs. It opens them all at once.
func Merged(ctx context.Context, runs []Run) Source { return merged{ctx, runs} }

// Merge is Merged for any number of runs: it first merges them in groups, into
// files whose names start with prefix, until few enough are left.
func Merge(ctx context.Context, runs []Run, prefix string) (Source, error) {
	for level := 0; len(runs) > maxOpenRuns; level++ {
		var fewer []Run
		for group := range slices.Chunk(runs, maxOpenRuns) {
			run, err := Save(ctx, fmt.Sprintf("%s-%d-%d.run", prefix, level, len(fewer)), Merged(ctx, group))
			if err != nil {
				return nil, err
			}
			fewer = append(fewer, run)
		}
		runs = fewer
	}
	return Merged(ctx, runs), nil
}

type merged struct {
	ctx  context.Context
	runs []Run
}

func (m merged) Each(visit func(key []byte, n int64) error) error {
	var t tournament
	for _, run := range m.runs {
		if run.Length == 0 {
			continue
		}
		r, err := openRun(m.ctx, run)
		if err != nil {
			return err
		}
		defer r.file.Close()
		if _, err := r.next(); err != nil {
			return err
		}
		t.readers = append(t.readers, r)
	}
	var key []byte
	for i, least := 0, t.start(); least.shared != ended; i++ {
		if i%4096 == 0 && m.ctx.Err() != nil {
			return m.ctx.Err()
		}
		key = append(key[:least.shared], t.readers[least.reader].key[least.shared:]...)
		var total int64
		for isSame := true; isSame; {
			r := t.readers[least.reader]
			total += r.n
			more, err := r.next()
			if err != nil {
				return err
			}
			least.shared = int32(r.shared)
			if !more {
				least.shared = ended
			}
			least = t.replay(least)
			isSame = int(least.shared) == len(key) && len(t.readers[least.reader].key) == len(key)
		}
		if err := visit(key, total); err != nil {
			return err
		}
	}
	return nil
}

// tournament finds the reader with the least key. It is a tree of losers, each of
// which knows how many bytes it shares with the key that beat it. Of two keys above
// the last winner, the one that shares more with it is the lesser, so most games
// compare no bytes.
type tournament struct {
	readers []*runReader
	losers  []player // the children of node i are 2i and 2i+1, and the readers follow the nodes
}

type player struct{ reader, shared int32 }

// ended is what a reader shares when it has no key left.
const ended = -1

// start plays all games, and returns the winner.
func (t *tournament) start() player {
	if len(t.readers) == 0 {
		return player{shared: ended}
	}
	t.losers = make([]player, len(t.readers))
	var winner func(node int) player
	winner = func(node int) player {
		if node >= len(t.readers) {
			return player{reader: int32(node - len(t.readers))}
		}
		t.losers[node] = winner(2 * node)
		return t.compare(winner(2*node+1), &t.losers[node])
	}
	return winner(1)
}

// replay takes the last winner with its next key to the top.
func (t *tournament) replay(p player) player {
	for node := (int(p.reader) + len(t.readers)) / 2; node > 0; node /= 2 {
		switch loser := &t.losers[node]; {
		case loser.shared > p.shared:
			p, *loser = *loser, p
		case loser.shared == p.shared && p.shared != ended:
			p = t.compare(p, loser)
		}
	}
	return p
}

// compare plays two keys that share as much with the last winner, and leaves the greater in other.
func (t *tournament) compare(p player, other *player) (winner player) {
	a, b := t.readers[p.reader].key[p.shared:], t.readers[other.reader].key[p.shared:]
	n := slice.CommonPrefix(a, b)
	if n < len(a) && (n == len(b) || a[n] > b[n]) {
		p.reader, other.reader = other.reader, p.reader
	}
	other.shared += int32(n)
	return p
}
