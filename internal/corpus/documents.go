package corpus

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// documentsFolder is the table of an output folder that has the metadata. Each
// of its parts has the documents that begin in the sentences' part of that name.
const documentsFolder = "documents"

// ownDocuments gives the sentences of a part, in order, the metadata of their documents.
type ownDocuments struct {
	ctx          context.Context
	folder, part string

	opened  bool
	rows    *parquet.GenericReader[schemas.Document] // nil if no document begins in the part
	current schemas.Document                         // which counts only the sentences that are yet to come
}

func (d *ownDocuments) describe(s *schemas.Sentence) (err error) {
	defer func() {
		if panicked := recover(); panicked != nil {
			err = fmt.Errorf("%v", panicked)
		}
		if err != nil {
			err = fmt.Errorf("reading its metadata from %s: %w (run the job that wrote it again, with --overwrite)", documentsFolder, err)
		}
	}()
	if !d.opened {
		d.opened = true
		err = d.open(s)
	}
	for err == nil && !d.holds(s) {
		err = d.next()
	}
	s.Meta = d.current.Meta
	d.current.Sentences--
	return err
}

// holds reports whether the current document has a sentence. Its count tells it from a next one of the same name.
func (d *ownDocuments) holds(s *schemas.Sentence) bool {
	return d.current.Source == s.Source && d.current.Document == s.Document && d.current.Sentences > 0
}

var errNoDocument = errors.New("a sentence has no document there")

func (d *ownDocuments) next() error {
	row := make([]schemas.Document, 1)
	if d.rows == nil {
		return errNoDocument
	} else if n, err := d.rows.Read(row); n == 0 && errors.Is(err, io.EOF) {
		return errNoDocument
	} else if n == 0 {
		return err
	}
	d.current = row[0]
	return nil
}

// open moves to the first document of the part, or to the last one before it if that has the first sentence.
func (d *ownDocuments) open(first *schemas.Sentence) error {
	m, err := manifest.Read(d.ctx, d.folder)
	if err != nil {
		return err
	}
	own := path.Join(documentsFolder, d.part)
	parts := slices.DeleteFunc(m.Parts, func(part string) bool { return !strings.HasPrefix(part, documentsFolder+"/") })
	slices.SortFunc(parts, comparePartNames)
	at, found := slices.BinarySearchFunc(parts, own, comparePartNames)
	if found {
		d.rows, err = d.openPart(own)
		if err != nil {
			return err
		}
		if d.next() == nil && d.holds(first) {
			return nil
		}
		if err := d.rows.SeekToRow(0); err != nil {
			return err
		}
	}
	for _, part := range slices.Backward(parts[:at]) {
		earlier := ownDocuments{}
		earlier.rows, err = d.openPart(part)
		if err != nil {
			return err
		} else if earlier.rows.NumRows() > 0 {
			err = errors.Join(earlier.rows.SeekToRow(earlier.rows.NumRows()-1), earlier.next())
			d.current = earlier.current
			return err
		}
	}
	return nil
}

func comparePartNames(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }

func (d *ownDocuments) openPart(name string) (*parquet.GenericReader[schemas.Document], error) {
	data, err := store.ReadFile(d.ctx, store.Join(d.folder, name))
	if err != nil {
		return nil, err
	}
	return parquet.NewGenericReader[schemas.Document](bytes.NewReader(data)), nil
}
