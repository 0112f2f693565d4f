package calibrate

import (
	"cmp"
	"math"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/logistic"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
)

// The weights of the regression, in log-odds: the curve, then the other terms.
const (
	firstLength    = knots
	firstNeighbour = firstLength + lengthClasses
	firstLabel     = firstNeighbour + neighbourClasses
	weights        = firstLabel + maxLabels
)

// The Gaussian priors, as precisions.
const (
	bendPrior   = 60    // the curve's slope changes little from knot to knot
	slopePrior  = 0.1   // and is 0 where nothing says otherwise,
	heightPrior = 0.005 // as is its height
	termPrior   = 12    // the other terms are near 0
)

const (
	// caution is how many standard errors the curve is lowered by. The chunks
	// of a sentence fail together, so the true error is larger than that.
	caution = 1
	// minRise keeps the curve strictly rising, in log-odds per knot.
	minRise = 0.01
)

// Fit learns a calibration by penalised logistic regression. With labelled,
// a chunk counts as right only if its label is. Any number of observations
// gives a valid result; Cutoff tells what it is good for.
func Fit(obs []Observation, labelled bool) *Calibration {
	c := &Calibration{Labelled: labelled, Labels: commonLabels(obs)}
	return c.fit(obs, make([]float64, weights))
}

// Refit returns a calibration for other text. It starts from c, and departs
// from it as far as the observations of that text give cause.
func (c *Calibration) Refit(obs []Observation) *Calibration {
	mean := make([]float64, weights)
	copy(mean, slices.Concat(c.Curve, c.Lengths, c.Neighbours))
	labels := slices.Clone(c.Labels[:min(len(c.Labels), maxLabels)])
	for i, l := range labels {
		mean[firstLabel+i] = l.Term
	}
	return (&Calibration{Labelled: c.Labelled, Labels: labels}).fit(obs, mean)
}

// fit completes a calibration that has its labels, under a prior with the given mean.
func (c *Calibration) fit(obs []Observation, mean []float64) *Calibration {
	c.indexLabels()
	examples := c.examples(obs)
	w, hessian := regress(examples, mean)
	c.Curve = rounded(curve(w, hessian, examples))
	c.Lengths = rounded(w[firstLength:firstNeighbour])
	c.Neighbours = rounded(w[firstNeighbour:firstLabel])
	for i, term := range rounded(w[firstLabel:][:len(c.Labels)]) {
		c.Labels[i].Term = term
	}
	c.HeldOut = c.measure(obs)
	return c
}

// Lower takes some log-odds off every confidence of a calibration that is not yet
// in use. The held-out cut-offs stay, and so keep fewer chunks than they did.
func (c *Calibration) Lower(logOdds float64) {
	for k := range c.Curve {
		c.Curve[k] -= logOdds
	}
	c.Curve = rounded(c.Curve)
}

func commonLabels(obs []Observation) []LabelTerm {
	counts := map[string]int{}
	for _, o := range obs {
		for _, chunk := range o.Chunks {
			counts[chunk.Label]++
		}
	}
	if len(counts) < 2 {
		return nil
	}
	names := keycount.Commonest(counts)
	labels := make([]LabelTerm, min(len(names), maxLabels))
	for i := range labels {
		labels[i].Label = names[i]
	}
	return labels
}

func (c *Calibration) examples(obs []Observation) []logistic.Example {
	var examples []logistic.Example
	for _, o := range obs {
		before := noNeighbour
		for i, chunk := range o.Chunks {
			knot, part := locate(chunk.Confidence)
			length, neighbour := lengthClass(chunk.End-chunk.Start), neighbourClass(before, o.Chunks[i+1:])
			e := logistic.Example{
				Index: []int{knot, knot + 1, firstLength + length, firstNeighbour + neighbour}, Values: []float64{1 - part, part, 1, 1},
				True: o.Verdicts[i].right(c.Labelled), Count: 1,
			}
			if l := c.labelIndex(chunk.Label); l >= 0 {
				e.Index, e.Values = append(e.Index, firstLabel+l), append(e.Values, 1)
			}
			examples = append(examples, e)
			before = chunk.Confidence
		}
	}
	if len(examples) == 0 {
		return nil
	}
	// As in Laplace's rule of succession, the surest chunk is also taken to
	// have been wrong once, so that a short run of successes is no certainty.
	doubt := slices.MaxFunc(examples, func(a, b logistic.Example) int {
		return cmp.Or(a.Index[0]-b.Index[0], cmp.Compare(a.Values[1], b.Values[1]))
	})
	doubt.True = false
	return append(examples, doubt)
}

type (
	vector [weights]float64
	matrix [weights]vector
)

// prior returns the precision matrix of the weights.
func prior() *matrix {
	var m matrix
	add := func(first int, precision float64, row ...float64) {
		for i, a := range row {
			for j, b := range row {
				m[first+i][first+j] += precision * a * b
			}
		}
	}
	for k := range knots {
		add(k, heightPrior, 1)
		if k+1 < knots {
			add(k, slopePrior, 1, -1)
		}
		if k+2 < knots {
			add(k, bendPrior, 1, -2, 1)
		}
	}
	for k := knots; k < weights; k++ {
		add(k, termPrior, 1)
	}
	return &m
}

// regress returns the most probable weights, and the Hessian there.
func regress(examples []logistic.Example, mean []float64) ([]float64, logistic.Cholesky) {
	precision := prior()
	return logistic.Regression{
		Mean: mean, Precision: func(i, j int) float64 { return precision[i][j] },
		Rounds: 50, MaxStep: 2, Tolerance: 1e-6, TakeLastStep: true,
	}.Fit(examples)
}

// curve returns the log-odds at the knots: lowered where they are uncertain,
// and then made to rise.
func curve(w []float64, hessian logistic.Cholesky, examples []logistic.Example) []float64 {
	var typical vector // the mean row
	for _, e := range examples {
		for k, i := range e.Index {
			typical[i] += e.Values[k] / float64(len(examples))
		}
	}
	clear(typical[:knots])
	heights, precisions := make([]float64, knots), make([]float64, knots)
	for k := range knots {
		row := typical
		row[k] = 1
		variance, solved := 0.0, row
		hessian.Solve(solved[:])
		for i, x := range solved {
			variance += x * row[i]
		}
		heights[k] = w[k] - caution*math.Sqrt(variance) - minRise*float64(k)
		precisions[k] = 1 / variance
	}
	isotonic(heights, precisions)
	for k := range heights {
		heights[k] += minRise * float64(k)
	}
	return heights
}

// isotonic replaces y by the nearest sequence that never falls, in weighted
// least squares, by pooling adjacent violators.
func isotonic(y, weight []float64) {
	for end := range y {
		start, sum, total := end, y[end]*weight[end], weight[end]
		for start > 0 && y[start-1] > sum/total {
			start--
			sum, total = sum+y[start]*weight[start], total+weight[start]
		}
		for i := start; i <= end; i++ {
			y[i] = sum / total
		}
	}
}

// rounded returns log-odds to four decimals, which keeps manifests short.
func rounded(logs []float64) []float64 {
	out := make([]float64, len(logs))
	for i, x := range logs {
		out[i] = math.Round(max(-maxLogOdds, min(x, maxLogOdds))*1e4) / 1e4
	}
	return out
}
