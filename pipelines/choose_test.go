package pipelines_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

const (
	englishUPOS = "The/DET old/ADJ dog/NOUN has/AUX gone/VERB to/ADP the/DET park/NOUN " +
		"and/CCONJ it/PRON is/AUX in/ADP a/DET pond/NOUN ./PUNCT\n"
	frenchUPOS = "Le/DET chien/NOUN noir/ADJ est/AUX allé/VERB dans/ADP le/DET parc/NOUN " +
		"et/CCONJ il/PRON a/AUX vu/VERB la/DET voiture/NOUN rouge/ADJ avec/ADP une/DET porte/NOUN très/ADV étroite/ADJ ./PUNCT\n"
)

func printed(t *testing.T, in pipelines.Input, model string) (string, *pipelines.Summary) {
	var out strings.Builder
	o := pipelines.BracketOptions{Input: in, Model: model, Output: pipelines.Output{Dir: "-"}}
	o.Stdout = &out
	s := must(pipelines.Bracket(t.Context(), o))(t)
	return out.String(), s
}

func TestEachFileOfAMixedFolderGetsItsOwnModel(t *testing.T) {
	dir := t.TempDir()
	const many = 300 // more files than the first sample looks at
	var wantEnglish, wantFrench string
	for i := range many {
		text, want, model := englishUPOS, &wantEnglish, "builtin:english-upos"
		if i%3 == 0 {
			text, want, model = frenchUPOS, &wantFrench, "builtin:french"
		}
		path := filepath.Join(dir, fmt.Sprintf("%03d.txt", i))
		must(0, os.WriteFile(path, []byte(strings.Repeat(text, 5)), 0o600))(t)
		if *want == "" {
			*want, _ = printed(t, files(path), model)
		}
	}
	if asEnglish, _ := printed(t, files(filepath.Join(dir, "000.txt")), "builtin:english-upos"); asEnglish == wantFrench {
		t.Fatal("the two models agree, so this test shows nothing")
	}
	got, s := printed(t, files(dir), "")
	if want := strings.Repeat(wantFrench+wantEnglish+wantEnglish, many/3); got != want {
		t.Errorf("got %.400s\nwant %.400s\nwith the notes %q", got, want, s.Notes)
	}
	if notes := strings.Join(s.Notes, "\n"); !strings.Contains(notes, "chose builtin:french for") || !strings.Contains(notes, "and 99 more") {
		t.Errorf("the notes are %s", notes)
	}
}

func TestWhatRunAndBracketPickWithNoFlags(t *testing.T) {
	for name, want := range map[string][2]string{
		"english/tagged.txt":   {"chose builtin:english,", "chose builtin:english,"},
		"english/treebank.mrg": {"chose crf", "chose builtin:english,"},
		"chinese/tagged.txt":   {"chose profile", "chose profile"},
	} {
		out := newOutput(t)
		run := must(pipelines.Run(t.Context(), pipelines.RunOptions{Input: fixture(name), Output: out}))(t)
		_, bracket := printed(t, fixture(name), "")
		for i, s := range []*pipelines.Summary{run, bracket} {
			if !strings.Contains(strings.Join(s.Notes, "\n"), want[i]) || s.Chunks == 0 {
				t.Errorf("%s %s found %d chunks, with the notes %q", s.Command, name, s.Chunks, s.Notes)
			}
		}
		if _, again := printed(t, fixture(name), out.Dir); again.Chunks != run.Chunks {
			t.Errorf("%s: the model that run stored finds %d chunks, and run found %d", name, again.Chunks, run.Chunks)
		}
	}
}

func TestAModelAndTrainingExcludeEachOther(t *testing.T) {
	o := pipelines.RunOptions{Input: fixture("english/tagged.txt"), Model: "builtin:english", Output: newOutput(t)}
	o.Method = "crf"
	_, err := pipelines.Run(t.Context(), o)
	wantError(t, err, "--model is used as it is")
}
