package texttable

import "testing"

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
