package escape

import (
	"encoding/csv"
	"encoding/xml"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestSpreadsheetCells(t *testing.T) {
	for text, want := range map[string]string{
		"=SUM(A1)": "'=SUM(A1)", "-1": "'-1", "@me": "'@me", "'-1": "''-1", "007": "'007", "1/2": "'1/2", "true": "'true", "1,000": `"'1,000"`,
		"'s": "'s", "1990": "1990", "3.5": "3.5", "1st": "1st", "New York": "New York", `"`: `""""`, "書": "書", "a\nb": `a\u{a}b`,
	} {
		if got := string(AppendCSV(nil, text)); got != want {
			t.Errorf("%q gave %s, want %s", text, got, want)
		}
	}
}

func FuzzCellsReadBack(f *testing.F) {
	for _, seed := range []string{"", " a  b ", "'=1", `<"&>,`, "\uFFFF\x00", `\u{20}`, "\t-"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) {
			t.Skip()
		}
		row, err := csv.NewReader(strings.NewReader(string(AppendCSV(nil, text)))).Read()
		if err != nil || len(row) != 1 || UndoSpreadsheet(row[0]) != text || strings.ContainsAny(row[0][:1], "=+-@") {
			t.Errorf("CSV gave %q, %v", row, err)
		}
		var content string
		if err := xml.Unmarshal(append(AppendXML([]byte("<a>"), text), "</a>"...), &content); err != nil || Undo(content) != text {
			t.Errorf("XML gave %q, %v", content, err)
		}
	})
}
