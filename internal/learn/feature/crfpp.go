package feature

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var macro = regexp.MustCompile(`^%x\[\s*([-+]?\d{1,9})\s*,\s*(\d{1,9})\s*\]`)

// addCRFPP adds the templates of a CRF++ template file.
func (s *Set) addCRFPP(text string) error {
	s.NoTransitions = true
	number := 0
	for line := range strings.Lines(text) {
		number++
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' {
			continue
		}
		if err := s.addLine(line); err != nil {
			return fmt.Errorf("--templates: line %d: %q: %w", number, line, err)
		}
	}
	if len(s.Templates) == 0 {
		return errors.New("--templates: the file has no unigram template (add a line such as U00:%x[0,1])")
	}
	return nil
}

func (s *Set) addLine(line string) error {
	if line[0] != 'U' && line[0] != 'B' {
		return errors.New("not a template (start it with U or B, or with # for a comment)")
	}
	t, err := macros(line)
	switch {
	case err != nil:
		return err
	case line[0] == 'B' && len(t) > 0:
		return errors.New("a bigram template cannot hold macros (change its B to U, and keep a line with B alone)")
	case line[0] == 'B':
		s.NoTransitions = false
		return nil
	}
	if s.addTemplate(t); len(s.Templates) > MaxTemplates {
		return fmt.Errorf("more than %d templates (remove some)", MaxTemplates)
	}
	return nil
}

// macros returns the cells that the macros %x[row,column] of a line name.
func macros(line string) (Template, error) {
	var t Template
	for at := strings.IndexByte(line, '%'); at >= 0; at = strings.IndexByte(line, '%') {
		m := macro.FindStringSubmatch(line[at:])
		if m == nil {
			return nil, errors.New("faulty macro (write it as %x[row,column], such as %x[-1,0])")
		}
		row, _ := strconv.Atoi(m[1]) // the pattern lets only short numbers pass
		column, _ := strconv.Atoi(m[2])
		switch {
		case column > Tag:
			return nil, fmt.Errorf("there is no column %d (use 0 for the word or 1 for the tag)", column)
		case row < -Reach || row > Reach:
			return nil, fmt.Errorf("row %d is too far away (use -%d to %d)", row, Reach, Reach)
		case len(t) == MaxCells:
			return nil, fmt.Errorf("more than %d macros (split the template)", MaxCells)
		}
		t = append(t, Cell{column, row})
		line = line[at+len(m[0]):]
	}
	return t, nil
}
