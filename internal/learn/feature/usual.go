package feature

import (
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// usualColumn holds the one or two tags that a word mostly had in training, such
// as "NN VB". Beside the tag that it has now, that shows where a tagger may have erred.
const usualColumn = "usual"

// usualTags returns the value of usualColumn for each normal form.
func usualTags(data []schemas.Sentence) map[string]string {
	const secondShare = 5 // a second tag counts from a fifth of the first's tokens
	counts := map[string]map[string]int{}
	var buffer []byte
	for i := range data {
		for k, word := range data[i].Words {
			form := normal(word, &buffer)
			if counts[form] == nil {
				counts[strings.Clone(form)] = map[string]int{}
			}
			counts[form][data[i].Tags[k]]++
		}
	}
	usual := map[string]string{}
	for form, n := range counts {
		tags := keycount.Commonest(n)
		if usual[form] = tags[0]; len(tags) > 1 && secondShare*n[tags[1]] >= n[tags[0]] {
			usual[form] += " " + tags[1]
		}
	}
	return usual
}

// eachUsual visits the usualColumn of each known word, if the set has that column.
func (l *Lexicon) eachUsual(visit func(word string, names *intern.Table, value *int32)) {
	column := slices.Index(l.set.Columns, usualColumn)
	if column < 0 {
		return
	}
	for id, word := range l.columns[Word].values.Names() {
		visit(word, &l.columns[column].values, &l.columns[column].bySource[FirstValue+id])
	}
}

func (l *Lexicon) learnUsual(data []schemas.Sentence) {
	var usual map[string]string
	var buffer []byte
	l.eachUsual(func(word string, names *intern.Table, value *int32) {
		if usual == nil {
			usual = usualTags(data)
		}
		*value = FirstValue + names.ID(usual[normal(word, &buffer)])
	})
}

func (l *Lexicon) writeUsual(w *binfmt.Writer) {
	l.eachUsual(func(_ string, _ *intern.Table, value *int32) { w.Uint(int(*value - FirstValue)) })
}

func (l *Lexicon) readUsual(r *binfmt.Reader) {
	l.eachUsual(func(_ string, names *intern.Table, value *int32) { *value = FirstValue + int32(r.Below(names.Len())) })
}
