package pipelines

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/corpus/escape"
	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/outdir"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// selection is a Grouping that has been checked.
type selection struct {
	where map[string][]string
	by    string
}

func (g Grouping) selection() (selection, error) {
	s := selection{map[string][]string{}, g.By}
	for _, condition := range g.Where {
		key, value, ok := strings.Cut(condition, "=")
		if !ok || key == "" {
			return s, usagef("--where is %q: want KEY=VALUE, such as year=2020", condition)
		}
		s.where[key] = append(s.where[key], value)
	}
	return s, nil
}

// keys lists those that the user named.
func (s selection) keys() []string { return appendNew(slices.Sorted(maps.Keys(s.where)), s.by) }

// check fails a scan that met no document with one of the keys, or none that was wanted.
func (s selection) check(in *input, f *finished) error {
	if len(f.Keys) == 0 {
		return nil
	}
	for _, key := range s.keys() {
		if _, known := f.Keys[key]; !known {
			keys := strings.Join(slices.Sorted(maps.Keys(f.Keys)), ", ")
			return fault(usagef("no document of %s has the key %q (the keys are: %s)", in.name, key, keys))
		}
	}
	if f.Counts.Written > 0 || len(s.where) == 0 {
		return nil
	}
	var values []string
	for _, key := range slices.Sorted(maps.Keys(s.where)) {
		values = append(values, fmt.Sprintf("%s has values such as %.40q", key, f.Keys[key]))
	}
	return fault(fmt.Errorf("no document of %s with any text meets --where (%s)", in.name, strings.Join(values, "; ")))
}

// finishGroups enters the groups of a search in an outcome, and writes them as a table.
func (w *workspace) finishGroups(rows []schemas.Group, as string, out *outcome) error {
	out.Groups = rows
	if as == "" {
		return nil
	}
	part := parquetfile.PartName(outdir.Groups, 0, as)
	out.wrote(part)
	if as == "parquet" {
		return parquetfile.WriteRows(w.ctx, w.path(part), rows)
	}
	err := store.Write(w.ctx, w.path(part), func(file io.Writer) error {
		table := escape.NewCSV(file, "group", "count", "words", "per_million")
		for _, g := range rows {
			_ = table.Row(g.Group, g.Count, g.Words, g.PerMillion) // a failure shows in Flush
		}
		return table.Flush()
	})
	return cmp.Or(err, w.print(part))
}

func groupTable(rows []schemas.Group, by string) string {
	t := texttable.Table{Columns: []string{by, "hits", "words", "per million"}}
	for _, g := range rows {
		t.Add(g.Group, g.Count, g.Words, strconv.FormatFloat(g.PerMillion, 'f', 1, 64))
	}
	return t.String()
}
