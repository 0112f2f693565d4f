// Package tagmap learns a many-to-one map between two tagsets from the words
// that two corpora share, so that a model for one can bracket the other. The
// idea is Lee and Chen's. A map is a text table that a person can edit.
package tagmap

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
)

// Map sends tags of one tagset to tags of another. The zero value is empty. It
// is safe for concurrent use.
type Map struct {
	entries []entry
	targets map[string]string
	// folded holds the targets by the upper case of the source tag.
	folded map[string]string
	// words holds the lines that name a word, by the upper case of their tag.
	words map[string]*wordTargets
}

// entry is a line of the table.
type entry struct {
	from, to string // to is empty if nothing is known
	// namesWord says that from is a tag, a space and a word.
	namesWord bool
	// evidence is the further columns, which only people read.
	evidence string
}

func newMap(entries []entry) Map {
	m := Map{entries: entries, targets: map[string]string{}, folded: map[string]string{}, words: map[string]*wordTargets{}}
	for _, e := range entries {
		m.targets[e.from] = e.to
		if upper := strings.ToUpper(e.from); m.folded[upper] == "" {
			m.folded[upper] = e.to
		}
		if tag, word, ok := strings.Cut(e.from, " "); ok && e.namesWord {
			if tag = strings.ToUpper(tag); m.words[tag] == nil {
				m.words[tag] = &wordTargets{byWord: map[string]string{}}
			}
			m.words[tag].add(word, e.to)
		}
	}
	return m
}

// Lookup returns the target of a tag. A tag that the table lacks is tried in
// any letter case, and then in plainer forms: np for np-tl.
func (m Map) Lookup(tag string) (string, bool) {
	if to, ok := m.targets[tag]; ok {
		return to, to != ""
	}
	for tag = strings.ToUpper(tag); tag != ""; tag = plainer(tag) {
		if to := m.folded[tag]; to != "" {
			return to, true
		}
	}
	return "", false
}

// plainer drops Brown's prefix for foreign words, or else the last part of a
// compound tag (np-tl, ppss+md, VC[+NEG]), or else the last character.
func plainer(tag string) string {
	if len(tag) > 3 && strings.EqualFold(tag[:3], "fw-") {
		return tag[3:]
	}
	if i := strings.IndexByte(tag, '['); i > 0 {
		return tag[:i]
	}
	if i := strings.LastIndexAny(tag, "-+|"); i > 0 {
		return tag[:i]
	}
	_, size := utf8.DecodeLastRuneInString(tag)
	return tag[:len(tag)-size]
}

const header = "from\tto\tcount\tshare\trunner-up\tevidence"

// Format returns the map as tab-separated text with a header line. White space
// within a tag is written as its code point, as in \u{20}.
func (m Map) Format() string {
	var out strings.Builder
	out.WriteString(header + "\n")
	for _, e := range m.entries {
		if tag, word, _ := strings.Cut(e.from, " "); e.namesWord {
			out.WriteString(cell(tag) + " " + cell(word) + "\t")
		} else {
			out.WriteString(cell(e.from) + "\t")
		}
		if e.to != "" {
			out.WriteString(cell(e.to))
		}
		if e.evidence != "" {
			out.WriteString("\t" + e.evidence)
		}
		out.WriteByte('\n')
	}
	return out.String()
}

func cell(name string) string { return string(escape.InCell.Append(nil, name)) }

// Parse reads what Format writes. Only the first two columns count, and the
// header is optional; a line without tabs may separate them by spaces. An empty
// target leaves a tag unmapped. A line that starts with # and a space is a
// comment, unless it is a pair of tags.
//
// In a line with tabs, the tag may be followed by a space and a word, as in
// "II to". The line then holds for that word alone, and with the tag * for that
// word whatever its tag. Only a Mapper heeds such lines.
func Parse(text string) (Map, error) {
	var entries []entry
	lines := map[string]int{}
	for i, line := range strings.Split(strings.TrimPrefix(text, "\ufeff"), "\n") {
		fields := strings.Fields(line)
		if len(fields) == 0 || strings.HasPrefix(line, "# ") && len(fields) != 2 {
			continue
		}
		if strings.Contains(line, "\t") {
			fields = strings.SplitN(strings.TrimRight(line, "\r"), "\t", 3)
		} else if len(fields) != 2 {
			return Map{}, fmt.Errorf("line %d: want a tag, a tab and its target, got %.60q", i+1, line)
		}
		from, to := strings.TrimSpace(fields[0]), strings.TrimSpace(fields[1])
		if len(entries) == 0 && from == "from" && to == "to" {
			continue
		}
		if from == "" {
			return Map{}, fmt.Errorf("line %d: the first column has no tag", i+1)
		}
		e := entry{from: escape.Undo(from), to: escape.Undo(to), evidence: strings.Join(fields[2:], "")}
		e.namesWord = strings.Contains(from, " ")
		if earlier, ok := lines[e.from]; ok {
			return Map{}, fmt.Errorf("line %d: the tag %q already has a target on line %d (keep one)", i+1, from, earlier)
		}
		entries, lines[e.from] = append(entries, e), i+1
	}
	if len(entries) == 0 {
		return Map{}, errors.New("the tag map is empty (each line wants a tag, a tab and its target)")
	}
	return newMap(entries), nil
}
