package mbl

import (
	"math"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
)

// instances are the distinct feature vectors of the training tokens, each with
// the labels that it was seen with.
type instances struct {
	width  int
	values []int32 // width for each instance
	starts []int32 // instance i has counts[starts[i]:starts[i+1]]
	counts []labelCount
}

type labelCount struct{ label, count int32 }

func (in *instances) len() int { return len(in.starts) - 1 }

func (in *instances) vector(i int32) []int32 { return in.values[int(i)*in.width:][:in.width] }

func (in *instances) labels(i int32) []labelCount { return in.counts[in.starts[i]:in.starts[i+1]] }

// merge gathers equal vectors. A row is a vector of that width, then its label.
func merge(rows []int32, width int) *instances {
	sorted := slices.Collect(slices.Chunk(rows, width+1))
	slices.SortFunc(sorted, slices.Compare)
	in := &instances{width: width}
	for i, row := range sorted {
		switch {
		case i == 0 || !slices.Equal(row[:width], sorted[i-1][:width]):
			in.values = append(in.values, row[:width]...)
			in.starts = append(in.starts, int32(len(in.counts)))
			fallthrough
		case row[width] != sorted[i-1][width]:
			in.counts = append(in.counts, labelCount{label: row[width]})
		}
		in.counts[len(in.counts)-1].count++
	}
	in.starts = append(in.starts, int32(len(in.counts)))
	return in
}

// totals returns the number of tokens with each label.
func (in *instances) totals(labels int) []int32 {
	totals := make([]int32, labels)
	for _, c := range in.counts {
		totals[c.label] += c.count
	}
	return totals
}

func (in *instances) write(w *binfmt.Writer) {
	w.Uint(in.len())
	for i := range int32(in.len()) {
		for _, v := range in.vector(i) {
			w.Uint(int(v))
		}
		w.Uint(len(in.labels(i)))
		for _, c := range in.labels(i) {
			w.Uint(int(c.label))
			w.Uint(int(c.count))
		}
	}
}

func readInstances(r *binfmt.Reader, width, labels int) *instances {
	in := &instances{width: width, starts: []int32{0}}
	room := math.MaxInt32 // so that no sum of counts overflows
	for n := r.Count(); n > 0 && r.Err() == nil; n-- {
		for range width {
			in.values = append(in.values, int32(r.Below(math.MaxInt32)))
		}
		seen := r.Below(labels + 1)
		if seen == 0 {
			r.Fail("an instance has no label")
		}
		for range seen {
			label, count := r.Below(labels), r.Below(room)
			if count == 0 {
				r.Fail("a label was never seen")
			}
			room -= count
			in.counts = append(in.counts, labelCount{int32(label), int32(count)})
		}
		in.starts = append(in.starts, int32(len(in.counts)))
	}
	if in.len() == 0 {
		r.Fail("no instances")
	}
	return in
}
