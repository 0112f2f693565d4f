package report

import "golang.org/x/text/unicode/bidi"

// The values of HTML's dir attribute.
const leftToRight, rightToLeft = "ltr", "rtl"

// directionOf returns the direction of a word's first letter, or nothing if it has no letter.
func directionOf(word string) string {
	for _, r := range word {
		switch properties, _ := bidi.LookupRune(r); properties.Class() {
		case bidi.L:
			return leftToRight
		case bidi.R, bidi.AL:
			return rightToLeft
		}
	}
	return ""
}

// direction returns the direction in which most words are written.
func direction(words []string) string {
	votes := map[string]int{}
	for _, word := range words {
		votes[directionOf(word)]++
	}
	if votes[rightToLeft] > votes[leftToRight] {
		return rightToLeft
	}
	return leftToRight
}

// againstText returns how many words at the start run against the direction of
// their text, as New York does in Arabic. They keep their own order.
func againstText(words []string, dir string) (n int) {
	for i, word := range words {
		switch d := directionOf(word); {
		case d == dir || d == "" && i == 0:
			return n
		case d != "":
			n = i + 1
		}
	}
	return n
}
