package phrases

import (
	"bytes"
	"hash/maphash"
	"math"

	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/methods/phi2"
	"github.com/chunkbeam/chunkbeam/internal/store/columnar"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Vocabulary holds how often each word occurs, for φ². It is safe for concurrent use.
type Vocabulary struct {
	tokens int64
	counts intmap.Map[int64] // by hash
}

// maxVocabulary bounds a Vocabulary to about 130 MB.
const maxVocabulary = 1<<22 - 1

var seed = maphash.MakeSeed()

func hashOf(field []byte) uint64 { return maphash.Bytes(seed, field) >> 1 }

// ReadVocabulary reads the words of a counted table.
//
// A word that it leaves out is taken to occur as often as the phrase that holds
// it. That is exact for those that occur once. If more than four million occur
// twice or more, it leaves out those below 4, then 8, until the rest fit.
func ReadVocabulary(table keycount.Source) (*Vocabulary, error) {
	return readVocabulary(table, maxVocabulary)
}

func readVocabulary(table keycount.Source, room int) (*Vocabulary, error) {
	for least := int64(2); ; least *= 2 {
		v, size := &Vocabulary{}, 0
		err := table.Each(func(key []byte, n int64) error {
			if key[0] != wordKey {
				return nil
			}
			if v.tokens += n; n >= least {
				if size++; size <= room {
					*v.counts.At(hashOf(key[1:])) = n
				}
			}
			return nil
		})
		if err != nil || size <= room {
			return v, err
		}
	}
}

// Row is a phrase with its counts. It is valid only while it is being visited.
type Row struct {
	// fields holds the label and the words.
	fields           []byte
	Count, Documents int64
	vocabulary       *Vocabulary
	phi2             float64  // or -1, until it is asked for
	hashes           []uint64 // of the words
}

// Each visits the phrases of a counted table, or of one partition, by label and then by words.
func Each(table keycount.Source, v *Vocabulary, visit func(*Row) error) error {
	row := Row{vocabulary: v}
	finish := func() error {
		if row.phi2 = -1; row.Count == 0 {
			return nil
		}
		return visit(&row)
	}
	err := table.Each(func(key []byte, n int64) error {
		if key[0] != phraseKey {
			return nil
		}
		if fields := key[1 : len(key)-len(endOfPhrase)-documentBytes]; !bytes.Equal(fields, row.fields) {
			if err := finish(); err != nil {
				return err
			}
			row.fields, row.Count, row.Documents = append(row.fields[:0], fields...), 0, 0
		}
		row.Count, row.Documents = row.Count+n, row.Documents+1
		return nil
	})
	if err != nil {
		return err
	}
	return finish()
}

func firstField(fields []byte) []byte { return fields[:bytes.IndexByte(fields, 0)+1] }

// Phi2 returns the least φ² of two neighbouring words. In their contingency
// table they occur together as often as the phrase does, each occurs as often
// as in the whole corpus, and N is its number of tokens. A pair that is rarer
// than chance has 0.
func (r *Row) Phi2() float64 {
	if r.phi2 >= 0 {
		return r.phi2
	}
	together, tokens := float64(r.Count), float64(r.vocabulary.tokens)
	r.phi2, r.hashes = 0, r.hashes[:0]
	for words := r.fields[len(firstField(r.fields)):]; len(words) > 0; {
		word := firstField(words)
		if words = words[len(word):]; len(r.hashes) == 0 && len(words) == 0 {
			break
		}
		hash := hashOf(word)
		r.vocabulary.counts.Prefetch(hash)
		r.hashes = append(r.hashes, hash)
	}
	var before float64
	for i, hash := range r.hashes {
		count := together
		if n := r.vocabulary.counts.Get(hash); n != nil {
			count = max(count, float64(*n))
		}
		var strength float64
		if together*tokens > before*count {
			strength = min(phi2.Association(together, before, count, tokens), 1)
		}
		if i == 1 || strength < r.phi2 {
			r.phi2 = strength
		}
		before = count
	}
	return r.phi2
}

// Phrase returns a copy of the row.
func (r *Row) Phrase() schemas.Phrase {
	fields := ngramcount.Fields(make([]string, 0, ngramcount.FieldCount(r.fields)), r.fields)
	return schemas.Phrase{Label: fields[0], Words: fields[1:], Count: r.Count, Documents: r.Documents, Phi2: r.Phi2()}
}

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
