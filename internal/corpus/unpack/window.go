package unpack

import (
	"bufio"
	"bytes"
	"io"
	"math/bits"
)

// A zstd frame that asks for more than a modest window is looked into for so many stored bytes.
const modestWindowLog, windowSearchBytes = 25, 32 << 20

// narrowed lowers the window that a zstd stream's first frame asks for to what
// its blocks can fill. Packed from a pipe with --long=31, even a few lines ask
// for 2 GiB, and the decoder would take them. The layout is that of RFC 8878.
func narrowed(in *bufio.Reader) io.Reader {
	const flagsAt, windowAt, singleSegment, blockLog, leastLog = 4, 5, 0x20, 17, 10
	head, _ := in.Peek(windowAt + 1)
	if len(head) <= windowAt || head[0] != 0x28 || head[flagsAt]&singleSegment != 0 || head[windowAt]>>3+leastLog <= modestWindowLog {
		return in
	}
	flags := head[flagsAt]
	next := windowAt + 1 + []int{0, 1, 2, 4}[flags&3] + []int{0, 2, 4, 8}[flags>>6] // past the dictionary's id and the content's size
	var seen bytes.Buffer
	for blocks := uint(1); next < windowSearchBytes; blocks++ {
		if _, err := io.CopyN(&seen, in, int64(next+3-seen.Len())); err != nil {
			return io.MultiReader(&seen, failedReader{err})
		}
		data := seen.Bytes()
		header := int(data[next]) | int(data[next+1])<<8 | int(data[next+2])<<16
		if isLast := header&1 != 0; isLast {
			data[windowAt] = min(data[windowAt], byte(min(bits.Len(blocks)+blockLog, 31)-leastLog)<<3)
			break
		}
		if next += 3; header>>1&3 == 1 { // one byte, repeated
			next++
		} else {
			next += header >> 3
		}
	}
	return io.MultiReader(&seen, in)
}

type failedReader struct{ err error }

func (f failedReader) Read([]byte) (int, error) { return 0, f.err }
