package notation

import (
	"regexp"
	"strings"
)

// Furniture is what stands between sentences: SGML, comments and rules. The
// functions here take trimmed lines.

var (
	openingMarkup = regexp.MustCompile(`^<(?:[/!?]?[A-Za-z][\w:.-]*(?:` + space + `[^<>]*)?/?|!--.*--)>`)
	closingMarkup = regexp.MustCompile(`^</[A-Za-z][\w:.-]*>$`)
	markupID      = regexp.MustCompile(`(?i)^<(?:s|su|seg|segment|sentence)` + space + `(?:[^<>]*\s)?(?:id|n)\s*=\s*["']?([^"'\s>]+)`)
	sentenceTag   = regexp.MustCompile(`(?i)^<(?:s|su|seg|segment|sentence)(?:>|` + space + `)`)
	commentID     = regexp.MustCompile(`^#\s*(?:sent_id|id)\s*[=:\s]\s*(\S.*)`)
)

// isMarkup reports whether a line begins and ends with SGML tags.
func isMarkup(line string) bool {
	return strings.HasPrefix(line, "<") && strings.HasSuffix(line, ">") && openingMarkup.MatchString(line)
}

// stripMarkup returns what stands between the SGML tags at either end of a
// line, and the id of a sentence tag among them: "(S …)" and "7" for
// "<S ID=7>(S …)</S>". A word such as <unk>/NN is no markup.
func stripMarkup(line string) (inner, id string) {
	enclosed := strings.HasSuffix(line, ">")
	for strings.HasPrefix(line, "<") {
		tag := openingMarkup.FindString(line)
		rest := line[len(tag):]
		if tag == "" || !enclosed && rest == trim(rest) && !sentenceTag.MatchString(tag+" ") {
			break
		}
		if !enclosed && rest != "" && strings.IndexByte("/_", rest[0]) >= 0 {
			break
		}
		if m := markupID.FindStringSubmatch(tag); m != nil {
			id = m[1]
		}
		line = trim(rest)
	}
	for strings.HasSuffix(line, ">") {
		start := strings.LastIndexByte(line, '<')
		if start < 0 || !closingMarkup.MatchString(line[start:]) {
			break
		}
		line = trim(line[:start])
	}
	return line, id
}

// unwrapped returns the tagged text that a line of markup encloses. Any other
// line, such as a <title>, stays as it is.
func unwrapped(line string, separator byte) string {
	if !isMarkup(line) {
		return line
	}
	if inner, _ := stripMarkup(line); strings.IndexByte(inner, separator) >= 0 && sentenceTag.MatchString(line) {
		return inner
	}
	return line
}

// isComment reports whether a line that is no sentence is a remark, as in
// "# text", CKIP's "%% header" and the Penn Treebank's "*x* notice *x*".
func isComment(line string) bool {
	return strings.HasPrefix(line, "#") || strings.HasPrefix(line, "%%") ||
		strings.HasPrefix(line, ";;") || strings.HasPrefix(line, "*x*") || isRule(line)
}

// isRule reports whether a line is a row of one sign, such as =====.
func isRule(line string) bool {
	return len(line) >= 4 && strings.IndexByte("=-*", line[0]) >= 0 && strings.Count(line, line[:1]) == len(line)
}

// idInComment returns the 7 of "# sent_id = 7", or nothing.
func idInComment(line string) string {
	if !strings.Contains(line[:min(len(line), 16)], "id") {
		return ""
	}
	if m := commentID.FindStringSubmatch(line); m != nil {
		return m[1]
	}
	return ""
}
