// Package charset names, recognises and decodes the character encodings in
// which corpora are kept.
package charset

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
)

// Charset is a character encoding. The zero value stands for text that has
// been ASCII so far, and so may still turn out to be any of several.
type Charset struct {
	// Name is the encoding's name in the WHATWG Encoding Standard.
	Name string `json:"name,omitempty"`
	// Guessed says that the name rests on statistics, not on a byte-order
	// mark, valid UTF-8 or the user's word.
	Guessed bool `json:"guessed,omitempty"`
}

const (
	nameUTF8    = "utf-8"
	nameUTF16LE = "utf-16le"
	nameUTF16BE = "utf-16be"
	nameBig5    = "big5"
	nameGB      = "gb18030"
	nameWestern = "windows-1252"
)

// aliases are common names that the standard lacks or spells otherwise,
// without their hyphens and underscores. GB18030 includes GBK and GB2312.
var aliases = map[string]string{
	"utf8sig": nameUTF8, "utf8bom": nameUTF8, "ascii": nameUTF8, "usascii": nameUTF8,
	"utf16": nameUTF16LE, "utf16le": nameUTF16LE, "utf16be": nameUTF16BE,
	"cp950": nameBig5, "big5": nameBig5, "cp936": nameGB, "gbk": nameGB, "gb2312": nameGB, "euccn": nameGB,
	"latin1": nameWestern, "latin2": "iso-8859-2", "latin9": "iso-8859-15",
	"cp932": "shift_jis", "cp949": "euc-kr", "cp874": "windows-874", "macroman": "macintosh",
}

// Lookup returns the encoding that a user means by name. No name, or "auto",
// gives the zero Charset.
func Lookup(name string) (Charset, error) {
	if name == "" || strings.EqualFold(name, "auto") {
		return Charset{}, nil
	}
	if known, ok := aliases[strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(name))]; ok {
		return Charset{Name: known}, nil
	}
	if enc, err := htmlindex.Get(name); err == nil {
		// Encodings with shift states cannot be read from the middle of a file.
		if known, _ := htmlindex.Name(enc); known != "replacement" && known != "iso-2022-jp" {
			return Charset{Name: known}, nil
		}
	}
	return Charset{}, fmt.Errorf("unknown encoding %q (try utf-8, utf-16, big5, gbk, gb18030, latin-1 or windows-1252)", name)
}

// String returns the name, which is "utf-8" for the zero value too.
func (c Charset) String() string {
	if c.Name == "" {
		return nameUTF8
	}
	return c.Name
}

// Native reports whether valid text in the encoding is UTF-8 as it stands.
func (c Charset) Native() bool { return c.Name == "" || c.Name == nameUTF8 }

// Unit returns the bytes in a code unit, and which of them holds an ASCII
// character's value.
func (c Charset) Unit() (size, low int) {
	switch c.Name {
	case nameUTF16LE:
		return 2, 0
	case nameUTF16BE:
		return 2, 1
	}
	return 1, 0
}

// Width returns the bytes that text took in the encoding. For the rare
// characters that take more than two bytes in a legacy encoding it counts two.
func (c Charset) Width(text string) int {
	if c.Native() {
		return len(text)
	}
	unit, _ := c.Unit()
	wide := strings.HasPrefix(c.Name, "euc") || c.Name == nameBig5 || c.Name == nameGB || c.Name == "gbk" || c.Name == "shift_jis"
	n := 0
	for _, r := range text {
		n += unit
		if unit == 2 && r > 0xFFFF || wide && r >= utf8.RuneSelf && r != utf8.RuneError {
			n += unit
		}
	}
	return n
}

// WholeCharacters returns how many bytes of text are left without a last character that may be cut short.
func (c Charset) WholeCharacters(text []byte) int {
	if decoder := c.NewDecoder().decoder; decoder != nil {
		_, n, _ := decoder.Transform(make([]byte, 3*len(text)), text, false) // its error says only that one is
		return n
	}
	for n := len(text) - 1; n >= max(len(text)-utf8.UTFMax, 0); n-- {
		if utf8.RuneStart(text[n]) {
			return n
		}
	}
	return len(text)
}

// Marked returns the encoding that the first bytes of a file settle, by a
// byte-order mark or the zero bytes of UTF-16, or else the zero Charset.
func Marked(head []byte) Charset {
	switch {
	case bytes.HasPrefix(head, []byte("\xEF\xBB\xBF")):
		return Charset{Name: nameUTF8}
	case bytes.HasPrefix(head, []byte("\xFF\xFE")):
		return Charset{Name: nameUTF16LE}
	case bytes.HasPrefix(head, []byte("\xFE\xFF")):
		return Charset{Name: nameUTF16BE}
	}
	head = head[:min(len(head), 4096)]
	if bytes.IndexByte(head, 0) < 0 {
		return Charset{}
	}
	var little, big int // units that are ASCII text in each byte order
	for i := 0; i+1 < len(head); i += 2 {
		if head[i+1] == 0 && isText(head[i]) {
			little++
		} else if head[i] == 0 && isText(head[i+1]) {
			big++
		}
	}
	// Some Chinese characters, such as U+4E00, look like the other order.
	switch units := len(head) / 2; {
	case little > 3*big && 8*little > units:
		return Charset{Name: nameUTF16LE}
	case big > 3*little && 8*big > units:
		return Charset{Name: nameUTF16BE}
	}
	return Charset{}
}

func isText(c byte) bool { return ' ' <= c && c < 0x7F || '\t' <= c && c <= '\r' }

// NonASCII returns the index of the first byte above 127, or -1.
func NonASCII[T string | []byte](text T) int {
	i := 0
	for ; i+16 <= len(text); i += 16 {
		if (load(text[i:])|load(text[i+8:]))&0x8080808080808080 != 0 {
			break
		}
	}
	for ; i < len(text); i++ {
		if text[i] >= utf8.RuneSelf {
			return i
		}
	}
	return -1
}

func load[T string | []byte](b T) uint64 {
	_ = b[7]
	return uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
		uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
}

// Decoder turns lines of one encoding into UTF-8.
type Decoder struct {
	charset  Charset
	decoder  *encoding.Decoder
	src, dst []byte
}

// NewDecoder returns a decoder for use by one goroutine.
func (c Charset) NewDecoder() *Decoder {
	d := &Decoder{charset: c}
	if enc, err := htmlindex.Get(c.Name); err == nil && !c.Native() {
		d.decoder = enc.NewDecoder()
	}
	return d
}

// Decode returns a line as UTF-8, and whether all of it was valid. What is
// not becomes U+FFFD.
func (d *Decoder) Decode(raw string) (string, bool) {
	if d.decoder == nil {
		if utf8.ValidString(raw) {
			return raw, true
		}
		return strings.ToValidUTF8(raw, "\uFFFD"), false
	}
	unit, low := d.charset.Unit()
	if unit == 1 && NonASCII(raw) < 0 {
		return raw, true
	}
	guessedWestern := d.charset.Guessed && d.charset.Name == nameWestern
	if guessedWestern && utf8.ValidString(raw) {
		return raw, true // Western text is never UTF-8 by chance: files were joined
	}
	d.src = append(d.src[:0], raw...)
	if need := 3*len(raw) + utf8.UTFMax; len(d.dst) < need {
		d.dst = make([]byte, 2*need)
	}
	d.decoder.Reset()
	n, _, err := d.decoder.Transform(d.dst, d.src, true)
	text := string(d.dst[:n])
	damaged := strings.Count(text, "\uFFFD")
	if unit == 2 && damaged > 0 {
		damaged -= strings.Count(raw, [...]string{"\xFD\xFF", "\xFF\xFD"}[low]) // those the file spells out
	}
	return text, err == nil && damaged <= 0 && (!guessedWestern || !hasForeignRun(raw))
}

// hasForeignRun reports whether raw has more bytes above 127 in a row than
// Western words do, as Chinese and Cyrillic ones have.
func hasForeignRun(raw string) bool {
	run := 0
	for i := range len(raw) {
		if raw[i] < utf8.RuneSelf || i > 0 && raw[i] == raw[i-1] {
			run = 0
		} else if run++; run >= 4 {
			return true
		}
	}
	return false
}
