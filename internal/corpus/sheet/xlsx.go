// Package sheet reads the rows of an XLSX workbook.
package sheet

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"

	"github.com/chunkbeam/chunkbeam/internal/corpus/unpack"
)

// The limits of a sheet. Excel has the same for rows.
const (
	MaxColumns = 1024
	MaxRows    = 1 << 20
)

// Sheet is one table of a workbook.
type Sheet struct {
	Name   string
	member unpack.Member
	*book
}

// book is what the sheets of a workbook share.
type book struct {
	shared []string
	dates  []bool // by style
	epoch  time.Time
}

func find(members []unpack.Member, name string) int {
	return slices.IndexFunc(members, func(m unpack.Member) bool { return m.Name == name })
}

const workbookName = "xl/workbook.xml"

// IsWorkbook reports whether the members of a zip file make an XLSX workbook.
func IsWorkbook(members []unpack.Member) bool { return find(members, workbookName) >= 0 }

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged: %w (save it again, or as CSV)", err)
}

func decode(members []unpack.Member, name string, into any) error {
	i := find(members, name)
	if i < 0 {
		return nil
	}
	content, err := members[i].Open()
	if err == nil {
		if err = xml.NewDecoder(content).Decode(into); err == nil {
			_, err = io.Copy(io.Discard, content) // the checksum is at the end
		}
	}
	return err
}

// richText is a string, whole or in runs of one style. Its phonetic guide is left out.
type richText struct {
	Text string   `xml:"t"`
	Runs []string `xml:"r>t"`
}

var escaped = regexp.MustCompile(`(?:_x[0-9A-Fa-f]{4}_)+`)

func (t richText) String() string { return unescape(t.Text + strings.Join(t.Runs, "")) }

// unescape undoes _x000D_ and its like, which spell units of UTF-16.
func unescape(text string) string {
	return escaped.ReplaceAllStringFunc(text, func(run string) string {
		var units []uint16
		for ; run != ""; run = run[len("_x0000_"):] {
			unit, _ := strconv.ParseUint(run[2:6], 16, 16)
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	})
}

// Sheets lists the sheets of a workbook in the order of their tabs.
func Sheets(members []unpack.Member) ([]Sheet, error) {
	var listed struct {
		Properties struct {
			From1904 string `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name string `xml:"name,attr"`
			ID   string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		Links []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	var table struct {
		Strings []richText `xml:"si"`
	}
	err := errors.Join(decode(members, workbookName, &listed), decode(members, "xl/_rels/workbook.xml.rels", &links))
	if err != nil {
		return nil, damaged(err)
	}
	// A part is found by its id, or by the last word of its type.
	targets := map[string]string{"sharedStrings": "xl/sharedStrings.xml", "styles": "xl/styles.xml"}
	for _, link := range links.Links {
		targets[link.ID] = path.Join("xl", link.Target)
		if path.IsAbs(link.Target) {
			targets[link.ID] = link.Target[1:]
		}
		targets[path.Base(link.Type)] = targets[link.ID]
	}
	var looks styles
	if err := errors.Join(decode(members, targets["sharedStrings"], &table), decode(members, targets["styles"], &looks)); err != nil {
		return nil, damaged(err)
	}
	b := &book{dates: looks.dates(), epoch: time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)}
	if from1904, _ := strconv.ParseBool(listed.Properties.From1904); from1904 {
		b.epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	for _, text := range table.Strings {
		b.shared = append(b.shared, text.String())
	}
	var sheets []Sheet
	for _, s := range listed.Sheets {
		i := find(members, targets[s.ID])
		if i < 0 {
			return nil, damaged(fmt.Errorf("the sheet %q is missing", s.Name))
		}
		sheets = append(sheets, Sheet{s.Name, members[i], b})
	}
	return sheets, nil
}

type row struct {
	Number int `xml:"r,attr"`
	Cells  []struct {
		Place  string   `xml:"r,attr"`
		Type   string   `xml:"t,attr"`
		Style  int      `xml:"s,attr"`
		Value  string   `xml:"v"`
		Inline richText `xml:"is"`
	} `xml:"c"`
}

// columnOf returns the 3 of C20, or 0.
func columnOf(place string) (column int) {
	for i := 0; i < min(len(place), 3) && 'A' <= place[i] && place[i] <= 'Z'; i++ {
		column = 26*column + int(place[i]-'A') + 1
	}
	return column
}

// Open returns what gives the cells of each row in turn, and then io.EOF. It ends the reading of any other sheet.
func (s Sheet) Open() (func() ([]string, error), error) {
	content, err := s.member.Open()
	if err != nil {
		return nil, err
	}
	d := xml.NewDecoder(content)
	var next *row
	given, width := 0, 0
	return func() ([]string, error) {
		for next == nil {
			token, err := d.Token()
			if e, ok := token.(xml.StartElement); ok && e.Name.Local == "row" {
				next = &row{}
				err = d.DecodeElement(next, &e)
			} else if ok && e.Name.Local == "dimension" && len(e.Attr) > 0 {
				_, last, _ := strings.Cut(e.Attr[0].Value, ":")
				width = min(columnOf(last), MaxColumns)
			}
			if err == io.EOF { //nolint:errorlint // a wrapped EOF is a failure
				return nil, err
			} else if err != nil {
				return nil, damaged(err)
			}
		}
		given++
		if given < min(next.Number, MaxRows) {
			return nil, nil // an empty row is not stored
		}
		cells, err := s.cells(next)
		next, width = nil, max(width, len(cells))
		return append(cells, make([]string, width-len(cells))...), err
	}, nil
}

func (s Sheet) cells(r *row) (cells []string, err error) {
	column := 0
	for _, c := range r.Cells {
		column = max(columnOf(c.Place), column+1)
		text := c.Value
		switch c.Type {
		case "", "n":
			text = s.number(text, c.Style)
		case "d":
			text = strings.TrimSuffix(strings.Replace(strings.TrimSuffix(text, "Z"), "T", " ", 1), " 00:00:00")
		case "str":
			text = unescape(text)
		case "inlineStr":
			text = c.Inline.String()
		case "b":
			text = strings.ToUpper(strconv.FormatBool(text == "1"))
		case "s":
			i, err := strconv.Atoi(text)
			if err != nil || i < 0 || i >= len(s.shared) {
				return nil, damaged(fmt.Errorf("cell %s refers to a string that is missing", c.Place))
			}
			text = s.shared[i]
		}
		if text != "" && column > MaxColumns {
			return nil, fmt.Errorf("cell %s lies beyond the limit of %d columns", c.Place, MaxColumns)
		} else if text != "" {
			cells = append(append(cells, make([]string, column-1-len(cells))...), text)
		}
	}
	return cells, nil
}
