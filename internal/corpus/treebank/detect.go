package treebank

import (
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
)

// IsPenn reports whether a file holds trees in Penn notation.
func IsPenn(d *notation.Head) bool {
	opens := func(l notation.SampleLine) bool { return l.Trimmed[0] == '(' || l.Trimmed[0] == ')' }
	if notation.Share(d.Sample, opens) < 0.4 {
		return false
	}
	// Prose has remarks in brackets too, but not one bracket for every word.
	var brackets, fields int
	for _, l := range d.Sample {
		if opens(l) {
			brackets, fields = brackets+strings.Count(l.Trimmed, "("), fields+len(l.Fields)
		}
	}
	return 5*brackets >= 2*fields && brackets > 1
}

// FindRootSign returns a sign that the first line of each tree in the sample
// has, and that hardly any other line has.
func FindRootSign(sample []notation.SampleLine) (best RootSign) {
	trees := slices.DeleteFunc(slices.Clone(sample), func(l notation.SampleLine) bool { return l.Trimmed[0] != '(' && l.Trimmed[0] != ')' })
	if len(trees) == 0 {
		return best
	}
	margin := indentOf(slices.MinFunc(trees, func(a, b notation.SampleLine) int { return indentOf(a.Text) - indentOf(b.Text) }).Text)
	fewest := len(trees)
	for _, sign := range []RootSign{{Wrapper: true}, {Outdented: true, Margin: margin}} {
		var roots, misfits, depth int
		for _, l := range trees {
			if sign.starts(l.Text) {
				if roots++; depth > 0 {
					misfits++
				}
				depth = 0
			} else if depth == 0 && indentOf(l.Text) == margin {
				misfits++
			}
			depth = max(depth+balance(l.Text), 0)
		}
		if roots > 0 && 2*misfits <= roots && misfits < fewest && (sign.Wrapper || !lostIndent(trees, margin)) {
			best, fewest = sign, misfits
		}
	}
	return best
}

func balance(text string) int { return strings.Count(text, "(") - strings.Count(text, ")") }

// lostIndent reports whether trees run over several lines that all start at
// the margin. Then many lines leave brackets open, and others close them.
func lostIndent(trees []notation.SampleLine, margin int) bool {
	var opening, closing int
	for _, l := range trees {
		switch b := balance(l.Text); {
		case indentOf(l.Text) > margin:
			return false
		case b > 0:
			opening++
		case b < 0:
			closing++
		}
	}
	return opening > 0 && closing > 0 && 3*(opening+closing) > len(trees)
}

var (
	PennLeaf   = regexp.MustCompile(`\([^\s()]+` + notation.Space + `+[^\s()]+\s*\)`)
	SinicaNode = regexp.MustCompile(`[^\s(]\s?\(\s?[A-Za-z]\w*(?:\[[^\]]*\])?:[^\s:()|]+[:(]`)
)
