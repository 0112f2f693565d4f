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
	// lengths has a bit for the length of each word, by its first byte. It spares most words the look-up.
	lengths [256]uint32
}

// add enters a word as it is written, in lower case, capitalised and in capitals.
func (w *wordTargets) add(word, to string) {
	_, size := utf8.DecodeRuneInString(word)
	for _, form := range []string{word, strings.ToLower(word), strings.ToUpper(word[:size]) + word[size:], strings.ToUpper(word)} {
		if _, taken := w.byWord[form]; !taken || form == word {
			w.byWord[form] = to
			w.lengths[form[0]] |= 1 << (len(form) % 32)
		}
	}
}

// find returns the target for a word, or "". w may be nil.
func (w *wordTargets) find(word string) string {
	if w == nil || word == "" || w.lengths[word[0]]>>(len(word)%32)&1 == 0 {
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
	ids     []int32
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
	p.ids = p.seen.AppendIDs(p.ids[:0], tags)
	for _, tag := range p.seen.Names()[len(p.targets):] {
		p.targets = append(p.targets, p.table.target(tag))
	}
	for i, id := range p.ids {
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
