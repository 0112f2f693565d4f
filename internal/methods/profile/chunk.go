package profile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// NewChunker implements method.Model. Confidence costs next to nothing, so it
// is always given.
func (m *model) NewChunker(bool) method.Chunker { return m.newChunker() }

func (m *model) newChunker() *chunker { return &chunker{reader{grammar: m.grammar}, m.evidence} }

type chunker struct {
	reader
	evidence *evidence
}

// Chunk decides each gap on its own. A chunk's confidence is the product of the
// chances that its edges, its inner gaps and its label are right.
func (c *chunker) Chunk(dst []schemas.Chunk, clause method.Clause) ([]schemas.Chunk, bool) {
	words, tags := clause.Bare()
	classes := c.read(words, tags)
	start, confidence := 0, 1.0
	for i := range classes {
		var chance float64
		if i+1 < len(classes) {
			rule := c.gapRule(i)
			chance = rule.chance
			if rule.decision >= open {
				chance = c.chance(rule, i, classes, words)
			}
		}
		if chance > 0.5 {
			confidence *= chance
			continue
		}
		if rule := c.labelRule(start, i+1); rule.label != "" {
			rounded := float64(int(100*confidence*(1-chance)*rule.chance+0.5)) / 100
			dst = append(dst, schemas.Chunk{})
			chunk := &dst[len(dst)-1] // filled in place, which is quicker than a copy
			chunk.Start, chunk.End, chunk.Label, chunk.Confidence = start, i+1, rule.label, rounded
		}
		start, confidence = i+1, 1-chance
	}
	return dst, true
}

// chance returns the probability that the gap after word i is within a chunk.
func (c *chunker) chance(rule *gapRule, i int, classes []class, words []string) float64 {
	if rule.decision < open {
		return rule.chance
	}
	left, right := max(i-rule.before, 0), min(i+1+rule.after, len(classes)-1)
	if rule.decision == order {
		if c.evidence.prefers(classes[left], classes[right]) {
			return rule.chance
		}
		return 1 - rule.chance
	}
	shift := c.evidence.left.shift(classes[left], words[left], classes[right]) +
		c.evidence.right.shift(classes[right], words[right], classes[left])
	return rule.chance / (rule.chance + (1-rule.chance)*math.Exp(-shift))
}

func (s source) String() string {
	if s.line == 0 {
		return s.text
	}
	return fmt.Sprintf("line %d: %s", s.line, s.text)
}

// Explain implements method.Explainer: the rule behind each gap and label.
func (m *model) Explain(clause method.Clause) []texttable.Table {
	words, tags := clause.Bare()
	c := m.newChunker()
	chunks, _ := c.Chunk(nil, clause)
	classes := c.read(words, tags)
	gaps := texttable.Table{
		Title:   "Profile " + m.name + ": the gap after each word",
		Columns: []string{"Word", "Tag", "Class", "Gap", "Chance of a join", "Rule"},
		Note:    "The lines are those of " + profileFile + " in the model.",
	}
	for i, class := range classes {
		if i+1 == len(classes) {
			gaps.Add(words[i], tags[i], m.classes[class], "", "", "")
			break
		}
		rule, outcome := c.gapRule(i), "cut"
		chance := c.chance(rule, i, classes, words)
		if chance > 0.5 {
			outcome = "join"
		}
		gaps.Add(words[i], tags[i], m.classes[class], outcome, chance, rule.source)
	}
	labels := texttable.Table{Title: "Profile " + m.name + ": chunks", Columns: []string{"Label", "Words", "Confidence", "Rule"}}
	for _, chunk := range chunks {
		rule := c.labelRule(chunk.Start, chunk.End)
		labels.Add(chunk.Label, strings.Join(words[chunk.Start:chunk.End], " "), chunk.Confidence, rule.source)
	}
	return []texttable.Table{gaps, labels}
}

// Describe implements method.Model.
func (m *model) Describe(top int) []texttable.Table {
	var gaps, opened, unlisted int64
	var openers []evidenceRow
	for _, row := range m.described {
		if row.LeftWord != "" {
			openers = append(openers, row)
			continue
		}
		gaps, opened = gaps+row.total(), opened+row.Open
		if row.LeftClass == m.classes[other] {
			unlisted += row.total()
		}
	}
	const note = "To change the rules, copy " + profileFile + " from the model, edit it and train with --profile."
	summary := texttable.Table{Title: "Profile " + m.name, Note: note}
	summary.Add("Classes", len(m.classes))
	summary.Add("Gaps in the training text", gaps)
	summary.Add("Gaps left to the corpus", opened)
	summary.Add("Gaps after a tag that is not listed", unlisted)

	commonest := texttable.Table{
		Title:   "Commonest words before open gaps",
		Columns: []string{"Word", "Class", "Next class", "Count", "Evidence"},
		Note:    "Evidence is in log odds; above zero it favours a join.",
	}
	for _, row := range slice.Highest(openers, top, func(r evidenceRow) int64 { return r.Open }) {
		left, right := class(slices.Index(m.classes, row.LeftClass)), class(slices.Index(m.classes, row.RightClass))
		commonest.Add(row.LeftWord, row.LeftClass, row.RightClass, row.Open, m.evidence.left.shift(left, row.LeftWord, right))
	}
	return []texttable.Table{summary, commonest}
}
