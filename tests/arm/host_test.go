//go:build !arm64

package arm

import (
	"encoding/json"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/rawtext"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func fixture(t *testing.T, name, chunks string) []schemas.Sentence {
	data, _, err := corpus.ReadAll(t.Context(), []string{filepath.Join("..", "..", "fixtures", name)}, corpus.Options{Chunks: chunks})
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestOnArm(t *testing.T) {
	qemu := os.Getenv("CHUNKBEAM_QEMU")
	if qemu == "" {
		t.Skip("set CHUNKBEAM_QEMU to run under an emulator")
	}
	trials := []trial{
		{Method: "crf", Options: method.Options{Chunks: "flat"}},
		{Method: "crf", Options: method.Options{Chunks: "base", CKIP: true}, RawText: true},
		{Method: "svm", Options: method.Options{Chunks: "flat", Params: map[string]string{"svm": "pairwise"}}},
		{Method: "span", Options: method.Options{Chunks: "top"}},
	}
	for i := range trials {
		c, train, test := &trials[i], "english/treebank.mrg", "english/gold.mrg"
		if c.Options.CKIP {
			train, test = "chinese/treebank.txt", "chinese/gold.txt"
		}
		data := fixture(t, train, c.Options.Chunks)
		c.Files = must(must(methods[c.Method].Train(t.Context(), data, c.Options)).Save())
		if c.RawText {
			maps.Copy(c.Files, must(must(rawtext.Train(t.Context(), rawtext.CRF, data, c.Options)).Save()))
		}
		c.Output = c.bracket(fixture(t, test, c.Options.Chunks))
	}
	path := filepath.Join(t.TempDir(), "trials.json")
	if err := os.WriteFile(path, must(json.Marshal(trials)), 0o600); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), "go", "test", "-count=1", "-vet=off", "-v", "-exec", qemu, "-run", "TestSameOutput", ".")
	command.Env = append(os.Environ(), "GOARCH=arm64", trialsVariable+"="+path)
	if out, err := command.CombinedOutput(); err != nil || !strings.Contains(string(out), "--- PASS: TestSameOutput") {
		t.Fatalf("%v\n%s", err, out)
	}
}
