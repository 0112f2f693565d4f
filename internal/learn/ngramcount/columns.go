package ngramcount

import "github.com/chunkbeam/chunkbeam/internal/store/columnar"

// Columns gathers the rows of a table of schemas.NGram, or with Chunks of schemas.ChunkNGram.
type Columns struct {
	Chunks bool

	orders       columnar.Positions
	labels, tags columnar.TextLists
	counts       columnar.Numbers
	fields       []string
}

// Add adds an entry of a Tags or Chunks table.
func (c *Columns) Add(key []byte, n int64) {
	c.fields = BorrowFields(c.fields[:0], key)
	tags := c.fields
	if c.Chunks {
		var labels [3]string
		order := len(tags) / 2
		for i := range order {
			labels[i], tags[i] = tags[2*i], tags[2*i+1]
		}
		tags = tags[:order]
		c.labels.AddList(labels[:order])
	}
	c.tags.AddList(tags)
	c.orders, c.counts = append(c.orders, int32(len(tags))), append(c.counts, uint64(n))
}

// Size implements columnar.Columns.
func (c *Columns) Size() (values, bytes int) { return c.tags.Len(), c.labels.Bytes() + c.tags.Bytes() }

// Write implements columnar.Columns.
func (c *Columns) Write(w *columnar.Writer, rows int) {
	if w.Positions(&c.orders, columnar.Flat(rows)); c.Chunks {
		w.TextLists(&c.labels)
	}
	w.TextLists(&c.tags)
	w.Numbers(&c.counts, columnar.Flat(rows))
}
