package stage

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"iter"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/sample"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Drafts keeps the sentences in work files, for an output that the driver must
// make from all of them. Each sentence is a record after its size and checksum.
type Drafts struct {
	// SpansOnly leaves out the words, their tags and their metadata.
	SpansOnly bool
	// Sample, if positive, keeps only so many sentences, drawn by Seed wherever the shards are cut.
	Sample int
	Seed   int64

	paths []string
	drawn sample.Lowest[string]
}

// key leaves out the file's folder, so that a corpus may move.
func (d *Drafts) key(s *schemas.Sentence) uint64 {
	return sample.Key(d.Seed, s.Offset, s.Source[strings.LastIndexAny(s.Source, `/\`)+1:], s.Words)
}

// Open implements Sink.
func (d *Drafts) Open(u *Unit) (Writer, error) {
	if d.Sample > 0 {
		return d.openSample(u), nil
	}
	var record []byte
	file := u.create(u.newPath())
	add := func(s *schemas.Sentence) error {
		if d.SpansOnly {
			s = &schemas.Sentence{
				Source: s.Source, Offset: s.Offset, Method: s.Method, Chunks: s.Chunks, Brackets: s.Brackets,
				Text: s.Text, Starts: s.Starts, Ends: s.Ends,
			}
		}
		record = appendRecord(record[:0], s)
		return writeRecord(file, record)
	}
	return eachSentence{add, func() (Receipt, error) {
		if record == nil {
			return Receipt{}, nil
		}
		return Receipt{File: file.path}, file.commit()
	}}, nil
}

func (d *Drafts) openSample(u *Unit) Writer {
	drawn := sample.Lowest[string]{Size: d.Sample}
	add := func(s *schemas.Sentence) error {
		if key := d.key(s); drawn.Wants(key) {
			drawn.Add(key, string(appendRecord(nil, s)))
		}
		return nil
	}
	return eachSentence{add, func() (Receipt, error) { return saveSample(u, &drawn) }}
}

// Merge implements Sink.
func (d *Drafts) Merge(ctx context.Context, r Receipt) error {
	if d.Sample > 0 {
		d.drawn.Size = d.Sample
		return mergeSample(ctx, r, &d.drawn)
	}
	if r.File != "" {
		d.paths = append(d.paths, r.File)
	}
	return nil
}

// Read yields the sentences in input order, each valid until the next, and ends at the first error.
func (d *Drafts) Read(ctx context.Context) iter.Seq2[*schemas.Sentence, error] {
	return func(yield func(*schemas.Sentence, error) bool) {
		var s schemas.Sentence
		visit := func(record string) bool {
			decodeRecord(&s, record)
			return yield(&s, nil)
		}
		for _, record := range d.drawn.InOrder() {
			if !visit(record) {
				return
			}
		}
		for _, path := range d.paths {
			more, err := readRecords(ctx, path, visit)
			if err != nil {
				yield(nil, fmt.Errorf("reading the job's work file %s: %w (start again with --overwrite)", path, err))
			}
			if !more {
				return
			}
		}
	}
}

func writeRecord(out io.Writer, record []byte) error {
	head := binary.LittleEndian.AppendUint32(make([]byte, 0, 8), uint32(len(record)))
	if _, err := out.Write(binary.LittleEndian.AppendUint32(head, crc32.ChecksumIEEE(record))); err != nil {
		return err
	}
	_, err := out.Write(record)
	return err
}

func readRecords(ctx context.Context, path string, visit func(record string) bool) (more bool, _ error) {
	file, err := store.Open(ctx, path, 0, -1)
	if err != nil {
		return false, err
	}
	defer file.Close()
	var head [8]byte
	var record []byte
	for in := bufio.NewReaderSize(file, 256<<10); ctx.Err() == nil; {
		if _, err := io.ReadFull(in, head[:]); errors.Is(err, io.EOF) {
			return true, nil
		} else if err != nil {
			return false, err
		}
		record = append(record[:0], make([]byte, binary.LittleEndian.Uint32(head[:]))...)
		if _, err := io.ReadFull(in, record); err != nil {
			return false, err
		}
		if crc32.ChecksumIEEE(record) != binary.LittleEndian.Uint32(head[4:]) {
			return false, errors.New("a record does not match its checksum")
		}
		if !visit(string(record)) {
			return false, nil
		}
	}
	return false, ctx.Err()
}
