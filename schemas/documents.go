package schemas

// Document is a row of the documents table. A file that marks no documents is one, with an empty name.
type Document struct {
	// Source and Document are those of its sentences.
	Source   string `parquet:"source,dict" json:"source"`
	Document string `parquet:"document,plain" json:"document"`
	// Language is that of its sentences. A document in a language that chunkbeam lacks has none, and "und" if that is not known.
	Language  string `parquet:"language,dict" json:"language"`
	Sentences int64  `parquet:"sentences" json:"sentences"`
	Tokens    int64  `parquet:"tokens" json:"tokens"`
	// Meta holds the input's metadata, and always the keys "file" and "folder".
	Meta map[string]string `parquet:"meta" json:"meta"`
}

// Mention is a row of the mentions table: one occurrence of a phrase.
type Mention struct {
	Source   string `parquet:"source,dict" json:"source"`
	Document string `parquet:"document,dict" json:"document"`
	Label    string `parquet:"label,dict" json:"label"`
	// Start and End are its place in the document's text, in code points. They are nil if the input has no offsets.
	Start *int64 `parquet:"start,optional" json:"start"`
	End   *int64 `parquet:"end,optional" json:"end"`
	// Text is the phrase as it was written, or else its words with spaces between them.
	Text string `parquet:"text,plain" json:"text"`
	// Head is the word that the phrase is about. Lemma is the phrase in lemmas, if there are any.
	Head       string  `parquet:"head,plain" json:"head"`
	Lemma      string  `parquet:"lemma,plain" json:"lemma"`
	Confidence float64 `parquet:"confidence" json:"confidence"`
}
