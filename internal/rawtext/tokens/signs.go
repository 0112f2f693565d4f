package tokens

import (
	"slices"
	"strings"
)

// This file finds the tokens that are the same in every language: links, emoji, emoticons and runs of marks.

// endings are the commonest ends of host names and file names.
var endings = strings.Fields(`com org net edu gov mil int info biz io uk de fr ru cn jp nl eu ca au br ch
	htm html php pdf doc docx xls xlsx ppt txt csv jpg jpeg png gif zip exe`)

// maxHost is the most bytes of a host name, or of what stands before the @ of an address.
const maxHost = 80

// linkEnd returns the end of the URL, e-mail address, host name or file name at start, or start.
func linkEnd(text string, start int) int {
	end := hostEnd(text, start)
	name, rest := text[start:end], text[end:]
	dot := strings.LastIndexByte(name, '.')
	switch {
	case name == "":
		return start
	case strings.HasPrefix(rest, "://") && dot < 0, name == "mailto" && strings.HasPrefix(rest, ":"):
		return pathEnd(text, end)
	case strings.HasPrefix(rest, "@") && hostEnd(text, end+1) > end+1:
		return hostEnd(text, end+1)
	case dot < 0:
		return start
	}
	ending := name[dot+1:]
	hasPath := strings.HasPrefix(rest, "/") || strings.HasPrefix(rest, "?") && startsWord(rest, 1) ||
		strings.HasPrefix(rest, ":") && isDigitAt(rest, 1)
	isKnown := len(name) > 4 && strings.EqualFold(name[:4], "www.") || slices.Contains(endings, ending)
	switch {
	case hasPath && (isKnown || dot > 1 && len(ending) > 1 && isASCIILetter(ending[0])):
		return pathEnd(text, end)
	case isKnown && !startsWord(text, end):
		return end
	}
	return start
}

// hostEnd passes ASCII letters and digits, with single signs between them.
func hostEnd(text string, start int) int {
	end := start
	for i := start; i < min(len(text), start+maxHost); i++ {
		switch b := text[i]; {
		case isASCIILetter(b), '0' <= b && b <= '9':
			end = i + 1
		case i > end, i == start, b != '.' && b != '-' && b != '_' && b != '+':
			return end
		}
	}
	return end
}

// pathEnd returns the end of the URL that goes on at i. It leaves out
// the punctuation after the URL, and a bracket that the URL did not open.
func pathEnd(text string, i int) int {
	end, depth := i, 0
	for {
		char, size := runeAt(text, i)
		isLegal := classOf(char).inWord() || '!' <= char && char <= '~' && !strings.ContainsRune("\"<>`", char)
		switch {
		case !isLegal, depth == 0 && (char == ')' || char == ']'):
			return end
		case char == '(' || char == '[':
			depth++
		case char == ')' || char == ']':
			depth--
		}
		i += size
		if !strings.ContainsRune(".,;:!?'([*", char) {
			end = i
		}
	}
}

func unspacedEnd(text string, i int) int {
	for {
		c, size := classAt(text, i)
		if c != unspaced && c != extender {
			return i
		}
		i += size
	}
}

func extendersEnd(text string, i int) int {
	for {
		c, size := classAt(text, i)
		if c != extender {
			return i
		}
		i += size
	}
}

func isFlagHalf(c rune) bool { return 0x1F1E6 <= c && c <= 0x1F1FF }

// emojiEnd passes one emoji, with its skin tone and all that is joined to it.
func emojiEnd(text string, i int) int {
	for {
		first, size := runeAt(text, i)
		i = extendersEnd(text, i+size)
		next, size := runeAt(text, i)
		if isFlagHalf(first) && isFlagHalf(next) {
			return i + size
		}
		if joined, _ := classAt(text, i+size); next != zeroWidthJoiner || joined != emoji {
			return i
		}
		i += size
	}
}

var faces = strings.Fields(`<3 ^_^ ^.^ -_- >_< -.-`)

// emoticonEnd returns the end of the emoticon at start, or start.
func emoticonEnd(text string, start int) int {
	end := start
	switch text[start] {
	case ':', ';', '=':
		end = mouthEnd(text, start)
	case '<', '^', '-', '>':
		for _, face := range faces {
			if strings.HasPrefix(text[start:], face) {
				end = start + len(face)
			}
		}
	}
	if startsWord(text, end) {
		return start
	}
	return end
}

// mouthEnd passes the eyes at start, any nose, and a mouth. It returns start if there is no mouth.
func mouthEnd(text string, start int) int {
	mouth := start + 1
	if mouth < len(text) && (text[mouth] == '-' || text[mouth] == '\'') {
		mouth++
	}
	mouths := `)(DPp`
	if before, _ := classBefore(text, start); before == space {
		mouths = `)(DPpOo/\|]*`
	}
	if mouth == len(text) || strings.IndexByte(mouths, text[mouth]) < 0 {
		return start
	}
	end := mouth + 1
	for end < len(text) && end-mouth < reach && text[end] == text[mouth] {
		end++
	}
	return end
}

// marksEnd passes a mark, and the rest of a run such as ..., -- or ?!.
func marksEnd(text string, start int) int {
	first, size := runeAt(text, start)
	end := start + size
	if size == 1 && strings.IndexByte(`"()[]{}`, text[start]) >= 0 {
		return extendersEnd(text, end)
	}
	for end < len(text) {
		next, size := runeAt(text, end)
		isRepeat := next == first && strings.ContainsRune(".,-*=_~+#<>$'`^/\\|:…—–―─", first)
		isOutcry := (next == '!' || next == '?') && (first == '!' || first == '?')
		if !isRepeat && !isOutcry {
			break
		}
		end += size
	}
	return extendersEnd(text, end)
}
