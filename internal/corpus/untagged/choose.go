package untagged

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
)

// Records is documents that are the rows of JSON or of a table.
var Records = format.Format{
	Names:   []string{format.Raw, format.JSONLines, format.JSON, format.CSV, format.XLSX},
	Propose: proposeRecords, Layout: &Layout{}, Tables: true, Final: true,
}

var (
	textNames rows.Names = strings.Fields(`text content contents body fulltext rawtext plaintext bodytext maintext articletext articlebody
		reviewtext reviewbody selftext texts article document doc raw rawcontent pagecontent abstract review comment message tweet post
		sentence paragraph passage story transcript speech utterance description texte texto testo tekst 文本 正文 内容 內容 本文`)
	idNames rows.Names = strings.Fields(`id docid documentid textid articleid reviewid postid commentid tweetid messageid docno pmid
		uid uuid guid identifier`)
	// tokenNames are parts of the names of lists that a tagger has made.
	tokenNames rows.Names = strings.Fields("token tokens tok toks words pos upos xpos postags lemma lemmas tagged sents")
)

// IsUsualName reports whether a field is named as texts or their ids are.
func IsUsualName(name string) bool { return textNames.Has(name) || idNames.Has(name) }

func idField(fields []Field, text string) string {
	var names []string
	for _, f := range fields {
		if !f.Nested && f.Name != text {
			names = append(names, f.Name)
		}
	}
	return idNames.In(names).Of(names)
}

// Sample is the first rows of a file, by field.
type Sample struct {
	// Names lists the fields in order of appearance.
	Names         []string
	values        map[string][]string // those that are not null
	nested        map[string]bool
	whole, faulty int // rows
}

// A Sample has so many rows, and so much of each value.
const sampleRows, sampleValueBytes = 200, 2 << 10

// Add takes a row, and reports whether the sample is full.
func (s *Sample) Add(row *Row) bool {
	if s.values == nil {
		s.values, s.nested = map[string][]string{}, map[string]bool{}
	}
	for _, f := range row.Fields {
		if _, seen := s.nested[f.Name]; !seen {
			s.Names = append(s.Names, f.Name)
		}
		s.nested[f.Name] = f.Nested || s.nested[f.Name] && f.Value == ""
		if f.Value != "" {
			s.values[f.Name] = append(s.values[f.Name], f.Value[:min(len(f.Value), sampleValueBytes)])
		}
	}
	if row.fault == nil {
		s.whole++
	} else {
		s.faulty++
	}
	return s.whole+s.faulty >= sampleRows || len(s.Names) > maxColumns
}

func (l *Layout) sample(h *format.Head) *Sample {
	r := l.NewReader(&sentence.Sink{})
	r.sample = &Sample{}
	h.Scan(func(in *lines.Scanner) { _ = r.read(in) }) // the head may end anywhere
	return r.sample
}

func proposeRecords(h *format.Head) (format.Layout, error) {
	if len(h.All) == 0 || len(h.Columns) > 0 {
		return nil, format.ErrOther
	}
	propose := proposeTable
	if first := h.All[0]; first.Cells == nil && (first.Trimmed[0] == '{' || first.Trimmed[0] == '[') {
		propose = proposeJSON
	}
	l, s := propose(h)
	if l == nil {
		return nil, format.ErrOther
	}
	notes, err := l.Choose(s, h.Hints)
	h.Notes = append(slices.Clip(h.Notes), notes...)
	return l, err
}

var (
	objectStart = regexp.MustCompile(`^[\[\s]*\{\s*"`)
	listOfRows  = regexp.MustCompile(`^\[\s*\{`)
	column      = regexp.MustCompile(`^(?:\[|\{\s*"\d+"\s*:)\s*(?:"|\d|null)`)
)

func proposeJSON(h *format.Head) (*Layout, *Sample) {
	var start string
	for _, l := range h.All[:min(len(h.All), 3)] {
		start += l.Trimmed[:min(len(l.Trimmed), 40)]
	}
	if !objectStart.MatchString(start) {
		return nil, nil
	}
	l := &Layout{Format: format.JSON}
	isRow := func(l format.SampleLine) bool {
		return l.Trimmed[0] == '{' && strings.HasSuffix(lines.Trim(l.Text), "}")
	}
	if isRow(h.All[0]) || len(h.All) == 1 && start[0] == '{' || len(h.All) > 2 && rows.Share(h.All, isRow) > 0.5 && start[0] == '{' {
		l.Format = format.JSONLines
	}
	s := l.sample(h)
	if start[0] != '{' || s.whole > 1 || len(s.textFields(h.TextColumn)) > 0 {
		return l, s
	}
	for _, name := range s.Names {
		if first := rows.Column(1).Of(s.values[name]); s.nested[name] {
			inner := &Layout{Format: format.JSON, Columns: column.MatchString(first)}
			if listOfRows.MatchString(first) {
				inner.Under = name
			} else if !inner.Columns {
				continue
			}
			if within := inner.sample(h); len(within.textFields(h.TextColumn)) > 0 && !s.isTokenList(name) {
				return inner, within
			}
		}
	}
	return l, s
}

// maxTitleLines bounds what may stand above a header.
const maxTitleLines = 8

// proposeTable looks for a header above rows of its length.
func proposeTable(h *format.Head) (*Layout, *Sample) {
	for i, line := range h.All[:min(len(h.All), maxTitleLines)] {
		for _, separator := range []byte(",\t;|") {
			l := &Layout{Format: format.CSV, Header: line.Offset, Separator: separator, Quoted: true, Names: line.Cells}
			if line.Cells != nil {
				l.Format = format.XLSX
			} else if mayBeHeader(line.Text, separator, i == 0) {
				l.Names = strings.Split(line.Text, string(separator))
			}
			if !l.takeHeader(h, i == 0) {
				continue
			}
			s := l.sample(h)
			if separator == '\t' && s.faulty > 0 {
				bare := *l
				bare.Quoted = false
				if other := bare.sample(h); other.faulty < s.faulty {
					l, s = &bare, other
				}
			}
			if s.whole > 2*s.faulty || s.whole > 0 && len(s.textFields(h.TextColumn)) > 0 && i == 0 {
				return l, s
			}
		}
	}
	return nil, nil
}

// mayBeHeader reports a line that starts with a short cell. A first line may be one such cell, which is tried last.
func mayBeHeader(line string, separator byte, first bool) bool {
	cell, _, cut := strings.Cut(line, string(separator))
	return (cut || first && separator == '|') && len(line) < 16<<10 && isColumnName(cell)
}

// takeHeader tidies Names, and reports whether they may be a header. One that names no text must be the first line.
func (l *Layout) takeHeader(h *format.Head, first bool) bool {
	names, named, tidy := make([]string, len(l.Names)), false, true
	for i, name := range l.Names {
		names[i] = strings.Trim(name, `" `)
		named = named || names[i] != "" && (textNames.Has(names[i]) && isColumnName(names[i]) || strings.EqualFold(names[i], h.TextColumn))
		tidy = tidy && !strings.HasPrefix(name, " ")
	}
	l.Names = names
	switch {
	case len(names) == 1 && l.Format == format.CSV: // a heading such as Abstract is no header
		l.Separator = ','
		return named && (h.Structured || h.TextColumn != "" || names[0] == "text")
	case len(names) == 0 || rows.Share(names, isColumnName) < 0.7:
		return false
	case !first && l.Format == format.CSV && len(names) == strings.Count(h.All[0].Text, string(l.Separator))+1 && l.Separator == '\t':
		return false // the line above is a row, so this is one too
	case named:
		return tidy || h.Structured || first && slices.Contains(names, "text")
	}
	return first && tidy && names[len(names)-1] != "" && rows.KnownPart(names[1:]) < 0.3 && !hasTag(names)
}

func hasTag(names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return slices.ContainsFunc(strings.Fields(name), isTag) })
}

func isColumnName(name string) bool {
	return len(name) < 64 && countWords(name) < 5 && !strings.ContainsAny(name, "!。=<>{}")
}

// textFields returns the field that the user has named, or else those with the usual names of a text.
func (s *Sample) textFields(named string) (found []string) {
	columns := textNames.All(s.Names)
	if named != "" {
		columns = []rows.Column{s.column(named)}
	}
	for _, k := range columns {
		name := k.Of(s.Names)
		if name != "" && !s.nested[name] && (named != "" || rows.Share(s.values[name], lines.IsNumber) < 0.9) {
			found = append(found, name)
		}
	}
	if len(found) > 1 && rows.Plain(found[0]) == "text" && rows.Plain(found[1]) != "text" && len(s.values[found[0]]) > 0 {
		return found[:1]
	}
	if texts := slices.DeleteFunc(slices.Clone(found), func(name string) bool { return !s.holdsText(name) }); len(texts) > 0 {
		return texts
	}
	return found
}

func (s *Sample) column(name string) rows.Column {
	return cmp.Or(rows.Column(slices.Index(s.Names, name)+1), rows.Named(s.Names, name))
}

func (s *Sample) holdsText(name string) bool {
	return !s.nested[name] && rows.Share(s.values[name], isRunningText) >= 0.3
}

func isRunningText(value string) bool { return countWords(value) >= 3 }

// isTokenList reports a list whose name says that it holds tokens or their tags.
func (s *Sample) isTokenList(name string) bool {
	parts := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) })
	return s.nested[name] && slices.ContainsFunc(parts, tokenNames.Has)
}

// isAnnotated reports whether the rows have tags, beside their text or in it.
func (s *Sample) isAnnotated(texts []string) bool {
	isWords := func(k rows.Column) bool {
		name := k.Of(s.Names)
		return !s.holdsText(name) && rows.Share(s.values[name], lines.IsNumber) < 0.9 || s.nested[name]
	}
	if slices.ContainsFunc(rows.WordNames.All(s.Names), isWords) && slices.ContainsFunc(s.Names, rows.TagNames.Has) {
		return true
	}
	return slices.ContainsFunc(s.Names, func(name string) bool {
		values := s.values[name][:min(len(s.values[name]), 50)]
		switch {
		case slices.Contains(chunkFields, name):
			return false
		case slices.Contains(texts, name):
			return measure(values).hasLabels()
		case s.isTokenList(name), holdsTags(values):
			return true
		}
		listed := rows.Share(values, func(value string) bool { return value[0] == '[' }) > 0.5
		return (tokenNames.Has(name) || name == "sentences") && (listed || s.holdsText(name))
	})
}

// Choose finds the text and the name of a document among the fields of a sample. It returns
// format.ErrOther if the rows are something else. The notes are for the user.
func (l *Layout) Choose(s *Sample, h rows.Hints) (notes []string, err error) {
	texts := s.textFields(h.TextColumn)
	others := slices.DeleteFunc(slices.Clone(s.Names), func(name string) bool { return name == "" || !s.holdsText(name) })
	unfinished := s.whole == 0 && l.Names == nil // the head ends within the first row
	switch {
	case h.TextColumn != "" && len(texts) == 0 && unfinished:
		texts = []string{h.TextColumn}
	case h.TextColumn != "" && len(texts) == 0:
		return nil, doubt("a table without the column %q of --text-column: its columns are %.30q", h.TextColumn, s.Names)
	case h.TextColumn != "":
	case len(texts)+len(others) == 0 || s.isAnnotated(slices.Concat(texts, others)):
		return nil, format.ErrOther
	case len(texts) == 0:
		return nil, doubt("a table in which no column has a usual name for a text, so --text-column must name one of %.30q", others)
	case len(texts) > 1:
		return nil, doubt("a table with several texts in a row, so --text-column must name one of %.30q", texts)
	case s.holdsWords(texts[0]) && (len(s.values[texts[0]]) > 4 || l.Format == format.CSV && !h.Structured):
		return nil, format.ErrOther
	}
	l.Text = texts[0]
	ids := slices.DeleteFunc(slices.Clone(s.Names), func(name string) bool { return s.nested[name] || name == l.Text })
	l.ID = idNames.In(ids).Of(ids)
	if h.IDColumn != "" {
		l.ID = s.column(h.IDColumn).Of(s.Names)
		if l.ID == "" && !unfinished || s.nested[l.ID] || l.ID == l.Text {
			return nil, fmt.Errorf("the column %q cannot name the documents: the others are %.30q (check --id-column)", h.IDColumn, ids)
		}
		l.ID = cmp.Or(l.ID, h.IDColumn)
	}
	if h.TextColumn == "" && l.Text != "text" {
		notes = append(notes, fmt.Sprintf("the text is the column %s (choose another with --text-column)", l.Text))
	}
	if h.IDColumn == "" && l.ID != "" && l.ID != "id" {
		notes = append(notes, fmt.Sprintf("the column %s names the documents (choose another with --id-column)", l.ID))
	}
	return notes, nil
}

// holdsWords reports a field that has a token in each row.
func (s *Sample) holdsWords(name string) bool {
	values := s.values[name]
	return rows.Share(values, func(value string) bool { return countWords(value) < 2 }) > 0.9
}

func doubt(what string, args ...any) error {
	return &format.NotCorpusError{What: fmt.Sprintf(what, args...), Doubtful: true}
}
