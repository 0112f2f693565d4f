package lexicon

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
)

// User holds the user's own words. It is immutable once they are added.
type User struct {
	// Words are in normal form.
	Words intern.Table
	// Tags holds, by word id, the tags that the user gave, if any.
	Tags [][]string
	// Trie finds the words, and numbers in them only as they are written.
	Trie Trie
}

// Add reads lines of a word and, optionally, a tag. A frequency before or after
// the tag, as other segmenters' dictionaries have, is ignored. A word may have
// several lines; their tags replace those from an earlier call.
func (u *User) Add(text string, normaliser *glyph.Normaliser) error {
	u.Trie.exact = true
	var units []glyph.Unit
	var buffer []byte
	tagged := map[int32]bool{}
	for line, fields := range glyph.Rows(text) {
		word := fields[0]
		tags := slices.DeleteFunc(fields[1:], func(field string) bool { return strings.Trim(field, "0123456789") == "" })
		if len(tags) > 1 || len(tags) == 1 && strings.ContainsFunc(tags[0], notInTag) {
			return fmt.Errorf("line %d: %.40q is followed by %.40q, which is not one tag "+
				"(write one word on a line, without spaces, and then its tag if you like)", line, word, strings.Join(tags, " "))
		}
		if units = normaliser.Units(units[:0], word); len(units) > MaxUnits {
			return fmt.Errorf("line %d: the word has more than %d characters (write one word on a line)", line, MaxUnits)
		}
		buffer = buffer[:0]
		id := u.Words.ID(normaliser.Key(word, &buffer))
		if int(id) == len(u.Tags) {
			u.Tags = append(u.Tags, nil)
		}
		u.Trie.add(units, Match{})
		if len(tags) == 0 {
			continue
		}
		if !tagged[id] {
			u.Tags[id], tagged[id] = nil, true
		}
		if !slices.Contains(u.Tags[id], tags[0]) {
			u.Tags[id] = append(u.Tags[id], tags[0])
		}
	}
	return nil
}

// notInTag catches two Chinese words on one line.
func notInTag(r rune) bool { return glyph.ClassOf(r) <= glyph.Numeral }
