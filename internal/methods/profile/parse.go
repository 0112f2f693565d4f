package profile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	maxRules = 10000
	// sure is the probability that a rule is right, unless it states another.
	sure = 0.985
)

type parser struct {
	*grammar
	sets map[string]*classSet // classes and groups
	at   source
}

// parse reads a profile, whose format docs/profiles.md gives.
func parse(text string) (*grammar, error) {
	g := &grammar{name: "custom", text: text, tags: map[string]class{}, prefixes: map[string]class{}}
	p := parser{grammar: g, sets: map[string]*classSet{"ANY": nil}}
	for _, name := range []string{"EDGE", "OTHER"} {
		if _, err := p.class(name); err != nil {
			return nil, err
		}
	}
	for line := range strings.Lines(text) {
		p.at.line++
		fields := strings.Fields(line)
		if len(fields) == 0 || fields[0][0] == '#' {
			continue
		}
		p.at.text = strings.Join(fields, " ")
		if err := p.statement(fields[0], fields[1:]); err != nil {
			return nil, fmt.Errorf("line %d: %w", p.at.line, err)
		}
	}
	if len(g.tags)+len(g.prefixes) == 0 {
		return nil, errors.New(`no tag has a class (start with a line such as "class NOUN NN NNS")`)
	}
	p.addDefaults()
	return g, nil
}

func (p *parser) statement(keyword string, args []string) error {
	decisions := map[string]decision{"cut": cut, "join": join, "open": open, "order": order}
	statements := map[string]func([]string) error{
		"tagset": func(a []string) error { p.name = strings.Join(a, " "); return nil },
		"strip":  func(a []string) error { p.affixes = append(p.affixes, upper(a)...); return nil },
		"split":  func(a []string) error { p.separators = append(p.separators, upper(a)...); return nil },
		"class":  p.classLine, "words": p.wordsLine, "group": p.groupLine, "label": p.labelLine,
	}
	run := statements[keyword]
	if v, ok := decisions[keyword]; ok {
		run = func(a []string) error { return p.gapLine(v, a) }
	}
	switch {
	case run == nil:
		return fmt.Errorf("%.40q is not one of tagset, strip, split, class, words, group, join, cut, open, order and label", keyword)
	case len(args) == 0:
		return fmt.Errorf("nothing follows %q", keyword)
	case len(p.gapRules)+len(p.labelRules) > maxRules:
		return fmt.Errorf("more than %d rules", maxRules)
	}
	return run(args)
}

func upper(fields []string) []string {
	return strings.Fields(strings.ToUpper(strings.Join(fields, " ")))
}

func checkName(name string) error {
	if first := name[0]; strings.ContainsAny(name, "|![]+.") || '0' <= first && first <= '9' {
		return fmt.Errorf("the name %q starts with a digit or holds one of | ! [ ] + and the full stop", name)
	}
	return nil
}

// class returns the class of a name, declaring it if it is new.
func (p *parser) class(name string) (class, error) {
	if i := slices.Index(p.classes, name); i >= 0 {
		return class(i), nil
	}
	if _, ok := p.sets[name]; ok {
		return 0, fmt.Errorf("%s is a group, so it cannot be a class", name)
	}
	if len(p.classes) == maxClasses {
		return 0, fmt.Errorf("more than %d classes", maxClasses)
	}
	c := class(len(p.classes))
	p.classes, p.sets[name] = append(p.classes, name), &classSet{}
	p.sets[name][c] = true
	return c, checkName(name)
}

// set reads NOUN, NOUN|ADJ or !NOUN|ADJ.
func (p *parser) set(text string) (*classSet, error) {
	names, negated := strings.CutPrefix(text, "!")
	var union classSet
	for name := range strings.SplitSeq(names, "|") {
		set, ok := p.sets[name]
		if !ok {
			return nil, fmt.Errorf("%.40q is not a class or group declared above", name)
		}
		for c := range union {
			union[c] = union[c] || set == nil || set[c]
		}
	}
	for c := range union {
		union[c] = union[c] != negated
	}
	return &union, nil
}

func (p *parser) classLine(args []string) error {
	c, err := p.class(args[0])
	if err != nil {
		return err
	}
	for _, tag := range upper(args[1:]) {
		table := p.tags
		if len(tag) > 1 && strings.HasSuffix(tag, "%") {
			table, tag = p.prefixes, tag[:len(tag)-1]
		}
		if earlier, ok := table[tag]; ok && earlier != c {
			return fmt.Errorf("the tag %s is already in class %s", tag, p.classes[earlier])
		}
		table[tag] = c
	}
	return nil
}

func (p *parser) wordsLine(args []string) error {
	if len(args) < 3 {
		return errors.New(`want a new class, the class of the tags and some words, as in "words NOT ADV not n't"`)
	}
	from, err := p.set(args[1])
	if err != nil {
		return err
	}
	to, err := p.class(args[0])
	if err != nil {
		return err
	}
	for c := range p.classes {
		if !from[c] {
			continue
		}
		if p.special[c] == nil {
			p.special[c] = &specialWords{}
		}
		special := p.special[c]
		for _, word := range args[2:] {
			_, size := utf8.DecodeRuneInString(word)
			for _, form := range []string{word, strings.ToLower(word), strings.ToUpper(word), strings.ToUpper(word[:size]) + word[size:]} {
				if int(special.words.ID(form)) == len(special.classes) {
					special.classes = append(special.classes, to)
				}
			}
		}
	}
	return nil
}

func (p *parser) groupLine(args []string) error {
	if _, ok := p.sets[args[0]]; ok {
		return fmt.Errorf("%s is already declared", args[0])
	}
	if len(args) < 2 {
		return fmt.Errorf("group %s has no members", args[0])
	}
	set, err := p.set(strings.Join(args[1:], "|"))
	if err != nil {
		return err
	}
	p.sets[args[0]] = set
	return checkName(args[0])
}

// takeChance takes the probability that may stand first.
func takeChance(args []string, otherwise float64) (float64, []string, error) {
	if len(args) == 0 || args[0][0] < '0' || args[0][0] > '9' {
		return otherwise, args, nil
	}
	chance, err := strconv.ParseFloat(args[0], 64)
	if err != nil || chance <= 0 || chance >= 1 {
		return 0, nil, fmt.Errorf("%.40q is not a probability between 0 and 1", args[0])
	}
	return chance, args[1:], nil
}

func (p *parser) gapLine(v decision, args []string) error {
	chance, args, err := takeChance(args, map[decision]float64{cut: sure, join: sure, open: 0.5, order: 0.8}[v])
	if err != nil {
		return err
	}
	if v != open && chance <= 0.5 {
		return errors.New("a rule must be right more often than not (use open for a doubtful gap)")
	}
	if v == cut {
		chance = 1 - chance
	}
	var sets []*classSet
	var gaps []int // how many sets stand before each +
	for _, arg := range args {
		if arg == "+" {
			gaps = append(gaps, len(sets))
			continue
		}
		set, err := p.set(arg)
		if err != nil {
			return err
		}
		sets = append(sets, set)
	}
	if len(gaps) == 0 || gaps[0] == 0 || gaps[len(gaps)-1] == len(sets) {
		return errors.New(`want a + between two classes, with spaces around it, as in "join DET + NOUN"`)
	}
	first, last := gaps[0], gaps[len(gaps)-1]
	if last > reach || len(sets)-first > reach {
		return fmt.Errorf("a rule sees at most %d words on either side of a +", reach)
	}
	for _, gap := range gaps {
		var places [2 * reach]*classSet
		copy(places[reach-gap:], sets)
		p.addGapRule(gapRule{p.at, v, chance, gap - first, last - gap}, places)
	}
	return nil
}

func (p *parser) addGapRule(r gapRule, places [2 * reach]*classSet) {
	p.gapRules = append(p.gapRules, r)
	p.gaps.add(places)
	if r.decision != open {
		return
	}
	left, right := places[reach-1-r.before], places[reach+r.after]
	for c := range p.openLeft {
		p.openLeft[c] = p.openLeft[c] || left[c]
		p.openRight[c] = p.openRight[c] || right[c]
	}
}

func (p *parser) labelLine(args []string) error {
	chance, rest, err := takeChance(args[1:], sure)
	if err != nil {
		return err
	}
	before, inside, opened := strings.Cut(strings.Join(rest, " "), "[")
	inside, after, closed := strings.Cut(inside, "]")
	first, last, long := strings.Cut(inside, "...")
	if !opened || !closed || strings.TrimSpace(inside) == "" {
		return errors.New(`want a chunk in square brackets, as in "label NP [... NOUN]"`)
	}
	var places [2 * reach]*classSet
	for place, text := range []string{placeBefore: before, placeFirst: first, placeLast: last, placeAfter: after} {
		if text = strings.TrimSpace(text); text != "" {
			if places[place], err = p.set(text); err != nil {
				return err
			}
		}
	}
	if !long {
		places[placeSize] = &classSet{1: true}
	} else if places[placeFirst] != nil && places[placeLast] != nil {
		places[placeSize] = &classSet{2: true}
	}
	rule := labelRule{p.at, args[0], chance}
	if rule.label == "O" {
		rule.label = ""
	}
	p.labelRules = append(p.labelRules, rule)
	p.labels.add(places)
	return nil
}

// addDefaults cuts where no rule applies, with doubt beside an unlisted tag,
// and leaves unlabelled what no rule labels.
func (p *parser) addDefaults() {
	unlisted := gapRule{source: source{text: "a tag that the profile does not list"}, chance: 0.3}
	p.addGapRule(unlisted, [2 * reach]*classSet{reach - 1: p.sets["OTHER"]})
	p.addGapRule(unlisted, [2 * reach]*classSet{reach: p.sets["OTHER"]})
	none := source{text: "no rule"}
	p.addGapRule(gapRule{source: none, chance: 0.03}, [2 * reach]*classSet{})
	p.labelRules = append(p.labelRules, labelRule{none, schemas.NoLabel, 0.5})
	p.labels.add([2 * reach]*classSet{})
}
