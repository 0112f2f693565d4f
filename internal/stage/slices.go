package stage

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// slicedPiece returns the place in a shard of the one file that may be worth
// cutting into slices, or -1. Text packs to about a quarter of its size.
func (s *Scan) slicedPiece(shard schemas.Shard) int {
	if s.SliceBytes <= 0 {
		return -1
	}
	at := slices.IndexFunc(shard.Pieces, func(p schemas.Piece) bool { return p.End > p.Start })
	if at < 0 {
		return -1
	}
	p := shard.Pieces[at]
	if isAlone := float64(p.Size) == weightOf(shard); !isAlone || 4*p.Size <= s.SliceBytes {
		return -1
	}
	return at
}

// doSlices unpacks a compressed file in this goroutine, while others do its
// slices as units of their own. It returns no receipt for any other file.
func (w *Worker) doSlices(ctx context.Context, shard schemas.Shard, progress *unitProgress) (*UnitReceipt, error) {
	scan := w.scan()
	at := scan.slicedPiece(shard)
	if at < 0 {
		return nil, nil
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	total, running := &UnitReceipt{}, pool.New[*UnitReceipt](ctx, cap(w.slots))
	gather := func(receipts []*UnitReceipt, err error) error {
		for _, r := range receipts {
			total.Counts.Add(r.Counts)
		}
		total.Partials = JoinPartials(append(receipts, total))
		return err
	}
	slicing := corpus.Slicing{Bytes: scan.SliceBytes, Progress: progress.reader()}
	if store.IsLocal(w.Dir) {
		slicing.Dir = w.Dir
	}
	var sliceErr error
	err := corpus.Slices(ctx, shard.Pieces[at], scan.Read, slicing, func(slice *corpus.Slice) error {
		unit := sliceUnit(shard.Index, total.Slices)
		total.Slices++
		context.AfterFunc(ctx, slice.Close) // in case the pool never starts it
		sliceErr = gather(running.Go(func(ctx context.Context) (*UnitReceipt, error) {
			defer slice.Close()
			return once(ctx, w, unitPath(w.Dir, receiptDir, unit), func(ctx context.Context) (*UnitReceipt, error) {
				return attempt(ctx, w, w.Dir, unit, func(u *Unit) (*UnitReceipt, error) { return scan.read(u, slice.Read) })
			})
		}))
		return sliceErr
	})
	if err != nil && sliceErr == nil && !errors.Is(err, corpus.ErrNoRoom) {
		err = unreadable{err}
	}
	if err := cmp.Or(gather(running.Wait()), err); err != nil || total.Slices == 0 {
		return nil, err
	}
	// The shard's other pieces are empty or passed over, and make one more unit.
	rest := schemas.Shard{Index: sliceUnit(shard.Index, total.Slices), Pieces: slices.Delete(slices.Clone(shard.Pieces), at, at+1)}
	if len(rest.Pieces) > 0 {
		total.Slices++
		_, err = w.Do(ctx, rest)
	}
	return total, err
}
