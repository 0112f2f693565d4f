// Package records reads sentences that are rows with named fields: JSON
// Lines and Parquet, the project's own and those of others such as Hugging Face.
package records

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// The entries in the list of formats.
var (
	// JSONLines has an object on each line, with a list of words and one of tags.
	JSONLines = format.Format{
		Names: []string{format.JSONLines, format.JSON, format.Tuples}, Propose: proposeJSON, Layout: &Layout{}, Final: true,
	}
	// WordLists is JSON Lines whose objects need no tags.
	WordLists = format.Format{Names: []string{format.Words}, Propose: proposeWordLists, Layout: &Layout{}, OnRequest: true}
	// Parquet is known by its first bytes and read by ParquetFile, so its entry meets only files that are something else.
	Parquet = format.Format{Names: []string{format.Parquet}, Propose: refuseText, Layout: &Layout{}, OnRequest: true}
)

func refuseText(*format.Head) (format.Layout, error) {
	return nil, &format.NotCorpusError{What: "text, not Parquet", Remedy: "leave out --format"}
}

// Layout is what the first rows of a file show.
type Layout struct {
	// Own says that chunkbeam wrote the rows.
	Own bool `json:"own,omitempty"`
	// Rows names the lists of those rows, and says what each holds.
	Rows rows.Layout `json:"rows"`
	// Meta names the fields that are the same in all the rows of a document.
	Meta []string `json:"meta,omitempty"`
}

// Reader implements format.Layout for JSON Lines.
func (l *Layout) Reader() format.Reader {
	return format.Reader{
		Format: format.JSONLines, Read: l.readJSON, CanCut: format.CutAnywhere, Rows: &l.Rows,
		Room: format.Room{Shape: format.SentenceObjects}, Bounded: true, Own: l.Own,
	}
}

// fields names the fields that hold a sentence. Only words is sure to be set.
type fields struct{ words, tags, lemmas, chunks, brackets string }

// ErrNoLists says that the rows of a file have no lists of words and tags.
var ErrNoLists = errors.New("the row has no lists of words and tags")

// fields picks the fields of a sentence among the lists of a row. Those that the layout has chosen come first.
func (l *Layout) fields(lists []string, o rows.Hints) (fields, error) {
	find := func(chosen rows.Column, names rows.Names) string {
		if name := chosen.Of(l.Rows.Names); slices.Contains(lists, name) {
			return name
		}
		return names.In(lists).Of(lists)
	}
	f := fields{
		words: find(l.Rows.Word, rows.WordNames), tags: find(l.Rows.Tag, rows.TagNamesFor(o.TagColumn)),
		lemmas: find(l.Rows.Lemma, rows.LemmaNames), chunks: find(0, rows.ChunkNames),
		brackets: find(0, rows.Names{"chunkbeambrackets", "brackets"}),
	}
	if slices.Contains(l.Rows.Names, f.chunks) && l.Rows.Chunk.Of(l.Rows.Names) != f.chunks {
		f.chunks = "" // they are no chunk tags
	}
	if len(o.Columns) > 0 {
		f.chunks = ""
		for i, field := range []*string{&f.words, &f.tags, &f.chunks}[:len(o.Columns)] {
			*field = rows.Named(lists, o.Columns[i]).Of(lists)
			if *field == "" {
				return f, fmt.Errorf("there is no list %q among %q (check --columns)", o.Columns[i], lists)
			}
		}
	}
	if f.words == "" || f.tags == "" && !isUntagged(o) {
		return f, ErrNoLists
	}
	return f, nil
}

func isUntagged(o rows.Hints) bool { return o.Format == format.Words }

// row is a sentence as a file gives it, before it is checked.
type row struct {
	schemas.Sentence
	// own says that the row has the project's own fields, which are kept.
	own bool
	// chunked says that the row has a chunk field, which is in Chunks or chunkTags.
	chunked   bool
	chunkTags []string
	metaCells []string
	fault     error
}

func (r *row) reset() {
	s := schemas.Sentence{Words: r.Words[:0], Tags: r.Tags[:0], Lemmas: r.Lemmas[:0], Chunks: r.Chunks[:0], Brackets: r.Brackets[:0]}
	s.Starts, s.Ends, s.Meta = r.Starts[:0], r.Ends[:0], r.Meta
	*r = row{Sentence: s, chunkTags: r.chunkTags[:0], metaCells: r.metaCells}
	clear(r.metaCells)
}

// ownFields are those that say nothing of a document.
var ownFields = strings.Fields("id tree method document doc_id document_id offset text")

// constants finds the fields that are the same in all the rows of a document.
type constants struct {
	documents []string
	cells     map[string][]string
}

func (c *constants) add(document string, values map[string]string) {
	if c.cells == nil {
		c.cells = map[string][]string{}
	}
	for name, value := range values {
		c.cells[name] = append(append(c.cells[name], make([]string, len(c.documents)-len(c.cells[name]))...), value)
	}
	c.documents = append(c.documents, document)
}

func (c *constants) names() (names []string) {
	if !slices.ContainsFunc(c.documents, func(name string) bool { return name != "" }) {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(c.cells)) {
		if !slices.Contains(ownFields, name) && rows.IsConstant(c.cells[name], c.documents) {
			names = append(names, name)
		}
	}
	return names
}

// takeMeta makes Meta of metaCells, which hold the fields of those names.
func (r *row) takeMeta(names []string) {
	l := rows.Layout{Names: names}
	for i := range names {
		l.Meta = append(l.Meta, rows.Column(i+1))
	}
	r.Meta = l.MetaOf(r.metaCells, r.Meta)
}

func (r *row) fail(format string, args ...any) {
	if r.fault == nil {
		r.fault = fmt.Errorf(format, args...)
	}
}

// complete checks a row and makes it a sentence.
func (r *row) complete(o rows.Hints, out *sentence.Sink) error {
	switch {
	case r.fault != nil:
		return r.fault
	case len(r.Words) == 0:
		return errors.New("the sentence has no words")
	case len(r.Words) > sentence.MaxTokens:
		return sentence.ErrTooLong
	case len(r.Tags) != len(r.Words) && (len(r.Tags) > 0 || !isUntagged(o)):
		return fmt.Errorf("the sentence has %d words but %d tags", len(r.Words), len(r.Tags))
	case !tree.Nested(r.Brackets, len(r.Words)):
		return errors.New("the brackets cross, are out of order or lie outside the words")
	}
	if len(r.Lemmas) != len(r.Words) {
		r.Lemmas = r.Lemmas[:0]
	}
	if len(r.Starts)+len(r.Ends) > 0 && !sentence.ArePlaces(&r.Sentence) {
		r.Starts, r.Ends = r.Starts[:0], r.Ends[:0]
	}
	if r.Text != "" && !r.own && !sentence.IsTextOf(r.Text, r.Words) {
		r.Text = ""
	}
	if err := r.checkChunks(); err != nil {
		return err
	}
	if err := r.takeTree(out); err != nil || r.own {
		return err
	}
	if r.chunked && r.Method == "" {
		r.Method = schemas.MethodGold
	}
	return r.tidy()
}

// tidy drops the spaces around tags and the tokens that are only white space.
func (r *row) tidy() error {
	for i, tag := range r.Tags {
		r.Tags[i] = lines.Trim(tag)
	}
	if slices.Contains(r.Words, "") {
		return errors.New("a word is empty")
	}
	r.blankContractions()
	sentence.DropBlankLemmas(&r.Sentence)
	if slices.ContainsFunc(r.Words, lines.IsBlank) {
		r.Tree = ""
		sentence.DropSpaces(&r.Sentence, nil)
	}
	if slices.Contains(r.Tags, "") {
		return errors.New("a tag is empty")
	}
	return nil
}

// blankContractions empties the words such as "du", which Hugging Face's treebanks list without a tag before their parts.
func (r *row) blankContractions() {
	untagged := rows.Count(r.Tags, func(tag string) bool { return tag == "_" })
	for i := 0; untagged > 0 && i+2 < len(r.Tags); i++ {
		if r.Tags[i] == "_" && r.Tags[i+1] != "_" && r.Tags[i+2] != "_" && r.Words[i] != "_" {
			r.Words[i] = " "
		}
	}
}

// send passes the row on, as a reject if it has a fault. text is asked for only then.
func (r *row) send(o rows.Hints, out *sentence.Sink, line int64, text func() string) {
	if err := r.complete(o, out); err != nil {
		out.Refuse(line, err.Error(), text())
	} else if len(r.Words) > 0 {
		out.Accept(&r.Sentence, line)
	}
}

func (r *row) checkChunks() error {
	if len(r.chunkTags) > 0 && len(r.chunkTags) != len(r.Words) {
		return fmt.Errorf("the sentence has %d words but %d chunk tags", len(r.Words), len(r.chunkTags))
	}
	var decoder sentence.ChunkTags
	for _, tag := range r.chunkTags {
		var ok bool
		r.Chunks, ok = decoder.Add(r.Chunks, tag)
		if !ok {
			return fmt.Errorf("%.40q is no chunk tag (want O, or one such as B-NP)", tag)
		}
	}
	end := 0
	for i := range r.Chunks {
		c := &r.Chunks[i]
		if c.Start < end || c.End <= c.Start || c.End > len(r.Words) {
			return fmt.Errorf("the chunk [%d, %d) is empty, out of order or outside the %d words", c.Start, c.End, len(r.Words))
		}
		end, c.Label = c.End, sentence.LabelOr(c.Label)
	}
	return nil
}

// takeTree checks the row's tree, and takes chunks from it if they are asked
// for or the row has none.
func (r *row) takeTree(out *sentence.Sink) error {
	anew := out.Chunks != "" || !r.own && !r.chunked
	if !strings.HasPrefix(r.Tree, "(") || out.SkipTrees && !anew {
		r.Tree = ""
		return nil
	}
	root, err := sentence.ParseTree(r.Tree)
	if err != nil {
		return err
	}
	if root.End != len(r.Words) {
		root = tree.Prune(root)
	}
	same := root != nil && root.End == len(r.Tags)
	if same {
		root.Walk(func(n *tree.Node) {
			same = same && (!n.IsLeaf() || n.Word == r.Words[n.Start] && n.Label == r.Tags[n.Start])
		})
	}
	if !same {
		return errors.New("the leaves of the tree are not the sentence's words and tags")
	}
	if anew {
		out.TakeChunks(&r.Sentence, root, sentence.UsualChunks(root))
		r.Method = cmp.Or(r.Method, schemas.MethodGold)
	}
	if out.SkipTrees {
		r.Tree = ""
	} else if !r.own || strings.Contains(r.Tree, "\n") {
		r.Tree = root.String()
	}
	return nil
}
