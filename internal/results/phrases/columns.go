package phrases

import (
	"math"

	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/store/columnar"
)

// Columns gathers the rows of a table of schemas.Phrase.
type Columns struct {
	labels                  columnar.Text
	words                   columnar.TextLists
	counts, documents, phi2 columnar.Numbers
	fields                  []string
}

// Add adds a row.
func (c *Columns) Add(r *Row) {
	c.fields = ngramcount.BorrowFields(c.fields[:0], r.fields)
	c.words.Expect(c.fields[1:])
	c.counts, c.documents = append(c.counts, uint64(r.Count)), append(c.documents, uint64(r.Documents))
	c.phi2 = append(c.phi2, math.Float64bits(r.Phi2()))
	c.labels.Add(c.fields[0])
	c.words.AddList(c.fields[1:])
}

// Size implements columnar.Columns.
func (c *Columns) Size() (values, bytes int) {
	return c.words.Len(), c.labels.Bytes() + c.words.Bytes()
}

// Write implements columnar.Columns.
func (c *Columns) Write(w *columnar.Writer, rows int) {
	flat := columnar.Flat(rows)
	w.Text(&c.labels, flat)
	w.TextLists(&c.words)
	w.Numbers(&c.counts, flat)
	w.Numbers(&c.documents, flat)
	w.Numbers(&c.phi2, flat)
}
