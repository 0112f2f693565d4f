// Package unihan knows which Chinese characters are variants of each other, from
// Unicode's Unihan database.
package unihan

import (
	"cmp"
	_ "embed"
	"slices"
	"strings"
)

//go:generate go run ./generate /usr/share/unicode/Unihan_Variants.txt.bz2 variants.txt

//go:embed variants.txt
var table string

// links returns each character's forms in the other script, and its variants in its own.
func links() (otherScript, sameScript map[rune][]rune) {
	otherScript, sameScript = map[rune][]rune{}, map[rune][]rune{}
	for line := range strings.Lines(table) {
		if line[0] == '#' {
			continue
		}
		r, kind := []rune(line), sameScript
		if r[2] == '>' {
			kind = otherScript
		}
		kind[r[0]], kind[r[4]] = append(kind[r[0]], r[4]), append(kind[r[4]], r[0])
	}
	return otherScript, sameScript
}

// Toward maps each character that a corpus lacks to the variant that it has, given
// its counts of characters. The corpus's own characters are never mapped, so two
// words that it keeps apart stay apart.
//
// A form in the other script comes first, then a variant in the same script, then
// one that takes both steps, as from 衆 by 眾 to 众. Of several, the commonest wins.
func Toward(counts map[rune]int) map[rune]rune {
	otherScript, sameScript := links()
	twoSteps := func(r rune) (forms []rune) {
		for _, via := range sameScript[r] {
			forms = append(forms, otherScript[via]...)
		}
		for _, via := range otherScript[r] {
			forms = append(forms, sameScript[via]...)
		}
		return forms
	}
	byCount := func(a, b rune) int { return cmp.Or(counts[a]-counts[b], int(b-a)) }
	standard := map[rune]rune{}
	for _, kind := range []map[rune][]rune{otherScript, sameScript} {
		for r := range kind {
			for _, forms := range [][]rune{otherScript[r], sameScript[r], twoSteps(r)} {
				if counts[r] > 0 || len(forms) == 0 {
					continue
				}
				if best := slices.MaxFunc(forms, byCount); counts[best] > 0 {
					standard[r] = best
					break
				}
			}
		}
	}
	return standard
}
