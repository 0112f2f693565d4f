package pairwise

import (
	"math"

	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
	"github.com/chunkbeam/chunkbeam/internal/base/simd"
)

// kernel is (1 + k)^degree for two tokens that agree in k inputs. The inputs are
// cells of the sentence, then the labels to the left, the nearest first.
//
// Since (1 + k)² = 1 + 3k + 2·k(k-1)/2, the kernel of degree 2 is a sum over the
// features that both tokens have: 1 for the bias, 3 for an input, and 2 for a
// product of two inputs.
type kernel struct{ cells, history, degree int }

// A feature's key holds its two inputs' places, in 6 bits each, and their values.
const (
	maxInputs = 63
	valueBits = 26
	biasKey   = maxInputs << (6 + 2*valueBits)
)

func (k kernel) inputs() int { return k.cells + k.history }

// features appends the keys of the features whose last input is from lo up to hi.
func (k kernel) features(keys []uint64, inputs []int32, lo, hi int) []uint64 {
	for j := lo; j < hi; j++ {
		first := j
		if k.degree == 2 {
			first = 0
		}
		for i := first; i <= j; i++ {
			keys = append(keys, (uint64(i<<6|j)<<valueBits|uint64(inputs[i]))<<valueBits|uint64(inputs[j]))
		}
	}
	return keys
}

// all appends the keys of all of a token's features.
func (k kernel) all(keys []uint64, inputs []int32) []uint64 {
	return k.features(append(keys, biasKey), inputs, 0, k.inputs())
}

// terms returns what each of the features of all adds to the kernel.
func (k kernel) terms() []float32 {
	var terms []float32
	for _, key := range k.all(nil, make([]int32, k.inputs())) {
		switch places := key >> (2 * valueBits); {
		case key == biasKey || k.degree == 1:
			terms = append(terms, 1)
		case places>>6 == places&63:
			terms = append(terms, 3)
		default:
			terms = append(terms, 2)
		}
	}
	return terms
}

// numbering gives keys the numbers 0, 1, 2… and counts them.
type numbering struct {
	ids    intmap.Map[int32] // one more than the number
	counts []int32
}

func (n *numbering) add(key uint64) int32 {
	id := n.ids.At(key)
	if *id == 0 {
		n.counts = append(n.counts, 0)
		*id = int32(len(n.counts))
	}
	n.counts[*id-1]++
	return *id - 1
}

// weights holds each feature's weight in every machine. A feature that many
// machines use has a whole row, and the others a list.
type weights struct {
	numbering
	width int
	// Feature f has entries[starts[f]:starts[f+1]], or else the row rowOf[f].
	starts, rowOf []int32
	entries       []entry
	rows          []float32
}

type entry struct {
	machine int32
	weight  float32
}

// rowShare is the share of the machines from which a feature gets a row.
const rowShare = 0.2

// expand sums the support vectors into weights.
func expand(k kernel, vectors []supportVector, labels int) *weights {
	w, terms := &weights{width: simd.Width(max(pairs(labels), 1))}, k.terms()
	var keys []uint64
	ids := make([]int32, 0, len(vectors)*len(terms))
	for _, v := range vectors {
		keys = k.all(keys[:0], v.inputs)
		for _, key := range keys {
			ids = append(ids, w.add(key))
		}
	}
	// Sort the places in ids by feature. Each count becomes the end of its feature's.
	ends, places, sum := w.counts, make([]int32, len(ids)), int32(0)
	for f, n := range ends {
		ends[f], sum = sum, sum+n
	}
	for at, f := range ids {
		places[ends[f]] = int32(at)
		ends[f]++
	}
	row, from := make([]float32, w.width), int32(0)
	var used []int32
	w.counts, w.starts = nil, append(make([]int32, 0, len(ends)+1), 0)
	for _, to := range ends {
		for _, at := range places[from:to] {
			v, term := &vectors[int(at)/len(terms)], terms[int(at)%len(terms)]
			for _, s := range v.shares {
				machine := pair(v.label, s.other)
				if row[machine] == 0 {
					used = append(used, int32(machine))
				}
				row[machine] += float32(term * float32(math.Copysign(float64(s.alpha)/alphaUnit, float64(v.label-s.other))))
			}
		}
		w.keep(row, used)
		from, used = to, used[:0]
	}
	return w
}

// keep moves the used numbers of a row into the weights of the next feature.
func (w *weights) keep(row []float32, used []int32) {
	if float64(len(used)) >= rowShare*float64(w.width) {
		w.rowOf, w.rows = append(w.rowOf, int32(len(w.rows)/w.width)), append(w.rows, row...)
		clear(row)
	} else {
		w.rowOf = append(w.rowOf, -1)
		for _, machine := range used {
			w.entries, row[machine] = append(w.entries, entry{machine, row[machine]}), 0
		}
	}
	w.starts = append(w.starts, int32(len(w.entries)))
}

// sum sets margins to the sum of the features' weights. It returns the buffer ids.
func (w *weights) sum(margins []float32, keys []uint64, ids []int32) []int32 {
	ids = ids[:0]
	for _, key := range keys {
		if id := w.ids.Get(key); id != nil {
			ids = append(ids, *id-1)
		}
	}
	listed := len(ids)
	for _, f := range ids {
		if w.rowOf[f] >= 0 {
			ids = append(ids, w.rowOf[f])
		}
	}
	simd.SumRows(margins, w.rows, ids[listed:], ids[listed:])
	for _, f := range ids[:listed] {
		for _, e := range w.entries[w.starts[f]:w.starts[f+1]] {
			margins[e.machine] += e.weight
		}
	}
	return ids
}
