package mblrules

import (
	"context"
	"errors"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// figure is what the repair of the paper's Figure 2 learns.
type figure struct {
	ruleSet
	cuts cutCounts
	// functional says, by tag, that it is a conjunction, localiser or preposition.
	functional []bool
	// clauses says that each input is one clause of a sentence, as in Sinica's trees.
	clauses bool
}

func newFigure(g *grammar, rules ruleSet, cuts cutCounts, clauses bool) *figure {
	f := &figure{ruleSet: rules, cuts: cuts, clauses: clauses}
	for _, tag := range g.tags.Names() {
		f.functional = append(f.functional, separatorTags.MatchString(tag))
	}
	return f
}

func (f *figure) write(w *binfmt.Writer) {
	f.ruleSet.write(w)
	f.cuts.write(w)
	w.Bool(f.clauses)
}

func readFigure(r *binfmt.Reader, g *grammar) *figure {
	return newFigure(g, readRuleSet(r, g), readCutCounts(r, g), r.Bool())
}

// folds is the number of parts of the training data on which cuts are tried.
const folds = 5

// learnFigure takes the rules from the corpus. It then tries every cut that the
// figure allows on each fold, with the boundaries that the other folds predict.
func learnFigure(ctx context.Context, g *grammar, data []schemas.Sentence, o method.Options) (*figure, error) {
	f := newFigure(g, learnRuleSet(g, data), cutCounts{}, o.CKIP)
	o.Progress = nil
	for fold := range folds {
		lo, hi := fold*len(data)/folds, (fold+1)*len(data)/folds
		memory, err := remember(ctx, slices.Concat(data[:lo], data[hi:]), o)
		if errors.Is(err, method.ErrNoChunks) {
			continue
		} else if err != nil {
			return nil, err
		}
		c := (&model{memory: memory, grammar: g, figure: f, stage: repair}).newChunker()
		for _, s := range data[lo:hi] {
			c.tried = func(at cut, made schemas.Chunk) {
				f.cuts.add(at, slices.ContainsFunc(s.Chunks, func(gold schemas.Chunk) bool {
					return gold.Start == made.Start && gold.End == made.End && gold.Label == made.Label
				}))
			}
			c.Chunk(nil, method.NewClause(s.Words, s.Tags))
		}
	}
	return f, nil
}

// matchBoundaries is the paper's Figure 2, for a group that step 1 found
// ambiguous. Its candidates are all pairs of an opening and a closing bracket.
//
//	Candidates that fit a rule    Phrases
//	several                       the longest (step 2)
//	one, not the shortest         that one
//	only the shortest             that one, and those that separators complete (step 3)
//	none                          none
func (s *stages) matchBoundaries(dst []schemas.Chunk, opens, closes []int) []schemas.Chunk {
	if len(opens) == 0 || len(closes) == 0 {
		if !s.figure.clauses {
			return dst
		}
		// In the paper's whole sentences, the pair would lie in the next clause or
		// the last, and the mark between the two would be a separator.
		return s.addOpening(s.addClosing(dst, opens, len(s.words)), closes, -2)
	}
	innerOpen, innerClose := opens[len(opens)-1], closes[0]
	start, end := s.longestRule(opens, closes)
	switch {
	case start == end:
		return dst
	case start < innerOpen || end-1 > innerClose:
		return append(dst, s.repaired(start, end, s.marks[start].label))
	}
	dst = s.addClosing(dst, opens[:len(opens)-1], innerOpen)
	dst = append(dst, s.repaired(start, end, s.marks[start].label))
	return s.addOpening(dst, closes[1:], innerClose)
}

// longestRule returns the longest candidate that fits a rule, and of equals the
// first. It is empty if none fits.
func (s *stages) longestRule(opens, closes []int) (start, end int) {
	for _, open := range opens {
		node := int32(root)
		for last := open; last <= closes[len(closes)-1]; last++ {
			node = s.child(node, s.ids[last])
			if node == root {
				break
			}
			if s.marks[last].boundary&right == 0 || last+1-open <= end-start {
				continue
			}
			s.key = appendKey(s.key[:0], s.tags[open:last+1])
			if s.figure.fits[node] != s.figure.exceptions[string(s.key)] {
				start, end = open, last+1
			}
		}
	}
	return start, end
}

// addClosing closes each bracket at the first separator before the next bracket.
// The one after the last is at limit.
func (s *stages) addClosing(dst []schemas.Chunk, opens []int, limit int) []schemas.Chunk {
	for k, start := range opens {
		next := limit
		if k+1 < len(opens) {
			next = opens[k+1]
		}
		end := start + 1
		for end < next && !s.isSeparator(end) {
			end++
		}
		if end < next {
			dst = s.cutAt(dst, cut{right, s.ids[end], s.ids[end-1], s.marks[start].label}, start, end)
		}
	}
	return dst
}

// addOpening is the mirror image. The bracket before the first is at before,
// and the word at -1 is the mark that ended the last clause.
func (s *stages) addOpening(dst []schemas.Chunk, closes []int, before int) []schemas.Chunk {
	for _, last := range closes {
		at := last - 1
		for at > before && at >= 0 && !s.isSeparator(at) {
			at--
		}
		if at > before {
			c := cut{left, -1, s.ids[at+1], s.marks[last].label}
			if at >= 0 {
				c.separator = s.ids[at]
			}
			dst = s.cutAt(dst, c, at+1, last+1)
		}
		before = last
	}
	return dst
}

// cutAt appends the phrase that a cut completes, if the separator separates there.
func (s *stages) cutAt(dst []schemas.Chunk, c cut, start, end int) []schemas.Chunk {
	phrase := s.repaired(start, end, c.label)
	if s.tried != nil {
		s.tried(c, phrase)
	} else if s.figure.cuts.separates(c) {
		dst = append(dst, phrase)
	}
	return dst
}
