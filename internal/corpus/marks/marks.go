// Package marks recognises what stands around the sentences of a text file: SGML
// tags, comments, rules, ids and the starts of documents. Its functions take trimmed lines.
package marks

import (
	"regexp"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
)

var (
	openingMarkup = regexp.MustCompile(`^<(?:[/!?]?[A-Za-z][\w:.-]*(?:` + lines.Space + `[^<>]*)?/?|!--.*--)>`)
	closingMarkup = regexp.MustCompile(`^</[A-Za-z][\w:.-]*>$`)
	// MarkupID finds the name in the tag that opens a sentence.
	MarkupID = regexp.MustCompile(`(?i)^<(?:s|su|seg|segment|sentence)` + lines.Space + `(?:[^<>]*\s)?(?:xml:id|id|n)\s*=\s*["']?([^"'\s>]+)`)
	// SentenceTag matches the tag that opens a sentence.
	SentenceTag = regexp.MustCompile(`(?i)^<(?:s|su|seg|segment|sentence)(?:>|` + lines.Space + `)`)
	commentID   = regexp.MustCompile(`^#\s*(?:sent_id|id)\s*[=:\s]\s*(\S.*)`)
)

// IsMarkup reports whether a line begins and ends with SGML tags.
func IsMarkup(line string) bool {
	return strings.HasPrefix(line, "<") && strings.HasSuffix(line, ">") && openingMarkup.MatchString(line)
}

// StripMarkup returns what stands between the SGML tags at either end of a
// line, and the id of a sentence tag among them: "(S …)" and "7" for
// "<S ID=7>(S …)</S>". A word such as <unk>/NN is no markup.
func StripMarkup(line string) (inner, id string) {
	enclosed := strings.HasSuffix(line, ">")
	for strings.HasPrefix(line, "<") {
		tag := openingMarkup.FindString(line)
		rest := line[len(tag):]
		if tag == "" || !enclosed && rest == lines.Trim(rest) && !SentenceTag.MatchString(tag+" ") {
			break
		}
		if !enclosed && rest != "" && strings.IndexByte("/_", rest[0]) >= 0 {
			break
		}
		if m := MarkupID.FindStringSubmatch(tag); m != nil {
			id = m[1]
		}
		line = lines.Trim(rest)
	}
	for strings.HasSuffix(line, ">") {
		start := strings.LastIndexByte(line, '<')
		if start < 0 || !closingMarkup.MatchString(line[start:]) {
			break
		}
		line = lines.Trim(line[:start])
	}
	return line, id
}

// Unwrapped returns the tagged text that a line of markup encloses. Any other
// line, such as a <title>, stays as it is.
func Unwrapped(line string, separator byte) string {
	if !IsMarkup(line) {
		return line
	}
	if inner, _ := StripMarkup(line); strings.IndexByte(inner, separator) >= 0 && SentenceTag.MatchString(line) {
		return inner
	}
	return line
}

// IsComment reports whether a line that is no sentence is a remark, as in
// "# text", CKIP's "%% header" and the Penn Treebank's "*x* notice *x*".
func IsComment(line string) bool {
	return strings.HasPrefix(line, "#") || strings.HasPrefix(line, "%%") ||
		strings.HasPrefix(line, ";;") || strings.HasPrefix(line, "*x*") || IsRule(line)
}

// IsRule reports whether a line is a row of one sign, such as =====.
func IsRule(line string) bool {
	return len(line) >= 4 && strings.IndexByte("=-*", line[0]) >= 0 && strings.Count(line, line[:1]) == len(line)
}

// IDInComment returns the 7 of "# sent_id = 7", or nothing.
func IDInComment(line string) string {
	if !strings.Contains(line[:min(len(line), 16)], "id") {
		return ""
	}
	if id, usual := strings.CutPrefix(line, "# sent_id = "); usual && id != "" && id[0] > ' ' {
		return id
	}
	if m := commentID.FindStringSubmatch(line); m != nil {
		return m[1]
	}
	return ""
}

const docStart = "-DOCSTART-"

// IsDocStart reports the row that parts the documents of CoNLL-2003.
func IsDocStart(text string) bool {
	const n = len(docStart)
	return len(text) >= n && strings.EqualFold(text[:n], docStart) && (len(text) == n || text[n] <= ' ' || lines.Trim(text[n:]) != text[n:])
}

var peoplesDailyID = regexp.MustCompile(`^\d{8}-\d\d-\d{3}-\d{3}(?:/[mM])?$`)

// IsPeoplesDailyID reports a field such as 19980101-01-001-001/m.
func IsPeoplesDailyID(field string) bool {
	return len(field) > 18 && field[8] == '-' && peoplesDailyID.MatchString(field)
}

// HasSinicaHeader reports a line that starts as "#1:1.[4257]" does.
func HasSinicaHeader(text string) bool {
	return len(text) > 1 && text[0] == '#' && lines.IsDigit(text[1])
}

var lobReference = regexp.MustCompile(`^` + lines.Space + `*([A-Za-z]\d\d)` + lines.Space + `*(\d+)(?:$|` + lines.Space + `)`)

// CutReference returns the reference that starts a line, and the rest.
func CutReference(line string) (id, rest string) {
	m := lobReference.FindStringSubmatch(line[:min(len(line), 40)])
	if m == nil {
		return "", line
	}
	return m[1] + " " + m[2], line[len(m[0]):]
}

// OpensMarkup reports whether text starts with an SGML tag.
func OpensMarkup(text []byte) bool { return openingMarkup.Match(text) }

// IsSentenceEnd reports a line that is the tag which closes a sentence.
func IsSentenceEnd(text string) bool {
	return strings.HasPrefix(text, "</") && SentenceTag.MatchString("<"+text[2:]) && IsElement(text)
}

// IsElement reports a line that is one SGML tag.
func IsElement(text string) bool {
	return IsMarkup(text) && strings.Count(text, "<") == 1 || strings.HasPrefix(text, "<!--") && strings.HasSuffix(text, "-->")
}
