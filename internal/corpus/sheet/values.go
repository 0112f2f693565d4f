package sheet

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// TimeOfDay is the layout of a time without a date.
const TimeOfDay = "15:04:05.999999999"

// Time writes a moment in UTC as a person would: 2020-01-31, with 08:30:00 unless it is midnight.
func Time(t time.Time) string {
	return strings.TrimSuffix(t.UTC().Format(time.DateOnly+" "+TimeOfDay), " 00:00:00")
}

// styles is the part of a workbook that says which numbers are dates.
type styles struct {
	Formats []struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	} `xml:"numFmts>numFmt"`
	Cells []struct {
		Format int `xml:"numFmtId,attr"`
	} `xml:"cellXfs>xf"`
}

var literalCode = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

// dates reports for each style whether it shows a date or a time. The numbers are those of ECMA-376, 18.8.30.
func (s *styles) dates() []bool {
	dates, custom := make([]bool, len(s.Cells)), map[int]bool{}
	for _, f := range s.Formats {
		custom[f.ID] = strings.ContainsAny(literalCode.ReplaceAllString(f.Code, ""), "ydhsYDHS")
	}
	for i, c := range s.Cells {
		id := c.Format
		isDate, given := custom[id]
		dates[i] = isDate || !given && (14 <= id && id <= 22 || 27 <= id && id <= 36 || 45 <= id && id <= 47 || 50 <= id && id <= 58)
	}
	return dates
}

// number writes a cell's number as a spreadsheet shows it, to 15 digits, or as the date that it stands for.
func (b *book) number(text string, style int) string {
	x, err := strconv.ParseFloat(text, 64)
	const day, lastDay = 24 * 60 * 60, 3e6
	switch {
	case err != nil:
		return text
	case 0 <= style && style < len(b.dates) && b.dates[style] && 0 <= x && x < lastDay:
		t := time.UnixMilli(b.epoch.UnixMilli() + int64(math.Round(x*day*1000)))
		if x < 1 {
			return t.UTC().Format(TimeOfDay)
		}
		return Time(t)
	case !strings.ContainsAny(text, ".eE"):
		return text
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 14, 64), 64)
	return strconv.FormatFloat(x, 'f', -1, 64)
}
