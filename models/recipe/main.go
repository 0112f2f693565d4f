// Command recipe rebuilds the built-in models from the open corpora:
//
//	go run ./models/recipe [flags] [NAME...]
//
// With names it rebuilds those models alone. It prints each model's F on
// held-out parts of its training data, which is what to tune by.
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
)

// recipe says how to make one model.
type recipe struct {
	// Entry lacks the F and Signature, which build sets.
	archive.Entry
	// credits names the data's makers, and its licence, in a line for each corpus.
	credits []string
	build   func(b *builder, e *archive.Entry) (*model.Stored, error)
}

// builder holds what all recipes share.
type builder struct {
	ctx context.Context
	// open is the folder of corpora that models may be trained on.
	open string
	// out is the folder of the models, and labels that of a teacher's labels for UD's languages.
	out, labels string
	// tune stops after the held-out parts, so that no test file is scored. build then returns no model.
	tune bool
}

func (b *builder) recipes() ([]recipe, error) {
	ud, err := b.udRecipes()
	return slices.Concat([]recipe{englishRecipe, chineseRecipe}, treeRecipes, ud), err
}

func main() {
	log.SetFlags(0)
	corpora := flag.String("corpora", cmp.Or(os.Getenv("CHUNKBEAM_CORPORA"), "../shared/corpora"), "the folder that holds open/")
	out := flag.String("out", "models/data", "where the models go")
	tune := flag.Bool("tune", false, "score held-out training data only, and write nothing")
	words := flag.Bool("words", false, "rebuild the rules for sentences, tokens and lemmas; a NAME is a language's code, or "+identifierName)
	frequencies := flag.Bool("frequencies", false, "rebuild the word frequencies for terms; a NAME is a language's code")
	labels := flag.String("labels", "", "the folder of a teacher's labels, a file CODE.jsonl for each language (default open/taught/ud)")
	teach := flag.String("teach", "", "make those labels, with this folder for the teacher's work; a NAME is a language's code")
	flag.Parse()
	open := filepath.Join(*corpora, "open")
	b := &builder{ctx: context.Background(), open: open, out: *out, labels: cmp.Or(*labels, filepath.Join(open, "taught", "ud")), tune: *tune}
	var err error
	switch {
	case *words:
		err = b.rebuildWords(*out, flag.Args())
	case *frequencies:
		err = b.rebuildFrequencies(*out, flag.Args())
	case *teach != "":
		err = b.teach(*teach, flag.Args())
	default:
		err = b.rebuild(*out, flag.Args())
	}
	if err != nil {
		log.Fatal(err)
	}
}

func (b *builder) rebuild(out string, names []string) error {
	b.out = out
	recipes, err := b.recipes()
	if err != nil {
		return fmt.Errorf("%w (is -corpora right?)", err)
	}
	for _, name := range names {
		if !slices.ContainsFunc(recipes, func(r recipe) bool { return r.Name == name }) {
			return fmt.Errorf("no recipe is named %q", name)
		}
	}
	earlier, err := readIndex(out)
	if err != nil {
		return err
	}
	var index []archive.Entry
	for _, r := range recipes {
		if len(names) == 0 || slices.Contains(names, r.Name) {
			if err := b.write(out, &r); err != nil {
				return fmt.Errorf("%s: %w", r.Name, err)
			}
			index = append(index, r.Entry)
		} else if i := slices.IndexFunc(earlier, func(e archive.Entry) bool { return e.Name == r.Name }); i >= 0 {
			index = append(index, earlier[i])
		}
	}
	if b.tune {
		return nil
	}
	text, err := json.MarshalIndent(index, "", " ")
	if err != nil {
		return err
	}
	return errors.Join(os.WriteFile(filepath.Join(out, archive.IndexName), append(text, '\n'), 0o644), b.writeCredits(out, recipes))
}

func readIndex(dir string) (index []archive.Entry, err error) {
	text, err := os.ReadFile(filepath.Join(dir, archive.IndexName))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, os.MkdirAll(dir, 0o755)
	} else if err == nil {
		err = json.Unmarshal(text, &index)
	}
	return index, err
}

// write builds a model, completes its entry and stores it.
func (b *builder) write(out string, r *recipe) error {
	stored, err := r.build(b, &r.Entry)
	if err != nil || b.tune {
		return err
	}
	stored.Credits = append(slices.Clone(r.credits), "This model's licence: "+r.Licence)
	packed, err := archive.Pack(stored)
	if err != nil {
		return err
	}
	log.Printf("%-13s F %.2f on %s; %d kB", r.Name, r.F, r.Test, len(packed)/1000)
	return os.WriteFile(filepath.Join(out, archive.FileName(r.Name)), packed, 0o644)
}

const creditsIntro = `# Credits and licences of the built-in models

The models hold weights and a vocabulary, but no sentences. Each is under the licence given with it,
which follows from its data's. We made their chunks from the corpora's trees and dependencies by rule.
The licences' texts are at <https://creativecommons.org/licenses/>, and MCTB's is at the end of this page.
A language's tagger learned from the same data as its chunker. [Another page](text/WORDS-CREDITS.md) credits the rules for words.
`

func (b *builder) writeCredits(out string, recipes []recipe) error {
	var page strings.Builder
	page.WriteString(creditsIntro)
	for _, r := range recipes {
		fmt.Fprintf(&page, "\n## %s (%s)\n\n- %s\n", r.Name, r.Licence, strings.Join(r.credits, "\n- "))
	}
	notice, err := os.ReadFile(filepath.Join(b.open, "chinese", "LICENSE"))
	if err != nil {
		return err
	}
	fmt.Fprintf(&page, "\n## MCTB's licence\n\n%s", notice)
	return os.WriteFile(filepath.Join(out, archive.CreditsName), []byte(page.String()), 0o644)
}
