package corpus

import (
	"errors"
	"io"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/charset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
)

// textFile is a plain file that can be read from any offset.
type textFile struct {
	size int64
	open func(offset, length int64) (io.ReadCloser, error)
	// resolve finds the encoding as a reader from the start would.
	resolve func() (charset.Charset, error)
}

// textPiece is the bytes [start, end) of a file, and how to read them.
type textPiece struct {
	start, end int64
	layout     *textLayout
}

// cut divides the file into pieces of about shardBytes. content is the file
// from its start. A file whose format is unclear gives no pieces.
func (f textFile) cut(content io.Reader, o Options, name file, shardBytes int64) ([]textPiece, error) {
	in := lines.NewScanner(content, 0)
	defer in.Close()
	text, err := detectText(in, o, name)
	if err != nil || text.Reading.Raw != o.raw {
		return nil, nil //nolint:nilerr // Read says what is wrong
	}
	pieces := []textPiece{{0, f.size, &text}}
	if text.Reading.Cuts != nil {
		err := text.cuts(in, shardBytes, func(offset int64, next textLayout) error {
			pieces[len(pieces)-1].end = offset
			pieces = append(pieces, textPiece{offset, f.size, &next})
			return nil
		})
		if err != nil {
			return nil, nil //nolint:nilerr // Read says what is wrong
		}
		pieces[len(pieces)-1].layout.Charset = in.Charset
	}
	for from := max(shardBytes, text.Reading.Body); from < f.size-shardBytes/8 && text.Reading.CanCut != nil; {
		last := &pieces[len(pieces)-1]
		next, err := f.next(*last, from)
		if err != nil {
			return nil, err
		}
		if next.start < 0 {
			break
		}
		last.end = next.start
		pieces, from = append(pieces, next), next.start+shardBytes-1
	}
	for _, p := range pieces {
		p.layout.Charset = pieces[len(pieces)-1].layout.Charset
	}
	return pieces, nil
}

// cuts reads a whole file whose format has Cuts.
func (t textLayout) cuts(in *lines.Scanner, every int64, cut func(offset int64, next textLayout) error) error {
	in.Charset = t.Charset
	return t.Reading.Cuts(in, every, func(offset int64, next format.Layout) error {
		t.Reading.Layout, t.Reading.Reader = next, next.Reader()
		return cut(offset, t)
	})
}

// next returns the piece that starts at the first cut after from, or at -1 if
// there is none. It reads nothing that lies before prev.
func (f textFile) next(prev textPiece, from int64) (textPiece, error) {
	cut, err := f.nextCut(prev.layout, from)
	text := *prev.layout
	// The document that holds the cut starts at the last mark before it, which is seldom far.
	documentAt := text.Reading.Documents()
	found := documentAt == nil
	for length, start := int64(32<<10), cut; !found && start > prev.start && err == nil; length *= 8 {
		start = max(cut-length, prev.start)
		err = f.scan(&text, start, cut-start, func(in *lines.Scanner) {
			if start > prev.start {
				in.Scan() // the first line may be partial
			}
			document := prev.layout.Reading.Document
			for in.Scan() {
				found = documentAt(&document, &in.Line) || found
			}
			document.Name = strings.Clone(document.Name)
			text.Reading.Document = document
		})
	}
	if errors.Is(err, charset.ErrUnclear) {
		cut, err = -1, nil // Read says so, or passes the file over
	}
	return textPiece{cut, f.size, &text}, err
}

// cutSearchBytes bounds the search for one cut. A file without one in so many
// bytes is not split further.
const cutSearchBytes = 16 << 20

// nextCut returns the offset of the first line after from at which the format
// allows a cut, or -1.
func (f textFile) nextCut(text *textLayout, from int64) (int64, error) {
	for length := int64(32 << 10); length <= cutSearchBytes; length *= 8 {
		cut, atEnd := int64(-1), from+length >= f.size
		err := f.scan(text, from, length, func(in *lines.Scanner) {
			in.Scan() // the first line may be partial, and so may the last
			prev, gap := "", false
			for in.Scan() {
				l := in.Line
				if lines.IsBlank(l.Text) {
					gap = true
					continue
				}
				if prev != "" && text.Reading.CanCut(prev, gap, l.Text) && (atEnd || in.Scan()) {
					cut = l.Offset
					return
				}
				prev, gap = l.Text, false
			}
		})
		if cut >= 0 || err != nil || atEnd {
			return cut, err
		}
	}
	return -1, nil
}

// scan lets visit read a range of the file. It sets text.Charset if it
// meets bytes above 127.
func (f textFile) scan(text *textLayout, from, length int64, visit func(*lines.Scanner)) error {
	unit, _ := text.Charset.Unit()
	odd := from % int64(unit)
	r, err := f.open(from-odd, min(length, f.size-from)+odd)
	if err != nil {
		return err
	}
	defer r.Close()
	in := lines.NewScanner(r, from-odd)
	defer in.Close()
	in.Charset, in.Resolve = text.Charset, f.resolve
	visit(in)
	text.Charset = in.Charset
	return in.Err()
}
