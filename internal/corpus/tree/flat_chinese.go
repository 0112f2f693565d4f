package tree

import "slices"

// isChinese reports whether a tree has a label that only the Penn Chinese
// Treebank uses. One without any is chunked alike by the English rules.
func isChinese(n *Node) bool {
	switch Category(n.Label) {
	case "IP", "PU", "VV", "VA", "VC", "VE", "AD", "LC", "DEG", "DEC", "DEV", "CLP":
		return true
	}
	return slices.ContainsFunc(n.Children, isChinese)
}

// chineseLabel keeps the twelve types of Chen, Zhang and Isahara (2006).
func chineseLabel(phrase *Node) string {
	switch category := Category(phrase.Label); category {
	case "ADJP", "ADVP", "CLP", "DNP", "DP", "DVP", "LCP", "LST", "NP", "PP", "QP", "VP":
		return category
	case "WHNP":
		return "NP"
	case "WHPP":
		return "PP"
	default:
		if isVerbCompound(category) {
			return "VP"
		}
		return ""
	}
}

func isVerbCompound(category string) bool {
	switch category {
	case "VCD", "VCP", "VNV", "VPT", "VRD", "VSB":
		return true
	}
	return false
}

func looseInChinese(word *Node) bool { return word.Label == "PU" || word.Label == "CC" }

// assignChinese melts verb compounds into their verb phrase, and a classifier
// into the number or determiner before it.
func assignChinese(words []owned, n, owner *Node) []owned {
	outer := Category(owner.Label)
	for _, child := range n.Children {
		inner := Category(child.Label)
		switch {
		case child.IsLeaf():
			words = append(words, owned{child, owner})
		case isVerbCompound(inner) && (outer == "VP" || isVerbCompound(outer)),
			inner == "CLP" && (outer == "QP" || outer == "DP") && len(words) > 0 && words[len(words)-1].phrase == owner:
			words = assignChinese(words, child, owner)
		default:
			words = assignChinese(words, child, child)
		}
	}
	return words
}
