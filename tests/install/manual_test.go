package install

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
)

var (
	update = flag.Bool("update", false, "write what the manual's commands print into the manual")
	binary = flag.String("binary", "", "the chunkbeam that runs those commands (default built from this tree)")
)

// In a console block, "$ " starts a command and "> " continues it. The lines
// after it are all that it prints to standard output.
var (
	consoleBlock = regexp.MustCompile("(?s)```console\n.*?```")
	transcript   = regexp.MustCompile(`(?m)^(\$ .*\n(?:> .*\n)*)((?:[^$` + "`" + `\n].*\n|\n)*)`)
	prompt       = regexp.MustCompile(`(?m)^[$>] `)
)

// TestTheCommandsOfTheManual runs each page's commands in order, in a folder
// that has the fixtures and the public corpora.
func TestTheCommandsOfTheManual(t *testing.T) {
	if os.Getenv("CHUNKBEAM_INSTALL") == "" {
		t.Skip("set CHUNKBEAM_INSTALL to run the manual's commands")
	}
	root, err := filepath.Abs("../..")
	check(t, err)
	bin := t.TempDir()
	if *binary == "" {
		shell(t, root, `go build -ldflags=-s -o "$BIN" ./cmd/chunkbeam`, "BIN="+bin)
	} else {
		check(t, os.Symlink(*binary, filepath.Join(bin, "chunkbeam")))
	}
	for _, page := range []string{"walkthroughs.md", "phrases.md", "grammars.md"} {
		t.Run(page, func(t *testing.T) {
			path, dir, commands := filepath.Join(root, "docs", page), t.TempDir(), 0
			shell(t, dir, `cp -R "$ROOT/fixtures" . && ln -s "$C/conll2000" "$C/brown.zip" .`, "ROOT="+root, "C="+corpustest.Dir(t))
			text, err := os.ReadFile(path)
			check(t, err)
			run := func(shown string) string {
				parts := transcript.FindStringSubmatch(shown)
				script := "{\n" + prompt.ReplaceAllString(parts[1], "") + "} 2>.stderr || { cat .stderr; exit 1; }"
				printed := shell(t, dir, script, "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
				printed = strings.TrimLeft(strings.TrimRight(printed, "\n")+"\n", "\n")
				if commands++; printed != parts[2] && !*update {
					t.Errorf("%sprints\n%sand the manual shows\n%s(go test ./tests/install -update mends it)", parts[1], printed, parts[2])
				}
				return parts[1] + printed
			}
			rewritten := consoleBlock.ReplaceAllStringFunc(string(text), func(block string) string {
				return transcript.ReplaceAllStringFunc(block, run)
			})
			if commands == 0 {
				t.Error("the page has no commands")
			}
			if *update {
				check(t, os.WriteFile(path, []byte(rewritten), 0o600))
			}
		})
	}
}
