package btm

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/learn/toplayer"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Keys of the first pass start with their kind, and those of the second end
// with it. A | below is a zero byte.
const (
	templateKey = 'A' // A template | PC pattern
	patternKey  = 'B' // B BL pattern | TL pattern | PC pattern | TL word pattern
	countKey    = 'c' // template c
	totalKey    = 't' // template t
)

// maxExample is the most words of a sentence that is kept as an example.
const maxExample = 12

// countPatterns is the first pass.
func countPatterns(_ []keycount.Source, o method.Options) (keycount.NewCounter, error) {
	layer := o.CoarseLayer()
	return func(sink keycount.Sink) keycount.Counter {
		var labels intern.Table
		var pieces []toplayer.Piece
		var key, pc []byte
		return keycount.CounterFunc(func(s *schemas.Sentence) {
			pieces = toplayer.Pieces(pieces[:0], s, layer, &labels)
			if len(pieces) == 0 {
				return
			}
			pc = toplayer.AppendPC(append(pc[:0], 0), pieces, &labels)
			key = toplayer.AppendBL(append(key[:0], patternKey), s.Tags, layer)
			key = toplayer.AppendTL(append(key, 0), s.Tags, layer, pieces)
			key = append(append(key, pc...), 0)
			if len(s.Tags) <= maxExample {
				key = toplayer.AppendTL(key, s.Words, 0, pieces)
			}
			sink.Add(key, 1)
			var open bool
			key, open = toplayer.AppendTemplate(append(key[:0], templateKey), s.Tags, layer, pieces)
			if open {
				key = append(key, pc...)
				sink.Add(key, 1)
			}
		})
	}, nil
}

// countMatches is the second pass, which tries every template on every
// sentence. The templates must fit in a worker's memory.
func countMatches(earlier []keycount.Source, o method.Options) (keycount.NewCounter, error) {
	m := newModel(o)
	if err := m.readTemplates(earlier[0]); err != nil {
		return nil, err
	}
	m.trie = newTrie(m.templates)
	return func(sink keycount.Sink) keycount.Counter {
		return &matchCounter{model: m, sink: sink, counts: make([]matchCount, len(m.templates))}
	}, nil
}

type matchCount struct{ count, total int64 }

type matchCounter struct {
	*model
	sink   keycount.Sink
	counts []matchCount
	labels intern.Table
	pieces []toplayer.Piece
	ids    []int32
	search search
}

func (c *matchCounter) Count(s *schemas.Sentence) {
	c.pieces = toplayer.Pieces(c.pieces[:0], s, c.Layer, &c.labels)
	if len(c.pieces) == 0 {
		return
	}
	c.ids = c.Number(c.ids[:0], s.Tags)
	for _, i := range c.search.all(c.trie, c.ids) {
		c.counts[i].total++
		if agrees, _ := c.templates[i].agrees(c.ids, c.pieces); agrees {
			c.counts[i].count++
		}
	}
}

func (c *matchCounter) Flush() {
	var key []byte
	for i, n := range c.counts {
		if n.total == 0 {
			continue
		}
		key = append(append(key[:0], c.templates[i].text...), totalKey)
		c.sink.Add(key, n.total)
		if n.count > 0 {
			key[len(key)-1] = countKey
			c.sink.Add(key, n.count)
		}
	}
	clear(c.counts)
}

var errChanged = errors.New("btm: the two passes saw different sentences (did the treebank change during training?)")

func build(tables []keycount.Source, o method.Options) (method.Model, error) {
	// Patterns come first, as in load, so that tags get the same ids.
	m := newModel(o)
	if err := m.readPatterns(tables[0]); err != nil {
		return nil, err
	}
	if len(m.sequences) == 0 {
		return nil, method.ErrNoChunks
	}
	if err := m.readTemplates(tables[0]); err != nil {
		return nil, err
	}
	rest := m.templates // in byte order, like the second table
	err := tables[1].Each(func(key []byte, n int64) error {
		text, kind := key[:len(key)-1], key[len(key)-1]
		if len(rest) == 0 || rest[0].text != string(text) {
			return errChanged
		}
		if kind == countKey {
			rest[0].count = n
		} else {
			rest[0].total, rest = n, rest[1:]
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(m.templates, func(t template) bool { return t.count < t.sources }) {
		return nil, errChanged
	}
	return m.finish(), nil
}

func (m *model) readTemplates(table keycount.Source) error {
	var items []toplayer.Item
	return eachGroup(table, templateKey, 1, func(g *group) error {
		t, err := m.parseTemplate(string(g.name), string(g.best.labels), &items)
		t.sources = g.total
		m.templates = append(m.templates, t)
		return err
	})
}

func (m *model) readPatterns(table keycount.Source) error {
	adder := patternAdder{model: m}
	return eachGroup(table, patternKey, 2, func(g *group) error {
		_, tl, _ := bytes.Cut(g.name, []byte{0})
		return adder.add(string(tl), string(g.best.labels), string(g.best.example), g.total)
	})
}

// group sums the keys of one pattern or template.
type group struct {
	name          []byte
	total         int64
	best, current labelling
}

// labelling sums the keys of one PC pattern within a group.
type labelling struct {
	labels, example     []byte
	count, exampleCount int64
}

func (g *group) add(labels, example []byte, n int64) {
	if !bytes.Equal(labels, g.current.labels) {
		g.closeLabelling()
		g.current.labels = append(g.current.labels, labels...)
	}
	if n > g.current.exampleCount {
		g.current.example, g.current.exampleCount = append(g.current.example[:0], example...), n
	}
	g.current.count += n
	g.total += n
}

func (g *group) closeLabelling() {
	if g.current.count > g.best.count {
		g.best, g.current = g.current, g.best
	}
	g.current = labelling{labels: g.current.labels[:0], example: g.current.example[:0]}
}

// eachGroup visits the groups of first-pass keys of one kind that share their
// leading fields, holding one group at a time.
func eachGroup(table keycount.Source, kind byte, fields int, visit func(*group) error) error {
	var g group
	closeGroup := func() error {
		if g.total == 0 {
			return nil
		}
		g.closeLabelling()
		if err := visit(&g); err != nil {
			return fmt.Errorf("btm: %w", err)
		}
		g.total, g.best.count = 0, 0
		return nil
	}
	past := errors.New("past the last key of the kind")
	err := table.Each(func(key []byte, n int64) error {
		if key[0] < kind {
			return nil
		} else if key[0] > kind {
			return past
		}
		end := 0
		for range fields {
			end += 1 + bytes.IndexByte(key[end+1:], 0)
		}
		if name := key[1:end]; !bytes.Equal(name, g.name) {
			if err := closeGroup(); err != nil {
				return err
			}
			g.name = append(g.name[:0], name...)
		}
		labels, example, _ := bytes.Cut(key[end+1:], []byte{0})
		g.add(labels, example, n)
		return nil
	})
	if err != nil && !errors.Is(err, past) {
		return err
	}
	return closeGroup()
}
