package calibrate

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// source draws a chunk's raw confidence and its true chance of being right.
type source func(r *rand.Rand, words int) (raw, truth float64)

func sigmoid(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

func overconfident(r *rand.Rand, _ int) (raw, truth float64) {
	z := 3 + 2*r.NormFloat64()
	return sigmoid(2 * z), sigmoid(z)
}

var sources = map[string]source{
	"overconfident marginals": overconfident,
	"margins": func(r *rand.Rand, _ int) (raw, truth float64) {
		z := 3 + 2*r.NormFloat64()
		return sigmoid(z / 4), sigmoid(z)
	},
	"votes": func(r *rand.Rand, _ int) (raw, truth float64) {
		k := min(r.IntN(8), 2)
		return float64(k+1) / 3, []float64{0.3, 0.6, 0.98}[k]
	},
	"length alone": func(_ *rand.Rand, words int) (raw, truth float64) {
		return 1, []float64{0.98, 0.9, 0.6}[words-1]
	},
}

func simulate(seed uint64, sentences int, draw source) []Observation {
	r := rand.New(rand.NewPCG(seed, 0))
	obs := make([]Observation, sentences)
	for i := range obs {
		o := &obs[i]
		for range 1 + r.IntN(7) {
			words := 1 + r.IntN(3)
			raw, truth := draw(r, words)
			verdict := Wrong
			if r.Float64() < truth {
				verdict = RightSpanAndLabel
			}
			label := []string{"NP", "VP"}[r.IntN(2)]
			o.Chunks = append(o.Chunks, schemas.Chunk{Start: o.Words, End: o.Words + words, Label: label, Confidence: raw})
			o.Verdicts = append(o.Verdicts, verdict)
			o.Words += words
			o.Gold++
		}
	}
	return obs
}

// apply calibrates the observations in place.
func apply(c *Calibration, obs []Observation) *Histogram {
	var h Counter
	for _, o := range obs {
		c.Apply(o.Chunks)
		h.Add(o.Chunks, o.Words)
	}
	return h.Histogram()
}

func achieved(obs []Observation, cutoff float64, whole bool) (precision, recall float64) {
	var kept, right, gold int64
	for _, o := range obs {
		gold += int64(o.Gold)
		for i, chunk := range o.Chunks {
			if whole && Sentence(o.Chunks) >= cutoff || !whole && chunk.Confidence >= cutoff {
				kept++
				if o.Verdicts[i] == RightSpanAndLabel {
					right++
				}
			}
		}
	}
	return score.Ratio(right, kept), score.Ratio(right, gold)
}

func TestPromiseHoldsOnFreshData(t *testing.T) {
	for name, draw := range sources {
		c := Fit(simulate(1, 4000, draw), true)
		fresh := simulate(2, 8000, draw)
		h := apply(c, fresh)
		if warning := c.Unlike(h); warning != "" {
			t.Errorf("%s: %s", name, warning)
		}
		for _, whole := range []bool{false, true} {
			for _, p := range []float64{0.93, 0.96} {
				cut, err := h.Cutoff(c, p, whole)
				if err != nil {
					t.Fatalf("%s: %v", name, err)
				}
				precision, recall := achieved(fresh, cut.Cutoff, whole)
				if cut.Precision < p || math.Abs(precision-cut.Precision) > 0.01 || math.Abs(recall-cut.Recall) > 0.01 {
					t.Errorf("%s, whole %v: asked %g, expected %+v, got %.4f and %.4f", name, whole, p, cut, precision, recall)
				}
				if cut, err = c.Cutoff(p, whole); err != nil {
					t.Fatalf("%s: %v", name, err)
				}
				if precision, _ = achieved(fresh, cut.Cutoff, whole); precision < p-0.01 {
					t.Errorf("%s, whole %v: the held-out cut-off for %g gives %.4f", name, whole, p, precision)
				}
			}
		}
	}
}

func TestApplyRisesAndStaysBelowOne(t *testing.T) {
	backwards := func(r *rand.Rand, _ int) (raw, truth float64) { raw = r.Float64(); return raw, 1 - raw }
	perfect := func(*rand.Rand, int) (raw, truth float64) { return 1, 1 }
	for _, obs := range [][]Observation{nil, simulate(1, 500, overconfident), simulate(1, 500, backwards), simulate(1, 5000, perfect)} {
		c := Fit(obs, false)
		if err := c.Validate(); err != nil {
			t.Fatal(err)
		}
		last := 0.0
		for _, raw := range []float64{math.NaN(), -1, 0, 1e-9, 0.1, 0.5, 0.51, 0.9, 0.999, 1 - 1e-12, 1, 7} {
			chunks := []schemas.Chunk{{End: 1, Confidence: raw}}
			c.Apply(chunks)
			got := chunks[0].Confidence
			if !(got >= last && got < 1) || got != math.Round(got*scale)/scale {
				t.Errorf("%d sentences: raw %g gives %v after %v", len(obs), raw, got, last)
			}
			last = got
		}
	}
}

func TestThinEvidenceIsNotCertainty(t *testing.T) {
	obs := simulate(1, 3, func(*rand.Rand, int) (raw, truth float64) { return 1, 1 })
	c := Fit(obs, false)
	apply(c, obs)
	if got := obs[0].Chunks[0].Confidence; got > 0.97 {
		t.Errorf("three sentences give a confidence of %g", got)
	}
}

func TestRefusals(t *testing.T) {
	weak := Fit(simulate(1, 2000, func(r *rand.Rand, _ int) (raw, truth float64) { return r.Float64(), 0.7 }), false)
	_, unreachable := apply(weak, simulate(2, 50, overconfident)).Cutoff(weak, 0.95, false)
	_, empty := new(Histogram).Cutoff(weak, 0.5, true)
	for want, err := range map[string]error{
		"too small":         refusal(Fit(simulate(1, 30, overconfident), false), 0.99),
		"never reached":     refusal(weak, 0.95),
		"below 1":           refusal(weak, 1),
		"cannot be reached": unreachable,
		"no chunks":         empty,
		"damaged":           new(Calibration).Validate(),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if err := refusal(weak, 0.6); err != nil {
		t.Error(err)
	}
	if rows := weak.Tables()[0].Rows; rows[len(rows)-1][1] != "-" {
		t.Errorf("the table promises %v", rows[len(rows)-1])
	}
}

func TestUnlike(t *testing.T) {
	c := Fit(simulate(1, 1000, overconfident), false)
	doubtful := simulate(2, 500, func(r *rand.Rand, _ int) (raw, truth float64) { return r.Float64(), 0 })
	if got := c.Unlike(apply(c, doubtful)); !strings.Contains(got, "of its chunks") {
		t.Errorf("doubtful input: %q", got)
	}
	if got := c.Unlike(apply(c, make([]Observation, 500))); !strings.Contains(got, "100% of its sentences") {
		t.Errorf("declined input: %q", got)
	}
}

func TestDeclinedSentencesLowerRecall(t *testing.T) {
	obs := simulate(1, 2000, overconfident)
	for i := range 1000 {
		obs[i].Chunks, obs[i].Verdicts = nil, nil
	}
	c := Fit(obs, false)
	cut, err := apply(c, obs).Cutoff(c, 0.95, false)
	if _, recall := achieved(obs, cut.Cutoff, false); err != nil || math.Abs(recall-cut.Recall) > 0.01 {
		t.Errorf("expected %+v, %v; recall is %g", cut, err, recall)
	}
}

func roundTrip[T any](t *testing.T, v *T) *T {
	t.Helper()
	data, err := json.Marshal(v)
	if err != nil {
		t.Fatal(err)
	}
	back := new(T)
	if err := json.Unmarshal(data, back); err != nil {
		t.Fatal(err)
	}
	return back
}

func TestShardsMergeThroughJSON(t *testing.T) {
	c := Fit(simulate(1, 300, overconfident), true)
	if !reflect.DeepEqual(c, roundTrip(t, c)) {
		t.Error("the calibration changes in JSON")
	}
	obs := append(simulate(2, 300, overconfident), Observation{Words: 4})
	whole := apply(c, append(simulate(2, 300, overconfident), Observation{Words: 4}))
	var merged Histogram
	for _, shard := range [][]Observation{obs[300:], obs[100:300], nil, obs[:100]} {
		merged.Merge(roundTrip(t, apply(c, shard)))
	}
	if !reflect.DeepEqual(whole, &merged) {
		t.Error("merged shards differ from the whole")
	}
	if json.Unmarshal([]byte(`{"bins":[[10000,1,0,0,0]]}`), &merged) == nil {
		t.Error("a level out of range was read")
	}
}

func TestObserveAndKeep(t *testing.T) {
	gold := []schemas.Chunk{{End: 2, Label: "NP"}, {Start: 2, End: 3, Label: "VP"}, {Start: 3, End: 6, Label: "NP"}}
	predicted := []schemas.Chunk{
		{End: 2, Label: "NP", Confidence: 0.9}, {Start: 2, End: 3, Label: "PP", Confidence: 0.5},
		{Start: 4, End: 6, Label: "NP", Confidence: 0.7},
	}
	if got := Observe(gold, predicted, 6).Verdicts; !slices.Equal(got, []Verdict{RightSpanAndLabel, RightSpan, Wrong}) {
		t.Errorf("verdicts %v", got)
	}
	if got := Sentence(predicted); got != 0.7 {
		t.Errorf("sentence score %g", got)
	}
	if got := Keep(predicted, 0.7); len(got) != 2 || got[1].Start != 4 {
		t.Errorf("kept %v", got)
	}
}

func BenchmarkApply(b *testing.B) {
	obs := simulate(1, 1000, overconfident)
	c := Fit(obs, true)
	var buffer []schemas.Chunk
	chunks := 0
	for i := 0; b.Loop(); i++ {
		buffer = append(buffer[:0], obs[i%len(obs)].Chunks...)
		c.Apply(buffer)
		chunks += len(buffer)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(chunks), "ns/chunk")
}

func refusal(c *Calibration, p float64) error {
	_, err := c.Cutoff(p, false)
	return err
}

func TestLowerRaisesTheOddsOfAnError(t *testing.T) {
	c := Fit(simulate(1, 500, overconfident), false)
	odds := func() float64 {
		chunks := []schemas.Chunk{{End: 1, Confidence: 0.9}}
		c.Apply(chunks)
		return (1 - chunks[0].Confidence) / chunks[0].Confidence
	}
	before := odds()
	if c.Lower(math.Ln2); math.Abs(odds()/before-2) > 0.02 {
		t.Errorf("the odds went from %g to %g, want twice", before, odds())
	}
}
