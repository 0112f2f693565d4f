// Package layout_test holds the source tree to the layout in docs/architecture.md.
package layout_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/chunkbeam/chunkbeam/"

// layers lists the folders from the ground up. Each imports only itself and those before it.
var layers = strings.Fields(`schemas fixtures
	internal/base internal/store internal/corpus internal/method internal/score internal/query internal/learn
	internal/methods internal/rawtext internal/model internal/nominal internal/results internal/steps internal/stage
	models chunker runners transforms pipelines cmd bench internal/testutil tests`)

func within(dir, folder string) bool { return dir == folder || strings.HasPrefix(dir, folder+"/") }

func layerOf(dir string) int {
	return slices.IndexFunc(layers, func(layer string) bool { return within(dir, layer) })
}

// breach says which rule a file breaks by an import, or returns "".
func breach(file, imported string) string {
	from := layerOf(path.Dir(file))
	target, ours := strings.CutPrefix(imported, module)
	switch {
	case from < 0:
		return "its folder is in no wing"
	case strings.HasPrefix(imported, "github.com/apache/beam/") && (from < layerOf("runners") || within(file, "internal")):
		return "it may not know Beam"
	case !ours || strings.HasSuffix(file, "_test.go"):
		return ""
	case layerOf(target) > from:
		return layers[layerOf(target)] + " stands on " + layers[from]
	case within(file, "runners") && !within(target, "runners") && !within(target, "internal/store"):
		return "runners may know only internal/store"
	case within(file, "chunker") && within(target, "models"):
		return "chunker links the models only if its user imports them"
	}
	return ""
}

func TestBreachesAreFound(t *testing.T) {
	for _, c := range [][2]string{
		{"internal/base/pool/pool.go", module + "internal/store"},
		{"internal/method/method.go", module + "internal/methods"},
		{"internal/stage/scan.go", module + "internal/testutil/corpustest"},
		{"internal/stage/scan_test.go", "github.com/apache/beam/sdks/v2/go/pkg/beam"},
		{"internal/stray/stray.go", "fmt"},
		{"runners/runners.go", module + "internal/model"},
	} {
		if breach(c[0], c[1]) == "" {
			t.Errorf("%s may import %s", c[0], c[1])
		}
	}
}

func TestTheTreeKeepsToTheLayout(t *testing.T) {
	root, files := os.DirFS("../.."), 0
	err := fs.WalkDir(root, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") {
			return err
		}
		source, err := fs.ReadFile(root, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		if err != nil {
			return err
		}
		files++
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			if why := breach(name, imported); why != "" {
				t.Errorf("%s imports %s, but %s", name, imported, why)
			}
		}
		hasDoFn := strings.Contains(string(source), ") ProcessElement(") && !strings.HasSuffix(name, "_test.go")
		if hasDoFn && !within(name, "transforms") {
			t.Errorf("%s has a DoFn, which belongs in transforms", name)
		}
		return nil
	})
	if err != nil || files < 100 {
		t.Fatalf("read %d files: %v", files, err)
	}
}
