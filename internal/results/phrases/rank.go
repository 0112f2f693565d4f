package phrases

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/sample"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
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
	return put(put(dst, uint64(r.Documents)), math.Float64bits(r.Phi2()))
}

func (k Ranked) row() *Row {
	get, last := binary.BigEndian.Uint64, len(k)-16
	return &Row{
		fields: k[16 : last-len(endOfPhrase)], Count: int64(^get(k[8:])),
		Documents: int64(get(k[last:])), phi2: math.Float64frombits(get(k[last+8:])),
	}
}

// Top keeps the first rows of a list, in bounded memory.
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
	var label []byte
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

// Rows returns what is kept, in order; with ByLabel, label by label.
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
	return first
}

// Table lays phrases out for people.
func Table(list []schemas.Phrase) texttable.Table {
	t := texttable.Table{Columns: []string{"count", "documents", "φ²", "label", "phrase"}}
	for _, p := range list {
		t.Add(p.Count, p.Documents, strconv.FormatFloat(p.Phi2, 'f', 4, 64), p.Label, strings.Join(p.Words, " "))
	}
	if !slices.ContainsFunc(list, func(p schemas.Phrase) bool { return p.Label != "" }) {
		t.Columns = []string{"count", "documents", "φ²", "match"}
		for i, row := range t.Rows {
			t.Rows[i] = slices.Delete(row, 3, 4)
		}
	}
	return t
}

// WriteCSV writes a table whose keys are Ranked, so that a spreadsheet opens it and takes words for text.
func WriteCSV(w io.Writer, ranked keycount.Source) error {
	out, line := bufio.NewWriter(w), []byte("\ufefflabel,words,count,documents,phi2\n")
	if _, err := out.Write(line); err != nil {
		return err
	}
	err := ranked.Each(func(key []byte, _ int64) error {
		p := Ranked(key).row().Phrase()
		line = line[:0]
		if p.Label != "" {
			line = escape.AppendCSV(line, p.Label)
		}
		line = append(escape.AppendCSV(append(line, ','), strings.Join(p.Words, " ")), ',')
		line = append(strconv.AppendInt(line, p.Count, 10), ',')
		line = append(strconv.AppendInt(line, p.Documents, 10), ',')
		line = append(strconv.AppendFloat(line, p.Phi2, 'g', 6, 64), '\n')
		_, err := out.Write(line)
		return err
	})
	if err != nil {
		return err
	}
	return out.Flush()
}
