package corpus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/charset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Inspection is how the start of a corpus is read.
type Inspection struct {
	// Source is the first file, or member of an archive, that holds sentences.
	Source, Format, Encoding string
	// Ends says what ends a sentence, where the format leaves that open.
	Ends    string
	Columns []Column
	// Sentences and Rejects are the first of the corpus, and may be from later files too.
	Sentences []schemas.Sentence
	Rejects   []schemas.Reject
	// Passages stand in place of Sentences if the corpus is untagged documents.
	Passages []Passage
	Notes    []string
	// Flags lists what would change the reading.
	Flags []Flag
}

// Column is a field of the rows. Role is empty if it is not read.
type Column struct {
	Name, Role string
	Examples   []string
}

// Flag is a flag with its value, and what it would do.
type Flag struct{ Flag, Effect string }

// inspectedTokens is enough to tell the tagset and the language, and inspectedRejects to show that a file cannot be read.
const inspectedTokens, inspectedRejects = 10_000, 200

const bytesInAToken = 5

// Inspect reads only the start of a corpus, however large it is.
func Inspect(ctx context.Context, input string, o Options) (*Inspection, error) {
	layout, err := Plan(ctx, []string{input}, o, 1<<62)
	if err != nil {
		return nil, err
	}
	var found Inspection
	var first *Origin
	tokens := 0
	v := Visitor{
		startOnly: true,
		Open: func(o *Origin) error {
			if len(found.Sentences)+len(found.Passages) == 0 {
				first = o
			}
			return nil
		},
		Sentence: func(s *schemas.Sentence, _ int64) error {
			found.Sentences, tokens = append(found.Sentences, Clone(s)), tokens+len(s.Words)
			if tokens >= inspectedTokens {
				return sentence.ErrEnough
			}
			return nil
		},
		Passage: func(p *Passage) error {
			found.Passages, tokens = append(found.Passages, *p), tokens+1+len(p.Text)/bytesInAToken
			if tokens >= inspectedTokens {
				return sentence.ErrEnough
			}
			return nil
		},
		Reject: func(r schemas.Reject) error {
			found.Rejects = append(found.Rejects, r)
			if len(found.Rejects) >= inspectedRejects {
				return sentence.ErrEnough
			}
			return nil
		},
	}
	reports, err := Read(ctx, layout.Shards[0], o, v)
	switch {
	case err != nil && !errors.Is(err, sentence.ErrEnough):
		return nil, err
	case first == nil && len(reports) == 1 && reports[0].Skipped != "":
		return nil, fmt.Errorf("%s holds no sentences: it is %s", input, reports[0].Skipped)
	case first == nil:
		return nil, fmt.Errorf("%s holds no file of sentences", input)
	}
	found.describe(first, o)
	return &found, nil
}

func (in *Inspection) describe(first *Origin, o Options) {
	in.Source, in.Format, in.Encoding, in.Notes = first.Source, first.Format, charset.Charset{}.String(), first.notes()
	if first.Text != nil {
		in.Encoding = cmp.Or(first.Text.Charset.Name, "ASCII so far; the first other character will decide")
		in.flag("--encoding NAME", "another encoding, such as big5, gb18030 or windows-1250")
	}
	if first.Rows != nil && first.Rows.Word != 0 {
		in.describeRows(first.Rows, o)
	}
	if first.TextField != "" {
		in.Columns = append(in.Columns, Column{Name: first.TextField, Role: "text"})
		if first.IDField != "" {
			in.Columns = append(in.Columns, Column{Name: first.IDField, Role: "document"})
		}
		in.flag("--text-column NAME", "another column for the text")
		in.flag("--id-column NAME", "another column for the documents' names")
	}
	if first.Trees {
		in.flag("--chunks top|base|flat|all", "other chunks from the trees")
	}
	in.flag("--format NAME", "another format; raw or words for text without tags")
}

func (in *Inspection) flag(flag, effect string) { in.Flags = append(in.Flags, Flag{flag, effect}) }

func (in *Inspection) describeRows(l *rows.Layout, o Options) {
	in.Ends = l.Ends()
	for i := range max(len(l.Names), len(l.Examples)) {
		k := rows.Column(i + 1)
		c := Column{Name: k.Of(l.Names), Role: l.Role(k)}
		if i < len(l.Examples) {
			c.Examples = l.Examples[i]
		}
		in.Columns = append(in.Columns, c)
	}
	for _, k := range l.Others {
		flag := "--columns " + l.Flag(l.Word, k, l.Chunk)
		if name := rows.Plain(k.Of(l.Names)); name == "upos" || name == "xpos" {
			flag = "--tag-column " + name
		}
		in.flag(flag, "the tags "+strings.Join(l.Examples[k-1], " ")+" …")
	}
	if l.Chunk != 0 {
		in.flag("--columns "+l.Flag(l.Word, l.Tag), "leave out the chunks")
	}
	if l.Head != 0 && o.Chunks != "flat" {
		in.flag("--chunks flat", "chunks from the dependencies, as train, --treebank and --gold take them")
	}
	in.flag("--columns WORD,TAG[,CHUNK]", "other columns, by name or number")
}
