package corpus

import (
	"bytes"
	"errors"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/marks"
	"github.com/chunkbeam/chunkbeam/internal/corpus/sentence"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// checkCuts checks that any bytes give an error or well-formed sentences, and
// the same ones when they are cut at every place that the format allows.
func checkCuts(t *testing.T, o Options, data []byte) {
	t.Helper()
	head := lines.NewScanner(bytes.NewReader(data), 0)
	defer head.Close()
	text, err := detectText(head, o, file{})
	if err != nil || text.Reading.Raw {
		return
	}
	cuts, prev, gap := []int64{0}, "", false
	layouts, document := map[int64]*textLayout{0: new(text)}, marks.Document{}
	for head.Charset = text.Charset; head.Scan(); {
		if l := head.Line; lines.IsBlank(l.Text) {
			gap, document.InHeader = true, false
		} else {
			if prev != "" && l.Offset >= text.Reading.Body && text.Reading.CanCut != nil && text.Reading.CanCut(prev, gap, l.Text) {
				cuts, layouts[l.Offset] = append(cuts, l.Offset), new(text)
				layouts[l.Offset].Reading.Document = document
			}
			if documentAt := text.Reading.Documents(); documentAt != nil {
				documentAt(&document, &l)
			}
			prev, gap = l.Text, false
		}
	}
	for _, layout := range layouts {
		layout.Charset = head.Charset
	}
	parse := func(cuts ...int64) (got result) {
		var before int64
		r := pieceReader{ctx: t.Context(), visitor: got.visitor(&before)}
		for i := 1; i < len(cuts); i++ {
			in := lines.NewScanner(bytes.NewReader(data[cuts[i-1]:cuts[i]]), cuts[i-1])
			err = errors.Join(err, r.parse(file{inArchive: true}, in, *layouts[cuts[i-1]]))
			before += in.Line.Number
			in.Close()
		}
		return got
	}
	whole, pieces := parse(0, int64(len(data))), parse(append(cuts, int64(len(data)))...)
	if err == nil && !reflect.DeepEqual(whole, pieces) {
		t.Fatalf("%q as %+v\nwhole: %q %+v\nin pieces: %q %+v", data, text.Reading, whole, whole.rejects, pieces, pieces.rejects)
	}
	for i := range whole.sentences {
		s := &whole.sentences[i]
		checkSentence(t, s, o.Format == "words")
		if i > 0 && text.Reading.Kind != "records.Layout" && s.Offset <= whole.sentences[i-1].Offset {
			t.Fatalf("%q: offset %d follows %d", data, s.Offset, whole.sentences[i-1].Offset)
		}
	}
}

// mangled returns a sample with some lines moved, cut, joined or given awkward text.
func mangled(rng *rand.Rand, text string) []byte {
	rows := strings.SplitAfter(text+"\n"+text, "\n")
	for range 1 + rng.IntN(6) {
		i, j := rng.IntN(len(rows)), rng.IntN(len(rows))
		at := len(string([]rune(rows[i])[:rng.IntN(1+utf8.RuneCountInString(rows[i]))]))
		switch rng.IntN(5) {
		case 0:
			rows[i] = rows[j]
		case 1:
			rows[i] = rows[i][:at]
		case 2:
			rows[i] = rows[i][at:]
		case 3:
			rows[i] = rows[i][:at] + "\n\n"[rng.IntN(2):] + rows[i][at:]
		default:
			rows[i] = rows[i][:at] + awkwardText(rng) + rows[i][at:]
		}
	}
	return []byte(strings.Join(rows, ""))
}

func TestMangledFilesReadTheSameInPieces(t *testing.T) {
	rounds := 100
	if testing.Short() {
		rounds = 4
	}
	for _, s := range samples {
		t.Run(s.name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(5, 6))
			for i := range rounds {
				checkCuts(t, []Options{s.options, {Format: s.format}}[i%2], mangled(rng, s.text))
			}
		})
	}
}

func TestMangledCasesReadTheSameInPieces(t *testing.T) {
	rounds := 40
	if testing.Short() {
		rounds = 3
	}
	for _, c := range loadCases(t) {
		t.Run(c.name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(7, 8))
			for i := 0; i < rounds && c.text() != ""; i++ {
				checkCuts(t, Options{}, mangled(rng, c.text()))
			}
		})
	}
}

func fuzzFormat(f *testing.F, formats ...string) {
	for _, s := range samples {
		if i := slices.Index(formats, s.format); i >= 0 || formats[0] == "" {
			f.Add([]byte(s.text), uint8(max(i, 0)))
		}
	}
	for _, c := range loadCases(f) {
		if r, err := tryRead(f, Options{}, 1<<40, c.path); err == nil && c.text() != "" {
			if i := slices.Index(formats, r.reports[0].Format); i >= 0 || formats[0] == "" {
				f.Add([]byte(c.text()), uint8(max(i, 0)))
			}
		}
	}
	f.Fuzz(func(t *testing.T, data []byte, choice uint8) {
		checkCuts(t, Options{Format: formats[int(choice)%len(formats)]}, data)
	})
}

func checkSentence(t *testing.T, s *schemas.Sentence, untagged bool) {
	t.Helper()
	invalid := func(text string) bool { return !utf8.ValidString(text) }
	uneven := len(s.Words) != len(s.Tags) && !untagged || len(s.Lemmas) != len(s.Words) && len(s.Lemmas) > 0
	texts := slices.Concat(s.Words, s.Tags, s.Lemmas, []string{s.ID, s.Tree, s.Document, s.Text})
	uneven = uneven || len(s.Starts)+len(s.Ends) > 0 && !sentence.ArePlaces(s)
	if len(s.Words) == 0 || uneven || slices.ContainsFunc(texts, invalid) || !tree.Nested(s.Brackets, len(s.Words)) {
		t.Fatalf("bad words or tags: %#v", s)
	}
	end := 0
	for _, c := range s.Chunks {
		if c.Start < end || c.End <= c.Start || c.End > len(s.Words) || c.Label == "" || invalid(c.Label) {
			t.Fatalf("bad chunks: %#v", s)
		}
		end = c.End
	}
	if s.Tree != "" {
		root, err := tree.Parse(s.Tree)
		if err != nil {
			t.Fatalf("%q: %v", s.Tree, err)
		}
		if words, tags := root.Tokens(nil, nil); !slices.Equal(words, s.Words) || !slices.Equal(tags, s.Tags) {
			t.Fatalf("the tree has other leaves: %#v", s)
		}
	}
}

func FuzzDetected(f *testing.F) {
	f.Add(encode(f, "big5", traditional), uint8(0))
	f.Add(encode(f, "utf-16le", traditional+"\r\n"+western), uint8(0))
	fuzzFormat(f, "")
}

func FuzzTagged(f *testing.F)    { fuzzFormat(f, "tagged", "ckip") }
func FuzzBrackets(f *testing.F)  { fuzzFormat(f, "brackets", "tsinghua", "peoples-daily") }
func FuzzPennPOS(f *testing.F)   { fuzzFormat(f, "penn-pos") }
func FuzzLOB(f *testing.F)       { fuzzFormat(f, "lob") }
func FuzzCoNLL(f *testing.F)     { fuzzFormat(f, "conll", "conllu") }
func FuzzPenn(f *testing.F)      { fuzzFormat(f, "penn") }
func FuzzSinica(f *testing.F)    { fuzzFormat(f, "sinica") }
func FuzzLancaster(f *testing.F) { fuzzFormat(f, "lancaster") }
func FuzzJSONLines(f *testing.F) { fuzzFormat(f, "jsonl") }
func FuzzDelimited(f *testing.F) { fuzzFormat(f, "delimited") }
func FuzzTables(f *testing.F)    { fuzzFormat(f, "csv", "vrt", "negra", "claws") }
func FuzzXML(f *testing.F)       { fuzzFormat(f, "xml") }
func FuzzLiterals(f *testing.F)  { fuzzFormat(f, "json", "tuples") }

// FuzzWorkbook damages the parts of a workbook, and not the zip file around them.
func FuzzWorkbook(f *testing.F) {
	f.Add(workbookParts["xl/worksheets/sheet1.xml"], workbookParts["xl/sharedStrings.xml"])
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, sheet, shared string) {
		parts := maps.Clone(workbookParts)
		parts["xl/worksheets/sheet1.xml"], parts["xl/sharedStrings.xml"] = sheet, shared
		r, _ := tryRead(t, Options{}, 1<<40, writeFile(t, dir, "book", zipped(parts)))
		for i := range r.sentences {
			checkSentence(t, &r.sentences[i], false)
		}
	})
}

func FuzzWords(f *testing.F) { fuzzFormat(f, "words") }

func FuzzContainers(f *testing.F) {
	for _, data := range containers(f) {
		f.Add(data)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, data []byte) {
		r, _ := tryRead(t, Options{}, 1<<40, writeFile(t, dir, "corpus", data))
		for i := range r.sentences {
			checkSentence(t, &r.sentences[i], false)
		}
	})
}
