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
	// Text is the phrase as it is most often written, where the input shows that, and otherwise Words with spaces between them.
	Text string `parquet:"text,plain" json:"text"`
	// Group is the value of the key that the list is made by, if any. The counts are then the group's own.
	Group string `parquet:"group,dict" json:"group,omitempty"`
	// PerMillion is Count for each million words of the group, or of the corpus.
	PerMillion float64 `parquet:"per_million" json:"per_million"`
}

// Group is a row of the groups table: the hits of a search in the documents that have one value of a key.
type Group struct {
	Group      string  `parquet:"group,plain" json:"group"`
	Count      int64   `parquet:"count" json:"count"`
	Words      int64   `parquet:"words" json:"words"`
	PerMillion float64 `parquet:"per_million" json:"per_million"`
}

// PerMillion returns a count as a rate for each million words.
func PerMillion(count, words int64) float64 { return 1e6 * float64(count) / float64(max(words, 1)) }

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

// Term is a row of the terms table.
type Term struct {
	// Term is the commonest of Forms, which holds each spelling and inflection.
	Term      string   `parquet:"term,plain" json:"term"`
	Forms     []string `parquet:"forms,list" parquet-element:",plain" json:"forms"`
	Count     int64    `parquet:"count" json:"count"`
	Documents int64    `parquet:"documents" json:"documents"`
	// Score ranks the terms of one list. It has no unit.
	Score float64 `parquet:"score" json:"score"`
	// Name is true for a proper name.
	Name bool `parquet:"name" json:"name"`
	// Keyness is Dunning's log-likelihood ratio against the reference text. It is negative if the term is rarer here.
	Keyness float64 `parquet:"keyness" json:"keyness"`
	// Group is the value of the key that the list is made by, if any.
	Group string `parquet:"group,dict" json:"group,omitempty"`
}
