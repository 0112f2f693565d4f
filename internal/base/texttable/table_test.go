package texttable

import (
	"strings"
	"testing"
)

func TestLayouts(t *testing.T) {
	table := Table{Title: "Words", Columns: []string{"word", "count", "share"}}
	table.Add("畫面", 1161192, 0.5)
	table.Add("a|b", int64(-100), "-")
	if want := "Words\n  word      count  share\n  畫面  1,161,192   0.50\n  a|b        -100      -\n"; table.String() != want {
		t.Errorf("got\n%s", table)
	}
	want := "## Words\n\n| word | count | share |\n| --- | --: | --: |\n| 畫面 | 1,161,192 | 0.50 |\n| a\\|b | -100 | - |\n\n"
	if table.Markdown() != want {
		t.Errorf("got\n%s", table.Markdown())
	}
}

func TestControlCharactersAreShown(t *testing.T) {
	for text, want := range map[string]string{
		"a\x1b[2Jb\a": `a\x1b[2Jb\a`, "\r\n\t\x7f": `\r\n\t\x7f`, "\u009b\x9b\u202e": `\u009b\x9b\u202e`,
		`畫面 "\n"`: `畫面 "\n"`, "\uFFFD\u200c": "\uFFFD\u200c",
	} {
		if got := Escape(text); got != want || Escape(got) != got {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
	if got := EscapeLines("a\r\n\tb"); got != "a\\r\n\tb" {
		t.Errorf("got %q", got)
	}
	table := Table{Title: "\x1b", Note: "\x1b", Columns: []string{"\x1b", "n"}, Rows: [][]string{{"a\nb\a", "1"}}}
	if want := "\\x1b\n  \\x1b    n\n  a\\nb\\a  1\n  \\x1b\n"; table.String() != want || strings.ContainsAny(table.Markdown(), "\x1b\a") {
		t.Errorf("got %q and %q", table, table.Markdown())
	}
}
