package tagger

import (
	"cmp"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
)

// ckipMarks holds Academia Sinica's tags for punctuation, in their own spelling.
var ckipMarks = [glyph.Roles]string{
	glyph.Comma: "COMMACATEGORY", glyph.Period: "PERIODCATEGORY", glyph.Semicolon: "SEMICOLONCATEGORY",
	glyph.Colon: "COLONCATEGORY", glyph.Question: "QUESTIONCATEGORY", glyph.Exclamation: "EXCLANATIONCATEGORY",
	glyph.Ellipsis: "ETCCATEGORY", glyph.Dash: "DASHCATEGORY", glyph.Pause: "PAUSECATEGORY",
	glyph.OpenQuote: parenthesis, glyph.CloseQuote: parenthesis,
	glyph.OpenBracket: parenthesis, glyph.CloseBracket: parenthesis, glyph.OtherMark: parenthesis,
}

const parenthesis = "PARENTHESISCATEGORY"

// nearestRole gives the role to borrow a tag from where training shows none.
// Other roles borrow the comma's.
var nearestRole = [glyph.Roles]glyph.Role{
	glyph.Question: glyph.Period, glyph.Exclamation: glyph.Period, glyph.Comma: glyph.Period,
	glyph.Semicolon: glyph.Colon, glyph.Ellipsis: glyph.Colon, glyph.Dash: glyph.Colon,
	glyph.OpenQuote: glyph.OpenBracket, glyph.CloseQuote: glyph.CloseBracket,
	glyph.OpenBracket: glyph.OpenQuote, glyph.CloseBracket: glyph.CloseQuote,
}

// marks tags the punctuation that training did not show.
type marks struct {
	// ckip says that punctuation has tags such as COMMACATEGORY.
	ckip bool
	tags [glyph.Roles]string
}

func newMarks(l *lexicon.Lexicon) marks {
	m := marks{ckip: slices.ContainsFunc(l.Tags.Names(), tagset.IsMark)}
	var seen [glyph.Roles]string
	var most [glyph.Roles]int32
	for id, word := range l.Words.Names() {
		role := glyph.RoleOf(word)
		for _, use := range l.Entries[id].Uses {
			if tag := l.Tags.Name(use.Tag); use.Count > most[role] && (!m.ckip || tagset.IsMark(tag) || role == glyph.Pause) {
				seen[role], most[role] = tag, use.Count
			}
		}
	}
	seen[glyph.NoRole] = ""
	for role := glyph.Comma; role < glyph.Sign; role++ {
		if m.ckip {
			m.tags[role] = cmp.Or(seen[role], ckipMarks[role])
		} else {
			m.tags[role] = cmp.Or(seen[role], seen[nearestRole[role]], seen[glyph.Comma], seen[glyph.Period])
		}
	}
	for _, tag := range []string{"FW", "SYM"} {
		if l.Tags.Find(tag) >= 0 {
			m.tags[glyph.Sign] = tag
		}
	}
	return m
}

// tag returns the tag of a mark or sign, or "" to leave it to the model. In
// CKIP's tagset a mark that closes a clause always gets its category.
func (m *marks) tag(role glyph.Role, seen bool) string {
	if seen && (!m.ckip || !role.Closes()) {
		return ""
	}
	return m.tags[role]
}
