// Package feature is the feature layer of all learners.
//
// A sentence is a Grid of numbers with a row per token and a column per
// property. A Template names some cells around a token; a feature is a template
// with values in its cells, and an Index numbers the features. These three
// serve any sequence, with columns that the caller defines.
//
// For chunking, Choose gives the Set of columns and templates that the user
// asked for, a Lexicon numbers the values, and its Reader fills the grid.
package feature

import "slices"

const (
	// Edge is the value of every cell outside the sentence.
	Edge = 0
	// Unknown is the value of a word or tag that training did not see.
	Unknown = 1
	// FirstValue is the lowest value that is free for other uses.
	FirstValue = 2

	// Reach is how far from its token a template may look.
	Reach = 8
	// MaxCells is the most cells in a template.
	MaxCells = 8
	// MaxTemplates is the most templates in an Index.
	MaxTemplates = 512
	// MaxColumns is the most columns in a Grid.
	MaxColumns = 64
)

// Cell is a column of the token that stands Offset places to the right.
type Cell struct{ Column, Offset int }

// Template is a conjunction of cells. With none it is the bias, a feature
// that every token has.
type Template []Cell

// Gram returns the template of one column at the given offsets.
func Gram(column int, offsets ...int) Template {
	t := make(Template, len(offsets))
	for i, offset := range offsets {
		t[i] = Cell{column, offset}
	}
	return t
}

// Grid holds the values of one sentence. None is negative. The zero Grid is empty.
type Grid struct {
	// cells holds column after column, with Reach edge cells around each.
	cells []int32
	n     int
}

// spareCells follow the last column, for kernels that read whole vectors.
const spareCells = 16

// Reset makes room for n tokens and sets every cell to Edge.
func (g *Grid) Reset(columns, n int) {
	size := columns*(n+Reach) + Reach + spareCells
	g.cells, g.n = slices.Grow(g.cells[:0], size)[:size], n
	clear(g.cells)
}

// Len returns the number of tokens.
func (g *Grid) Len() int { return g.n }

// Column returns the value of each token in a column, to read or to fill.
func (g *Grid) Column(column int) []int32 { return g.Span(column, 0, g.n) }

// Span returns a column from token lo up to token hi, which may each lie as
// far as Reach outside the sentence.
func (g *Grid) Span(column, lo, hi int) []int32 {
	at := column*(g.n+Reach) + Reach
	return g.cells[at+lo : at+hi : at+hi]
}

// At returns one cell. The token may lie as far as Reach outside the sentence.
func (g *Grid) At(column, token int) int32 { return g.cells[column*(g.n+Reach)+Reach+token] }

// AppendUnknown appends the tokens that are Unknown in a column.
func (g *Grid) AppendUnknown(tokens []int32, column int) []int32 {
	n := len(tokens)
	tokens = slices.Grow(tokens, g.n)[:n+g.n]
	for i, value := range g.Column(column) {
		tokens[n] = int32(i)
		n += int((uint32(value^Unknown) - 1) >> 31) // 1 if they are equal, without a branch
	}
	return tokens[:n]
}

// Cells returns all cells, and how far apart the columns lie. Token t of
// column c is at c×stride + Reach + t.
func (g *Grid) Cells() (cells []int32, stride int) { return g.cells, g.n + Reach }

// Derived says that one column follows from another: wherever column From is
// not Unknown but v, Column is Values[v]. A decoder then sums their weights in advance.
type Derived struct {
	Column, From int
	Values       []int32
}

// Cells returns a template for each distinct cell of the templates.
func Cells(templates []Template) []Template {
	var single []Template
	for _, cell := range slices.Concat(templates...) {
		if !slices.ContainsFunc(single, func(t Template) bool { return t[0] == cell }) {
			single = append(single, Template{cell})
		}
	}
	return single
}
