package glyph

import (
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"
)

// Rows yields the number and the fields of each line of a user's table. It
// passes over blank lines and comments, which are lines that start with #.
func Rows(text string) iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		number := 0
		for line := range strings.Lines(strings.TrimPrefix(text, "\uFEFF")) {
			number++
			if fields := strings.Fields(line); len(fields) > 0 && fields[0][0] != '#' && !yield(number, fields) {
				return
			}
		}
	}
}

// ParseVariants reads lines of a variant character and its standard form, such
// as "裏 裡". They extend or override an earlier table, which may be nil and is
// not changed. Chains are followed to their end.
func ParseVariants(text string, earlier map[rune]rune) (map[rune]rune, error) {
	table, lines := map[rune]rune{}, map[rune]int{}
	for line, fields := range Rows(text) {
		if len(fields) != 2 || utf8.RuneCountInString(fields[0]) != 1 || utf8.RuneCountInString(fields[1]) != 1 {
			return nil, fmt.Errorf("line %d: %.40q is not two characters (write a variant, a space and its standard form)",
				line, strings.Join(fields, " "))
		}
		variant, standard := normal(fields[0]), normal(fields[1])
		if old, ok := table[variant]; ok && old != standard {
			return nil, fmt.Errorf("line %d: %c already stands for %c on line %d (keep one of the two)", line, variant, old, lines[variant])
		}
		if variant == standard {
			continue
		}
		if root(table, standard) == variant {
			return nil, fmt.Errorf("line %d: %c and %c stand for each other (keep one direction)", line, variant, standard)
		}
		table[variant], lines[variant] = standard, line
	}
	for _, variant := range slices.Sorted(maps.Keys(earlier)) {
		if _, ok := table[variant]; !ok && root(table, earlier[variant]) != variant {
			table[variant] = earlier[variant]
		}
	}
	for variant := range table {
		root(table, variant)
	}
	return table, nil
}

func normal(character string) rune {
	r, _ := utf8.DecodeRuneInString(character)
	return describe(r).code()
}

// root follows a chain to its end, and points every link on the way at that end.
func root(table map[rune]rune, r rune) rune {
	end := r
	for next, ok := table[end]; ok; next, ok = table[end] {
		end = next
	}
	for r != end {
		r, table[r] = table[r], end
	}
	return end
}
