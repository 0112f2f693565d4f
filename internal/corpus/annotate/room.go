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
	raw            bool
}

// nearestOutput names another output format that keeps most of an input format. For the others it is brackets.
var nearestOutput = map[string]string{
	format.Sinica: "penn", format.Lancaster: "penn", format.NEGRA: "conll", format.CLAWS: "conll", format.CoNLL: "conllu",
	format.XML: "vrt", format.Vertical: "conllu", format.JSON: "jsonl", format.JSONLines: "parquet",
	format.CSV: "jsonl", format.XLSX: "csv", format.Parquet: "jsonl", format.Brackets: "conll",
}

func (e *NoRoomError) Error() string {
	remedy := "the nearest is --as " + cmp.Or(nearestOutput[e.Format], "brackets")
	if e.raw {
		remedy = "--as jsonl gives each sentence with its offsets, and chunkbeam phrases --each gives each chunk with its own"
	}
	return fmt.Sprintf("%s: the format %s has no room for chunks beside what it holds, so --as input cannot give it back (%s)",
		e.Source, e.Format, remedy)
}

func noRoom(o *corpus.Origin) error { return &NoRoomError{o.Source, o.Format, o.Raw} }

func hasRoom(o *corpus.Origin) bool {
	return o.Room.Shape != format.NoRoom && (o.Text != nil || o.Table != nil)
}

var errChecked = errors.New("the file has room for chunks")

// Check reads the start of a file, or of each in an archive, and returns a *NoRoomError if Copy would.
func Check(ctx context.Context, piece schemas.Piece, o corpus.Options) error {
	err := corpus.Look(ctx, piece, o, func(o *corpus.Origin) error {
		if !hasRoom(o) {
			return noRoom(o)
		}
		return nil
	})
	open := func(o *corpus.Origin) error {
		if o.Raw {
			return errChecked
		}
		o.Text.Observe = func(lines.Line, string, string) {}
		return nil
	}
	visitor := requireRoom(open, func(*schemas.Sentence) error { return errChecked })
	visitor.Passage = func(*corpus.Passage) error { return errChecked }
	if err == nil {
		_, err = corpus.Read(ctx, schemas.Shard{Pieces: []schemas.Piece{piece}}, o, visitor)
	}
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
			if o.Raw && !hasRoom(o) {
				return noRoom(o)
			} else if o.Text == nil && !o.Raw {
				return nil
			}
			return open(o)
		},
		Sentence: func(s *schemas.Sentence, _ int64) error {
			switch shape := origin.Room.Shape; {
			case !hasRoom(origin):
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
