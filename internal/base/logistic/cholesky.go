package logistic

import "math"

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
