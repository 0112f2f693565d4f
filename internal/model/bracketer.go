package model

import (
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/internal/model/tagmap"
	"github.com/chunkbeam/chunkbeam/internal/model/vote"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Bracketer applies a model to one sentence after another, in one goroutine.
// The slices that it puts in a sentence are valid until its next call.
type Bracketer struct {
	model        *Model
	confidence   bool
	members      []*memberChunker
	parses       bool // some member builds a tree, and so needs whole sentences
	nested       bool
	calibrations []calibrate.Calibration
	voter        *vote.Voter
	mapper       *tagmap.Mapper
	resolver     resolver
	names        map[uint64]string

	mapped           []string
	lookup, unquoted []string // the tags and words that the members see
	places           []int    // where each unquoted word stood
	chunks, brackets []schemas.Chunk
	calibration      *calibrate.Calibration // of this sentence
	ballots, buffers [][]schemas.Chunk
	used             uint64 // a bit for each member that answered
	dropsParentheses bool
	onClause         func(method.Clause) // for Explain
}

// NewBracketer returns a Bracketer. Without confidence it is faster, and the
// chunks' Confidence means nothing.
func (m *Model) NewBracketer(confidence bool) *Bracketer {
	b := &Bracketer{
		model: m, confidence: confidence, voter: m.newVoter(), resolver: resolver{model: m},
		nested: m.Nested(), calibrations: m.calibrations,
		names: map[uint64]string{}, buffers: make([][]schemas.Chunk, len(m.members)),
	}
	for i, member := range m.members {
		chunker := m.newMemberChunker(i, member, confidence)
		_, parses := chunker.Chunker.(method.Parser)
		b.members, b.parses = append(b.members, chunker), b.parses || parses
	}
	if m.tagMap != nil {
		b.mapper = m.tagMap.NewMapper()
	}
	b.dropsParentheses = m.Clauses && !b.parses && m.Tags[parenthesisTag] == 0
	return b
}

// Bracket sets the Chunks, Brackets, Tree and Method of a tagged sentence.
func (b *Bracketer) Bracket(s *schemas.Sentence) {
	tags := s.Tags
	if b.mapper != nil {
		b.mapped = b.mapper.Append(b.mapped[:0], s.Words, tags)
		tags = b.mapped
	}
	b.lookup = b.resolver.resolve(b.lookup[:0], s.Words, tags)
	b.chunks, b.brackets, b.used = b.chunks[:0], b.brackets[:0], 0
	if n := len(b.calibrations); n == 1 {
		b.calibration = &b.calibrations[0]
	} else if n > 1 {
		b.calibration = &b.calibrations[partOf(s.Words, n)]
	}
	words, tags := s.Words, b.lookup
	if b.dropsParentheses && slices.ContainsFunc(tags, isParenthesis) {
		words, tags = b.unquote(words, tags)
	}
	for start, end := 0, len(tags); start < len(tags); start = end {
		if b.model.Clauses && !b.parses {
			end = clauseEnd(tags, start)
		}
		chunks, brackets := len(b.chunks), len(b.brackets)
		b.clause(method.NewClause(words[start:end], tags[start:end]))
		if start > 0 {
			method.Shift(b.chunks[chunks:], start)
			method.Shift(b.brackets[brackets:], start)
		}
	}
	if len(words) < len(s.Words) {
		b.requote(b.chunks)
		b.requote(b.brackets)
	}
	s.Chunks, s.Brackets, s.Method, s.Tree = b.chunks, b.brackets, b.methodName(), ""
	if b.parses {
		s.Tree = b.tree(s.Tags)
	}
}

func isParenthesis(tag string) bool {
	return len(tag) == len(parenthesisTag) && strings.EqualFold(tag, parenthesisTag)
}

// unquote leaves out quotes and brackets, as the treebank did.
func (b *Bracketer) unquote(words, tags []string) ([]string, []string) {
	b.unquoted, b.places = b.unquoted[:0], b.places[:0]
	for i, tag := range tags {
		if !isParenthesis(tag) {
			tags[len(b.places)] = tag
			b.unquoted, b.places = append(b.unquoted, words[i]), append(b.places, i)
		}
	}
	return b.unquoted, tags[:len(b.places)]
}

// requote moves spans from the words that unquote left to all the words.
func (b *Bracketer) requote(spans []schemas.Chunk) {
	for i, c := range spans {
		spans[i].Start, spans[i].End = b.places[c.Start], b.places[c.End-1]+1
	}
}

// clause appends the chunks that the cascade or the vote gives one clause.
func (b *Bracketer) clause(clause method.Clause) {
	if b.model.Clauses && clause.Len == 0 {
		return
	}
	if b.onClause != nil {
		b.onClause(clause)
	}
	first := len(b.chunks)
	b.ballots = b.ballots[:0]
	for i := range b.members {
		if b.voter != nil {
			b.buffers[i] = b.buffers[i][:0]
			if b.ask(i, &b.buffers[i], clause) {
				b.ballots = append(b.ballots, b.buffers[i])
			}
		} else if b.ask(i, &b.chunks, clause) {
			break
		}
	}
	if len(b.ballots) > 0 {
		b.chunks = b.voter.Combine(b.chunks, len(clause.Words), b.ballots)
	}
	b.calibrate(b.calibration, b.chunks[first:])
	if b.nested && len(b.chunks) > first {
		b.nest(b.chunks[first:])
	}
}

// nest appends the brackets that go with a clause's chunks. A chunk that is one
// of them is no surer than it, so a cut-off never keeps the chunk alone.
func (b *Bracketer) nest(chunks []schemas.Chunk) {
	first := len(b.brackets)
	b.brackets = b.members[0].Brackets(b.brackets)
	b.calibrate(b.calibration, b.brackets[first:])
	for _, bracket := range b.brackets[first:] {
		for len(chunks) > 1 && chunks[0].Start < bracket.Start {
			chunks = chunks[1:]
		}
		if c := &chunks[0]; c.Start == bracket.Start && c.End == bracket.End && c.Label == bracket.Label {
			c.Confidence = min(c.Confidence, bracket.Confidence)
		}
	}
}

// ask appends one member's chunks to dst, unless it declines.
func (b *Bracketer) ask(member int, dst *[]schemas.Chunk, clause method.Clause) (ok bool) {
	first := len(*dst)
	*dst, ok = b.members[member].Chunk(*dst, clause)
	if !ok {
		return false
	}
	b.used |= 1 << member
	if member < len(b.model.MemberCalibrations) {
		b.calibrate(b.model.MemberCalibrations[member], (*dst)[first:])
	}
	return true
}

func (b *Bracketer) calibrate(c *calibrate.Calibration, chunks []schemas.Chunk) {
	if b.confidence && c != nil {
		c.Apply(chunks)
	}
}

// methodName names the members that bracketed some clause of the sentence.
func (b *Bracketer) methodName() string {
	name, ok := b.names[b.used]
	if !ok && b.used != 0 {
		answered := Spec{Vote: b.model.Vote}
		for i, member := range b.model.Methods {
			if b.used>>i&1 != 0 {
				answered.Methods = append(answered.Methods, member)
			}
		}
		name = answered.Name()
		b.names[b.used] = name
	}
	return name
}

// tree returns the tree of the member that built one, with the input's own tags.
func (b *Bracketer) tree(tags []string) string {
	for i, member := range b.members {
		parser, ok := member.Chunker.(method.Parser)
		if !ok || b.used>>i&1 == 0 {
			continue
		}
		text := parser.Tree()
		if slices.Equal(tags, b.lookup) {
			return text
		}
		if root, err := tree.Parse(text); err == nil {
			root.Walk(func(n *tree.Node) {
				if n.IsLeaf() {
					n.Label = tags[n.Start]
				}
			})
			return root.String()
		}
	}
	return ""
}

// TagCounts counts the tags that Bracket has seen.
func (b *Bracketer) TagCounts() TagCounts {
	seen := TagCounts{}
	for _, e := range b.resolver.entries {
		if e.n > 0 {
			seen[e.tag] += e.n
		}
	}
	return seen
}

// DistinctTags returns how many different tags Bracket has seen.
func (b *Bracketer) DistinctTags() int { return b.resolver.input.Len() }

// Keep drops the chunks and brackets of a sentence that fall below a cut-off.
// With whole, it declines the sentence or keeps all of it.
func Keep(s *schemas.Sentence, cutoff float64, whole bool) {
	if cutoff == 0 {
		return
	}
	had := len(s.Chunks)
	if !whole {
		s.Chunks, s.Brackets = calibrate.Keep(s.Chunks, cutoff), calibrate.Keep(s.Brackets, cutoff)
	} else if calibrate.Sentence(scored(s)) < cutoff {
		s.Chunks, s.Brackets = s.Chunks[:0], s.Brackets[:0]
	}
	if len(s.Chunks) < had {
		s.Tree = ""
	}
	if len(s.Chunks)+len(s.Brackets) == 0 && (had > 0 || whole) {
		s.Method = ""
	}
}

// scored returns the spans by which a whole sentence is kept or declined.
func scored(s *schemas.Sentence) []schemas.Chunk {
	if promised := calibrate.Promised(s); len(promised) > 0 {
		return promised
	}
	return s.Brackets
}
