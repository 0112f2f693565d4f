package corpus

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/store"
)

// input is a file to be read, or to be listed as passed over.
type input struct {
	store.Info // with an absolute path
	source     string
	layout     pieceLayout
}

// finder turns one of the user's names into files.
type finder struct {
	ctx   context.Context
	files []input
}

func findInputs(ctx context.Context, names []string) ([]input, error) {
	if len(names) == 0 {
		return nil, errors.New("no input: name at least one file, folder or glob")
	}
	found := make([]finder, len(names))
	err := store.Each(ctx, len(names), func(ctx context.Context, i int) error {
		found[i].ctx = ctx
		return found[i].addName(names[i], len(names) == 1)
	})
	// A file that was found twice is read once, in its first place.
	var files []input
	seen := map[string]int{}
	for _, f := range found {
		for _, file := range f.files {
			if i, ok := seen[file.Path]; !ok {
				seen[file.Path], files = len(files), append(files, file)
			} else if first := &files[i]; first.layout.Skip != "" && file.layout.Skip == "" || file.layout.Named && !first.layout.Own {
				first.Info, first.layout = file.Info, file.layout
			}
		}
	}
	return files, err
}

func (f *finder) addName(name string, alone bool) error {
	// A shell turns corpus/* into many names, README among them.
	named := alone || skipByName(baseName(name)) == ""
	switch info, err := store.Lookup(f.ctx, name); {
	case err == nil && info.Dir:
		tree, err := store.ListTree(f.ctx, name)
		if err != nil {
			return err
		}
		return f.addFolder(tree)
	case info.Dangling && named:
		return fmt.Errorf("%s is a link to %w (mend the link, or leave it out)", name, errMissing{})
	case err == nil:
		return f.add(name, info, pieceLayout{Named: named})
	case store.IsGlob(name):
		return f.addGlob(name)
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s: %w (check the name, and the folder that you are in)", name, errMissing{})
	default:
		return err
	}
}

// errMissing is fs.ErrNotExist in the words that users know from their shell.
type errMissing struct{}

func (errMissing) Error() string { return "no such file or folder" }
func (errMissing) Unwrap() error { return fs.ErrNotExist }

func baseName(name string) string { return path.Base(filepath.ToSlash(name)) }

func (f *finder) add(source string, info store.Info, layout pieceLayout) (err error) {
	if info.Path, err = store.Abs(source); err != nil {
		return err
	}
	if info.Dangling && layout.Skip == "" {
		layout.Skip = "a link that leads to nothing"
	}
	f.files = append(f.files, input{info, printable(source), layout})
	return nil
}

// printable spells out the bytes of a name that are not UTF-8, as tables require.
func printable(name string) string {
	if utf8.ValidString(name) {
		return name
	}
	quoted := strconv.Quote(name)
	return quoted[1 : len(quoted)-1]
}

// addGlob passes over the output of other jobs, as addFolder does, unless the
// pattern is meant for it: it spells out the folder's name, or matches nothing else.
func (f *finder) addGlob(pattern string) error {
	tree, names, err := store.Glob(f.ctx, pattern)
	if err != nil {
		return fmt.Errorf("%s: %w", pattern, err)
	}
	if len(names) == 0 {
		return fmt.Errorf("%s: no file matches this pattern (check it, and the folder that you are in)", pattern)
	}
	infos, places := make([]store.Info, len(names)), slices.Clone(names)
	for i, name := range names {
		if infos[i], err = tree.Stat(f.ctx, name); err != nil {
			return err
		} else if infos[i].Dir {
			places[i] += "/" // The folder itself may be an output.
		}
	}
	outputs, err := findOutputs(f.ctx, tree, places)
	if err != nil {
		return err
	}
	elements := strings.Split(filepath.ToSlash(pattern), "/")
	elements = elements[slices.IndexFunc(elements, store.IsGlob):]
	maps.DeleteFunc(outputs, func(dir string, _ bool) bool { return slices.Contains(elements, path.Base(dir)) })
	if !slices.ContainsFunc(places, func(place string) bool { return outputs.above(place) == "" && skipByName(place) == "" }) {
		clear(outputs)
	}
	for i, name := range names {
		if infos[i].Dir && !isHidden(name) && outputs.above(places[i]) == "" {
			var folder *store.Tree
			if folder, err = tree.Sub(f.ctx, name); err == nil {
				err = f.addFolder(folder)
			}
		} else {
			err = f.addFound(tree, places[i], infos[i], outputs)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (f *finder) addFolder(tree *store.Tree) error {
	if len(tree.Files) == 0 {
		return fmt.Errorf("%s: the folder holds no files", tree.Dir)
	}
	outputs, err := findOutputs(f.ctx, tree, tree.Names)
	if err != nil {
		return err
	} else if outputs["."] {
		return f.addOutput(tree)
	}
	for i, name := range tree.Names {
		if err := f.addFound(tree, name, tree.Files[i], outputs); err != nil {
			return err
		}
	}
	return nil
}

// addFound adds a file that the user did not name.
func (f *finder) addFound(tree *store.Tree, name string, info store.Info, outputs outputFolders) error {
	if output := outputs.above(name); output != "" {
		return f.add(store.Join(tree.Dir, output), info, pieceLayout{Skip: outputSkip})
	}
	return f.add(info.Path, info, pieceLayout{Skip: skipByName(name)})
}

var (
	documentNames = strings.Fields(`readme license licence licenses copying copyright contents changelog changes
		citation authors contributing notice manifest makefile`)
	documentTypes = strings.Fields(".md .rst .pdf .doc .docx .rtf .tex .bib .ps")
	indexNames    = strings.Fields("cats.txt categories.txt dataset_info.json dataset_infos.json _success thumbs.db desktop.ini")
	programTypes  = strings.Fields(".py .pl .sh .go .java .c .h .js .css .dtd .xsd .xsl .yaml .yml .toml .ipynb")
)

var licenceName = regexp.MustCompile(`^(?:LICEN[CS]E|COPYING)[-._]`)

func isHidden(name string) bool {
	for element := range strings.SplitSeq(name, "/") {
		if strings.HasPrefix(element, ".") && element != "." && element != ".." || element == "__MACOSX" {
			return true
		}
	}
	return false
}

// skipByName says why a file that lies in a folder or archive is no corpus,
// if its slash-separated name there is reason enough.
func skipByName(name string) string {
	base := strings.ToLower(path.Base(name))
	extension := path.Ext(base)
	stem := strings.TrimSuffix(base, extension)
	switch {
	case isHidden(name):
		return "a hidden file"
	case strings.HasPrefix(strings.TrimLeft(base, "0_"), "readme"), licenceName.MatchString(path.Base(name)),
		slices.Contains(documentTypes, extension),
		slices.Contains(documentNames, stem) && slices.Contains([]string{"", ".txt", ".html", ".json", ".cff"}, extension):
		return "documentation"
	case slices.Contains(indexNames, base):
		return "an index or description of the files"
	case slices.Contains(programTypes, extension):
		return "a program or its settings"
	case strings.HasSuffix(base, "~") || extension == ".bak":
		return "a backup copy"
	}
	return ""
}
