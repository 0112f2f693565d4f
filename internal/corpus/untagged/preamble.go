package untagged

import (
	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
)

// Preamble returns the first line of what looks tagged from there on, if running text stands above it.
func Preamble(h *format.Head) (first lines.Line, found bool) {
	// The best place has the most plain lines above it and tagged ones below, so the lowest sum of these.
	sum, lowest := 0, 0
	h.Scan(func(in *lines.Scanner) {
		for in.Scan() {
			text := lines.Trim(in.Line.Text)
			if text == "" || marks.IsRule(text) {
				continue
			}
			m := measure([]string{text})
			tagged := m.tokenRows > 0 && (m.tableRows > 0 || m.words < 5) || m.labels > 0 && 2*m.labels >= m.words
			opens := marks.IsMarkup(text) || marks.IDInComment(text) != ""
			if (tagged || opens) && sum < lowest {
				first, lowest, found = in.Line, sum, true
			}
			if tagged {
				sum++
			} else if !opens && (!found || sum < lowest || m.words > 3 && !marks.IsComment(text)) {
				sum--
			}
		}
	})
	return first, found && sum > lowest+1
}
