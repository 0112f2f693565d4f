package stage

import (
	"context"
	"encoding/gob"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/metadata"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Documents writes the documents table in Dir. A part has the documents that begin in the unit of its name.
// It needs the markers of steps.Split, and belongs before they are dropped.
type Documents struct {
	Dir string

	units []*unitDocuments
}

// unitDocuments is a unit's documents. The first and the last may run over into other units, so the receipt holds them.
type unitDocuments struct {
	Name  string
	Edges []schemas.Document
	// Begins says that the first is known not to go on from an earlier unit.
	Begins bool
	// File holds those between the edges.
	File string

	continues bool
}

// Open implements Sink.
func (*Documents) Open(u *Unit) (Writer, error) {
	found := unitDocuments{Name: u.partName(outdir.Documents, "parquet")}
	file := u.create(u.newPath())
	between := gob.NewEncoder(file)
	var last *schemas.Document
	add := func(s *schemas.Sentence) error {
		isMarker := len(s.Words) == 0
		if isMarker || last == nil || s.Document != last.Document || s.Source != last.Source {
			if len(found.Edges) == 2 {
				if err := between.Encode(last); err != nil {
					return err
				}
				found.File, found.Edges = file.path, found.Edges[:1]
			}
			found.Begins = found.Begins || isMarker && last == nil
			found.Edges = append(found.Edges, schemas.Document{
				Source: s.Source, Document: strings.Clone(s.Document), Language: s.Language, Meta: metadata.Row(s),
			})
			last = &found.Edges[len(found.Edges)-1]
		}
		last.Sentences, last.Tokens = last.Sentences+int64(min(len(s.Words), 1)), last.Tokens+int64(len(s.Words))
		return nil
	}
	return eachSentence{add, func() (Receipt, error) {
		if err := file.commit(); err != nil {
			return Receipt{}, err
		}
		return receiptOf("", found)
	}}, nil
}

// Merge implements Sink.
func (d *Documents) Merge(_ context.Context, r Receipt) error {
	return mergeWith(r, func(next *unitDocuments) {
		if len(next.Edges) > 0 && len(d.units) > 0 && !next.Begins {
			before := d.units[len(d.units)-1].Edges
			last, first := &before[len(before)-1], next.Edges[0]
			next.continues = first.Source == last.Source && first.Document == last.Document
			if next.continues {
				last.Sentences, last.Tokens = last.Sentences+first.Sentences, last.Tokens+first.Tokens
			}
		}
		if len(next.Edges) > 1 || len(next.Edges) == 1 && !next.continues {
			d.units = append(d.units, next)
		}
	})
}

func (d *Documents) finish(ctx context.Context) (parts []string, _ error) {
	for _, unit := range d.units {
		parts = append(parts, unit.Name)
	}
	writers := pool.New[struct{}](ctx, 0)
	for _, unit := range d.units {
		_, err := writers.Go(func(ctx context.Context) (struct{}, error) {
			fill := func(add func(schemas.Document) error) error { return unit.each(ctx, add) }
			return struct{}{}, parquetfile.Write(ctx, store.Join(d.Dir, unit.Name), fill)
		})
		if err != nil {
			return nil, err
		}
	}
	_, err := writers.Wait()
	return parts, err
}

// each visits the documents that begin in the unit.
func (u *unitDocuments) each(ctx context.Context, visit func(schemas.Document) error) (err error) {
	if !u.continues {
		err = visit(u.Edges[0])
	}
	if err == nil && u.File != "" {
		err = eachSaved(ctx, u.File, visit)
	}
	if err == nil && len(u.Edges) > 1 {
		err = visit(u.Edges[1])
	}
	return err
}

// RepeatedIDs finds the ids that several raw documents have. It needs the markers of steps.Split.
type RepeatedIDs struct{ total repeats }

type repeats struct {
	Count int64
	First []string
}

const namedRepeats = 3

// Open implements Sink.
func (*RepeatedIDs) Open(u *Unit) (Writer, error) {
	return newCountWriter(u, func(ids keycount.Sink) keycount.Counter {
		return keycount.CounterFunc(func(s *schemas.Sentence) {
			if len(s.Words) == 0 && s.ID != "" {
				ids.Add([]byte(s.ID), 1)
			}
		})
	}), nil
}

// Reduce implements Table.
func (*RepeatedIDs) Reduce(u *Unit, runs Runs) (Receipt, error) {
	ids, err := u.sum(runs)
	if err != nil {
		return Receipt{}, err
	}
	var found repeats
	err = ids.Each(func(id []byte, n int64) error {
		if n > 1 {
			found.add(&repeats{1, []string{string(id)}})
		}
		return nil
	})
	if err != nil {
		return Receipt{}, err
	}
	return receiptOf("", found)
}

func (r *repeats) add(next *repeats) {
	r.Count, r.First = r.Count+next.Count, append(r.First, next.First...)
	slices.Sort(r.First)
	r.First = r.First[:min(len(r.First), namedRepeats)]
}

// Merge implements Sink.
func (r *RepeatedIDs) Merge(_ context.Context, receipt Receipt) error {
	return mergeWith(receipt, r.total.add)
}

func (r *RepeatedIDs) note() string {
	if r.total.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%sids that are repeated: %s, such as %.40q; "+
		"rows of such documents cannot be told apart by id (--id-column picks another field)",
		corpus.WarningPrefix, texttable.Count(r.total.Count), r.total.First)
}
