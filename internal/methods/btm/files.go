package btm

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/chunkbeam/chunkbeam/internal/learn/ngramcount"
	"github.com/chunkbeam/chunkbeam/internal/learn/toplayer"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/store/parquetfile"
	"github.com/chunkbeam/chunkbeam/schemas"
)

var (
	patternsFile  = parquetfile.PartName("patterns", 0, "parquet")
	templatesFile = parquetfile.PartName("templates", 0, "parquet")
)

// maxCount keeps the sums of a damaged table from overflowing.
const maxCount = 1 << 40

// Save implements method.Model.
func (m *model) Save() (method.Files, error) {
	var patterns, templates bytes.Buffer
	err := cmp.Or(parquetfile.Stream(&patterns, m.eachPatternRow), parquetfile.Stream(&templates, m.eachTemplateRow))
	return method.Files{patternsFile: patterns.Bytes(), templatesFile: templates.Bytes()}, err
}

func (m *model) eachPatternRow(visit func(schemas.Pattern) error) error {
	for i := range m.sequences {
		s := &m.sequences[i]
		tags := m.tagsOf(s)
		for _, way := range s.ways {
			if err := visit(m.patternRow(tags, way, s.total)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *model) eachTemplateRow(visit func(schemas.Template) error) error {
	for i := range m.templates {
		if err := visit(m.templateRow(&m.templates[i])); err != nil {
			return err
		}
	}
	return nil
}

func (m *model) tagsOf(s *sequence) []string {
	ids := s.appendIDs(make([]int32, 0, 64))
	tags := make([]string, len(ids))
	for i, id := range ids {
		tags[i] = m.Tags.Name(id)
	}
	return tags
}

func (m *model) patternRow(tags []string, way bracketing, total int64) schemas.Pattern {
	row := schemas.Pattern{Count: way.count, Total: total, Probability: share(way.count, total), Example: way.example}
	buf := make([]byte, 0, 256)
	row.BLPattern = string(toplayer.AppendBL(buf, tags, 0))
	row.TLPattern = string(toplayer.AppendTL(buf, tags, 0, way.pieces))
	row.PCPattern = string(toplayer.AppendPC(buf, way.pieces, &m.Labels))
	return row
}

func (m *model) templateRow(t *template) schemas.Template {
	pieces := make([]toplayer.Piece, 0, 32)
	for _, label := range t.labels {
		pieces = append(pieces, toplayer.Piece{Label: label})
	}
	return schemas.Template{
		Template:  t.text,
		PCPattern: string(toplayer.AppendPC(make([]byte, 0, 256), pieces, &m.Labels)),
		Count:     t.count, Total: t.total, Probability: share(t.count, t.total),
		Sources: t.sources,
	}
}

func load(files method.Files, o method.Options) (method.Model, error) {
	m := newModel(o)
	if err := m.loadPatterns(files[patternsFile]); err != nil {
		return nil, fmt.Errorf("%s: %w", patternsFile, err)
	}
	if err := m.loadTemplates(files[templatesFile]); err != nil {
		return nil, fmt.Errorf("%s: %w", templatesFile, err)
	}
	return m.finish(), nil
}

func (m *model) loadPatterns(data []byte) error {
	rows, err := parquetfile.Unmarshal[schemas.Pattern](data)
	if err != nil {
		return err
	}
	if len(rows) == 0 {
		return errors.New("there are no patterns")
	}
	adder := patternAdder{model: m}
	for i, row := range rows {
		if err := adder.add(row.TLPattern, row.PCPattern, row.Example, row.Count); err != nil {
			return fmt.Errorf("row %d: %w", i+1, err)
		}
	}
	return nil
}

func (m *model) loadTemplates(data []byte) error {
	rows, err := parquetfile.Unmarshal[schemas.Template](data)
	if err != nil {
		return err
	}
	m.templates = make([]template, len(rows))
	var items []toplayer.Item
	for i, row := range rows {
		t, err := m.parseTemplate(row.Template, row.PCPattern, &items)
		if err != nil {
			return fmt.Errorf("row %d: %w", i+1, err)
		}
		if row.Sources < 1 || row.Count < row.Sources || row.Total < row.Count || row.Total > maxCount {
			return fmt.Errorf("row %d: sources %d, count %d and total %d cannot all be right", i+1, row.Sources, row.Count, row.Total)
		}
		t.count, t.total, t.sources = row.Count, row.Total, row.Sources
		m.templates[i] = t
	}
	return nil
}

// patternAdder adds top-layer patterns to a model. Among those of one sequence
// with equal counts, the one added first wins.
type patternAdder struct {
	*model
	items []toplayer.Item
	ids   []int32
	ends  []int32
	key   []byte
}

func (a *patternAdder) add(tl, pc, example string, count int64) (err error) {
	if count < 1 || count > maxCount {
		return fmt.Errorf("the count %d is out of range", count)
	}
	a.items, err = toplayer.Split(a.items[:0], tl, "+:")
	if err != nil {
		return err
	}
	a.ids, a.ends = a.ids[:0], a.ends[:0]
	for i, item := range a.items {
		a.ids = append(a.ids, a.Tags.ID(toplayer.Name(item.Text)))
		if i+1 == len(a.items) || a.items[i+1].Sign == toplayer.Cut {
			a.ends = append(a.ends, int32(i+1))
		}
	}
	if a.Tags.Len() > ngramcount.MaxTags {
		return ngramcount.ErrTooManyTags
	}
	a.items, err = splitLabels(a.items[:0], pc, len(a.ends))
	if err != nil {
		return err
	}
	way := bracketing{pieces: make([]toplayer.Piece, len(a.ends)), count: count, example: example}
	for i, end := range a.ends {
		way.pieces[i] = toplayer.Piece{End: end, Label: toplayer.Label(a.items[i].Text, &a.Labels)}
	}

	a.key = appendKey(a.key[:0], a.ids)
	index, ok := a.byKey[string(a.key)]
	if !ok {
		index = int32(len(a.sequences))
		a.sequences = append(a.sequences, sequence{key: string(a.key)})
		a.byKey[a.sequences[index].key] = index
	}
	s := &a.sequences[index]
	place := len(s.ways)
	for place > 0 && s.ways[place-1].count < count {
		place--
	}
	s.ways, s.total = slices.Insert(s.ways, place, way), s.total+count
	return nil
}
