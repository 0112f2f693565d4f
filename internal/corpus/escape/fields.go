package escape

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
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

// WrittenColumns follow CSVHeader if the input has a text, offsets or metadata.
const WrittenColumns = ",start,end,text,language,meta"

// IsCSVHeader reports the columns of the project's own CSV files.
func IsCSVHeader(names []string) bool {
	return strings.TrimSuffix(strings.Join(names, ","), WrittenColumns) == CSVHeader
}

var (
	spaces     = strings.NewReplacer(" ", `\s`, "\t", `\t`, "\n", `\n`, "\r", `\r`, "|", `\p`, `\`, `\\`)
	undoSpaces = strings.NewReplacer(`\s`, " ", `\t`, "\t", `\n`, "\n", `\r`, "\r", `\p`, "|", `\\`, `\`, `\u00A0`, "\u00A0")
)

// AppendSpaces appends the value of CoNLL-U's SpacesAfter.
func AppendSpaces(dst []byte, s string) []byte { return InCell.Append(dst, spaces.Replace(s)) }

// UndoSpaces is the inverse of AppendSpaces.
func UndoSpaces(s string) string { return undoSpaces.Replace(Undo(s)) }

var inName = regexp.MustCompile(`_x[0-9A-F]{4,6}_`)

// AppendName appends any key as the name of an XML attribute, in which _x0020_ stands for a space. id is not such a name.
func AppendName(dst []byte, key string) []byte {
	for i, r := range key {
		plain := r < utf8.RuneSelf && unicode.IsLetter(r) || r == '_' && !strings.HasPrefix(key[i:], "_x") ||
			i > 0 && ('0' <= r && r <= '9' || r == '-' || r == '.')
		if plain && (i > 0 || !strings.EqualFold(key, "id")) {
			dst = append(dst, byte(r))
		} else {
			dst = fmt.Appendf(dst, "_x%04X_", r)
		}
	}
	return dst
}

// UndoName is the inverse of AppendName.
func UndoName(name string) string {
	if !strings.Contains(name, "_x") {
		return name
	}
	return inName.ReplaceAllStringFunc(name, func(e string) string {
		code, _ := strconv.ParseInt(e[2:len(e)-1], 16, 32)
		return string(rune(code))
	})
}
