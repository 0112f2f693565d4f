// Package annotate copies corpus files byte for byte, and adds chunks to the copies.
//
// The reader goes through a file once more and reports its lines, the rows of each
// sentence and their cells. Those rows are edited, and every other byte passes as it is:
// comments, markup, rejected sentences, the encoding and the line ends.
package annotate

import (
	"context"
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/textout"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Options say how files were read, and how chunks are added.
type Options struct {
	Read   corpus.Options
	Scheme string
	// Bracketed says that a model gave the chunks. Otherwise a file that starts without any is only copied.
	Bracketed bool
	// OwnOutput says that the files are an output of ours, so that a last column without a name is ours too.
	OwnOutput bool
	// Sample says that only some sentences are given, and that the others are left out.
	Sample bool
}

// Copier copies files in the order in which their sentences are given.
type Copier struct {
	Options
	// Next returns the next sentence with its chunks, or nil after the last. It needs no words, but its text and offsets if it was untagged.
	Next func() (*schemas.Sentence, error)
	// Create starts the copy of a file or archive member.
	Create func(source string) (store.Writer, error)

	given     *schemas.Sentence // from Next, and not yet met
	file      *file
	documents *documents // in place of file
}

// Copy copies a whole file, or the members of an archive that are corpora.
func (c *Copier) Copy(ctx context.Context, piece schemas.Piece) error {
	defer func() {
		if c.file != nil {
			c.file.out.Abort()
			c.file = nil
		}
		if c.documents != nil {
			c.documents.out.Abort()
			c.documents = nil
		}
	}()
	shard := schemas.Shard{Pieces: []schemas.Piece{piece}}
	visitor := requireRoom(c.open, c.sentence)
	visitor.Passage = c.passage
	if _, err := corpus.Read(ctx, shard, c.Read, visitor); err != nil {
		return err
	}
	return c.finish()
}

// Close checks that every sentence was met.
func (c *Copier) Close() error {
	if err := c.advance(); err != nil || c.given == nil {
		return err
	}
	return outOfStep(c.given)
}

func outOfStep(s *schemas.Sentence) error {
	return fmt.Errorf("%s: the sentence at byte %d was not found in both readings of the file (start again with --overwrite)",
		s.Source, s.Offset)
}

func (c *Copier) advance() (err error) {
	if c.given == nil {
		c.given, err = c.Next()
	}
	return err
}

func (c *Copier) open(o *corpus.Origin) error {
	if err := c.finish(); err != nil {
		return err
	}
	if o.Raw {
		return c.openDocuments(o)
	}
	out, err := c.Create(o.Source)
	if err != nil {
		return err
	}
	c.file = &file{Options: c.Options, Room: o.Room, origin: o, out: out}
	o.Text.Observe = c.file.addLine
	return nil
}

func (c *Copier) sentence(read *schemas.Sentence) error {
	if err := c.advance(); err != nil {
		return err
	}
	s := sentence{places: slices.Compact(slices.Clone(c.file.origin.Places)), words: len(read.Words)}
	if g := c.given; g != nil && g.Source == read.Source && g.Offset == read.Offset {
		s.kept, s.chunked, s.method = true, c.Bracketed || textout.IsChunked(g), g.Method
		s.chunks, s.brackets, c.given = slices.Clone(g.Chunks), slices.Clone(g.Brackets), nil
	} else if !c.Sample {
		return outOfStep(read)
	}
	if c.file.Shape == format.DocumentObjects {
		return c.file.addToDocument(s, read)
	}
	return c.file.add(s)
}

// finish commits the file in hand, unless a sample has nothing from it.
func (c *Copier) finish() error {
	if d := c.documents; d != nil {
		c.documents = nil
		return d.commit()
	}
	f := c.file
	if f == nil {
		return nil
	}
	defer f.out.Abort()
	c.file = nil
	if err := f.flush(true); err != nil || c.Sample && !f.anyKept {
		return err
	}
	return f.out.Commit()
}
