package records

import (
	"encoding/hex"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	parquetformat "github.com/parquet-go/parquet-go/format"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sheet"
	"github.com/chunkbeam/chunkbeam/internal/corpus/untagged"
)

// Documents returns the layout of a file whose rows are untagged documents, or else format.ErrOther.
func (p *ParquetFile) Documents(h rows.Hints) (l *untagged.Layout, notes []string, err error) {
	root := p.file.Root()
	_, untaggedErr := new(Layout).fields(listColumns(root), rows.Hints{})
	if len(h.Columns) > 0 || h.Format == format.Words || untaggedErr == nil && (h.TextColumn == "" || hasOrigin(root)) {
		return nil, nil, format.ErrOther
	}
	if strings.HasPrefix(p.file.Metadata().CreatedBy, "chunkbeam") {
		return nil, nil, &format.NotCorpusError{What: "a table of chunkbeam's results", Remedy: "name the output folder, to read its sentences"}
	}
	var sample untagged.Sample
	err = p.eachRow(0, math.MaxInt64, true, func(row *untagged.Row) bool { return !sample.Add(row) })
	if err != nil {
		return nil, nil, err
	}
	l = &untagged.Layout{Format: format.Parquet, Names: sample.Names}
	notes, err = l.Choose(&sample, h)
	return l, notes, err
}

// ReadDocuments sends to out the rows [from, to), and returns how many there were.
func (p *ParquetFile) ReadDocuments(l untagged.Layout, from, to int64, out *sentence.Sink) (int64, error) {
	l.Row = from
	r := l.NewReader(out)
	err := p.eachRow(from, to, false, func(row *untagged.Row) bool { return r.Send(row) == nil && out.Err() == nil })
	return r.Row - from, err
}

// GroupRows returns the number of rows in each row group.
func (p *ParquetFile) GroupRows() (counts []int64) {
	for _, group := range p.file.RowGroups() {
		counts = append(counts, group.NumRows())
	}
	return counts
}

// eachRow visits the plain columns of the rows [from, to) while visit returns true. If lists is set, it gives the texts in lists too.
func (p *ParquetFile) eachRow(from, to int64, lists bool, visit func(*untagged.Row) bool) error {
	var r parquetReader
	var row untagged.Row
	defer r.release()
	for _, c := range p.file.Root().Columns() {
		i, nested := len(row.Fields), !c.Leaf() || c.MaxRepetitionLevel() > 0
		row.Fields = append(row.Fields, untagged.Field{Name: c.Name(), Nested: nested})
		if !nested && !isUnreadable(c) {
			spell := speller(c)
			r.add(c, func(_ int, v *cell) { row.Fields[i].Value = spell(v) })
		}
		for _, leaf := range leaves(c) {
			if nested && lists && isText(leaf) {
				r.add(leaf, func(n int, v *cell) {
					if n < 50 {
						row.Fields[i].Value += "[" + v.text + "]"
					}
				})
			}
		}
	}
	var first int64
	for _, group := range p.file.RowGroups() {
		end := first + group.NumRows()
		for n := first; n < min(end, to) && from < end; n++ {
			for i := range row.Fields {
				row.Fields[i].Value = ""
			}
			if err := r.next(group, n == first); err != nil {
				return err
			}
			row = untagged.Row{Offset: n, Line: n - from + 1, Fields: row.Fields}
			if n >= from && !visit(&row) {
				return nil
			}
		}
		first = end
	}
	return nil
}

func logicalType(c *parquet.Column) any {
	if t := c.Type().LogicalType(); t != nil {
		return t.Value
	}
	return nil
}

// isUnreadable reports a column of nulls, or of bytes such as pictures. Old writers keep text as bytes too, so its name tells.
func isUnreadable(c *parquet.Column) bool {
	if _, empty := logicalType(c).(*parquetformat.NullType); empty {
		return true
	}
	kinds := []parquet.Kind{parquet.ByteArray, parquet.FixedLenByteArray}
	return logicalType(c) == nil && slices.Contains(kinds, c.Type().Kind()) && !untagged.IsUsualName(c.Name())
}

// speller returns what writes the values of a column as a person would.
func speller(c *parquet.Column) func(*cell) string {
	switch t := logicalType(c).(type) {
	case *parquetformat.DateType:
		return func(v *cell) string { return sheet.Time(time.Unix(v.number*24*60*60, 0)) }
	case *parquetformat.TimestampType:
		return func(v *cell) string { return sheet.Time(timeOf(v.number, t.Unit)) }
	case *parquetformat.TimeType:
		return func(v *cell) string { return timeOf(v.number, t.Unit).UTC().Format(sheet.TimeOfDay) }
	case *parquetformat.DecimalType:
		return func(v *cell) string { return decimal(v, int(min(max(t.Scale, 0), 100))) }
	case *parquetformat.UUIDType:
		return func(v *cell) string { return uuid(v.text) }
	case *parquetformat.IntType:
		if !t.IsSigned {
			return func(v *cell) string { return strconv.FormatUint(uint64(v.number)&(1<<uint8(t.BitWidth)-1), 10) }
		}
	}
	switch kind := c.Type().Kind(); kind {
	case parquet.Boolean:
		return func(v *cell) string { return strconv.FormatBool(v.number != 0) }
	case parquet.Int32, parquet.Int64:
		return func(v *cell) string { return strconv.FormatInt(v.number, 10) }
	case parquet.Int96:
		return func(v *cell) string { return sheet.Time(time.Unix(0, v.number)) }
	case parquet.Float:
		return func(v *cell) string { return fraction(v.real, 32) }
	case parquet.Double:
		return func(v *cell) string { return fraction(v.real, 64) }
	case parquet.FixedLenByteArray:
		return func(v *cell) string { return hex.EncodeToString([]byte(v.text)) }
	}
	return func(v *cell) string { return v.text }
}

func fraction(x float64, bits int) string {
	if math.IsNaN(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'f', -1, bits)
}

func timeOf(n int64, unit parquetformat.TimeUnit) time.Time {
	switch unit.Value.(type) {
	case *parquetformat.MilliSeconds:
		return time.UnixMilli(n)
	case *parquetformat.MicroSeconds:
		return time.UnixMicro(n)
	}
	return time.Unix(0, n)
}

// decimal spells a number, or the bytes of one in two's complement, with so many of its digits after the point.
func decimal(v *cell, scale int) string {
	n := big.NewInt(v.number)
	if v.text != "" {
		n.SetBytes([]byte(v.text))
		if v.text[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(v.text))))
		}
	}
	text := new(big.Rat).SetFrac(n, new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)).FloatString(scale + 1)
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}

func uuid(bytes string) string {
	digits := hex.EncodeToString([]byte(bytes))
	if len(digits) != 32 {
		return digits
	}
	return strings.Join([]string{digits[:8], digits[8:12], digits[12:16], digits[16:20], digits[20:]}, "-")
}
