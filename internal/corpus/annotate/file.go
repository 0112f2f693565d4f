package annotate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// sentence is a sentence of a file, with the chunks that it gets.
type sentence struct {
	offsets          []int64 // of its rows
	words            int
	chunks, brackets []schemas.Chunk
	method           string
	kept, chunked    bool
	// A line of documents has several sentences, whose chunks are its phrases.
	sentences int
	phrases   []phrase

	// Once its lines are split: the lines from the last sentence's last row to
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
	splitter
	origin *corpus.Origin
	out    store.Writer

	*codec
	edit             editor
	elements         elements
	pending          []sentence
	lines            []line // split, and not yet written
	anyKept, started bool
	lastEnd          string // the last line end that was written
	buf              []byte
}

func (f *file) add(s sentence) error {
	if f.origin.Shape == corpus.TokenRows && len(s.offsets) != s.words {
		return &NoRoomError{f.origin.Source, f.origin.Format}
	}
	f.pending, f.anyKept = append(f.pending, s), f.anyKept || s.kept
	if len(f.pending) > batchSentences || len(f.pending) > 1 && len(f.held) > batchBytes {
		return f.flush(false)
	}
	return nil
}

// flush edits and writes the pending sentences. Until the file ends, the last one
// waits, since the lines that follow it are not all known.
func (f *file) flush(atEnd bool) error {
	ready, limit := f.pending, f.offset+int64(len(f.held))
	if !atEnd {
		ready, limit = ready[:len(ready)-1], ready[len(ready)-1].offsets[0]
	}
	if set := f.origin.Charset(); f.codec == nil || f.Charset != set { // ASCII may turn out to be anything
		f.codec = newCodec(set)
	}
	known := len(f.lines)
	if f.lines = f.split(f.lines, limit, f.codec); !f.started {
		f.writeMark()
	}
	done, err := f.locate(ready)
	if err != nil {
		return err
	}
	if f.edit == nil {
		f.edit = f.chooseEditor(ready)
	}
	if f.origin.Vertical && f.elements.edited {
		f.elements.dropOurs(f.lines, known)
	}
	for i := range ready {
		if s := &ready[i]; f.Sample {
			f.leaveOut(s)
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
	f.lines, f.pending = slices.Delete(f.lines, 0, done), slices.Delete(f.pending, 0, len(ready))
	return err
}

// writeMark takes a byte-order mark off the first line, before which lines may be added or dropped.
func (f *file) writeMark() {
	if f.started = true; len(f.lines) > 0 && strings.HasPrefix(f.lines[0].text, "\uFEFF") {
		l := &f.lines[0]
		n := f.rawIndex(l, len("\uFEFF"))
		f.buf, l.raw, l.text = append(f.buf, l.raw[:n]...), l.raw[n:], l.text[len("\uFEFF"):]
	}
}

// locate finds the lines of each sentence, and returns how many lie up to the last row.
func (f *file) locate(sentences []sentence) (done int, err error) {
	at := 0
	for i := range sentences {
		s := &sentences[i]
		for _, offset := range s.offsets {
			for at < len(f.lines) && f.lines[at].offset < offset {
				at++
			}
			if at == len(f.lines) || f.lines[at].offset != offset {
				return 0, &NoRoomError{f.origin.Source, f.origin.Format} // its rows are not lines
			}
			s.rows, at = append(s.rows, at-done), at+1
		}
		next := at
		for next < len(f.lines) && (i+1 == len(sentences) || f.lines[next].offset < sentences[i+1].offsets[0]) {
			next++
		}
		if s.lines, done = f.lines[done:next], at; f.origin.Quoted {
			f.joinQuotedLines(s)
		}
	}
	return done, nil
}

func (f *file) chooseEditor(first []sentence) editor {
	i := slices.IndexFunc(first, func(s sentence) bool { return s.kept })
	switch {
	case !f.Bracketed && (f.Sample || i < 0 || !first[i].chunked):
		return func(*sentence) {}
	case holdsDocuments(f.origin):
		return f.setPhrases
	case f.origin.Shape == corpus.JSONLines:
		return f.jsonEditor(first)
	case f.origin.Vertical:
		f.elements.edited = true
		return addElements
	}
	return f.tableEditor(first)
}

func (f *file) write(lines []line) error {
	for i := range lines {
		l := &lines[i]
		if l.dropped {
			continue
		}
		f.lastEnd = cmp.Or(l.end, f.lastEnd, f.ends[0])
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
