package report

import (
	"fmt"
	"math"
	"path"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// piece is a chunk, or a word outside all chunks.
type piece struct {
	Chunk  bool
	Label  string
	Tokens []token
	// Confidence is the text to show and Trust its class; both may be empty.
	Confidence, Trust string
}

type token struct{ Word, Tag string }

// pieces lays out the start of a sentence, passing over chunks that do not fit it.
func pieces(words, tags []string, chunks []schemas.Chunk, confidence bool) []piece {
	var out []piece
	shown := min(len(words), maxWords)
	for i := 0; i < shown; {
		for len(chunks) > 0 && chunks[0].Start < i {
			chunks = chunks[1:]
		}
		var p piece
		end := i + 1
		if len(chunks) > 0 && chunks[0].Start == i && chunks[0].End > i {
			p, end = chunkPiece(chunks[0], confidence), min(chunks[0].End, shown)
		}
		for ; i < end; i++ {
			p.Tokens = append(p.Tokens, token{words[i], at(tags, i)})
		}
		out = append(out, p)
	}
	if shown < len(words) {
		out = append(out, piece{Tokens: []token{{Word: "…"}}})
	}
	return out
}

func at(items []string, i int) string {
	if i < len(items) {
		return items[i]
	}
	return ""
}

// Confidences from sure and from likely on are drawn in their own styles.
const sure, likely = 0.9, 0.6

func chunkPiece(c schemas.Chunk, confidence bool) piece {
	p := piece{Chunk: true}
	if c.Label != schemas.NoLabel {
		p.Label = c.Label
	}
	if !confidence {
		return p
	}
	// Rounding down keeps 0.996 from passing for certain.
	p.Confidence = fmt.Sprintf("%.2f", math.Floor(c.Confidence*100+1e-9)/100)
	switch {
	case c.Confidence >= sure:
		p.Trust = "sure"
	case c.Confidence >= likely:
		p.Trust = "likely"
	default:
		p.Trust = "doubtful"
	}
	return p
}

type sample struct {
	Origin, Method string
	Pieces         []piece
}

func origin(source, id string) string {
	if source != "" {
		source = path.Base(source)
	}
	if source != "" && id != "" {
		return source + ", " + id
	}
	return source + id
}

func sampleSection(sentences []schemas.Sentence) section {
	s := section{Title: "Samples"}
	for _, sentence := range first(sentences, maxSamples) {
		estimated := sentence.Method != schemas.MethodGold &&
			slices.ContainsFunc(sentence.Chunks, func(c schemas.Chunk) bool { return c.Confidence > 0 })
		if estimated {
			s.Note = fmt.Sprintf("Above each chunk stand its label and confidence: green from %v, amber from %v, and red and dashed below.", sure, likely)
		}
		method := sentence.Method
		if method == "" && len(sentence.Chunks) == 0 {
			method = "not bracketed"
		}
		s.Samples = append(s.Samples, sample{origin(sentence.Source, sentence.ID), method, pieces(sentence.Words, sentence.Tags, sentence.Chunks, estimated)})
	}
	return s
}

type mistake struct {
	score.Mistake
	Origin                      string
	GoldPieces, PredictedPieces []piece
}

func mistakeSection(mistakes []score.Mistake) section {
	s := section{Title: "Commonest errors", Note: "Errors of the same shape are counted together, and the first of each is shown. O stands for words outside all chunks."}
	for _, m := range first(mistakes, maxSamples) {
		g, p := m.Example.Gold, m.Example.Predicted
		s.Mistakes = append(s.Mistakes, mistake{m, origin(m.Example.Source, m.Example.ID), pieces(g.Words, nil, g.Chunks, false), pieces(p.Words, nil, p.Chunks, false)})
	}
	return s
}
