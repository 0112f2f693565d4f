package consistency

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Majority returns the words and tags of tagged sentences, with each inconsistent
// string in its commonest form and with that form's commonest tags. A tie changes
// nothing. Of two pairs that overlap, the first is joined.
func Majority(data []*schemas.Sentence) []*schemas.Sentence {
	var none Lexicon
	table := keycount.Map{}
	counter := none.CountForms(table)
	for _, s := range data {
		counter.Count(s)
	}
	findings, _ := none.Find(table) // a Map cannot fail
	type target struct {
		words []string
		tags  map[string]int
	}
	winners, losers := map[string]*target{}, map[string]*target{}
	for _, f := range findings {
		if best := f.Forms[0]; best.Count > f.Forms[1].Count {
			t := &target{best.Words, map[string]int{}}
			winners[string(appendKey(nil, best.Words))] = t
			for _, form := range f.Forms[1:] {
				losers[string(appendKey(nil, form.Words))] = t
			}
		}
	}
	var key []byte
	for _, s := range data {
		none.eachForm(s, func(start, end int) {
			if key = appendKey(key[:0], s.Words[start:end]); winners[string(key)] != nil {
				winners[string(key)].tags[strings.Join(s.Tags[start:end], "\x00")]++
			}
		})
	}
	corrected := make([]*schemas.Sentence, len(data))
	for i, s := range data {
		out, done := &schemas.Sentence{Source: s.Source}, 0
		none.eachForm(s, func(start, end int) {
			key = appendKey(key[:0], s.Words[start:end])
			if t := losers[string(key)]; t != nil && start >= done {
				out.Words = append(append(out.Words, s.Words[done:start]...), t.words...)
				out.Tags = append(append(out.Tags, s.Tags[done:start]...), strings.Split(keycount.Commonest(t.tags)[0], "\x00")...)
				done = end
			}
		})
		out.Words, out.Tags = append(out.Words, s.Words[done:]...), append(out.Tags, s.Tags[done:]...)
		corrected[i] = out
	}
	return corrected
}
