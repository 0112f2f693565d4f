package pipelines

import (
	"io"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/methods/phi2"
	"github.com/chunkbeam/chunkbeam/internal/results/report"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// reportRows is how many patterns, rules and the like a report lists.
const reportRows = 15

// withReport adds a job's facts to a page, and writes it as report.html.
func (w *workspace) withReport(out outcome, page report.Page) (outcome, error) {
	out = w.withPlan(out)
	page.Facts, page.Warnings = summaryOf(&out.Manifest).facts(), out.Warnings
	out.wrote(outdir.Report)
	return out, store.Write(w.ctx, w.path(outdir.Report), func(file io.Writer) error { return report.Write(file, page) })
}

// reportSinks gather what the report of a run shows.
type reportSinks struct {
	tags, chunks *stage.NGrams
	phrases      *stage.Phrases
	showcase     *stage.Showcase
}

// showcase describes a scan that bracketed and counted a corpus.
func (w *workspace) showcase(m *steps.Opened, p *pass, sinks reportSinks) (report.Page, error) {
	shown := sinks.showcase.Shown()
	read, _ := describeReading(p.reading.reports)
	page := report.Page{
		Rejects: p.reading.first, RejectTotal: p.reading.rejected, Output: shown.Histograms, Samples: shown.Samples,
		Phrases: sinks.phrases.First(), Corpus: &report.Corpus{Sentences: p.Counts.Written, Words: p.Counts.Tokens, Notes: read.Notes},
	}
	if m.Calibration != nil {
		page.Corpus.Basis = m.PromiseBasis()
	}
	loaded, err := m.Load(w.ctx)
	if err != nil {
		return page, err
	}
	page.Sections = []report.Section{
		{Title: "Commonest n-grams", Tables: append(topTables("Tag", sinks.tags, tagGram), topTables("Chunk", sinks.chunks, chunkGram)...)},
		{Title: "What the model learned", Tables: loaded.Describe(reportRows)},
	}
	page.Curve, err = w.curve(p.Parts[sinks.tags], sinks.tags.Layer, page.Samples)
	return page, err
}

func tagGram(key []byte) string { return strings.Join(ngramcount.TagRow(key, 0).Tags, " ") }

func chunkGram(key []byte) string {
	row := ngramcount.ChunkRow(key, 0)
	for i, label := range row.Labels {
		row.Tags[i] = "[" + label + " " + row.Tags[i] + "]"
	}
	return strings.Join(row.Tags, " ")
}

// gramTables returns an empty table for each order of n-gram.
func gramTables(unit string) []texttable.Table {
	var tables []texttable.Table
	for _, name := range []string{"unigram", "bigram", "trigram"} {
		tables = append(tables, texttable.Table{Title: unit + " " + name + "s", Columns: []string{name, "count"}})
	}
	return tables
}

func topTables(unit string, grams *stage.NGrams, spell func(key []byte) string) []texttable.Table {
	tables := gramTables(unit)
	for i, order := range grams.Orders() {
		for _, e := range order.Commonest.Ranked() {
			tables[i].Add(spell(e.Key), e.Count)
		}
	}
	return slices.DeleteFunc(tables, func(t texttable.Table) bool { return len(t.Rows) == 0 })
}

// curve returns the φ² curve of a sample sentence, from the corpus's own counts.
func (w *workspace) curve(tagParts []string, layer int, samples []schemas.Sentence) (*report.Curve, error) {
	const niceLength = 12
	distance := func(s schemas.Sentence) int { return max(len(s.Words)-niceLength, niceLength-len(s.Words)) }
	s := slices.MinFunc(samples, func(a, b schemas.Sentence) int { return distance(a) - distance(b) })
	tags := make([]string, len(s.Tags))
	for i, tag := range s.Tags {
		tags[i] = tagset.Layer(tag, layer)
	}
	grams := keycount.Map{}
	for _, part := range tagParts {
		rows, err := parquetfile.ReadRows[schemas.NGram](w.ctx, w.path(part))
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			if row.N == 1 || slices.Contains(tags, row.Tags[0]) {
				var key []byte
				for _, tag := range row.Tags {
					key = ngramcount.AppendField(key, tag)
				}
				grams.Add(key, row.Count)
			}
		}
	}
	measure, err := phi2.Method.Counting.Build([]keycount.Source{grams}, method.Options{})
	if curver, ok := measure.(method.Curver); ok && err == nil && len(tags) > 2 {
		return &report.Curve{Words: s.Words, Tags: s.Tags, Values: curver.Curve(tags), Chunks: s.Chunks}, nil
	}
	return nil, err
}
