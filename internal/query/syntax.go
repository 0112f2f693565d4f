package query

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
)

// SyntaxError is a fault in a pattern.
type SyntaxError struct {
	Pattern string
	// Offset is the byte of Pattern at which the fault is.
	Offset int
	Cause  string
}

// Error gives the cause, and below it the pattern with a caret under the fault.
func (e *SyntaxError) Error() string {
	show := func(s string) string { return texttable.Escape(lineBreaks.Replace(s)) }
	indent := strings.Repeat(" ", texttable.Width(show(e.Pattern[:e.Offset])))
	return fmt.Sprintf("%s\n  %s\n  %s^", texttable.Escape(e.Cause), show(e.Pattern), indent)
}

var lineBreaks = strings.NewReplacer("\n", " ", "\r", " ", "\t", " ")

// scanner is what the parsers of both notations share. After the first fault
// it stands at the end of the text, so that every loop ends.
type scanner struct {
	text  string
	at    int
	depth int
	err   *SyntaxError
}

// maxDepth bounds the groups that lie within one another.
const maxDepth = 100

func (s *scanner) fail(at int, format string, args ...any) {
	if s.err == nil {
		s.err = &SyntaxError{s.text, at, fmt.Sprintf(format, args...)}
	}
	s.at = len(s.text)
}

func (s *scanner) rest() string { return s.text[s.at:] }

// before reports whether the next byte is one of chars.
func (s *scanner) before(chars string) bool {
	return s.at < len(s.text) && strings.IndexByte(chars, s.text[s.at]) >= 0
}

func (s *scanner) take(prefix string) bool {
	if !strings.HasPrefix(s.rest(), prefix) {
		return false
	}
	s.at += len(prefix)
	return true
}

// takeMatch takes what an anchored expression matches, and returns its groups.
func (s *scanner) takeMatch(re *regexp.Regexp) []string {
	groups := re.FindStringSubmatch(s.rest())
	if groups != nil {
		s.at += len(groups[0])
	}
	return groups
}

// enter goes one level deeper, until the function that it returns is called.
func (s *scanner) enter() (leave func()) {
	if s.depth++; s.depth > maxDepth {
		s.fail(s.at, "more than %d groups lie within one another", maxDepth)
	}
	return func() { s.depth-- }
}

// alternatives parses a|b|c.
func (s *scanner) alternatives(one func() *node) *node {
	defer s.enter()()
	parts := []*node{one()}
	for s.take("|") {
		parts = append(parts, one())
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return choice(parts...)
}

var counts = regexp.MustCompile(`^\{ *(?:(\d+)|(\d*) *, *(\d*)) *\}`)

// quantifier parses ? * + {n} {n,} {,m} or {n,m} after n. Without one it returns nil.
func (s *scanner) quantifier(n *node) *node {
	switch {
	case s.take("?"):
		return repeat(n, 0, 1)
	case s.take("*"):
		return repeat(n, 0, unbounded)
	case s.take("+"):
		return repeat(n, 1, unbounded)
	case !s.before("{"):
		return nil
	}
	start := s.at
	groups := s.takeMatch(counts)
	if groups == nil {
		s.fail(start, "want a count such as {2}, {2,} or {1,3}")
		return nil
	}
	number := func(digits string, absent int) int {
		if digits == "" {
			return absent
		}
		count, err := strconv.Atoi(digits)
		if err != nil || count > maxSteps {
			s.fail(start, "a count may be at most %d (use * or +)", maxSteps)
			return 0
		}
		return count
	}
	lo, hi := number(groups[1]+groups[2], 0), number(groups[1]+groups[3], unbounded)
	if lo > hi {
		s.fail(start, "the first count is greater than the second")
	}
	return repeat(n, lo, hi)
}
