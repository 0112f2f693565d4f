package phi2

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// The one pass counts tag n-grams under the keys of package counts. What the
// options need besides goes under keys that start with 1 and one of these,
// which no field does.
const (
	// windowKey + i: up to four tags around a gap, which is their ith.
	windowKey = '0'
	// seenKey: a tag in a bracketed sentence.
	seenKey = 's'
	// endKey: a tag that ends a phrase of several words.
	endKey = 'e'
)

func count(_ []keycount.Source, o method.Options) (keycount.NewCounter, error) {
	windows, ends := o.Float(ceilingParam) < 1, learnsNoEnd(o)
	if !windows && !ends {
		return ngramcount.Tags(o.Layer), nil
	}
	return func(sink keycount.Sink) keycount.Counter {
		return &counter{Counter: ngramcount.Tags(o.Layer)(sink), sink: sink, layer: o.Layer, windows: windows, ends: ends}
	}, nil
}

type counter struct {
	keycount.Counter
	sink          keycount.Sink
	layer         int
	windows, ends bool
	key           []byte
	isEnd         []bool
}

func (c *counter) Count(s *schemas.Sentence) {
	c.Counter.Count(s)
	if c.windows {
		for gap := range len(s.Tags) - 1 {
			from := max(gap-1, 0)
			c.add(windowKey+byte(gap-from), s.Tags[from:min(gap+3, len(s.Tags))])
		}
	}
	if c.ends && (s.Method != "" || len(s.Chunks) > 0) {
		c.countEnds(s)
	}
}

// Err passes on the n-gram counter's refusal of too many tags.
func (c *counter) Err() error {
	if failing, ok := c.Counter.(interface{ Err() error }); ok {
		return failing.Err()
	}
	return nil
}

func (c *counter) add(kind byte, tags []string) {
	c.key = append(c.key[:0], 1, kind)
	for _, tag := range tags {
		c.key = ngramcount.AppendField(c.key, tagset.Layer(tag, c.layer))
	}
	c.sink.Add(c.key, 1)
}

// countEnds uses every phrase of a tree, or else the chunks.
func (c *counter) countEnds(s *schemas.Sentence) {
	c.isEnd = append(c.isEnd[:0], make([]bool, len(s.Tags))...)
	mark := func(start, end int) {
		if end > start+1 && end <= len(c.isEnd) {
			c.isEnd[end-1] = true
		}
	}
	for _, chunk := range s.Chunks {
		mark(chunk.Start, chunk.End)
	}
	if s.Tree != "" {
		if root, err := tree.Parse(s.Tree); err == nil {
			root.Walk(func(n *tree.Node) { mark(n.Start, n.End) })
		}
	}
	for i, isEnd := range c.isEnd {
		c.add(seenKey, s.Tags[i:i+1])
		if isEnd {
			c.add(endKey, s.Tags[i:i+1])
		}
	}
}

// settings is what training settles besides the counts.
type settings struct {
	// Ceiling is the highest φ² at which to cut, if there is one.
	Ceiling *float64 `json:"ceiling,omitempty"`
	// NoEnd lists the tags that cannot end a chunk.
	NoEnd []string `json:"no_end"`
}

func (m *model) build(counted keycount.Source, o method.Options) (method.Model, error) {
	seen, ends := map[string]int64{}, map[string]int64{}
	err := counted.Each(func(key []byte, n int64) error {
		switch kindOf(key) {
		case 0:
			m.grams = append(m.grams, ngramcount.TagRow(key, n))
		case seenKey:
			seen[ngramcount.Fields(nil, key[2:])[0]] = n
		case endKey:
			ends[ngramcount.Fields(nil, key[2:])[0]] = n
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if err := m.index(); err != nil {
		return nil, fmt.Errorf("%s: %w", m.name, err)
	}
	m.settings.NoEnd = []string{}
	switch list := o.Text(noEndParam); list {
	case noEndNone:
	case noEndLearn:
		if len(ends) == 0 {
			return nil, fmt.Errorf("--no-end learn: %w", method.ErrNoChunks)
		}
		m.learnNoEnd(seen, ends)
	default:
		if err := m.takeNoEnd(list); err != nil {
			return nil, err
		}
	}
	m.markNoEnd()
	if q := o.Float(ceilingParam); q < 1 {
		return m, m.setCeiling(counted, q)
	}
	return m, nil
}

// kindOf returns the kind of a key, or 0 for an n-gram.
func kindOf(key []byte) byte {
	if len(key) > 2 && key[0] == 1 && key[1] > 2 {
		return key[1]
	}
	return 0
}

// learnNoEnd lists the tags that end a phrase in under one case in twenty.
// Tags seen under five times give too little to go on.
func (m *model) learnNoEnd(seen, ends map[string]int64) {
	for _, tag := range m.Tags.Names() {
		if seen[tag] >= 5 && 20*ends[tag] < seen[tag] {
			m.settings.NoEnd = append(m.settings.NoEnd, tag)
		}
	}
}

// takeNoEnd finds the user's tags in the corpus, in any letter case.
func (m *model) takeNoEnd(list string) error {
	given := splitTags(list)
	for _, tag := range m.Tags.Names() {
		if slices.ContainsFunc(given, func(g string) bool { return strings.EqualFold(tagset.Layer(g, m.Layer), tag) }) {
			m.settings.NoEnd = append(m.settings.NoEnd, tag)
		}
	}
	if len(m.settings.NoEnd) == 0 {
		return fmt.Errorf("--no-end %q: the corpus has none of these tags (give tags of its own tagset, learn or none)", list)
	}
	return nil
}

// splitTags splits at spaces and commas. A comma that stands alone, or next
// to another, is the comma tag: "DT , CC" and "DT,CC,," both hold it.
func splitTags(list string) []string {
	var tags []string
	for field := range strings.FieldsSeq(list) {
		if field == "," || strings.Contains(field, ",,") {
			tags = append(tags, ",")
		}
		tags = append(tags, strings.FieldsFunc(field, func(r rune) bool { return r == ',' })...)
	}
	return tags
}

func (m *model) markNoEnd() {
	slices.Sort(m.settings.NoEnd)
	m.noEnd = make([]bool, m.Tags.Len()+1)
	for _, tag := range m.settings.NoEnd {
		if id := m.Tags.Find(tag); id >= 0 {
			m.noEnd[id] = true
		}
	}
}

// setCeiling finds the least φ² that a share q of the training gaps do not exceed.
func (m *model) setCeiling(counted keycount.Source, q float64) error {
	type gap struct{ strength, count float64 }
	var gaps []gap
	var total float64
	err := counted.Each(func(key []byte, n int64) error {
		if kind := kindOf(key); kind == windowKey || kind == windowKey+1 {
			gaps = append(gaps, gap{m.Curve(ngramcount.Fields(nil, key[2:]))[kind-windowKey], float64(n)})
			total += float64(n)
		}
		return nil
	})
	slices.SortFunc(gaps, func(a, b gap) int { return cmp.Compare(a.strength, b.strength) })
	var below float64
	for _, g := range gaps {
		if below += g.count; below >= q*total {
			m.settings.Ceiling = &g.strength
			break
		}
	}
	return err
}

func (m *model) gramsFile() string    { return parquetfile.PartName(m.name+"/counts", 0, "parquet") }
func (m *model) settingsFile() string { return m.name + "/settings.json" }

// Save implements method.Model.
func (m *model) Save() (method.Files, error) {
	grams, gramsErr := parquetfile.Marshal(m.grams)
	text, textErr := json.MarshalIndent(m.settings, "", "  ")
	return method.Files{m.gramsFile(): grams, m.settingsFile(): append(text, '\n')}, errors.Join(gramsErr, textErr)
}

func (m *model) load(files method.Files) (method.Model, error) {
	var err error
	if m.grams, err = parquetfile.Unmarshal[schemas.NGram](files[m.gramsFile()]); err == nil {
		err = m.index()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", m.gramsFile(), err)
	}
	if err := json.Unmarshal(files[m.settingsFile()], &m.settings); err != nil {
		return nil, fmt.Errorf("%s: %w", m.settingsFile(), err)
	}
	m.markNoEnd()
	return m, nil
}
