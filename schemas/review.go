package schemas

// Review is a row of the review table: a sentence that the model declined or
// doubts, and whose annotation would teach it much.
type Review struct {
	// Rank orders the queue, from 1 for the sentence to annotate first.
	Rank int `parquet:"rank" json:"rank"`
	// Source, Offset, ID, Words and Tags are those of the Sentence.
	Source string   `parquet:"source,dict" json:"source"`
	Offset int64    `parquet:"offset" json:"offset"`
	ID     string   `parquet:"id,plain" json:"id,omitempty"`
	Words  []string `parquet:"words,list" parquet-element:",plain" json:"words"`
	Tags   []string `parquet:"tags,list" parquet-element:",dict" json:"tags"`
	// Chunks are the model's suggestion. A declined sentence has none.
	Chunks []Chunk `parquet:"chunks,list" json:"chunks"`
	// Reason says, for a person, why the sentence is in the queue.
	Reason string `parquet:"reason,plain" json:"reason"`
	// StandsFor counts the declined or doubtful sentences of the corpus that have
	// these tags, this one included. On a large corpus it is an estimate.
	StandsFor int64 `parquet:"stands_for" json:"stands_for"`
}
