package btm

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/learn/toplayer"
)

// symbol is a tag of a template, with the sign before it in the low byte.
type symbol uint32

func (s symbol) tag() int32 { return int32(s >> 8) }
func (s symbol) sign() byte { return byte(s) }

// A template is matched as a file name pattern is. Its % signs divide it into
// runs of neighbouring tags; the first run must start the sentence, the last
// must end it, and nothing is lost by placing the others as early as they fit.
type template struct {
	text    string
	symbols []symbol
	labels  []int32 // one per piece
	// count over total is the Type II probability.
	count, total int64
	sources      int64
}

// parseTemplate reads a template and its PC pattern, numbering new names.
func (m *model) parseTemplate(text, pc string, items *[]toplayer.Item) (template, error) {
	var err error
	if *items, err = toplayer.Split((*items)[:0], text, "+:%"); err != nil {
		return template{}, err
	}
	t := template{text: text, symbols: make([]symbol, len(*items))}
	pieces, open := 0, false
	for i, item := range *items {
		t.symbols[i] = symbol(m.Tags.ID(toplayer.Name(item.Text)))<<8 | symbol(item.Sign)
		if item.Sign == toplayer.Cut {
			pieces++
		} else if t.symbols[i-1].sign() != toplayer.Cut {
			return t, fmt.Errorf("template %.80q names more than two tags of a chunk", text)
		}
		open = open || item.Sign == toplayer.Near
	}
	if !open {
		return t, fmt.Errorf("template %.80q has no %%", text)
	}
	if *items, err = splitLabels((*items)[:0], pc, pieces); err != nil {
		return t, err
	}
	t.labels = make([]int32, pieces)
	for i, item := range *items {
		t.labels[i] = toplayer.Label(item.Text, &m.Labels)
	}
	return t, nil
}

func splitLabels(dst []toplayer.Item, pc string, pieces int) ([]toplayer.Item, error) {
	dst, err := toplayer.Split(dst, pc, "+")
	if err == nil && len(dst) != pieces {
		err = fmt.Errorf("PC pattern %.80q has %d labels for %d chunks", pc, len(dst), pieces)
	}
	return dst, err
}

// rankTemplates sorts by falling probability, then count, then in byte order.
func rankTemplates(templates []template) {
	slices.SortFunc(templates, func(a, b template) int {
		if order := compareShares(b.count, b.total, a.count, a.total); order != 0 {
			return order
		}
		return strings.Compare(a.text, b.text)
	})
}

// compareShares compares a/m with b/n exactly, and then a with b.
func compareShares(a, m, b, n int64) int {
	hi1, lo1 := bits.Mul64(uint64(a), uint64(n))
	hi2, lo2 := bits.Mul64(uint64(b), uint64(m))
	return cmp.Or(cmp.Compare(hi1, hi2), cmp.Compare(lo1, lo2), cmp.Compare(a, b))
}

// startsWith reports whether the tags begin with those of run.
func startsWith(ids []int32, run []symbol) bool {
	if len(ids) < len(run) {
		return false
	}
	for i, s := range run {
		if ids[i] != s.tag() {
			return false
		}
	}
	return true
}

// apply appends the pieces that the template makes of tags that it matches.
// Of several ways it takes the one whose earlier pieces are shortest.
func (t *template) apply(dst []toplayer.Piece, ids []int32) []toplayer.Piece {
	at, piece := 0, 0
	for rest := t.symbols; len(rest) > 0; {
		size := 1
		for size < len(rest) && rest[size].sign() != toplayer.Near {
			size++
		}
		run := rest[:size]
		if rest = rest[size:]; len(rest) == 0 {
			at = len(ids) - size
		}
		for !startsWith(ids[at:], run) {
			at++
		}
		for _, s := range run {
			if s.sign() == toplayer.Cut && at > 0 {
				dst = append(dst, toplayer.Piece{End: int32(at), Label: t.labels[piece]})
				piece++
			}
			at++
		}
	}
	return append(dst, toplayer.Piece{End: int32(at), Label: t.labels[piece]})
}

// agrees reports whether pieces are one of the ways in which the template
// matches the tags, and whether it is the very template that they give.
func (t *template) agrees(ids []int32, pieces []toplayer.Piece) (agrees, source bool) {
	if len(pieces) != len(t.labels) {
		return false, false
	}
	rest, start := t.symbols, int32(0)
	source = true
	for _, p := range pieces {
		size := p.End - start
		hasEnd := len(rest) > 1 && rest[1].sign() != toplayer.Cut
		if rest[0].tag() != ids[start] || hasEnd != (size > 1) {
			return false, false
		}
		if hasEnd {
			rest = rest[1:]
			near := rest[0].sign() == toplayer.Near
			if rest[0].tag() != ids[p.End-1] || !near && size > 2 {
				return false, false
			}
			source = source && near == (size > 2)
		}
		rest, start = rest[1:], p.End
	}
	return true, source
}
