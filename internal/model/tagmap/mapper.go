package tagmap

import (
	"strings"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
)

// anyTag stands for every tag in a line that names a word.
const anyTag = "*"

// wordTargets holds the lines of one tag that name a word.
type wordTargets struct {
	byWord map[string]string
	// firstBytes spares most words the look-up.
	firstBytes [256]bool
}

// add enters a word as it is written, in lower case, capitalised and in capitals.
func (w *wordTargets) add(word, to string) {
	_, size := utf8.DecodeRuneInString(word)
	for _, form := range []string{word, strings.ToLower(word), strings.ToUpper(word[:size]) + word[size:], strings.ToUpper(word)} {
		if _, taken := w.byWord[form]; !taken || form == word {
			w.byWord[form], w.firstBytes[form[0]] = to, true
		}
	}
}

// find returns the target for a word, or "". w may be nil.
func (w *wordTargets) find(word string) string {
	if w == nil || word == "" || !w.firstBytes[word[0]] {
		return ""
	}
	return w.byWord[word]
}

// Mapper applies a Map to one sentence after another, in one goroutine. It
// looks each distinct tag up once.
type Mapper struct {
	table   Map
	anyTag  *wordTargets
	seen    intern.Table
	targets []target
}

type target struct {
	tag   string
	words *wordTargets
}

// NewMapper returns a Mapper with a memory of its own.
func (m Map) NewMapper() *Mapper { return &Mapper{table: m, anyTag: m.words[anyTag]} }

// Append appends the target of each token. A line for its tag and word comes
// first, then one for its word, then one for its tag. Without any, the tag stays.
func (p *Mapper) Append(dst, words, tags []string) []string {
	if p.seen.Len() > ngramcount.MaxTags {
		p.seen, p.targets = intern.Table{}, nil
	}
	for i, tag := range tags {
		id := p.seen.ID(tag)
		if int(id) == len(p.targets) {
			p.targets = append(p.targets, p.table.target(p.seen.Name(id)))
		}
		t := &p.targets[id]
		to := t.words.find(words[i])
		if to == "" {
			to = p.anyTag.find(words[i])
		}
		if to == "" {
			to = t.tag
		}
		dst = append(dst, to)
	}
	return dst
}

func (m Map) target(tag string) target {
	t := target{tag: tag}
	if to, ok := m.Lookup(tag); ok {
		t.tag = to
	}
	for form := strings.ToUpper(tag); form != "" && t.words == nil; form = plainer(form) {
		if t.words = m.words[form]; m.folded[form] != "" {
			break
		}
	}
	return t
}
