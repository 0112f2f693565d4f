package ngram

import (
	"cmp"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
)

const (
	// denseMoves bounds the table of precomputed moves, at 8 bytes each.
	denseMoves = 1 << 21
	// least is the floor on a move's probability, far above underflow.
	least = 1e-30
)

// automaton is the smoothed model. A state is the longest end of the history
// that training saw followed by something, and with interpolated Witten-Bell
// smoothing a token w after history h has
//
//	P(w|h) = (F(hw) + T(h) P(w|h')) / (F(h) + T(h))
//
// where T(h) counts the distinct tokens after h, and h' is h without its oldest.
type automaton struct {
	tokens int32
	start  int32
	// The commonest states, those below dense, have every move in rows.
	dense int32
	rows  []move
	// The others have the moves that training saw, and else back off.
	seen    intmap.Map[move]
	backoff []move
	// cut and close hold each state's move on + and on >.
	cut, close []move
	distinct   [maxOrder + 1]int // n-grams by length
}

// move leads to a state with a probability.
type move struct {
	to int32
	p  float32
}

func (a *automaton) step(state, token int32) move {
	if state < a.dense {
		return a.rows[state*a.tokens+token]
	}
	return a.stepRare(state, token)
}

func (a *automaton) stepRare(state, token int32) move {
	weight := 1.0
	for state >= a.dense {
		if m := a.seen.Get(intmap.Pair(state, token)); m != nil {
			return m.times(weight)
		}
		weight, state = weight*float64(a.backoff[state].p), a.backoff[state].to
	}
	return a.rows[state*a.tokens+token].times(weight)
}

func (m move) times(weight float64) move { return move{m.to, float32(max(weight*float64(m.p), least))} }

// gram is an n-gram while the automaton is built. Gram 0 is the empty one.
type gram struct {
	// prefix lacks the last token and suffix the first. Both come earlier.
	prefix, suffix int32
	token, size    int32
	count          float64
	// followers and kinds are F(h) and T(h), for the gram as a history.
	followers, kinds float64
	p                float64
	state            int32
}

type gramSet struct {
	grams    []gram
	children intmap.Map[int32]
}

// extend returns the gram that adds a token to another.
func (s *gramSet) extend(prefix, token int32) int32 {
	if id := s.children.Get(intmap.Pair(prefix, token)); id != nil {
		return *id
	}
	g := gram{prefix: prefix, token: token, size: s.grams[prefix].size + 1}
	if prefix != 0 {
		g.suffix = s.extend(s.grams[prefix].suffix, token)
	}
	id := int32(len(s.grams))
	s.grams, *s.children.At(intmap.Pair(prefix, token)) = append(s.grams, g), id
	return id
}

// smooth gives every n-gram of the model its count and probability.
func smooth(m *model, uniform float64) (grams []gram, open int32) {
	set := gramSet{grams: []gram{{p: uniform}}}
	open = set.extend(0, int32(m.Tags.Len())+openToken)
	for _, row := range m.grams {
		var id int32
		for _, text := range row.Tokens {
			id = set.extend(id, m.token(text))
		}
		set.grams[id].count += float64(row.Count)
	}
	grams = set.grams
	for id := len(grams) - 1; id > 0; id-- {
		if g := &grams[id]; g.count > 0 {
			grams[g.suffix].count += g.count
			grams[g.prefix].followers += g.count
			grams[g.prefix].kinds++
		}
	}
	for id := 1; id < len(grams); id++ {
		if g := &grams[id]; g.count > 0 {
			h := &grams[g.prefix]
			g.p = (g.count + h.kinds*grams[g.suffix].p) / (h.followers + h.kinds)
		}
	}
	return grams, open
}

// newAutomaton precomputes about as many moves as the budget allows.
func newAutomaton(m *model, budget int32) *automaton {
	tags := int32(m.Tags.Len())
	a := &automaton{tokens: tags + extraTokens}
	uniform := 1 / float64(a.tokens-1) // < is never predicted
	grams, open := smooth(m, uniform)

	// Number the histories, commonest first. Each comes after its suffix.
	var histories []int32
	for id := range grams {
		if grams[id].kinds > 0 {
			histories = append(histories, int32(id))
		}
	}
	slices.SortStableFunc(histories, func(x, y int32) int { return cmp.Compare(grams[y].followers, grams[x].followers) })
	for state, id := range histories {
		grams[id].state = int32(state)
	}
	a.dense = min(int32(len(histories)), max(1, budget/a.tokens))
	a.rows = make([]move, a.dense*a.tokens)
	for id := 1; id < len(grams); id++ {
		g := &grams[id]
		if g.kinds == 0 {
			g.state = grams[g.suffix].state
		}
		if g.count == 0 {
			continue
		}
		a.distinct[g.size]++
		if from, to := grams[g.prefix].state, (move{g.state, 1}).times(g.p); from < a.dense {
			a.rows[from*a.tokens+g.token] = to
		} else {
			*a.seen.At(intmap.Pair(from, g.token)) = to
		}
	}
	a.start = grams[open].state

	for state, id := range histories {
		h := &grams[id]
		back := move{grams[h.suffix].state, float32(h.kinds / (h.followers + h.kinds))}
		a.backoff = append(a.backoff, back)
		if int32(state) < a.dense {
			a.fillRow(int32(state), back, uniform)
		}
		a.cut = append(a.cut, a.step(int32(state), tags+cutToken))
		a.close = append(a.close, a.step(int32(state), tags+closeToken))
	}
	return a
}

// fillRow gives a dense state the moves that training did not see.
func (a *automaton) fillRow(state int32, back move, uniform float64) {
	row := a.rows[state*a.tokens:][:a.tokens]
	for token := range row {
		if row[token].p > 0 {
			continue
		}
		shorter := move{0, float32(uniform)}
		if state > 0 {
			shorter = a.rows[back.to*a.tokens+int32(token)]
		}
		row[token] = shorter.times(float64(back.p))
	}
}
