package tagext

import (
	"slices"
	"strings"
)

// isNounPhrase accepts NP in either case, with or without function tags, and
// the Lancaster corpus's N.
func isNounPhrase(label string) bool {
	category, _, _ := strings.Cut(label, "-")
	return strings.EqualFold(category, "NP") || category == "N"
}

// closers maps each mark that opens a special term to the one that closes it.
var closers = map[string]string{
	"『": "』", "「": "」", "《": "》", "〈": "〉", "﹁": "﹂", "﹃": "﹄",
	"“": "”", "‘": "’", "«": "»", "``": "''", "`": "'", `"`: `"`,
}

// isTerm reports whether words[start:end] hold an opening mark, or stand right
// between a pair of marks: treebanks differ on which side they put them.
func isTerm(words []string, start, end int) bool {
	if start > 0 && end < len(words) {
		if closer, ok := closers[words[start-1]]; ok && closer == words[end] {
			return true
		}
	}
	return slices.ContainsFunc(words[start:end], func(word string) bool { return closers[word] != "" })
}

// conjunctionTags are the coordinating conjunctions of the Penn, Brown and LOB
// tagsets, CKIP, Universal Dependencies, and the Peking and Tsinghua tagsets.
var conjunctionTags = []string{"CC", "CAA", "CCONJ", "CONJ", "C"}

// conjunctions serve any other tagset. The enumeration comma coordinates too.
var conjunctions = []string{"和", "与", "與", "或", "及", "以及", "或者", "、", "and", "or", "&"}

// isCoordination reports whether a conjunction stands inside the phrase.
func isCoordination(words, tags []string) bool {
	for i := 1; i < len(words)-1; i++ {
		tag, _, _ := strings.Cut(tags[i], "[") // Caa[P1] is a Caa
		if slices.Contains(conjunctionTags, strings.ToUpper(tag)) || slices.Contains(conjunctions, words[i]) {
			return true
		}
	}
	return false
}

// placeList holds names without their spaces, so that it matches "New York" and
// 北京市 however the corpus divides them into words.
type placeList struct {
	names   map[string]bool
	longest int // in bytes
}

// parsePlaces reads one name a line. What follows a tab is ignored, and so are
// a number after the name and lines that start with #.
func parsePlaces(text string) placeList {
	list := placeList{names: map[string]bool{}}
	for line := range strings.Lines(text) {
		line, _, _ = strings.Cut(strings.TrimSpace(line), "\t")
		fields := strings.Fields(line)
		if n := len(fields); n > 1 && strings.Trim(fields[n-1], "0123456789") == "" {
			fields = fields[:n-1]
		}
		if name := strings.Join(fields, ""); name != "" && name[0] != '#' {
			list.names[name] = true
			list.longest = max(list.longest, len(name))
		}
	}
	return list
}

// occurIn reports whether some run of the words is a listed name.
func (p placeList) occurIn(words []string) bool {
	var name []byte
	for start := range words {
		name = name[:0]
		for _, word := range words[start:] {
			if name = append(name, word...); len(name) > p.longest {
				break
			}
			if p.names[string(name)] {
				return true
			}
		}
	}
	return false
}
