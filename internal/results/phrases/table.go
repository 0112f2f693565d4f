package phrases

import (
	"bytes"
	"hash/maphash"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/intmap"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/methods/phi2"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Vocabulary holds how often each word occurs, for φ². It is safe for concurrent use.
type Vocabulary struct {
	tokens int64
	counts intmap.Map[int64] // by hash
	groups map[string]int64  // the words of each, by its field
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
		v, size := &Vocabulary{groups: map[string]int64{}}, 0
		err := table.Each(func(key []byte, n int64) error {
			if key[0] == groupKey {
				v.groups[string(key[1:])] = n
			}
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

// Tokens returns the number of words in the corpus.
func (v *Vocabulary) Tokens() int64 { return v.tokens }

// Count returns how often a word occurs, in its Normal form. It is 0 for a rare one.
func (v *Vocabulary) Count(word string) int64 {
	var room [64]byte
	if n := v.counts.Get(hashOf(ngramcount.AppendField(room[:0], word))); n != nil {
		return *n
	}
	return 0
}

// Row is a phrase with its counts in one group. It is valid only while it is being visited.
type Row struct {
	// fields holds the label and the words, and group one field.
	fields, group    []byte
	Count, Documents int64
	// Total is the count in all groups, and GroupWords the size of this one.
	Total, GroupWords int64

	spellings  spellings
	vocabulary *Vocabulary
	phi2       float64  // or -1, until it is asked for
	hashes     []uint64 // of the words
}

// Each visits the phrases of a counted table, or of one partition, by label, then by words, then by group.
func Each(table keycount.Source, v *Vocabulary, visit func(*Row) error) error {
	var fields, document []byte
	var rows []Row // of the phrase in hand
	var total int64
	finish := func() error {
		for i := range rows {
			row := &rows[i]
			row.fields, row.Total, row.GroupWords, row.vocabulary, row.phi2 = fields, total, v.groups[string(row.group)], v, -1
			if err := visit(row); err != nil {
				return err
			}
		}
		rows, total = rows[:0], 0
		return nil
	}
	err := table.Each(func(key []byte, n int64) error {
		if key[0] != phraseKey {
			return nil
		}
		end := phraseLen(key)
		if !bytes.Equal(key[1:end], fields) {
			if err := finish(); err != nil {
				return err
			}
			fields = append(fields[:0], key[1:end]...)
		}
		rest := key[end+len(endOfPhrase):]
		group := firstField(rest)
		if len(rows) == 0 || !bytes.Equal(group, rows[len(rows)-1].group) {
			rows, document = withRow(rows, group), document[:0]
		}
		row, rest := &rows[len(rows)-1], rest[len(group):]
		if !bytes.Equal(rest[:documentBytes], document) {
			row.Documents++
			document = append(document[:0], rest[:documentBytes]...)
		}
		row.spellings.add(rest[documentBytes:], n)
		row.Count += n
		total += n
		return nil
	})
	if err != nil {
		return err
	}
	return finish()
}

// withRow appends an empty row, with the buffers of one that was there before.
func withRow(rows []Row, group []byte) []Row {
	rows = slices.Grow(rows, 1)[:len(rows)+1]
	row := &rows[len(rows)-1]
	row.group, row.Count, row.Documents, row.spellings.plain = append(row.group[:0], group...), 0, 0, 0
	if len(row.spellings.others) > 8 {
		row.spellings.others = nil // a large map is slow to go through
	}
	clear(row.spellings.others)
	return rows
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
	together, tokens := float64(r.Total), float64(r.vocabulary.tokens)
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

// Words returns the words that the row is counted by.
func (r *Row) Words() []string { return ngramcount.Fields(nil, r.fields)[1:] }

// Group returns the value of Options.By.
func (r *Row) Group() string { return ngramcount.Fields(nil, r.group)[0] }

// Phrase returns a copy of the row, in its commonest spelling.
func (r *Row) Phrase() schemas.Phrase {
	fields := ngramcount.Fields(make([]string, 0, ngramcount.FieldCount(r.fields)), r.fields)
	spelled := spell(r.spellings.commonest(), fields[1:])
	return schemas.Phrase{
		Label: fields[0], Words: spelled.Words, Count: r.Count, Documents: r.Documents, Phi2: r.Phi2(),
		Text: spelled.Text, Group: r.Group(), PerMillion: schemas.PerMillion(r.Count, r.GroupWords),
	}
}
