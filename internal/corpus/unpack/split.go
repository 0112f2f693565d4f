package unpack

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"math/bits"
	"slices"
)

// bgzfSize returns the size of the next gzip member if its header gives it, as BGZF's do, or else 0.
func bgzfSize(in *bufio.Reader) int {
	head, _ := in.Peek(18) // a failure shows when it is read
	if len(head) < 18 || string(head[:4]) != "\x1F\x8B\x08\x04" || string(head[12:16]) != "BC\x02\x00" {
		return 0
	}
	return int(binary.LittleEndian.Uint16(head[16:])) + 1
}

// bgzfBlocks cuts a file into runs of members.
type bgzfBlocks struct {
	in *bufio.Reader
	// unended says that the last member held text.
	unended bool
}

// bgzfEnd is the empty member that ends a file.
const bgzfEnd = "\x1F\x8B\x08\x04\x00\x00\x00\x00\x00\xFF\x06\x00BC\x02\x00\x1B\x00\x03\x00\x00\x00\x00\x00\x00\x00\x00\x00"

// next is a splitter.
func (b *bgzfBlocks) next() (members []byte, err error) {
	for range 16 {
		size := bgzfSize(b.in)
		if size == 0 {
			break
		}
		members = slices.Grow(members, size)[:len(members)+size]
		if _, err := io.ReadFull(b.in, members[len(members)-size:]); err != nil {
			return nil, errIrregular
		}
		b.unended = !bytes.HasSuffix(members, []byte{0, 0, 0, 0}) // the size of its text
	}
	if len(members) > 0 {
		return append(members, bgzfEnd...), nil
	}
	if _, err = b.in.Peek(1); err == nil || b.unended {
		err = errIrregular
	}
	return nil, err
}

// A bzip2 stream is a header, blocks, and an end. Each of those two starts with a
// mark of 48 bits, at any place in a byte, and a checksum of 32.
const (
	blockMark, endMark  = 0x314159265359, 0x177245385090
	markBits, crcBits   = 48, 32
	bzip2HeaderBytes    = len("BZh9")
	maxPackedBlockBytes = 2 << 20
)

// markBytes has a bit for the second and third byte of each way that a mark can lie.
var markBytes = func() (set [1 << 10]uint64) {
	for shift := range 8 {
		for _, mark := range []uint64{blockMark, endMark} {
			pair := uint16(mark >> (24 + shift))
			set[pair/64] |= 1 << (pair % 64)
		}
	}
	return set
}()

// bzip2Blocks makes a stream of each block. Bits within a block that only look
// like a mark give a stream that fails its checksum.
type bzip2Blocks struct {
	in     io.Reader
	data   []byte // read, but not yet handed on
	at     int    // the bit of data where the next mark is
	ended  bool
	header []byte // of the stream, or nil between streams
	crc    uint32 // of the stream so far
}

// has reads until data has so many bytes, and reports whether it has.
func (b *bzip2Blocks) has(n int) bool {
	for len(b.data) < n && !b.ended {
		b.data = slices.Grow(b.data, 64<<10)
		read, err := b.in.Read(b.data[len(b.data):][:64<<10])
		if b.data, b.ended = b.data[:len(b.data)+read], err != nil; b.ended && err != io.EOF { //nolint:errorlint // a wrapped EOF is a failure
			b.data = append(b.data, 0xFF) // so that this is no regular end
		}
	}
	return len(b.data) >= n
}

// bits returns n bits of data, up to 56, with zeros past its end.
func (b *bzip2Blocks) bits(at, n int) uint64 {
	var word [8]byte
	b.has(at/8 + len(word))
	copy(word[:], b.data[min(at/8, len(b.data)):])
	return binary.BigEndian.Uint64(word[:]) << (at % 8) >> (64 - n)
}

// next is a splitter.
func (b *bzip2Blocks) next() ([]byte, error) {
	for {
		b.data, b.at = b.data[:copy(b.data, b.data[b.at/8:])], b.at%8
		if b.header == nil {
			if !b.has(1) {
				return nil, io.EOF
			} else if !b.has(bzip2HeaderBytes) || !bytes.HasPrefix(b.data, []byte("BZh")) || b.data[3] < '1' || b.data[3] > '9' {
				return nil, errIrregular
			}
			b.header, b.at, b.crc = bytes.Clone(b.data[:bzip2HeaderBytes]), 8*bzip2HeaderBytes, 0
		}
		mark, crc := b.bits(b.at, markBits), uint32(b.bits(b.at+markBits, crcBits))
		switch end := (b.at + markBits + crcBits + 7) / 8; {
		case mark == blockMark:
			b.crc = bits.RotateLeft32(b.crc, 1) ^ crc
			return b.block(crc)
		case mark == endMark && crc == b.crc && b.has(end):
			b.header, b.at = nil, 8*end
		default:
			return nil, errIrregular
		}
	}
}

func (b *bzip2Blocks) block(crc uint32) ([]byte, error) {
	start, end := b.at, b.nextMark()
	if end < 0 {
		return nil, errIrregular
	}
	b.at = end
	stream, whole := append(make([]byte, 0, (end-start)/8+16), b.header...), (end-start)/8
	for i := start / 8; i < start/8+whole; i++ {
		stream = append(stream, b.data[i]<<(start%8)|b.data[i+1]>>(8-start%8))
	}
	// The block's last bits, the end mark and the checksum fill eleven bytes at most.
	odd := (end - start) % 8
	high := (b.bits(end-odd, odd)<<markBits|endMark)<<(16-odd) | uint64(crc)>>(16+odd)
	stream = binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint64(stream, high), crc<<(16-odd))
	return stream[:len(b.header)+whole+(odd+markBits+crcBits+7)/8], nil
}

// nextMark returns where the mark after this one starts, or -1.
func (b *bzip2Blocks) nextMark() int {
	for i := (b.at + markBits) / 8; i < maxPackedBlockBytes; i++ {
		if i+3 > len(b.data) && !b.has(i+3) {
			break
		}
		if pair := binary.BigEndian.Uint16(b.data[i+1:]); markBytes[pair/64]>>(pair%64)&1 == 0 {
			continue
		}
		for at := 8 * i; at < 8*i+8; at++ {
			if mark := b.bits(at, markBits); mark == blockMark || mark == endMark {
				return at
			}
		}
	}
	return -1
}
