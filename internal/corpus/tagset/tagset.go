// Package tagset holds what the methods know about tags: POS layers,
// punctuation and the marks that end a Chinese clause.
package tagset

import (
	"strings"
	"unicode"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// Layer returns POS layer k of a tag: its first k characters, without a
// feature such as [+NEG]. Layer 0 is the whole tag. It does not allocate.
func Layer(tag string, k int) string {
	if k <= 0 {
		return tag
	}
	for i, r := range tag {
		if k == 0 || (r == '[' && i > 0) {
			return tag[:i]
		}
		k--
	}
	return tag
}

// AppendLayers appends layer k of each tag.
func AppendLayers(dst, tags []string, k int) []string {
	for _, tag := range tags {
		dst = append(dst, Layer(tag, k))
	}
	return dst
}

// IsMark reports whether tag is one of CKIP's punctuation tags, such as
// COMMACATEGORY, in either letter case.
func IsMark(tag string) bool {
	const suffix = "CATEGORY"
	return len(tag) > len(suffix) && strings.EqualFold(tag[len(tag)-len(suffix):], suffix)
}

// ClauseLen returns how many tags stand before the marks that close a Sinica
// clause. Those marks are outside every chunk and pattern.
func ClauseLen(tags []string) int {
	n := len(tags)
	for n > 0 && IsMark(tags[n-1]) {
		n--
	}
	return n
}

// IsPunctuation reports whether a word consists of punctuation alone. The
// Penn quotes count; the signs that are read as words (%, &, #, @) do not.
func IsPunctuation(word string) bool {
	for _, r := range word {
		if r != '`' && !unicode.IsPunct(r) || strings.ContainsRune("%％&＆#@", r) {
			return false
		}
	}
	return word != ""
}

// Count counts the tags of some sentences.
func Count[N int | int64](sample []schemas.Sentence) map[string]N {
	counts := map[string]N{}
	for i := range sample {
		for _, tag := range sample[i].Tags {
			counts[tag]++
		}
	}
	return counts
}

// ckipStems are the second layers of the CKIP tags that no other common
// tagset uses. They cover about two thirds of running text.
var ckipStems = map[string]bool{
	"NA": true, "NB": true, "NC": true, "ND": true, "NE": true, "NF": true, "NH": true, "NV": true,
	"VH": true, "VJ": true, "VK": true, "VL": true, "V_": true, "DM": true,
	"DA": true, "DB": true, "DD": true, "DF": true, "DI": true, "CA": true, "CB": true,
}

// IsCKIP reports whether a sample of sentences has Academia Sinica's tags.
func IsCKIP(sample []schemas.Sentence) bool {
	var hits, total int
	for i := range sample {
		for _, tag := range sample[i].Tags {
			total++
			if IsMark(tag) || ckipStems[strings.ToUpper(Layer(tag, 2))] {
				hits++
			}
		}
	}
	return 4*hits > total
}
