package pipelines

import (
	"maps"
	"testing"
)

func TestTheRecipeHasEveryOptionThatChangesTheOutput(t *testing.T) {
	o := struct {
		RunOptions
		AddedLater []string
	}{AddedLater: []string{"a", "b"}}
	o.Workers, o.ShardSize, o.MinPrecision, o.Settings = 3, 100, 0.9, map[string]string{"threshold": "1"}
	o.Input = Input{Paths: []string{"x", "y"}, Format: "TEXT", MaxRejects: "5%"}
	o.Gold, o.Treebank = Input{Paths: []string{"z"}, TagColumn: "xpos"}, Input{Encoding: "big5"}
	o.Output = Output{Dir: "out", Overwrite: true}
	want := map[string]string{
		"added-later": "a,b", "shard-size": "100", "min-precision": "0.9", "threshold": "1",
		"input": "x y", "format": "raw", "gold": "z", "gold-tag-column": "xpos",
	}
	if got := optionsOf(o); !maps.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
