package annotate

import (
	"regexp"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/textout"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const chunkEnd = "</chunk>"

var ourChunkStart = regexp.MustCompile(`^<chunk type="[^"]*"( confidence="[^"]*"| part="rest")?>$`)

// elements follows the chunk elements that a vertical file has already.
type elements struct {
	edited bool
	open   []bool // whether each open one is ours
}

// dropOurs drops our own elements from lines[from:].
func (e *elements) dropOurs(lines []line, from int) {
	for i := from; i < len(lines); i++ {
		l := &lines[i]
		switch name, kind := tagOf(l.text); {
		case name != "chunk":
		case kind == startTag:
			l.dropped = ourChunkStart.MatchString(strings.TrimSpace(l.text))
			e.open = append(e.open, l.dropped)
		case len(e.open) > 0:
			l.dropped, e.open = e.open[len(e.open)-1], e.open[:len(e.open)-1]
		}
		if l.dropped && l.end == "" { // the file still ends without a line end
			for j := i - 1; j >= 0 && lines[j+1].dropped; j-- {
				lines[j].end = ""
			}
		}
	}
}

const noTag, startTag, endTag = 0, 1, 2

// tagOf returns the name and kind of the one start or end tag that a line is, if it is.
func tagOf(text string) (name string, kind int) {
	text = strings.TrimSpace(text)
	if len(text) < 3 || text[0] != '<' || text[len(text)-1] != '>' {
		return "", noTag
	}
	if text[1] == '!' || text[1] == '?' || text[len(text)-2] == '/' || strings.Contains(text[1:], "</") {
		return "", noTag
	}
	name = text[1:strings.IndexAny(text, " \t>")]
	if name, ok := strings.CutPrefix(name, "/"); ok {
		return name, endTag
	}
	return name, startTag
}

// partners returns for each tag among a sentence's lines the index of its other
// tag: -1 if that is earlier than them all, and their number if it is later. Any
// other line is its own partner.
func partners(s *sentence) []int {
	partner, names := make([]int, len(s.lines)), make([]string, len(s.lines))
	var open []int
	for i := range s.lines {
		name, kind := tagOf(s.lines[i].text)
		if partner[i], names[i] = i, name; kind == noTag || s.lines[i].dropped || slices.Contains(s.rows, i) {
			continue
		}
		if kind == startTag {
			partner[i], open = len(s.lines), append(open, i)
			continue
		}
		partner[i] = -1
		for k, start := range slices.Backward(open) {
			if names[start] == name {
				partner[i], partner[start], open = start, i, slices.Delete(open, k, k+1)
				break
			}
		}
	}
	return partner
}

// element is a chunk as a range of lines.
type element struct {
	first, last int
	label       string
	// openAt is the line before which its start tag stands, or -1 while it is interrupted.
	openAt  int
	started bool
}

// enclose returns the lines of a chunk, with the tags next to it whose partners lie within.
func enclose(s *sentence, partner []int, c schemas.Chunk) element {
	e := element{first: s.rows[c.Start], last: s.rows[c.End-1], label: c.Label, openAt: -1}
	within := func(i int) bool { return e.first <= partner[i] && partner[i] <= e.last }
	for {
		before, after := e.first-1, e.last+1
		for before >= 0 && s.lines[before].dropped {
			before--
		}
		for after < len(s.lines) && s.lines[after].dropped {
			after++
		}
		switch {
		case before >= 0 && within(before):
			e.first = before
		case after < len(s.lines) && within(after):
			e.last = after
		default:
			return e
		}
	}
}

// addElements puts each chunk in an element. Where the file's own markup would
// cross one, it is closed, and goes on in an element marked as its rest.
func addElements(s *sentence) {
	partner, spans := partners(s), s.brackets
	if len(spans) == 0 {
		spans = s.chunks
	}
	waiting := make([]element, len(spans))
	for i, c := range spans {
		waiting[i] = enclose(s, partner, c)
	}
	var active []element // the outermost first
	rows := s.rows
	for i := range s.lines {
		l, starts := &s.lines[i], len(rows) > 0 && rows[0] == i
		if starts {
			rows = rows[1:]
		}
		for k := range slices.Backward(active) {
			e := &active[k]
			if crosses := partner[i] > e.last || partner[i] < e.openAt; crosses && e.openAt >= 0 {
				l.before, e.openAt = append(l.before, chunkEnd), -1
			}
		}
		for len(waiting) > 0 && waiting[0].first <= i {
			active, waiting, starts = append(active, waiting[0]), waiting[1:], true
		}
		for k := range active {
			if e := &active[k]; starts && e.openAt < 0 {
				l.before, e.openAt, e.started = append(l.before, e.startTag()), i, true
			}
		}
		for ; len(active) > 0 && active[len(active)-1].last <= i; active = active[:len(active)-1] {
			if active[len(active)-1].openAt >= 0 {
				l.after = append(l.after, chunkEnd)
			}
		}
	}
}

func (e *element) startTag() string {
	tag := string(textout.AppendChunkElement(nil, e.label))
	if e.started {
		return tag + ` part="rest">`
	}
	return tag + ">"
}
