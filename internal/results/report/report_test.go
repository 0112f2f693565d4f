package report

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// fullPage has every part, with text wherever a corpus or a user can put any,
// and n of everything that grows with a corpus.
func fullPage(t *testing.T, text string, n int) Page {
	t.Helper()
	var tally score.Tally
	p := Page{Title: text, Facts: texttable.Table{Rows: [][]string{{text, text}}}, RejectTotal: int64(n)}
	p.Corpus = &Corpus{Sentences: 7, Words: 90, Notes: slices.Repeat([]string{text}, n), Basis: text}
	table := texttable.Table{Title: text, Note: text, Columns: []string{text, "count"}}
	for i := range n {
		words := slices.Repeat([]string{text}, 4+i%90)
		gold := schemas.Sentence{Source: text, ID: text, Words: words, Tags: words, Method: text,
			Chunks: []schemas.Chunk{{Start: 0, End: 1, Label: text}, {Start: 1, End: 3, Label: fmt.Sprint(i, text)}}}
		predicted := gold
		predicted.Chunks = []schemas.Chunk{{Start: 0, End: 1, Label: text, Confidence: 0.996}, {Start: 1, End: 4, Label: text, Confidence: 0.55}}
		if err := tally.Add(&gold, &predicted); err != nil {
			t.Fatal(err)
		}
		p.Output.Add(predicted.Chunks)
		p.Samples, p.Warnings = append(p.Samples, predicted), append(p.Warnings, text)
		p.Rejects = append(p.Rejects, schemas.Reject{File: text, Line: 7, Cause: text, Text: text})
		p.Phrases = append(p.Phrases, schemas.Phrase{Label: fmt.Sprint(i%9, text), Words: words[:2], Count: 3})
		table.Add(text, i)
	}
	summary, words := tally.Summary(), slices.Repeat([]string{text}, n)
	p.Scores = &summary
	p.Curve = &Curve{Words: words, Tags: words, Values: slices.Repeat([]float64{0.25}, n-1), Chunks: p.Samples[0].Chunks}
	p.Sections = []Section{{Title: text, Note: text, Tables: []texttable.Table{table}, Charts: []Chart{{
		Title: text, Note: text, XLabel: text, YLabel: text, Bars: true, Categories: []string{text, text},
		Series: []Series{{Name: text, Y: []float64{1, 2}}, {Name: text, Y: []float64{3, 4}}},
	}}}}
	return p
}

func render(t *testing.T, p Page) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, p); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestEveryPartIsShown(t *testing.T) {
	html := render(t, fullPage(t, "書", 40))
	for _, want := range []string{
		"<b>50.00</b> labelled F on the gold", "<b>77.3%</b> expected",
		"By type", "Scores by sentence length", "Precision against coverage", "Chunk lengths",
		"Commonest errors", "<b>書</b> 0.99", "chunk doubtful", "Confidence of the chunks written", "φ² curve", `class="cut"`,
		"書:7", "could not be read: 40. The rejects table", "20 more warnings",
	} {
		if !strings.Contains(html, want) {
			t.Errorf("%q is missing", want)
		}
	}
	if html != render(t, fullPage(t, "書", 40)) {
		t.Error("the same page gave other bytes")
	}
}

func TestTheCorpusComesFirst(t *testing.T) {
	p := fullPage(t, "a", 3)
	html := render(t, p)
	for _, heading := range []string{"What was read", "Commonest phrases", "Sample sentences", "How far to trust them", "Scores", "φ² curve"} {
		var found bool
		if _, html, found = strings.Cut(html, "<h2>"+heading); !found {
			t.Fatalf("%q is missing or too early", heading)
		}
	}
	p.Corpus.Basis = ""
	if html := render(t, p); strings.Contains(html, "expected to be right") || !strings.Contains(html, "not calibrated") {
		t.Error("a model without calibration makes a promise")
	}
}

func TestEmptyPartsAreLeftOut(t *testing.T) {
	none := Section{Title: "none", Charts: []Chart{{}}, Tables: []texttable.Table{{}}}
	html := render(t, Page{Corpus: &Corpus{}, Scores: &score.Summary{}, Curve: &Curve{}, Sections: []Section{none}})
	if strings.Contains(html, "<section") || !strings.Contains(html, "<title>chunkbeam report</title>") {
		t.Errorf("got %s", html)
	}
}

func TestCorpusTextStaysText(t *testing.T) {
	html := render(t, fullPage(t, "\"'><q>&lt;\u202e\x00\xff", 15))
	for _, raw := range []string{"<q>", "\u202e", "\x00", "<script", "http:", "https:"} {
		if strings.Contains(html, raw) {
			t.Errorf("the page holds %q", raw)
		}
	}
	if !utf8.ValidString(html) || !strings.Contains(html, "&lt;q&gt;&amp;lt;") {
		t.Error("the text is not escaped UTF-8")
	}
}

func TestSizeDoesNotGrow(t *testing.T) {
	small := len(render(t, fullPage(t, strings.Repeat("w", 1100), 250)))
	large := len(render(t, fullPage(t, strings.Repeat("w", 3000), 1000)))
	if large > small+small/50 || large > 1<<20 {
		t.Errorf("%d bytes grew to %d", small, large)
	}
}

func TestChunksThatDoNotFitArePassedOver(t *testing.T) {
	chunks := []schemas.Chunk{{Start: -1, End: 1}, {Start: 0, End: 0}, {Start: 1, End: 9}, {Start: 2, End: 3}}
	got := draw([]string{"a", "b", "c"}, nil, chunks, false).Pieces
	if len(got) != 2 || got[0].Chunk || len(got[1].Pieces) != 2 || !got[1].Pieces[1].Chunk {
		t.Errorf("got %+v", got)
	}
}

func TestAxis(t *testing.T) {
	for want, values := range map[string][]float64{
		"60 70 80 90 100":              {61, 94},
		"0 0.05 0.1 0.15 0.2 0.25 0.3": {0, 0.3},
		"0 5k 10k 15k":                 {0, 12500},
		"1 2 3":                        {1, 2, 3},
		"-4 -2 0 2 4 6":                {-3, 5},
		"0 1":                          {0},
		"0 20 40 60 80 100":            {100, 100},
	} {
		var got []string
		for _, tick := range newAxis(values, 0, 1).ticks() {
			got = append(got, tick.Text)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%v gave %v, want %s", values, got, want)
		}
	}
}

func TestChartGeometry(t *testing.T) {
	line := Chart{Series: []Series{{X: []float64{0, 1, 2, 4}, Y: []float64{0, 5, math.NaN(), 10}}}}.plot()
	if want := "M46.0 204.0L141.0 114.0M426.0 24.0"; line.Drawn[0].Line != want {
		t.Errorf("got %s, want %s", line.Drawn[0].Line, want)
	}
	bars := Chart{Bars: true, Series: []Series{{Y: []float64{10, 5, math.Inf(1)}, Low: []float64{8}, High: []float64{10}}}}.plot().Drawn[0]
	sized := len(bars.Marks) == 2 && bars.Marks[0].Height == 180 && bars.Marks[1].Height == 90
	if !sized || !strings.Contains(bars.Whiskers, "60.0h6m-3 0V24.0") {
		t.Errorf("got %+v", bars)
	}
}

func TestHistograms(t *testing.T) {
	var h, sum Histograms
	h.Add([]schemas.Chunk{{End: 1, Confidence: 1}, {End: 500, Confidence: 0.51}})
	sum.Merge(h)
	sum.Merge(h)
	want := Histograms{ChunkLengths: [score.LongChunk]int64{0: 2, score.LongChunk - 1: 2}, Confidences: [20]int64{10: 2, 19: 2}}
	if want.ConfidenceSum = 3_020_000; sum != want {
		t.Errorf("got %+v", sum)
	}
}

func TestWriteReportsAFailedWrite(t *testing.T) {
	full := errors.New("no space left")
	r, w := io.Pipe()
	r.CloseWithError(full)
	if err := Write(w, Page{}); !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
}
