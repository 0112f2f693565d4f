package profile

import (
	"bytes"
	"math/bits"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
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
	classes := c.read(s.Words, s.Tags)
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

// countedRow is a row of evidence without pointers, which is quick to gather and to sort.
type countedRow struct {
	start, end int // of its key in a text, without the decision
	counts     [open + 1]int64
}

// countedRows holds rows with the text of their keys.
type countedRows struct {
	text []byte
	rows []countedRow
}

// add takes the next key of a counted table.
func (c *countedRows) add(key []byte, n int64) {
	key, decision := key[:len(key)-1], key[len(key)-1]
	if len(c.rows) == 0 || !bytes.Equal(key, c.text[c.rows[len(c.rows)-1].start:]) {
		if len(c.rows) == cap(c.rows) { // append would grow them by a quarter, and copy them many times
			c.rows, c.text = slices.Grow(c.rows, len(c.rows)), slices.Grow(c.text, len(c.text))
		}
		c.rows, c.text = append(c.rows, countedRow{start: len(c.text), end: len(c.text) + len(key)}), append(c.text, key...)
	}
	c.rows[len(c.rows)-1].counts[decision] = n
}

// keepCommonest keeps up to limit rows, by falling total and ties in their old order.
func (c *countedRows) keepCommonest(limit int) {
	placeBits := bits.Len(uint(len(c.rows)))
	order := make([]uint64, len(c.rows))
	for i := range order {
		n := &c.rows[i].counts
		order[i] = ^uint64(n[cut]+n[join]+n[open])<<placeBits | uint64(i)
	}
	slices.Sort(order)
	kept := countedRows{text: make([]byte, 0, len(c.text)), rows: make([]countedRow, min(limit, len(order)))}
	for i := range kept.rows {
		row := &c.rows[order[i]&(1<<placeBits-1)]
		kept.rows[i] = countedRow{len(kept.text), len(kept.text) + row.end - row.start, row.counts}
		kept.text = append(kept.text, c.text[row.start:row.end]...)
	}
	*c = kept
}

// appendTo appends the rows, whose words then share the text.
func (c *countedRows) appendTo(dst []evidenceRow, g *grammar) []evidenceRow {
	var words []string
	for _, row := range c.rows {
		key, n := c.text[row.start:row.end], row.counts
		words = ngramcount.BorrowFields(words[:0], key[2:])
		dst = append(dst, evidenceRow{g.classes[key[0]], words[0], g.classes[key[1]], words[1], n[cut], n[join], n[open]})
	}
	return dst
}

// evidenceRows returns every pair of classes, and up to limit rows on words,
// commonest first. It holds at most twice that many at a time.
func evidenceRows(g *grammar, counted keycount.Source, limit int) ([]evidenceRow, error) {
	const withoutWords = len("LR\x00\x00D")
	var classes, words countedRows
	err := counted.Each(func(key []byte, n int64) error {
		if len(key) == withoutWords {
			classes.add(key, n)
			return nil
		}
		words.add(key, n)
		if len(words.rows) > 2*limit { // the last row has just begun
			words.rows = words.rows[:len(words.rows)-1]
			words.keepCommonest(limit)
			words.add(key, n)
		}
		return nil
	})
	words.keepCommonest(limit)
	return words.appendTo(classes.appendTo(make([]evidenceRow, 0, len(classes.rows)+len(words.rows)), g), g), err
}
