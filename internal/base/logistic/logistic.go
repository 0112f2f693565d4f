// Package logistic fits small logistic regressions by Newton's method.
package logistic

import (
	"math"
	"slices"
)

// Example is a sparse row of the data: Values[k] belongs to weight Index[k].
type Example struct {
	Index  []int
	Values []float64
	True   bool
	// Count is how many cases the row stands for.
	Count float64
}

// Probability returns the chance that the weights give the example of being true.
func (e *Example) Probability(weights []float64) float64 {
	z := 0.0
	for k, i := range e.Index {
		z += weights[i] * e.Values[k]
	}
	return 1 / (1 + math.Exp(-z))
}

// Regression is a Gaussian prior on the weights, and the limits of the search.
type Regression struct {
	// Mean and Precision give the prior. Precision must be positive definite.
	Mean      []float64
	Precision func(row, column int) float64
	// The search takes at most Rounds steps, and moves no weight by more than MaxStep in one.
	Rounds  int
	MaxStep float64
	// It ends at a step within Tolerance, which it still takes if TakeLastStep is set.
	Tolerance    float64
	TakeLastStep bool
}

// Fit returns the most probable weights, and the factored Hessian of the last round.
func (r Regression) Fit(examples []Example) (weights []float64, hessian Cholesky) {
	weights = make([]float64, len(r.Mean))
	for range r.Rounds {
		var step []float64
		step, hessian = r.derivatives(examples, weights)
		hessian.Solve(step)
		size := max(slices.Max(step), -slices.Min(step))
		if size > r.Tolerance || r.TakeLastStep {
			for i := range weights {
				weights[i] -= step[i] / max(1, size/r.MaxStep)
			}
		}
		if !(size > r.Tolerance) { // converged, or not a number
			break
		}
	}
	return weights, hessian
}

// derivatives returns the gradient and Hessian of the negative log posterior.
func (r Regression) derivatives(examples []Example, weights []float64) ([]float64, Cholesky) {
	n := len(weights)
	gradient, hessian := make([]float64, n), make([]float64, n*n)
	for i := range n {
		for j := range n {
			hessian[i*n+j] = r.Precision(i, j)
			gradient[i] += hessian[i*n+j] * (weights[j] - r.Mean[j])
		}
	}
	for _, e := range examples {
		p := e.Probability(weights)
		residual, curvature := p, e.Count*p*(1-p)
		if e.True {
			residual--
		}
		for k, i := range e.Index {
			gradient[i] += e.Count * residual * e.Values[k]
			for l, j := range e.Index {
				hessian[i*n+j] += curvature * e.Values[k] * e.Values[l]
			}
		}
	}
	return gradient, factor(n, func(i, j int) float64 { return hessian[i*n+j] })
}

// Cholesky holds L, where L·Lᵀ is the matrix that factor was given.
type Cholesky [][]float64

// factor factors an n by n matrix, of which it reads the lower triangle.
func factor(n int, at func(row, column int) float64) Cholesky {
	l := make(Cholesky, n)
	for i := range l {
		l[i] = make([]float64, i+1)
		for j := range l[i] {
			sum := at(i, j)
			for k := range j {
				sum -= l[i][k] * l[j][k]
			}
			if i == j {
				l[i][i] = math.Sqrt(sum)
			} else {
				l[i][j] = sum / l[j][j]
			}
		}
	}
	return l
}

// Solve overwrites b with the x for which L·Lᵀ·x = b.
func (l Cholesky) Solve(b []float64) {
	for i := range b {
		for k := range i {
			b[i] -= l[i][k] * b[k]
		}
		b[i] /= l[i][i]
	}
	for i := len(b) - 1; i >= 0; i-- {
		for k := i + 1; k < len(b); k++ {
			b[i] -= l[k][i] * b[k]
		}
		b[i] /= l[i][i]
	}
}
