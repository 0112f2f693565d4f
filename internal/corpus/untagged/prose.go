package untagged

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// Text is a file that is one document. It is also what a file may be that no other format has read.
var Text = format.Format{Names: []string{format.Raw}, Layout: &Layout{}, OnRequest: true, Propose: proposeText}

var (
	errJSON = &format.NotCorpusError{
		What:   "JSON or a list of values, not running text",
		Remedy: "name the key of its text with --text-column, or those of words and tags with --columns WORDS,TAGS",
	}
	errMarkup = &format.NotCorpusError{
		What: "XML or HTML, in a layout that is not known", Remedy: "save its text without the markup, or its tokens as CoNLL",
	}
	errTable = &format.NotCorpusError{
		What: "a table, not running text", Remedy: "give it a header, and name the column of its text with --text-column",
	}
	// ErrTags says that a file has tags, which no format has been able to read.
	ErrTags = &format.NotCorpusError{
		What: "text with tags or code in it, in a layout that is not known", Doubtful: true,
		Remedy: "save it as word/TAG, CoNLL or CSV, or name its --format, which is raw for running text",
	}
)

func proposeText(h *format.Head) (format.Layout, error) {
	asked := h.Format == format.Raw
	switch m := measureHead(h); {
	case len(h.All) > 0 && h.All[0].Cells != nil:
		return nil, errTable
	case valueStart.MatchString(m.start) || 2*m.objects > m.lines:
		return nil, errJSON
	case m.isMarkup():
		return nil, errMarkup
	case m.hasLabels() && (!asked || 4*m.tags > m.labels) || m.tokenRows >= 2 && 2*m.tokenRows > m.lines:
		return nil, ErrTags
	case !asked && m.lines > 1 && 10*m.tableRows >= 9*m.lines:
		return nil, errTable
	case !asked && h.Structured:
		return nil, format.ErrOther
	}
	return &Layout{Format: format.Raw}, nil
}

// IsSurelyText reports whether the lines of a file are long or end as sentences do, where a token's row has few fields.
func IsSurelyText(h *format.Head) bool {
	m := measureHead(h)
	return m.words >= 4*m.lines || 2*m.stopped > m.lines
}

// measures are what tells running text from annotation.
type measures struct {
	start        string // the first bytes that are no line ends
	lines, words int
	labels       int // short names that a sign joins on, as in dog/NN, <NN> and pos=NN
	tags         int // those that are common tags, are in capitals, or stand in angle brackets
	elements     int // the ends of elements
	stopped      int // lines that end in a word and a stop
	objects      int // lines that start as JSON does
	// tokenRows are short lines with a tag among their fields, and tableRows lines with cells or a count.
	tokenRows, tableRows int
}

func measureHead(h *format.Head) measures {
	return format.Once(h, func(h *format.Head) (m measures) {
		h.Scan(func(in *lines.Scanner) {
			for in.Scan() {
				m.add(in.Line.Text)
			}
		})
		return m
	})
}

func measure(texts []string) (m measures) {
	for _, text := range texts {
		m.add(text)
	}
	return m
}

const quoted = `u?(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')`

var (
	valueStart  = regexp.MustCompile(`^[\[(\s]*(?:\{\s*(?:\}|["'][^"']*["']\s*:)|[\[(]\s*` + quoted + `\s*(?:,\s*u?["'\d]|\]\]*$))`)
	markupStart = regexp.MustCompile(`(?i)^<(?:\?xml|!doctype|!--|html)`)
)

func (m measures) isMarkup() bool {
	return markupStart.MatchString(m.start) || m.elements > 0 && m.start[0] == '<' || m.elements > 3 && 30*m.elements > m.words
}

func (m measures) hasLabels() bool { return m.labels > 2 && 5*m.labels >= m.words }

func (m *measures) add(line string) {
	line = lines.Trim(line)
	if line == "" {
		return
	}
	if len(m.start) < 4<<10 {
		m.start += line[:min(len(line), 4<<10)]
	}
	m.lines++
	m.elements += strings.Count(line, "</") + strings.Count(line, "/>")
	fields, tags, numbered := 0, 0, false
	for field := range strings.FieldsFuncSeq(line, lines.IsSpace) {
		m.words += countWords(field)
		m.addLabels(field)
		numbered = numbered || lines.IsNumber(field)
		for piece := range strings.FieldsFuncSeq(field, func(r rune) bool { return r < utf8.RuneSelf && strings.ContainsRune(`,;"'()`, r) }) {
			if isTag(piece) {
				tags++
			}
			fields++
		}
	}
	if tags > 0 && (fields <= 16 || 4*tags > fields) && (strings.ContainsFunc(line, isNoCapital) || fields == 2 && tags == 1) {
		m.tokenRows++
	}
	if text := strings.TrimRight(line, ".!?"); len(text) > 2 && text != line && unicode.IsLetter(rune(text[len(text)-1])) {
		m.stopped++
	}
	if brackets := strings.Count(line, "("); line[0] == '(' && 3*brackets > fields {
		m.labels, m.tags = m.labels+brackets, m.tags+brackets // a tree
	}
	if strings.HasPrefix(line, `{"`) {
		m.objects++
	}
	if strings.Contains(line, "\t") || hasBareSeparator(line) || numbered && fields <= 4 && !strings.ContainsAny(line, ".!?。，") {
		m.tableRows++
	}
}

func isNoCapital(r rune) bool { return unicode.IsLetter(r) && !unicode.IsUpper(r) }

// hasBareSeparator reports a comma or semicolon with no space after it, in a script that has spaces.
func hasBareSeparator(line string) bool {
	i := strings.IndexAny(line, ",;")
	if i < 0 || i+1 == len(line) {
		return false
	}
	last, _ := utf8.DecodeLastRuneInString(line[:i])
	return line[i+1] != ' ' && !isUnspaced(last)
}

func isUnspaced(r rune) bool {
	return r >= 0xE00 && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer)
}

// countWords takes two characters for a word in the scripts that have no spaces.
func countWords(text string) (n int) {
	unspaced, inWord := 0, false
	for _, r := range text {
		switch {
		case lines.IsSpace(r):
			inWord = false
		case isUnspaced(r):
			unspaced++
		case !inWord:
			n, inWord = n+1, true
		}
	}
	return n + unspaced/2
}

// addLabels counts the short names that follow a sign, unless the field is an address.
func (m *measures) addLabels(field string) {
	if !strings.ContainsAny(field, `/_|=<\(^#`) || strings.Contains(field, "://") || strings.HasPrefix(field, "www.") {
		return
	}
	const mostInAField = 3 // a path has many
	n := 0
	for i := range len(field) - 1 {
		c := field[i]
		if c != '<' && (i == 0 || strings.IndexByte(`/_|=\(^#`, c) < 0) {
			continue
		}
		rest := field[i+1:]
		length := strings.IndexFunc(rest+" ", func(r rune) bool { return !unicode.IsLetter(r) })
		label, longest := rest[:length], 8
		if c == '(' {
			longest = 3 // a longer one is a gloss
		}
		if label != "" && (lines.IsLetter(label[0]) && length <= longest || isTag(label)) {
			n++
			if c == '<' || isTag(label) || rows.IsCapitals(label) {
				m.tags++
			}
		}
	}
	m.labels += min(n, mostInAField)
}

// isTag reports a field that running text seldom has: a common tag in capitals, a chunk tag, or a placeholder.
func isTag(field string) bool {
	switch {
	case field == "_" || field == "O" || len(field) > 3 && field == strings.ToUpper(field) && sentence.IsChunkTag(field):
		return true
	case len(field) <= 12 && (strings.HasSuffix(field, "詞") || field == "記号") || strings.Contains(field, "詞-"):
		return true
	}
	return len(field) > 1 && 'A' <= field[1] && field[1] <= 'Z' && rows.KnownPart([]string{field}) == 1
}

// holdsTags reports values that are made of tags, or are lists of tokens that have them.
func holdsTags(values []string) bool {
	var tags []string
	all := 0
	for _, value := range values {
		for piece := range strings.FieldsFuncSeq(value, func(r rune) bool { return !unicode.IsLetter(r) }) {
			all++
			if len(piece) > 1 && isTag(piece) {
				tags = append(tags, piece)
			}
		}
	}
	share := 0.6
	if len(values) > 0 && (values[0][0] == '[' || values[0][0] == '{') {
		share = 0.04
	}
	return float64(len(tags)) >= share*float64(all) && len(slices.Compact(slices.Sorted(slices.Values(tags)))) > 2
}
