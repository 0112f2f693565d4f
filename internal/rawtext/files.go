package rawtext

import (
	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/compound"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lexicon"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/segment"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/tagger"
)

// The file holds the kind, whether the text was Chinese, the user's two files,
// the lexicon, the compound rules, the tagger, and for crf the segmenter.
const (
	fileName   = "rawtext/model.bin"
	fileFormat = "rawtext 1"
)

// Save returns the same bytes for the same training data and options.
func (f *Model) Save() (method.Files, error) {
	w := binfmt.NewWriter(fileFormat)
	w.Text(f.kind)
	w.Bool(f.chinese)
	w.Text(f.userWords)
	w.Text(f.variants)
	f.lexicon.Write(w)
	f.rules.Write(w)
	f.tagger.Write(w)
	if f.kind == CRF {
		f.segmenter.Write(w)
	}
	return method.Files{fileName: w.Bytes()}, nil
}

// Load is the inverse of Save, and survives any bytes. A lexicon or a table of
// variants in the options adds to the one from training.
func Load(files method.Files, o method.Options) (*Model, error) {
	r := binfmt.NewReader(files[fileName], fileFormat)
	f := &Model{kind: r.Text(), chinese: r.Bool(), userWords: r.Text(), variants: r.Text()}
	if f.lexicon = lexicon.Read(r); r.Err() != nil {
		return nil, r.Err()
	}
	f.rules = compound.Read(r, f.lexicon)
	switch f.kind {
	case CRF:
		f.tagger, f.segmenter = tagger.ReadCRF(r, f.lexicon), segment.Read(r)
	case FMM:
		f.tagger = tagger.ReadBigram(r, f.lexicon)
	default:
		r.Fail("unknown kind")
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	if err := f.readUserFiles(o); err != nil {
		return nil, err
	}
	return f.finish(o), nil
}

// Describe lists what was learned, with at most top rows in a table.
func (f *Model) Describe(top int) []texttable.Table {
	l := f.lexicon
	size := texttable.Table{Title: "raw text: size", Columns: []string{"kind", "words", "user's words", "tags", "classes", "segmenter features", "tagger features"}}
	var features int
	if f.kind == CRF {
		features = f.segmenter.Features()
	}
	size.Add(f.kind, l.Words.Len(), f.user.Words.Len(), l.Tags.Len(), l.Classes.Len(), features, f.tagger.Features())
	tables := []texttable.Table{size, l.Describe(), f.rules.Describe()}
	for i := range tables[1:] {
		t := &tables[1+i]
		t.Rows = t.Rows[:min(max(top, 0), len(t.Rows))]
	}
	return tables
}
