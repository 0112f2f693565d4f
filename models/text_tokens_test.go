package models_test

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
	"unsafe"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/lemma"
	"github.com/chunkbeam/chunkbeam/internal/rawtext/tokens"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
)

func unpackedFiles(t testing.TB, name string) method.Files {
	t.Helper()
	packed, err := os.ReadFile("data/" + name)
	if err != nil {
		t.Fatal(err)
	}
	stored, err := archive.Unpack(packed)
	if err != nil {
		t.Fatal(err)
	}
	return stored.Files
}

// tokenRules returns the built-in rules of a language, or for "" those of none.
func tokenRules(t testing.TB, code string, user tokens.User) *tokens.Rules {
	t.Helper()
	var files method.Files
	if code != "" {
		files = unpackedFiles(t, archive.WordsFile(code))
	}
	rules, err := tokens.Load(files, code, user)
	if err != nil {
		t.Fatal(err)
	}
	return rules
}

// cutText puts a space between tokens, an underscore for a space within one, and " ‖ " between sentences.
func cutText(rules *tokens.Rules, text string) string {
	var sentences []string
	for _, sentence := range rules.Sentences(nil, text, tokens.LinesEnd(text)) {
		words := rules.Words(nil, sentence)
		for i := range words {
			words[i] = strings.ReplaceAll(words[i], " ", "_")
		}
		sentences = append(sentences, strings.Join(words, " "))
	}
	return strings.Join(sentences, " ‖ ")
}

func TestReportedKindsOfFaultAreCutRight(t *testing.T) {
	data, err := os.ReadFile("testdata/raw-text.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Kind, Language, Text string
		Sentences            []string
	}
	if err := json.Unmarshal(data, &cases); err != nil {
		t.Fatal(err)
	}
	for _, c := range cases {
		got, want := cutText(tokenRules(t, c.Language, tokens.User{}), c.Text), strings.Join(c.Sentences, " ‖ ")
		if c.Language == "zh" { // its words are the segmenter's
			got, want = strings.ReplaceAll(got, " ", ""), strings.ReplaceAll(want, " ", "")
		}
		if got != want {
			t.Errorf("%s:\n got %s\nwant %s", c.Kind, got, want)
		}
	}
}

// Each case is written as its answer, with | for a cut where the text has no space.
var cuttingCases = map[string][]string{
	"": {"Dr. Lane paid 3.50 at https://a.example/x?y=1|. ‖ It's well-known|!"},
	"en": {
		"See <|http://a.example/wiki/Fir_(tree)|>|, or mail jo.ann+x2@mail.example.org|. ‖ Thanks|!",
		"Open my-notes.txt or example.com/a-b|, then ask @jo_ann about #ferries|.",
		"It cost $|1,200.50|, or 12|% more|, at 10:30 a.m. on Jan. 5|. ‖ We paid|.",
		"She moved to the U.S. ‖ Her son stayed with Acme Inc. in St. Louis|.",
		"The U.S. Army met Prof. Ode and J. K. Marsh (|see pp. 3|, No. 4 and Eq. 2|)|.",
		"I said no|. ‖ Then we tried plan B|. ‖ It worked|.",
		"\"|Is it far|?|\" she asked|. ‖ \"|No|.|\" ‖ We left|.",
		"I ca|n't|, they|'ll say|, and we wo|n’t|; the boys|' dog is gon|na bark at O'Neill|.",
		"A well|-|known co-author sent e-mail to AT&T about C++ in the 1990s|.",
		"the food was great|.|‖|we loved it|. ‖ i do|nt know why|!!! ‖ go there",
		"It rained|.|‖|The roads closed|.",
		"Call os.path.join or user.name here|.",
		"We won|! 🎉|🎉 ‖ Thanks 🇮🇪|🇫🇷 ❤️ ;-)",
		"1. Open the door|.",
		"Wait|... what is 東京 or Москва|?",
	},
	"de": {
		"Das kostet ca. 5 Mio. Euro|, z.B. im 19. Jahrhundert|. ‖ Er kam 1990|. ‖ Wir gingen zum Zug|.",
		"„|Wer kommt|?|“ ‖ Am 3. Oktober kam Dr. Weber|.",
	},
	"tr": {"Kale 15. yüzyılda yapıldı|. ‖ Ankara'da yaşadı|. ‖ Ali geldi|."},
	"fi": {"Hän syntyi 5. toukokuuta|. ‖ EU:n raha loppui|."},
	"fr": {"M. Roux n'|a qu’|un porte-avions aujourd'hui|. ‖ « Vient|-il ? » ‖ Oui|."},
	"es": {"¿|Quiere comprar|lo la Sra. Ruiz|? ‖ Vamos al mar del sur|."},
	"it": {"L'|uomo dell'|isola vuole veder|la|."},
	"nl": {"Hij zweeg|. ‖ ,,|Wij gaan|.|'' ‖ De auto's staan er|."},
	"id": {"Anak-anak membaca buku|nya|."},
	"ru": {"А. С. Пушкин жил на ул. Мойке|. ‖ Это правда|."},
	"he": {"הוא הגיע ל|בית ה|ספר|. ‖ ה|ילדים שם|."},
	"ar": {"هل وصل|؟ ‖ و|قال إن|ه هنا|."},
	"vi": {"Chúng_tôi tổ_chức một cuộc họp|."},
	"ko": {"비가 왔다|. ‖ 길이 막혔다|.|‖|우리는 걸었다|."},
	"ja": {"「|はい|。|」|と言った|。|‖|本当|？|‖|はい|。"},
	"zh": {"他说|\"|好|。|\"|‖|价格是|3.5|元|!|‖|真的吗|？"},
}

func TestRealTextIsCutRight(t *testing.T) {
	for code, cases := range cuttingCases {
		rules := tokenRules(t, code, tokens.User{})
		for _, c := range cases {
			text := strings.NewReplacer("|‖|", "", " ‖", "", "|", "").Replace(c)
			if code == "vi" {
				text = strings.ReplaceAll(text, "_", " ")
			}
			if got, want := cutText(rules, text), strings.ReplaceAll(c, "|", " "); got != want {
				t.Errorf("%s:\n got %s\nwant %s", code, got, want)
			}
		}
	}
}

func TestLineEndsAreJudgedByTheDocument(t *testing.T) {
	rules := tokenRules(t, "en", tokens.User{})
	for text, want := range map[string]string{
		"apples\npears\nplums":                                   "apples ‖ pears ‖ plums",
		"Ferry Fares Rise Again\nMayor Opens New Bridge":         "Ferry Fares Rise Again ‖ Mayor Opens New Bridge",
		"We came by the early boat.\nno luck\nso we walked home": "We came by the early boat . ‖ no luck ‖ so we walked home",
		"Tides\r\nThe keeper of the northern light wrote to\r\nMary that the sea had come over the wall\r\nand into the yard.\r\n": "Tides ‖ " +
			"The keeper of the northern light wrote to Mary that the sea had come over the wall and into the yard .",
		"The keeper asked the harbour board for\nthree things that he could not buy on\nthe island, and they were as follows:\n- oil\n" +
			"- a rope that would reach from the\n  lamp to the rocks": "The keeper asked the harbour board for three things that he could " +
			"not buy on the island , and they were as follows : ‖ - oil ‖ - a rope that would reach from the lamp to the rocks",
	} {
		if got := cutText(rules, text); got != want {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestAUserAddsAbbreviationsAndWholeWords(t *testing.T) {
	const text = "The Harbm. Jones uses x-ray/CT at Yahoo! Sports, and cannot stop."
	user := tokens.User{Abbreviations: "\ufeffHarbm.\r\n", Words: "x-ray/CT NN\nYahoo!\ncannot\nSport\n"}
	const want = "The Harbm. Jones uses x-ray/CT at Yahoo! Sports , and cannot stop ."
	if got := cutText(tokenRules(t, "en", user), text); got != want {
		t.Errorf(" got %s\nwant %s", got, want)
	}
}

// checkPieces fails unless the pieces are the text's own, in order, with only white space and invisible characters around them.
func checkPieces(t *testing.T, text string, pieces []string) {
	t.Helper()
	isBlank := func(c rune) bool { return unicode.IsSpace(c) || unicode.In(c, unicode.Cc, unicode.Cf) }
	end := 0
	for _, piece := range pieces {
		start := int(uintptr(unsafe.Pointer(unsafe.StringData(piece))) - uintptr(unsafe.Pointer(unsafe.StringData(text))))
		isTrimmed := piece != "" && strings.TrimSpace(piece) == piece
		if !isTrimmed || start < end || start > len(text) || strings.TrimFunc(text[end:start], isBlank) != "" {
			t.Fatalf("%.200q: the piece %.80q is out of place", text, piece)
		}
		end = start + len(piece)
	}
	if strings.TrimFunc(text[end:], isBlank) != "" {
		t.Fatalf("%.200q: %.80q is lost", text, text[end:])
	}
	if utf8.ValidString(text) && slices.ContainsFunc(pieces, func(piece string) bool { return !utf8.ValidString(piece) }) {
		t.Fatalf("%.200q: a character is broken", text)
	}
}

func checkCutting(t *testing.T, rules *tokens.Rules, text string, linesEnd bool) {
	t.Helper()
	sentences := rules.Sentences(nil, text, linesEnd)
	checkPieces(t, text, sentences)
	for _, sentence := range sentences {
		words := rules.Words(nil, sentence)
		checkPieces(t, sentence, words)
		if len(words) == 0 || len(words) > corpus.MaxTokens {
			t.Fatalf("%.200q has %d tokens", sentence, len(words))
		}
		if slices.ContainsFunc(words, func(word string) bool { return strings.ContainsAny(word, "\t\r\n") }) {
			t.Fatalf("%.200q has a token with a tab or line end", sentence)
		}
	}
}

func variedRules(t testing.TB) (all []*tokens.Rules) {
	for _, code := range []string{"", "en", "de", "he", "vi", "th"} {
		all = append(all, tokenRules(t, code, tokens.User{}))
	}
	return append(all, tokenRules(t, "es", tokens.User{Abbreviations: "a", Words: "a.\n!a\n'"}))
}

var awkwardPieces = strings.Split(" | | |\n|\r\n|.|.|. |!|?|…|。|\"|'|’|»| »|)|(|-|:|:)|/|@|#|,|a|A|The|n't|Dr|İ|1|12|http://|www.|a.com|"+
	"ה|בית|ก|中|다|tổ|chức|se|\u00ad|\u200b|\u200d|\u0301|\u00a0|\u2028|👩|🇮|\xff|\xe2\x80|\x00", "|")

func TestTokensAreAllOfAnyText(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, rules := range variedRules(t) {
		for range 4000 {
			var text strings.Builder
			for range random.IntN(16) {
				if random.IntN(8) == 0 {
					text.WriteRune(random.Int32N(1 << (7 + random.IntN(11))))
				}
				text.WriteString(awkwardPieces[random.IntN(len(awkwardPieces))])
			}
			checkCutting(t, rules, text.String(), tokens.LinesEnd(text.String()))
			checkCutting(t, rules, text.String(), false)
		}
	}
}

func TestEndlessTextIsCutIntoBoundedSentences(t *testing.T) {
	rules := tokenRules(t, "en", tokens.User{})
	for _, piece := range []string{"!", "(", "a", "a.", "a-", "a1", "中", "\xff", "👩\u200d", ". ", "a\n", "a\u00ad", ":) ", "!\"", " \n"} {
		checkCutting(t, rules, "a"+strings.Repeat(piece, 200_000), false)
	}
}

func FuzzCutting(f *testing.F) {
	all := variedRules(f)
	for _, cases := range cuttingCases {
		f.Add(strings.ReplaceAll(strings.Join(cases, "\n"), "|", ""), uint8(1))
	}
	f.Add(strings.Join(awkwardPieces, ""), uint8(5))
	f.Fuzz(func(t *testing.T, text string, which uint8) {
		checkCutting(t, all[int(which)%len(all)], text, which > 127 && tokens.LinesEnd(text))
	})
}

func lemmaRules(t testing.TB, code string) *lemma.Rules {
	t.Helper()
	rules, err := lemma.Load(unpackedFiles(t, archive.WordsFile(code)), code)
	if err != nil {
		t.Fatal(err)
	}
	return rules
}

func TestBuiltInLemmas(t *testing.T) {
	for _, c := range []struct{ code, words, tags, want string }{
		{"en", "Mice were n’t gimbling Quill 's slithy borogoves", "NNS VBD RB VBG NNP POS JJ NNS",
			"mouse be not gimble Quill 's slithy borogove"},
		{"de", "Die Kinder kamen", "DET NOUN VERB", "der Kind kommen"},
		{"es", "Las gaviotas cantaban", "DET NOUN VERB", "el gaviota cantar"},
		{"zh", "我们 来 了", "PRON VERB AUX", "我们 来 了"},
	} {
		got := lemmaRules(t, c.code).NewLemmatiser().Lemmas(nil, strings.Fields(c.words), strings.Fields(c.tags))
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %q, want %s", c.code, got, c.want)
		}
	}
}

func TestCuttingAndLemmasDoNotAllocate(t *testing.T) {
	rules, lemmatiser := tokenRules(t, "en", tokens.User{}), lemmaRules(t, "en").NewLemmatiser()
	text := strings.ReplaceAll(strings.Join(cuttingCases["en"], "\n"), "|", "")
	tags := slices.Repeat([]string{"NNS"}, 100)
	var sentences, words, lemmas []string
	allocations := testing.AllocsPerRun(10, func() {
		sentences = rules.Sentences(sentences[:0], text, tokens.LinesEnd(text))
		for _, sentence := range sentences {
			words = rules.Words(words[:0], sentence)
			lemmas = lemmatiser.Lemmas(lemmas[:0], words, tags)
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations for a document", allocations)
	}
}
