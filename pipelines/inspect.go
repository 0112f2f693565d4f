package pipelines

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/pool"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/methods/btm"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/internal/stage"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/models"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// InspectOptions are the options of Inspect.
type InspectOptions struct {
	// Path is a corpus, a model or an output folder.
	Path string
	// Top is the most rows in a table; 0 is 10.
	Top int
	// Sentence, if set, is bracketed and explained. It is in any input format,
	// which Format may name.
	Sentence, Format string
	// Settings and TagMap are as for Bracket.
	Settings map[string]string
	TagMap   string
	// These and Format say how to read a corpus, as those of Input do.
	Encoding, Chunks, Columns, TagColumn string
	TextColumn, IDColumn                 string
}

// Inspect shows how a corpus would be read, describes a folder, or explains a
// sentence's brackets, as text for a terminal. It runs no pipeline.
func Inspect(ctx context.Context, o InspectOptions) (string, error) {
	if o.Top = cmp.Or(o.Top, 10); o.Top < 0 {
		return "", usagef("--top cannot be negative")
	}
	tables, err := pool.Guard(func() ([]texttable.Table, error) { return inspect(ctx, o) })
	return texttable.Text(tables), err
}

func inspect(ctx context.Context, o InspectOptions) (tables []texttable.Table, err error) {
	switch {
	case model.IsBuiltin(o.Path):
	case o.Sentence == "" && isCorpus(ctx, o.Path):
		return inspectCorpus(ctx, o)
	default:
		m, err := manifest.Read(ctx, o.Path)
		if err != nil {
			return nil, err
		}
		if o.Sentence == "" && m.Model == nil {
			if tables, err = describeOutput(ctx, o, m); err != nil || !model.IsWithin(m) {
				return tables, err
			}
		}
	}
	if err := model.CheckSettings(o.Settings, true); err != nil {
		return nil, usage(err)
	}
	opened, err := steps.Open(ctx, o.Path, steps.Options{Settings: o.Settings, TagMap: o.TagMap})
	if err != nil {
		return nil, err
	}
	if o.Sentence != "" {
		return explain(ctx, opened, o)
	}
	loaded, err := opened.Load(ctx)
	if err != nil {
		return nil, err
	}
	return append(tables, loaded.Describe(o.Top)...), nil
}

func explain(ctx context.Context, opened *steps.Opened, o InspectOptions) (tables []texttable.Table, err error) {
	batch, err := readSentence(ctx, o, opened.Options.Chunks)
	if err != nil {
		return nil, err
	}
	named := opened.Model
	if len(batch.Passages) > 0 || len(batch.Sentences[0].Tags) == 0 {
		text, err := steps.NewText(opened, opened.Use, steps.Options{})
		if err != nil {
			return nil, err
		}
		chain, err := steps.Start(ctx, slices.Concat(steps.List{&steps.Language{Text: text}}, text.Steps(), steps.List{&steps.DropMarkers{}}))
		if err := cmp.Or(err, chain.Apply(batch)); err != nil {
			return nil, err
		}
		if len(batch.Sentences) == 0 {
			return nil, fmt.Errorf("the sentence is not in a language that %s can tag (write it as in \"the/DT dog/NN barks/VBZ\")", o.Path)
		}
	} else if adapted := models.Adapt(o.Path, batch.Sentences); adapted != o.Path {
		named.Path, named.Use.Version = adapted, ""
	}
	m, err := named.Load(ctx)
	if err != nil {
		return nil, err
	}
	for _, s := range batch.Sentences {
		tables = append(tables, m.Explain(s)...)
		if s.Tree != "" && slices.Contains(m.Methods, btm.Method.Name) {
			tables = append(append(tables, texttable.Table{Title: "From the given tree:"}), btm.Dataset(&s, m.Options.CoarseLayer())...)
		}
	}
	return tables, nil
}

// readSentence reads the sentence to explain as a file of it would be read.
func readSentence(ctx context.Context, o InspectOptions, chunks string) (*steps.Batch, error) {
	temp := &scratch{}
	defer temp.remove(ctx)
	path, reading, batch := temp.path("sentence"), corpus.Options{Format: o.Format, Chunks: chunks}, &steps.Batch{}
	if err := store.WriteFile(ctx, path, []byte(o.Sentence+"\n")); err != nil {
		return nil, err
	}
	layout, err := corpus.Plan(ctx, []string{path}, reading, wholeFiles)
	if err == nil {
		_, err = corpus.Read(ctx, layout.Shards[0], reading, corpus.Visitor{
			Sentence: func(s *schemas.Sentence, _ int64) error { batch.Add(s); return nil },
			Passage:  func(p *corpus.Passage) error { batch.AddPassage(p); return nil },
			Reject:   func(r schemas.Reject) error { return errors.New(r.Cause) },
		})
	}
	if err != nil || len(batch.Sentences)+len(batch.Passages) == 0 {
		cause := strings.TrimPrefix(cmp.Or(err, errors.New("it has no words")).Error(), path)
		return nil, fmt.Errorf("cannot read the sentence: %s\n(write it as in \"the/DT dog/NN barks/VBZ\")",
			strings.TrimLeft(cause, ":0123456789 "))
	}
	return batch, nil
}

func describeOutput(ctx context.Context, o InspectOptions, m *manifest.Manifest) ([]texttable.Table, error) {
	facts := summaryOf(m).facts()
	facts.Title = fmt.Sprintf("Output of %s, format version %d", m.Command, m.FormatVersion)
	for _, name := range slices.Sorted(maps.Keys(m.Options)) {
		facts.Add("option "+name, m.Options[name])
	}
	for _, warning := range m.Warnings {
		facts.Add("warning", warning)
	}
	contents := texttable.Table{Title: "Contents", Columns: []string{"name", "files", "bytes"}}
	files, sizes := map[string]int{}, map[string]int64{}
	for _, part := range m.Parts {
		info, err := store.Stat(ctx, store.Join(o.Path, part))
		if err != nil {
			return nil, fmt.Errorf("%s is incomplete: %w (copy it again, or run its command again)", o.Path, err)
		}
		files[topName(part)]++
		sizes[topName(part)] += info.Size
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		contents.Add(name, files[name], sizes[name])
	}
	tables := []texttable.Table{facts, contents}
	if files[outdir.Sentences+"/"] > 0 {
		first, err := firstSentences(ctx, o)
		if err != nil {
			return nil, err
		}
		tables = append(tables, first)
	}
	if files[outdir.TagNGrams+"/"] > 0 {
		top, err := commonestTags(ctx, o, m.Parts)
		if err != nil {
			return nil, err
		}
		tables = append(tables, top...)
	}
	if files[outdir.Evaluation] > 0 {
		var scores score.Summary
		if err := store.ReadJSON(ctx, store.Join(o.Path, outdir.Evaluation), &scores); err != nil {
			return nil, err
		}
		tables = append(tables, scores.ChunkTable())
	}
	return tables, nil
}

func firstSentences(ctx context.Context, o InspectOptions) (texttable.Table, error) {
	t := texttable.Table{Title: "First sentences"}
	layout, err := corpus.Plan(ctx, []string{o.Path}, corpus.Options{}, 0)
	if err != nil {
		return t, err
	}
	sentences, err := stage.Source{Shards: layout.Shards}.Load(ctx, nil, o.Top)
	for i := range sentences {
		t.Add(corpus.Brackets(&sentences[i]))
	}
	return t, err
}

func commonestTags(ctx context.Context, o InspectOptions, parts []string) ([]texttable.Table, error) {
	var rows []schemas.NGram
	for _, part := range parts {
		if topName(part) == outdir.TagNGrams+"/" {
			more, err := parquetfile.ReadRows[schemas.NGram](ctx, store.Join(o.Path, part))
			if err != nil {
				return nil, fmt.Errorf("%s: %w", part, err)
			}
			rows = append(rows, more...)
		}
	}
	slices.SortFunc(rows, func(a, b schemas.NGram) int {
		return cmp.Or(cmp.Compare(b.Count, a.Count), slices.Compare(a.Tags, b.Tags))
	})
	tables := gramTables("Tag")
	for _, row := range rows {
		if i := row.N - 1; i >= 0 && i < len(tables) && len(tables[i].Rows) < o.Top {
			tables[i].Add(strings.Join(row.Tags, " "), row.Count)
		}
	}
	return tables, nil
}
