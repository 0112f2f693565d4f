package notation

import "strings"

// What a writer must know of the readers, to escape text that they would misread.

// OpensMarkup reports whether text starts with an SGML tag.
func OpensMarkup(text []byte) bool { return openingMarkup.Match(text) }

// ClosesChunk reports whether a bracket in tag would close a chunk.
func ClosesChunk(tag string) bool { return CloserIn(tag) >= 0 }

// Disguised reports whether a line that starts with word could be taken for
// something other than a sentence, or a file for something other than text.
func Disguised(word string) bool {
	if word == "" {
		return false
	}
	switch word[0] {
	case '{':
		return strings.HasPrefix(word, `{"`)
	case '-':
		return IsDocStart(word)
	case 'B':
		return strings.HasPrefix(word, "BZh")
	case '<':
		return len(word) > 1
	}
	return len(word) > 18 && IsPeoplesDailyID(word)
}
