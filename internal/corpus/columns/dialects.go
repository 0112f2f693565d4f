package columns

import (
	"regexp"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
)

const negraStart, negraEnd = "#BOS", "#EOS"

// negraParser reads the words of the NEGRA export format, which are the rows
// between #BOS and #EOS that do not start with the number of a phrase.
type negraParser struct {
	*rows.Assembler
	open bool
}

var negraPhrase = regexp.MustCompile(`^#[5-9]\d\d$`)

func (p *negraParser) Line(l *lines.Line) {
	text := lines.Trim(l.Text)
	cells := lines.Fields(text[:min(len(text), maxRowBytes)])
	switch {
	case text == "" || strings.HasPrefix(text, "%%"):
	case strings.HasPrefix(text, negraStart):
		p.Flush()
		p.S.ID, p.open = rows.Column(2).Of(cells), true
	case strings.HasPrefix(text, negraEnd):
		p.open = false
		p.Break()
	case negraPhrase.MatchString(cells[0]) || !p.open && text[0] == '#':
	case !p.open && p.First == 0 && lines.IsNumber(cells[0]): // an entry in the tables of a file that was joined on
	case len(cells) < 5:
		p.Fault(l, "the row has %d column(s), and the export format has 5 or more", len(cells))
	default:
		p.Row(l, cells[:3])
	}
}

func (p *negraParser) Flush() {
	if p.open && p.First != 0 {
		p.FailWhole("the sentence has no %s (is the file cut short?)", negraEnd)
	}
	p.open = false
	p.Break()
}

// clawsParser reads the vertical output of CLAWS, in which the chosen tag
// stands first, in square brackets if there were others:
//
//	0000001 020 ferry          93 [NN1/99] VV0@/1
type clawsParser struct{ *rows.Assembler }

var (
	clawsRule = regexp.MustCompile(`^\d{7}` + lines.Space + `+\d{3}` + lines.Space + `+-{10,}$`)
	clawsRow  = regexp.MustCompile(`^\d{7} \d{3} (\S+)(?: \S+)*? \d\d \[?([^\s\]]+?)[@%]?(?:/\d+)?\]?(?: |$)`)
)

func clawsCells(text string) []string {
	if m := clawsRow.FindStringSubmatch(lines.OneSpace(text[:min(len(text), 4096)])); m != nil {
		return m[1:]
	}
	return nil
}

func (p clawsParser) Line(l *lines.Line) {
	text := lines.Trim(l.Text)
	switch cells := clawsCells(text); {
	case text == "" || marks.IsComment(text):
	case clawsRule.MatchString(text):
		p.Break()
	case cells == nil:
		p.Fault(l, "the line is no row of CLAWS (want one such as 0000001 010 The 93 AT)")
	case !strings.EqualFold(cells[1], "NULL"): // CLAWS tags markup so
		p.Row(l, cells)
	}
}

const mecabEnd = "EOS"

// mecabParser reads what MeCab, ChaSen and Sudachi print: a word, a tab, and its features between commas or tabs.
type mecabParser struct{ *rows.Assembler }

var mecabTag = regexp.MustCompile(`^(?:[^-]*詞|[^-]*記号|接[頭尾]辞|空白|フィラー|その他|未知語)(?:-|$)`)

// mecabCells returns a word, its part of speech and its lemma, or nil.
func mecabCells(text string) []string {
	cells := strings.SplitN(strings.TrimLeft(text, " "), "\t", 16)
	if features := strings.SplitN(rows.Column(2).Of(cells), ",", 16); len(features) > 3 {
		lemma := lines.Trim(rows.Column(3).Of(cells))
		switch {
		case len(features) > 9: // UniDic
			lemma = features[7]
		case len(features) == 9: // IPADIC
			lemma = features[6]
		}
		return []string{cells[0], features[0], lemma}
	}
	for i := len(cells) - 1; i > 0; i-- {
		if tag := lines.Trim(cells[i]); i > 2 && mecabTag.MatchString(tag) {
			return []string{cells[0], tag, cells[i-1]}
		}
	}
	return nil
}

func isMeCabLine(l format.SampleLine) bool {
	return l.Trimmed == mecabEnd || marks.IsComment(l.Trimmed) || strings.HasPrefix(l.Trimmed, "* ") || mecabCells(l.Text) != nil
}

func (p mecabParser) Line(l *lines.Line) {
	switch text, cells := lines.Trim(l.Text), mecabCells(l.Text); {
	case text == mecabEnd:
		p.Break()
	case cells != nil:
		p.Row(l, cells)
	case text != "" && !marks.IsComment(text) && !strings.HasPrefix(text, "* "): // CaboCha's phrases
		p.Fault(l, "the line is no row of MeCab (want a word, a tab and its features)")
	}
}
