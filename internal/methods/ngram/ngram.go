// Package ngram brackets with a language model of top-layer patterns in which
// the cut + is a token: the baseline of Tsai (2005), and the partner of BTM.
package ngram

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/base/slice"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/learn/toplayer"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	maxOrder = 64
	// maxCount keeps the sums of a damaged table from overflowing.
	maxCount = 1 << 40
)

var orderParam = method.IntParam("order", 4, 2, maxOrder, "tokens in an n-gram, counting each + between chunks")

// Method is the n-gram model.
var Method = method.Method{
	Name:       "ngram",
	Summary:    "the likeliest cuts under a Witten-Bell n-gram model of bracketed tags (Tsai)",
	Params:     []method.Param{orderParam},
	Supervised: method.Always,
	Counting: &method.Counting{
		Passes: []method.Pass{method.OnBareClauses(count)},
		Build:  build,
	},
	Load: load,
}

var (
	gramsFile  = parquetfile.PartName("ngram/grams", 0, "parquet")
	labelsFile = parquetfile.PartName("ngram/labels", 0, "parquet")
)

// gramRow counts the longest n-gram that ends at a token. The shorter ones
// follow from these.
type gramRow struct {
	// Tokens are escaped tags and the signs <, + and >.
	Tokens []string `parquet:"tokens,list" parquet-element:",dict"`
	Count  int64    `parquet:"count"`
}

// Keys start with their kind, and a zero byte closes each field.
const (
	gramKey  = 'g' // the tokens
	labelKey = 'l' // size as one digit, then first, last, next, label
)

func count(_ []keycount.Source, o method.Options) (keycount.NewCounter, error) {
	return func(sink keycount.Sink) keycount.Counter {
		return &counter{sink: sink, order: o.Int(orderParam), layer: o.CoarseLayer()}
	}, nil
}

type counter struct {
	sink         keycount.Sink
	order, layer int
	labels       intern.Table
	pieces       []toplayer.Piece
	text, key    []byte
	starts       []int // where each token begins in text
}

func (c *counter) Count(s *schemas.Sentence) {
	c.pieces = toplayer.Pieces(c.pieces[:0], s, c.layer, &c.labels)
	if len(c.pieces) == 0 {
		return
	}
	tags := s.Tags
	c.text, c.starts = append(c.text[:0], toplayer.Open, 0), append(c.starts[:0], 0)
	var start int32
	for _, p := range c.pieces {
		for _, tag := range tags[start:p.End] {
			c.push(c.appendTag(c.text, tag))
		}
		c.key = append(c.key[:0], labelKey, '0'+byte(min(p.End-start, longChunk)))
		c.key = c.appendTag(c.appendTag(c.key, tags[start]), tags[p.End-1])
		sign := byte(toplayer.Cut)
		if int(p.End) < len(tags) {
			c.key = c.appendTag(c.key, tags[p.End])
		} else {
			c.key, sign = append(c.key, toplayer.Close, 0), toplayer.Close
		}
		c.key = toplayer.AppendLabel(c.key, p.Label, &c.labels)
		c.sink.Add(c.key, 1)
		c.push(append(c.text, sign, 0))
		start = p.End
	}
}

func (c *counter) appendTag(dst []byte, tag string) []byte {
	return append(toplayer.AppendName(dst, tagset.Layer(tag, c.layer)), 0)
}

// push takes c.text with one more token, and counts the n-gram that it ends.
func (c *counter) push(text []byte) {
	c.starts, c.text = append(c.starts, len(c.text)), text
	from := c.starts[max(0, len(c.starts)-c.order)]
	c.key = append(append(c.key[:0], gramKey), text[from:len(text)-1]...)
	c.sink.Add(c.key, 1)
}

func (*counter) Flush() {}

func build(tables []keycount.Source, o method.Options) (method.Model, error) {
	var grams []gramRow
	var labels []labelRow
	var names intern.Table
	fields := func(key []byte) []string {
		out := make([]string, 0, 1+bytes.Count(key, []byte{0}))
		for field := range bytes.SplitSeq(key, []byte{0}) {
			out = append(out, names.Name(names.ID(string(field))))
		}
		return out
	}
	err := tables[0].Each(func(key []byte, n int64) error {
		if key[0] == gramKey {
			grams = append(grams, gramRow{fields(key[1:]), n})
		} else {
			f := fields(key[2:])
			labels = append(labels, labelRow{Size: int32(key[1] - '0'), First: f[0], Last: f[1], Next: f[2], Label: f[3], Count: n})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(grams) == 0 {
		return nil, method.ErrNoChunks
	}
	return newModel(grams, labels, o)
}

func load(files method.Files, o method.Options) (method.Model, error) {
	grams, err := parquetfile.Unmarshal[gramRow](files[gramsFile])
	if err != nil {
		return nil, fmt.Errorf("%s: %w", gramsFile, err)
	}
	labels, err := parquetfile.Unmarshal[labelRow](files[labelsFile])
	if err != nil {
		return nil, fmt.Errorf("%s: %w", labelsFile, err)
	}
	return newModel(grams, labels, o)
}

type model struct {
	toplayer.Vocabulary
	order     int
	grams     []gramRow
	labelRows []labelRow
	automaton *automaton
	labeller  *labeller
}

// The tokens that follow the ids of the tags, as offsets from their number.
const (
	unknownToken = iota
	cutToken
	closeToken
	openToken
	extraTokens
)

var signTokens = map[string]int32{string(toplayer.Cut): cutToken, string(toplayer.Close): closeToken, string(toplayer.Open): openToken}

func newModel(grams []gramRow, labels []labelRow, o method.Options) (method.Model, error) {
	m := &model{Vocabulary: toplayer.Vocabulary{Layer: o.CoarseLayer()}, order: o.Int(orderParam), grams: grams, labelRows: labels}
	if len(grams) == 0 || len(labels) == 0 {
		return nil, errors.New("ngram: a table of the model is empty")
	}
	for i, g := range grams {
		if len(g.Tokens) < 2 || len(g.Tokens) > m.order || g.Count < 1 || g.Count > maxCount {
			return nil, fmt.Errorf("%s: row %d is not a count of 2 to %d tokens", gramsFile, i+1, m.order)
		}
		for _, text := range g.Tokens {
			if _, sign := signTokens[text]; !sign {
				m.Tags.ID(toplayer.Name(text))
			}
		}
	}
	if m.Tags.Len() > ngramcount.MaxTags {
		return nil, ngramcount.ErrTooManyTags
	}
	m.automaton = newAutomaton(m, denseMoves)
	var err error
	m.labeller, err = newLabeller(m)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", labelsFile, err)
	}
	return m, nil
}

// token returns the id of a sign or an escaped tag, or -1.
func (m *model) token(text string) int32 {
	if offset, ok := signTokens[text]; ok {
		return int32(m.Tags.Len()) + offset
	}
	return m.Tags.Find(toplayer.Name(text))
}

// Save implements method.Model.
func (m *model) Save() (method.Files, error) {
	grams, err := parquetfile.Marshal(m.grams)
	if err != nil {
		return nil, err
	}
	labels, err := parquetfile.Marshal(m.labelRows)
	return method.Files{gramsFile: grams, labelsFile: labels}, err
}

// Describe implements method.Model.
func (m *model) Describe(top int) []texttable.Table {
	summary := texttable.Table{Title: "N-gram model"}
	summary.Add("Order", m.order)
	if m.Layer > 0 {
		summary.Add("POS layer", m.Layer)
	}
	summary.Add("Tags", m.Tags.Len())
	for n, distinct := range m.automaton.distinct {
		if distinct > 0 {
			summary.Add(fmt.Sprintf("Distinct %d-grams", n), distinct)
		}
	}
	commonest := texttable.Table{Title: "Commonest n-grams", Columns: []string{"Tokens", "Count"}}
	commonest.Note = "+ is a cut; < and > are the ends of the sentence."
	for _, g := range slice.Highest(slices.Clone(m.grams), top, func(g gramRow) int64 { return g.Count }) {
		commonest.Add(strings.Join(g.Tokens, " "), g.Count)
	}
	return []texttable.Table{summary, commonest}
}

// Explain implements method.Explainer.
func (m *model) Explain(clause method.Clause) []texttable.Table {
	t := texttable.Table{
		Title:   fmt.Sprintf("%d-gram model: the likeliest cuts", m.order),
		Columns: []string{"Label", "Words", "Tags", "Probability"},
		Note:    "The probability is the chunk's share of all ways to cut the sentence.",
	}
	chunks, _ := m.NewChunker(true).Chunk(nil, clause)
	for _, c := range chunks {
		t.Add(c.Label, strings.Join(clause.Words[c.Start:c.End], " "), strings.Join(clause.Tags[c.Start:c.End], " "), c.Confidence)
	}
	return []texttable.Table{t}
}
