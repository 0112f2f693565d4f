// Package rows is the one form that the readers of tables, records, XML and
// delimited tokens give: a row of fields for each token, with any names and
// hints of where sentences end.
//
// A reader sends its rows to an Assembler. On the head of a file that only
// gathers a Table, from which Choose finds the role of each field. With those
// roles it makes sentences. Check then says whether any reading, of whatever
// format, looks like tagged sentences.
package rows

import (
	"cmp"
	"slices"
)

// Column is the place of a field in its row, from 1. Zero means none.
type Column int

// Of returns the field of a row, or nothing if the row has no such column.
func (c Column) Of(cells []string) string {
	if uint(c-1) < uint(len(cells)) {
		return cells[c-1]
	}
	return ""
}

// Layout says what the fields of a file's rows hold, and what ends a sentence.
type Layout struct {
	// Names has the name of each column, if the file gives any.
	Names []string `json:"names,omitempty"`

	Word  Column `json:"word,omitempty"`
	Tag   Column `json:"tag,omitempty"`
	Lemma Column `json:"lemma,omitempty"`
	Chunk Column `json:"chunk,omitempty"`
	// Confidence belongs to the chunk that starts in its row.
	Confidence Column `json:"confidence,omitempty"`
	// Misc is CoNLL-U's last column, which may hold Chunk=B-NP. MiscChunks says that it does in the first rows.
	Misc       Column `json:"misc,omitempty"`
	MiscChunks bool   `json:"misc_chunks,omitempty"`
	// Parse spells a tree in pieces such as (NP*.
	Parse Column `json:"parse,omitempty"`
	// Head and Relation are Universal Dependencies, and Class the tags that go with them.
	Head     Column `json:"head,omitempty"`
	Relation Column `json:"relation,omitempty"`
	Class    Column `json:"class,omitempty"`

	// Number counts the tokens. A row numbered 3-4 or 5.1 is no token.
	Number Column `json:"number,omitempty"`
	// Sentence and Document start a new one where they change and are not empty.
	Sentence Column `json:"sentence,omitempty"`
	Document Column `json:"document,omitempty"`
	// Starts is true on the first token of a sentence.
	Starts Column `json:"starts,omitempty"`
	// ID names the sentence.
	ID Column `json:"id,omitempty"`

	// Start and End are a token's offsets, Space what follows it, and Spacing a field such as SpaceAfter=No|TokenRange=0:3.
	Start   Column `json:"start,omitempty"`
	End     Column `json:"end,omitempty"`
	Space   Column `json:"space,omitempty"`
	Spacing Column `json:"spacing,omitempty"`
	// Written has the whole sentence, at least in its first row.
	Written Column `json:"written,omitempty"`
	// Meta is the columns that describe the document.
	Meta []Column `json:"meta,omitempty"`
	// Language and OwnMeta, which is JSON, are in our own CSV.
	Language Column `json:"language,omitempty"`
	OwnMeta  Column `json:"own_meta,omitempty"`

	// Counted says that each sentence must number its tokens 1, 2, 3.
	Counted bool `json:"counted,omitempty"`
	// Restarts says that a sentence starts where Number does not rise.
	Restarts bool `json:"restarts,omitempty"`
	// Stops says that a full stop and its like end a sentence.
	Stops bool `json:"stops,omitempty"`
	// Gapless says that a blank line ends no sentence.
	Gapless bool `json:"gapless,omitempty"`
	// Universal says that the tags are UPOS.
	Universal bool `json:"universal,omitempty"`

	// Others lists the columns that would also do as tags.
	Others []Column `json:"-"`
	// Examples has the first cells of each column.
	Examples [][]string `json:"-"`
}

// Role says in a word or two what a column is read as, or nothing if it is not read.
func (l *Layout) Role(c Column) string {
	for _, r := range []struct {
		column Column
		role   string
	}{
		{l.Word, "word"}, {l.Tag, "tag"}, {l.Lemma, "lemma"}, {l.Chunk, "chunk"}, {l.Misc, "any chunks"}, {l.Confidence, "confidence"},
		{l.Parse, "tree"}, {l.Head, "head"}, {l.Relation, "relation"}, {l.Number, "token number"}, {l.Sentence, "sentence"},
		{l.Starts, "sentence start"}, {l.ID, "sentence name"}, {l.Document, "document"},
		{l.Start, "start"}, {l.End, "end"}, {l.Space, "spacing"}, {l.Spacing, "spacing"}, {l.Written, "text"}, {l.Language, "language"},
		{l.OwnMeta, "metadata"},
	} {
		if r.column == c {
			return r.role
		}
	}
	if slices.Contains(l.Meta, c) {
		return "metadata"
	}
	return ""
}

// IsPart reports a row of CoNLL-2008 that has only a part of the word above it.
func (l *Layout) IsPart(cells []string) bool {
	return l.Word.Of(cells) == "_" && l.Tag.Of(cells) == "_" && l.Number != 0 && !l.Counted && l.Confidence == 0
}

// Row is a token as its file gives it.
type Row struct {
	Cells []string
	// Gap says that a blank line precedes the row, and Break that markup surely ends a sentence there.
	Gap, Break bool
}

// Table is the first rows of a file.
type Table struct {
	Names []string
	Rows  []Row
	// Next holds the hints that follow the last row.
	Next Row
	// Marked says that the format itself shows where each sentence ends.
	Marked bool
	// Counted says that the format numbers the tokens of each sentence from 1.
	Counted bool
	// Inline says that the rows are tokens which stand side by side, such as The|DT|B-NP.
	Inline bool
}

// sampleRows is how many rows a Table needs.
const sampleRows = 400

// Full reports whether the table has all the rows that it needs.
func (t *Table) Full() bool { return len(t.Rows) >= sampleRows }

// Add appends a copy of a row.
func (t *Table) Add(cells []string) {
	if !t.Full() {
		t.Next.Cells = slices.Clone(cells)
		t.Rows, t.Next = append(t.Rows, t.Next), Row{}
	}
}

// Width returns the number of columns that most rows have at least.
func (t *Table) Width() int {
	if len(t.Rows) == 0 {
		return 0
	}
	return cmp.Or(len(t.Names), len(slices.MinFunc(t.Rows, func(a, b Row) int { return len(a.Cells) - len(b.Cells) }).Cells))
}

// Column returns the cells of a column.
func (t *Table) Column(c Column) []string {
	cells := make([]string, len(t.Rows))
	for i, row := range t.Rows {
		cells[i] = c.Of(row.Cells)
	}
	return cells
}

// Hints are what is known of a file apart from its content.
type Hints struct {
	// Format is the name of a format, or empty.
	Format string
	// Columns names the word, tag and chunk columns, or some first of them.
	Columns []string
	// TagColumn is upos, xpos or empty.
	TagColumn string
	// TextColumn and IDColumn name the fields of an untagged document, or are empty.
	TextColumn, IDColumn string
	// Raw says that the other files of the corpus are untagged documents.
	Raw bool
	// Structured says that the file's name is not that of running text, as a.csv is not.
	Structured bool
	// Trusted says that chunkbeam wrote the file, so a doubtful reading is no error.
	Trusted bool
	// DatasetInfo, if set, returns the dataset_info.json that belongs to the file, or nil.
	DatasetInfo func() []byte
}

// Gaps counts the blank lines that part rows.
func (t *Table) Gaps() int {
	return Count(t.Rows[min(len(t.Rows), 1):], func(row Row) bool { return row.Gap })
}
