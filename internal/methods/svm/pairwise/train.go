package pairwise

import (
	"context"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// instance stands for the training tokens with the same inputs and label.
type instance struct {
	supportVector
	// limit is the greatest α: the cost times the number of those tokens.
	limit float32
	// features lists those that other instances have too. The rest add only to
	// the kernel of the instance with itself, by own.
	features []int32
	own      float32
	// alike is the last instance before it with the same inputs and another label, or -1.
	alike int32
}

// problem is the training data with the kernel expanded.
type problem struct {
	instances []instance
	byLabel   [][]int32
	// terms holds what each feature adds to the kernel, and norm is the kernel of
	// any instance with itself.
	terms []float32
	norm  float32
}

func (m *model) newProblem(data []schemas.Sentence, cost float64) *problem {
	p := &problem{byLabel: make([][]int32, m.labels.Len())}
	reader, inputs, seen := m.lexicon.NewReader(), make([]int32, m.kernel.inputs()), map[string]int32{}
	var gold []int32
	var key []byte
	for i := range data {
		grid := reader.Read(data[i].Words, data[i].Tags)
		gold = m.labels.Encode(gold[:0], &data[i])
		for token, label := range gold[:method.NewClause(data[i].Words, data[i].Tags).Len] {
			m.fillCells(inputs, grid, token)
			history := inputs[m.kernel.cells:]
			clear(history)
			for h := range min(len(history), token) {
				history[h] = gold[token-1-h] + 1
			}
			key, _ = binary.Append(key[:0], binary.LittleEndian, inputs)
			last := seen[string(key)] - 1
			at := last
			for at >= 0 && p.instances[at].label != label {
				at = p.instances[at].alike
			}
			if at < 0 {
				at = int32(len(p.instances))
				seen[string(key)], p.byLabel[label] = at+1, append(p.byLabel[label], at)
				p.instances = append(p.instances, instance{supportVector: supportVector{inputs: slices.Clone(inputs), label: label}, alike: last})
			}
			p.instances[at].limit += float32(cost)
		}
	}
	p.numberFeatures(m.kernel)
	return p
}

func (p *problem) numberFeatures(k kernel) {
	var all numbering
	var keys []uint64
	terms := k.terms()
	ids := make([]int32, 0, len(p.instances)*len(terms))
	for i := range p.instances {
		keys = k.all(keys[:0], p.instances[i].inputs)
		for _, key := range keys {
			ids = append(ids, all.add(key))
		}
	}
	shared := make([]int32, len(all.counts)) // one more than the new number
	for i := range p.instances {
		in, row := &p.instances[i], ids[i*len(terms):][:len(terms)]
		in.features = row[:0]
		for j, f := range row {
			if all.counts[f] == 1 {
				in.own += terms[j]
				continue
			}
			if shared[f] == 0 {
				p.terms = append(p.terms, terms[j])
				shared[f] = int32(len(p.terms))
			}
			in.features = append(in.features, shared[f]-1)
		}
	}
	for _, term := range terms {
		p.norm += term
	}
}

// variable is an instance's place in the dual problem of one machine.
type variable struct {
	instance    int32
	sign, alpha float32
}

// solve trains all machines, and returns the instances that any of them rests on.
func (p *problem) solve(ctx context.Context, o method.Options) ([]supportVector, error) {
	labels := int32(len(p.byLabel))
	solutions := make([][]variable, pairs(int(labels)))
	buffers := sync.Pool{New: func() any { return new(make([]float32, len(p.terms))) }}
	workers := pool.New[struct{}](ctx, o.Threads())
	for b := range labels {
		for a := range b {
			o.Report(pair(a, b), len(solutions), "pairs of labels")
			_, err := workers.Go(func(ctx context.Context) (struct{}, error) {
				w := buffers.Get().(*[]float32)
				defer buffers.Put(w)
				solutions[pair(a, b)] = p.solvePair(ctx, a, b, *w, rand.New(rand.NewPCG(uint64(o.Seed), uint64(pair(a, b)))))
				return struct{}{}, ctx.Err()
			})
			if err != nil {
				return nil, err
			}
		}
	}
	if _, err := workers.Wait(); err != nil {
		return nil, err
	}
	for b := range labels {
		for a := range b {
			for _, v := range solutions[pair(a, b)] {
				if in, alpha := &p.instances[v.instance], int(math.Round(float64(v.alpha)*alphaUnit)); alpha > 0 {
					in.shares = append(in.shares, share{a + b - in.label, alpha})
				}
			}
		}
	}
	var vectors []supportVector
	for _, in := range p.instances {
		if len(in.shares) > 0 {
			vectors = append(vectors, in.supportVector)
		}
	}
	return vectors, ctx.Err()
}

const (
	// tolerance is by how much a margin may miss its optimum in the end.
	tolerance = 0.1
	// An instance rests until the next round once its margin exceeds 1 by slack.
	slack = 0.2
	// A round has at most maxPasses over the instances that do not rest.
	maxRounds, maxPasses = 3, 15
)

// solvePair minimises ½‖w‖² + C·Σ max(0, 1 - margin) by coordinate descent on the
// dual (Hsieh and others, 2008). It returns the variables that are not zero, and
// leaves w as it found it, all zeros.
func (p *problem) solvePair(ctx context.Context, a, b int32, w []float32, random *rand.Rand) []variable {
	var all []variable
	for _, i := range p.byLabel[a] {
		all = append(all, variable{instance: i, sign: -1})
	}
	for _, i := range p.byLabel[b] {
		all = append(all, variable{instance: i, sign: 1})
	}
	p.cancelConflicts(all)
	var active []*variable
	for round, solved := 0, false; round < maxRounds && !solved; round++ {
		active = active[:0]
		for i := range all {
			active = append(active, &all[i])
		}
		for pass := 0; pass < maxPasses && ctx.Err() == nil; pass++ {
			if round == 0 || pass > 0 { // a later round starts by looking for misses, which is quicker in order
				random.Shuffle(len(active), func(i, j int) { active[i], active[j] = active[j], active[i] })
			}
			var worst float32
			active, worst = p.pass(active, w)
			if worst < tolerance {
				solved = pass == 0
				break
			}
		}
	}
	clear(w)
	return slices.Clone(slices.DeleteFunc(all, func(v variable) bool { return v.alpha == 0 }))
}

// cancelConflicts starts two instances that differ only in their labels with the
// same α, as great as both allow. That leaves w zero. Descent would take thousands
// of passes to get there, and until then the two would overrule each other.
func (p *problem) cancelConflicts(all []variable) {
	firstPositive := slices.IndexFunc(all, func(v variable) bool { return v.sign > 0 })
	if firstPositive < 0 {
		return
	}
	for i := range all {
		v, others := &all[i], all[firstPositive:]
		if v.sign > 0 {
			others = all[:firstPositive]
		}
		for at := p.instances[v.instance].alike; at >= 0; at = p.instances[at].alike {
			if k, ok := slices.BinarySearchFunc(others, at, func(o variable, at int32) int { return int(o.instance - at) }); ok {
				v.alpha = min(p.instances[v.instance].limit, p.instances[at].limit)
				others[k].alpha = v.alpha
			}
		}
	}
}

// pass moves each variable to its optimum, given the others. It returns those
// that stay active, and the greatest miss.
func (p *problem) pass(active []*variable, w []float32) (kept []*variable, worst float32) {
	kept = active[:0]
	for _, v := range active {
		in := &p.instances[v.instance]
		var sum float32
		for _, f := range in.features {
			sum += w[f]
		}
		// The conversions keep products from being fused, which would round otherwise.
		miss := 1 - float32(v.sign*sum) - float32(v.alpha*in.own)
		if v.alpha == 0 && miss < -slack {
			continue
		}
		if alpha := min(max(v.alpha+miss/p.norm, 0), in.limit); alpha != v.alpha {
			step := v.sign * (alpha - v.alpha)
			for _, f := range in.features {
				w[f] += float32(step * p.terms[f])
			}
			v.alpha, worst = alpha, max(worst, miss, -miss)
		}
		kept = append(kept, v)
	}
	return kept, worst
}
