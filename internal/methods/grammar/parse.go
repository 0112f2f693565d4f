package grammar

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/query"
)

// grammar is a parsed grammar file.
type grammar struct {
	text   string
	stages []stage
	rules  []*query.Rule
	lines  []ruleLine // by rule
}

// stage makes chunks of one label with the rules [from, to).
type stage struct {
	label    string
	from, to int
}

// ruleLine is where a rule stands in the file.
type ruleLine struct {
	number               int
	label, text, comment string
}

// maxRules bounds the memory of a chunker, which has a machine for each rule.
const maxRules = 2000

// parse reads a grammar as NLTK's RegexpParser does. There the first colon of
// any line ends the label of a new stage, even in a comment or a tag. Where NLTK
// refuses such a line, it is read here as its author meant it.
func parse(text string) (*grammar, error) {
	g := &grammar{text: text}
	label, newStage := "", false
	for i, line := range strings.Split(text, "\n") {
		before, after, hasColon := strings.Cut(line, ":")
		if !hasColon {
			after = line
		}
		rule, source, err := parseRule(after)
		if hasColon && err != nil && strings.ContainsAny(before, "#<{}") {
			hasColon = false
			rule, source, err = parseRule(line)
		}
		if hasColon {
			label, newStage = strings.TrimSpace(before), true
		}
		switch {
		case err != nil:
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		case rule == nil:
			continue
		case label == "":
			return nil, fmt.Errorf("line %d: the rule belongs to no stage (put a label such as NP: before it)", i+1)
		case len(g.rules) == maxRules:
			return nil, fmt.Errorf("line %d: a grammar may have at most %d rules", i+1, maxRules)
		case newStage:
			g.stages, newStage = append(g.stages, stage{label: label, from: len(g.rules)}), false
		}
		source.number, source.label = i+1, label
		g.rules, g.lines = append(g.rules, rule), append(g.lines, source)
		g.stages[len(g.stages)-1].to = len(g.rules)
	}
	if len(g.rules) == 0 {
		return nil, errors.New("the grammar has no rules (write one such as NP: {<DT>?<JJ>*<NN.*>+})")
	}
	return g, nil
}

var beforeComment = regexp.MustCompile(`^(?:\\.|[^#])*`)

// parseRule reads a rule and its comment. The rule is nil if there is only a comment.
func parseRule(line string) (*query.Rule, ruleLine, error) {
	text := beforeComment.FindString(line)
	source := ruleLine{text: strings.TrimSpace(text), comment: strings.TrimSpace(strings.TrimPrefix(line[len(text):], "#"))}
	if source.text == "" {
		return nil, source, nil
	}
	rule, err := query.ParseRule(source.text)
	return rule, source, err
}
