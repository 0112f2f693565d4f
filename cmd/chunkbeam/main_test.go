package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/fixtures"
	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/runners"
)

// asProgram makes the test binary run as chunkbeam itself.
const asProgram = "CHUNKBEAM_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	runners.Init()
	os.Exit(m.Run())
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// inFixtures moves the test to a new folder that holds the fixtures.
func inFixtures(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.CopyFS(".", fixtures.FS))
}

func write(t *testing.T, path, text string) {
	t.Helper()
	check(t, os.MkdirAll(filepath.Dir(path), 0o777))
	check(t, os.WriteFile(path, []byte(text), 0o600))
}

// chunkbeam runs a command line in this process, and fails the test on another exit code.
func chunkbeam(t *testing.T, code int, line string, more ...string) (stdout, stderr string) {
	t.Helper()
	var out, messages bytes.Buffer
	if got := execute(t.Context(), append(strings.Fields(line), more...), strings.NewReader(""), &out, &messages); got != code {
		t.Fatalf("chunkbeam %s: exit %d, want %d\n%s", line, got, code, &messages)
	}
	return out.String(), messages.String()
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func TestDemoShowsBothLanguagesAndCanBeRepeated(t *testing.T) {
	t.Chdir(t.TempDir())
	first, _ := chunkbeam(t, exitDone, "demo --out demo")
	wantText(t, first, "[NP 學生/Nab ]", "[NP The/DT driver/NN ]", "unlabelled F")
	if again, _ := chunkbeam(t, exitDone, "demo --out demo"); again != first {
		t.Errorf("the second demo printed\n%s", again)
	}
	described, _ := chunkbeam(t, exitDone, "inspect demo --top 2")
	wantText(t, described, "sentences/", "Tag trigrams", "btm,ngram", "%")
}

func TestBadInputNamesItsCause(t *testing.T) {
	inFixtures(t)
	write(t, "empty.txt", "\n")
	write(t, "broken.mrg", "(S (NP (DT a) (NN dog)) (VP (VBZ barks)))\n(S (NP (DT a) (NN cat) (VP (VBZ mews)))\n")
	write(t, "prose.txt", "These words have no tags at all.\nNeither do these ones here.\n")
	write(t, "taken/thesis.tex", "mine")
	chunkbeam(t, exitDone, "train english/treebank.mrg --method btm --folds 0 --out model")
	for _, name := range []string{"flipped", "lacking", "newer", "cut"} {
		check(t, os.CopyFS(name, os.DirFS("model")))
	}
	manifest, err := os.ReadFile("model/manifest.json")
	check(t, err)
	write(t, "flipped/patterns/part-00000.parquet", "PAR1")
	check(t, os.RemoveAll("lacking/templates"))
	write(t, "newer/manifest.json", strings.Replace(string(manifest), `"format_version": `, `"format_version": 9`, 1))
	write(t, "cut/manifest.json", string(manifest[:len(manifest)/2]))

	const bracket = "bracket english/tagged.txt --out out --model "
	for line, want := range map[string]string{
		"count nowhere.txt --out out":                       "nowhere.txt",
		"count english/*.conll --out out":                   "english/*.conll",
		"count empty.txt --out out":                         "empty",
		"train broken.mrg --out failed":                     "broken.mrg:2",
		"train prose.txt --out out":                         "untagged",
		"count english/tagged.txt --out taken":              "thesis.tex",
		"count english/tagged.txt --out empty.txt":          "is a file",
		"count english/tagged.txt --out ftp://host/out":     "no file system serves ftp://",
		"bracket english --model english --out o":           "has no manifest.json",
		"experiment btm english/tagged.txt --out out":       "too few",
		bracket + "flipped":                                 "damaged: patterns/part-00000.parquet does not match",
		bracket + "lacking":                                 "templates/part-00000.parquet is missing",
		bracket + "newer":                                   "newer chunkbeam",
		bracket + "cut":                                     "damaged",
		bracket + "model --min-precision 0.9":               "not calibrated",
		bracket + "model --format raw":                      "the file is tagged",
		bracket + "model --tag-map nowhere.tsv":             "--tag-map nowhere.tsv",
		"train english/gold.mrg --templates prose.txt -o x": "template",
	} {
		_, stderr := chunkbeam(t, exitFailed, line)
		if wantText(t, stderr, want); strings.Contains(stderr, "goroutine") {
			t.Errorf("%s shows a stack", line)
		}
	}
	if _, err := os.Stat("out"); err == nil {
		t.Error("a failed job left its folder")
	}
}

func TestWrongUsageExitsWithTwo(t *testing.T) {
	inFixtures(t)
	for _, line := range []string{
		"brackett", "help nothing", "count english --out o --beam network", "count english --out o --beam bogus=1",
		"count english --out gs://b/o --runner DataflowRunner --project p --region r --staging_location gs://b/s",
		"count", "count english", "count english --out o --bogus", "count english --out o --format pdf",
		"count english --out o --shard-size big", "count english --out o --runner hadoop", "count english --out o --runner flink",
		"convert english --out - --as parquet", "convert english --out o --as xml", "train english --out o --folds 1",
		"experiment nothing english --out o", "evaluate --gold english", "count english --out o --encoding klingon",
		"count english --out gs://b/o --runner dataflow --project p --region r --staging_location gs://b/s",
	} {
		_, stderr := chunkbeam(t, exitUsage, line)
		wantText(t, stderr, "--help")
	}
}

func TestEveryCommandHasExamplesThatParse(t *testing.T) {
	for _, cmd := range (&app{catalog: pipelines.Catalog()}).root().Commands() {
		help, _ := chunkbeam(t, exitDone, cmd.Name()+" --help")
		wantText(t, help, "Examples:\n  chunkbeam "+cmd.Name())
		for example := range strings.Lines(cmd.Example) {
			chunkbeam(t, exitDone, strings.TrimPrefix(strings.TrimSpace(example), "chunkbeam")+" --help")
		}
	}
	script, _ := chunkbeam(t, exitDone, "completion bash")
	methods, _ := chunkbeam(t, exitDone, "__complete train --method", "")
	version, _ := chunkbeam(t, exitDone, "--version")
	wantText(t, script+methods+version, "__start_chunkbeam", "mbl-rules\n", "chunkbeam version ")
}

func TestMessagesStayOffStandardOutput(t *testing.T) {
	inFixtures(t)
	write(t, "tree.txt", "#1:1.[1] S(agent:NP(Head:Nab:老師)|Head:VC2:打掃|goal:NP(Head:Ncb:教室))#。(PERIODCATEGORY)\n")
	chunkbeam(t, exitDone, "train tree.txt --method btm --out model")
	write(t, "in.txt", "學生(Nab) 參觀(VC2) 博物館(Ncb)\n啊(I) 啊(I) 啊(I)\n")
	stdout, stderr := chunkbeam(t, exitDone, "bracket in.txt --model model --as conll --out -")
	if want := "學生 Nab B-NP\n參觀 VC2 B-VC2\n博物館 Ncb B-NP\n\n啊 I O\n啊 I O\n啊 I O\n\n"; stdout != want {
		t.Errorf("printed %q, want %q", stdout, want)
	}
	wantText(t, stderr, "[1] bracket", "2 read, 2 written, 0 rejected", "50.0% of sentences")
	explained, _ := chunkbeam(t, exitDone, "inspect model --sentence", "學生(Nab) 參觀(VC2) 博物館(Ncb)")
	wantText(t, explained, "Na+VC+Nc", "by btm")
	explained, _ = chunkbeam(t, exitDone, "inspect model", "S(agent:NP(Head:Nab:老師)|Head:VC2:打掃|goal:NP(Head:Ncb:教室))")
	wantText(t, explained, "agent:NP", "From the given tree")
}

func TestPyarrowAndDuckDBReadEveryTable(t *testing.T) {
	reader, err := filepath.Abs("../../bench/peers/read_tables.py")
	check(t, err)
	if err := exec.Command("python3", "-c", "import pyarrow, duckdb").Run(); err != nil && os.Getenv("CI") == "" {
		t.Skip("needs python3 with pyarrow and duckdb")
	}
	inFixtures(t)
	write(t, "faulty.txt", "好(VH11) 人(Nab)\n好(VH11) 人 來(VA11)\n")
	chunkbeam(t, exitDone, "run chinese/tagged.txt faulty.txt --max-rejects 10% --treebank chinese/treebank.txt "+
		"--method btm,ngram,phi2 --review 5 --shard-size 200 --out out/run")
	chunkbeam(t, exitDone, "experiment phi2 english/gold.mrg --folds 2 --out out/experiment")
	chunkbeam(t, exitDone, "convert english/gold.mrg --out out/clean")
	cmd := exec.Command("python3", reader, "out")
	cmd.Stderr = os.Stderr
	listing, err := cmd.Output()
	check(t, err)
	var tables map[string]struct {
		Columns []string
		Rows    int
	}
	check(t, json.Unmarshal(listing, &tables))
	for name, columns := range map[string]string{
		"run/sentences": "source offset id words tags chunks tree method", "run/pos_ngrams": "n tags count",
		"run/chunk_ngrams": "n labels tags count", "run/rejects": "file line cause text", "run/review": "rank",
		"run/model/patterns": "count", "run/model/templates": "probability", "experiment/results": "setting metric fold value",
	} {
		if wantText(t, strings.Join(tables[name].Columns, " "), columns); tables[name].Rows == 0 {
			t.Errorf("%s has no rows", name)
		}
	}
}

func TestParseSize(t *testing.T) {
	for text, want := range map[string]int64{
		"1": 1, "100B": 100, "64k": 64 << 10, "8 MiB": 8 << 20, "2GB": 2 << 30, "0": 0, "-1": 0, "MB": 0, "1.5M": 0, "99999999999G": 0,
	} {
		if got, err := parseSize(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q gives %d, %v", text, got, err)
		}
	}
}

func TestBracketNeedsOnlyItsInput(t *testing.T) {
	inFixtures(t)
	stdout, stderr := chunkbeam(t, exitDone, "bracket english/tagged.txt --json")
	if wantText(t, stderr, "chose builtin:english"); !strings.HasPrefix(stdout, "[NP The/DT driver/NN ] ") || strings.Contains(stdout, "{") {
		t.Errorf("standard output is %.200q", stdout)
	}
}
