package corpus

import (
	"bytes"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
)

// fields shows the document and lemmas of each sentence.
func (r result) fields() string {
	var shown []string
	for _, s := range r.sentences {
		shown = append(shown, fmt.Sprint(s.Document, s.Lemmas))
	}
	return strings.Join(shown, " ")
}

func TestLemmasAndDocuments(t *testing.T) {
	const dogs, cats = "1\tDogs\tdog\tNOUN\t_\t_\t_\t_\t_\t_\n\n", "1\tCats\t_\tNOUN\t_\t_\t_\t_\t_\t_\n\n"
	const row = "<s>\nDogs\tNNS\tdog\nbarked\tVVD\tbark\n</s>\n"
	for text, want := range map[string]string{
		"# newdoc id = a\n" + dogs + cats + dogs + "# newdoc\n" + dogs + dogs:                "a[dog] a[] a[dog] @101[dog] @101[dog]",
		"<text id=\"a&amp;b\">\n" + row + row + "</text>\n" + row:                            "a&b[dog bark] a&b[dog bark] [dog bark]",
		"doc,sent,word,pos\na,1,Go,VB\n,,on,RP\n,2,No,UH\n,,way,NN\nb,1,Oh,UH\n,2,Ah,UH\n":   "a[] a[] b[] b[]",
		"-DOCSTART- -X- O\n\nGo VB O\n\nGo VB O\n\n-DOCSTART- -X- O\n\nGo VB O\n":            "@0[] @0[] @36[]",
		"Dogs/NNS/dog ate/VBD/eat 1/2/CD/1/2 loaves/NNS/loaf\nCats/NNS/cat left/VBD/leave\n": "[dog eat 1/2 loaf] [cat leave]",
		"(S (da La el) (sn.e *0*) (nc barcas barca))\n":                                      "[el barca]",
		`{"doc_id": "d", "tokens": ["Dogs"], "pos": ["NNS"], "lemmas": ["dog"]}`:             "d[dog]",
		`<text id="t"><s><w pos="NNS" lemma="dog">Dogs</w></s></text>`:                       "t[dog]",
	} {
		if r, _ := sameInShards(t, Options{}, writeFile(t, t.TempDir(), "corpus", text), 1, 30); r.fields() != want {
			t.Errorf("%q gives %s, want %s", text, r.fields(), want)
		}
	}
}

func TestDocumentsThatStartLongBeforeACut(t *testing.T) {
	body := strings.Repeat("<s>\nDogs\tNNS\nbark\tVVP\n</s>\n", 4000)
	text := "<doc id=\"a\">\n" + body + "</doc>\n<doc id=\"b\">\n" + body + "</doc>\n"
	r, shards := sameInShards(t, Options{}, writeFile(t, t.TempDir(), "corpus", text), 9000, 90_000)
	if got := r.sentences[3999].Document + r.sentences[4000].Document + r.sentences[7999].Document; got != "abb" || shards < 20 {
		t.Errorf("the documents are %s, in %d shards", got, shards)
	}
}

// parsed returns a sentence of CoNLL-U with these heads.
func parsed(heads ...string) string {
	return fmt.Sprintf("1\tThe\t_\tDET\tDT\t_\t%s\tdet\t_\t_\n2\ttug\t_\tNOUN\tNN\t_\t%s\tnsubj\t_\t_\n"+
		"3\tleft\t_\tVERB\tVBD\t_\t%s\troot\t_\t_\n\n",
		heads[0], heads[1], heads[2])
}

func TestDependencies(t *testing.T) {
	const chunked, tagged = "[NP The/DET tug/NOUN ] [VP left/VERB ]", "The/DET tug/NOUN left/VERB"
	text := parsed("2", "3", "0") + parsed("2", "1", "0") + parsed("2", "0", "0") + parsed("2", "_", "0")
	for _, o := range []Options{{Chunks: "flat"}, {Dependencies: true}} {
		r := readText(t, o, text)
		if r.want(t, chunked, 3); r.rejects[0].Line > 6 || r.rejects[1].Line != 11 || r.rejects[2].Line != 14 {
			t.Errorf("rejects are %+v", r.rejects)
		}
		readText(t, o, parsed("_", "_", "_")).want(t, tagged, 0)
	}
	readText(t, Options{}, text).want(t, strings.TrimSpace(strings.Repeat(tagged+"\n", 4)), 0)
	readText(t, Options{Chunks: "flat", TagColumn: "xpos"}, parsed("2", "3", "0")).want(t, "[NP The/DT tug/NN ] [VP left/VBD ]", 0)

	const coreNLP = "1\tThe\tthe\tDT\tO\t2\tdet\n2\ttug\ttug\tNN\tO\t3\tnsubj\n3\tleft\tleave\tVBD\tO\t0\tROOT\n\n"
	readText(t, Options{Dependencies: true}, coreNLP).want(t, "[NP The/DT tug/NN ] [VP left/VBD ]", 0)

	const misc = "1\tThe\t_\tDET\t_\t_\t3\tdet\t_\tChunk=B-X\n2\t \t_\tSPACE\t_\t_\t1\tdep\t_\t_\n" +
		"3\ttug\t_\tNOUN\t_\t_\t0\troot\t_\tChunk=I-X\n"
	readText(t, Options{Dependencies: true}, misc).want(t, "[X The/DET tug/NOUN ]", 0)
	readText(t, Options{Chunks: "flat"}, misc).want(t, "[NP The/DET tug/NOUN ]", 0)
}

func TestDoubtfulReadingsStopTheJob(t *testing.T) {
	const rivals = "Gulls ka zu\nfollowed mo zu\nthe ri pe\nold ka pe\nboat mo ti\nhome ri ti\n. ka zu\n\n"
	for text, parts := range map[string][]string{
		rivals: {"two columns could", `--columns 1,2 reads "Gulls" as "ka"`, "--columns 1,3"},
		"Gulls/gull followed/follow boats/boat\n": {"lemmas", `--format tagged reads "Gulls" as "gull"`},
		"We/O saw/O Oslo/B-LOC\n":                 {"entity labels"},
		"We/B-NP saw/B-VP it/B-NP\n":              {"chunk tags"},
		"(3 (2 We) (4 (3 love) (2 it)))\n":        {"numbers"},
	} {
		wantError(t, Options{}, writeFile(t, t.TempDir(), "corpus", text), parts...)
	}
	if r := readText(t, Options{Columns: "1,3"}, rivals); r.sentences[0].Tags[0] != "zu" || len(r.reports[0].Notes) > 1 {
		t.Errorf("the flag gives %v and %+v", r, r.reports)
	}
	for text, o := range map[string]Options{"We/_ saw/_ it/_\n": {Format: "tagged"}, "We _ O\nsaw _ O\nit _ O\n\n": {Columns: "1,2"}} {
		r := readText(t, o, text)
		r.want(t, "We/_ saw/_ it/_", 0)
		if !slices.ContainsFunc(r.reports[0].Notes, func(note string) bool { return strings.HasPrefix(note, WarningPrefix) }) {
			t.Errorf("%+v gives no warning: %q", o, r.reports[0].Notes)
		}
	}
}

func TestNothingIsLostInAFolder(t *testing.T) {
	for name, content := range map[string]string{
		"b.csv":   "sentence_id,word\n1,Gulls\n1,flew\n1,.\n",
		"b.tsv":   "1\tGulls\t_\n2\tflew\t_\n3\t.\t_\n",
		"b.xml":   "<text><s><w>Gulls</w> <w>flew</w></s></text>",
		"b.jsonl": `{"tokens": ["Gulls", "flew"]}`,
		"b.conll": "Gulls\nflew\n",
	} {
		dir := t.TempDir()
		writeFile(t, dir, "a.txt", animals)
		writeFile(t, dir, name, content)
		wantError(t, Options{}, dir, name)
	}
	dir := t.TempDir()
	for name, content := range map[string]string{
		"a.txt": animals, "b.xls": "\xD0\xCF\x11\xE0\x00\x00\x00\x00\x00\x01", "c.xlsx": string(zipped(workbookParts)),
		"meta.csv":  "file,genre,year\na.txt,news,1998\nb.txt,news,1999\nc.txt,blog,2001\n",
		"texts.csv": "id,text,tag\n1,The ferry left early today,news\n2,Gulls followed it all the way,blog\n",
		"meta.json": "{\n \"name\": \"sample\",\n \"files\": [\"a.txt\"]\n}\n", "meta.xml": "<meta>\n<title>A sample</title>\n</meta>\n",
		"files": "data/a.txt\ndata/b.txt\ndata/c.txt\ndata/d.txt\n", "settings": "name=sample\nsize=12\nkind=news\n",
	} {
		writeFile(t, dir, name, content)
	}
	read(t, Options{}, dir).want(t, animals+"\n1: R&D/NN 1,5/CD\n2: TRUE/JJ", 1)
}

// workbookParts make a workbook with a title, an empty row, shared strings in runs, and a sheet of notes.
var workbookParts = map[string]string{
	"xl/workbook.xml": `<workbook><sheets><sheet name="Data" r:id="a"/><sheet name="Notes" r:id="b"/></sheets></workbook>`,
	"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Target="worksheets/sheet1.xml"/>` +
		`<Relationship Id="b" Target="/xl/worksheets/sheet2.xml"/></Relationships>`,
	"xl/sharedStrings.xml": `<sst><si><t>sent</t></si><si><t>word</t></si><si><t>pos</t></si>` +
		`<si><r><t>R&amp;</t></r><r><t>D</t></r></si></sst>`,
	"xl/worksheets/sheet1.xml": `<worksheet><sheetData><row r="1"><c r="A1" t="str"><v>Title</v></c></row>` +
		`<row r="3"><c t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="s"><v>2</v></c></row>` +
		`<row r="4"><c r="A4"><v>1</v></c><c r="B4" t="s"><v>3</v></c><c r="C4" t="str"><v>NN</v></c></row>` +
		`<row r="5"><c r="B5" t="str"><v>1,5</v></c><c r="C5" t="str"><v>CD</v></c></row>` +
		`<row r="6"><c r="A6"><v>2</v></c><c r="B6" t="b"><v>1</v></c><c r="C6" t="str"><v>JJ</v></c></row></sheetData></worksheet>`,
	"xl/worksheets/sheet2.xml": `<worksheet><sheetData><row r="1"><c t="str"><v>Made for a test</v></c></row></sheetData></worksheet>`,
}

func TestCellsOfASheetAreNotReadAsText(t *testing.T) {
	for _, rows := range [][]string{
		{"Dogs/NNS ,/, bark/VBP", "Go/VB ./."},
		{"Dogs|NNS|_", ",|,|_", "bark|VBP|_", "", "Go|VB|_", ".|.|_"},
		{"7|Dogs/NNS ,/, bark/VBP", "8|Go/VB ./."},
	} {
		sheet := ""
		for _, row := range rows {
			sheet += `<row><c t="str"><v>` + strings.ReplaceAll(row, "|", `</v></c><c t="str"><v>`) + "</v></c></row>"
		}
		parts := maps.Clone(workbookParts)
		parts["xl/worksheets/sheet1.xml"] = "<worksheet><sheetData>" + sheet + "</sheetData></worksheet>"
		read(t, Options{}, writeFile(t, t.TempDir(), "a.xlsx", zipped(parts))).want(t, "Dogs/NNS ,/, bark/VBP\nGo/VB ./.", 0)
	}
}

func TestInspectNotesAGuessedEncodingOnce(t *testing.T) {
	found, err := Inspect(t.Context(), writeFile(t, t.TempDir(), "a.txt", encode(t, "big5", traditional)), Options{})
	if err != nil || len(found.Notes) != 1 {
		t.Errorf("got %+v, error %v", found, err)
	}
}

func TestParquetWithARowForEachToken(t *testing.T) {
	type token struct {
		Sentence int64  `parquet:"sentence_id"`
		Word     string `parquet:"word"`
		POS      string `parquet:"pos"`
	}
	var buf bytes.Buffer
	tokens := []token{{1, "Dogs", "NNS"}, {1, ",", ","}, {1, "bark", "VBP"}, {2, "Go", "VB"}}
	must(0, parquet.Write(&buf, tokens, parquet.MaxRowsPerRowGroup(2)))
	r, _ := sameInShards(t, Options{}, writeFile(t, t.TempDir(), "a.parquet", buf.Bytes()), 1)
	r.want(t, "1: Dogs/NNS ,/, bark/VBP\n2: Go/VB", 0)
}

func TestXMLResolvesNothingFromOutside(t *testing.T) {
	dir := t.TempDir()
	secret := filepath.ToSlash(writeFile(t, dir, "other", "outside"))
	text := `<!DOCTYPE text [<!ENTITY out SYSTEM "file://` + secret + `"><!ENTITY a "ha"><!ENTITY b "&a;&a;">]>` + "\n<text>\n" +
		`<s><w pos="UH">&a;</w><w pos="NN">caf&eacute;</w></s><s><w pos="NN">&out;</w></s><s><w pos="UH">&b;</w></s>` + "\n" +
		`<s><w NN1>tea <c PUN>.</s>` + "\n</text>\n"
	readText(t, Options{}, text).want(t, "ha/UH café/NN\ntea/NN1 ./PUN", 2)
	wantError(t, Options{}, writeFile(t, dir, "cut.xml", strings.TrimSuffix(text, "</text>\n")), "cut short")
	wantError(t, Options{}, writeFile(t, dir, "deep.json", `[[{"text": "a", "upos": "X"}],`+"\n"+strings.Repeat("[", 5000)), "200 deep")
}

func TestInspectReadsOnlyTheStart(t *testing.T) {
	rows := strings.Repeat("1\tDogs\tNOUN\tNNS\n1\tbark\tVERB\tVBP\n2\tGo\tVERB\tVB\n", 40_000)
	data := compressed("gzip", []byte("sent\tword\tupos\txpos\n"+rows))
	found, err := Inspect(t.Context(), writeFile(t, t.TempDir(), "corpus.gz", data[:len(data)-20]), Options{})
	if err != nil {
		t.Fatal(err)
	}
	const want = "[{sent sentence [1 1 2]} {word word [Dogs bark Go]} {upos tag [NOUN VERB VERB]} {xpos  [NNS VBP VB]}]"
	if got := fmt.Sprint(found.Columns); got != want || found.Flags[1].Flag != "--tag-column xpos" {
		t.Errorf("the columns are %s, and the flags %v", got, found.Flags)
	}
}
