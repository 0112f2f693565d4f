package inline

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// Delimited is the layout of tokens that are rows of fields, such as The/DT/the or The|DT|B-NP.
type Delimited struct {
	// Separators holds the characters that part the Count fields of a token.
	Separators string `json:"separators"`
	Count      int    `json:"count"`
	// Doubled says that each separator is written twice, as in The||DT.
	Doubled bool `json:"doubled,omitempty"`
	// Between parts the tokens of a list, as in [a/n, b/v]. Where it is empty, white space does.
	Between string `json:"between,omitempty"`
	// Running says that the end of a line ends no sentence.
	Running bool        `json:"running,omitempty"`
	Rows    rows.Layout `json:"rows"`
}

// name is tagged if the tokens are those of that format.
func (l *Delimited) name() string {
	if l.Count == 2 && l.Between == "" && !l.Doubled && len(l.Separators) == 1 && strings.Contains(plainSeparators, l.Separators) {
		return format.Tagged
	}
	return format.Delimited
}

// Reader implements format.Layout.
func (l *Delimited) Reader() format.Reader {
	return format.Reader{Format: l.name(), Rows: &l.Rows, CanCut: l.canCut, Parser: func(b *sentence.Builder) format.Parser {
		return l.parser(rows.NewAssembler(b, l.Rows))
	}}
}

func (l *Delimited) parser(a *rows.Assembler) format.Parser {
	a.Undo = escape.Undo
	return &delimitedParser{Assembler: a, cutter: cutter{Delimited: l}}
}

func (l *Delimited) canCut(prev string, gap bool, line string) bool {
	if !l.Running || gap && !l.Rows.Gapless {
		return true
	}
	c := cutter{Delimited: l}
	lone := func(text string) []string {
		text = lines.Trim(text)
		if strings.ContainsFunc(text, lines.IsSpace) || strings.IndexByte("<#%;*=-", text[0]) >= 0 || !c.cut(text) {
			return nil
		}
		return slices.Clone(c.cells)
	}
	before, row := lone(prev), lone(line)
	return l.Between == "" && before != nil && row != nil && l.Rows.Parts(before, row)
}

// cutter cuts tokens into fields.
type cutter struct {
	*Delimited
	edges []int // where each separator starts and ends
	cells []string
}

// cut reports whether a token has all its fields. Separators beyond those are
// part of the word and the lemma, which have as many as each other if they can.
func (c *cutter) cut(token string) bool {
	if c.Count == 2 && len(c.Separators) == 1 && c.Rows.Word < 2 && !c.Doubled {
		word, tag, ok := lines.CutToken(token, c.Separators[0])
		c.cells = append(c.cells[:0], word, tag)
		return ok
	}
	c.edges = c.edges[:0]
	for i, r := range token {
		if r < utf8.RuneSelf && lines.IsLetter(byte(r)) || !strings.ContainsRune(c.Separators, r) || len(c.edges) == 256 {
			continue
		}
		if size := utf8.RuneLen(r); !c.Doubled {
			c.edges = append(c.edges, i, i+size)
		} else if i > 0 && strings.HasPrefix(token[i+size:], string(r)) && (len(c.edges) == 0 || c.edges[len(c.edges)-1] < i) {
			c.edges = append(c.edges, i, i+2*size)
		}
	}
	extra := len(c.edges)/2 - (c.Count - 1)
	if extra < 0 || c.Rows.Lemma == 0 {
		return extra >= 0 && c.join(token, extra, 0)
	}
	best, most := 0, -1
	for inLemma := range extra + 1 {
		if c.join(token, extra-inLemma, inLemma) {
			score := int(2 * rows.KnownPart([]string{c.Rows.Tag.Of(c.cells)}))
			if 2*inLemma == extra {
				score++
			}
			if score > most {
				best, most = inLemma, score
			}
		}
	}
	return most >= 0 && c.join(token, extra-best, best)
}

// join fills the cells, with so many separators inside the word and the lemma, and reports whether none is empty.
func (c *cutter) join(token string, inWord, inLemma int) bool {
	c.cells = c.cells[:0]
	start, edge := 0, 0
	for k := rows.Column(1); int(k) <= c.Count; k, edge = k+1, edge+2 {
		switch k {
		case max(c.Rows.Word, 1):
			edge += 2 * inWord
		case c.Rows.Lemma:
			edge += 2 * inLemma
		}
		if edge == len(c.edges) {
			c.cells = append(c.cells, token[start:])
		} else {
			c.cells, start = append(c.cells, token[start:c.edges[edge]]), c.edges[edge+1]
		}
	}
	return !slices.Contains(c.cells, "")
}

// next returns the first token of text, without the white space around it, and what follows.
func (c *cutter) next(text string) (token, rest string) {
	if c.Between == "" {
		text = strings.TrimLeftFunc(text, lines.IsSpace)
		if end := strings.IndexFunc(text, lines.IsSpace); end >= 0 {
			return text[:end], text[end:]
		}
		return text, ""
	}
	// The token may itself hold what parts the tokens.
	for end, tries := 0, 0; ; end, tries = end+1, tries+1 {
		i := strings.Index(text[end:], c.Between)
		if i < 0 {
			return lines.Trim(text), ""
		}
		end += i
		token = lines.Trim(text[:end])
		if c.cut(token) || c.isSpace(token) || token == "" && end > 0 || tries == 2 {
			return token, text[end+len(c.Between):]
		}
	}
}

// isSpace reports what is left of a token whose word is white space.
func (c *cutter) isSpace(token string) bool {
	r, size := utf8.DecodeRuneInString(token)
	tag, _, _ := strings.Cut(token[size:], token[:size])
	return strings.ContainsRune(c.Separators, r) && (sentence.IsSpaceTag(tag) || c.Between != "" && tag == "w")
}

type delimitedParser struct {
	*rows.Assembler
	cutter cutter
}

func (p *delimitedParser) Line(l *lines.Line) {
	c := &p.cutter
	whole := lines.Trim(l.Text)
	text, id := marks.StripMarkup(whole)
	first, _ := c.next(text)
	switch {
	case whole == "":
		p.Gap()
		return
	case marks.IsRule(whole), marks.IsComment(whole) && !c.cut(first), marks.IsMarkup(whole) && !c.cut(first):
		if marks.IsMarkup(whole) && whole != "<g/>" {
			p.Flush()
		}
		return
	case c.Between != "" && strings.HasPrefix(text, "[") && strings.HasSuffix(text, "]"):
		text = text[1 : len(text)-1]
	}
	if c.Between != "" {
		text = lines.OneSpace(text)
	}
	if id != "" && p.First == 0 {
		p.S.ID = id
	}
	at := *l
	for rest, token := text, ""; rest != "" && !p.Done(); {
		before := rest
		token, rest = c.next(rest)
		switch {
		case token == "" || c.isSpace(token):
		case c.cut(token):
			p.Row(&at, c.cells)
		default:
			p.Fault(&at, "token %.40q does not have %d fields parted by %s", token, c.Count, c.Separators)
		}
		if c.Running {
			at.Offset += int64(p.In.Charset.Width(before[:len(before)-len(rest)]))
		}
	}
	if !c.Running {
		p.Break()
	}
}

var listed = regexp.MustCompile(`([/_])(?:[A-Za-z][\w$-]*|[.,:])(, |,| / | ?\]?$| )`)

func proposeListed(h *format.Head) (format.Layout, error) {
	counts, all := map[[2]string]int{}, 0
	var best [2]string
	for _, l := range h.Sample[:min(len(h.Sample), 8)] {
		for _, m := range listed.FindAllStringSubmatch(lines.OneSpace(l.Trimmed[:min(len(l.Trimmed), 400)]), -1) {
			if kind := [2]string{m[1], m[2]}; strings.ContainsAny(m[2], ",/") {
				counts[kind]++
				if counts[kind] > counts[best] {
					best = kind
				}
			}
			if strings.Trim(m[2], "]") != "" {
				all++
			}
		}
	}
	if counts[best] == 0 || 4*counts[best] < 3*all {
		return nil, format.ErrOther
	}
	l := &Delimited{Separators: best[0], Count: 2, Between: best[1]}
	return l, l.choose(h)
}

// proposeFields finds the separators that nearly all tokens have, and how many fields they part.
func proposeFields(h *format.Head) (format.Layout, error) {
	if h.Format == "" && surveyOf(h).isFileList() {
		return nil, format.ErrOther
	}
	var tokens []string
	for _, l := range h.Sample[min(len(h.Sample)/2, 1):] { // the first line may be a title
		tokens = append(tokens, l.Fields...)
	}
	tokens = tokens[:min(len(tokens), 400)]
	having := map[rune]int{}
	l := &Delimited{}
	for _, token := range tokens {
		for i, r := range token {
			if i > 0 && (rows.IsSeparator(r) || r == '(') && strings.IndexRune(token[1:], r) == i-1 {
				having[r]++
			}
		}
	}
	for _, token := range tokens {
		for _, r := range token {
			if 10*having[r] >= 8*len(tokens) && !strings.ContainsRune(l.Separators, r) {
				l.Separators += string(r)
			}
		}
	}
	counts := map[int]int{}
	for _, token := range tokens {
		n := len(strings.FieldsFunc(token, func(r rune) bool { return strings.ContainsRune(l.Separators, r) }))
		counts[n]++
		if counts[n] > counts[l.Count] {
			l.Count = n
		}
	}
	l.Doubled = rows.Share(tokens, func(token string) bool { return strings.Contains(token, l.Separators+l.Separators) }) >= 0.8
	// A row of a table has semicolons too.
	table := strings.Contains(l.Separators, ";") && len(tokens) < 2*len(h.Sample) && h.Format == ""
	if table || l.Count < 2 || l.Count > 16 || len(l.Separators) > 1 && strings.Contains(l.Separators, "(") {
		return nil, format.ErrOther
	}
	err := l.choose(h)
	if err == nil && l.name() == format.Tagged && (!l.Running || isEnclosed(h)) && l.Rows.Word == 1 {
		return nil, format.ErrOther // the parser of tagged text knows more of its faults
	}
	return l, err
}

// choose finds whether lines are sentences, and the role of each field.
func (l *Delimited) choose(h *format.Head) error {
	c := cutter{Delimited: l}
	h.SkipTitle(func(title format.SampleLine) bool { return !slices.ContainsFunc(title.Fields, c.cut) })
	single := func(s format.SampleLine) bool { return len(s.Fields) == 1 && l.Between == "" }
	l.Running = len(h.Sample) == 1 || rows.Share(h.Sample, single) >= 0.9 || isEnclosed(h)
	table := h.GatherLines(nil, l.parser)
	if len(table.Rows) == 0 {
		return format.ErrOther
	}
	table.Inline, table.Marked = true, table.Marked || isEnclosed(h)
	roles, err := h.Choose(table)
	l.Rows = roles
	// Settings, paths and addresses have separators too.
	known := false
	for k := range l.Count {
		known = known || rows.KnownPart(table.Column(rows.Column(k+1))) >= 0.6
	}
	usual := strings.Contains(plainSeparators, l.Separators) && (!l.Running || table.Gaps() > 0 || len(h.Sample) == 1) && l.Between == ""
	if l.Separators == "=" && roles.Tag < roles.Word { // these are keys and their values
		return format.ErrOther
	}
	if !known && !usual && !table.LooksLikeText() && h.Format == "" || err == nil && h.Format == format.Tagged && l.name() != format.Tagged {
		return format.ErrOther
	}
	return err
}
