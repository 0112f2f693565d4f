package records

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/internal/corpus/untagged"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// listColumns names the columns that hold lists.
func listColumns(root *parquet.Column) (names []string) {
	for _, c := range root.Columns() {
		if found := leaves(c); len(found) > 0 && found[0].MaxRepetitionLevel() > 0 {
			names = append(names, c.Name())
		}
	}
	return names
}

// hasOrigin reports the columns in which chunkbeam says where a sentence came from.
func hasOrigin(root *parquet.Column) bool {
	return root.Column("source") != nil && root.Column("offset") != nil
}

// Detect finds the lists of words and tags. Tags that fail the check give way
// to the next list that is named as tags are. The notes are for the user.
func (p *ParquetFile) Detect(o rows.Hints) (l *Layout, notes []string, err error) {
	root := p.file.Root()
	names := listColumns(root)
	l = &Layout{Own: hasOrigin(root) && slices.Contains(names, "words")}
	f, err := l.fields(names, o)
	if err != nil || l.Own || isUntagged(o) {
		return l, nil, err
	}
	l.Meta, err = p.findMeta()
	if err != nil {
		return nil, nil, err
	}
	candidates := rows.TagNamesFor(o.TagColumn).All(names)
	if len(o.Columns) > 0 {
		candidates = []rows.Column{rows.Named(names, f.tags)}
	}
	unclear := &rows.UnclearError{Cause: "no column holds parts of speech"}
	for _, k := range candidates {
		l.Rows = rows.Layout{
			Names: names, Word: rows.Named(names, f.words), Tag: k, Lemma: rows.Named(names, f.lemmas), Chunk: rows.Named(names, f.chunks),
		}
		var words, tags []string
		out := &sentence.Sink{SkipTrees: true, Sentence: func(s *schemas.Sentence, line int64) error {
			words, tags = append(words, s.Words...), append(tags, s.Tags...)
			if line >= sampleObjects {
				return sentence.ErrEnough
			}
			return nil
		}}
		if _, err := p.Read(l, 0, 1, o, out); err != nil && !errors.Is(err, sentence.ErrEnough) {
			return nil, nil, err
		}
		fault := rows.CheckTokens(words, tags)
		if fault == nil {
			return l, nil, nil
		} else if len(o.Columns) > 0 {
			return l, []string{rows.Warning(fault)}, nil
		}
		flag := "--columns " + l.Rows.Flag(l.Rows.Word, k)
		unclear.Attempts = append(unclear.Attempts, rows.Attempt{Flag: flag, Words: words, Tags: tags, Fault: fault})
	}
	return nil, nil, unclear
}

// findMeta names the columns that are the same in all the first rows of each document.
func (p *ParquetFile) findMeta() ([]string, error) {
	var fixed constants
	if root := p.file.Root(); root.Column("document") == nil && root.Column("doc_id") == nil && root.Column("document_id") == nil {
		return nil, nil
	}
	err := p.eachRow(0, 4*sampleObjects, false, func(row *untagged.Row) bool {
		values := map[string]string{}
		for _, f := range row.Fields {
			values[f.Name] = f.Value
		}
		fixed.add(cmp.Or(values["document"], values["doc_id"], values["document_id"]), values)
		return true
	})
	return fixed.names(), err
}

// Table returns the header and then each row of a file whose rows are tokens,
// until io.EOF. It returns nil unless plain columns are named as words and tags.
func (p *ParquetFile) Table(o rows.Hints) (next func() ([]string, error)) {
	var names []string
	for _, path := range p.file.Schema().Columns() {
		names = append(names, path[0])
	}
	named := rows.WordNames.In(names) != 0 && rows.TagNames.In(names) != 0 || len(o.Columns) > 0
	if !named || len(listColumns(p.file.Root())) > 0 {
		return nil
	}
	var reader *parquet.GenericReader[any]
	row := make([]parquet.Row, 1)
	return func() (cells []string, err error) {
		defer func() {
			if panicked := recover(); panicked != nil || err != io.EOF { //nolint:errorlint // a wrapped EOF is a failure
				err = damage(panicked, err)
			}
		}()
		if reader == nil {
			reader = parquet.NewGenericReader[any](p.file)
			return names, nil
		}
		if n, err := reader.ReadRows(row); n == 0 {
			return nil, cmp.Or(err, io.ErrNoProgress)
		}
		cells = make([]string, len(row[0]))
		for i, v := range row[0] {
			if !v.IsNull() {
				cells[i] = v.String()
			}
		}
		return cells, nil
	}
}
