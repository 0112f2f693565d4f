// Package compound joins tagged words into the compounds of the Sinica
// Treebank, by the rules of Wang and Liao (2012).
package compound

import (
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
)

// Token is a tagged word and its place. Two tokens can join only if the first
// ends where the second starts.
type Token struct {
	// Key is the word in normal form. It is empty for a compound.
	Key, Tag   string
	Start, End int
	// Fixed keeps the word out of compounds.
	Fixed bool
}

// Rules are the rules that a treebank follows. They are immutable.
type Rules struct {
	lexicon *lexicon.Lexicon
	// tags holds the tag of each kind of compound, or "" if it is not built.
	tags     [kinds]string
	measures intern.Table
}

// Learn keeps each rule unless the treebank leaves the words that it would join
// apart more often than it joins them. A treebank with other tags than CKIP's
// gets only the rules whose compounds it shows.
func Learn(l *lexicon.Lexicon, treebank []lexicon.Sentence, ckip bool) *Rules {
	r := &Rules{lexicon: l}
	r.findMeasures()
	var whole [kinds]map[int32]int
	var apart [kinds]int
	for kind := range whole {
		whole[kind] = map[int32]int{}
	}
	var tokens []Token
	for _, s := range treebank {
		tokens = tokens[:0]
		for i, word := range s.Words {
			tokens = append(tokens, Token{Key: word, Tag: l.Tags.Name(s.Tags[i]), Start: i, End: i + 1})
		}
		for i, t := range tokens {
			if t.Tag == measureTag {
				whole[measure][s.Tags[i]]++
			} else if kind, n := r.reduplication(tokens[i:]); n == 1 {
				whole[kind][s.Tags[i]]++
			} else if n > 1 {
				apart[kind]++
			}
			if n, _ := r.determinerMeasure(tokens[i:]); n > 0 {
				apart[measure]++
			}
		}
	}
	for kind := range r.tags {
		best, total := 0, 0
		for id, tag := range l.Tags.Names() {
			n := whole[kind][int32(id)]
			if n > best || ckip && kind != measure && r.tags[kind] == "" && strings.HasPrefix(tag, "VH") {
				best, r.tags[kind] = n, tag
			}
			total += n
		}
		if apart[kind] > total {
			r.tags[kind] = ""
		}
	}
	return r
}

// Apply joins the compounds among tokens in place, in linear time.
func (r *Rules) Apply(tokens []Token) []Token {
	done := 0
	for i := 0; i < len(tokens); {
		n, tag := r.match(tokens[i:])
		if n == 0 {
			tokens[done] = tokens[i]
			done, i = done+1, i+1
			continue
		}
		start := tokens[i].Start
		i += n - 1
		tokens[i] = Token{Tag: tag, Start: start, End: tokens[i].End}
		if done > 0 { // the word before may now join too, as in 這 + 一個
			done, i = done-1, i-1
			tokens[i] = tokens[done]
		}
	}
	return tokens[:done]
}

// match returns how many of the first tokens make a compound, and its tag.
func (r *Rules) match(tokens []Token) (int, string) {
	if kind, n := r.reduplication(tokens); n > 1 && r.tags[kind] != "" {
		return n, r.tags[kind]
	}
	if r.tags[measure] == "" {
		return 0, ""
	}
	return r.determinerMeasure(tokens)
}

// joinable reports whether token i exists and may join the one before it.
func joinable(tokens []Token, i int) bool {
	return i < len(tokens) && !tokens[i].Fixed && (i == 0 || tokens[i-1].End == tokens[i].Start)
}

// Describe lists the rules.
func (r *Rules) Describe() texttable.Table {
	t := texttable.Table{Title: "raw text: compounds", Columns: []string{"compound", "tag"}}
	for kind, tag := range r.tags {
		if tag == "" {
			tag = "(not built)"
		}
		t.Add(kindNames[kind], tag)
	}
	return t
}

// Write stores the rules.
func (r *Rules) Write(w *binfmt.Writer) {
	for _, tag := range r.tags {
		w.Text(tag)
	}
}

// Read is the inverse of Write.
func Read(in *binfmt.Reader, l *lexicon.Lexicon) *Rules {
	r := &Rules{lexicon: l}
	r.findMeasures()
	for kind := range r.tags {
		if r.tags[kind] = in.Text(); r.tags[kind] != "" && !slices.Contains(l.Tags.Names(), r.tags[kind]) {
			in.Fail("a compound has an unknown tag")
		}
	}
	return r
}

// Over returns the same rules for a lexicon with more words.
func (r *Rules) Over(l *lexicon.Lexicon) *Rules {
	wider := &Rules{lexicon: l, tags: r.tags}
	wider.findMeasures()
	return wider
}
