package ngramcount

import (
	"bytes"
	"unsafe"
)

// A key is a list of fields, each closed by a zero byte, so that keys sort as
// their fields do. Bytes 0 and 1 within a field are written 1 1 and 1 2.

// AppendField appends one field to a key.
func AppendField(key []byte, field string) []byte {
	for i := range len(field) {
		if c := field[i]; c > 1 {
			key = append(key, c)
		} else {
			key = append(key, 1, c+1)
		}
	}
	return append(key, 0)
}

// Fields appends the fields of a key to dst. They share one copy of it.
func Fields(dst []string, key []byte) []string { return BorrowFields(dst, bytes.Clone(key)) }

// BorrowFields is Fields for strings that are good only until the key changes.
func BorrowFields(dst []string, key []byte) []string {
	escaped := bytes.IndexByte(key, 1) >= 0
	for len(key) > 0 {
		field := key
		if end := bytes.IndexByte(key, 0); end >= 0 {
			field, key = key[:end], key[end+1:]
		} else {
			key = nil
		}
		if escaped {
			field = unescape(field)
		}
		dst = append(dst, unsafe.String(unsafe.SliceData(field), len(field)))
	}
	return dst
}

func unescape(field []byte) []byte {
	plain := make([]byte, 0, len(field))
	for i := 0; i < len(field); i++ {
		c := field[i]
		if c == 1 && i+1 < len(field) {
			i++
			c = field[i] - 1
		}
		plain = append(plain, c)
	}
	return plain
}

// FieldCount returns the number of fields in a key.
func FieldCount(key []byte) int { return bytes.Count(key, []byte{0}) }
