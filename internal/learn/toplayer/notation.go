package toplayer

import (
	"fmt"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
)

// The signs of the notation.
const (
	Open     = '<'
	Close    = '>'
	WordEdge = '\\' // between words of the bottom layer
	Cut      = '+'  // between pieces
	Next     = ':'  // between neighbours within a piece
	Near     = '%'  // between the ends of a piece, for zero or more tags
)

// outsideName stands for Outside in a PC pattern, and escapedO for a label
// that really is O.
const (
	outsideName = "O"
	escapedO    = "{O}"
)

// escapes spell the signs within a tag, word or label. They hold no sign
// themselves, so a pattern can be split without minding them.
var escapes = [256]string{
	Open: "{lt}", Close: "{gt}", WordEdge: "{backslash}", Cut: "{plus}",
	Next: "{colon}", Near: "{percent}", '{': "{brace}", 0: "{nul}",
}

var unescaper = func() *strings.Replacer {
	pairs := []string{escapedO, outsideName}
	for c, escape := range escapes {
		if escape != "" {
			pairs = append(pairs, escape, string(rune(c)))
		}
	}
	return strings.NewReplacer(pairs...)
}()

// AppendName appends a tag, word or label with its signs escaped. The result
// has no zero byte.
func AppendName(dst []byte, name string) []byte {
	for i := range len(name) {
		if escape := escapes[name[i]]; escape != "" {
			dst = append(dst, escape...)
		} else {
			dst = append(dst, name[i])
		}
	}
	return dst
}

// Name is the inverse of AppendName.
func Name(text string) string {
	if strings.IndexByte(text, '{') < 0 {
		return text
	}
	return unescaper.Replace(text)
}

// AppendLabel appends a label as a PC pattern spells it.
func AppendLabel(dst []byte, label int32, labels *intern.Table) []byte {
	switch {
	case label == Outside:
		return append(dst, outsideName...)
	case labels.Name(label) == outsideName:
		return append(dst, escapedO...)
	}
	return AppendName(dst, labels.Name(label))
}

// Label is the inverse of AppendLabel. It adds a new label to the table.
func Label(text string, labels *intern.Table) int32 {
	if text == outsideName {
		return Outside
	}
	return labels.ID(Name(text))
}

// AppendBL appends the bottom-layer pattern of tags or words: <Na\DE\Na\VH>.
func AppendBL(dst []byte, names []string, layer int) []byte {
	sign := byte(Open)
	for _, name := range names {
		dst, sign = AppendName(append(dst, sign), tagset.Layer(name, layer)), WordEdge
	}
	return append(dst, Close)
}

// AppendTL appends the top-layer pattern of tags or words: <Na:DE:Na+VH>.
func AppendTL(dst []byte, names []string, layer int, pieces []Piece) []byte {
	sign, start := byte(Open), int32(0)
	for _, p := range pieces {
		for _, name := range names[start:p.End] {
			dst, sign = AppendName(append(dst, sign), tagset.Layer(name, layer)), Next
		}
		sign, start = Cut, p.End
	}
	return append(dst, Close)
}

// AppendTemplate appends the template, <Na%Na+VH>, and reports whether it is
// one: without a piece of three tags it only repeats the pattern.
func AppendTemplate(dst []byte, tags []string, layer int, pieces []Piece) ([]byte, bool) {
	sign, start, open := byte(Open), int32(0), false
	for _, p := range pieces {
		dst = AppendName(append(dst, sign), tagset.Layer(tags[start], layer))
		if size := p.End - start; size > 1 {
			if sign = Next; size > 2 {
				sign, open = Near, true
			}
			dst = AppendName(append(dst, sign), tagset.Layer(tags[p.End-1], layer))
		}
		sign, start = Cut, p.End
	}
	return append(dst, Close), open
}

// AppendPC appends the phrasal-category pattern: <NP+VH>.
func AppendPC(dst []byte, pieces []Piece, labels *intern.Table) []byte {
	sign := byte(Open)
	for _, p := range pieces {
		dst, sign = AppendLabel(append(dst, sign), p.Label, labels), Cut
	}
	return append(dst, Close)
}

// Item is a name in a pattern, still escaped, with the sign before it.
type Item struct {
	Sign byte
	Text string
}

// Split appends the items of a pattern whose names may be joined by the given
// signs. The first item has the sign Cut.
func Split(dst []Item, text, signs string) ([]Item, error) {
	if len(text) < 2 || text[0] != Open || text[len(text)-1] != Close {
		return dst, fmt.Errorf("pattern %.80q is not within < and >", text)
	}
	sign, start := byte(Cut), 1
	for i := 1; i < len(text); i++ {
		c := text[i]
		if escapes[c] == "" || c == '{' {
			continue
		}
		if i < len(text)-1 && strings.IndexByte(signs, c) < 0 {
			return dst, fmt.Errorf("pattern %.80q may not hold %q", text, c)
		}
		dst, sign, start = append(dst, Item{sign, text[start:i]}), c, i+1
	}
	return dst, nil
}
