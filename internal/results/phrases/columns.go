package phrases

import (
	"math"

	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/store/columnar"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Columns gathers the rows of a table of schemas.Phrase.
type Columns struct {
	labels, groups                 columnar.Text
	words                          columnar.TextLists
	texts                          columnar.Plain
	counts, documents, phi2, rates columnar.Numbers
	fields                         []string
}

// Add adds a row.
func (c *Columns) Add(r *Row) {
	c.fields = ngramcount.BorrowFields(ngramcount.BorrowFields(c.fields[:0], r.group), r.fields)
	words := c.fields[2:]
	if len(r.spellings.others) > 0 {
		spelled := spell(r.spellings.commonest(), words)
		words = spelled.Words
		c.texts.AddText(spelled.Text)
	} else {
		c.texts.AddJoined(words)
	}
	c.words.Expect(words)
	c.counts, c.documents = append(c.counts, uint64(r.Count)), append(c.documents, uint64(r.Documents))
	c.phi2, c.rates = append(c.phi2, math.Float64bits(r.Phi2())), append(c.rates, math.Float64bits(schemas.PerMillion(r.Count, r.GroupWords)))
	c.groups.Add(c.fields[0])
	c.labels.Add(c.fields[1])
	c.words.AddList(words)
}

// Size implements columnar.Columns.
func (c *Columns) Size() (values, bytes int) {
	return c.words.Len(), c.labels.Bytes() + c.words.Bytes() + len(c.texts) + c.groups.Bytes()
}

// Write implements columnar.Columns.
func (c *Columns) Write(w *columnar.Writer, rows int) {
	flat := columnar.Flat(rows)
	w.Text(&c.labels, flat)
	w.TextLists(&c.words)
	w.Numbers(&c.counts, flat)
	w.Numbers(&c.documents, flat)
	w.Numbers(&c.phi2, flat)
	w.Plain(&c.texts, flat)
	w.Text(&c.groups, flat)
	w.Numbers(&c.rates, flat)
}
