package tagmap

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Counter counts word-tag pairs. It is a keycount.NewCounter.
func Counter(sink keycount.Sink) keycount.Counter {
	var key []byte
	return keycount.CounterFunc(func(s *schemas.Sentence) {
		for i, tag := range s.Tags {
			word := s.Words[i]
			if len(word) == len("-LRB-") && word[0] == '-' {
				word = cmp.Or(pennBrackets[word], word)
			}
			key = ngramcount.AppendField(ngramcount.AppendField(key[:0], word), tag)
			sink.Add(key, 1)
		}
	})
}

var pennBrackets = map[string]string{"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}

// use is how often a word has a tag.
type use struct {
	tag   int32
	count float64
}

// sharedWord is a word of both corpora, with the share of each tag in each.
type sharedWord struct {
	text     string
	from, to []use
	// weight grows slowly with frequency, so that many words outvote one.
	weight float64
}

// link is a source tag with a target tag.
type link struct{ from, to int32 }

type learner struct {
	fromTags, toTags intern.Table
	tokens           []int64 // by source tag
	words            []sharedWord
}

// Learn maps the tags of one Counter table to those of another. The second
// corpus's vocabulary must fit in memory.
//
// A word's target tags are taken to be a mixture, P(t|w) = Σ P(s|w) P(t|s) over
// its source tags s, and P(t|s) is fitted by expectation maximisation. So the
// words that have one tag settle how the ambiguous ones divide.
func Learn(from, to keycount.Source) (Map, error) {
	var l learner
	if err := l.read(from, to); err != nil {
		return Map{}, err
	}
	if len(l.words) == 0 {
		return Map{}, errors.New("the two corpora share no word, so their tags cannot be compared (are they in one language and script?)")
	}
	const rounds = 4
	var support map[link]float64
	for range rounds {
		support = l.reestimate(support)
	}
	entries := l.entries(support)
	l.backOff(entries)
	slices.SortFunc(entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(l.tokens[l.fromTags.Find(b.from)], l.tokens[l.fromTags.Find(a.from)]), strings.Compare(a.from, b.from))
	})
	return newMap(entries), nil
}

func (l *learner) read(from, to keycount.Source) error {
	lexicon := map[string][]use{}
	err := eachPair(to, &l.toTags, func(word string, tag int32, n int64) {
		lexicon[word] = append(lexicon[word], use{tag, float64(n)})
	})
	if err != nil {
		return err
	}
	err = eachPair(from, &l.fromTags, func(word string, tag int32, n int64) {
		if int(tag) == len(l.tokens) {
			l.tokens = append(l.tokens, 0)
		}
		l.tokens[tag] += n
		if lexicon[word] == nil {
			return
		}
		if len(l.words) == 0 || l.words[len(l.words)-1].text != word {
			l.words = append(l.words, sharedWord{text: word, to: lexicon[word]})
		}
		w := &l.words[len(l.words)-1]
		w.from = append(w.from, use{tag, float64(n)})
	})
	for i := range l.words {
		w := &l.words[i]
		w.weight = math.Sqrt(min(normalise(w.from), normalise(w.to)))
	}
	return err
}

func eachPair(table keycount.Source, tags *intern.Table, visit func(word string, tag int32, n int64)) error {
	var fields []string
	return table.Each(func(key []byte, n int64) error {
		fields = ngramcount.Fields(fields[:0], key)
		if visit(fields[0], tags.ID(fields[1]), n); tags.Len() > ngramcount.MaxTags {
			return ngramcount.ErrTooManyTags
		}
		return nil
	})
}

// normalise turns counts into shares and returns their sum.
func normalise(uses []use) (total float64) {
	for _, u := range uses {
		total += u.count
	}
	for i := range uses {
		uses[i].count /= total
	}
	return total
}

// reestimate divides each word's target tags among its source tags, and returns
// the new P(t|s). Before the first round all links are equal.
func (l *learner) reestimate(old map[link]float64) map[link]float64 {
	next, totals := map[link]float64{}, make([]float64, l.fromTags.Len())
	joint := func(s, t use) float64 {
		if old == nil {
			return s.count
		}
		return s.count * old[link{s.tag, t.tag}]
	}
	for _, w := range l.words {
		for _, t := range w.to {
			var sum float64
			for _, s := range w.from {
				sum += joint(s, t)
			}
			for _, s := range w.from {
				part := w.weight * t.count * joint(s, t) / sum
				next[link{s.tag, t.tag}] += part
				totals[s.tag] += part
			}
		}
	}
	for k := range next {
		next[k] /= totals[k.from]
	}
	return next
}

// entries returns an entry for each source tag, by id.
func (l *learner) entries(support map[link]float64) []entry {
	ranked := make([][]link, l.fromTags.Len())
	for _, k := range slices.SortedFunc(maps.Keys(support), func(a, b link) int {
		return cmp.Or(cmp.Compare(support[b], support[a]), cmp.Compare(a.to, b.to))
	}) {
		ranked[k.from] = append(ranked[k.from], k)
	}
	examples := l.examples(ranked)
	entries := make([]entry, len(ranked))
	for id, links := range ranked {
		e := &entries[id]
		if e.from = l.fromTags.Name(int32(id)); len(links) == 0 {
			continue
		}
		var runnerUp string
		if len(links) > 1 && support[links[1]] >= 0.005 {
			runnerUp = fmt.Sprintf("%s %.2f", cell(l.toTags.Name(links[1].to)), support[links[1]])
		}
		e.to = l.toTags.Name(links[0].to)
		e.evidence = fmt.Sprintf("%d\t%.2f\t%s\twords: %s", l.tokens[id], support[links[0]], runnerUp, examples[id])
	}
	return entries
}

// examples returns, by source tag, the words that say most for its target.
func (l *learner) examples(ranked [][]link) []string {
	type example struct {
		word   string
		weight float64
	}
	all := make([][]example, len(ranked))
	for _, w := range l.words {
		for _, s := range w.from {
			for _, t := range w.to {
				if t.tag == ranked[s.tag][0].to {
					all[s.tag] = append(all[s.tag], example{w.text, w.weight * s.count * t.count})
				}
			}
		}
	}
	lists := make([]string, len(all))
	for id, found := range all {
		slices.SortStableFunc(found, func(a, b example) int { return cmp.Compare(b.weight, a.weight) })
		for _, w := range found[:min(len(found), 4)] {
			lists[id] = strings.TrimSpace(lists[id] + " " + cell(w.word))
		}
	}
	return lists
}

// backOff gives a tag that no shared word has the target tag of the same name,
// or else the target of its nearest plainer form.
func (l *learner) backOff(entries []entry) {
	learned := newMap(entries).targets
	sameName := map[string]string{}
	for _, tag := range l.toTags.Names() {
		sameName[strings.ToUpper(tag)] = tag
	}
	for id := range entries {
		e := &entries[id]
		if e.to != "" {
			continue
		}
		reason := "none"
		for tag := e.from; tag != "" && e.to == ""; tag = plainer(tag) {
			if e.to = learned[tag]; e.to != "" {
				reason = "as " + cell(tag)
			} else if e.to = sameName[strings.ToUpper(tag)]; e.to != "" {
				reason = "same name"
			}
		}
		e.evidence = fmt.Sprintf("%d\t\t\t%s", l.tokens[id], reason)
	}
}
