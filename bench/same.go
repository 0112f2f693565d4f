package main

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
)

// same runs each of sameCases with the last release and with this build, and shows where the results differ.
// The release's results stay in the work folder, and serve again while the case and the binary are unchanged.
func same(b *bench) {
	old, wanted := b.released(), must(regexp.Compile(b.cases))
	cases := b.sameCases()
	check(os.RemoveAll(b.path("today/same")))
	before := caseRunner{must(filepath.Abs(old.binary)), b.path("release/same"), cases}
	after := caseRunner{must(filepath.Abs(b.binary)), b.path("today/same"), cases}
	compared := 0
	for _, name := range slices.Sorted(maps.Keys(cases)) {
		if !wanted.MatchString(name) {
			continue
		}
		compared++
		want, got := readResults(before.run(name)), readResults(after.run(name))
		found := differences(want, got)
		refused, mayGoEitherWay := want["exit-code"] != "0", strings.HasPrefix(name, "format")
		if refused != strings.HasPrefix(name, "refuse") && !mayGoEitherWay {
			found = append(found, "the case does not do what its name says: "+want["stderr"])
		}
		if len(found) > 0 {
			b.missed++
			fmt.Printf("%s: chunkbeam %s\n  %s\n", name, cases[name], strings.Join(found, "\n  "))
		}
	}
	if compared == 0 {
		check(fmt.Errorf("no case matches -cases %q", b.cases))
	}
	fmt.Printf("cases compared with release %s: %d\n", lastRelease, compared)
}

// A caseRunner runs cases with one binary, each in a folder of its own within dir.
type caseRunner struct {
	binary, dir string
	cases       map[string]string
}

var earlierOutput = regexp.MustCompile(`@([\w-]+)`)

// run runs a case after those whose output it reads, unless its results are there. It returns their folder.
func (r caseRunner) run(name string) string {
	dir, binary := filepath.Join(r.dir, name), must(os.Stat(r.binary))
	stamp := fmt.Sprintln(r.cases[name], binary.Size(), binary.ModTime().Unix())
	command := earlierOutput.ReplaceAllStringFunc(r.cases[name], func(reference string) string {
		stamp += string(must(os.ReadFile(r.run(reference[1:]) + ".done")))
		return "../" + reference[1:] + "/out"
	})
	if last, _ := os.ReadFile(dir + ".done"); string(last) == stamp {
		return dir
	}
	check(os.RemoveAll(dir))
	check(os.MkdirAll(dir, 0o777))
	cmd := exec.Command("sh", "-c", `"$0" `+command+` >stdout 2>stderr; printf $? >exit-code`, r.binary)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "in=../../../same-inputs")
	check(cmd.Run())
	check(os.WriteFile(dir+".done", []byte(stamp), 0o666))
	return dir
}

// varying matches what may differ in messages and manifests: times, progress, temporary
// names, the size and version of an input, and the way to the work folder.
var varying = regexp.MustCompile(`(?m)[\d.]+ s$|^\[\d+\] .*: \d+%.*\n|chunkbeam-[a-z-]*\d+|` +
	`"(elapsed_ns|size|version)": .*|"/.*/same(-inputs)?/`)

// columnMark joins the name of a Parquet file to that of a column.
const columnMark = ", column "

// readResults returns the text of each file in dir, and of each column of a Parquet file.
func readResults(dir string) map[string]string {
	results := map[string]string{}
	check(fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.Contains(name, "/"+manifest.WorkDir+"/") {
			return err
		}
		data := must(os.ReadFile(filepath.Join(dir, name)))
		switch {
		case strings.HasSuffix(name, ".parquet"):
			results[name] = ""
			for column, text := range readColumns(data) {
				results[name+columnMark+column] = text
			}
		case name == "stderr", entry.Name() == manifest.Name, name == "stdout" && json.Valid(data):
			results[name] = varying.ReplaceAllString(string(data), "")
		default:
			results[name] = string(data)
		}
		return nil
	}))
	return results
}

// readColumns spells out each column of a Parquet file: a line for each row, and then its type.
func readColumns(data []byte) map[string]string {
	reader := parquet.NewReader(must(parquet.OpenFile(bytes.NewReader(data), int64(len(data)))))
	paths := reader.Schema().Columns()
	texts, rows := make([][]byte, len(paths)), make([]parquet.Row, 256)
	for {
		n, err := reader.ReadRows(rows)
		for _, row := range rows[:n] {
			for column, values := range row.Range {
				texts[column] = append(appendValues(texts[column], values), '\n')
			}
		}
		if errors.Is(err, io.EOF) {
			break
		}
		check(err)
	}
	columns := map[string]string{}
	for i, path := range paths {
		leaf, _ := reader.Schema().Lookup(path...)
		columns[strings.Join(path, ".")] = string(texts[i]) + leaf.Node.Type().String()
	}
	return columns
}

func appendValues(text []byte, values []parquet.Value) []byte {
	for _, v := range values {
		if v.Kind() == parquet.Double { // whose String rounds
			text = fmt.Appendf(text, "%v|", v.Double())
		} else {
			text = fmt.Appendf(text, "%s|", v)
		}
	}
	return text
}

// differences names each result that is missing, new or changed. A new column is no difference.
func differences(want, got map[string]string) (found []string) {
	for name, text := range want {
		now, present := got[name]
		if !present {
			found = append(found, name+" is missing")
		} else if now != text {
			found = append(found, name+", "+firstDifference(text, now))
		}
	}
	for name := range got {
		if _, present := want[name]; !present && !strings.Contains(name, columnMark) {
			found = append(found, name+" is new")
		}
	}
	slices.Sort(found)
	return found
}

func firstDifference(want, got string) string {
	at := 0
	for at < min(len(want), len(got)) && want[at] == got[at] {
		at++
	}
	from := max(strings.LastIndexByte(want[:at], '\n')+1, at-40)
	return fmt.Sprintf("line %d:\n    was %.120q\n    is  %.120q", strings.Count(want[:at], "\n")+1, want[from:], got[from:])
}

//go:embed same.txt
var sameTable string

// sameCases returns the command lines of same.txt by name, and makes their inputs unless the work folder has them.
func (b *bench) sameCases() map[string]string {
	if _, err := os.Stat(b.path("same-inputs")); err != nil {
		check(os.RemoveAll(b.path("new-inputs")))
		measure("sh", "-e", "bench/same-inputs.sh", must(filepath.Abs(b.corpora)), b.path("new-inputs"), must(filepath.Abs(b.releaseBinary)))
		check(os.Rename(b.path("new-inputs"), b.path("same-inputs")))
	}
	cases := map[string]string{}
	for line := range strings.Lines(sameTable) {
		name, command, _ := strings.Cut(strings.TrimSpace(line), " ")
		if name != "" && name != "#" {
			cases[name] = strings.TrimSpace(command)
		}
	}
	for _, file := range must(filepath.Glob(b.path("same-inputs/formats/*"))) {
		name := filepath.Base(file)
		cases["format-rows-"+name] = "convert $in/formats/" + name + " -o out"
		cases["format-copy-"+name] = "bracket $in/formats/" + name + " -m @train-phi2 --as input -o -"
	}
	return cases
}
