package pipelines_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const harbour = `The wheat export ban raised the cost of living. Wind turbines stand near Rotterdam. A wind-turbine is tall.
The people said that the wind turbine works. Wheat exports fell last year, and the people said so. We like Rotterdam.`

func termsOf(t *testing.T, o pipelines.TermsOptions) (rows []schemas.Term, rank map[string]int) {
	o.Output = newOutput(t)
	must(pipelines.Terms(t.Context(), o))(t)
	rows, rank = rowsOf[schemas.Term](t, o.Output.Dir, "terms"), map[string]int{}
	for i, row := range rows {
		rank[row.Group+strings.ToLower(row.Term)] = i + 1
	}
	return rows, rank
}

func TestTermsFromRawText(t *testing.T) {
	in := files(write(t, "harbour.txt", strings.Repeat(harbour+"\n\n", 40)))
	rows, rank := termsOf(t, pipelines.TermsOptions{Input: in})
	for _, term := range []string{"wheat exports", "wheat export ban", "cost of living", "wind turbines"} {
		if rank[term] == 0 || rank[term] > rank["people"] {
			t.Fatalf("%q has rank %d, and people %d, among %v", term, rank[term], rank["people"], rank)
		}
	}
	turbine := rows[rank["wind turbines"]-1]
	if !slices.Equal(turbine.Forms, []string{"Wind turbines", "wind turbine", "wind-turbine"}) || turbine.Count != 120 || turbine.Name {
		t.Errorf("got %+v", turbine)
	}
	if _, unnamed := termsOf(t, pipelines.TermsOptions{Input: in, NoNames: true}); !rows[rank["rotterdam"]-1].Name ||
		unnamed["rotterdam"] != 0 {
		t.Error("Rotterdam is not taken for a name")
	}
	sharded, _ := termsOf(t, pipelines.TermsOptions{Input: in, Engine: pipelines.Engine{ShardSize: 1000}})
	if !reflect.DeepEqual(sharded, rows) {
		t.Error("small shards give other rows")
	}
}

func TestTermsAgainstAnotherCorpusAndByGroup(t *testing.T) {
	tagged := func(animal string) string {
		return strings.Repeat("The/DT rotors/NNS turn/VBP ./.\nThe/DT rotor/NN and/CC the/DT "+animal+"/NN turn/VBP ./.\n", 30)
	}
	dogs, cats := write(t, "dogs.txt", tagged("dog")), write(t, "cats.txt", tagged("cat"))
	if rows, _ := termsOf(t, pipelines.TermsOptions{Input: files(dogs)}); rows[0].Term != "rotor" || rows[0].Count != 60 {
		t.Errorf("against general text, the first is %+v", rows[0])
	}
	rows, rank := termsOf(t, pipelines.TermsOptions{Input: files(dogs), Against: files(cats)})
	if rows[0].Term != "dog" || math.Abs(rows[0].Keyness-60*math.Ln2) > 1e-9 || rank["cat"] != 0 || rows[rank["rotor"]-1].Keyness != 0 {
		t.Errorf("against the cats: %+v", rows)
	}
	grouped, rank := termsOf(t, pipelines.TermsOptions{Input: files(dogs, cats), Grouping: pipelines.Grouping{By: "file"}})
	if dog := grouped[rank["dogs.txtdog"]-1]; grouped[0].Term != "cat" || dog.Score != rows[0].Score || dog.Keyness != rows[0].Keyness {
		t.Errorf("by file: %+v", grouped)
	}
}
