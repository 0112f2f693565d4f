package corpus

import (
	"archive/tar"
	"bytes"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestRareLayoutsAreReadOrRefused(t *testing.T) {
	for _, path := range must(filepath.Glob("testdata/read-or-refuse/*")) {
		if filepath.Ext(path) == ".expected" {
			continue
		}
		want := strings.TrimSpace(string(must(os.ReadFile(strings.TrimSuffix(path, filepath.Ext(path)) + ".expected"))))
		r, err := tryRead(t, Options{}, 1<<40, path)
		if refused := err != nil || len(r.rejects) > len(r.sentences); !refused && r.tagged() != want {
			t.Errorf("%s gives\n%s", path, r.tagged())
		}
	}
}

func TestAReadingMustAccountForTheFile(t *testing.T) {
	var ids, stray strings.Builder
	for i := range 300 {
		word := []string{"the", "dog", "saw", "a", "cat", "."}[i%6]
		fmt.Fprintf(&ids, "%s\tw%d\n", word, i)
		fmt.Fprintf(&stray, "%s,%c%c\n", word, 'k'+i%13, 'a'+i/13)
	}
	for text, cause := range map[string]string{
		ids.String():                  "ids",
		"word,pos\n" + stray.String(): "follow from the words",
		`{"columns":["id","note","kind"],"data":[["a","It is so.","x"],["b","So it is.","y"],["c","Is it so?","x"]]}`: "",
		`{"a_b":1,"c_d":2}`: "JSON",
	} {
		wantError(t, Options{}, writeFile(t, t.TempDir(), "a", text), cause)
	}
}

func TestTheCheckGoesOnAfterTheHead(t *testing.T) {
	const n = 3000
	for name, c := range map[string][2]string{
		"lemmas":  {"The/DT dogs/NNS barked/VBD ./.\n", "The/DT/the dogs/NNS/dog barked/VBD/bark ././.\n"},
		"swapped": {"The DT\ndogs NNS\nbarked VBD\n. .\n\n", "DT The\nNNS dogs\nVBD barked\n. .\n\n"},
		"Chinese": {"我們 Nhaa\n喜歡 VK1\n學校 Ncb\n\n", "Nhaa 我們\nVK1 喜歡\nNcb 學校\n\n"},
	} {
		path := writeFile(t, t.TempDir(), "a", strings.Repeat(c[0], n)+strings.Repeat(c[1], 5)+strings.Repeat(c[0], n))
		if r, _ := sameInShards(t, Options{}, path, 20_000); len(r.sentences) != 2*n || len(r.rejects) != 5 {
			t.Errorf("%s: %d sentences and %d rejects", name, len(r.sentences), len(r.rejects))
		}
	}
	other := strings.Repeat("The/DT dogs/NNS barked/VBD ./.\n", n) + "猫/名詞 が/助詞 寝/動詞 た/助動詞\nto/to be/be or/cc not/* to/to be/be\n" +
		"Salem/np-hl (/(-hl AP/np-hl )/)-hl\n"
	if r := readText(t, Options{}, other); len(r.rejects) > 0 {
		t.Errorf("another tagset gives %+v", r.rejects)
	}
	joined := "word,lemma,pos\n" + strings.Repeat("Dogs,dog,NNS\nbark,bark,VBP\n.,.,.\n", n) + "lemma,word,pos\ndog,Dogs,NNS\n"
	wantError(t, Options{}, writeFile(t, t.TempDir(), "a.csv", joined), "a.csv", "another order")
}

func TestALicenceOnTopIsPassedOver(t *testing.T) {
	licence := strings.Repeat("Permission is granted to use and/or copy this corpus for any purpose.\n\n", 100) + "END OF TERMS\n"
	for _, body := range []string{"The/DT dogs/NNS barked/VBD ./.\n", "The\tDT\ndogs\tNNS\nbarked\tVBD\n.\t.\n\n"} {
		for _, n := range []int{3, 2000} {
			dir := t.TempDir()
			writeFile(t, dir, "a.txt", licence+strings.Repeat(body, n))
			r, _ := sameInShards(t, Options{}, dir, 3000)
			if len(r.sentences) != n || len(r.rejects) > 0 || !strings.Contains(fmt.Sprint(r.reports), "lines 1 to 201") {
				t.Errorf("%d sentences, %d rejects: %+v", len(r.sentences), len(r.rejects), r.reports)
			}
		}
	}
}

func TestSmallFilesLeanOnTheirNeighbours(t *testing.T) {
	usual := strings.Repeat("The/DT dogs/NNS barked/VBD ./.\n", 5)
	for _, sentences := range [][]string{
		{usual, "http://a.org/b/ADD http://c.org/d/ADD http://e.org/f/ADD\n", "1/CD 2/CD 3/LS\n", "a_b/NN\n", "#/# 5/CD\n"},
		{
			strings.NewReplacer("/", "\t", " ", "\n", "\n", "\n\n").Replace(usual), "and/or\tCC\n", "#1\tNN\n", "1\tLS\n2\tCD\n3\tCD\n", "Yes\tUH\n",
			"Thus\tnil\nas\tnil\nwas\tnil\nsaid\tnil\nhere\tnil\n",
		},
	} {
		files, dir := map[string]string{}, t.TempDir()
		for i, text := range sentences {
			files[fmt.Sprint((i+2)%len(sentences))] = text
			writeFile(t, dir, fmt.Sprint((i+2)%len(sentences)), text)
		}
		var joined string
		for _, name := range slices.Sorted(maps.Keys(files)) {
			joined += files[name] + "\n"
		}
		want := strings.SplitN(readText(t, Options{}, sentences[0]+"\n"+joined).tagged(), "\n", 6)[5]
		for _, input := range []string{dir, writeFile(t, t.TempDir(), "a.zip", zipped(files))} {
			if r, err := tryRead(t, Options{}, 1, input); err != nil || r.tagged() != want {
				t.Errorf("got %v and\n%s\nwant\n%s", err, r.tagged(), want)
			}
		}
	}
}

func TestWhatIsNoLemma(t *testing.T) {
	for text, want := range map[string]string{
		"i\tPRP\tI\nwaited\tVBD\twait\nhere\tRB\there\n":                                               "[I wait here]",
		"die\tART\tdie\tder\nhunde\tNN\tHunde\tHund\nbellten\tVVFIN\tbellten\tbellen\n.\t$.\t.\t.\n":   "[der Hund bellen .]",
		"The\tDT\tthe\nblorps\tNNS\t<unknown>\nran\tVVD\trun\n.\tSENT\t.\n":                            "[the blorps run .]",
		strings.Repeat("THE\tDT\tthe\nDogs\tNNS\tdogs\nwere\tVBD\twere\nbarking\tVBG\tbarking\n\n", 9): "[]",
	} {
		if got := fmt.Sprint(readText(t, Options{}, text).sentences[0].Lemmas); got != want {
			t.Errorf("%.40q gives the lemmas %s, want %s", text, got, want)
		}
	}
}

func TestCellsOfAWorkbookAreReadAsTheyShow(t *testing.T) {
	parts := maps.Clone(workbookParts)
	parts["xl/text.xml"] = `<sst><si><t>_xD83D__xDE00_</t></si><si><t>caf_x00e9__x005F_x0041_</t></si></sst>`
	delete(parts, "xl/sharedStrings.xml")
	parts["xl/_rels/workbook.xml.rels"] = strings.Replace(parts["xl/_rels/workbook.xml.rels"], "<Relationship ",
		`<Relationship Id="c" Type="http://schemas.example/relationships/sharedStrings" Target="text.xml"/><Relationship `, 1)
	parts["xl/styles.xml"] = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="yyyy\-mm"/></numFmts>` +
		`<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>`
	sheet := `<row><c t="str"><v>word</v></c><c t="str"><v>pos</v></c></row>`
	for _, cell := range []string{`><v>1.1000000000000001`, ` t="s"><v>0`, ` t="s"><v>1`, ` s="1"><v>43861`} {
		sheet += "<row><c" + cell + `</v></c><c t="str"><v>NN</v></c></row>`
	}
	parts["xl/worksheets/sheet1.xml"] = "<worksheet><sheetData>" + sheet + "</sheetData></worksheet>"
	readText(t, Options{}, zipped(parts)).want(t, "1.1/NN 😀/NN café_x0041_/NN 2020-01-31/NN", 0)
}

func TestJSONAndXMLOnOneLineStream(t *testing.T) {
	long := strings.Repeat("é", 2000)
	for _, c := range [][3]string{
		{`{"sentences": [`, `{"tokens": ["` + long + `", "ran"], "pos": ["NNP", "VBD"]}, `, `{"tokens": ["Go"], "pos": ["VB"]}]}`},
		{"<text>", `<s><w pos="NNP">` + long + `</w><w pos="VBD">ran</w></s>`, `<s><w pos="VB">Go</w></s></text>`},
	} {
		const n = 8500
		text := c[0] + strings.Repeat(c[1], n) + c[2]
		r := readText(t, Options{}, text)
		for i, s := range r.sentences[:len(r.sentences)-1] {
			if s.Words[0] != long || s.Words[1] != "ran" || s.Offset != r.sentences[0].Offset+int64(i*len(c[1])) {
				t.Fatalf("sentence %d is %.20q at %d", i, s.Words, s.Offset)
			}
		}
		if len(r.sentences) != n+1 {
			t.Errorf("%d sentences, and %+v", len(r.sentences), r.rejects)
		}
	}
}

func TestOddMembersOfArchivesAreRead(t *testing.T) {
	name := string(encode(t, "big5", "功.txt")) // its second byte is a backslash
	if r := readText(t, Options{}, zipped(map[string]string{`a\` + name: animals})); r.String() != animals {
		t.Errorf("got %+v", r.reports)
	}
	var archive bytes.Buffer
	w := tar.NewWriter(&archive)
	must(0, w.WriteHeader(&tar.Header{Name: "a", Size: int64(len(animals)), Typeflag: tar.TypeCont}))
	must(must(w.Write([]byte(animals))), w.Close())
	readText(t, Options{}, archive.Bytes()).want(t, animals, 0)
}

func TestJSONWhoseTagsComeAfterTheHead(t *testing.T) {
	columns := func(n int) string {
		return `{"tokens": [` + strings.Repeat(`["The", "dog", "ran", "."], `, n) + `["Go"]], "pos": [` +
			strings.Repeat(`["DT", "NN", "VBD", "."], `, n) + `["VB"]]}`
	}
	if r := readText(t, Options{}, columns(8000)); len(r.sentences) != 8001 {
		t.Errorf("got %+v", r.reports)
	}
	if !testing.Short() {
		wantError(t, Options{}, writeFile(t, t.TempDir(), "a", columns(200_000)), "first 4 MiB", "JSON Lines")
	}
}
