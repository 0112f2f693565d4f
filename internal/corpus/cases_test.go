package corpus

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// A testCase is a file of testdata/cases, and what it holds or why it is refused.
type testCase struct{ name, path, want, refusal string }

func loadCases(t testing.TB) (cases []testCase) {
	t.Helper()
	for _, path := range must(filepath.Glob("testdata/cases/*")) {
		stem := strings.TrimSuffix(path, filepath.Ext(path))
		if strings.HasSuffix(path, ".expected") || strings.HasSuffix(path, ".md") {
			continue
		}
		c := testCase{name: filepath.Base(path), path: path, want: strings.TrimSpace(string(must(os.ReadFile(stem + ".expected"))))}
		if refusal, ok := strings.CutPrefix(c.want, "refuse: "); ok {
			c.refusal = refusal
		}
		cases = append(cases, c)
	}
	if len(cases) < 38 {
		t.Fatalf("only %d cases", len(cases))
	}
	return cases
}

// text returns the content of a case, or nothing if it is a folder, a workbook or Parquet.
func (c testCase) text() string {
	if data, err := os.ReadFile(c.path); err == nil && !strings.HasSuffix(c.name, ".xlsx") && !strings.HasSuffix(c.name, ".parquet") {
		return string(data)
	}
	return ""
}

func (c testCase) check(t *testing.T, path string, shardSizes ...int64) {
	t.Helper()
	if c.refusal != "" {
		wantError(t, Options{}, path, c.refusal, "--")
		return
	}
	if _, err := tryRead(t, Options{}, 1<<40, path); err != nil {
		t.Fatal(err)
	}
	r, _ := sameInShards(t, Options{}, path, shardSizes...)
	if got := r.tagged(); got != c.want || len(r.rejects) > 0 {
		t.Errorf("got\n%s\nwith rejects %+v and reports %+v\nwant\n%s", got, r.rejects, r.reports, c.want)
	}
}

// tagged shows each sentence on a line as word/TAG, with no escapes.
func (r result) tagged() string {
	var lines []string
	for _, s := range r.sentences {
		var tokens []string
		for i := range s.Words {
			tokens = append(tokens, s.Words[i]+"/"+s.Tags[i])
		}
		lines = append(lines, strings.Join(tokens, " "))
	}
	return strings.Join(lines, "\n")
}

func TestCases(t *testing.T) {
	for _, c := range loadCases(t) {
		t.Run(c.name, func(t *testing.T) { c.check(t, c.path, 1, 40) })
	}
}

func TestResavedCasesReadTheSame(t *testing.T) {
	ways := maps.Clone(resavings)
	for _, name := range []string{"two spaces", "tabs", "wide spaces", "no-break spaces"} {
		delete(ways, name) // these change what a quoted string holds
	}
	for _, encoding := range []string{"utf-16le", "utf-16be", "gb18030", "windows-1252"} {
		ways[encoding] = func(s string) string { return string(encode(t, encoding, s)) }
	}
	dir := t.TempDir()
	for _, c := range loadCases(t) {
		for name, resave := range ways {
			text := c.text()
			// No detector could know GB18030 by one Latin letter, and white space at a line end within quotes is data.
			unfair := name == "gb18030" && !strings.Contains(text, "船") ||
				strings.Contains("table-quoted-tabs.tsv tabs-cell-over-lines.tsv", c.name) && strings.ContainsAny(resave("a\nb"), " \t")
			if text != "" && resave(text) != "" && !unfair {
				t.Run(c.name+"/"+name, func(t *testing.T) { c.check(t, writeFile(t, dir, "corpus", resave(text))) })
			}
		}
	}
}

// unrepeatable lists the cases that have no line that is sure to start a sentence, or whose title would stand among the rows.
const unrepeatable = "table-numpy-lists.csv tabs-cell-over-lines.tsv csv-cell-over-lines.csv json-no-spaces-rows.jsonl " +
	"one-line.txt python-pprint.txt json-token-lines.jsonl json-spacy-sentences.jsonl table-title-first-only.csv"

// Repeating the body of a line-based case gives a long file, which must split and read the same.
func TestLongCasesAreSplit(t *testing.T) {
	dir := t.TempDir()
	for _, c := range loadCases(t) {
		text := c.text()
		whole := slices.Contains([]string{".xml", ".json"}, filepath.Ext(c.name)) || strings.Contains(" "+unrepeatable+" ", " "+c.name+" ")
		if text == "" || c.refusal != "" || whole {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			const times = 30
			c.want = strings.TrimSpace(strings.Repeat(c.want+"\n", times))
			path := writeFile(t, dir, "corpus", strings.Repeat(text, times))
			c.check(t, path)
			if _, shards := sameInShards(t, Options{}, path, int64(len(text))); shards < times/3 {
				t.Errorf("only %d shards", shards)
			}
		})
	}
}
