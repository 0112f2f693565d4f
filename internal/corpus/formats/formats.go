// Package formats lists the formats, and tells which of them a file has.
package formats

import (
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/corpus/columns"
	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/inline"
	"github.com/chunkbeam/chunkbeam/internal/corpus/literal"
	"github.com/chunkbeam/chunkbeam/internal/corpus/markup"
	"github.com/chunkbeam/chunkbeam/internal/corpus/records"
	"github.com/chunkbeam/chunkbeam/internal/corpus/treebank"
	"github.com/chunkbeam/chunkbeam/internal/corpus/untagged"
)

// All lists the formats in the order in which they are asked: the most distinctive first.
var All = append([]format.Format{records.WordLists, records.Parquet, untagged.Words, untagged.Records, untagged.Text}, tagged...)

var tagged = []format.Format{
	inline.Plain,
	markup.Format,
	records.JSONLines,
	literal.Format,
	columns.Declared,
	treebank.Format,
	inline.Listed,
	inline.OnePerLine,
	inline.Tagged,
	inline.Fields,
	columns.Inferred,
	inline.Faulty,
}

// MayBeRaw reports whether a value of --format allows untagged documents.
func MayBeRaw(name string) bool {
	return name == "" || name == format.Parquet || slices.Contains(untagged.Records.Names, name)
}

// Names returns the values of --format, in alphabetical order.
func Names() (names []string) {
	for _, f := range All {
		names = append(names, f.Names...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}
