package terms

import (
	"bytes"
	"encoding/binary"
	"math"
	"strconv"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// UsualMinCount returns the least count of a term in a corpus of so many words. A large one has millions of rarer candidates.
func UsualMinCount(words int64) int64 {
	switch {
	case words > 10_000_000:
		return 5
	case words > 1_000_000:
		return 2
	}
	return 1
}

// AppendRanked appends a term as bytes that sort by its group, then by falling score, then by its forms.
func AppendRanked(dst []byte, t schemas.Term) []byte {
	put, score := binary.BigEndian.AppendUint64, math.Float64bits(t.Score)
	if !math.Signbit(t.Score) {
		score ^= math.MaxInt64 // so that the highest comes first, and all before the negative
	}
	dst = put(ngramcount.AppendField(dst, t.Group), score)
	for _, form := range t.Forms {
		dst = ngramcount.AppendField(dst, form)
	}
	dst = put(put(put(dst, uint64(t.Count)), uint64(t.Documents)), math.Float64bits(t.Keyness))
	if t.Name {
		return append(dst, 1)
	}
	return append(dst, 0)
}

// Unrank is the inverse of AppendRanked.
func Unrank(key []byte) schemas.Term {
	get, at := binary.BigEndian.Uint64, bytes.IndexByte(key, 0)+1
	score, forms, last := get(key[at:]), key[at+8:len(key)-25], key[len(key)-25:]
	if score <= math.MaxInt64 {
		score ^= math.MaxInt64
	}
	t := schemas.Term{
		Forms: ngramcount.Fields(nil, forms), Count: int64(get(last)), Documents: int64(get(last[8:])), Score: math.Float64frombits(score),
		Name: last[24] == 1, Keyness: math.Float64frombits(get(last[16:])), Group: ngramcount.Fields(nil, key[:at])[0],
	}
	t.Term = t.Forms[0]
	return t
}

// Table lays terms out for people. By is the key of their groups, if any.
func Table(list []schemas.Term, by string) texttable.Table {
	t := texttable.Table{Columns: []string{by, "score", "keyness", "count", "documents", "name", "term"}}
	for _, term := range list {
		name := ""
		if term.Name {
			name = "name"
		}
		t.Add(term.Group, strconv.FormatFloat(term.Score, 'f', 2, 64), strconv.FormatFloat(term.Keyness, 'f', 1, 64),
			term.Count, term.Documents, name, term.Term)
	}
	if by == "" {
		t.Drop(0)
	}
	return t
}
