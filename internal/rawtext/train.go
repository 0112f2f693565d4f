package rawtext

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/learn/chain"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/compound"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/consistency"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/glyph"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/segment"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/tagger"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/unihan"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Train learns a Model of the given kind. The sentences with gold chunks are the
// treebank, and give the tagset; if there are none, all are. The others add
// words, and teach the tagger too if their file has the treebank's tags.
func Train(ctx context.Context, kind string, data []schemas.Sentence, o method.Options) (*Model, error) {
	if kind != CRF && kind != FMM {
		return nil, fmt.Errorf("--raw-text is %q, want %s or %s", kind, CRF, FMM)
	}
	m := &Model{kind: kind, userWords: o.Text(lexiconParam), variants: o.Text(variantsParam)}
	if err := m.readUserFiles(o); err != nil {
		return nil, err
	}
	treebank, further := divide(data)
	if len(treebank) == 0 {
		return nil, errors.New("--raw-text needs tagged words to learn from, and the training data has none " +
			"(give a treebank or a tagged corpus)")
	}
	counts := map[string]int{}
	for _, s := range treebank {
		for _, tag := range s.Tags {
			counts[lexicon.Cut(tag, o.Layer)]++
		}
	}
	m.chinese = isChinese(treebank)
	if m.chinese && o.Text(unihanParam) == "on" {
		m.unihan = m.learnVariants(treebank, further)
		if err := m.readUserFiles(o); err != nil {
			return nil, err
		}
	}
	p := preparer{Model: m, tags: lexicon.NewTagset(counts, o.CKIP), layer: o.Layer}
	foreign := p.foreignSources(further)
	if o.Text(segmentationParam) == "majority" {
		treebank, further = majority(treebank, further, foreign)
	}
	clauses := p.prepare(treebank, nil, nil)
	m.lexicon = lexicon.New(p.tags, clauses)
	m.rules = compound.Learn(m.lexicon, clauses, o.CKIP)
	if len(further) > 0 {
		clauses = append(clauses, p.prepare(further, foreign, m.rules)...)
		m.lexicon = lexicon.New(p.tags, clauses)
		m.rules = m.rules.Over(m.lexicon)
	}
	if err := m.learn(ctx, clauses, o); err != nil {
		return nil, err
	}
	return m.finish(o), nil
}

// learn trains the segmenter and the tagger.
func (m *Model) learn(ctx context.Context, clauses []lexicon.Sentence, o method.Options) (err error) {
	if m.kind == FMM {
		m.tagger = tagger.TrainBigram(m.lexicon, clauses)
		return ctx.Err()
	}
	config := func(stage int, name string) chain.Config {
		return chain.Config{Seed: o.Seed, Threads: o.Threads(), Progress: func(done, total int, note string) {
			o.Report(100*stage+100*done/total, 200, name+": "+note)
		}}
	}
	first := config(0, "segmenter")
	first.L1, first.L2, first.Rate, first.Epochs = 0.1, 2, 0.25, 12
	m.segmenter, err = segment.Train(ctx, m.normaliser, m.lexicon.Tagset, clauses, nil, first)
	if err != nil {
		return fmt.Errorf("training the segmenter: %w", err)
	}
	if m.tagger, err = tagger.TrainCRF(ctx, m.lexicon, clauses, config(1, "tagger")); err != nil {
		return fmt.Errorf("training the tagger: %w", err)
	}
	return nil
}

// learnVariants returns the table that maps the characters that the data lacks to its own.
func (m *Model) learnVariants(corpora ...[]*schemas.Sentence) string {
	counts := map[rune]int{}
	var buffer []byte
	for _, s := range slices.Concat(corpora...) {
		for _, word := range s.Words {
			buffer = buffer[:0]
			for _, r := range m.normaliser.Key(word, &buffer) {
				counts[r]++
			}
		}
	}
	var text strings.Builder
	table := unihan.Toward(counts)
	for _, r := range slices.Sorted(maps.Keys(table)) {
		if norm.NFKC.IsNormalString(string(r)) { // the others never reach the table
			fmt.Fprintf(&text, "%c %c\n", r, table[r])
		}
	}
	return text.String()
}

// majority corrects the corpora with the treebank's tags by each other. The rest may follow other rules, and are left alone.
func majority(treebank, further []*schemas.Sentence, foreign map[string]bool) (_, _ []*schemas.Sentence) {
	alike, others := slices.Clone(treebank), []*schemas.Sentence(nil)
	for _, s := range further {
		if foreign[s.Source] {
			others = append(others, s)
		} else {
			alike = append(alike, s)
		}
	}
	alike = consistency.Majority(alike)
	return alike[:len(treebank)], append(alike[len(treebank):], others...)
}

// divide drops the sentences without tags and parts the treebank from the rest.
func divide(data []schemas.Sentence) (treebank, further []*schemas.Sentence) {
	for i := range data {
		switch s := &data[i]; {
		case len(s.Words) == 0 || len(s.Tags) != len(s.Words):
		case s.Method == schemas.MethodGold:
			treebank = append(treebank, s)
		default:
			further = append(further, s)
		}
	}
	if len(treebank) == 0 {
		return further, nil
	}
	return treebank, further
}

func isChinese(data []*schemas.Sentence) bool {
	var balance int
	for _, s := range data {
		for _, word := range s.Words {
			if balance--; strings.ContainsFunc(word, func(r rune) bool { return glyph.ClassOf(r) == glyph.Han }) {
				balance += 2
			}
		}
	}
	return balance > 0
}

// preparer turns sentences into the clauses that the models learn from.
type preparer struct {
	*Model
	tags  *lexicon.Tagset
	layer int
	keys  intern.Table
}

// sameTagsPercent of a file's words must have tags of the treebank for the file
// to count as tagged in the same way.
const sameTagsPercent = 90

func (p *preparer) foreignSources(data []*schemas.Sentence) map[string]bool {
	balance := map[string]int{}
	for _, s := range data {
		n := -sameTagsPercent * len(s.Tags)
		for _, tag := range s.Tags {
			if p.tags.Tags.Find(lexicon.Cut(tag, p.layer)) >= 0 {
				n += 100
			}
		}
		balance[s.Source] += n
	}
	foreign := map[string]bool{}
	for source, n := range balance {
		foreign[source] = n < 0
	}
	return foreign
}

// prepare normalises the words, numbers the tags and deals the sentences into
// contiguous folds. With rules it first builds the treebank's compounds, which
// a tagged corpus may leave apart.
func (p *preparer) prepare(data []*schemas.Sentence, foreign map[string]bool, rules *compound.Rules) []lexicon.Sentence {
	var clauses []lexicon.Sentence
	var buffer []byte
	for n, s := range data {
		keys, tags := make([]string, len(s.Words)), s.Tags
		for i, word := range s.Words {
			buffer = buffer[:0]
			keys[i] = p.keys.Name(p.keys.ID(p.normaliser.Key(word, &buffer)))
		}
		if rules != nil {
			keys, tags = joinCompounds(rules, keys, tags)
		}
		ids := make([]int32, len(tags))
		for i, tag := range tags {
			ids[i] = p.tags.Tags.Find(lexicon.Cut(tag, p.layer))
		}
		for lo, hi := 0, 0; lo < len(keys); lo = hi {
			hi = lo + p.clauseLen(keys[lo:])
			c := lexicon.Sentence{Words: keys[lo:hi], Tags: ids[lo:hi], Fold: n * lexicon.Folds / len(data)}
			if foreign[s.Source] || slices.Contains(c.Tags, -1) {
				c.Tags, c.Foreign = nil, tags[lo:hi]
			}
			clauses = append(clauses, c)
		}
	}
	return clauses
}

func joinCompounds(rules *compound.Rules, keys, tags []string) (joined, joinedTags []string) {
	tokens := make([]compound.Token, len(keys))
	for i, key := range keys {
		tokens[i] = compound.Token{Key: key, Tag: tags[i], Start: i, End: i + 1}
	}
	for _, t := range rules.Apply(tokens) {
		joined, joinedTags = append(joined, strings.Join(keys[t.Start:t.End], "")), append(joinedTags, t.Tag)
	}
	return joined, joinedTags
}
