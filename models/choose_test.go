package models_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/testutil/corpustest"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/models"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const (
	english = "The/DET dog/NOUN of/ADP my/PRON aunt/NOUN has/AUX gone/VERB to/ADP a/DET park/NOUN ./PUNCT"
	german  = "Der/DET Hund/NOUN ist/AUX mit/ADP einem/DET Ball/NOUN in/ADP den/DET Park/NOUN gelaufen/VERB ./PUNCT"
	italian = "Il/DET cane/NOUN di/ADP mia/DET zia/NOUN è/AUX andato/VERB con/ADP la/DET palla/NOUN per/ADP gli/DET orti/NOUN"
	catalan = "El/DET gos/NOUN de/ADP la/DET tia/NOUN i/CCONJ els/DET gats/NOUN que/PRON ha/AUX vist/VERB a/ADP la/DET casa/NOUN " +
		"de/ADP un/DET amic/NOUN en/ADP el/DET poble/NOUN de/ADP la/DET vall/NOUN juguen/VERB amb/ADP una/DET pilota/NOUN"
	norwegian = "Hunden/NOUN og/CCONJ katten/NOUN er/AUX på/ADP vei/NOUN til/ADP en/DET park/NOUN som/PRON de/PRON har/AUX sett/VERB"
	penn      = "The/DT dog/NN of/IN my/PRP$ aunt/NN has/VBZ gone/VBN to/TO a/DT park/NN ./."
	ckip      = "我們/Nh 買/VC 了/Di 故事書/Na 。/PERIODCATEGORY"
)

func file(name, sentence string, times int) []schemas.Sentence {
	s := methodtest.Sentence(sentence)
	s.Source = name
	return slices.Repeat([]schemas.Sentence{s}, times)
}

func base(c models.Choice) string {
	name, _, _ := strings.Cut(strings.TrimPrefix(c.Model, "builtin:"), "+")
	return name
}

func TestDoubtMeansNeutralAndStrangersGetNoModel(t *testing.T) {
	for text, want := range map[string]string{
		english: "english-upos", german: "german", italian: "italian", catalan: "neutral", norwegian: "neutral",
		english + " " + german: "neutral", "Dogs/NOUN bark/VERB": "neutral", "Dogs/NNS bark/VBP": "english", ckip: "",
		"Le/DT chien/NN de/IN ma/DT tante/NN dort/VBZ": "", "собака/NN спит/VBZ": "", "le/DET:ART chien/NOM dort/VER:pres": "",
		"il/DET cane/NOUN di/ADP lei/PRON dorme/VERB ./.": "", "dog/n barks/v": "", "经济/NN 发展/NN": "chinese",
	} {
		if got := models.Choose(file("", text, 20)); base(got) != want {
			t.Errorf("%s: chose %+v, want %q", text, got, want)
		}
	}
	if got := models.Choose(nil); got != (models.Choice{}) {
		t.Errorf("no text gives %+v", got)
	}
}

func TestChineseTagsetsAreNamedForChineseAlone(t *testing.T) {
	for text, want := range map[string]string{
		ckip: "CKIP", "他/r 买/v 书/n 。/w": "PKU",
		"Gallia/Ne est/V- omnis/Px divisa/V- in/R- partes/Nb tres/Ma": "",
		"Gallia/n est/v omnis/a divisa/v in/r partes/n tres/m ./u":    "",
	} {
		if got := models.Choose(file("", text, 20)); got.Tagset != want {
			t.Errorf("%s: chose %+v, want the tagset %q", text, got, want)
		}
	}
}

func TestAStrayTagDoesNotChangeTheTagset(t *testing.T) {
	if got := models.Choose(append(file("", penn, 20), file("", "Ann/NP", 1)...)); got.Tagset != "Penn" {
		t.Errorf("chose %+v", got)
	}
}

func TestNestedChoiceKeepsTheTagMap(t *testing.T) {
	for flat, want := range map[string]string{
		"builtin:english+brown": "builtin:english-trees+brown", "builtin:chinese": "builtin:chinese-trees", "builtin:english-upos": "", "": "",
	} {
		if got := (models.Choice{Model: flat}).Nested().Model; got != want {
			t.Errorf("%q gives %q, want %q", flat, got, want)
		}
	}
}

func TestEachFileGetsItsModel(t *testing.T) {
	short := file("short", "Good/ADJ dog/NOUN", 1)
	if all, except := models.ChooseByFile(slices.Concat(file("a", english, 9), short)); base(all) != "english-upos" || except != nil {
		t.Errorf("one language: %+v, except %v", all, except)
	}
	all, except := models.ChooseByFile(slices.Concat(
		file("de", german, 20), file("en", english, 30), short, file("ca", catalan, 8), file("penn", penn, 1), file("ckip", ckip, 20)))
	var got []string
	for name, c := range except {
		got = append(got, name+":"+base(c))
	}
	if slices.Sort(got); base(all) != "english-upos" || strings.Join(got, " ") != "ca:neutral ckip: de:german penn:english" {
		t.Errorf("chose %+v, except %v", all, got)
	}
	if warning := models.MixedWarning(all, except); !strings.Contains(warning, "de wants builtin:german") {
		t.Error(warning)
	}
}

func TestChoiceOnRealCorpora(t *testing.T) {
	if testing.Short() {
		t.Skip("reads the real corpora")
	}
	check := func(name, tagColumn, want string) {
		path := filepath.Join(corpustest.Dir(t), name)
		all, _, err := corpus.ReadAll(t.Context(), []string{path}, corpus.Options{TagColumn: tagColumn, SkipTrees: true})
		if err != nil {
			t.Fatal(err)
		}
		for _, n := range []int{50, models.SampleSize} {
			if got, except := models.ChooseByFile(all[max(len(all)-n, 0):]); base(got) != want || len(except) > 0 {
				t.Errorf("%s %s, %d sentences: chose %+v except %v, want %q", name, tagColumn, n, got, except, want)
			}
		}
	}
	folders, err := os.ReadDir(filepath.Join(corpustest.Dir(t), "open", "ud"))
	if err != nil {
		t.Fatal(err)
	}
	for _, folder := range folders {
		want, _, _ := strings.Cut(strings.ToLower(folder.Name()), "-")
		if want == "english" || want == "chinese" {
			want += "-upos"
		}
		check("open/ud/"+folder.Name()+"/test.conllu.gz", "upos", want)
	}
	for folder, want := range map[string]string{
		"English-EWT": "english", "German-GSD": "german-stts", "Russian-GSD": "", "Hindi-PUD": "", "Chinese-GSD": "", "Vietnamese-VTB": "",
	} {
		check("open/ud/"+folder+"/test.conllu.gz", "xpos", want)
	}
	for name, want := range map[string]string{
		"masc": "english", "brown.zip": "english", "conll2000/test.txt": "english", "sinica/test.txt": "", "open/chinese": "chinese",
	} {
		check(name, "", want)
	}
}
