package tree

import (
	"slices"
	"strings"
)

// The rules here follow the description of the CoNLL-2000 shared task (Tjong
// Kim Sang and Buchholz, 2000).

// possessiveTag is the tag of 's, before which a chunk always ends.
const possessiveTag = "POS"

// englishCategory folds the kinds of phrase that make the same chunk type.
func englishCategory(n *Node) string {
	switch category := Category(n.Label); category {
	case "WHNP", "WHPP", "WHADJP", "WHADVP":
		return category[len("WH"):]
	default:
		return category
	}
}

// englishLabel gives no chunk to the words directly below a clause, such as an
// inverted auxiliary. Categories of other treebanks are kept as they are.
func englishLabel(phrase *Node) string {
	switch category := englishCategory(phrase); category {
	case "S", "SQ", "SINV", "SBARQ", "FRAG", "PRN", "RRC", "X":
		return ""
	case "NX", "NML", "NAC", "QP":
		return "NP"
	case "JJP":
		return "ADJP"
	default:
		if IsWrapper(category) {
			return ""
		}
		return category
	}
}

func looseInEnglish(word *Node) bool {
	switch word.Label {
	case ",", ".", ":", "``", "''", "-LRB-", "-RRB-", "(", ")":
		return true
	}
	return false
}

func isVerb(n *Node) bool {
	return n.IsLeaf() && (strings.HasPrefix(n.Label, "VB") || n.Label == "MD" || n.Label == "TO" || strings.HasPrefix(n.Label, "AUX"))
}

// isContent reports whether n is a word that can head a chunk.
func isContent(n *Node) bool { return n.IsLeaf() && !looseInEnglish(n) && n.Label != "CC" }

// assignEnglish appends the words below n, which is owner or has melted into it.
func assignEnglish(words []owned, n, owner *Node) []owned {
	outer := englishLabel(owner)
	if outer == "VP" && englishCategory(n) != "ADVP" {
		return assignVerbGroup(words, n, owner)
	}
	head := lastHead(n, outer)
	for i, child := range n.Children {
		switch {
		case !child.IsLeaf() && melts(child, outer, i < head || n != owner):
			words = assignEnglish(words, child, owner)
		case !child.IsLeaf():
			words = assignEnglish(words, child, child)
			// The possessive marker opens the next chunk: [the dog] ['s bone].
			if last := &words[len(words)-1]; last.word.Label == possessiveTag && outer == "NP" && i+1 < len(n.Children) {
				last.phrase = owner
			}
		case child.Label == "CC" && n == owner && outer != "CONJP" && !joinsOwnWords(words, owner, i, head):
			words = append(words, owned{child, nil})
		default:
			words = append(words, owned{child, owner})
		}
	}
	return words
}

// joinsOwnWords reports whether the conjunction at child i stands inside a chunk.
func joinsOwnWords(words []owned, owner *Node, i, head int) bool {
	return i < head && (i == 0 || words[len(words)-1].phrase == owner)
}

// lastHead returns the last child of n that is a word of its own, or -1.
func lastHead(n *Node, outer string) int {
	for i, child := range slices.Backward(n.Children) {
		if isContent(child) || !child.IsLeaf() && melts(child, outer, false) {
			return i
		}
	}
	return -1
}

// melts reports whether a phrase becomes part of the chunk of type outer that
// is above it. Modifiers do so only before the head.
func melts(phrase *Node, outer string, beforeHead bool) bool {
	switch englishCategory(phrase) {
	case "QP", "NX", "NML", "NAC", "JJP":
		return outer != ""
	case "ADJP":
		return beforeHead && (outer == "NP" || outer == "ADJP")
	case "UCP":
		return beforeHead && outer == "NP"
	case "ADVP":
		return beforeHead && (outer == "ADJP" || outer == "ADVP" || outer == "VP" || outer == "UCP")
	}
	return false
}

// assignVerbGroup appends the words below a verb phrase, or below a clause
// without a subject that has melted into one. The chunk runs on through
// adverbs and further verbs to the main verb: [may not want to sell].
func assignVerbGroup(words []owned, n, owner *Node) []owned {
	head := -1 // the last child that belongs to the group
	for i, child := range n.Children {
		conjunct := i > 0 && n.Children[i-1].Label == "CC"
		if isVerb(child) || continuesVerbGroup(child) && !conjunct || head < 0 && isContent(child) && child.Label != "RB" {
			head = i
		} else if !child.IsLeaf() && englishCategory(child) != "ADVP" && head >= 0 {
			break
		}
	}
	for i, child := range n.Children {
		open := i == 0 || words[len(words)-1].phrase == owner
		switch {
		case isVerb(child) || child.IsLeaf() && i <= head && (open || isContent(child)):
			words = append(words, owned{child, owner})
		case child.IsLeaf():
			words = append(words, owned{child, nil})
		case i <= head && open && continuesVerbGroup(child):
			words = assignVerbGroup(words, child, owner)
		case i < head && open && englishCategory(child) == "ADVP":
			words = assignEnglish(words, child, owner)
		default:
			words = assignEnglish(words, child, child)
		}
	}
	return words
}

// continuesVerbGroup reports whether n is a verb phrase, or a complement
// clause that has only adverbs before its verb phrase. An adverbial or
// predicative clause starts its own group: [resigned] [to travel].
func continuesVerbGroup(n *Node) bool {
	if n.IsLeaf() {
		return false
	}
	if category := Category(n.Label); category != "S" {
		return category == "VP"
	}
	for _, function := range []string{"-ADV", "-PRP", "-PRD"} {
		if strings.Contains(n.Label, function) {
			return false
		}
	}
	for _, child := range n.Children {
		if category := Category(child.Label); category != "ADVP" {
			return category == "VP"
		}
	}
	return false
}
