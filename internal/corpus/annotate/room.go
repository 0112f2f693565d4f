package annotate

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// NoRoomError reports a file to which chunks cannot be added.
type NoRoomError struct {
	Source, Format string
}

// nearestOutput names the output format that keeps most of an input format. For the others it is brackets.
var nearestOutput = map[string]string{
	format.Penn: "penn", format.Sinica: "penn", format.Lancaster: "penn",
	format.NEGRA: "conll", format.CLAWS: "conll", format.CoNLL: "conll",
	format.XML: "vrt", format.Vertical: "vrt", format.JSON: "jsonl", format.JSONLines: "jsonl",
	format.CSV: "csv", format.XLSX: "csv", format.Parquet: "parquet",
}

func (e *NoRoomError) Error() string {
	return fmt.Sprintf("%s: the format %s has no room for chunks beside what it holds, so --as input cannot give it back "+
		"(the nearest is --as %s)", e.Source, e.Format, cmp.Or(nearestOutput[e.Format], "brackets"))
}

func noRoom(o *corpus.Origin) error { return &NoRoomError{o.Source, o.Format} }

var errChecked = errors.New("the file has room for chunks")

// Check reads the start of a file, and returns a *NoRoomError if Copy would.
func Check(ctx context.Context, piece schemas.Piece, o corpus.Options) error {
	open := func(o *corpus.Origin) error {
		o.Text.Observe = func(lines.Line, string, string) {}
		return nil
	}
	visitor := requireRoom(open, func(*schemas.Sentence) error { return errChecked })
	_, err := corpus.Read(ctx, schemas.Shard{Pieces: []schemas.Piece{piece}}, o, visitor)
	if _, noRoom := errors.AsType[*NoRoomError](err); noRoom {
		return err
	}
	return nil // the job itself reports any other fault
}

// requireRoom returns a visitor that opens text files, and fails at a sentence with no room for chunks.
func requireRoom(open func(*corpus.Origin) error, each func(*schemas.Sentence) error) corpus.Visitor {
	var origin *corpus.Origin
	var lastRow int64
	return corpus.Visitor{
		Open: func(o *corpus.Origin) error {
			origin, lastRow = o, -1
			if o.Text == nil {
				return nil
			}
			return open(o)
		},
		Sentence: func(s *schemas.Sentence, _ int64) error {
			switch shape := origin.Room.Shape; {
			case origin.Text == nil || shape == format.NoRoom:
			case shape == format.DocumentObjects:
				return each(s)
			case len(origin.Places) > 0 && origin.Places[0].Offset > lastRow: // it shares no row with the last one
				lastRow = origin.Places[0].Offset
				return each(s)
			}
			return noRoom(origin)
		},
	}
}
