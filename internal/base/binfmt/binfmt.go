// Package binfmt writes and reads the binary files of models. A file is a line
// that names its format, then varints and length-prefixed strings
// in an order that the format fixes.
package binfmt

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// ErrDamaged is wrapped by every error of a Reader.
var ErrDamaged = errors.New("the model file is damaged (copy it again, or train again)")

// Writer builds a file in memory.
type Writer struct{ data []byte }

// NewWriter starts a file of the given format, such as "crf 1".
func NewWriter(format string) *Writer { return &Writer{data: []byte(format + "\n")} }

// Bytes returns the file.
func (w *Writer) Bytes() []byte { return w.data }

// Uint writes a number that is not negative. Reader.Uint, Below or Count reads it.
func (w *Writer) Uint(v int) { w.data = binary.AppendUvarint(w.data, uint64(v)) }

// Int writes a number of either sign.
func (w *Writer) Int(v int) { w.data = binary.AppendVarint(w.data, int64(v)) }

// Bool writes one byte.
func (w *Writer) Bool(v bool) {
	if v {
		w.Uint(1)
	} else {
		w.Uint(0)
	}
}

// Text writes a string after its length.
func (w *Writer) Text(s string) {
	w.Uint(len(s))
	w.data = append(w.data, s...)
}

// Texts writes strings after their number.
func (w *Writer) Texts(list []string) {
	w.Uint(len(list))
	for _, s := range list {
		w.Text(s)
	}
}

// Reader reads any bytes safely. After the first fault every read gives zero,
// so a caller checks Err before it indexes with what it read, and Close at the end.
type Reader struct {
	format string
	data   []byte
	err    error
}

// NewReader starts to read a file that must be of the given format.
func NewReader(data []byte, format string) *Reader {
	rest, ok := bytes.CutPrefix(data, []byte(format+"\n"))
	r := &Reader{format: format, data: rest}
	if !ok {
		r.Fail("missing, or of another format")
	}
	return r
}

// Fail records a fault that the caller found, unless there was an earlier one.
func (r *Reader) Fail(cause string) {
	if r.err == nil {
		r.err = fmt.Errorf("%s: %s: %w", r.format, cause, ErrDamaged)
	}
	r.data = nil
}

// Err returns the first fault.
func (r *Reader) Err() error { return r.err }

// Close returns the first fault. Unread bytes are one.
func (r *Reader) Close() error {
	if len(r.data) > 0 {
		r.Fail("bytes after the end")
	}
	return r.err
}

// Uint reads a number that is not negative.
func (r *Reader) Uint() int {
	v, n := binary.Uvarint(r.data)
	if n <= 0 || v > math.MaxInt {
		r.Fail("cut short")
		return 0
	}
	r.data = r.data[n:]
	return int(v)
}

// Below reads a number from 0 to limit-1.
func (r *Reader) Below(limit int) int {
	v := r.Uint()
	if v >= limit {
		r.Fail("a number is out of range")
		return 0
	}
	return v
}

// Count reads how many items follow, each of at least one byte. So it is safe
// to allocate that many.
func (r *Reader) Count() int {
	v := r.Uint()
	if v > len(r.data) {
		r.Fail("cut short")
		return 0
	}
	return v
}

// Int reads a number from lo to hi.
func (r *Reader) Int(lo, hi int) int {
	v, n := binary.Varint(r.data)
	if n <= 0 || v < int64(lo) || v > int64(hi) {
		r.Fail("a number is missing or out of range")
		return 0
	}
	r.data = r.data[n:]
	return int(v)
}

// Bool reads one byte.
func (r *Reader) Bool() bool { return r.Below(2) == 1 }

// Text reads a string.
func (r *Reader) Text() string {
	n := r.Count()
	s := string(r.data[:n])
	r.data = r.data[n:]
	return s
}

// Texts reads a list of strings.
func (r *Reader) Texts() []string {
	list := make([]string, r.Count())
	for i := range list {
		list[i] = r.Text()
	}
	return list
}
