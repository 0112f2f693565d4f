package report

import (
	"fmt"
	"math"
	"path"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/corpus/textout"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// piece is a chunk with the pieces in it, a word, or words that run against the direction of their text.
type piece struct {
	token
	Chunk bool
	Label string
	// Confidence is the text to show and Trust its class; both may be empty.
	Confidence, Trust string
	// Dir is set where the direction changes.
	Dir    string
	Pieces []piece
}

type token struct{ Word, Tag string }

// drawing is the start of a sentence, laid out.
type drawing struct {
	Dir    string
	Pieces []piece
}

// maxSpans bounds the chunks or brackets of a drawing.
const maxSpans = 3 * maxWords

// draw lays out the start of a sentence, passing over spans that do not fit it.
func draw(words, tags []string, spans []schemas.Chunk, confidence bool) drawing {
	shown := slice.First(words, maxWords)
	d := drawer{words: shown, tags: tags, spans: slice.First(spans, maxSpans), confidence: confidence, dir: direction(shown)}
	out := drawing{d.dir, d.pieces(0, len(shown))}
	if len(shown) < len(words) {
		out.Pieces = append(out.Pieces, piece{token: token{Word: "…"}})
	}
	return out
}

type drawer struct {
	words, tags []string
	spans       []schemas.Chunk // those not yet drawn, by start and then outer first
	confidence  bool
	dir         string
}

// pieces lays out the words [from, to).
func (d *drawer) pieces(from, to int) (out []piece) {
	for from < to {
		for len(d.spans) > 0 && (d.spans[0].Start < from || d.spans[0].End <= d.spans[0].Start) {
			d.spans = d.spans[1:]
		}
		free := to // the words before the next span
		if len(d.spans) > 0 {
			free = min(d.spans[0].Start, to)
		}
		p, end := piece{token: token{d.words[from], at(d.tags, from)}}, from+1
		if free == from {
			p, end = chunkPiece(d.spans[0], d.confidence), min(d.spans[0].End, to)
			d.spans = d.spans[1:]
			p.Pieces = d.pieces(from, end)
		} else if n := againstText(d.words[from:free], d.dir); n > 1 {
			p, end = piece{Dir: directionOf(d.words[from])}, from+n
			for i := from; i < end; i++ {
				p.Pieces = append(p.Pieces, piece{token: token{d.words[i], at(d.tags, i)}})
			}
		}
		out, from = append(out, p), end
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
	Tree           bool
	drawing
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
	s := section{Title: "Sample sentences"}
	for _, sentence := range slice.First(sentences, maxSamples) {
		spans := textout.Spans(&sentence)
		estimated := sentence.Method != schemas.MethodGold && slices.ContainsFunc(spans, func(c schemas.Chunk) bool { return c.Confidence > 0 })
		if estimated {
			s.Note = fmt.Sprintf("Each phrase has its label and confidence: green from %v, amber from %v, and red and dashed below.", sure, likely)
		}
		method := sentence.Method
		if method == "" && len(spans) == 0 {
			method = "not bracketed"
		}
		drawn := draw(sentence.Words, sentence.Tags, spans, estimated)
		s.Samples = append(s.Samples, sample{origin(sentence.Source, sentence.ID), method, len(sentence.Brackets) > 0, drawn})
	}
	return s
}

type mistake struct {
	score.Mistake
	Origin                        string
	GoldDrawing, PredictedDrawing drawing
}

func mistakeSection(mistakes []score.Mistake) section {
	s := section{
		Title: "Commonest errors",
		Note:  "Errors of the same shape are counted together, and the first of each is shown. O stands for words outside all chunks.",
	}
	for _, m := range slice.First(mistakes, maxMistakes) {
		g, p := m.Example.Gold, m.Example.Predicted
		gold, predicted := draw(g.Words, nil, g.Chunks, false), draw(p.Words, nil, p.Chunks, false)
		s.Mistakes = append(s.Mistakes, mistake{m, origin(m.Example.Source, m.Example.ID), gold, predicted})
	}
	return s
}
