package models_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/chunker"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/models"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
	"github.com/chunkbeam/chunkbeam/models/internal/tagsets"
)

func TestEveryModelOpensWithItsCreditsAndPromise(t *testing.T) {
	if n := len(models.List()); n < 33 {
		t.Fatalf("%d models", n)
	}
	for _, info := range models.List() {
		m, err := model.Load(t.Context(), "builtin:"+info.Name, model.Use{})
		if err != nil {
			t.Fatal(err)
		}
		credited := len(m.Credits) > 1 && strings.Contains(models.Credits(), m.Credits[0]) && info.Licence != ""
		if !credited || m.Calibration == nil || m.Basis == "" || info.F < 50 || m.Options.Chunks != info.Chunks {
			t.Errorf("%+v: credits %q, basis %q", info, m.Credits, m.Basis)
		}
	}
}

func TestModelsTakeAtMost60MB(t *testing.T) {
	var size int64
	err := filepath.WalkDir("data", func(_ string, file fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		info, err := file.Info()
		if err == nil {
			size += info.Size()
		}
		return err
	})
	if err != nil || size > 60e6 {
		t.Errorf("%d bytes, %v", size, err)
	}
}

func TestMapsLeadToTagsThatTheirModelKnows(t *testing.T) {
	for _, info := range models.List() {
		if len(info.Mapped) == 0 && info.Tagset != tagsets.STTS || info.Chunks != "flat" {
			continue
		}
		stored, _, err := model.Read(t.Context(), "builtin:"+info.Name)
		if err != nil {
			t.Fatal(err)
		}
		for _, set := range tagsets.All {
			for line := range strings.Lines(set.Map(nil)) {
				from, to, _ := strings.Cut(strings.TrimSpace(line), "\t")
				if set.Reaches(info.Tagset, info.Language) && stored.Tags[to] == 0 {
					t.Errorf("%s: %s goes to %s, which %s has not seen", set.Name, from, to, info.Name)
				}
			}
		}
	}
}

func TestEachTagsetReachesItsModel(t *testing.T) {
	const english = "[NP The old dog] [VP has not gone] [PP to] [NP the park] ."
	for _, c := range []struct{ tagset, model, text, want string }{
		{"Penn", "english", "The/DT old/JJ dog/NN has/VBZ not/RB gone/VBN to/TO the/DT park/NN ./.", english},
		{"TreeTagger", "english", "The/DT old/JJ dog/NN has/VHZ not/RB gone/VVN to/TO the/DT park/NN ./SENT", english},
		{"CLAWS 5", "english+claws5", "The/AT0 old/AJ0 dog/NN1-VVB has/VHZ not/XX0 gone/VVN to/PRP the/AT0 park/NN1 ./PUN", english},
		{"CLAWS 7", "english+claws7", "The/AT old/JJ dog/NN1 has/VHZ not/XX gone/VVN to/II the/AT park/NN1 ./.", english},
		{"CLAWS 7", "english+claws7", "she/pphs1 left/vvd because/ii21 of/ii22 it/pph1 ./y",
			"[NP she] [VP left] [PP because of] [NP it] ."},
		{"Brown/LOB", "english+brown", "The/at old/jj dog/nn-hl has/hvz not/* gone/vbn to/in the/at park/nn ./.", english},
		{"Brown/LOB", "english+brown", "The/ATI old/JJ dog/NN has/HVZ not/XNOT gone/VBN to/IN the/ATI park/NN ./.", english},
		{"Brown/LOB", "english+brown", "Ann's/np$ dog/nn can't/md* swim/vb ./.", "[NP Ann's dog] [VP can't swim] ."},
		{"UPOS", "english-upos", "The/DET old/ADJ dog/NOUN has/AUX not/PART gone/VERB to/ADP the/DET park/NOUN ./PUNCT", english},
		{"universal", "english-upos+universal",
			"The/DET old/ADJ dog/NOUN has/VERB not/ADV gone/VERB to/ADP the/DET park/NOUN ./.", english},
		{"STTS", "german-stts", "Der/ART alte/ADJA Hund/NN schläft/VVFIN im/APPRART Haus/NN ./$.",
			"[NP Der alte Hund] [VP schläft] [PP im] [NP Haus] ."},
		{"CTB", "chinese", "他/PN 在/P 学校/NN 买/VV 了/AS 三/CD 本/M 书/NN 。/PU", "[NP 他] [PP 在] [NP 学校] [VP 买 了] [QP 三 本] [NP 书] 。"},
		{"CTB", "chinese", "他/PN 在/P 學校/NN 買/VV 了/AS 三/CD 本/M 書/NN 。/PU", "[NP 他] [PP 在] [NP 學校] [VP 買 了] [QP 三 本] [NP 書] 。"},
		{"PKU", "chinese+pku", "他/r 在/p 学校/n 买/v 了/u 三/m 本/q 书/n 。/w", "[NP 他] [PP 在] [NP 学校] [VP 买 了] [QP 三 本] [NP 书] 。"},
		{"PKU", "chinese+pku", "老师/n 的/uj 新/a 书/n 很/d 好/a 。/x", "[NP 老师] [DNP 的] [ADJP 新] [NP 书] [ADVP 很] [VP 好] 。"},
		{"PKU", "chinese+pku", "天气/n 很/zg 好/a ，/x 我/r 很/zg 喜欢/v 。/x", "[NP 天气] [ADVP 很] [VP 好] ， [NP 我] [ADVP 很] [VP 喜欢] 。"},
		{"PKU", "chinese+pku", "市长/n 陈/nr 建国/nr 昨天/t 会见/v 了/u 邓/nr 颖超/nr 。/w", "[NP 市长] [NP 陈 建国] [NP 昨天] [VP 会见 了] [NP 邓 颖超] 。"},
		{"UPOS", "chinese-upos", "他/PRON 在/ADP 社交/NOUN 媒體/NOUN 和/CCONJ 他們/PRON 談/VERB 了/AUX 公司/NOUN 的/PART 新聞/NOUN 行業/NOUN",
			"[NP 他] [PP 在] [NP 社交 媒體] 和 [NP 他們] [VP 談 了] [NP 公司] 的 [NP 新聞 行業]"},
		{"UPOS", "neutral+adj-after", "El/DET gat/NOUN negre/ADJ no/ADV és/AUX tornat/VERB amb/ADP nosaltres/PRON",
			"[NP El gat negre] [ADVP no] [VP és tornat] [PP amb] [NP nosaltres]"},
		{"UPOS", "italian", "Il/DET gatto/NOUN nero/ADJ non/ADV è/AUX tornato/VERB nella/ADP stalla/NOUN",
			"[NP Il gatto nero] [ADVP non] [VP è tornato] [PP nella] [NP stalla]"},
	} {
		text := methodtest.Sentences(c.text)
		choice := models.Choose(text)
		if choice.Model != "builtin:"+c.model || choice.Tagset != c.tagset {
			t.Errorf("%s: chose %+v, want %s for %s", c.text, choice, c.model, c.tagset)
			continue
		}
		if base, _, _ := strings.Cut(choice.Model, "+"); models.Adapt(base, text) != choice.Model {
			t.Errorf("%s: %s is adapted to %s", c.text, base, models.Adapt(base, text))
		}
		loaded, err := chunker.Load(t.Context(), choice.Model, chunker.Options{})
		if err != nil {
			t.Fatal(err)
		}
		s, err := loaded.Bracket(text[0].Words, slices.Clone(text[0].Tags))
		if err != nil || !slices.Equal(s.Tags, text[0].Tags) {
			t.Errorf("%s: tags %v, %v", c.text, s.Tags, err)
		}
		for _, chunk := range s.Chunks {
			s.Words[chunk.Start] = "[" + chunk.Label + " " + s.Words[chunk.Start]
			s.Words[chunk.End-1] += "]"
		}
		if got := strings.Join(s.Words, " "); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.tagset, got, c.want)
		}
	}
}

func TestWrongNames(t *testing.T) {
	for name, want := range map[string]string{
		"klingon": "english, chinese", "": "no built-in model", "english+pku": "no variant", "german+adj-after": "no variant",
	} {
		if _, err := chunker.Load(t.Context(), "builtin:"+name, chunker.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", name, err, want)
		}
	}
}

func TestEveryTaggerKnowsAddressesEmojiAndMarks(t *testing.T) {
	paths, err := filepath.Glob("data/text/*.tags.zst")
	if err != nil || len(paths) == 0 {
		t.Fatal(paths, err)
	}
	for _, path := range paths {
		code, _, _ := strings.Cut(filepath.Base(path), ".")
		if slices.Contains([]string{"zh", "yue", "ja", "th"}, code) {
			continue
		}
		packed, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		stored, err := archive.UnpackTagger(packed)
		if err != nil {
			t.Fatal(err)
		}
		if err := stored.Calibration.Validate(); err != nil || stored.Basis == "" {
			t.Errorf("%s: the calibration on %q: %v", code, stored.Basis, err)
		}
		words, want := strings.Fields("https://t.co/x7Yq www.zeit.de bob@x.org 🤯 ‹"), strings.Fields("X X X SYM PUNCT")
		if code == "en" {
			words, want = words[:4], strings.Fields("ADD ADD ADD NFP")
		}
		if got := stored.Model.NewTagger().Tag(nil, words); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", code, got, want)
		}
	}
}
