package escape

import (
	"regexp"
	"strings"
	"unicode/utf8"
)

// AppendField appends s as a cell between tabs or commas. A single space within it stays.
func AppendField(dst []byte, s string) []byte {
	for {
		i := strings.IndexByte(s, ' ')
		if i <= 0 || i == len(s)-1 || s[i+1] == ' ' {
			return InCell.Append(dst, s)
		}
		dst, s = append(InCell.Append(dst, s[:i]), ' '), s[i+1:]
	}
}

var entities = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "\uFFFE", Open+"fffe}", "\uFFFF", Open+"ffff}")

// AppendXML is AppendField for the text or an attribute of an XML element.
func AppendXML(dst []byte, s string) []byte {
	start := len(dst)
	dst = AppendField(dst, s)
	for _, c := range dst[start:] {
		if c == '&' || c == '<' || c == '>' || c == '"' || c == 0xEF {
			return append(dst[:start], entities.Replace(string(dst[start:]))...)
		}
	}
	return dst
}

// CSVHeader is the first row of the project's own CSV files.
const CSVHeader = "source,offset,document,id,token,word,tag,lemma,chunk,confidence"

// AppendCSV appends s as a cell that a spreadsheet takes for text. UndoSpreadsheet
// gives s back from the unquoted cell.
func AppendCSV(dst []byte, s string) []byte {
	start := len(dst)
	dst = AppendField(dst, Spreadsheet(s))
	for _, c := range dst[start:] {
		if c == ',' || c == '"' || c == ';' {
			return AppendQuoted(dst[:start], string(dst[start:]))
		}
	}
	return dst
}

// AppendQuoted appends s in the quotes of CSV.
func AppendQuoted(dst []byte, s string) []byte {
	return append(append(append(dst, '"'), strings.ReplaceAll(s, `"`, `""`)...), '"')
}

// Spreadsheet puts an apostrophe before text that a spreadsheet would run as a
// formula, as it would =SUM(A1) and -1, or respell, as it would 007, 1/2 and true.
func Spreadsheet(s string) string {
	if isInterpreted(strings.TrimLeft(s, "'")) {
		return "'" + s
	}
	return s
}

// UndoSpreadsheet is the inverse of AppendCSV.
func UndoSpreadsheet(cell string) string {
	if cell = Undo(cell); strings.HasPrefix(cell, "'") && isInterpreted(strings.TrimLeft(cell, "'")) {
		return cell[1:]
	}
	return cell
}

var (
	numeric     = regexp.MustCompile(`^[$(.]?[0-9][0-9.,:/ %)-]*([eE][+-]?[0-9]+)?$`)
	plainNumber = regexp.MustCompile(`^(0|[1-9][0-9]{0,10})(\.[0-9]{0,3}[1-9])?$`)
)

func isInterpreted(s string) bool {
	switch first, _ := utf8.DecodeRuneInString(s); first {
	case '=', '+', '-', '@', '\t', '\r', '＝', '＋', '－', '＠':
		return true
	case '$', '(', '.', '0', '1', '2', '3', '4', '5', '6', '7', '8', '9':
		return len(s) > 1 && numeric.MatchString(s) && !plainNumber.MatchString(s)
	}
	return strings.EqualFold(s, "true") || strings.EqualFold(s, "false")
}
