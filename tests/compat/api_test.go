// Package compat checks that programs and scripts written against release
// 3e713e8 keep working. Additions pass; a removal or a change fails.
//
// The files in testdata describe that release. To take them from a checkout of it:
//
//	go test ./tests/compat -release DIR
package compat

import (
	"bytes"
	"flag"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

const (
	module = "github.com/chunkbeam/chunkbeam"
	root   = "../.."
)

var release = flag.String("release", "", "rewrite testdata from the release in this `folder`")

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// stored returns a file of testdata, which under -release it first takes anew.
func stored(t *testing.T, name string, take func(dir string) []byte) []byte {
	if testing.Short() {
		t.Skip("compiles the whole module")
	}
	if *release != "" {
		check(t, os.WriteFile("testdata/"+name, take(*release), 0o600))
	}
	data, err := os.ReadFile("testdata/" + name)
	check(t, err)
	return data
}

// publicPackages returns the packages in dir that other modules can import.
func publicPackages(t *testing.T, dir string) (*token.FileSet, []*types.Package) {
	config := &packages.Config{Dir: dir, Mode: packages.NeedName | packages.NeedFiles | packages.NeedTypes, Fset: token.NewFileSet()}
	loaded, err := packages.Load(config, "./...")
	check(t, err)
	var public []*types.Package
	for _, p := range loaded {
		if p.Name == "main" || len(p.GoFiles) == 0 || strings.Contains(p.PkgPath+"/", "/internal/") {
			continue
		}
		for _, err := range p.Errors {
			t.Fatal(err)
		}
		public = append(public, p.Types)
	}
	return config.Fset, public
}

func apiBreaks(before, after []*types.Package) (breaks []string) {
	report := apidiff.ModuleChanges(&apidiff.Module{Path: module, Packages: before}, &apidiff.Module{Path: module, Packages: after})
	for _, change := range report.Changes {
		if !change.Compatible {
			breaks = append(breaks, change.Message)
		}
	}
	slices.Sort(breaks)
	return breaks
}

func TestGoAPIOfTheReleaseIsKept(t *testing.T) {
	data := stored(t, "api.bin", func(dir string) []byte {
		var bundle bytes.Buffer
		files, public := publicPackages(t, dir)
		check(t, gcexportdata.WriteBundle(&bundle, files, public))
		return bundle.Bytes()
	})
	before, err := gcexportdata.ReadBundle(bytes.NewReader(data), token.NewFileSet(), map[string]*types.Package{})
	check(t, err)
	if !slices.Contains(apiBreaks(before, nil), "package "+module+"/pipelines: removed") {
		t.Fatalf("the stored API holds only %v", before)
	}
	_, after := publicPackages(t, root)
	for _, text := range apiBreaks(before, after) {
		if !strings.HasPrefix(text, "./schemas.FormatVersion: value changed") { // it is there to rise
			t.Error(text)
		}
	}
}

func TestABrokenGoAPIIsFound(t *testing.T) {
	compile := func(source string) []*types.Package {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, "p.go", "package p;"+source, 0)
		check(t, err)
		p, err := new(types.Config).Check(module+"/p", files, []*ast.File{file}, nil)
		check(t, err)
		return []*types.Package{p}
	}
	before := compile("type T struct{ A int }; func F(T)")
	for source, want := range map[string]string{
		"type T struct{ A, B int }; func F(T); func G()": "",
		"type T struct{ A int }":                         "F: removed",
		"type T struct{ A int }; func F(T, int)":         "F: changed",
		"type T struct{ A int64 }; func F(T)":            "T.A: changed",
		"type T struct{ A int; B []int }; func F(T)":     "old is comparable",
	} {
		got := strings.Join(apiBreaks(before, compile(source)), "\n")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", source, got, want)
		}
	}
}
