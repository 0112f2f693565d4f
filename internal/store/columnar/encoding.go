package columnar

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/klauspost/compress/huff0"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
)

func appendPlain(dst []byte, text string) []byte {
	return append(binary.LittleEndian.AppendUint32(dst, uint32(len(text))), text...)
}

// Shape is how many entries a column has, how many of them stand for empty
// lists, and their encoded levels.
type Shape struct {
	entries, empty int
	levels         []byte
}

// Lists encodes the levels of lists with the given lengths. A list's first
// entry has repetition level 0, and an empty list is one entry with
// definition level 0. All other levels are 1.
func Lists(lengths []int32) (s Shape) {
	for _, n := range lengths {
		s.entries, s.empty = s.entries+max(int(n), 1), s.empty+1-min(int(n), 1)
	}
	repetition := bytes.Repeat([]byte{0xFF}, (s.entries+7)/8)
	definition := bytes.Clone(repetition)
	at := 0
	for _, n := range lengths {
		repetition[at/8] &^= 1 << (at % 8)
		if n == 0 {
			definition[at/8] &^= 1 << (at % 8)
		}
		at += max(int(n), 1)
	}
	s.levels = appendLevels(appendLevels(nil, repetition, s.entries, len(lengths)), definition, s.entries, s.empty)
	return s
}

// appendLevels appends a bitmap of levels, of which some are zeros, after its size.
func appendLevels(dst, bitmap []byte, entries, zeros int) []byte {
	start := len(dst)
	dst = append(dst, 0, 0, 0, 0)
	if zeros == 0 || zeros == entries {
		dst = append(binary.AppendUvarint(dst, uint64(entries)<<1), bitmap[0]&1)
	} else {
		dst = append(binary.AppendUvarint(dst, uint64(len(bitmap))<<1|1), bitmap...)
	}
	binary.LittleEndian.PutUint32(dst[start:], uint32(len(dst)-start-4))
	return dst
}

// packedRun is the most indexes in one bit-packed run. Readers unpack a run at once.
const packedRun = 1 << 12

// appendIndexes appends indexes below size in Parquet's hybrid of runs and packed
// bits. Each takes whole bytes: that is quick to write and read, and Huffman
// coding then removes more than the unused bits.
func appendIndexes(dst []byte, indexes []int32, size int) []byte {
	width := max(bits.Len(uint(size-1))+7, 8) / 8
	dst = append(dst, byte(8*width))
	for len(indexes) > 0 {
		same := 1
		for same < len(indexes) && indexes[same] == indexes[0] {
			same++
		}
		if same >= 8 || len(indexes) < 8 {
			dst = binary.LittleEndian.AppendUint32(binary.AppendUvarint(dst, uint64(same)<<1), uint32(indexes[0]))
			dst, indexes = dst[:len(dst)-4+width], indexes[same:]
			continue
		}
		run := indexes[:min(len(indexes)&^7, packedRun)]
		dst, indexes = binary.AppendUvarint(dst, uint64(len(run)/8)<<1|1), indexes[len(run):]
		dst = appendPacked(dst, run, width)
	}
	return dst
}

// appendPacked appends the low bytes of indexes, whose number is a multiple of 8.
func appendPacked(dst []byte, indexes []int32, width int) []byte {
	at := len(dst)
	dst = slice.Extend(dst, width*len(indexes)+3)
	out := dst[at:]
	switch width {
	case 1:
		for ; len(indexes) >= 4 && len(out) >= 4; indexes, out = indexes[4:], out[4:] {
			binary.LittleEndian.PutUint32(out, uint32(indexes[0]|indexes[1]<<8|indexes[2]<<16|indexes[3]<<24))
		}
	case 2:
		for ; len(indexes) >= 4 && len(out) >= 8; indexes, out = indexes[4:], out[8:] {
			binary.LittleEndian.PutUint64(out, uint64(uint32(indexes[0]|indexes[1]<<16))|uint64(indexes[2]|indexes[3]<<16)<<32)
		}
	default:
		for i, index := range indexes {
			binary.LittleEndian.PutUint32(out[i*width:], uint32(index))
		}
	}
	return dst[:len(dst)-3]
}

// compressor writes zstd frames (RFC 8878) whose blocks hold only literals. Among
// indexes, a search for matches takes most of zstd's time and finds little.
type compressor struct{ huffman huff0.Scratch }

const (
	frameMagic      = 0xFD2FB528
	singleSegment   = 0xA0 // a frame's header that has only its size, in four bytes
	maxBlock        = 127 << 10
	minHuffmanBlock = 256

	rawBlock, compressedBlock = 0, 2
	fourStreams               = 2 | 3<<2 // Huffman-coded literals, with sizes of 18 bits
)

// appendFrame appends a page as one frame. Its levels and its values get codes of their own.
func (c *compressor) appendFrame(dst, page []byte, levels int) []byte {
	dst = append(binary.LittleEndian.AppendUint32(dst, frameMagic), singleSegment)
	dst = binary.LittleEndian.AppendUint32(dst, uint32(len(page)))
	for at := 0; at < len(page); {
		end := min(at+maxBlock, len(page))
		if at < levels {
			end = min(end, levels)
		}
		dst, at = c.appendBlock(dst, page[at:end], end == len(page)), end
	}
	return dst
}

func (c *compressor) appendBlock(dst, block []byte, last bool) []byte {
	header := func(kind, size int) []byte {
		bits := size<<3 | kind<<1
		if last {
			bits |= 1
		}
		return append(dst, byte(bits), byte(bits>>8), byte(bits>>16))
	}
	const overhead = 6 // the header of the literals, and the count of no matches
	if len(block) >= minHuffmanBlock {
		c.huffman.Reuse = huff0.ReusePolicyNone
		// An error says only that the block does not get shorter.
		if coded, _, err := huff0.Compress4X(block, &c.huffman); err == nil && len(coded)+overhead < len(block) {
			dst = header(compressedBlock, len(coded)+overhead)
			dst = binary.LittleEndian.AppendUint64(dst, fourStreams|uint64(len(block))<<4|uint64(len(coded))<<22)
			return append(append(dst[:len(dst)-3], coded...), 0)
		}
	}
	return append(header(rawBlock, len(block)), block...)
}
