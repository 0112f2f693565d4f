package columns

import (
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
)

// commonCount returns the most usual number of cells, and the share of lines that have it.
func (d *detector) commonCount(split func(format.SampleLine) []string) (count int, share float64) {
	seen := map[int]int{}
	for _, l := range d.lines {
		n := len(split(l))
		// Later rows win a tie, since the first may be a title.
		seen[n]++
		if seen[n] > seen[count] || seen[n] == seen[count] && n > 1 {
			count = n
		}
	}
	return count, float64(seen[count]) / float64(len(d.lines))
}

// findSeparator sets how the lines are cut, and returns the share of them that are then rows.
func (d *detector) findSeparator() float64 {
	if d.Given {
		count, share := d.commonCount(func(l format.SampleLine) []string { return l.Cells })
		d.Format, d.Separator, d.Count = format.CSV, ',', count
		return share
	}
	split := func(l format.SampleLine) []string { return l.Fields }
	count, share := d.commonCount(split)
	d.Separator, d.Count = ' ', count
	if rows.Share(d.lines, func(l format.SampleLine) bool { return strings.Contains(l.Trimmed, "\t") }) > 0.5 {
		tabbed := func(l format.SampleLine) []string { return strings.Split(strings.TrimRight(l.Text, " "), "\t") }
		if n, fitting := d.commonCount(tabbed); !d.areTabsPadding(tabbed, n, fitting, share) {
			d.Separator, d.Count, share, split = '\t', n, fitting, tabbed
			d.Quoted = n > 1 && hasQuotedCells(d.lines, n)
		}
	} else {
		for _, separator := range []byte(",;") {
			s := splitter{Layout: &Layout{Separator: separator}}
			has := func(l format.SampleLine) bool { return strings.IndexByte(l.Trimmed, separator) >= 0 }
			if rows.Share(d.lines, has) < 0.8 {
				continue
			}
			n, fitting := d.commonCount(func(l format.SampleLine) []string { s.quoted(l.Trimmed); return s.cells })
			if n > 1 && fitting >= 0.8 && (count <= n || share < 0.6) {
				d.Format, d.Separator, d.Quoted, d.Count = format.CSV, separator, true, n
				return fitting
			}
		}
	}
	return max(share, d.findRagged(split))
}

// areTabsPadding reports whether tabs only line columns up, or are mixed with spaces.
func (d *detector) areTabsPadding(split func(format.SampleLine) []string, count int, share, spacedShare float64) bool {
	part := func(column int, test func(string) bool) float64 {
		return rows.Share(d.lines, func(l format.SampleLine) bool {
			cells := split(l)
			return len(cells) == count && test(cells[column])
		}) / share
	}
	empty := func(cell string) bool { return cell == "" }
	padded := count > d.Count && (part(count-1, empty) == 1 || part(1, empty) > 0.5)
	spaced := func(cell string) bool { return strings.Contains(lines.Trim(cell), " ") }
	mixed := count < d.Count && spacedShare >= 0.9 && part(0, spaced) == 0
	return share < spacedShare && share < 0.9 || padded || mixed || part(0, empty) == 1
}

// hasQuotedCells reports whether a file of tabs is quoted as CSV is. In one that is not, a quote is a word.
func hasQuotedCells(sample []format.SampleLine, count int) bool {
	var quoted, bare int
	for _, l := range sample {
		cells := strings.Split(strings.TrimRight(l.Text, " "), "\t")
		for i, cell := range cells {
			switch {
			case len(cell) > 2 && cell[0] == '"' && cell[len(cell)-1] == '"', cell == `"` && i == len(cells)-1 && i+1 < count:
				quoted++
			case cell == `"` && len(cells) >= count && i > 0, cell == `"` && len(cells) == count && quoted == 0:
				bare++
			}
		}
	}
	quoted += rows.Count(joinQuoted(sample), func(l format.SampleLine) bool {
		cells := strings.Split(l.Text, "\t")
		return len(cells) == count && slices.ContainsFunc(cells, func(cell string) bool {
			return strings.Contains(cell, "\n") && cell[0] == '"' && cell[len(cell)-1] == '"'
		})
	})
	return quoted > bare
}

// fixedColumns is how many columns CoNLL-2009 and 2012 have before those of each predicate, and one more.
const fixedColumns = 12

// findRagged allows each sentence its own number of columns if there are many. It returns the share of lines that then fit.
func (d *detector) findRagged(split func(format.SampleLine) []string) float64 {
	fewest, fitting := d.Count, 0
	for i, l := range d.lines {
		n := len(split(l))
		if n >= fixedColumns && (i <= 1 || l.Gap || n == len(split(d.lines[i-1]))) {
			fewest, fitting = min(fewest, n), fitting+1
		}
	}
	if d.Count < fixedColumns || 4*fitting < 3*len(d.lines) {
		return 0
	}
	d.Ragged, d.Last, d.Count = true, len(d.Columns) == 0, fewest
	if d.Last {
		d.Count = fixedColumns
	}
	return float64(fitting) / float64(len(d.lines))
}

// isCareless reports whether a table's writer has left a quote as a cell of its own, where CSV would have it open a cell.
func (d *detector) isCareless() bool {
	s, open := splitter{Layout: &d.Layout}, false
	for _, l := range d.lines {
		if strings.Count(l.Text, `"`)%2 == 0 || strings.Contains(l.Text, `"\""`) {
			continue
		}
		s.plain(l.Text, d.Separator)
		if !open && d.fits(s.cells) && slices.Contains(s.cells, `"`) {
			return true
		}
		open = !open
	}
	return false
}
