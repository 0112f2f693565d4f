package rawtext

import (
	"math"

	"github.com/chunkbeam/chunkbeam/internal/rawtext/compound"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/segment"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/tagger"
)

// Analyser segments and tags text, for one goroutine. The words that it returns
// are substrings of the text, and hold all of it but white space.
type Analyser struct {
	model     *Model
	segmenter *segment.Segmenter
	tagger    *tagger.Tagger

	units      []glyph.Unit
	keys, tags []string
	// spelled holds the bytes of the keys that differ from their words.
	spelled       []byte
	tokens, rival []compound.Token
}

// NewAnalyser returns an analyser with buffers of its own.
func (m *Model) NewAnalyser() *Analyser {
	return &Analyser{model: m, segmenter: segment.New(m.segmenter, m.trie, m.user), tagger: m.tagger.NewTagger()}
}

// Segment appends the words of the segmenter's first choice, without tagging
// them or building compounds.
func (a *Analyser) Segment(words []string, text string) []string {
	a.eachClause(text, func(units []glyph.Unit, gaps []segment.Gap) {
		start := 0
		for _, end := range a.segmenter.Best(units, gaps) {
			words, start = append(words, text[units[start].Start:units[end-1].End]), end
		}
	})
	return words
}

// Analyse appends the words of a sentence and their tags.
func (a *Analyser) Analyse(words, tags []string, text string) ([]string, []string) {
	a.eachClause(text, func(units []glyph.Unit, gaps []segment.Gap) {
		a.tokens = a.tagWords(a.tokens[:0], text, units, a.segmenter.Best(units, gaps))
		if a.model.nBest > 1 {
			a.rerank(text, units)
		}
		if a.model.compounds {
			a.tokens = a.model.rules.Apply(a.tokens)
		}
		for _, t := range a.tokens {
			words, tags = append(words, text[t.Start:t.End]), append(tags, t.Tag)
		}
	})
	return words, tags
}

// rerank replaces the tokens with the one of the n best segmentations that has
// the greatest sum of the segmenter's and the tagger's log-likelihood.
func (a *Analyser) rerank(text string, units []glyph.Unit) {
	best := math.NaN() // worked out only if there is a rival
	a.segmenter.Others(a.model.nBest, func(ends []int, loss float64) bool {
		if loss > a.model.maxLoss {
			return false
		}
		if math.IsNaN(best) {
			best = a.tagger.LogLikelihood()
		}
		if -loss <= best { // even certain tags would not be enough
			return false
		}
		a.rival = a.tagWords(a.rival[:0], text, units, ends)
		if sum := a.tagger.LogLikelihood() - loss; sum > best {
			best, a.tokens, a.rival = sum, a.rival, a.tokens
		}
		return true
	})
}

// tagWords appends the tagged words that end before the given units.
func (a *Analyser) tagWords(tokens []compound.Token, text string, units []glyph.Unit, ends []int) []compound.Token {
	a.keys = a.keys[:0]
	start := 0
	for _, end := range ends {
		t := compound.Token{Start: units[start].Start, End: units[end-1].End}
		t.Key = a.model.normaliser.Key(text[t.Start:t.End], &a.spelled)
		t.Fixed = a.model.user.Words.Find(t.Key) >= 0
		tokens, a.keys, start = append(tokens, t), append(a.keys, t.Key), end
	}
	a.tags = a.tagger.Tag(a.tags[:0], a.keys)
	for i, tag := range a.tags {
		tokens[i].Tag = tag
	}
	return tokens
}

// Tag appends a tag for each word of a segmented sentence.
func (a *Analyser) Tag(tags, words []string) []string {
	a.keys, a.spelled = a.keys[:0], a.spelled[:0]
	for _, word := range words {
		a.keys = append(a.keys, a.model.normaliser.Key(word, &a.spelled))
	}
	for keys := a.keys; len(keys) > 0; {
		n := a.model.clauseLen(keys)
		tags, keys = a.tagger.Tag(tags, keys[:n]), keys[n:]
	}
	return tags
}

// clauseLen returns how many words the first clause has. A Chinese clause ends
// with a run of marks that holds a comma or a stop; other text is not cut.
func (m *Model) clauseLen(keys []string) int {
	closed := false
	for i := 0; m.chinese && i < len(keys); i++ {
		role := glyph.RoleOf(keys[i])
		if closed && (role == glyph.NoRole || role == glyph.Sign) {
			return i
		}
		closed = closed || role.Closes()
	}
	return len(keys)
}

// eachClause cuts text where clauseLen would cut its words.
func (a *Analyser) eachClause(text string, visit func([]glyph.Unit, []segment.Gap)) {
	units := a.model.normaliser.Units(a.units[:0], text)
	gaps := a.segmenter.Gaps(units)
	a.units = units
	for lo, hi := 0, 0; lo < len(units); lo = hi {
		for closed := false; hi < len(units); hi++ {
			u := &units[hi]
			if closed && u.Class != glyph.Mark && gaps[hi] != segment.Join {
				break
			}
			if u.Class == glyph.Mark && a.model.chinese && gaps[hi] != segment.Join && gaps[hi+1] != segment.Join {
				a.spelled = a.spelled[:0]
				closed = closed || glyph.RoleOf(a.model.normaliser.Key(text[u.Start:u.End], &a.spelled)).Closes()
			}
		}
		a.spelled = a.spelled[:0]
		visit(units[lo:hi], gaps[lo:hi+1])
	}
}
