// Package unpack recognises compressed files and archives by their content
// and opens them. What is cut short or damaged gives an error, never less data.
package unpack

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// Kind is a kind of container, or empty for anything else.
type Kind string

// The kinds of container.
const (
	Gzip    Kind = "gzip"
	Zstd    Kind = "zstd"
	Bzip2   Kind = "bzip2"
	XZ      Kind = "xz"
	Zip     Kind = "zip"
	Tar     Kind = "tar"
	Parquet Kind = "parquet"
	// Other is an archive that this package cannot open: 7z, RAR, LZ4 or compress.
	Other Kind = "other"
)

// SniffBytes is how much of a file Sniff needs.
const SniffBytes = 512

// Sniff tells a container from its first bytes.
func Sniff(head []byte) Kind {
	at := func(offset int, magics ...string) bool {
		for _, magic := range magics {
			if len(head) >= offset && bytes.HasPrefix(head[offset:], []byte(magic)) {
				return true
			}
		}
		return false
	}
	switch {
	case at(0, "\x1F\x8B"):
		return Gzip
	case at(0, "\x28\xB5\x2F\xFD"), at(1, "\x2A\x4D\x18") && head[0]&0xF0 == 0x50:
		return Zstd
	case at(0, "BZh") && (len(head) < 10 || at(4, "1AY&SY", "\x17\x72\x45\x38\x50\x90")):
		return Bzip2
	case at(0, "\xFD7zXZ"):
		return XZ
	case at(0, "PK\x03\x04", "PK\x05\x06"):
		return Zip
	case at(257, "ustar\x00", "ustar  \x00"):
		return Tar
	case at(0, "PAR1") && bytes.ContainsAny(head[4:min(len(head), 8)], "\x15\x16\x19\x00"):
		return Parquet
	case at(0, "7z\xBC\xAF", "Rar!\x1A", "\x04\x22\x4D\x18", "\x1F\x9D"):
		return Other
	}
	return ""
}

// A file may always expand to FreeBytes, and beyond that to MaxRatio times its
// stored size. Corpora expand 3 to 20 times; deflate can reach 1,032.
const (
	FreeBytes = 256 << 20
	MaxRatio  = 400
)

// ErrExpansion reports a file that expands beyond the limit.
var ErrExpansion = fmt.Errorf("it expands to more than %d MiB and %d times its size, which is the limit "+
	"(if it is a corpus, unpack it first)", FreeBytes>>20, MaxRatio)

// Budget bounds what one stored file expands to, through any layers.
type Budget struct {
	// Stored is how many bytes of the file have been read.
	Stored   int64
	expanded int64
}

// Spend counts expanded bytes, and returns ErrExpansion if they are too many.
func (b *Budget) Spend(n int64) error {
	if b.expanded += n; n < 0 || b.expanded < 0 || b.expanded > max(FreeBytes, MaxRatio*b.Stored) {
		return ErrExpansion
	}
	return nil
}

var errDamaged = errors.New("cut short or damaged")

// damaged words the error of a decoder, unless an inner layer has done so.
func damaged(kind Kind, err error) error {
	if errors.Is(err, errDamaged) || errors.Is(err, ErrExpansion) || errors.Is(err, errUnsupported) {
		return err
	}
	if limit := unsupported(err); limit != nil {
		return limit
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return fmt.Errorf("the %s data is %w: %w (copy or download the file again)", kind, errDamaged, err)
}
