package records

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// ParquetFile is an open Parquet file.
type ParquetFile struct {
	file *parquet.File
	// Describe, if set, gives metadata to each of our own sentences in turn. It also meets those before the first that is read.
	Describe func(*schemas.Sentence) error
}

// OpenParquet reads the footer of a file.
func OpenParquet(r io.ReaderAt, size int64) (p *ParquetFile, err error) {
	defer func() { err = damage(recover(), err) }()
	buffer := int(min(max(size, 4096), 1<<20))
	file, err := parquet.OpenFile(r, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.ReadBufferSize(buffer))
	return &ParquetFile{file: file}, err
}

// damage words the library's errors, and its panics on damaged files.
func damage(panicked any, err error) error {
	if panicked != nil {
		err = fmt.Errorf("%v", panicked)
	}
	if err != nil {
		return fmt.Errorf("the Parquet file is cut short or damaged: %w", err)
	}
	return nil
}

// File returns the file as the library has it.
func (p *ParquetFile) File() *parquet.File { return p.file }

// GroupBytes returns the stored size of each row group.
func (p *ParquetFile) GroupBytes() []int64 {
	var sizes []int64
	for _, group := range p.file.Metadata().RowGroups {
		var size int64
		for _, column := range group.Columns {
			size += column.MetaData.TotalCompressedSize
		}
		sizes = append(sizes, size)
	}
	return sizes
}

// Read sends to out the rows of the row groups [from, to), and returns how
// many there were. A row's line is its number among those, from 1.
func (p *ParquetFile) Read(l *Layout, from, to int, o rows.Hints, out *sentence.Sink) (read int64, err error) {
	embedded, _ := p.file.Lookup("huggingface")
	r := parquetReader{classes: newClasses(embedded, o)}
	if err := r.bind(p.file.Root(), l, o); err != nil {
		return 0, err
	}
	defer r.release()
	var offset int64
	for g, group := range p.file.RowGroups() {
		if g < from || g >= to {
			offset += group.NumRows()
			if g < from && p.Describe != nil && r.isOwn {
				if err := p.describeEarlier(group); err != nil {
					return 0, err
				}
			}
			continue
		}
		for i := range group.NumRows() {
			r.reset()
			r.Source, r.Offset = out.Source, offset
			if err := r.next(group, i == 0); err != nil {
				return read, err
			}
			offset, read = offset+1, read+1
			if p.Describe == nil || !r.isOwn {
				r.takeMeta(l.Meta)
			} else if err := p.Describe(&r.Sentence); err != nil {
				return read, err
			}
			r.send(o, out, read, func() string { return strings.Join(r.Words, " ") })
			if out.Err() != nil {
				return read, out.Err()
			}
		}
	}
	return read, nil
}

func (p *ParquetFile) describeEarlier(group parquet.RowGroup) error {
	r := parquetReader{isOwn: true}
	r.bindScalars(p.file.Root(), map[string]*string{"source": &r.Source, "document": &r.Document})
	defer r.release()
	for i := range group.NumRows() {
		if err := cmp.Or(r.next(group, i == 0), p.Describe(&r.Sentence)); err != nil {
			return err
		}
	}
	return nil
}

// parquetReader assembles rows from the columns that it needs.
type parquetReader struct {
	row
	classes classes
	columns []*cursor

	isOwn, hasChunks bool
}

// bind finds the columns, and says where each one's values go.
func (r *parquetReader) bind(root *parquet.Column, l *Layout, o rows.Hints) error {
	f, err := l.fields(listColumns(root), o)
	if err != nil {
		return err
	}
	r.isOwn = hasOrigin(root) && f.words == "words"
	err = errors.Join(r.bindList(root, f.words, &r.Words), r.bindList(root, f.tags, &r.Tags))
	if chunks := root.Column(f.chunks); chunks != nil && len(leaves(chunks)) > 1 {
		err = errors.Join(err, r.bindSpans(chunks, &r.Chunks))
		if brackets := root.Column(f.brackets); brackets != nil {
			err = errors.Join(err, r.bindSpans(brackets, &r.Brackets))
		}
	} else {
		err = errors.Join(err, r.bindList(root, f.chunks, &r.chunkTags))
	}
	if lemmas := root.Column(f.lemmas); lemmas != nil && len(leaves(lemmas)) == 1 && isText(leaves(lemmas)[0]) {
		err = errors.Join(err, r.bindList(root, f.lemmas, &r.Lemmas))
		r.columns[len(r.columns)-1].optional = true
	}
	scalars := map[string]*string{
		"id": &r.ID, "tree": &r.Tree, "method": &r.Method, "document": &r.Document, "doc_id": &r.Document, "document_id": &r.Document,
		"text": &r.Text,
	}
	if r.isOwn {
		scalars["source"], scalars["language"] = &r.Source, &r.Language
		r.bindOffsets(root.Column("starts"), &r.Starts)
		r.bindOffsets(root.Column("ends"), &r.Ends)
	}
	r.metaCells = make([]string, len(l.Meta))
	for i, name := range l.Meta {
		scalars[name] = &r.metaCells[i]
	}
	r.bindScalars(root, scalars)
	r.hasChunks = f.chunks != ""
	return err
}

func (r *parquetReader) bindScalars(root *parquet.Column, targets map[string]*string) {
	for _, c := range root.Columns() {
		switch target := targets[c.Name()]; {
		case !c.Leaf() || c.MaxRepetitionLevel() > 0:
		case target != nil && (isText(c) || !isUnreadable(c)):
			spell := speller(c)
			r.add(c, func(_ int, v *cell) { *target = spell(v) })
		case c.Name() == "offset" && r.isOwn && isInteger(c):
			r.add(c, func(_ int, v *cell) { r.Offset = v.number })
		}
	}
}

func (r *parquetReader) bindOffsets(list *parquet.Column, target *[]int) {
	if list != nil && len(leaves(list)) == 1 && isInteger(leaves(list)[0]) {
		r.add(leaves(list)[0], func(_ int, v *cell) { *target = append(*target, int(v.number)) })
	}
}

func (r *parquetReader) add(c *parquet.Column, store func(i int, v *cell)) {
	// The level of an element that is null, as opposed to a list that is empty.
	null := -1
	if c.MaxRepetitionLevel() > 0 && c.Optional() {
		null = c.MaxDefinitionLevel() - 1
	}
	r.columns = append(r.columns, &cursor{column: c, store: store, present: c.MaxDefinitionLevel(), null: null})
}

func (r *parquetReader) bindList(root *parquet.Column, field string, target *[]string) error {
	if field == "" {
		return nil
	}
	found := leaves(root.Column(field))
	if len(found) != 1 || found[0].MaxRepetitionLevel() != 1 || !isText(found[0]) && (!isInteger(found[0]) || target == &r.Words) {
		return fmt.Errorf("the column %q is no list of strings (name others with --columns WORDS,TAGS[,CHUNKS])", field)
	}
	if isText(found[0]) {
		r.add(found[0], func(_ int, v *cell) { *target = append(*target, v.text) })
		return nil
	}
	names, err := r.classes.of(field)
	r.add(found[0], func(_ int, v *cell) { *target = append(*target, r.className(names, field, v.number)) })
	return err
}

// bindSpans binds a list of structs with start and end, and perhaps label and confidence.
func (r *parquetReader) bindSpans(chunks *parquet.Column, list *[]schemas.Chunk) error {
	at := func(i int) *schemas.Chunk {
		for len(*list) <= i {
			*list = append(*list, schemas.Chunk{Confidence: 1})
		}
		return &(*list)[i]
	}
	edges := 0
	for _, c := range leaves(chunks) {
		switch name := c.Name(); {
		case c.MaxRepetitionLevel() != 1:
		case name == "start" && isInteger(c):
			edges++
			r.add(c, func(i int, v *cell) { at(i).Start = int(v.number) })
		case name == "end" && isInteger(c):
			edges++
			r.add(c, func(i int, v *cell) { at(i).End = int(v.number) })
		case name == "label" && isText(c):
			r.add(c, func(i int, v *cell) { at(i).Label = v.text })
			r.columns[len(r.columns)-1].optional = true
		case name == "confidence" && (c.Type().Kind() == parquet.Double || c.Type().Kind() == parquet.Float):
			r.add(c, func(i int, v *cell) { at(i).Confidence = v.real })
			r.columns[len(r.columns)-1].optional = true
		}
	}
	if edges != 2 {
		return fmt.Errorf("the column %q holds neither chunk tags nor chunks with a start and an end (leave it out with --columns WORDS,TAGS)",
			chunks.Name())
	}
	return nil
}

func leaves(c *parquet.Column) []*parquet.Column {
	if c.Leaf() {
		return []*parquet.Column{c}
	}
	var found []*parquet.Column
	for _, child := range c.Columns() {
		found = append(found, leaves(child)...)
	}
	return found
}

func isText(c *parquet.Column) bool { return c.Type().Kind() == parquet.ByteArray }

func isInteger(c *parquet.Column) bool {
	return c.Type().Kind() == parquet.Int32 || c.Type().Kind() == parquet.Int64
}

// next reads a row, which may be the first of a group.
func (r *parquetReader) next(group parquet.RowGroup, first bool) (err error) {
	defer func() { err = damage(recover(), err) }()
	if first {
		r.release()
		for _, c := range r.columns {
			c.pages, c.dictionary, c.entry, c.entries = group.ColumnChunks()[c.column.Index()].Pages(), nil, 0, 0
		}
	}
	r.own, r.chunked = r.isOwn, r.hasChunks
	for _, c := range r.columns {
		if err := c.readRow(&r.row); err != nil {
			return err
		}
	}
	return nil
}

func (r *parquetReader) release() {
	for _, c := range r.columns {
		if c.pages != nil {
			_ = c.pages.Close() // it only returns buffers
			c.pages = nil
		}
	}
}
