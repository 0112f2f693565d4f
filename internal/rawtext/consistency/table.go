package consistency

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
)

// String gives the file, the sentence's byte offset and own name, and the word from 1.
func (p Place) String() string {
	if p.ID != "" {
		return fmt.Sprintf("%s@%d (%s) word %d", p.Source, p.Offset, p.ID, p.Word+1)
	}
	return fmt.Sprintf("%s@%d word %d", p.Source, p.Offset, p.Word+1)
}

func (f Finding) kind() string {
	if f.Listed {
		return "always split"
	}
	return "inconsistent"
}

// TSV returns a table with a row for each form.
func TSV(findings []Finding) ([]byte, error) {
	rows := [][]string{{"string", "finding", "words", "count", "places"}}
	for _, f := range findings {
		for _, form := range f.Forms {
			var places []string
			for _, p := range form.Places {
				places = append(places, p.String())
			}
			count := strconv.FormatInt(form.Count, 10)
			rows = append(rows, []string{f.Text, f.kind(), strings.Join(form.Words, " "), count, strings.Join(places, "; ")})
		}
	}
	var text bytes.Buffer
	w := csv.NewWriter(&text)
	w.Comma = '\t'
	err := w.WriteAll(rows)
	return text.Bytes(), err
}

// Describe lists the first findings.
func Describe(findings []Finding, top int) texttable.Table {
	t := texttable.Table{Title: "Strings that are divided in more than one way", Columns: []string{"string", "finding", "forms"}}
	for _, f := range findings[:min(top, len(findings))] {
		var forms []string
		for _, form := range f.Forms {
			forms = append(forms, fmt.Sprintf("%s ×%d", strings.Join(form.Words, " "), form.Count))
		}
		t.Add(f.Text, f.kind(), strings.Join(forms, ", "))
	}
	return t
}
