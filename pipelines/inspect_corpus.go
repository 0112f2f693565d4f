package pipelines

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/metadata"
	"github.com/chunkbeam/chunkbeam/internal/steps"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
	"github.com/chunkbeam/chunkbeam/models"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// isCorpus reports whether Inspect has been given a corpus, and not a folder that chunkbeam wrote.
func isCorpus(ctx context.Context, path string) bool {
	info, err := store.Stat(ctx, path)
	if err != nil || !info.Dir {
		return err == nil || store.IsGlob(path)
	}
	for _, name := range []string{manifest.Name, manifest.WorkDir} {
		if _, err := store.Stat(ctx, store.Join(path, name)); !errors.Is(err, fs.ErrNotExist) {
			return false
		}
	}
	return true
}

// inspectCorpus shows how the start of a corpus is read.
func inspectCorpus(ctx context.Context, o InspectOptions) ([]texttable.Table, error) {
	reading := Input{
		Format: o.Format, Encoding: o.Encoding, Chunks: o.Chunks, Columns: o.Columns, TagColumn: o.TagColumn,
		TextColumn: o.TextColumn, IDColumn: o.IDColumn,
	}.reading()
	if err := reading.Validate(); err != nil {
		return nil, usagef("%w", err)
	}
	found, err := corpus.Inspect(ctx, o.Path, reading)
	if err != nil {
		return nil, err
	}
	if len(found.Passages) > 0 {
		return inspectDocuments(found, o.Top)
	}
	columns := texttable.Table{Title: "Columns", Columns: []string{"number", "name", "read as", "first values"}}
	for i, c := range found.Columns {
		columns.Add(i+1, c.Name, cmp.Or(c.Role, "not read"), shorten(strings.Join(c.Examples, "  "), 48))
	}
	sentences := texttable.Table{Title: "First sentences"}
	for i := range min(len(found.Sentences), o.Top) {
		sentences.Add(shorten(corpus.Brackets(&found.Sentences[i]), 400))
	}
	rejects := texttable.Table{Title: "First sentences that cannot be read"}
	for _, r := range found.Rejects[:min(len(found.Rejects), o.Top)] {
		rejects.Add(fmt.Sprintf("%s:%d: %s", r.File, r.Line, r.Cause))
	}
	flags := texttable.Table{Title: "Flags that would change the reading"}
	for _, f := range found.Flags {
		flags.Add(f.Flag, f.Effect)
	}
	tables := []texttable.Table{corpusFacts(found), columns, sentences, rejects, flags}
	return slices.DeleteFunc(tables, func(t texttable.Table) bool { return len(t.Rows) == 0 }), nil
}

func inspectDocuments(found *corpus.Inspection, top int) ([]texttable.Table, error) {
	facts := texttable.Table{Title: found.Source}
	facts.Add("format", found.Format)
	facts.Add("encoding", found.Encoding)
	facts.Add("holds", "documents of raw text")
	first := texttable.Table{Title: "First documents", Columns: []string{"id", "language", "text"}}
	var keys []string
	for _, p := range found.Passages {
		keys = appendNew(keys, metadata.Keys(&schemas.Sentence{Meta: p.Meta})...)
		code, err := steps.Identify(p.Head)
		if err != nil {
			return nil, err
		}
		if p.Start == 0 && len(first.Rows) < top {
			first.Add(p.Document, languageName(code), shorten(strings.Join(strings.Fields(p.Head), " "), 60))
		}
	}
	slices.Sort(keys)
	facts.Add("metadata", strings.Join(keys, ", "))
	for _, note := range found.Notes {
		facts.Add("note", note)
	}
	return []texttable.Table{facts, first}, nil
}

func corpusFacts(found *corpus.Inspection) texttable.Table {
	facts := texttable.Table{Title: found.Source}
	facts.Add("format", found.Format)
	facts.Add("encoding", found.Encoding)
	if found.Ends != "" {
		facts.Add("sentences end", found.Ends)
	}
	holds := []string{"words"}
	for _, layer := range []struct {
		name string
		in   func(schemas.Sentence) bool
	}{
		{"tags", func(s schemas.Sentence) bool { return len(s.Tags) > 0 }},
		{"lemmas", func(s schemas.Sentence) bool { return len(s.Lemmas) > 0 }},
		{"chunks", func(s schemas.Sentence) bool { return len(s.Chunks) > 0 }},
		{"trees", func(s schemas.Sentence) bool { return s.Tree != "" }},
		{"documents", func(s schemas.Sentence) bool { return s.Document != "" }},
	} {
		if slices.ContainsFunc(found.Sentences, layer.in) {
			holds = append(holds, layer.name)
		}
	}
	facts.Add("holds", strings.Join(holds, ", "))
	choice := models.Choose(found.Sentences)
	facts.Add("tagset", cmp.Or(choice.Tagset, "not known"))
	facts.Add("language", cmp.Or(choice.Language, "not known"))
	if slices.Contains(holds, "tags") {
		facts.Add("model", cmp.Or(choice.Model, choice.String()+", so run would use a profile or φ²"))
	}
	facts.Add("judged by", fmt.Sprintf("the first %d sentence(s)", len(found.Sentences)))
	for _, note := range found.Notes {
		if warning, ok := strings.CutPrefix(note, corpus.WarningPrefix); ok {
			facts.Add("warning", warning)
		} else {
			facts.Add("note", note)
		}
	}
	return facts
}

func shorten(text string, characters int) string {
	if runes := []rune(text); len(runes) > characters {
		return string(runes[:characters]) + "…"
	}
	return text
}
