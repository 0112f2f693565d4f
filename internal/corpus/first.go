package corpus

import (
	"archive/zip"
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/table"
	"github.com/chunkbeam/chunkbeam/internal/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Names for help texts.
var (
	Formats = []string{"tagged", "conll", "conllu", "penn", "sinica"}
	Outputs = []string{"parquet", "conll", "brackets", "jsonl", "tagged", "penn"}
	Schemes = []string{"iob2", "iob1", "ioe1", "ioe2", "bioes"}
)

// Validate reports an option that has no meaning.
func (o Options) Validate() error { return nil }

// DecodeText returns the text of a side file.
func DecodeText(data []byte, _ string) (string, error) {
	return strings.NewReplacer("\ufeff", "", "\r\n", "\n", "\r", "\n").Replace(string(data)), nil
}

// Plan cuts the input into shards.
func Plan(ctx context.Context, inputs []string, _ Options, _ int64) (*Layout, error) {
	l := &Layout{}
	for _, in := range inputs {
		names := []string{in}
		if store.IsGlob(in) {
			names, _ = store.Glob(ctx, in)
		}
		for _, name := range names {
			info, err := store.Stat(ctx, name)
			if err != nil {
				return nil, err
			}
			files := []store.Info{info}
			if info.Dir {
				if files, err = store.List(ctx, name); err != nil {
					return nil, err
				}
			}
			for _, f := range files {
				abs, _ := store.Abs(f.Path)
				l.Shards = append(l.Shards, schemas.Shard{Index: len(l.Shards), Pieces: []schemas.Piece{{Path: abs, Source: f.Path, End: f.Size, Size: f.Size}}})
				l.Files, l.Bytes = append(l.Files, f), l.Bytes+f.Size
			}
		}
	}
	return l, nil
}

// Read streams the sentences of a shard.
func Read(ctx context.Context, shard schemas.Shard, o Options, v Visitor) (reports []Report, err error) {
	for _, p := range shard.Pieces {
		data, err := store.ReadFile(ctx, p.Path)
		if err != nil {
			return nil, err
		}
		z, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
		if err != nil {
			r, err := readText(p.Source, string(data), o, v)
			if err != nil {
				return nil, err
			}
			reports = append(reports, r)
			continue
		}
		for _, f := range z.File {
			if len(path.Base(f.Name)) != 4 {
				continue
			}
			rc, _ := f.Open()
			data, _ := io.ReadAll(rc)
			r, err := readText(p.Source+"/"+f.Name, string(data), o, v)
			if err != nil {
				return nil, err
			}
			reports = append(reports, r)
		}
	}
	return reports, nil
}

func readText(source, text string, o Options, v Visitor) (r Report, err error) {
	r = Report{Source: source, Encoding: "utf-8"}
	s := schemas.Sentence{}
	flush := func() {
		if len(s.Words) > 0 && err == nil {
			s.Source = source
			r.Sentences++
			r.Tokens += int64(len(s.Words))
			err = v.Sentence(&s, r.Lines)
		}
		s = schemas.Sentence{}
	}
	fromTree := func(n *tree.Node, kind string) {
		if o.Chunks != "" {
			kind = o.Chunks
		}
		s.Words, s.Tags = n.Tokens(nil, nil)
		s.Chunks, s.Tree, s.Method = tree.Chunks(nil, n, kind), n.String(), schemas.MethodGold
		flush()
	}
	head := strings.TrimSpace(text)
	first, _, _ := strings.Cut(head, "\n")
	offset, depth, open := 0, 0, false
	for line := range strings.Lines(text) {
		r.Lines++
		if len(s.Words) == 0 && depth == 0 {
			s.Offset = int64(offset)
		}
		offset += len(line)
		f := strings.Fields(line)
		switch {
		case strings.HasPrefix(head, "# sent") || strings.HasPrefix(head, "# new"):
			if len(f) == 0 {
				flush()
			} else if f[0] != "#" {
				f = strings.Split(line, "\t")
				if o.TagColumn == "xpos" {
					f[3] = f[4]
				}
				s.Words, s.Tags = append(s.Words, f[1]), append(s.Tags, f[3])
			}
		case strings.HasPrefix(head, "#"):
			if len(f) == 0 {
				continue
			}
			id, rest, _ := strings.Cut(line, " ")
			s.ID = id[1:]
			cut := strings.LastIndex(rest, ")#") + 1
			root, _ := sinica(rest[:cut])
			n := &tree.Node{Label: tree.Clause, Children: []*tree.Node{root}}
			if w, t, ok := strings.Cut(strings.TrimSpace(rest[cut+1:]), "("); ok {
				n.Children = append(n.Children, &tree.Node{Word: w, Label: t[:len(t)-1]})
			}
			n.Index(0)
			fromTree(n, "top")
		case strings.HasPrefix(head, "(") && !strings.HasPrefix(head, "(/"):
			depth += strings.Count(line, "(") - strings.Count(line, ")")
			if depth == 0 && len(f) > 0 {
				n, err := tree.Parse(text[s.Offset:offset])
				if err != nil {
					return r, err
				}
				if n = tree.Prune(n); n != nil {
					fromTree(n, "flat")
				}
			}
		case !strings.ContainsAny(first, "/_="):
			if len(f) == 0 {
				flush()
				continue
			}
			s.Words, s.Tags = append(s.Words, f[0]), append(s.Tags, f[1])
			if len(f) > 2 {
				s.Method = schemas.MethodGold
				if f[2][0] == 'B' {
					s.Chunks = append(s.Chunks, schemas.Chunk{Start: len(s.Words) - 1, Label: f[2][2:], Confidence: 1})
				}
				if f[2] != "O" {
					s.Chunks[len(s.Chunks)-1].End = len(s.Words)
				}
			}
		default:
			pos := strings.HasSuffix(source, ".pos")
			for _, t := range f {
				if i := strings.LastIndexAny(t, "/_"); i > 0 {
					s.Words, s.Tags = append(s.Words, t[:i]), append(s.Tags, t[i+1:])
					if open {
						s.Chunks[len(s.Chunks)-1].End = len(s.Words)
					}
				} else if open = t == "["; open {
					s.Chunks, s.Method = append(s.Chunks, schemas.Chunk{Start: len(s.Words), Label: "NP", Confidence: 1}), schemas.MethodGold
				}
			}
			if !pos || len(f) == 0 {
				flush()
			}
		}
	}
	flush()
	return r, err
}

func sinica(s string) (*tree.Node, string) {
	i := strings.IndexAny(s, "(|)")
	f := strings.Split(s[:i], ":")
	n := &tree.Node{}
	if s[i] != '(' {
		n.Role, n.Label, n.Word = f[0], f[len(f)-2], f[len(f)-1]
		return n, s[i:]
	}
	if n.Label = f[len(f)-1]; len(f) > 1 {
		n.Role = f[0]
	}
	for s = s[i:]; s[0] != ')'; {
		var c *tree.Node
		c, s = sinica(s[1:])
		n.Children = append(n.Children, c)
	}
	return n, s[1:]
}

// Writer writes sentences in one format. Close does not close the io.Writer.
type Writer interface {
	Write(*schemas.Sentence) error
	Close() error
}

type writer struct {
	write func(*schemas.Sentence) error
	close func() error
}

func (w writer) Write(s *schemas.Sentence) error { return w.write(s) }
func (w writer) Close() error                    { return w.close() }

// NewWriter starts a file in one of Outputs.
func NewWriter(w io.Writer, as, _ string) (Writer, error) {
	if as == "parquet" {
		p := table.NewWriter[schemas.Sentence](w)
		return writer{func(s *schemas.Sentence) error { _, err := p.Write([]schemas.Sentence{*s}); return err }, p.Close}, nil
	}
	b := bufio.NewWriter(w)
	return writer{func(s *schemas.Sentence) error {
		if as == "jsonl" {
			return json.NewEncoder(b).Encode(s)
		}
		_, err := fmt.Fprintln(b, Brackets(s))
		return err
	}, b.Flush}, nil
}

// Extension returns the file extension of an output format, without the dot.
func Extension(as string) string { return as }

// Brackets returns a sentence as "[NP the/DT dog/NN ] barks/VBZ".
func Brackets(s *schemas.Sentence) string {
	t := make([]string, len(s.Words))
	for i, w := range s.Words {
		t[i] = w + "/" + s.Tags[i]
	}
	for _, c := range s.Chunks {
		t[c.Start] = "[" + c.Label + " " + t[c.Start]
		t[c.End-1] += " ]"
	}
	return strings.Join(t, " ")
}
