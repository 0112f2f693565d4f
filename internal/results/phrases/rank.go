package phrases

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/chunkbeam/chunkbeam/internal/base/sample"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/corpus/metadata"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Orders lists the columns that phrases can be sorted by. The first is the default.
var Orders = []string{"count", "documents", "phi2"}

// Ranked is a whole row as bytes that sort in the order of a list: by falling
// score, then by falling count, then by label and words.
type Ranked []byte

func (r *Row) score(order string) uint64 {
	switch order {
	case "documents":
		return uint64(r.Documents)
	case "phi2":
		return math.Float64bits(r.Phi2())
	}
	return uint64(r.Count)
}

// AppendRanked appends the row as it is ranked in an order.
func (r *Row) AppendRanked(dst Ranked, order string) Ranked {
	put := binary.BigEndian.AppendUint64
	dst = append(append(put(put(dst, ^r.score(order)), ^uint64(r.Count)), r.fields...), endOfPhrase...)
	dst = append(append(dst, r.group...), r.spellings.commonest()...)
	return put(put(put(dst, uint64(r.Documents)), math.Float64bits(r.Phi2())), uint64(r.GroupWords))
}

func (k Ranked) row() *Row {
	get, middle, last := binary.BigEndian.Uint64, k[16:len(k)-24], k[len(k)-24:]
	r := &Row{
		fields: middle[:phraseLen(middle)], Count: int64(^get(k[8:])),
		Documents: int64(get(last)), phi2: math.Float64frombits(get(last[8:])), GroupWords: int64(get(last[16:])),
	}
	rest := middle[len(r.fields)+len(endOfPhrase):]
	r.group = firstField(rest)
	r.spellings.add(rest[len(r.group):], 1)
	return r
}

// Top keeps the first rows of each group of a list, in bounded memory.
type Top struct {
	Order string
	Size  int
	// ByLabel keeps Size rows of each label.
	ByLabel bool

	lists map[string]*sample.Lowest[Ranked]
}

// Add considers a row.
func (t *Top) Add(r *Row) {
	if list, key := t.list(r), ^r.score(t.Order); list.Wants(key) {
		list.Add(key, r.AppendRanked(nil, t.Order))
	}
}

func (t *Top) list(r *Row) *sample.Lowest[Ranked] {
	label := r.group
	if t.ByLabel {
		label = firstField(r.fields)
	}
	list := t.lists[string(label)]
	if list == nil {
		list = &sample.Lowest[Ranked]{Size: t.Size, Tie: func(a, b Ranked) int { return bytes.Compare(a, b) }}
		if t.lists == nil {
			t.lists = map[string]*sample.Lowest[Ranked]{}
		}
		t.lists[string(label)] = list
	}
	return list
}

// Rows returns what is kept, in order; group by group, or label by label.
func (t *Top) Rows() (rows []Ranked) {
	for _, label := range slices.Sorted(maps.Keys(t.lists)) {
		rows = append(rows, t.lists[label].Ranked()...)
	}
	return rows
}

// Of returns the first phrases among the Rows of several partitions.
func (t Top) Of(rows []Ranked) (first []schemas.Phrase) {
	t.lists = nil
	for _, k := range rows {
		t.Add(k.row())
	}
	for _, k := range t.Rows() {
		first = append(first, k.row().Phrase())
	}
	slices.SortStableFunc(first, func(a, b schemas.Phrase) int { return metadata.Compare(a.Group, b.Group) })
	return first
}

// Table lays phrases out for people. By is the key of their groups, if any.
func Table(list []schemas.Phrase, by string) texttable.Table {
	t := texttable.Table{Columns: []string{by, "count", "per million", "documents", "φ²", "label", "phrase"}}
	for _, p := range list {
		t.Add(p.Group, p.Count, strconv.FormatFloat(p.PerMillion, 'f', 1, 64), p.Documents,
			strconv.FormatFloat(p.Phi2, 'f', 4, 64), p.Label, p.Text)
	}
	if !slices.ContainsFunc(list, func(p schemas.Phrase) bool { return p.Label != "" }) {
		t.Columns[6] = "match"
		t.Drop(5)
	}
	if by == "" {
		t.Drop(2)
		t.Drop(0)
	}
	return t
}

// WriteCSV writes a table whose keys are Ranked, so that a spreadsheet opens it and takes words for text.
func WriteCSV(w io.Writer, ranked keycount.Source, grouped bool) error {
	header := []any{"label", "words", "count", "documents", "phi2", "group", "per_million"}
	if !grouped {
		header = header[:5]
	}
	out := escape.NewCSV(w, header...)
	err := ranked.Each(func(key []byte, _ int64) error {
		p := Ranked(key).row().Phrase()
		return out.Row([]any{p.Label, p.Text, p.Count, p.Documents, p.Phi2, p.Group, p.PerMillion}[:len(header)]...)
	})
	return cmp.Or(err, out.Flush())
}
