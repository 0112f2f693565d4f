package schemas

// Pattern is a row of a BTM model's patterns table: one way in which the
// treebank brackets a tag sequence, with its Type I probability.
//
// Patterns are in Tsai's notation. The signs \ : + % < > and { within a tag,
// word or label are written {backslash}, {colon}, {plus}, {percent}, {lt},
// {gt} and {brace}.
type Pattern struct {
	// BLPattern is the tag sequence, such as <Na\DE\Na\VH>.
	BLPattern string `parquet:"bl_pattern,plain" json:"bl_pattern"`
	// TLPattern is its bracketing, such as <Na:DE:Na+VH>.
	TLPattern string `parquet:"tl_pattern,plain" json:"tl_pattern"`
	// PCPattern holds the commonest labels of that bracketing, such as
	// <NP+VH>. O is a word outside all chunks, and {O} a label named O.
	PCPattern string `parquet:"pc_pattern,plain" json:"pc_pattern"`
	// Count is the number of sentences with TLPattern.
	Count int64 `parquet:"count" json:"count"`
	// Total is the number of sentences with BLPattern.
	Total int64 `parquet:"total" json:"total"`
	// Probability is Count over Total.
	Probability float64 `parquet:"probability" json:"probability"`
	// Example is the commonest top-layer word pattern with these labels. It
	// is empty for a long pattern.
	Example string `parquet:"example,plain" json:"example,omitempty"`
}

// Template is a row of a BTM model's templates table, with its Type II
// probability. The notation is that of Pattern.
type Template struct {
	// Template is a bracketing in which % stands for zero or more tags, such
	// as <Na%Na+VH>.
	Template string `parquet:"template,plain" json:"template"`
	// PCPattern holds the commonest labels among the Sources.
	PCPattern string `parquet:"pc_pattern,plain" json:"pc_pattern"`
	// Count is the number of sentences whose own bracketing is one of the
	// ways in which the template matches them.
	Count int64 `parquet:"count" json:"count"`
	// Total is the number of sentences whose tags the template matches.
	Total int64 `parquet:"total" json:"total"`
	// Probability is Count over Total.
	Probability float64 `parquet:"probability" json:"probability"`
	// Sources is the number of sentences that the template was taken from.
	Sources int64 `parquet:"sources" json:"sources"`
}
