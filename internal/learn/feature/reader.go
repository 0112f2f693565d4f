package feature

import (
	"math"
	"slices"
	"unsafe"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
)

// Reader turns sentences into grids, for one goroutine.
type Reader struct {
	lexicon *Lexicon
	grid    Grid
	speller speller
	kinds   []kind
	layered []string
	// skipped has a bit for each column that stays Edge at known words and tags.
	skipped uint64

	unknown [2]unknowns
	// These describe the unknown tokens of a sentence.
	tokens, ids []int32
	texts       []string
}

// NewReader returns a reader with buffers of its own.
func (l *Lexicon) NewReader() *Reader { return &Reader{lexicon: l} }

// Only spares the reader the work on other columns than these, except at unknown words and tags.
func (r *Reader) Only(columns []int) {
	r.skipped = math.MaxUint64
	for _, i := range columns {
		r.skipped &^= 1<<i | 1<<max(r.lexicon.columns[i].likeColumn, 0)
	}
}

// Read returns the grid of a sentence, which the next call overwrites.
func (r *Reader) Read(words, tags []string) *Grid {
	l, g := r.lexicon, &r.grid
	l.columns[Word].values.Prefetch(words) // their slots arrive while the tags are read
	g.Reset(len(l.columns), len(words))
	if tags = tags[:len(words)]; l.set.Layer > 0 {
		r.layered = tagset.AppendLayers(r.layered[:0], tags, l.set.Layer)
		tags = r.layered
	}
	r.fill(Tag, tags)
	r.fill(Word, words)
	if l.kinds == nil {
		return g
	}
	r.kinds = slices.Grow(r.kinds[:0], len(words))[:len(words)]
	for i, v := range g.Column(Tag) {
		r.kinds[i] = l.kinds[v]
		if v == Unknown {
			r.kinds[i] = kindOf(tags[i])
		}
	}
	for i := range l.columns {
		if c := &l.columns[i]; c.fill != nil {
			c.fill(g.Column(i), contextInput{words, r.kinds, g.Column(max(c.likeColumn, 0))})
		}
	}
	return g
}

// fill sets the Word or Tag column and those that are spelled from it.
func (r *Reader) fill(from int, texts []string) {
	l, g := r.lexicon, &r.grid
	values, spelled := g.Column(from), l.spelled[from]
	l.columns[from].values.FindAll(values, texts)
	var anyUnknown int32
	for i, id := range values {
		values[i], anyUnknown = FirstValue+id, anyUnknown|id // Unknown if it found -1
	}
	for _, column := range spelled {
		if r.skipped>>column&1 == 0 {
			dst, bySource := g.Column(column)[:len(values)], l.columns[column].bySource
			for i, v := range values {
				dst[i] = bySource[v]
			}
		}
	}
	if anyUnknown < 0 && len(spelled) > 0 {
		r.fillUnknown(from, texts)
	}
}

// maxUnknown is about how many words, or tags, a Reader remembers. They take 3 MB.
const maxUnknown = 1 << 15

// unknowns holds the words or tags that the lexicon lacks, and records their columns.
// Those cost a look-up each, and such words come again.
type unknowns struct {
	seen    intern.Table
	records []int32
}

// fillUnknown sets the spelled columns of the tokens whose word or tag is Unknown.
func (r *Reader) fillUnknown(from int, texts []string) {
	g, u, spelled := &r.grid, &r.unknown[from], r.lexicon.spelled[from]
	r.tokens, r.texts = g.AppendUnknown(r.tokens[:0], from), r.texts[:0]
	for _, token := range r.tokens {
		r.texts = append(r.texts, texts[token])
	}
	if u.seen.Len() >= maxUnknown {
		u.seen.Reset()
		u.records = u.records[:0]
	}
	u.seen.Prefetch(r.texts)
	r.ids = u.seen.AppendIDs(r.ids[:0], r.texts)
	for _, text := range u.seen.Names()[len(u.records)/len(spelled):] {
		u.records = append(u.records, r.speller.spell(r.lexicon, from, text, (*intern.Table).Find)...)
	}
	for k, column := range spelled {
		dst := g.Column(column)
		for i, token := range r.tokens {
			dst[token] = u.records[int(r.ids[i])*len(spelled)+k]
		}
	}
}

// speller holds the buffers in which the columns of one word are worked out.
type speller struct {
	normal, text []byte
	record       []int32
}

// spell returns the values of the columns that follow from a word or tag.
func (s *speller) spell(l *Lexicon, from int, text string, number func(*intern.Table, string) int32) []int32 {
	folded := text
	if from == Word {
		folded = normal(text, &s.normal)
	}
	s.record = s.record[:0]
	for _, i := range l.spelled[from] {
		c, input := &l.columns[i], text
		if c.fold {
			input = folded
		}
		s.record = append(s.record, FirstValue+number(&c.values, c.text(input, &s.text)))
	}
	return s.record
}

// borrow keeps b as the buffer and returns its bytes as a string, which is
// good until the buffer is next used.
func borrow(buffer *[]byte, b []byte) string {
	*buffer = b
	return unsafe.String(unsafe.SliceData(b), len(b))
}
