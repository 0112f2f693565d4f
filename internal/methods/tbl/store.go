package tbl

import (
	"math"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/learn/feature"
	"github.com/chunkbeam/chunkbeam/internal/learn/labelset"
	"github.com/chunkbeam/chunkbeam/internal/method"
)

const (
	fileName = "tbl/model.bin"
	format   = "tbl 1"
)

// Save writes the labels, the lexicon, the features, one guess for each value
// of the guess column, and the rules in order.
func (m *model) Save() (method.Files, error) {
	w := binfmt.NewWriter(format)
	m.labels.Write(w)
	m.lexicon.Write(w)
	m.index.Write(w)
	for _, g := range m.guesses {
		w.Uint(int(g.label))
		g.write(w)
	}
	w.Uint(len(m.rules))
	for _, r := range m.rules {
		others := r.others()
		for _, v := range []int{r.context(), int(r.feature()), int(r.own()), int(others[0]), int(others[1]), int(r.to), r.fixed, r.broken} {
			w.Uint(v)
		}
		r.write(w)
	}
	return method.Files{fileName: w.Bytes()}, nil
}

func load(files method.Files, _ method.Options) (method.Model, error) {
	r := binfmt.NewReader(files[fileName], format)
	m := &model{labels: labelset.Read(r), lexicon: feature.ReadLexicon(r)}
	m.index = feature.ReadIndex(r, len(m.lexicon.Set().Columns))
	if len(m.index.Templates()) == 0 {
		r.Fail("no templates")
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	label := func() uint8 { return uint8(r.Below(m.labels.Len())) }
	labelOrEdge := func() uint8 {
		v := r.Below(int(edge) + 1)
		if v != int(edge) && v >= m.labels.Len() {
			r.Fail("a rule tests an unknown label")
		}
		return uint8(v)
	}
	for range m.lexicon.Size(m.guessColumn()) {
		m.guesses = append(m.guesses, guess{label(), readRecord(r)})
	}
	for n := r.Count(); n > 0 && r.Err() == nil; n-- {
		c := newCondition(r.Below(len(contexts)), int32(r.Below(m.index.Len())), label(), labelOrEdge(), labelOrEdge())
		m.rules = append(m.rules, rule{c, label(), r.Uint(), r.Uint(), readRecord(r)})
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	m.indexRules()
	return m, nil
}

func (r record) write(w *binfmt.Writer) {
	w.Uint(r.decided)
	w.Uint(r.right)
}

func readRecord(r *binfmt.Reader) record {
	decided := r.Below(math.MaxInt32)
	return record{decided, r.Below(decided + 1)}
}
