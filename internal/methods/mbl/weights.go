package mbl

import (
	"math"
	"slices"
)

// unit is the weight 1. Weights are whole numbers so that equal distances are
// equal in whatever order they are summed, and on every processor.
const unit = 100_000

// maxWeight is above the information gain of any feature.
const maxWeight = 16 * unit

// weigh returns the weight of each feature in rows, which are laid out as for
// merge. No weight is zero, which the search relies on.
func weigh(rows []int32, width int, weighting string) []int32 {
	weights := make([]int32, width)
	for f := range weights {
		weight := 1.0
		if weighting != "equal" {
			gain, split := information(rows, width, f)
			if weight = gain; weighting == "gain-ratio" && split > 0 {
				weight = gain / split
			}
		}
		weights[f] = max(1, int32(math.Round(weight*unit)))
	}
	return weights
}

// information returns Quinlan's gain of feature f, H(label) + H(f) − H(f, label),
// and its split information H(f), in bits.
func information(rows []int32, width, f int) (gain, split float64) {
	pairs := make([]uint64, 0, len(rows)/(width+1))
	var labels []int
	for row := range slices.Chunk(rows, width+1) {
		pairs = append(pairs, uint64(row[f])<<32|uint64(row[width]))
		for int(row[width]) >= len(labels) {
			labels = append(labels, 0)
		}
		labels[row[width]]++
	}
	slices.Sort(pairs)
	for _, n := range labels {
		gain += surprise(n, len(pairs))
	}
	split = entropy(pairs, 32)
	return gain + split - entropy(pairs, 0), split
}

// entropy is that of sorted keys, without their lowest bits.
func entropy(keys []uint64, drop int) float64 {
	var h float64
	for start, end := 0, 0; start < len(keys); start = end {
		for end < len(keys) && keys[end]>>drop == keys[start]>>drop {
			end++
		}
		h += surprise(end-start, len(keys))
	}
	return h
}

// surprise is −p log p for p = n/total.
func surprise(n, total int) float64 {
	if n == 0 {
		return 0
	}
	p := float64(n) / float64(total)
	return -p * math.Log2(p)
}
