package glyph

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Role is what a punctuation mark or sign does in a sentence.
type Role uint8

// The roles from Comma to Exclamation close a Chinese clause.
const (
	NoRole Role = iota
	Comma
	Period
	Semicolon
	Colon
	Question
	Exclamation
	Ellipsis
	Dash
	Pause // the enumeration comma, and the dots and strokes between names
	OpenQuote
	CloseQuote
	OpenBracket
	CloseBracket
	OtherMark
	Sign
	// Roles is above every role.
	Roles
)

// Closes reports whether the mark ends a clause.
func (r Role) Closes() bool { return Comma <= r && r <= Exclamation }

var roleMarks = [...]string{
	Comma: ",", Period: "。.", Semicolon: ";", Colon: ":", Question: "?", Exclamation: "!",
	Ellipsis: "…⋯", Dash: "~─", Pause: "、‧·・•/",
	OpenQuote: "「『“‘〝`\"", CloseQuote: "」』”’〞'",
}

// RoleOf returns the role of a word in normal form. It is NoRole unless the
// word consists of marks and signs.
func RoleOf(key string) Role {
	for _, r := range key {
		if class := ClassOf(r); class < Mark {
			return NoRole
		}
	}
	first, _ := utf8.DecodeRuneInString(key)
	if ClassOf(first) != Mark {
		return Sign
	}
	if strings.HasPrefix(key, "..") {
		return Ellipsis
	}
	for role, marks := range roleMarks {
		if strings.ContainsRune(marks, first) {
			return Role(role)
		}
	}
	switch {
	case unicode.Is(unicode.Pd, first):
		return Dash
	case unicode.In(first, unicode.Ps, unicode.Pi):
		return OpenBracket
	case unicode.In(first, unicode.Pe, unicode.Pf):
		return CloseBracket
	}
	return OtherMark
}
