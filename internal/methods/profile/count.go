package profile

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/learn/toplayer"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// evidenceRow counts the gaps between two classes by what the profile said of
// them. It may be narrowed to one word, on the left or on the right.
type evidenceRow struct {
	LeftClass  string `parquet:"left_class,dict"`
	LeftWord   string `parquet:"left_word,plain"`
	RightClass string `parquet:"right_class,dict"`
	RightWord  string `parquet:"right_word,plain"`
	Cut        int64  `parquet:"cut"`
	Joined     int64  `parquet:"joined"`
	Open       int64  `parquet:"open"`
}

func (r *evidenceRow) total() int64 { return r.Cut + r.Joined + r.Open }

// maxRows bounds a model. The commonest rows are kept.
const maxRows = 1 << 18

// counter makes keys of a left and a right class, a left and a right word as
// fields, and a decision.
type counter struct {
	reader
	sink keycount.Sink
	key  []byte
	// pairs counts by left class, right class and decision.
	pairs [][open + 1]int64
}

func newCounter(g *grammar, sink keycount.Sink) *counter {
	return &counter{reader: reader{grammar: g}, sink: sink, pairs: make([][open + 1]int64, len(g.classes)*len(g.classes))}
}

func (c *counter) Count(s *schemas.Sentence) {
	classes := c.read(s.Words, toplayer.Clause(s.Tags))
	for i := range len(classes) - 1 {
		rule := c.gapRule(i)
		v, j := min(rule.decision, open), i+1
		if rule.decision == open {
			if rule.before > 0 {
				continue // a rule with several gaps counts once
			}
			j = min(j+rule.after, len(classes)-1)
		}
		left, right := classes[i], classes[j]
		c.pairs[int(left)*len(c.classes)+int(right)][v]++
		if c.openLeft[left] && s.Words[i] != "" {
			c.add(left, right, s.Words[i], "", v, 1)
		}
		if c.openRight[right] && s.Words[j] != "" {
			c.add(left, right, "", s.Words[j], v, 1)
		}
	}
}

func (c *counter) add(left, right class, leftWord, rightWord string, v decision, n int64) {
	c.key = ngramcount.AppendField(ngramcount.AppendField(append(c.key[:0], left, right), leftWord), rightWord)
	c.key = append(c.key, byte(v))
	c.sink.Add(c.key, n)
}

func (c *counter) Flush() {
	for i, decisions := range c.pairs {
		left, right := class(i/len(c.classes)), class(i%len(c.classes))
		for v, n := range decisions {
			if n > 0 {
				c.add(left, right, "", "", decision(v), n)
			}
		}
	}
	clear(c.pairs)
}

// evidenceRows returns every pair of classes, and up to limit rows on words,
// commonest first. It holds at most twice that many at a time.
func evidenceRows(g *grammar, counted keycount.Source, limit int) ([]evidenceRow, error) {
	var classRows, wordRows []evidenceRow
	var rowKey []byte
	var n [open + 1]int64
	closeRow := func() {
		row := evidenceRow{Cut: n[cut], Joined: n[join], Open: n[open]}
		if clear(n[:]); row.total() == 0 {
			return
		}
		words := ngramcount.Fields(make([]string, 0, 2), rowKey[2:])
		row.LeftClass, row.LeftWord, row.RightClass, row.RightWord = g.classes[rowKey[0]], words[0], g.classes[rowKey[1]], words[1]
		if row.LeftWord == "" && row.RightWord == "" {
			classRows = append(classRows, row)
		} else if wordRows = append(wordRows, row); len(wordRows) >= 2*limit {
			wordRows = commonest(wordRows, limit)
		}
	}
	err := counted.Each(func(key []byte, count int64) error {
		last := len(key) - 1
		if !bytes.Equal(key[:last], rowKey) {
			closeRow()
			rowKey = append(rowKey[:0], key[:last]...)
		}
		n[key[last]] = count
		return nil
	})
	closeRow()
	return append(classRows, commonest(wordRows, limit)...), err
}

// commonest returns up to limit rows by falling total, and ties in their old order.
// It sorts their places, since the rows are slow to move.
func commonest(rows []evidenceRow, limit int) []evidenceRow {
	type place struct {
		total int64
		at    int
	}
	places := make([]place, len(rows))
	for i := range rows {
		places[i] = place{rows[i].total(), i}
	}
	slices.SortFunc(places, func(a, b place) int { return cmp.Or(cmp.Compare(b.total, a.total), a.at-b.at) })
	kept := make([]evidenceRow, min(limit, len(rows)))
	for i := range kept {
		kept[i] = rows[places[i].at]
	}
	return kept
}
