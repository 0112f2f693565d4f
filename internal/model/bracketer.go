package model

import (
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model/calibrate"
	"github.com/chunkbeam/chunkbeam/internal/model/tagext"
	"github.com/chunkbeam/chunkbeam/internal/model/vote"
	"github.com/chunkbeam/chunkbeam/internal/rawtext"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// memberChunker undoes tag extension, and keeps a clause's marks out of its chunks.
type memberChunker struct {
	method.Chunker
	extended, clauses bool
}

func (s Spec) newMemberChunker(m method.Model, confidence bool) memberChunker {
	return memberChunker{m.NewChunker(confidence), tagext.Enabled(s.Options), s.Clauses}
}

func (c memberChunker) Chunk(dst []schemas.Chunk, words, tags []string) ([]schemas.Chunk, bool) {
	first := len(dst)
	dst, ok := c.Chunker.Chunk(dst, words, tags)
	if c.extended {
		for i := first; i < len(dst); i++ {
			dst[i].Label = tagext.Strip(dst[i].Label)
		}
	}
	if c.clauses {
		body := tagset.ClauseLen(tags)
		for len(dst) > first && dst[len(dst)-1].Start >= body {
			dst = dst[:len(dst)-1]
		}
		if last := len(dst) - 1; last >= first {
			dst[last].End = min(dst[last].End, body)
		}
	}
	return dst, ok
}

// Bracketer applies a model to one sentence after another, in one goroutine.
// The slices that it puts in a sentence are valid until its next call.
type Bracketer struct {
	model      *Model
	confidence bool
	members    []memberChunker
	parses     bool // some member builds a tree, and so needs whole sentences
	voter      *vote.Voter
	analyser   *rawtext.Analyser
	resolver   resolver
	names      map[uint64]string

	words, tags      []string // made by the analyser
	lookup, unquoted []string // the tags and words that the members see
	places           []int    // where each unquoted word stood
	chunks           []schemas.Chunk
	ballots, buffers [][]schemas.Chunk
	used             uint64 // a bit for each member that answered
	dropsParentheses bool
	onClause         func(words, tags []string) // for Explain
}

// NewBracketer returns a Bracketer. Without confidence it is faster, and the
// chunks' Confidence means nothing.
func (m *Model) NewBracketer(confidence bool) *Bracketer {
	b := &Bracketer{
		model: m, confidence: confidence, voter: m.newVoter(), resolver: resolver{model: m},
		names: map[uint64]string{}, buffers: make([][]schemas.Chunk, len(m.members)),
	}
	for _, member := range m.members {
		chunker := m.newMemberChunker(member, confidence)
		_, parses := chunker.Chunker.(method.Parser)
		b.members, b.parses = append(b.members, chunker), b.parses || parses
	}
	if m.Tagger != nil {
		b.analyser = m.Tagger.NewAnalyser()
	}
	b.dropsParentheses = m.Clauses && !b.parses && m.Tags[parenthesisTag] == 0
	return b
}

// Tag gives tags to a sentence without them. If raw, its one word is running
// text, which is segmented first.
func (b *Bracketer) Tag(s *schemas.Sentence, raw bool) error {
	switch {
	case b.analyser == nil:
		return ErrNoTagger
	case raw:
		b.words, b.tags = b.analyser.Analyse(b.words[:0], b.tags[:0], s.Words[0])
		s.Words = b.words
	default:
		b.tags = b.analyser.Tag(b.tags[:0], s.Words)
	}
	s.Tags = b.tags
	return nil
}

// Bracket sets the Chunks, Tree and Method of a tagged sentence.
func (b *Bracketer) Bracket(s *schemas.Sentence) {
	b.lookup = b.resolver.resolve(b.lookup[:0], s.Words, s.Tags)
	b.chunks, b.used = b.chunks[:0], 0
	words, tags := s.Words, b.lookup
	if b.dropsParentheses && slices.ContainsFunc(tags, isParenthesis) {
		words, tags = b.unquote(words, tags)
	}
	for start, end := 0, len(tags); start < len(tags); start = end {
		if b.model.Clauses && !b.parses {
			end = clauseEnd(tags, start)
		}
		first := len(b.chunks)
		b.clause(words[start:end], tags[start:end])
		for i := first; i < len(b.chunks) && start > 0; i++ {
			b.chunks[i].Start += start
			b.chunks[i].End += start
		}
	}
	if len(words) < len(s.Words) {
		for i, c := range b.chunks {
			b.chunks[i].Start, b.chunks[i].End = b.places[c.Start], b.places[c.End-1]+1
		}
	}
	s.Chunks, s.Method, s.Tree = b.chunks, b.methodName(), ""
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

// clause appends the chunks that the cascade or the vote gives one clause.
func (b *Bracketer) clause(words, tags []string) {
	if b.model.Clauses && tagset.ClauseLen(tags) == 0 {
		return
	}
	if b.onClause != nil {
		b.onClause(words, tags)
	}
	first := len(b.chunks)
	b.ballots = b.ballots[:0]
	for i := range b.members {
		if b.voter == nil {
			if b.ask(i, &b.chunks, words, tags) {
				break
			}
		} else if b.buffers[i] = b.buffers[i][:0]; b.ask(i, &b.buffers[i], words, tags) {
			b.ballots = append(b.ballots, b.buffers[i])
		}
	}
	if len(b.ballots) > 0 {
		b.chunks = b.voter.Combine(b.chunks, len(words), b.ballots)
	}
	b.calibrate(b.model.Calibration, b.chunks[first:])
}

// ask appends one member's chunks to dst, unless it declines.
func (b *Bracketer) ask(member int, dst *[]schemas.Chunk, words, tags []string) (ok bool) {
	first := len(*dst)
	if *dst, ok = b.members[member].Chunk(*dst, words, tags); !ok {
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

// Keep drops the chunks of a bracketed sentence that fall below a cut-off. With
// whole, it declines the sentence or keeps all of it.
func Keep(s *schemas.Sentence, cutoff float64, whole bool) {
	if cutoff == 0 {
		return
	}
	had := len(s.Chunks)
	if !whole {
		s.Chunks = calibrate.Keep(s.Chunks, cutoff)
	} else if calibrate.Sentence(s.Chunks) < cutoff {
		s.Chunks = s.Chunks[:0]
	}
	if len(s.Chunks) < had {
		s.Tree = ""
	}
	if len(s.Chunks) == 0 && (had > 0 || whole) {
		s.Method = ""
	}
}
