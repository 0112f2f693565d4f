package treebank

import (
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
)

// Format is Penn and Sinica trees. Lancaster's look like tagged text, and are proposed with that.
var Format = format.Format{Names: []string{format.Penn, format.Sinica}, Propose: propose, Layout: &Layout{}, Final: true}

// Layout is how a file writes its trees.
type Layout struct {
	Format string `json:"format"`
	// Root and Dialect are for Penn's notation.
	Root    RootSign `json:"root,omitzero"`
	Dialect Dialect  `json:"dialect,omitzero"`
}

// Reader implements format.Layout.
func (l *Layout) Reader() format.Reader {
	return format.Reader{Format: l.Format, Parser: l.parser, CanCut: l.canCut, Bounded: true, Trees: !l.Dialect.Slashes}
}

func (l *Layout) parser(b *sentence.Builder) format.Parser {
	switch l.Format {
	case format.Sinica:
		return &sinicaParser{Builder: b}
	case format.Lancaster:
		return &lancasterParser{Builder: b}
	}
	return &pennParser{Builder: b, root: l.Root, dialect: l.Dialect}
}

func (l *Layout) canCut(prev string, _ bool, line string) bool {
	switch l.Format {
	case format.Sinica:
		return true
	case format.Lancaster:
		return lancasterStarts(lines.Trim(prev), lines.Trim(line))
	}
	return pennStarts(l.Root, lines.Trim(prev), line) || l.Dialect.Functions && marks.HasSinicaHeader(lines.Trim(line))
}

func propose(h *format.Head) (format.Layout, error) {
	sinica := func(l format.SampleLine) bool {
		return l.Trimmed[0] != '(' && strings.Contains(l.Trimmed, ":") && sinicaNode.MatchString(l.Trimmed)
	}
	if h.Format == format.Sinica || h.Format == "" && rows.Share(h.Sample, sinica) >= 0.3 {
		h.SkipTitle(func(l format.SampleLine) bool { return l.Trimmed[0] != '#' && !sinicaNode.MatchString(l.Trimmed) })
		return &Layout{Format: format.Sinica}, nil
	}
	l := &Layout{Format: format.Penn}
	if margin, ok := findChunkTrees(h.Sample); ok {
		l.Root, l.Dialect = RootSign{Outdented: true, Margin: margin}, Dialect{Slashes: true}
	} else if h.Format == format.Penn || isPenn(h) {
		l.Root, l.Dialect = findRootSign(h.Sample), findDialect(h.Sample)
	} else {
		return nil, format.ErrOther
	}
	h.SkipTitle(func(l format.SampleLine) bool {
		return l.Trimmed[0] != '(' && l.Trimmed[0] != '#' && !pennLeaf.MatchString(l.Trimmed)
	})
	return l, nil
}

var phraseStart = regexp.MustCompile(`^\([^/()]+$`)

// findChunkTrees reports whether the fields of a sample are word/TAG or open a phrase, and how far the roots are indented.
func findChunkTrees(sample []format.SampleLine) (margin int, ok bool) {
	first := slices.IndexFunc(sample[:min(len(sample), 2)], func(l format.SampleLine) bool { return phraseStart.MatchString(l.Fields[0]) })
	if first < 0 {
		return 0, false
	}
	var tagged, others int
	for _, l := range sample[first:] {
		for _, field := range l.Fields {
			if _, _, ok := lines.CutToken(field, '/'); ok && (field[0] != '(' || field[1] == '/') {
				tagged++
			} else if field[0] != '(' {
				others++
			}
		}
	}
	return indentOf(sample[first].Text), tagged > 4*others && !strings.HasPrefix(sample[first].Trimmed, "("+tree.FlatRoot)
}

func startsWithBracket(l format.SampleLine) bool { return l.Trimmed[0] == '(' || l.Trimmed[0] == ')' }

// isPenn reports whether a file holds trees in Penn notation.
func isPenn(d *format.Head) bool {
	// Floresta has a numbered line above each tree.
	trees := slices.DeleteFunc(slices.Clone(d.Sample), func(l format.SampleLine) bool { return marks.HasSinicaHeader(l.Trimmed) })
	if rows.Share(trees, startsWithBracket) < 0.4 {
		return false
	}
	// Prose has remarks in brackets too, but not one bracket for every word.
	var brackets, fields int
	for _, l := range d.Sample {
		if startsWithBracket(l) {
			brackets, fields = brackets+strings.Count(l.Trimmed, "("), fields+len(l.Fields)
		}
	}
	return 10*brackets >= 3*fields && brackets > 1
}

// findRootSign returns a sign that the first line of each tree in the sample
// has, and that hardly any other line has.
func findRootSign(sample []format.SampleLine) (best RootSign) {
	trees := slices.DeleteFunc(slices.Clone(sample), func(l format.SampleLine) bool { return !startsWithBracket(l) })
	if len(trees) == 0 {
		return best
	}
	margin := indentOf(slices.MinFunc(trees, func(a, b format.SampleLine) int { return indentOf(a.Text) - indentOf(b.Text) }).Text)
	fewest := len(trees)
	for _, sign := range []RootSign{{Wrapper: true}, {Outdented: true, Margin: margin}} {
		var roots, misfits, depth int
		for _, l := range trees {
			if sign.starts(l.Text) {
				roots++
				if depth > 0 {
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
func lostIndent(trees []format.SampleLine, margin int) bool {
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
	pennLeaf   = regexp.MustCompile(`\([^\s()]+` + lines.Space + `+[^\s()]+\s*\)`)
	sinicaNode = regexp.MustCompile(`[^\s(]\s?\(\s?[A-Za-z]\w*(?:\[[^\]]*\])?:[^\s:()|]+[:(]`)
)
