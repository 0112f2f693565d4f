// Package install tries the project as a new user would: from a clone, from a
// release archive, and as a dependency. It builds several programs, so it runs
// only if CHUNKBEAM_INSTALL is set.
package install

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// shell runs a script in a folder, and returns all that it printed.
func shell(t *testing.T, dir, script string, env ...string) string {
	t.Helper()
	cmd := exec.Command("bash", "-e", "-o", "pipefail", "-c", script)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), env...)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s\n%s\n%v", script, out, err)
	}
	return string(out)
}

// clone returns a new clone of what is committed.
func clone(t *testing.T) string {
	if os.Getenv("CHUNKBEAM_INSTALL") == "" {
		t.Skip("set CHUNKBEAM_INSTALL to build from a clone")
	}
	root, err := filepath.Abs("../..")
	check(t, err)
	dir := t.TempDir()
	shell(t, dir, `git clone --quiet "file://$ROOT" chunkbeam`, "ROOT="+root)
	return filepath.Join(dir, "chunkbeam")
}

// blocks returns the fenced blocks of one language in a Markdown file.
func blocks(t *testing.T, path, language string) (found []string) {
	text, err := os.ReadFile(path)
	check(t, err)
	for _, m := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(string(text), -1) {
		found = append(found, m[1])
	}
	if len(found) == 0 {
		t.Fatalf("%s has no %s block", path, language)
	}
	return found
}

// useElsewhere runs an installed binary on the demo and on a real corpus, with no Go on the PATH.
func useElsewhere(t *testing.T, binary string) string {
	out := shell(t, t.TempDir(), `PATH=/nowhere; "$B" --version; "$B" demo
"$B" run "$C/sinica/test.txt" --treebank "$C/sinica/train.txt" --gold "$C/sinica/test.txt" --method btm,ngram --out result`,
		"B="+binary, "C="+corpustest.Dir(t))
	if !strings.Contains(out, "[NP ") || !strings.Contains(out, "1,000 read, 1,000 written, 0 rejected") {
		t.Errorf("the installed binary printed:\n%s", out)
	}
	return out
}

func TestTheCommandsOfTheREADME(t *testing.T) {
	dir, bin := clone(t), t.TempDir()
	readme := filepath.Join(dir, "README.md")
	var printed string
	for _, block := range blocks(t, readme, "sh") {
		if strings.HasPrefix(block, "go test") { // which is what runs this test
			shell(t, dir, `grep -qxF "$COMMAND" .ci/run`, "COMMAND="+strings.TrimSpace(block))
			continue
		}
		printed += shell(t, dir, block, "GOBIN="+bin, "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	}
	for line := range strings.Lines(strings.Join(blocks(t, readme, "text"), "")) {
		if !strings.Contains(printed, strings.TrimSpace(line)) {
			t.Errorf("the README shows a line that its commands do not print: %s", line)
		}
	}
	useElsewhere(t, filepath.Join(bin, "chunkbeam"))
}

func TestTheReleaseArchive(t *testing.T) {
	dir := clone(t)
	shell(t, dir, `tar -xzf "$(scripts/release.sh 9.8.7)" --strip-components 1 -C dist`)
	if out := useElsewhere(t, filepath.Join(dir, "dist", "chunkbeam")); !strings.Contains(out, "version 9.8.7") {
		t.Errorf("the version is missing from:\n%s", out)
	}
}

func TestTheProgramsOfTheManualAsModulesOfTheirOwn(t *testing.T) {
	dir := clone(t)
	programs := blocks(t, filepath.Join(dir, "docs", "library.md"), "go")
	for i, c := range []struct {
		prints    string
		linksBeam bool
	}{{"[NP The/DT dog/NN ] [VP barked/VBD ] ./.", false}, {"[DT NN] 27", true}} {
		module := t.TempDir()
		check(t, os.WriteFile(filepath.Join(module, "main.go"), []byte(programs[i]), 0o600))
		out := shell(t, module, `go mod init example.com/mine
go mod edit -require github.com/chunkbeam/chunkbeam@v0.0.0 -replace "github.com/chunkbeam/chunkbeam=$D"
cp "$D/go.sum" .
cp -R "$D/testdata/format-1/english" model
cp "$D/fixtures/english/tagged.txt" .
go build -mod=mod -ldflags=-s -o mine . && ./mine && go version -m mine`, "D="+dir)
		if !strings.Contains(out, c.prints) || strings.Contains(out, "dep\tgithub.com/apache/beam") != c.linksBeam {
			t.Errorf("program %d printed:\n%s", i+1, out)
		}
	}
}
