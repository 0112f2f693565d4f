package score

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// Summary holds every score of one comparison, and is what evaluation.json
// holds. Rates are in percent. Parts that do not apply are nil.
type Summary struct {
	Sentences int64 `json:"sentences"`
	// Tokens counts the gold's words.
	Tokens int64 `json:"tokens"`
	// HasLabels is false if either side has only unlabelled chunks, in which
	// case the labelled scores say nothing.
	HasLabels bool `json:"has_labels"`
	// Labelled and Unlabelled are the exact-span scores over all chunks.
	Labelled   Score `json:"labelled"`
	Unlabelled Score `json:"unlabelled"`
	// Macro is the plain mean of the rates of Types.
	Macro Rates `json:"macro"`
	// WithOutside is Unlabelled with each word outside all chunks as a chunk.
	WithOutside Score `json:"unlabelled_with_outside"`
	// Boundary scores the places, after the first word, where a chunk starts or ends.
	Boundary Score `json:"boundary"`
	// TokenAccuracy is the share of gold words with the right IOB2 label.
	TokenAccuracy float64 `json:"token_accuracy"`
	Types         []Type  `json:"types,omitempty"`

	// Coverage is the share of sentences that were not declined.
	Coverage  float64 `json:"coverage"`
	Matched   Set     `json:"matched"`
	Unmatched Set     `json:"unmatched"`
	// Methods splits Matched by the method that answered, as in a cascade.
	Methods []Set `json:"methods,omitempty"`

	Crossing Crossing `json:"crossing"`
	// ByLength has the sentences of 1-10, 11-20, 21-30, 31-40 and more words;
	// UpToLength has those of 1-10, 1-20, 1-30 and 1-40.
	ByLength     []Set         `json:"by_length,omitempty"`
	UpToLength   []Set         `json:"up_to_length,omitempty"`
	ChunkLengths []ChunkLength `json:"chunk_lengths,omitempty"`
	Cutoffs      []Cutoff      `json:"cutoffs,omitempty"`

	Trees        *TreeSummary    `json:"trees,omitempty"`
	Brackets     *BracketSummary `json:"brackets,omitempty"`
	Segmentation Segmentation    `json:"segmentation"`
	Tagging      *Tagging        `json:"tagging,omitempty"`
	Mistakes     []Mistake       `json:"errors,omitempty"`
}

// Rates are precision, recall and F in percent.
type Rates struct {
	Precision float64 `json:"precision"`
	Recall    float64 `json:"recall"`
	F         float64 `json:"f"`
}

// Score is a set of rates with the counts behind them.
type Score struct {
	Rates
	Correct   int64 `json:"correct"`
	Gold      int64 `json:"gold"`
	Predicted int64 `json:"predicted"`
}

func (c Counts) score() Score {
	return Score{Rates{c.Precision(), c.Recall(), c.F()}, c.Correct, c.Gold, c.Predicted}
}

// Type is the score of the chunks with one label.
type Type struct {
	Label string `json:"label"`
	Score
}

// Set holds the scores of some of the sentences.
type Set struct {
	Name      string `json:"name"`
	Sentences int64  `json:"sentences"`
	// Share is the percentage of all sentences that are in the set.
	Share      float64  `json:"share"`
	Labelled   Score    `json:"labelled"`
	Unlabelled Score    `json:"unlabelled"`
	Crossing   Crossing `json:"crossing"`
}

// Crossing holds Lee and Chen's scores, for which a bracket is correct unless
// it crosses one of the other side. Declined sentences are left out.
type Crossing struct {
	Chunks        int64   `json:"chunks"`
	CorrectChunks int64   `json:"correct_chunks"`
	ChunkRate     float64 `json:"chunk_correct_rate"`
	// CorrectSentences have no crossing chunk.
	CorrectSentences int64   `json:"correct_sentences"`
	SentenceRate     float64 `json:"sentence_correct_rate"`
	// OneWordShare is the share of chunks with one word, which cannot cross;
	// LongerRate is ChunkRate among the rest.
	OneWordShare float64 `json:"one_word_share"`
	LongerRate   float64 `json:"longer_correct_rate"`
	// GoldTrees counts the sentences scored against a tree, not gold chunks.
	GoldTrees int64 `json:"gold_trees"`
	// Tree is set if trees were predicted: the share of predicted and of gold
	// phrases that cross none of the other side.
	Tree *Rates `json:"tree,omitempty"`
}

// ChunkLength counts the chunks of one length.
type ChunkLength struct {
	// Words is the length. LongChunk stands for that many words or more.
	Words     int   `json:"words"`
	Gold      int64 `json:"gold"`
	Predicted int64 `json:"predicted"`
	// Exact counts the predicted chunks with a gold span, and Uncrossed those
	// that cross no gold bracket.
	Exact     int64 `json:"exact"`
	Uncrossed int64 `json:"uncrossed"`
}

// LongChunk is the last length that ChunkLengths tells apart.
const LongChunk = 12

// Cutoff gives the scores if chunks below a confidence were dropped.
type Cutoff struct {
	Confidence float64 `json:"min_confidence"`
	Labelled   Score   `json:"labelled"`
	Unlabelled Score   `json:"unlabelled"`
	// WordCoverage is the share of words inside the chunks that are kept.
	WordCoverage float64 `json:"word_coverage"`
	// Whole holds the sentences that would lose no chunk.
	Whole Set `json:"whole_sentences"`
}

// Segmentation scores words by their character offsets.
type Segmentation struct {
	Score
	// Unseen counts the gold words that Tally.Known does not know.
	Unseen       int64   `json:"unseen_words"`
	UnseenRecall float64 `json:"unseen_recall"`
}

// Tagging scores part-of-speech tags, whole and cut to a layer.
type Tagging struct {
	// Accuracy is taken over the words that were segmented right.
	Accuracy float64 `json:"accuracy"`
	// Joint counts a word as correct if its span and its tag both are.
	Joint         Score   `json:"joint"`
	Layer         int     `json:"layer"`
	LayerAccuracy float64 `json:"layer_accuracy"`
	LayerJoint    Score   `json:"layer_joint"`
}

// Mistake is a kind of error, with how often it was made and its first case.
type Mistake struct {
	// Kind is one of label, split, merged, boundary, missed and spurious.
	Kind string `json:"kind"`
	// Gold and Predicted give the shape of each side, such as "[NP] O [NP]".
	// A chunk with no label is named by its first and last tag.
	Gold      string  `json:"gold"`
	Predicted string  `json:"predicted"`
	Count     int64   `json:"count"`
	Example   Example `json:"example"`
}

// Example is the stretch of a gold sentence around a mistake.
type Example struct {
	Source    string  `json:"source,omitempty"`
	ID        string  `json:"id,omitempty"`
	Gold      Excerpt `json:"gold"`
	Predicted Excerpt `json:"predicted"`
}

// Excerpt is a few words with the chunks that are in dispute.
type Excerpt struct {
	Words  []string        `json:"words"`
	Chunks []schemas.Chunk `json:"chunks,omitempty"`
}

// String writes the excerpt as in "saw [NP the dog] and".
func (e Excerpt) String() string {
	words := append([]string(nil), e.Words...)
	for _, c := range e.Chunks {
		open := "["
		if c.Label != schemas.NoLabel {
			open += c.Label + " "
		}
		words[c.Start] = open + words[c.Start]
		words[c.End-1] += "]"
	}
	return strings.Join(words, " ")
}

// Main returns Labelled, or Unlabelled if one side has no labels.
func (s Summary) Main() Score { return s.Pick(s.Labelled, s.Unlabelled) }

// Pick chooses between the two scores of a Set or Cutoff as Main does.
func (s Summary) Pick(labelled, unlabelled Score) Score {
	if s.HasLabels {
		return labelled
	}
	return unlabelled
}
