// Package glyph knows characters: their normal forms, their radicals, and the
// runs of them that no segmenter may break.
package glyph

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/unicode/norm"
)

// Class is the kind of a character or of a Unit. Models store these numbers.
type Class uint8

const (
	// Han is a Chinese character other than a numeral.
	Han Class = iota
	// Numeral is a Chinese numeral, such as 三 or 萬.
	Numeral
	// Digits is a number in figures.
	Digits
	// Letters is a word in any other script.
	Letters
	// Mark is punctuation.
	Mark
	// Symbol is a sign, an emoji, a control character or a byte that is not UTF-8.
	Symbol
	// Link is a URL or an e-mail address.
	Link
	space
	extender // belongs to the character before it
)

// info packs a character's normal form, its class and the flag irregular.
type info uint32

// irregular marks a character whose normal form is not one character, or
// depends on its neighbours.
const irregular info = 1 << 23

func (i info) code() rune   { return rune(i & (irregular - 1)) }
func (i info) class() Class { return Class(i >> 24) }

const planeSize = 1 << 16

// basicPlane describes the characters below U+10000.
var basicPlane = sync.OnceValue(func() *[planeSize]info {
	var plane [planeSize]info
	for r := range plane {
		plane[r] = describe(rune(r))
	}
	return &plane
})

func describe(r rune) info {
	var buffer [utf8.UTFMax]byte
	var flag info
	code := r
	properties := norm.NFKC.Properties(utf8.AppendRune(buffer[:0], r))
	if parts := properties.Decomposition(); parts != nil {
		if parts = norm.NFKC.Bytes(parts); utf8.RuneCount(parts) == 1 {
			code, _ = utf8.DecodeRune(parts)
		} else {
			flag = irregular
		}
	}
	class := classOf(code)
	if class == extender || !properties.BoundaryBefore() {
		flag = irregular
	}
	return info(class)<<24 | flag | info(code)
}

func classOf(r rune) Class {
	switch {
	case r >= '○' && r < planeSize && strings.ContainsRune("○〇零一二兩两三四五六七八九十廿卅百千萬万億亿", r):
		return Numeral
	case firstHan <= r && r <= lastHan:
		return Han
	case unicode.IsSpace(r):
		return space
	case unicode.In(r, unicode.M, unicode.Cf), 0x1F3FB <= r && r <= 0x1F3FF: // skin tones
		return extender
	case unicode.In(r, unicode.Han, unicode.Co), 0x20000 <= r && r < 0x40000:
		return Han
	case unicode.IsDigit(r):
		return Digits
	case unicode.IsLetter(r):
		return Letters
	case strings.ContainsRune("%‰&#@", r): // read as words
		return Symbol
	case unicode.IsPunct(r), strings.ContainsRune("`~─⋯", r):
		return Mark
	}
	return Symbol
}

// Normaliser gives text the form in which it is looked up: NFKC, then a table of
// variant characters. It is immutable.
type Normaliser struct {
	plane    *[planeSize]info
	variants map[rune]rune
}

// NewNormaliser returns a normaliser for a table from ParseVariants, which may be nil.
func NewNormaliser(variants map[rune]rune) *Normaliser {
	z := &Normaliser{plane: basicPlane(), variants: variants}
	if len(variants) > 0 {
		plane := *z.plane
		for r, i := range plane {
			plane[r] = z.vary(i)
		}
		z.plane = &plane
	}
	return z
}

// ForUnspaced returns a copy for all the scripts that are written without spaces. In it kana,
// Thai letters and the dot within a name count as Han, and invisible characters part words.
func (z *Normaliser) ForUnspaced() *Normaliser {
	plane := *z.plane
	for r, i := range plane {
		switch code := i.code(); {
		case i.class() == Letters && ScriptOf(code) != OtherScript, code == '·':
			plane[r] = info(Han)<<24 | info(code)
		case ScriptOf(code) == Thai:
			plane[r] = i &^ irregular
		case code < ' ', code == 0x7F, code == '\u200B', code == '\u200E', code == '\u200F', code == '\uFEFF':
			plane[r] = info(space)<<24 | info(code)
		}
	}
	return &Normaliser{plane: &plane, variants: z.variants}
}

// Script tells apart the letters that ForUnspaced counts as Han.
type Script int32

// The scripts. Models store these numbers.
const (
	OtherScript Script = iota
	Hiragana
	Katakana
	Thai
)

// ScriptOf returns the script of a Unit's Code.
func ScriptOf(code rune) Script {
	switch {
	case 0x3040 <= code && code < 0x30A0:
		return Hiragana
	case 0x30A0 <= code && code < 0x3100:
		return Katakana
	case 0x0E00 <= code && code < 0x0E80, firstCluster <= code && code < 2*firstCluster:
		return Thai
	}
	return OtherScript
}

func (z *Normaliser) vary(i info) info {
	if standard, ok := z.variants[i.code()]; ok {
		return describe(standard) | i&irregular
	}
	return i
}

// at describes the character at text[i:] and returns its size, which is 0 at the end.
func (z *Normaliser) at(text string, i int) (info, int) {
	if i >= len(text) {
		return info(space) << 24, 0
	}
	r, size := utf8.DecodeRuneInString(text[i:])
	if r < planeSize {
		return z.plane[r], size
	}
	return z.vary(describe(r)), size
}

// Key returns the normal form of a word, without invisible characters such as
// variation selectors. Where that differs from the word it is appended to
// *buffer, and is good until those bytes are overwritten.
func (z *Normaliser) Key(word string, buffer *[]byte) string {
	var flags info
	same := true
	for _, r := range word {
		if r >= planeSize {
			flags = irregular
			break
		}
		flags |= z.plane[r]
		same = same && z.plane[r].code() == r
	}
	text := word
	if flags&irregular != 0 {
		text = norm.NFKC.String(word)
	} else if same {
		return word
	}
	b := *buffer
	for i := 0; i < len(text); {
		c, size := z.at(text, i)
		if c.class() != extender || !unicode.In(c.code(), unicode.Cf, unicode.Variation_Selector) {
			b = utf8.AppendRune(b, c.code())
		}
		i += size
	}
	key := b[len(*buffer):]
	if *buffer = b; len(key) == 0 {
		return word
	}
	return unsafe.String(&key[0], len(key))
}

// ClassOf returns the class of a character in normal form.
func ClassOf(r rune) Class {
	if r < planeSize {
		return basicPlane()[r].class()
	}
	return classOf(r)
}
