package columns

import (
	"regexp"
	"strings"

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
