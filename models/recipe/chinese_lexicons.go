package main

import (
	"cmp"
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
)

const openCCCredit = "OpenCC's tables between the scripts, by Carbo Kuo and contributors; Apache 2.0"

var dictionaryCredits = []string{
	"The words of jieba's dictionary, by Sun Junyi; MIT",
	"The words of CC-CEDICT, by MDBG and contributors, after Paul Denisowski; CC BY-SA 4.0",
}

// readOpenCC returns the first choice for each entry of some of OpenCC's tables.
func (b *builder) readOpenCC(names ...string) (map[string]string, error) {
	table := map[string]string{}
	for _, name := range names {
		content, err := b.readText("lexicons/opencc/" + name + ".txt.gz")
		if err != nil {
			return nil, err
		}
		for _, fields := range glyph.Rows(content) {
			table[fields[0]] = fields[1]
		}
	}
	return table, nil
}

// chineseVariants returns the table that takes each character to its simplified form, and each mark to one of its kind.
func (b *builder) chineseVariants() (string, error) {
	table, err := b.readOpenCC("TSCharacters")
	if err != nil {
		return "", err
	}
	for _, name := range []string{"TWVariants", "HKVariants"} {
		local, err := b.readOpenCC(name)
		if err != nil {
			return "", err
		}
		for _, standard := range slices.Sorted(maps.Keys(local)) {
			variant := local[standard]
			if table[variant] == "" || table[variant] == variant {
				table[variant] = cmp.Or(table[standard], standard)
			}
		}
	}
	maps.Copy(table, map[string]string{"妳": "你", "牠": "它", "「": "“", "」": "”", "『": "‘", "』": "’", "‧": "·", "•": "·", "・": "·"})
	var variants strings.Builder
	for _, variant := range slices.Sorted(maps.Keys(table)) {
		fmt.Fprintln(&variants, variant, table[variant])
	}
	return variants.String(), nil
}

// toTraditional returns a function that copies a text in traditional characters, as Taiwan writes them.
func (b *builder) toTraditional() (func(text) text, error) {
	table, err := b.readOpenCC("STCharacters", "STPhrases")
	if err != nil {
		return nil, err
	}
	taiwan, err := b.readOpenCC("TWVariants")
	if err != nil {
		return nil, err
	}
	maps.Copy(taiwan, map[string]string{"“": "「", "”": "」"})
	eachCharacter := func(word string, table map[string]string) (changed string) {
		for character := range strings.SplitSeq(word, "") {
			changed += cmp.Or(table[character], character)
		}
		return changed
	}
	return func(t text) text {
		return withWords(t, func(word string) string {
			return eachCharacter(cmp.Or(table[word], eachCharacter(word, table)), taiwan)
		})
	}, nil
}

// chineseDictionary returns the words of two to four characters in CC-CEDICT, and those that jieba has seen more than
// a few times. A word's kind tells which of the two have it, how common it is, and if it is a name, a noun or a verb.
func (b *builder) chineseDictionary() (map[string]byte, error) {
	const inCEDICT, fewTimes, perMagnitude = 1, 9, 12
	cedict, err := b.readText("lexicons/cc-cedict/cedict.txt.gz")
	if err != nil {
		return nil, err
	}
	jieba, err := b.readText("lexicons/jieba/dict.txt.gz")
	if err != nil {
		return nil, err
	}
	kinds := map[string]byte{}
	for _, fields := range glyph.Rows(cedict) {
		kinds[fields[1]] = inCEDICT
	}
	classes := map[string]int{"nr": 1, "nrt": 1, "nrfg": 1, "ns": 2, "nz": 2, "nt": 2, "n": 3, "vn": 3, "v": 4, "i": 5, "l": 5}
	for _, fields := range glyph.Rows(jieba) {
		word := fields[0]
		n, err := strconv.Atoi(fields[1])
		if err != nil {
			return nil, fmt.Errorf("jieba's count of %s: %w", word, err)
		}
		if n > fewTimes || kinds[word] != 0 {
			magnitude := min(1+bits.Len(uint(n))/3, 5)
			kinds[word] = kinds[word]&inCEDICT + byte(2*classes[fields[2]]+perMagnitude*magnitude)
		}
	}
	maps.DeleteFunc(kinds, func(word string, _ byte) bool {
		n := utf8.RuneCountInString(word)
		return n < 2 || n > 4 || !strings.ContainsFunc(word, func(r rune) bool { return unicode.Is(unicode.Han, r) })
	})
	return kinds, nil
}
