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
	fileName   = "rawtext/front.bin" // as stored models have it
	fileFormat = "rawtext 1"
	// unihanFile is absent from a model that was trained without Unihan.
	unihanFile = "rawtext/variants.txt"
)

// Save returns the same bytes for the same training data and options.
func (m *Model) Save() (method.Files, error) {
	w := binfmt.NewWriter(fileFormat)
	w.Text(m.kind)
	w.Bool(m.chinese)
	w.Text(m.userWords)
	w.Text(m.variants)
	m.lexicon.Write(w)
	m.rules.Write(w)
	m.tagger.Write(w)
	if m.kind == CRF {
		m.segmenter.Write(w)
	}
	files := method.Files{fileName: w.Bytes()}
	if m.unihan != "" {
		files[unihanFile] = []byte(m.unihan)
	}
	return files, nil
}

// Load is the inverse of Save, and survives any bytes. A lexicon or a table of
// variants in the options adds to the one from training.
func Load(files method.Files, o method.Options) (*Model, error) {
	r := binfmt.NewReader(files[fileName], fileFormat)
	m := &Model{kind: r.Text(), chinese: r.Bool(), userWords: r.Text(), variants: r.Text(), unihan: string(files[unihanFile])}
	if m.lexicon = lexicon.Read(r); r.Err() != nil {
		return nil, r.Err()
	}
	m.rules = compound.Read(r, m.lexicon)
	switch m.kind {
	case CRF:
		m.tagger, m.segmenter = tagger.ReadCRF(r, m.lexicon), segment.Read(r)
	case FMM:
		m.tagger = tagger.ReadBigram(r, m.lexicon)
	default:
		r.Fail("unknown kind")
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	if err := m.readUserFiles(o); err != nil {
		return nil, err
	}
	return m.finish(o), nil
}

// Describe lists what was learned, with at most top rows in a table.
func (m *Model) Describe(top int) []texttable.Table {
	l := m.lexicon
	size := texttable.Table{Title: "raw text: size",
		Columns: []string{"kind", "words", "user's words", "tags", "classes", "segmenter features", "tagger features"}}
	var features int
	if m.kind == CRF {
		features = m.segmenter.Features()
	}
	size.Add(m.kind, l.Words.Len(), m.user.Words.Len(), l.Tags.Len(), l.Classes.Len(), features, m.tagger.Features())
	tables := []texttable.Table{size, l.Describe(), m.rules.Describe()}
	for i := range tables[1:] {
		t := &tables[1+i]
		t.Rows = t.Rows[:min(max(top, 0), len(t.Rows))]
	}
	return tables
}
