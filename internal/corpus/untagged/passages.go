package untagged

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/charset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// A passage that is cut off has more than minPassage bytes, and at most maxPassage. The choice looks
// at lookAhead more. Two passages are longer than that, so a piece of a file is cut as the whole is.
const minPassage, maxPassage, lookAhead = 48 << 10, 80 << 10, 8

// passages cuts the text of one document, which is written to it in any parts.
type passages struct {
	sentence.Passage // the next one
	out              *sentence.Sink
	// in is set if the document is a file. Then line and Offset move on with the text.
	in   *lines.Scanner
	line int64
	// atCut, if set, is called before each passage but the first.
	atCut func()

	held []byte
}

func (p *passages) write(text string) {
	for text != "" && p.out.Err() == nil {
		n := min(len(text), maxPassage+lookAhead-len(p.held))
		p.held, text = append(p.held, text[:n]...), text[n:]
		if len(p.held) < maxPassage+lookAhead {
			return
		}
		window := string(p.held)
		cut := bestCut(window)
		p.send(window[:cut])
		p.held = append(p.held[:0], window[cut:]...)
		if p.atCut != nil {
			p.atCut()
		}
	}
}

// close sends the rest, which is empty only if the document is.
func (p *passages) close() {
	p.send(string(p.held))
	p.held = p.held[:0]
}

// send passes text on, except for its lines that are damaged.
func (p *passages) send(text string) {
	if p.Start == 0 {
		p.Head = strings.ToValidUTF8(text[:min(len(text), sentence.HeadBytes)], "")
		p.out.Documents++
	}
	if text == "" || utf8.ValidString(text) {
		p.pass(text)
		return
	}
	var set charset.Charset
	if p.in != nil {
		set = p.in.Charset
	}
	start, end := 0, 0
	for line := range strings.Lines(text) {
		end += len(line)
		if utf8.ValidString(line) {
			continue
		}
		if start < end-len(line) {
			p.pass(text[start : end-len(line)])
		}
		p.out.Refuse(p.line, lines.Damage(set).Error(), strings.TrimRight(line, "\r\n"))
		p.advance(line)
		start = end
	}
	if start < end {
		p.pass(text[start:])
	}
}

func (p *passages) pass(text string) {
	next := p.Passage
	next.Text = text
	if p.in != nil {
		next.Width = p.in.Charset.Width
	}
	p.out.AcceptPassage(&next)
	p.advance(text)
}

func (p *passages) advance(text string) {
	p.Start += utf8.RuneCountInString(text)
	if p.in != nil {
		p.Offset += int64(p.in.Charset.Width(text))
		p.line += int64(strings.Count(text, "\n") + strings.Count(text, "\r") - strings.Count(text, "\r\n") - strings.Count(text, "\r\r\n"))
	}
}

// The places to cut, from the worst to the best.
const (
	nowhere = iota
	atCharacter
	atSpace
	atLikelyEnd
	atLineEnd
	atSureEnd
	atBlankLine
)

// bestCut returns the last of the best places to cut a window.
func bestCut(window string) int {
	cut, best := maxPassage, nowhere
	for i := maxPassage; i > minPassage && best < atBlankLine; i-- {
		if last := window[i-1]; best > nowhere && last > ' ' && last < utf8.RuneSelf || !utf8.RuneStart(window[i]) {
			continue
		}
		if rank := rankCut(window[:i], window[i:]); rank > best {
			cut, best = i, rank
		}
	}
	return cut
}

const (
	wideStops = "。！？｡।؟"
	closers   = "」』”’）》〉】〕］｝)]}\"'»"
)

func rankCut(before, after string) int {
	last, _ := utf8.DecodeLastRuneInString(before)
	next, _ := utf8.DecodeRuneInString(after)
	if last == '\r' && (next == '\n' || strings.HasPrefix(after, "\r\n")) {
		return nowhere
	}
	// Only so much is looked back at, which keeps the search linear.
	before = before[len(before)-64:]
	text := strings.TrimRightFunc(before, unicode.IsSpace)
	gap := before[len(text):]
	lineEnd := last == '\n' || last == '\r'
	if lineEnd && (strings.Count(gap, "\n") > 1 || !strings.Contains(gap, "\n") && strings.Count(gap, "\r") > 1) {
		return atBlankLine
	}
	text = strings.TrimRightFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && strings.ContainsRune(closers, r) })
	stop, _ := utf8.DecodeLastRuneInString(text)
	stopped := gap != "" && (stop == '.' || stop == '!' || stop == '?')
	switch {
	case stop >= utf8.RuneSelf && strings.ContainsRune(wideStops, stop) && unicode.IsLetter(next),
		stopped && unicode.IsUpper(next) && (stop != '.' || endsInWholeWord(text[:len(text)-1])):
		return atSureEnd
	case lineEnd:
		return atLineEnd
	case stopped && !endsInTitle(text[:len(text)-1]):
		return atLikelyEnd
	case gap != "":
		return atSpace
	case unicode.IsMark(next):
		return nowhere
	}
	return atCharacter
}

func lastWord(text string) string { return text[strings.LastIndexAny(text, " \t\r\n")+1:] }

// endsInWholeWord reports a last word in lower case that is too long for an abbreviation.
func endsInWholeWord(text string) bool {
	word := lastWord(text)
	return utf8.RuneCountInString(word) > len("approx") && !strings.ContainsFunc(word, func(r rune) bool { return !unicode.IsLower(r) })
}

// endsInTitle reports a last word such as Dr, J or e.g.
func endsInTitle(text string) bool {
	word := lastWord(text)
	first, _ := utf8.DecodeRuneInString(word)
	return len(word) <= len("Prof") && (unicode.IsUpper(first) || strings.Contains(word, "."))
}
