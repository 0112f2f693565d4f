package corpus

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/store/manifest"
)

// partsFolder is the table of an output folder that is read.
const partsFolder = "sentences/"

// input is a file to be read, or to be listed as passed over.
type input struct {
	store.Info // with an absolute path
	source     string
	layout     pieceLayout
}

// finder turns the user's names into files.
type finder struct {
	ctx   context.Context
	files []input
	seen  map[string]int // index in files, by absolute path
}

func findInputs(ctx context.Context, names []string) ([]input, error) {
	if len(names) == 0 {
		return nil, errors.New("no input: name at least one file, folder or glob")
	}
	f := finder{ctx: ctx, seen: map[string]int{}}
	for _, name := range names {
		info, err := store.Stat(ctx, name)
		switch {
		case err == nil && info.Dir:
			err = f.addFolder(name)
		case err == nil:
			// A shell turns corpus/* into many names, README among them.
			err = f.add(name, info, pieceLayout{Named: len(names) == 1 || skipByName(baseName(name)) == ""})
		case store.IsGlob(name):
			err = f.addGlob(name)
		case errors.Is(err, fs.ErrNotExist):
			err = fmt.Errorf("%s: %w (check the name, and the folder that you are in)", name, errMissing{})
		}
		if err != nil {
			return nil, err
		}
	}
	return f.files, nil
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
	if i, ok := f.seen[info.Path]; ok {
		if f.files[i].layout.Skip != "" && layout.Skip == "" || layout.Named && !f.files[i].layout.Own {
			f.files[i].layout = layout
		}
		return nil
	}
	f.seen[info.Path] = len(f.files)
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

func (f *finder) addGlob(pattern string) error {
	matches, err := store.Glob(f.ctx, pattern)
	if err != nil {
		return fmt.Errorf("%s: %w", pattern, err)
	}
	if len(matches) == 0 {
		return fmt.Errorf("%s: no file matches this pattern (check it, and the folder that you are in)", pattern)
	}
	slashed := filepath.ToSlash(pattern)
	fixed := path.Dir(slashed[:strings.IndexAny(slashed, "*?[")] + "x")
	// One listing describes all the matches in an object store.
	listed := map[string]store.Info{}
	if !store.IsLocal(pattern) {
		fixed = slashed[:strings.LastIndexByte(slashed[:strings.IndexAny(slashed, "*?[")], '/')]
		files, err := store.List(f.ctx, fixed)
		if err != nil {
			return err
		}
		for _, file := range files {
			listed[file.Path] = file
		}
	}
	for _, name := range matches {
		info, ok := listed[name]
		if !ok {
			if info, err = store.Stat(f.ctx, name); err != nil {
				return err
			}
		}
		if rel := store.Rel(fixed, name); info.Dir && !isHidden(rel) {
			err = f.addFolder(name)
		} else {
			err = f.add(name, info, pieceLayout{Skip: skipByName(rel)})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (f *finder) addFolder(dir string) error {
	files, err := store.List(f.ctx, dir)
	if err != nil {
		return err
	}
	names := make([]string, len(files))
	outputs := map[string]bool{} // folders that chunkbeam wrote, as prefixes of names
	for i, file := range files {
		names[i] = store.Rel(dir, file.Path)
		if at := strings.Index("/"+names[i], "/"+manifest.WorkDir+"/"); at >= 0 {
			outputs[names[i][:at]] = true
		}
		if path.Base(names[i]) != manifest.Name {
			continue
		}
		prefix := strings.TrimSuffix(names[i], manifest.Name)
		m, err := manifest.Read(f.ctx, store.Join(dir, prefix))
		ours := err == nil || errors.Is(err, manifest.ErrNewer) ||
			slices.ContainsFunc(files, func(file store.Info) bool {
				return strings.HasPrefix(store.Rel(dir, file.Path), prefix+partsFolder+"part-")
			})
		switch {
		case !ours:
		case prefix != "":
			outputs[prefix] = true
		case err != nil:
			return err
		default:
			return f.addOutput(dir, m, files)
		}
	}
	if outputs[""] {
		return fmt.Errorf("%s is the output of a job that has not finished (run the same command again to finish it)", dir)
	}
	if len(files) == 0 {
		return fmt.Errorf("%s: the folder holds no files", dir)
	}
	for i, file := range files {
		source, skip := file.Path, skipByName(names[i])
		if prefix := outputAbove(names[i], outputs); prefix != "" {
			source, skip = store.Join(dir, prefix[:len(prefix)-1]), "an output or model folder of chunkbeam; name it to read it"
		}
		if err := f.add(source, file, pieceLayout{Skip: skip}); err != nil {
			return err
		}
	}
	return nil
}

// outputAbove returns the outermost of outputs that holds name, or nothing.
func outputAbove(name string, outputs map[string]bool) string {
	for i := 0; len(outputs) > 0 && i < len(name); i++ {
		if name[i] == '/' && outputs[name[:i+1]] {
			return name[:i+1]
		}
	}
	return ""
}

// addOutput adds the sentences of a finished job.
func (f *finder) addOutput(dir string, m *manifest.Manifest, files []store.Info) error {
	present := map[string]store.Info{}
	for _, file := range files {
		present[store.Rel(dir, file.Path)] = file
	}
	parts := slices.DeleteFunc(m.Parts, func(part string) bool { return !strings.HasPrefix(part, partsFolder) })
	if len(parts) == 0 {
		return fmt.Errorf("%s was written by chunkbeam %s and holds no sentences "+
			"(name a corpus, or the output of bracket, convert or run)", dir, m.Command)
	}
	for _, part := range parts {
		file, ok := present[part]
		if !ok {
			return fmt.Errorf("%s: %s is in the manifest but missing (run the job that wrote it again, with --overwrite)", dir, part)
		}
		if err := f.add(file.Path, file, pieceLayout{Own: true, Named: true}); err != nil {
			return err
		}
	}
	return nil
}

var (
	documentNames = strings.Fields(`readme license licence licenses copying copyright contents changelog changes
		citation authors contributing notice manifest makefile`)
	documentTypes = strings.Fields(".md .rst .pdf .doc .docx .rtf .tex .bib .ps")
	indexNames    = strings.Fields("cats.txt categories.txt dataset_info.json dataset_infos.json _success thumbs.db desktop.ini")
	programTypes  = strings.Fields(".py .pl .sh .go .java .c .h .js .css .dtd .xsd .xsl .yaml .yml .toml .ipynb")
)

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
	case strings.HasPrefix(strings.TrimLeft(base, "0_"), "readme"), slices.Contains(documentTypes, extension),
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
