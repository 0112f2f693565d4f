package annotate

import (
	"cmp"
	"fmt"
	"slices"
	"sort"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// sentence is a sentence of a file, with the chunks that it gets.
type sentence struct {
	places           []lines.Range // of its rows
	words            int
	chunks, brackets []schemas.Chunk
	method           string
	kept, chunked    bool
	// A line of documents has several sentences, whose chunks are its phrases.
	sentences int
	phrases   []phrase

	// Once it is located: the lines from the last sentence's last row to
	// the next one's first, and which of them are its own rows.
	lines []line
	rows  []int
}

// An editor adds a sentence's chunks to its lines.
type editor func(s *sentence)

// Sentences are edited in batches. The first decides how a file gets its chunks.
const batchSentences, batchBytes = 1000, 4 << 20

// file is the copy of one file.
type file struct {
	Options
	format.Room
	origin *corpus.Origin
	out    store.Writer

	*codec
	edit     editor
	elements elements
	pending  []sentence
	lines    []line // read, and not yet written
	cleaned  int    // how many of them dropOurs has seen
	anyKept  bool
	lastEnd  string // the last line end that was written
	buf      []byte
}

func (f *file) isVertical() bool { return f.origin.Format == format.Vertical }

func (f *file) add(s sentence) error {
	if f.Shape == format.TokenRows && len(s.places) != s.words {
		return noRoom(f.origin)
	}
	f.pending, f.anyKept = append(f.pending, s), f.anyKept || s.kept
	if len(f.pending) > batchSentences || len(f.pending) > 1 && f.lines[len(f.lines)-1].offset-f.lines[0].offset > batchBytes {
		return f.flush(false)
	}
	return nil
}

// flush edits and writes the pending sentences. Until the file ends, the last one
// waits, since the lines that follow it are not all known.
func (f *file) flush(atEnd bool) error {
	if len(f.lines) == 0 {
		return nil
	}
	ready, known := f.pending, len(f.lines)
	if !atEnd {
		ready, known = ready[:len(ready)-1], f.lineAt(ready[len(ready)-1].places[0].Offset)
	}
	done, err := f.locate(ready, f.lines[:known])
	if err != nil {
		return err
	}
	if f.edit == nil {
		f.edit = f.chooseEditor(ready)
	}
	if f.elements.edited {
		f.elements.dropOurs(f.lines[:known], f.cleaned)
	}
	for i := range ready {
		if f.Sample {
			f.leaveOut(&ready[i])
		}
		if ready[i].kept {
			f.edit(&ready[i])
		}
	}
	if atEnd {
		if f.Sample {
			f.leaveOutBetween(f.lines[done:])
		}
		done = len(f.lines)
	}
	err = f.write(f.lines[:done])
	f.lines, f.pending, f.cleaned = slices.Delete(f.lines, 0, done), slices.Delete(f.pending, 0, len(ready)), known-done
	return err
}

// lineAt returns the index of the line that holds an offset.
func (f *file) lineAt(offset int64) int {
	return max(sort.Search(len(f.lines), func(i int) bool { return f.lines[i].offset > offset })-1, 0)
}

// locate finds the lines of each sentence, and returns how many lie up to the last row.
func (f *file) locate(sentences []sentence, known []line) (done int, err error) {
	at := 0
	for i := range sentences {
		s := &sentences[i]
		for _, row := range s.places {
			for at < len(known) && known[at].offset < row.Offset {
				at++
			}
			if at+row.Lines > len(known) || known[at].offset != row.Offset {
				return 0, noRoom(f.origin) // its rows are not lines
			}
			join(known[at : at+row.Lines])
			s.rows, at = append(s.rows, at-done), at+1
		}
		next := len(known)
		if i+1 < len(sentences) {
			next = max(f.lineAt(sentences[i+1].places[0].Offset), at)
		}
		s.lines, done = known[done:next], at
	}
	return done, nil
}

func (f *file) chooseEditor(first []sentence) editor {
	i := slices.IndexFunc(first, func(s sentence) bool { return s.kept })
	switch {
	case f.Shape == format.NoRoom, !f.Bracketed && (f.Sample || i < 0 || !first[i].chunked):
		return func(*sentence) {}
	case f.Shape == format.DocumentObjects:
		return f.setPhrases
	case f.Shape == format.SentenceObjects:
		return f.jsonEditor(first)
	case f.isVertical():
		f.elements.edited = true
		return addElements
	}
	return f.tableEditor(first)
}

func (f *file) write(lines []line) error {
	for i := range lines {
		l := &lines[i]
		if !l.dropped || l.offset == 0 {
			f.buf = append(f.buf, l.mark...)
		}
		if l.dropped {
			continue
		}
		f.lastEnd = cmp.Or(l.end, f.lastEnd, f.newline)
		for _, added := range l.before {
			f.buf = append(append(f.buf, f.encode(added)...), f.lastEnd...)
		}
		f.buf = append(f.buf, l.raw...)
		for _, added := range l.after {
			f.buf = append(append(f.buf, f.lastEnd...), f.encode(added)...)
		}
		f.buf = append(f.buf, l.end...)
	}
	if f.err != nil {
		return fmt.Errorf("%s: %w", f.origin.Source, f.err)
	}
	_, err := f.out.Write(f.buf)
	f.buf = f.buf[:0]
	return err
}
