package model

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func spans(list []schemas.Chunk) string {
	var text []string
	for _, c := range list {
		text = append(text, fmt.Sprintf("%s%d-%d", c.Label, c.Start, c.End))
	}
	return strings.Join(text, " ")
}

// rightBranching is a Nester that opens a phrase at every word. The inner ones are the surer.
type rightBranching struct {
	method.Model
	n int
}

func (r *rightBranching) NewChunker(bool) method.Chunker { return r }

func (r *rightBranching) Chunk(dst []schemas.Chunk, clause method.Clause) ([]schemas.Chunk, bool) {
	r.n = len(clause.Words)
	return append(dst, schemas.Chunk{End: 1, Label: "W", Confidence: 1}, schemas.Chunk{Start: 1, End: r.n, Label: "P", Confidence: 1}), true
}

func (r *rightBranching) Brackets(dst []schemas.Chunk) []schemas.Chunk {
	for i := range r.n {
		dst = append(dst, schemas.Chunk{Start: i, End: r.n, Label: "P", Confidence: float64(i+1) / 4})
	}
	return dst
}

func TestNestedBracketsFollowClausesAndCutoffs(t *testing.T) {
	spec := Spec{
		Methods: []string{"nested"}, Clauses: true, FinalMark: Token{"，", "COMMACATEGORY"}, Options: method.Options{Chunks: tree.All},
	}
	m := &Model{Header: Header{Spec: spec}, members: []method.Model{&rightBranching{}}, vocabulary: newVocabulary(nil, spec)}
	s := parse("a/N b/N ，/COMMACATEGORY 「/PARENTHESISCATEGORY c/N d/N e/N")
	m.NewBracketer(true).Bracket(&s)
	if got := spans(s.Brackets); got != "P0-2 P1-2 P4-7 P5-7 P6-7" || spans(s.Chunks) != "W0-1 P1-2 W4-5 P5-7" {
		t.Fatalf("the brackets are %s, and the chunks %s", got, spans(s.Chunks))
	}
	if Keep(&s, 0.6, false); spans(s.Brackets) != "P6-7" || spans(s.Chunks) != "W0-1 W4-5" || s.Method != "nested" {
		t.Errorf("kept the brackets %s and the chunks %s", spans(s.Brackets), spans(s.Chunks))
	}
}

func TestThePromiseOfNestedBracketsIsForTheInnerOnes(t *testing.T) {
	gold := []schemas.Chunk{{End: 4, Label: "S"}, {End: 2, Label: "NP"}, {End: 1, Label: "NP"}, {Start: 2, End: 4, Label: "VP"}}
	predicted := slices.Clone(gold)
	predicted[3].Label = "PP"
	p := Prediction{Words: 4, Gold: gold, Chunks: predicted, Tags: strings.Fields("N N V N")}
	h := Header{Spec: Spec{Methods: []string{"nested"}}}
	h.calibrate([][]Prediction{slices.Repeat([]Prediction{p}, 50)})
	held := h.Calibration.HeldOut
	if all := held.ByChunk[len(held.ByChunk)-1]; all.Chunks != 100 || all.Right != 50 || held.Gold != 100 {
		t.Errorf("%d of %d were right, with %d in the gold", all.Right, all.Chunks, held.Gold)
	}
}

func TestOnlyANestedMethodLearnsAllChunks(t *testing.T) {
	for _, c := range []struct{ methods, chunks, want string }{
		{"", "all", "nested"}, {"crf", "all", "finds no nested"},
		{"nested crf", "all", "finds no nested"}, {"nested", "top", "add --chunks all"},
	} {
		s, _, err := Spec{Methods: strings.Fields(c.methods), Options: method.Options{Chunks: c.chunks}}.Resolve(clauses)
		if got := fmt.Sprint(err); !strings.Contains(got, c.want) && (err != nil || s.Name() != c.want) {
			t.Errorf("%+v: got %s, %v", c, s.Name(), err)
		}
	}
}
