// Package schemas defines the records that chunkbeam reads and writes, with
// their Parquet columns. It imports nothing else of the project.
package schemas

// FormatVersion is the version of the model and output folders that this
// release writes. Older versions are read; newer ones are refused.
const FormatVersion = 3

// MethodGold is the Method of a sentence whose chunks came with the input.
const MethodGold = "gold"

// NoLabel is the Label of a chunk whose method or corpus gives it none.
const NoLabel = "X"

// Sentence is a row of the sentences table.
type Sentence struct {
	// Source is the file, or archive member, that held the sentence.
	Source string `parquet:"source,dict" json:"source"`
	// Offset is where the sentence starts in Source: a byte offset into the
	// uncompressed text, or a row number in a foreign Parquet file. The sentences
	// of a document that is one row all have the row's.
	Offset int64 `parquet:"offset,delta" json:"offset"`
	// ID is the corpus's own name for the sentence, if it has one.
	ID    string   `parquet:"id,plain" json:"id,omitempty"`
	Words []string `parquet:"words,list" parquet-element:",plain" json:"words"`
	// Tags holds one part-of-speech tag per word.
	Tags []string `parquet:"tags,list" parquet-element:",dict" json:"tags"`
	// Chunks are in order and do not overlap. They need not cover every word.
	Chunks []Chunk `parquet:"chunks,list" json:"chunks"`
	// Tree is the full bracketing in Penn notation, or empty.
	Tree string `parquet:"tree,plain" json:"tree,omitempty"`
	// Method names what made the chunks. It is empty when nothing did: the
	// input was only tagged, or every method declined the sentence.
	Method string `parquet:"method,dict" json:"method,omitempty"`
	// Lemmas holds one lemma per word, or is empty if the input has none.
	Lemmas []string `parquet:"lemmas,list" parquet-element:",plain" json:"lemmas,omitempty"`
	// Document is the corpus's own name for the text that the sentence belongs
	// to, or empty if it marks none.
	Document string `parquet:"document,dict" json:"document,omitempty"`
	// Brackets are the phrases at every depth, by start and then outer first.
	// They never cross. They are empty unless the kind of chunk is "all", and
	// then Chunks is their top layer.
	Brackets []Chunk `parquet:"brackets,list" json:"brackets,omitempty"`
	// Language is the ISO 639 code of the language that the sentence was tagged or bracketed in, if a built-in model did that.
	Language string `parquet:"language,dict" json:"language,omitempty"`
	// Text is the sentence as it was written, from its first word to its last. It is empty if the input has only the words.
	Text string `parquet:"text,plain" json:"text,omitempty"`
	// Starts and Ends hold the place of each word in its document's text, in code points. They are empty if the input has none.
	Starts []int `parquet:"starts,list" json:"starts,omitempty"`
	Ends   []int `parquet:"ends,list" json:"ends,omitempty"`
	// Meta is the metadata of the document, which the documents table holds. All its sentences share the map, so do not change it.
	Meta map[string]string `parquet:"-" json:"meta,omitempty"`
}

// Chunk is the span of words [Start, End) within a sentence.
type Chunk struct {
	Start int    `parquet:"start,dict" json:"start"`
	End   int    `parquet:"end,dict" json:"end"`
	Label string `parquet:"label,dict" json:"label"`
	// Confidence is the estimated probability that the chunk is right. It is
	// 1 for chunks that came with the input.
	Confidence float64 `parquet:"confidence,dict" json:"confidence"`
}

// NGram is a row of the pos_ngrams table.
type NGram struct {
	N     int      `parquet:"n" json:"n"`
	Tags  []string `parquet:"tags,list" parquet-element:",dict" json:"tags"`
	Count int64    `parquet:"count" json:"count"`
}

// ChunkNGram is a row of the chunk_ngrams table: N chunks in a row.
type ChunkNGram struct {
	N int `parquet:"n" json:"n"`
	// Labels holds the label of each chunk.
	Labels []string `parquet:"labels,list" parquet-element:",dict" json:"labels"`
	// Tags holds the tag sequence of each chunk, joined by spaces.
	Tags  []string `parquet:"tags,list" parquet-element:",dict" json:"tags"`
	Count int64    `parquet:"count" json:"count"`
}

// InGroup holds the columns that a table of n-grams gains when it is counted by a key of the documents' metadata.
type InGroup struct {
	Group      string  `parquet:"group,dict" json:"group"`
	PerMillion float64 `parquet:"per_million" json:"per_million"`
}

// GroupNGram is an NGram as it is counted in one group.
type GroupNGram struct {
	NGram
	InGroup
}

// GroupChunkNGram is a ChunkNGram as it is counted in one group.
type GroupChunkNGram struct {
	ChunkNGram
	InGroup
}

// Reject is a row of the rejects table: a sentence that could not be read.
type Reject struct {
	File  string `parquet:"file,dict" json:"file"`
	Line  int64  `parquet:"line" json:"line"`
	Cause string `parquet:"cause,dict" json:"cause"`
	Text  string `parquet:"text,plain" json:"text"`
}

// Shard is one worker's share of a corpus: a range of one large file, or
// several small files. Shards in Index order give the corpus in input order.
type Shard struct {
	Index  int
	Pieces []Piece
}

// Piece is the part of one file that belongs to a shard. It holds the
// sentences that start in [Start, End).
type Piece struct {
	// Path is the location that a worker opens.
	Path string
	// Source is the name that sentences and messages give the file.
	Source     string
	Start, End int64
	// Size is the size of the whole file in bytes.
	Size int64
	// Layout is what planning learned about a file that it split, such as its
	// format and encoding. Its content is private to the reader.
	Layout string
}
