package schemas

// Phrase is a row of the phrases table.
type Phrase struct {
	// Label is empty in a list of the matches of a search.
	Label string   `parquet:"label,dict" json:"label"`
	Words []string `parquet:"words,list" parquet-element:",plain" json:"words"`
	Count int64    `parquet:"count" json:"count"`
	// Documents is how many documents hold the phrase. A file that marks none is one document.
	Documents int64 `parquet:"documents" json:"documents"`
	// Phi2, from 0 to 1, is the φ² of the two neighbouring words that bind least. It is 0 for one word.
	Phi2 float64 `parquet:"phi2" json:"phi2"`
}

// Hit is a row of the hits table: the words [Start, End) of a sentence, which match a pattern.
type Hit struct {
	// Source, Offset, ID and Document are those of the Sentence.
	Source   string `parquet:"source,dict" json:"source"`
	Offset   int64  `parquet:"offset,delta" json:"offset"`
	ID       string `parquet:"id,plain" json:"id,omitempty"`
	Document string `parquet:"document,dict" json:"document,omitempty"`
	Start    int    `parquet:"start" json:"start"`
	End      int    `parquet:"end" json:"end"`
	// Left, Match and Right are words joined by spaces. The context is that of the sentence, up to 100 words a side.
	Left  string `parquet:"left,plain" json:"left"`
	Match string `parquet:"match,plain" json:"match"`
	Right string `parquet:"right,plain" json:"right"`
}
