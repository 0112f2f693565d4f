package grammar

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// A grammar has no confidence of its own. A treebank shows how often each rule
// puts the start of a chunk in the right place, between which two tags, and
// likewise the end. A chunk's confidence is the product of the two rates.

// edgeRow counts the chunks of one rule that start, or end, between two tags.
// The tag beyond either end of a sentence is empty.
type edgeRow struct {
	Rule   int    `parquet:"rule"`
	End    bool   `parquet:"end"`
	Before string `parquet:"before,dict"`
	After  string `parquet:"after,dict"`
	// An end counts only if its start is right, and is right only if the whole chunk is.
	Right int64 `parquet:"right"`
	Wrong int64 `parquet:"wrong"`
}

func tagsAround(tags []string, gap int) (before, after string) {
	if gap > 0 {
		before = tags[gap-1]
	}
	if gap < len(tags) {
		after = tags[gap]
	}
	return before, after
}

func bit(b bool) byte {
	if b {
		return 1
	}
	return 0
}

// newEdgeCounter counts under keys that hold the rule, which edge, two fields of tags, and whether the edge was right.
func newEdgeCounter(c *cascade, sink keycount.Sink) keycount.Counter {
	var key []byte
	add := func(rule int, end bool, tags []string, gap int, right bool) {
		before, after := tagsAround(tags, gap)
		key = append(binary.BigEndian.AppendUint16(key[:0], uint16(rule)), bit(end))
		key = append(ngramcount.AppendField(ngramcount.AppendField(key, before), after), bit(right))
		sink.Add(key, 1)
	}
	return keycount.CounterFunc(func(s *schemas.Sentence) {
		if s.Method == "" {
			return
		}
		c.run(s.Tags)
		for rule, chunk := range c.chunks {
			i, starts := slices.BinarySearchFunc(s.Chunks, chunk.Start, func(c schemas.Chunk, at int) int { return c.Start - at })
			if add(rule, false, s.Tags, chunk.Start, starts); starts {
				add(rule, true, s.Tags, chunk.End, s.Chunks[i].End == chunk.End)
			}
		}
	})
}

func edgeRows(counted keycount.Source) (rows []edgeRow, err error) {
	err = counted.Each(func(key []byte, n int64) error {
		tags := ngramcount.Fields(nil, key[3:len(key)-1])
		row := edgeRow{Rule: int(binary.BigEndian.Uint16(key)), End: key[2] == 1, Before: tags[0], After: tags[1]}
		if len(rows) > 0 { // the count of the wrong ones comes just before that of the right ones
			last := rows[len(rows)-1]
			if row == (edgeRow{Rule: last.Rule, End: last.End, Before: last.Before, After: last.After}) {
				row, rows = last, rows[:len(rows)-1]
			}
		}
		if key[len(key)-1] == 1 {
			row.Right = n
		} else {
			row.Wrong = n
		}
		rows = append(rows, row)
		return nil
	})
	return rows, err
}

// precision holds the smoothed rates of edgeRows.
type precision struct {
	tags    intern.Table
	totals  [][2]edgeRow // by rule: its starts and its ends
	between intmap.Map[float64]
}

// priorWeight is how many chunks' worth the rule's rate has in that of a pair of tags.
const priorWeight = 3

// unknown is the confidence of every chunk where no treebank was seen.
const unknown = 0.5

func newPrecision(rules int, rows []edgeRow) (*precision, error) {
	p := &precision{totals: make([][2]edgeRow, rules)}
	for _, row := range rows {
		if row.Rule < 0 || row.Rule >= rules || min(row.Right, row.Wrong) < 0 || max(row.Right, row.Wrong) > 1<<40 {
			return nil, errors.New("a row does not fit the grammar (train the model again)")
		}
		total := &p.totals[row.Rule][bit(row.End)]
		total.Right, total.Wrong = total.Right+row.Right, total.Wrong+row.Wrong
	}
	for _, row := range rows {
		key := edgeKey(row.Rule, row.End, p.tags.ID(row.Before), p.tags.ID(row.After))
		*p.between.At(key) = row.rate(p.overall(row.Rule, row.End))
	}
	return p, nil
}

func (r edgeRow) rate(prior float64) float64 {
	return (float64(r.Right) + priorWeight*prior) / (float64(r.Right+r.Wrong) + priorWeight)
}

func (p *precision) overall(rule int, end bool) float64 {
	return p.totals[rule][bit(end)].rate(math.Sqrt(unknown))
}

// edgeKey takes -1 for a tag that the treebank lacks.
func edgeKey(rule int, end bool, before, after int32) uint64 {
	return uint64(rule)<<49 | uint64(bit(end))<<48 | uint64(before+1)<<24 | uint64(after+1)
}

func (p *precision) edge(rule int, end bool, tags []string, gap int) float64 {
	before, after := tagsAround(tags, gap)
	if rate := p.between.Get(edgeKey(rule, end, p.tags.Find(before), p.tags.Find(after))); rate != nil {
		return *rate
	}
	return p.overall(rule, end)
}

func (p *precision) of(rule int, c schemas.Chunk, tags []string) float64 {
	if p.tags.Len() == 0 {
		return unknown
	}
	return math.Round(1000*p.edge(rule, false, tags, c.Start)*p.edge(rule, true, tags, c.End)) / 1000
}
