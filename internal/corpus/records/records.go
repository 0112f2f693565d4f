// Package records reads and writes sentences as rows with named fields: JSON
// Lines and Parquet, the project's own and those of others such as Hugging Face.
package records

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/notation"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Options say how to read rows.
type Options struct {
	notation.Hints
	// Info returns the dataset_info.json that belongs to the file, or nil. It
	// is called at most once, and only if the rows hold class numbers.
	Info func() []byte
}

// fields names the fields that hold a sentence. chunks may be empty.
type fields struct{ words, tags, chunks string }

// chooseFields picks the fields of a sentence among those of a row.
func chooseFields(names []string, o Options) (fields, error) {
	find := func(wanted ...string) string {
		for _, w := range wanted {
			if i := slices.IndexFunc(names, func(name string) bool { return w != "" && strings.EqualFold(name, w) }); i >= 0 {
				return names[i]
			}
		}
		return ""
	}
	if len(o.Columns) > 0 {
		var chosen [3]string
		for i, name := range o.Columns {
			if chosen[i] = find(name); chosen[i] == "" {
				return fields{}, fmt.Errorf("there is no field %q among %q (check --columns)", name, names)
			}
		}
		return fields{chosen[0], chosen[1], chosen[2]}, nil
	}
	f := fields{find(notation.WordNames...), find(append([]string{o.TagColumn}, notation.TagNames...)...), find(notation.ChunkNames...)}
	if f.words == "" || f.tags == "" && !o.untagged() {
		return f, &notation.NotCorpusError{
			What:   fmt.Sprintf("a table without lists of words and tags, whose fields are %.40q", names[:min(len(names), 12)]),
			Remedy: "name the fields with --columns WORDS,TAGS[,CHUNKS]",
		}
	}
	return f, nil
}

func (o Options) untagged() bool { return o.Format == notation.Words || o.Format == notation.Raw }

// row is a sentence as a file gives it, before it is checked.
type row struct {
	schemas.Sentence
	// own says that the row has the project's own fields, which are kept.
	own bool
	// chunked says that the row has a chunk field, which is in Chunks or chunkTags.
	chunked   bool
	chunkTags []string
	fault     error
}

func (r *row) reset() {
	*r = row{Sentence: schemas.Sentence{Words: r.Words[:0], Tags: r.Tags[:0], Chunks: r.Chunks[:0]}, chunkTags: r.chunkTags[:0]}
}

func (r *row) fail(format string, args ...any) {
	if r.fault == nil {
		r.fault = fmt.Errorf(format, args...)
	}
}

// complete checks a row and makes it a sentence.
func (r *row) complete(o Options, out *notation.Sink) error {
	switch {
	case r.fault != nil:
		return r.fault
	case len(r.Words) == 0:
		return errors.New("the sentence has no words")
	case len(r.Tags) != len(r.Words) && (len(r.Tags) > 0 || !o.untagged()):
		return fmt.Errorf("the sentence has %d words but %d tags", len(r.Words), len(r.Tags))
	case !r.own && (slices.Contains(r.Words, "") || slices.Contains(r.Tags, "")):
		return errors.New("a word or tag is empty")
	}
	if err := errors.Join(notation.CheckLength(len(r.Words)), r.checkChunks()); err != nil {
		return err
	}
	if !r.own && r.chunked && r.Method == "" {
		r.Method = schemas.MethodGold
	}
	return r.takeTree(out)
}

func (r *row) checkChunks() error {
	if len(r.chunkTags) > 0 && len(r.chunkTags) != len(r.Words) {
		return fmt.Errorf("the sentence has %d words but %d chunk tags", len(r.Words), len(r.chunkTags))
	}
	var decoder notation.ChunkTags
	for _, tag := range r.chunkTags {
		var ok bool
		if r.Chunks, ok = decoder.Add(r.Chunks, tag); !ok {
			return fmt.Errorf("%.40q is no chunk tag (want O, or one such as B-NP)", tag)
		}
	}
	end := 0
	for i := range r.Chunks {
		c := &r.Chunks[i]
		if c.Start < end || c.End <= c.Start || c.End > len(r.Words) {
			return fmt.Errorf("the chunk [%d, %d) is empty, out of order or outside the %d words", c.Start, c.End, len(r.Words))
		}
		if end = c.End; c.Label == "" {
			c.Label = schemas.NoLabel
		}
	}
	return nil
}

// takeTree checks the row's tree, and takes chunks from it if they are asked
// for or the row has none.
func (r *row) takeTree(out *notation.Sink) error {
	anew := out.Chunks != "" || !r.own && !r.chunked
	if r.Tree == "" || out.SkipTrees && !anew {
		r.Tree = ""
		return nil
	}
	root, err := notation.ParseTree(r.Tree)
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
		if out.TakeChunks(&r.Sentence, root, notation.UsualChunks(root)); r.Method == "" {
			r.Method = schemas.MethodGold
		}
	}
	if out.SkipTrees {
		r.Tree = ""
	} else if !r.own || strings.Contains(r.Tree, "\n") {
		r.Tree = root.String()
	}
	return nil
}

// classes finds the names that Hugging Face datasets give to class numbers.
type classes struct {
	embedded string // the "huggingface" metadata of a Parquet file
	info     func() []byte
	beside   []byte
	names    map[string][]string
}

// of returns the names of a field's classes.
func (c *classes) of(field string) ([]string, error) {
	if names, ok := c.names[field]; ok {
		return names, nil
	}
	names := classNames([]byte(c.embedded), field)
	if names == nil && c.info != nil {
		c.beside, c.info = c.info(), nil
	}
	if names == nil {
		names = classNames(c.beside, field)
	}
	if names == nil {
		return nil, fmt.Errorf("the field %q holds class numbers, and nothing gives their names "+
			"(put the dataset's dataset_info.json beside the file, or export the tags as strings)", field)
	}
	if c.names == nil {
		c.names = map[string][]string{}
	}
	c.names[field] = names
	return names, nil
}

// classNames returns the list of "names" below the key field, wherever that
// lies in a JSON document. It returns nil unless all such lists agree, since
// a dataset's configurations may number their classes differently.
func classNames(document []byte, field string) (names []string) {
	var root any
	if json.Unmarshal(document, &root) != nil {
		return nil
	}
	agree := true
	var search func(node any, below bool)
	search = func(node any, below bool) {
		switch node := node.(type) {
		case []any:
			for _, item := range node {
				search(item, below)
			}
		case map[string]any:
			if list, ok := node["names"].([]any); ok && below {
				found := make([]string, len(list))
				for i, name := range list {
					found[i], _ = name.(string)
				}
				agree, names = agree && (names == nil || slices.Equal(names, found)), found
			}
			for _, key := range slices.Sorted(maps.Keys(node)) {
				search(node[key], below || key == field)
			}
		}
	}
	if search(root, false); !agree {
		return nil
	}
	return names
}

func (r *row) className(names []string, field string, class int64) string {
	if class < 0 || class >= int64(len(names)) {
		r.fail("%s holds the class number %d, but has %d names", field, class, len(names))
		return ""
	}
	return names[class]
}
